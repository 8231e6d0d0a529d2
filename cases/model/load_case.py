"""A load case, as a list of factored parts. A new kind of load is a `LoadPart`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from cases.model.structure import Structure
from solvers.geometry.arrays import Floats
from solvers.structure.loads import Factored, FollowerPressure
from solvers.structure.parts import Part


class LoadPart(Protocol):
    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        """Its unfactored loads, in a pass whose `wind` is this net pressure (m,) in Pa."""


class SelfWeight:
    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return structure.weights


@dataclass(frozen=True, eq=False)
class Wind:
    """Its pressure is the flow's on the roof as it deforms, unless one (m,) is `given`."""

    given: Floats | None = None

    def on(self, structure: Structure, wind: Floats) -> Sequence[Part]:
        return [FollowerPressure(structure.membrane.surface, wind)]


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

    def on(self, structure: Structure, wind: Floats) -> list[Part]:
        return [
            Factored(load, factor)
            for factor, part in self.parts
            for load in part.on(structure, wind)
        ]
