"""A load case, as a list of factored parts. A new kind of load is a `LoadPart`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cases.loads.drag import DragTable
from cases.loads.tap_fit import check_fit, face_values
from cases.loads.water import WaterTable
from cases.model.drag import Stream, drag_of, friction_forces, member_forces, reference_pressure
from cases.model.structure import Structure
from cases.schema import Case
from solvers.flow.settings import FlowSettings
from solvers.geometry.arrays import Floats, heading
from solvers.geometry.clipping import clip, polygon_areas
from solvers.geometry.surface import Surface
from solvers.structure.loads import GRAVITY, DeadLoad, FollowerPressure, factored
from solvers.structure.parts import Part, translation_dofs


class LoadPart(Protocol):
    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        """Its unfactored loads, in a pass whose `wind` is this net pressure (m,) in Pa."""


def name_of(part: LoadPart) -> str:
    """The name under which a result records its resultant."""
    return getattr(part, "name", "other")


class SelfWeight:
    name = "weight"

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return structure.weights


@dataclass(frozen=True, eq=False)
class Wind:
    """Its pressure is the flow's on the roof as it deforms, unless one (m,) is `given`.

    Either way, the coupling loop hands that pressure to each pass, and records it unfactored.
    """

    given: Floats | None = None
    name = "pressure"

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return [FollowerPressure(structure.membrane.surface, wind)]


@dataclass(frozen=True, eq=False)
class FabricLoad:
    """A force (m, 3) in N on each triangle, which keeps its size and direction."""

    forces: Floats

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        nodes = structure.membrane.surface.triangles.reshape(-1, 1)
        return [DeadLoad(translation_dofs(nodes), np.repeat(self.forces / 3.0, 3, axis=0))]


class Friction(FabricLoad):
    name = "friction"


@dataclass(frozen=True, eq=False)
class Snow(FabricLoad):
    """`load` (m,) is in Pa of plan area."""

    load: Floats
    name = "snow"

    @classmethod
    def lying_on(cls, surface: Surface, load: Floats) -> "Snow":
        weights = load * np.abs(surface.area_vectors[:, 2])
        return cls(np.outer(weights, [0.0, 0.0, -1.0]), load)


@dataclass(frozen=True)
class MemberDrag:
    stream: Stream
    table: DragTable
    name = "member_drag"

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        loads, points = [], structure.layout.points
        for group, body in zip(structure.layout.groups, structure.members, strict=True):
            axes = getattr(body, "axes", None)
            forces = member_forces(points[group.lines], group.size, axes, self.stream, self.table)
            loads.append(DeadLoad(translation_dofs(group.lines), forces.reshape(-1, 6)))
        return loads


@dataclass(frozen=True, eq=False)
class Inertia:
    """Forces (nodes, 3) in N that stand for the structure's vibration."""

    forces: Floats
    name = "inertia"

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return [DeadLoad(translation_dofs(np.arange(len(self.forces))[:, None]), self.forces)]


@dataclass(frozen=True)
class Water:
    """It fills the hollows that the other parts leave, so it has no load until they are solved.

    `unit_weight` is in N/m3.
    """

    unit_weight: float = GRAVITY * WaterTable().density
    name = "water"

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return []


@dataclass(frozen=True)
class LoadCase:
    """Each part with its factor. They are solved together, since the structure is not linear."""

    parts: Sequence[tuple[float, LoadPart]]

    def __post_init__(self) -> None:
        if sum(isinstance(part, Wind) for _, part in self.parts) != 1:
            raise ValueError("a load case needs one wind, whose factor is 0 in still air")

    @property
    def wind(self) -> Wind:
        return next(part for _, part in self.parts if isinstance(part, Wind))

    @property
    def weight_factor(self) -> float:
        return sum(factor for factor, part in self.parts if isinstance(part, SelfWeight))

    @property
    def snow(self) -> Floats | None:
        """All its snow (m,) in Pa of plan area, with the factors."""
        loads = [factor * part.load for factor, part in self.parts if isinstance(part, Snow)]
        return np.sum(loads, axis=0) if loads else None

    @property
    def water(self) -> Water | None:
        """With its factor, which acts as a heavier liquid would."""
        weights = [k * part.unit_weight for k, part in self.parts if isinstance(part, Water)]
        return Water(sum(weights)) if weights else None

    def by_name(self, structure: Structure, wind: Floats) -> dict[str, list[Part]]:
        """The factored loads. A part that has none on this structure is left out."""
        named: dict[str, list[Part]] = {}
        for factor, part in self.parts:
            for load in part.on(structure, wind):
                named.setdefault(name_of(part), []).append(factored(load, factor))
        return named

    def on(self, structure: Structure, wind: Floats) -> list[Part]:
        return [load for loads in self.by_name(structure, wind).values() for load in loads]


