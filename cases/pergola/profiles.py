"""A pergola's members: a plain shape, or an extrusion with the properties of its data sheet."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from cases.parsing.quantities import (
    Density,
    Length,
    SecondMoment,
    SectionArea,
    SectionModulus,
    Stress,
    WeightPerLength,
)
from cases.parsing.table import KeyProblem, Table, read_kind
from cases.steelwork.sections import Box, IBeam, Section, Tube, at_most

_Modulus = Annotated[Stress, Field(ge=1e9, le=1e12)]
_ALUMINIUM_MODULUS, _ALUMINIUM_DENSITY = 70e9, 2700.0
# As a power of its depth and a factor, if it is twice as wide. More than that is a wrong unit.
_OF_A_SOLID_BAR = {
    "section_modulus": (3, 1.0 / 3.0),
    "side_modulus": (3, 2.0 / 3.0),
    "area": (2, 2.0),
    "second_moment": (4, 1.0 / 6.0),
}


@dataclass(frozen=True)
class Properties:
    """`upright` and `sideways` are section moduli. `second_moment` is the lesser one."""

    label: str
    depth: float
    breadth: float  # the larger side
    weight: float  # N/m
    upright: float
    sideways: float
    area: float | None
    second_moment: float | None


class Profile(Table):
    """`allowable` is the least stress at which it fails, by bending or by any kind of buckling."""

    allowable: Annotated[Stress, Field(ge=1e6, le=3e9)]
    modulus: _Modulus = _ALUMINIUM_MODULUS

    @property
    def properties(self) -> Properties:
        raise NotImplementedError


class Listed(Profile):
    """`side_modulus` is for sideways bending. A post's `depth` is its larger side."""

    section: Literal["listed"]
    section_modulus: Annotated[SectionModulus, Field(gt=0.0)]
    weight: Annotated[WeightPerLength, Field(ge=0.0)]
    depth: Annotated[Length, Field(ge=0.005), at_most(3.0)]
    side_modulus: Annotated[SectionModulus, Field(gt=0.0)] | None = None
    area: Annotated[SectionArea, Field(gt=0.0)] | None = None
    second_moment: Annotated[SecondMoment, Field(gt=0.0)] | None = None

    @property
    def properties(self) -> Properties:
        return Properties(
            label=f"{1e3 * self.depth:.5g} mm deep, Z = {1e6 * self.section_modulus:.5g} cm3",
            depth=self.depth,
            breadth=self.depth,
            weight=self.weight,
            upright=self.section_modulus,
            sideways=self.side_modulus or self.section_modulus,
            area=self.area,
            second_moment=self.second_moment,
        )

    @model_validator(mode="after")
    def _be_possible(self) -> "Listed":
        for key, (power, share) in _OF_A_SOLID_BAR.items():
            value, most = getattr(self, key) or 0.0, share * self.depth**power
            if value > most:
                size = 100.0**power
                raise KeyProblem(
                    key,
                    f"{size * value:.5g} cm{power} is too much for a depth of {1e3 * self.depth:g} "
                    f"mm: the limit is {size * most:.4g} cm{power}. Check the units",
                )
        return self


class _Shaped(Profile, Section):
    """Of aluminium, unless `modulus` and `density` say otherwise."""

    density: Annotated[Density, Field(ge=0.0, le=25_000.0)] = _ALUMINIUM_DENSITY

    @property
    def properties(self) -> Properties:
        sizes = self.model_dump()
        depth = sizes.get("depth") or sizes["diameter"]
        about_y, about_z = (1.0 / self.bending_stress(*np.eye(2))).tolist()
        return Properties(
            label=self.label,
            depth=depth,
            breadth=max(depth, sizes.get("width", 0.0)),
            weight=self.line_weight,
            upright=about_y,
            sideways=about_z,
            area=self.area,
            second_moment=min(self.inertias[1:]),
        )

    @model_validator(mode="after")
    def _stand_upright(self) -> "_Shaped":
        if self.roll:
            raise KeyProblem("roll", "a pergola's members are not rolled: depth is upright")
        return self


class _Tube(_Shaped, Tube):
    pass


class _Box(_Shaped, Box):
    pass


class _IBeam(_Shaped, IBeam):
    pass


_KINDS: dict[str, type[Profile]] = {"listed": Listed, "tube": _Tube, "box": _Box, "I": _IBeam}


def read_profile(given: dict[str, Any]) -> Profile:
    listed = {"section": "listed"} if "section_modulus" in given else {}
    return read_kind(listed | given, "section", _KINDS)
