"""A run as its user sees it: its records, with their summary, tables and plots."""

from __future__ import annotations

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from postprocess.quantities import tables
from postprocess.quantities.summary import summarise
from postprocess.records.run import RunRecord
from solvers.geometry.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Result(RunRecord):
    """A run, finished or not. The plots and the report build on this, so it finds them by name."""

    @property
    def summary(self) -> dict[str, Any]:
        """The contents of `summary.json`."""
        return summarise(self)

    @property
    def pass_table(self) -> pd.DataFrame:
        """A row for Steps 1-2, 3-4, and so on."""
        return tables.pass_table(self)

    @property
    def member_table(self) -> pd.DataFrame:
        """A row for each cable, beam, column and post, in the last pass."""
        return tables.member_table(self)

    @property
    def support_table(self) -> pd.DataFrame:
        """A row for each support, with its reactions in the last pass."""
        return tables.support_table(self)

    @property
    def region_table(self) -> pd.DataFrame:
        """An attached canopy's mean Cp on each surface, by region, in the last pass."""
        return tables.attached_table(self, "regions")

    @property
    def area_table(self) -> pd.DataFrame:
        """An attached canopy's worst mean Cp on each surface, against tributary area."""
        return tables.attached_table(self, "by_area")

    def fields(self, step: int | None = None) -> dict[str, Floats | Ints]:
        """Arrays with a value for each triangle, in the pass of a Step or else the last."""
        return tables.face_fields(self, step)

    def face_table(self, step: int | None = None) -> pd.DataFrame:
        """The `fields`, with each triangle's centre and area on the reference shape."""
        return tables.face_table(self, step)

    @property
    def plot(self) -> Any:
        """The plots, as in `result.plot.change()`."""
        return resolve_name("postprocess.plots.accessors:RunPlots")(self)

    def _repr_html_(self) -> str:
        return str(resolve_name("postprocess.report.run_page:run_card")(self))

    def __repr__(self) -> str:
        head = f"<Result: {self.status}, passes: {len(self.passes)}>"
        notes = [self.reason, *(f"warning: {warning}" for warning in self.warnings)]
        return "\n".join([head, *filter(None, notes)])
