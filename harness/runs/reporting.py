"""Writing the report of a run, a sweep, a design or a pergola. This needs no OpenFOAM."""

import contextlib
import os
import threading
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from harness.errors import NO_ROOM, FolderError
from harness.progress import LiveLine
from harness.terminal import say, say_warnings
from postprocess.errors import ResultError
from postprocess.report import file
from postprocess.results.design import DesignResult
from postprocess.results.pergola import PergolaResult
from postprocess.results.result import Result
from postprocess.results.sweep_store import SweepResult, load
from solvers.flow.domains.waiting import while_meshing

Stored = Result | SweepResult | DesignResult | PergolaResult

_DRAWING = threading.Lock()


def report(
    path: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    members: bool = False,
    progress: bool = False,
) -> Path:
    """Write the report of a run, a sweep, a design or a pergola as one HTML file.

    This does not need OpenFOAM, and it works while a run is still going. The file opens without a
    network, so you can send it to other people.

    Args:
        path: The folder of the result, or its `result.h5`, `sweep.h5` or `design.h5`.
        out: The file to write, or a folder for it. The default is `report.html` in the result's
            folder.
        members: Whether each run of a sweep also gets its own report. Runs that have not begun are
            left out.
        progress: Whether to show the progress of the runs' reports in the terminal.

    Returns:
        The path of the report.

    Raises:
        ResultError: There is no readable result at `path`, or `members` is true and the result is
            not a sweep.
        FolderError: The file cannot be written, or a file of that name exists and is not a
            canopyfsi report.

    Examples:
        >>> print(harness.report("results/roof", "canopy.html"))
        canopy.html
    """
    place = Path(path).expanduser()
    result, folder = load(place), place if place.is_dir() else place.parent
    target = folder / file.NAME if out is None else Path(out).expanduser()
    if target.is_dir() or os.fspath(out or "").endswith("/"):
        target /= file.NAME
    _refuse_foreign(target)
    if members:
        if not isinstance(result, SweepResult):
            raise ResultError(
                f"{folder} holds a single result. Only a sweep has a report for each of its runs"
            )
        runs = [result.folder / "runs" / id for id in result.columns["id"]]
        runs = [run for run in runs if (run / "result.h5").is_file()]
        with LiveLine(shown=progress) as display:
            for count, run in enumerate(runs, start=1):
                display.update(f"Writing report {count:,} of {len(runs):,}", "reports")
                _or_warn(partial(report, run), run, say_warnings if progress else None)
    return _write(result, target, beside=target.parent.resolve() == folder.resolve())


def close_with_report(
    result: Stored, folder: Path, warn: Callable[[str], None] | None = None
) -> Path | None:
    """The result is stored by now, so a report that cannot be written is only a warning."""
    return _or_warn(lambda: _write(result, folder / file.NAME, beside=True), folder, warn)


def preparing_report(wanted: bool) -> contextlib.AbstractContextManager[None]:
    """A run in this block loads all that its report needs while it waits for the mesher."""
    return while_meshing(_prepare) if wanted else contextlib.nullcontext()


def _prepare() -> None:
    with _DRAWING, contextlib.suppress(Exception):  # a fault is met again, and told, in the report
        from postprocess.report.markup import prepare

        for module in ("report.run_page", "plots.accessors"):
            import_module(f"postprocess.{module}")
        prepare("run.html")


def report_aloud(result: Stored, folder: Path) -> None:
    if path := close_with_report(result, folder, say_warnings):
        say(f"Report: {path}")


def _or_warn(
    write: Callable[[], Path], folder: Path, warn: Callable[[str], None] | None
) -> Path | None:
    try:
        return write()
    except Exception as error:
        cause = str(error) if isinstance(error, FolderError | ResultError) else repr(error)
        (warn or warnings.warn)(f"No report was written for {folder}: {cause}")
        return None


def _write(result: Stored, target: Path, beside: bool) -> Path:
    from matplotlib import style

    _refuse_foreign(target)
    # Whatever style the user's own plots have, and from whichever thread.
    with _DRAWING, style.context("default"):
        page = _page(result, beside)
    try:
        file.save(page, target)
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        raise FolderError(f"{target} cannot be written: {error.strerror}") from None
    return target


def _page(result: Stored, links: bool) -> str:
    # A run and a design need none of the slow imports below.
    if isinstance(result, Result):
        from postprocess.report.run_page import run_page

        return run_page(result)
    if isinstance(result, DesignResult):
        from postprocess.report.calculation.page import calculation_page

        return calculation_page(result)
    from postprocess.design.choices import read_choices
    from postprocess.design.factors import Design, is_design
    from postprocess.report.design_page import design_page
    from postprocess.report.paper_page import paper_page
    from postprocess.report.pergola_page import pergola_page
    from postprocess.report.sweep_page import sweep_page
    from postprocess.validation.reproduction import Reproduction, is_reproduction

    if isinstance(result, PergolaResult):
        return pergola_page(result)
    if is_reproduction(result) and (reproduction := Reproduction.of_sweep(result)).designs:
        return paper_page(reproduction, links)
    if is_design(result):
        choices = read_choices(result.folder)
        with contextlib.suppress(ResultError):  # with no factors, its runs can still be shown
            return design_page(Design.of_sweep(result, choices), result, links)
    return sweep_page(result, links)


def _refuse_foreign(target: Path) -> None:
    if file.is_foreign(target):
        raise FolderError(
            f"{target} already exists, and is not a canopyfsi report. Move it, or name another "
            "file with canopyfsi report --out."
        )
