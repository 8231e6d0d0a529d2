"""One analysis, from its case to its stored result: the mean, then the modes, then the peaks."""

import os
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cases.model.build import Model, build_model
from cases.parsing.bundled import bundled_name
from cases.parsing.paths import locate
from cases.reading import CaseSource, read_case
from harness.errors import FolderError
from harness.peaks.les import plan_les
from harness.progress import Progress
from harness.runs.folder import RunFolder, lacks_drag, with_drag_warning
from harness.runs.journal import Journal, run_warnings
from harness.runs.mean import MeanAnalysis
from harness.runs.peaks import add_modes, add_peaks, short_record_warning
from harness.runs.reporting import close_with_report, preparing_report
from harness.runs.reuse import is_answered
from postprocess.quantities.members import allowables
from postprocess.results.result import Result
from solvers.flow.errors import FlowError
from solvers.flow.openfoam.installation import OpenFoam, find_programs


class NotConverged(RuntimeError):
    """The run ended without an answer. The command's exit code for this error is 3.

    `harness.run` raises it when the passes or the flow do not settle, when the structure has no
    equilibrium under the mean load or a peak load, or when no flow mesh fits round the roof. The
    message gives the reason. The attribute `result` is a `Result` with every finished pass. Its
    loads are not an answer. From `design.run`, it is the incomplete `DesignResult`.
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return str(self.result.reason)


def run(
    case: CaseSource,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    overwrite: bool = False,
    progress: bool = False,
    report: bool = True,
) -> Result:
    """Analyse one roof, and return the converged result.

    The result is saved after each pass. If the output folder holds an unfinished run of the same
    case, that run resumes. If it holds a converged run of the same case, nothing is solved again.
    If you add or change `[peaks]` or `[modes]`, the stored mean load is used again.

    Args:
        case: The path of a case file, the name of a bundled case, or a dict of the case's tables.
        out: The output folder. The default is `results/<case name>`, or `results/case` for a dict.
        overrides: Values that replace those in the case, by dotted key, as in
            `{"wind.speed": "70 mph"}`. `None` removes a key or a table, so `{"fabric": None}` makes
            the roof rigid. The keys and their units are in docs/reference/case-keys.md.
        overwrite: Whether to remove an earlier result from the folder and start again. This also
            removes the record of an LES. Your own files in the folder are kept.
        progress: Whether to show the progress in the terminal.
        report: Whether to write `report.html`, which takes a few seconds. If the report cannot be
            written, you get a Python warning and the result is still returned.

    Returns:
        The converged `Result`. Read its `warnings` before you use its loads.

    Raises:
        CaseError: The case is invalid.
        FolderError: The output folder is busy, cannot be written, or holds a different case. It is
            also raised if the unfinished run in the folder began with another OpenFOAM version.
        NotConverged: The run ended without an answer.
        FlowError: OpenFOAM is missing, or one of its programs failed.

    Examples:
        This run has a given uplift in place of the wind, so it does not need OpenFOAM.

        >>> uplift = {"load.pressure": "-500 Pa"}
        >>> result = harness.run("mono-fixed", "results/uplift", overrides=uplift, report=False)
        >>> round(result.summary["final"]["max_displacement_m"], 1)
        0.6
    """
    began = time.perf_counter()
    model = build_model(read_case(case, overrides))
    if model.case.is_les:
        plan_les(model)  # which refuses a record that cannot give a peak
    folder = RunFolder(output_folder(case, out))
    if folder.slurm.is_busy():  # its job may still be in the queue
        raise folder.busy_error()
    with folder.claimed(), Progress(shown=progress) as display:
        with preparing_report(report):
            result = analyse(model, folder, display, began, overwrite=overwrite)
        if report:
            close_with_report(result, folder.path)
    if result.status != "converged":
        raise NotConverged(result)
    return result


def analyse(
    model: Model,
    folder: RunFolder,
    display: Progress,
    began: float,
    *,
    overwrite: bool = False,
    lender: Path | None = None,
    pilot: Path | None = None,
) -> Result:
    """Bring a claimed folder to its end.

    `lender` is a run whose Step 1 may serve this one, and `pilot` one that may lead its Step 3.
    """
    folder.refuse_foreign_folders(model.case)
    folder.wait_until_idle()
    stored = None if overwrite else folder.stored(model.case)
    if stored and stored.has_old_inflow and stored.status != "converged":
        display.note(
            "An earlier release began this run with another inlet wind, so it starts again."
        )
        stored = None
    if stored and lacks_drag(stored, model.case) and stored.status != "converged":
        display.note("An earlier release began this run with no drag, so it starts again.")
        stored = None
    if stored and is_answered(stored, model.case):
        return _shown_again(model, folder, display, stored)
    with display.mirrored(folder.activity if model.flow else None):
        return _finish(Journal(model, folder, stored, began), display, lender, pilot)


def output_folder(
    case: CaseSource, out: str | os.PathLike[str] | None, unnamed: str = "case"
) -> Path:
    if out is not None:
        return Path(out).expanduser()
    is_named = isinstance(case, str | os.PathLike)
    return Path("results", locate(bundled_name(case)).stem if is_named else unnamed)


def _finish(journal: Journal, display: Progress, lender: Path | None, pilot: Path | None) -> Result:
    # Before anything is cleared, so that a missing program costs no earlier result.
    openfoam, has_mean = _openfoam(journal), journal.result.has_converged_mean
    if has_mean:
        display.note("The mean load has already converged, and is not solved again.")
        journal.folder.withdraw_summary()
        journal.folder.remove(journal.folder.scratch)
        if journal.folder.segments() and not journal.model.case.is_les:
            display.note(f"The LES record in {journal.folder.histories} is kept, but is not used.")
    elif journal.result.passes:
        display.resume(len(journal.result.passes))
    else:
        journal.folder.clear()
    if warning := short_record_warning(journal.model.case):
        display.note(f"Warning: {warning}", "yellow")
    journal.save("running")
    try:
        reason = "" if has_mean else MeanAnalysis(journal, display).solve(openfoam, lender, pilot)
        reason = reason or add_modes(journal, display) or add_peaks(journal, openfoam, display)
    except FlowError as error:
        journal.save("failed", str(error))
        raise
    return journal.save("not-converged" if reason else "converged", reason)


def _openfoam(journal: Journal) -> OpenFoam | None:
    """None if no flow is left to solve."""
    model, result = journal.model, journal.result
    lacks_peaks = model.case.peaks and result.peaks is None
    if model.flow is None or (result.has_converged_mean and not lacks_peaks):
        return None
    openfoam = find_programs(model.flow.ranks, model.case.is_les)
    used = result.versions.setdefault("OpenFOAM", openfoam.version)
    if used != openfoam.version:
        raise FolderError(
            f"{journal.folder.path} was begun with OpenFOAM {used}, and {openfoam.version} would "
            f"add its own differences to the change in load. Load {used}, or use --overwrite."
        )
    return openfoam


def _shown_again(model: Model, folder: RunFolder, display: Progress, stored: Result) -> Result:
    display.note(f"{folder.path} already holds this result.")
    if stored.has_old_inflow:
        display.note(
            "An earlier release made it. In that release, the wind changed on its way from the "
            "inlet to the roof. Use --overwrite to compute it with the current method."
        )
    if allowables(stored) != model.case.allowables:
        case = model.case.resolved()
        case |= {"drag": stored.case["drag"]} if stored.predates_drag else {}
        case["coupling"]["criterion"] = stored.case["coupling"]["criterion"]
        stored = replace(stored, case=case)
        stored = replace(stored, warnings=run_warnings(model, stored))
        folder.withdraw_summary()
        folder.save(stored)
    stored = with_drag_warning(stored, model.case)
    folder.publish(stored)
    return stored