def load_case_of(case: Case, surface: Surface, flow: FlowSettings | None) -> LoadCase:
    """Every load of a case on this reference shape, unfactored."""
    parts: list[LoadPart] = [Wind(None if flow else given_pressure(case, surface))]
    parts += drag_parts(case, surface, Stream.of(case)) if case.wind else []
    return LoadCase([(1.0, part) for part in (*parts, *still_parts(case, surface))])


def drag_parts(case: Case, surface: Surface, stream: Stream) -> list[LoadPart]:
    """What this wind adds to its pressure."""
    drag, parts = drag_of(case), list[LoadPart]()
    if drag.friction:
        parts.append(Friction(friction_forces(surface, stream, drag.friction_coefficient)))
    if drag.members:
        parts.append(MemberDrag(stream, drag))
    return parts


def still_parts(case: Case, surface: Surface) -> list[LoadPart]:
    """The loads that need no wind."""
    parts: list[LoadPart] = [SelfWeight()]
    if case.snow:
        parts.append(Snow.lying_on(surface, case.snow.on(surface)))
    if case.water and holds_water(case):
        parts.append(Water(GRAVITY * case.water.density))
    return parts


def holds_water(case: Case) -> bool:
    """Water runs through porous cloth."""
    return case.fabric is None or case.fabric.loss is None


def describe_loads(case: Case, load_case: LoadCase) -> dict[str, str]:
    """Headings and their lines, for the loads besides the pressure and the weight."""
    lines, drag = {}, drag_of(case)
    if case.wind and (case.load is None or case.load.needs_wind):
        friction = f"friction {drag.friction_coefficient:g} on each side of the fabric"
        members = (
            f"on any members {drag.round_coefficient:g} if round, {drag.sharp_coefficient:g} if "
            f"sharp-edged and {drag.rope_coefficient:g} for ropes"
        )
        lines["Drag"] = (friction if drag.friction else "no friction") + "; "
        lines["Drag"] += members if drag.members else "none on the members"
    for _, part in load_case.parts:
        if isinstance(part, Snow):
            ends = dict.fromkeys(f"{end / 1e3:.3g}" for end in (part.load.min(), part.load.max()))
            weight = 0.0 - part.forces[:, 2].sum() / 1e3
            lines["Snow"] = f"{' to '.join(ends)} kN/m2 of plan area, {weight:.4g} kN in all"
        elif isinstance(part, Water):
            lines["Water"] = "fills each hollow to its spill level, as a part of the load"
    return lines


def given_pressure(case: Case, surface: Surface) -> Floats:
    """The net pressure (m,) in Pa, positive downward. It is zero in still air."""
    load, wind = case.load, case.wind
    if load is None and wind is None:
        return np.zeros(len(surface.triangles))
    if load is not None and load.pressure is not None:
        return np.full(len(surface.triangles), load.pressure)
    if load is not None and load.taps and not load.needs_wind:
        return face_values(load.taps, surface)
    if load is None or wind is None:
        raise ValueError("this case has no [load] table")
    head = reference_pressure(case)
    if load.taps:
        return head * face_values(load.taps, surface)
    assert load.windward is not None
    assert load.leeward is not None
    share = windward_share(surface, wind.direction)
    return head * (share * load.windward + (1.0 - share) * load.leeward)


def check_load(case: Case, surface: Surface) -> None:
    """Raises `CaseError` if the case has taps or drifts that do not fit this reference shape."""
    if case.snow:
        case.snow.check_fit(surface)
    if case.load and case.load.taps:
        check_fit(case.load.taps, surface)


def windward_share(surface: Surface, direction: float, beyond: float = 0.0) -> Floats:
    """The share of each triangle upwind of a cross-wind line, this far `beyond` the centroid."""
    upwind = -heading(direction)[:2]
    plan = (surface.corners - surface.centroid)[..., :2] + beyond * upwind
    # An upright triangle has no area in plan, so it goes by its centre.
    areas, shares = polygon_areas(plan), (plan.mean(axis=1) @ upwind > 0.0).astype(float)
    has_plan = np.abs(areas) > 1e-9 * surface.areas
    return np.asarray(np.divide(polygon_areas(clip(plan, upwind)), areas, shares, where=has_plan))
