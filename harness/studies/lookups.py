"""Answers that need no flow run: a pergola's checks, and the wind codes' values for a roof."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from cases.pergola.schema import PergolaSource, read_pergola
from cases.reading import CaseSource, read_case
from harness.errors import FolderError
from harness.runs.analysis import output_folder
from harness.runs.folder import OutputFolder
from harness.runs.records import versions
from harness.runs.reporting import close_with_report
from postprocess.design.code_values import code_table, read_areas
from postprocess.design.pergola.summary import summarise
from postprocess.report import file as report_file
from postprocess.results.pergola import SUMMARY, TABLE, PergolaResult, find_pergola, write_pergola

if TYPE_CHECKING:
    import pandas as pd


def pergola(
    source: PergolaSource,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    report: bool = True,
) -> PergolaResult:
    """Check a pergola's members, and find its safe wind speed at each size of its table.

    `source` is a file, `"pergola"` for the bundled one, or the tables as a dict. An earlier
    pergola's result in `out` is replaced. An overstressed member is a warning, and no error.

    Raises `CaseError` or `FolderError` for bad input.
    """
    given, path = read_pergola(source, overrides), output_folder(source, out, unnamed="pergola")
    used = {name: versions()[name] for name in ("canopyfsi", "python")}
    result = PergolaResult(summarise(given, used))
    with OutputFolder(path).claimed():
        others = ["result.h5", "sweep.h5", *([] if find_pergola(path) else [SUMMARY, TABLE])]
        if found := [name for name in others if os.path.lexists(path / name)]:
            raise FolderError(
                f"{path} holds {', '.join(found)}, of something other than a pergola. "
                "Choose another folder with --out."
            )
        report_file.withdraw(path)
        write_pergola(result, path)
        if report:
            close_with_report(result, path)
    return result


def code_values(
    case: CaseSource,
    areas: Iterable[float | str] | float | str | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """The codes' coefficients for a mono-slope, or design values for an attached canopy.

    `areas` are an attached canopy's tributary areas, in m2 or with a unit; its whole area is
    always added. A code that does not cover the roof has a row of NaN, whose `notes` say why.
    """
    return code_table(read_case(case, overrides), read_areas(areas))
