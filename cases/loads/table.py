"""The `[load]` table: a given load in place of the flow run."""

from typing import Literal

from pydantic import model_validator

from cases.loads.taps import TapRows
from cases.parsing.quantities import Pressure, Ratio
from cases.parsing.table import KeyProblem, Table


class LoadTable(Table):
    """`on` says which of a site's velocity pressures the coefficients are on."""

    windward: Ratio | None = None
    leeward: Ratio | None = None
    pressure: Pressure | None = None
    taps: TapRows | None = None
    on: Literal["mean", "gust"] | None = None

    @property
    def needs_wind(self) -> bool:
        """Whether it holds coefficients, and not pressures."""
        return self.taps.are_coefficients if self.taps else self.pressure is None

    @model_validator(mode="after")
    def _be_of_one_kind(self) -> "LoadTable":
        missing = [key for key in ("windward", "leeward") if getattr(self, key) is None]
        if self.taps and (self.pressure is not None or len(missing) < 2):
            raise KeyProblem("taps", "give only one of: this, a pressure, or windward and leeward")
        if self.pressure is not None and len(missing) < 2:
            raise KeyProblem("pressure", "give either this, or windward and leeward, not both")
        if self.pressure is None and self.taps is None and missing:
            raise KeyProblem(
                missing[0], "is missing: give windward and leeward, or a pressure, or taps"
            )
        if self.on and not self.needs_wind:
            raise KeyProblem(
                "on", "is for windward and leeward, or taps' Cf. A pressure is applied as it is"
            )
        return self
