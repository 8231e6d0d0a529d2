"""Ridge and valley cables: ropes on the fabric, along lines of a roof's file."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from cases.parsing.quantities import Force
from cases.steelwork.ropes import Rope

INNER_CABLES: tuple[Literal["ridges"], Literal["valleys"]] = ("ridges", "valleys")


class InnerCables(Rope):
    """`lines` names the file's groups or layers that hold them. The default is all."""

    prestress: Annotated[Force, Field(gt=0.0)]
    lines: Annotated[list[str], Field(min_length=1)] | None = None

    @field_validator("lines", mode="before")
    @classmethod
    def _be_names(cls, given: Any) -> Any:
        names = given if isinstance(given, list | tuple) else [given]
        return None if given is None else [str(n) if type(n) is int else n for n in names]
