"""All the figures of a pergola, as its `summary.json` holds them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast, get_args

from cases.codes import japan
from cases.pergola.schema import Pergola, Way, ignored_warnings
from postprocess.design.pergola.members import Check, edge_strip, wind_loads
from postprocess.design.pergola.speeds import FASTEST, Limit, beaufort, limit, worst_checks
from postprocess.design.pergola.summary_keys import MemberRow, SiteFactors, Summary
from postprocess.results.pergola import KIND, PERGOLA_FORMAT_VERSION

SCOPE = (
    "Only the members that have a section are checked, against the allowable stress that you give. "
    "Sideways bending of the rafters, joints, anchors, the cover and its bars, deflection and snow "
    "are not checked. The pergola is taken as free-standing, with its roof fully extended and all "
    "its sides open."
)
_TERRAIN_IV = " In terrain IV, the components take terrain III's Er, as Notification 1458 requires."
_BOTH: tuple[str, ...] = get_args(Way)


@dataclass(frozen=True)
class _Limits:
    """The limit of the given pergola, and of each size in the table, in a row per projection."""

    own: Limit
    table: list[list[Limit]]

    @classmethod
    def of(cls, pergola: Pergola, ways: tuple[str, ...]) -> "_Limits":
        sizes = pergola.table
        table = [
            [limit(pergola.resized(width, projection), ways) for width in sizes.widths]
            for projection in sizes.projections
        ]
        return cls(limit(pergola, ways), table)

    @property
    def cells(self) -> list[Limit]:
        return [cell for row in self.table for cell in row]

    def grid(self, field: str) -> list[list[Any]]:
        return [[getattr(cell, field) for cell in row] for row in self.table]


def summarise(pergola: Pergola, versions: dict[str, str]) -> dict[str, Any]:
    frame, basic_speed = pergola.pergola, pergola.wind.basic_speed
    ways = tuple(way for way in _BOTH if way in frame.loads)
    site, limits = pergola.wind.exposure(frame.height), _Limits.of(pergola, ways)
    terrain = pergola.wind.terrain
    components = japan.component_exposure(basic_speed, terrain, frame.height)
    up, down = (wind_loads(pergola, way, basic_speed) for way in _BOTH)
    checks = worst_checks(pergola, basic_speed, ways)
    at_safe = worst_checks(pergola, limits.own.safe, ways)
    members = [
        _member(check, way, safe) for (check, way), (safe, _) in zip(checks, at_safe, strict=True)
    ]
    summary: Summary = {
        "kind": KIND,
        "format_version": PERGOLA_FORMAT_VERSION,
        "title": pergola.title,
        "scope": SCOPE + _TERRAIN_IV * (terrain == "IV"),
        "warnings": [*site.warnings, *_warnings(pergola, members, limits, ways)],
        "basic_speed_m_s": basic_speed,
        **cast(SiteFactors, site.factors),
        "component_Er": components.factors["Er"],
        "mean_pressure_Pa": site.mean_pressure,
        "gust_pressure_Pa": site.gust_pressure,
        "frame_load_Pa": -up.frame,
        "component_load_Pa": -up.interior,
        "edge_load_Pa": -up.edge,
        "edge_strip_m": edge_strip(pergola),
        "frame_downward_Pa": down.frame,
        "component_downward_Pa": down.interior,
        "bays": frame.bays,
        "members": members,
        "governing_member": limits.own.member,
        "governing_load": limits.own.load,
        "limit_speed_m_s": limits.own.speed,
        "safe_speed_m_s": limits.own.safe,
        "beaufort": beaufort(limits.own.safe),
        "beaufort_throughout": max(beaufort(limits.own.speed) - 1, 0),
        "table": {
            "widths_m": pergola.table.widths,
            "projections_m": pergola.table.projections,
            "safe_speed_m_s": limits.grid("safe"),
            "limit_speed_m_s": limits.grid("speed"),
            "governing_member": limits.grid("member"),
        },
        "input": pergola.model_dump(exclude_none=True),
        "versions": versions,
    }
    return dict(summary)


def _member(check: Check, way: str, at_safe_speed: Check) -> MemberRow:
    return {
        "name": check.name,
        "size": check.size,
        "load": way,
        "basis": check.basis,
        "moment_kNm": check.moment / 1e3,
        "side_moment_kNm": check.side_moment / 1e3,
        "axial_kN": check.axial / 1e3,
        "stress_MPa": check.stress / 1e6,
        "allowable_MPa": check.allowable / 1e6,
        "buckling_ratio": check.buckling_ratio,
        "stress_ratio": check.ratio,
        "stress_ratio_at_safe_speed": at_safe_speed.ratio,
    }


def _warnings(
    pergola: Pergola, members: list[MemberRow], limits: _Limits, ways: tuple[str, ...]
) -> Iterator[str]:
    own, steps = limits.own, pergola.table.speeds
    yield from ignored_warnings(pergola)
    if over := [f"{m['name']} {m['stress_ratio']:.2f}" for m in members if m["stress_ratio"] > 1.0]:
        yield (
            f"At the site's basic speed of {pergola.wind.basic_speed:.4g} m/s, the allowable "
            f"stress is exceeded, with these ratios: {', '.join(over)}."
        )
    if not own.speed:
        yield f"The {own.member} cannot carry the weight alone, so no wind speed is safe."
    elif not own.safe:
        yield (
            f"The limit of {own.speed:.3g} m/s is below the lowest speed in table.speeds, "
            f"{steps[0]:g} m/s."
        )
    elif own.speed == FASTEST:
        yield f"No member fails below {FASTEST:g} m/s. Are the sections in the right units?"
    if left_out := [name for name in ("front_beam", "posts") if getattr(pergola, name) is None]:
        yield (
            f"No section is given for {' or '.join(f'[{name}]' for name in left_out)}. A member "
            "that is not checked may fail first, so the true safe speeds may be lower."
        )
    if ways != _BOTH:
        full = _Limits.of(pergola, _BOTH)
        pairs = zip(full.cells, limits.cells, strict=True)
        lower = sum(both.safe < one.safe for both, one in pairs)
        change = f"falls to {full.own.safe:g} m/s" if full.own.safe < own.safe else "stays the same"
        yield (
            f"Only the {ways[0]} load is checked, as pergola.loads asks. If both uplift and "
            f"downward load are checked, this safe speed {change}, and {lower} of the table's "
            f"{len(full.cells)} speeds fall."
        )
