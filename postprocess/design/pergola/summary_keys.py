"""The keys of a pergola's `summary.json`. The manual is generated from the strings under them."""

from typing import Any, TypedDict

OLDER_FORMATS = {
    1: "`component_Er`. In terrain IV, its component loads are up to 47% too low, so its safe "
    "speeds may be too high. Such a result opens with a warning. Run it again.",
}


class MemberRow(TypedDict):
    name: str
    """`rafter`, `front beam` or `posts`."""
    size: str
    """A short description of the section."""
    load: str
    """The load that gives the largest stress ratio: `uplift`, `downward` or `weight alone`."""
    basis: str
    """Whether the `frame` load or the `component` load governs."""
    moment_kNm: float
    """The size of the bending moment in the vertical plane. For a post, it is the moment at the
    base, including the effect of sway."""
    side_moment_kNm: float
    """The size of the front beam's sideways bending moment. It is 0 for other members."""
    axial_kN: float
    """The axial force in a post. Tension is positive. It is 0 for other members."""
    stress_MPa: float
    """The sum of the sizes of the axial and bending stresses."""
    allowable_MPa: float
    """The allowable stress that you gave."""
    buckling_ratio: float
    """The compression in a post divided by its Euler load. It is 0 for other members."""
    stress_ratio: float
    """The stress divided by the allowable stress, or `buckling_ratio` if that is larger. Above 1,
    the member fails the check."""
    stress_ratio_at_safe_speed: float
    """The member's largest stress ratio at `safe_speed_m_s`."""


class SizeTable(TypedDict):
    widths_m: list[float]
    """The width for each column."""
    projections_m: list[float]
    """The projection for each row."""
    safe_speed_m_s: list[list[float]]
    """The safe basic wind speed for each size, as a list of rows."""
    limit_speed_m_s: list[list[float]]
    """The same speeds before they are rounded down."""
    governing_member: list[list[str]]
    """The member that sets each limit."""


class SiteFactors(TypedDict):
    Er: float
    """The mean speed at the roof's height divided by V0."""
    Gf: float
    """The gust factor."""


class Summary(SiteFactors):
    kind: str
    """Always `pergola`. It tells this file from a run's summary."""
    format_version: int
    """The version of the format."""
    title: str
    """The title in the pergola's file."""
    scope: str
    """A few sentences that say what is checked and what is not."""
    warnings: list[str]
    """The text of each warning."""
    basic_speed_m_s: float
    """The site's basic wind speed V0: a 10 min mean at 10 m above open ground. The pressures, the
    loads and the members' figures are for this speed."""
    component_Er: float
    """The Er for the component loads. It differs from `Er` only in terrain IV, where Notification
    1458 takes the Er of terrain III."""
    mean_pressure_Pa: float
    """The mean velocity pressure at the roof's height, 0.6 Er² V0²."""
    gust_pressure_Pa: float
    """The pressure q, which is Gf times the mean velocity pressure."""
    frame_load_Pa: float
    """The uplift for the frame, q Cf. Positive is upward."""
    component_load_Pa: float
    """The uplift for components away from the edges. Positive is upward."""
    edge_load_Pa: float
    """The uplift for components in the edge strip. Positive is upward."""
    edge_strip_m: float
    """The width of the edge strip."""
    frame_downward_Pa: float
    """The downward wind load for the frame. Positive is downward."""
    component_downward_Pa: float
    """The downward wind load for components. Positive is downward."""
    bays: int
    """The number of bays between rafters."""
    members: list[MemberRow]
    """An entry for each kind of member that was checked."""
    governing_member: str
    """The member that first reaches a stress ratio of 1 as the wind rises."""
    governing_load: str
    """The load under which it does so: `uplift`, `downward` or `weight alone`."""
    limit_speed_m_s: float
    """The V0 at which that happens. It is 0 if the weight alone is too much. The search stops at
    120 m/s."""
    safe_speed_m_s: float
    """The limit speed rounded down to one of `table.speeds` in the pergola's file, or 0 if it is
    below them all. It is a value of V0. It is not a gust speed, or the speed at the roof."""
    beaufort: int
    """The Beaufort force within which the safe speed lies. The top of this force may be unsafe."""
    beaufort_throughout: int
    """The highest Beaufort force that is safe over its whole range."""
    table: SizeTable
    """The safe speeds for other widths and projections."""
    input: dict[str, Any]
    """The tables of the pergola's file, with the defaults filled in."""
    versions: dict[str, str]
    """The version of each program that made the result, by the program's name."""
