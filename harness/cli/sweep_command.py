"""A sweep as a command runs it: aloud, from its plan to its exit code."""

from collections.abc import Callable

from harness.cli.exits import Exit, fail
from harness.cli.tables.sweep import show_dry_run, show_ending, show_plan
from harness.progress import LiveLine
from harness.runs.reporting import report_aloud
from harness.sweeps.api import Request, carry_out, prepare
from postprocess.results.sweep_store import SweepResult


def sweep_aloud(
    request: Request,
    *,
    dry_run: bool,
    report: bool = True,
    figures: Callable[[SweepResult], None] = lambda result: None,
) -> None:
    """`figures` prints what a study makes of the table."""
    with LiveLine(shown=True) as display:
        prepared = prepare(request, display)
    if dry_run:
        show_dry_run(prepared)
        return
    show_plan(prepared)
    with LiveLine(shown=True) as display:
        result = carry_out(prepared, display)
    figures(result)
    show_ending(result, prepared)
    if report:
        report_aloud(result, prepared.folder.path)
    if result.failures:
        advice = "Once their causes are mended, the same command runs only those."
        fail(f"some members have no answer. {advice}", Exit.NOT_CONVERGED)
