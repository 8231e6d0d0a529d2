"""Wire ropes: edge cables, guys, and the ridge and valley cables on a fabric."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator, model_validator

from cases.errors import CaseError
from cases.parsing.quantities import Angle, Force, Length, Ratio, WeightPerLength
from cases.parsing.table import KeyProblem, Table
from cases.steelwork.sections import at_most
from solvers.geometry.arrays import Floats
from solvers.structure.loads import GRAVITY


@dataclass(frozen=True)
class _Construction:
    """The modulus and breaking stress in Pa, on a metal area of `fill` x diameter squared."""

    modulus: float
    fill: float
    strength: float


# The moduli are Table 4's (Takeda et al. 2015). docs/structures.md has the rest's standing.
_CONSTRUCTIONS = {
    "spiral": _Construction(157e9, 0.60, 1380e6),
    "strand": _Construction(137e9, 0.47, 1330e6),
}
_DENSITY = 8100.0  # kg per m3 of metal area x length, which the lay of the wires adds to

INNER_CABLES: tuple[Literal["ridges"], Literal["valleys"]] = ("ridges", "valleys")
_PositiveForce = Annotated[Force, Field(gt=0.0)]


class Rope(Table):
    """A rope by its diameter or its stiffness. What else is given overrides what follows."""

    construction: Literal["spiral", "strand"] = "spiral"
    diameter: Annotated[Length, Field(ge=5e-4), at_most(0.3)] | None = None
    axial_stiffness: _PositiveForce | None = None
    breaking_load: _PositiveForce | None = None
    weight: Annotated[WeightPerLength, Field(ge=0.0)] | None = None

    @property
    def label(self) -> str:
        if self.diameter is None or self.axial_stiffness is not None:
            return f"EA {self.stiffness / 1e3:.6g} kN"
        return f"{self.construction} {1e3 * self.diameter:.4g} mm"

    @property
    def area(self) -> float:
        made = _CONSTRUCTIONS[self.construction]
        if self.diameter is None:
            return (self.axial_stiffness or math.nan) / made.modulus
        return made.fill * self.diameter**2

    @property
    def stiffness(self) -> float:
        return self.axial_stiffness or _CONSTRUCTIONS[self.construction].modulus * self.area

    @property
    def strength(self) -> float:
        """The breaking load in N."""
        return self.breaking_load or _CONSTRUCTIONS[self.construction].strength * self.area

    @property
    def is_strength_guessed(self) -> bool:
        """Whether it is taken for steel with no diameter, or a stiffness unlike steel's."""
        is_steel = self.diameter is not None and 90e9 < self.stiffness / self.area < 180e9
        return self.breaking_load is None and not is_steel

    @property
    def line_weight(self) -> float:
        if self.weight is not None:
            return self.weight
        return 0.0 if self.diameter is None else GRAVITY * _DENSITY * self.area

    def stress(self, forces: Floats) -> Floats:
        return np.asarray(forces[..., 0] / self.area)

    @model_validator(mode="after")
    def _have_a_size(self) -> "Rope":
        if self.diameter is None and self.axial_stiffness is None:
            raise KeyProblem("diameter", "is missing: give this, or axial_stiffness")
        return self


class EdgeCables(Rope):
    """`prestress` or `sag` holds one value for all the edges, or one for each."""

    prestress: list[_PositiveForce] | None = None
    sag: list[Annotated[Ratio, Field(ge=0.001, le=0.4)]] | None = None

    def targets(self, edges: int) -> list[tuple[float | None, float | None]]:
        """Each edge's force and sag, of which one is None."""
        values = self.prestress or self.sag or []
        if len(values) not in (1, edges):
            raise KeyProblem(
                "prestress" if self.prestress is not None else "sag",
                f"has {len(values)} values. Give one, or one for each of the {edges} edges",
            )
        each = values * (edges // len(values))
        return [(value, None) if self.prestress else (None, value) for value in each]

    @field_validator("prestress", "sag", mode="before")
    @classmethod
    def _list(cls, given: Any) -> Any:
        return given if given is None or isinstance(given, list | tuple) else [given]

    @model_validator(mode="after")
    def _be_of_one_kind(self) -> "EdgeCables":
        if self.prestress is not None and self.sag is not None:
            raise KeyProblem("prestress", "give either this or sag, not both: each sets the other")
        return self


class Guys(Rope):
    """`slope` is from the horizontal."""

    slope: Annotated[Angle, Field(ge=10.0, le=80.0)] = 45.0


def refuse_overload(table: str, forces: Floats, stiffness: float) -> None:
    if forces.max() >= stiffness:
        raise CaseError(
            f"{table}: they need {forces.max() / 1e3:.3g} kN of prestress, which none with an "
            f"axial stiffness of {stiffness / 1e3:.3g} kN could bear. Check the units"
        )


class InnerCables(Rope):
    """Ridge or valley cables. `lines` names the file's groups that hold them; by default, all."""

    prestress: _PositiveForce
    lines: Annotated[list[str], Field(min_length=1)] | None = None

    @field_validator("lines", mode="before")
    @classmethod
    def _be_names(cls, given: Any) -> Any:
        names = given if isinstance(given, list | tuple) else [given]
        return None if given is None else [str(n) if type(n) is int else n for n in names]
