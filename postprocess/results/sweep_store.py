"""`sweep.h5`: its writer, its reader, and what is read.

The group `table` has a dataset for each column, in order. A blank is NaN, or empty text.
"""

from __future__ import annotations

import json
import math
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from postprocess.errors import ResultError, require_answer
from postprocess.results.pergola import PergolaResult, find_pergola
from postprocess.results.result import Result
from postprocess.results.store import read_header, read_result, reading, writing
from postprocess.results.sweep_table import Cell, Row, write_csv

if TYPE_CHECKING:
    import pandas as pd

SWEEP_FORMAT_VERSION = 1
FAILURES = ("not-converged", "failed")
_TEXT = ("id", "variant", "status", "reason", "OpenFOAM", "warnings", "warning_kinds")


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult:
    """A sweep, finished or not. `keys` are those that vary; `columns` has an entry per run.

    The envelopes, the plots and the report build on this, so it finds them by name.
    """

    folder: Path
    keys: list[str]
    columns: dict[str, NDArray[Any]]
    versions: dict[str, str]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of `sweep.csv`. Only a converged run has figures."""
        import pandas as pd

        return pd.DataFrame(self.columns)

    @cached_property
    def by_direction(self) -> pd.DataFrame:
        """Each attached canopy's mean Cp, by surface, region or area, and wind direction."""
        return resolve_name("postprocess.envelopes.attached:by_direction")(self)

    @property
    def envelope(self) -> pd.DataFrame:
        """The worst of `by_direction`, with the critical directions."""
        return resolve_name("postprocess.envelopes.attached:envelope")(self.by_direction)

    @property
    def counts(self) -> dict[str, int]:
        """How many runs have each status."""
        return dict(Counter(self.columns["status"]))

    @property
    def failures(self) -> dict[str, str]:
        """The reason of each run that ended without an answer, by its id."""
        rows = zip(*(self.columns[name] for name in ("id", "status", "reason")), strict=True)
        return {id: reason for id, status, reason in rows if status in FAILURES}

    @property
    def mixture_warnings(self) -> list[str]:
        """What makes runs differ, other than their keys."""
        solved, warnings = self.columns["OpenFOAM"] != "", []
        if len(used := sorted(set(self.columns["OpenFOAM"][solved]))) > 1:
            warnings.append(f"Members differ in their OpenFOAM too: {', '.join(used)}.")
        drifts = self.columns.get("intensity_drift")
        if drifts is not None and 0 < (old := np.isnan(drifts[solved]).sum()) < solved.sum():
            warnings.append(
                f"An earlier release solved {old} of these members, in a wind that drifted on its "
                "way to the roof. Their loads can differ from the others' by several percent for "
                "that reason alone. They have no intensity_drift: remove their folders to run "
                "them again."
            )
        return warnings

    def member(self, id: str) -> Result:
        """One run's whole result."""
        if id not in self.columns["id"]:
            raise ResultError(f"{self.folder} has no member {id}")
        return read_result(self.folder / "runs" / id)

    def stored_case(self, id: str) -> dict[str, Any]:
        """One run's case, which is much quicker to read than its result."""
        return read_header(self.folder / "runs" / id).case

    def variant(self, name: str) -> Result:
        """The whole result of the only run of a variant, if the table gives it an answer."""
        places = [n for n, own in enumerate(self.columns.get("variant", ())) if own == name]
        if len(places) != 1:
            raise ResultError(f"{self.folder} has {len(places)} members of the variant {name}")
        id, status, reason = (self.columns[key][places[0]] for key in ("id", "status", "reason"))
        require_answer(name, status, reason)
        return self.member(id)

    @property
    def plot(self) -> Any:
        """The plots, as in `sweep.plot.coefficients("wind.speed")`."""
        return resolve_name("postprocess.plots.accessors:SweepPlots")(self)

    def _repr_html_(self) -> str:
        return str(resolve_name("postprocess.report.sweep_answer:sweep_card")(self))

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.counts.items())
        return f"<SweepResult: {counts}>"


def write_sweep(
    folder: Path, keys: list[str], columns: list[str], rows: Sequence[Row], versions: dict[str, str]
) -> None:
    """Replace `sweep.h5`, and then `sweep.csv`."""
    with writing(folder / "sweep.h5", SWEEP_FORMAT_VERSION) as root:
        root["keys"], root["versions"] = json.dumps(keys), json.dumps(versions)
        table = root.create_group("table", track_order=True)
        for name in columns:
            values = _column(name, [row.get(name) for row in rows])
            table.create_dataset(name, data=values, fletcher32=values.dtype.kind != "O")
    write_csv(columns, rows, folder / "sweep.csv")


def read_sweep_result(path: str | os.PathLike[str]) -> SweepResult:
    """Open a sweep's folder, or its `sweep.h5`, even while it runs."""
    path = Path(path).absolute()
    path = path / "sweep.h5" if path.is_dir() else path
    with reading(path, SWEEP_FORMAT_VERSION) as root:
        columns = {
            name: (data.asstr() if data.dtype.kind == "O" else data)[()]
            for name, data in root["table"].items()
        }
        keys, versions = (json.loads(root[name][()]) for name in ("keys", "versions"))
        return SweepResult(path.parent, keys, columns, versions)


def load(path: str | os.PathLike[str]) -> Result | SweepResult | PergolaResult:
    """Open the folder of a run, a sweep or a pergola, or its HDF5 file. This needs no OpenFOAM."""
    place = Path(path)
    holds_sweep = (place / "sweep.h5").is_file() and not (place / "result.h5").exists()
    if holds_sweep or (place.name == "sweep.h5" and place.is_file()):
        return read_sweep_result(place)
    if not (place / "result.h5").exists() and (pergola := find_pergola(place)):
        return pergola
    return read_result(place)


def _column(name: str, cells: list[Cell]) -> NDArray[Any]:
    if name in _TEXT or any(isinstance(one, str) for one in cells):
        return np.array(["" if one is None else str(one) for one in cells], h5py.string_dtype())
    return np.array([math.nan if one is None else one for one in cells])
