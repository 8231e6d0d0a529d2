"""Sweeps that answer a set question: the paper's results, a design's factors, the grid's error."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cases.errors import CaseError
from cases.parsing.spelling import spelt
from cases.reading import CaseSource, read_case
from harness.runs.analysis import output_folder
from harness.sweeps.api import sweep
from postprocess.design.factors import APEX_NAMES, COUPLED_NAME
from postprocess.design.paper import paper_apexes
from postprocess.validation.grids import RESOLUTIONS, grid_table
from postprocess.validation.reproduction import IN_STILL_AIR, STUDIES, Reproduction
from solvers.geometry.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

Folder = str | os.PathLike[str] | None


def reproduce(out: Folder = None, resolution: str = "draft", **options: Any) -> Reproduction:
    """Run, or resume, the twelve structures of Takeda, Yoshino and Uematsu (2015).

    `options` are those of `sweep`. On a finished folder nothing is solved.
    """
    return Reproduction.of_sweep(sweep(*paper_sweep(out, resolution), **options))


def check_grids(
    case: CaseSource,
    out: Folder = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    **options: Any,
) -> "pd.DataFrame":
    """Run a case at all three resolutions, and estimate the grid's error in each figure.

    `options` are those of `sweep`. Raises `ResultError` if a grid has no answer.
    """
    return grid_table(sweep(*grid_sweep(case, out, overrides), **options))


def paper_sweep(out: Folder, resolution: str) -> tuple[dict[str, Any], Path]:
    """The sweep's tables, and its folder."""
    if (resolution := spelt(resolution, RESOLUTIONS)) not in RESOLUTIONS:
        raise CaseError(f"resolution: must be one of {', '.join(RESOLUTIONS)}, not {resolution!r}")
    variants = []
    for study in STUDIES:
        for variant in design_variants(paper_apexes(study.shape, study.direction)):
            name = f"{study.name}-{variant['name']}"
            variants.append(
                {"case": study.case, "wind.direction": study.direction, **variant, "name": name}
            )
    for name, study in IN_STILL_AIR.items():
        variants.append({"case": study.case, "load.windward": 0, "load.leeward": 0, "name": name})
    fixed = {"flow.domain": "tunnel", "flow.resolution": resolution, "coupling.criterion": "peak"}
    folder = "reproduce" if resolution == "draft" else f"reproduce-{resolution}"
    return {"set": fixed, "variants": variants}, output_folder({}, out, unnamed=folder)


def grid_sweep(
    source: CaseSource, out: Folder, overrides: Mapping[str, Any] | None
) -> tuple[dict[str, Any], Path]:
    """The sweep's tables, and its folder."""
    if "flow.resolution" in (overrides or {}):
        raise CaseError("flow.resolution cannot be set, since all three are run")
    case = read_case(source, overrides)
    if case.load is not None:
        raise CaseError("load: a given load has no flow grid to check. Remove it with load=none")
    varied = {"flow.resolution": list(RESOLUTIONS)}
    return {"case": case, "vary": varied}, study_folder(source, out, "grids")


def design_variants(apexes: Floats, at_site: bool = False) -> list[dict[str, Any]]:
    basis = {"load.on": "mean"} if at_site else {}  # the apexes are peaks, with the gusts in them
    loads = [
        {"name": name, "load.windward": windward, "load.leeward": leeward} | basis
        for name, (windward, leeward) in zip(APEX_NAMES, apexes.tolist(), strict=True)
    ]
    return [{"name": COUPLED_NAME}, *loads]


def study_folder(source: CaseSource, out: Folder, kind: str) -> Path:
    folder = output_folder(source, out)
    return folder if out is not None else folder.with_name(f"{folder.name}-{kind}")
