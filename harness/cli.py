"""The `canopyfsi` command. Slow imports wait until a command needs them."""

import contextlib
import io
import shlex
import signal
import sys
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer

import harness
from harness.terminal import say

app = typer.Typer(
    help="Mean wind loads on a fabric canopy as it really deforms.",
    epilog="Exit codes: 0 done, 2 bad input, 3 no answer for a roof, 4 missing or failed program.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A case file, or the name of a bundled case.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in wind.speed=25."),
]


class Exit(IntEnum):
    BAD_INPUT = 2
    NOT_CONVERGED = 3
    FAILED = 4
    INTERRUPTED = 130


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"canopyfsi {version('canopyfsi')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command()
def run(
    case: CaseArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The output folder. The default is results/<case name>."),
    ] = None,
    settings: SetOption = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Discard the result in the folder and start again.")
    ] = False,
) -> None:
    """Analyse one roof. Run again, it resumes."""
    with _exit_codes():
        from cases.reading import parse_overrides
        from harness.analysis import output_folder
        from harness.closing import show_result

        folder, overrides = output_folder(case, out), parse_overrides(settings or [])
        try:
            result = harness.run(
                case, folder, overrides=overrides, overwrite=overwrite, progress=True
            )
        except harness.NotConverged as error:
            show_result(error.result, folder)
            _fail(str(error), Exit.NOT_CONVERGED)
        show_result(result, folder)
        _warn_if_passed_over(case)


@app.command()
def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A sweep file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The output folder. The default is results/<file name>."),
    ] = None,
    settings: SetOption = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Members at a time. The default fills this machine."),
    ] = None,
    slurm: Annotated[
        Path | None, typer.Option(metavar="PROFILE", help="Run on Slurm, as this file describes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask scheduler of your own.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the members, their size and the job script.")
    ] = False,
    keep_fields: Annotated[
        bool, typer.Option("--keep-fields", help="Keep each member's flow mesh and fields.")
    ] = False,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Run the valid members, though some are not.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the members whose case has changed.")
    ] = False,
) -> None:
    """Analyse many roofs. Run again, it runs only those that have not converged."""
    with _exit_codes(), _stopping_in_order():
        from cases.reading import parse_overrides
        from harness.progress import LiveLine
        from harness.sweeps.api import Request, carry_out, prepare
        from harness.sweeps.showing import show_dry_run, show_ending, show_plan

        overrides = parse_overrides(settings or [])
        request = Request(
            file, out, overrides, workers, slurm, scheduler, keep_fields, overwrite, skip_invalid
        )
        with LiveLine(shown=True) as display:
            prepared = prepare(request, display)
        if dry_run:
            show_dry_run(prepared)
            return
        show_plan(prepared)
        with LiveLine(shown=True) as display:
            result = carry_out(prepared, display)
        show_ending(result, prepared)
        if result.failures:
            advice = "Once their causes are mended, the same command runs only those."
            _fail(f"some members have no answer. {advice}", Exit.NOT_CONVERGED)


@app.command()
def status(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run or a sweep.")],
) -> None:
    """Say how far a run or a sweep has come."""
    with _exit_codes():
        from harness.status import status_lines

        for line in status_lines(folder):
            say(line)


@app.command()
def check(case: CaseArgument, settings: SetOption = None) -> None:
    """Validate and form-find a case, and say what a run would do."""
    with _exit_codes():
        from cases.model import build_model
        from cases.reading import parse_overrides, read_case
        from harness.preview import describe
        from postprocess.checks import model_warnings

        model = build_model(read_case(case, parse_overrides(settings or [])))
        if model.case.title:
            say(model.case.title, "bold")
        for heading, line in describe(model).items():
            say(f"{heading:<10} {line}")
        for warning in model_warnings(model):
            say(f"Warning: {warning}", "yellow")
        say("The case is valid.")
        _warn_if_passed_over(case)


@app.command()
def new(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A bundled case.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The default is <NAME>.toml.")
    ] = None,
) -> None:
    """Write a commented copy of a bundled case, or list them."""
    from cases.bundled import bundled_cases
    from cases.errors import did_you_mean
    from cases.text import read_toml

    bundled = bundled_cases()
    if name is None:
        for known, path in bundled.items():
            say(f"{known:<14} {read_toml(path)['title']}")
        return
    if name not in bundled:
        _fail(f"no bundled case is called {name}. {did_you_mean(name, bundled)}", Exit.BAD_INPUT)
    target = out or Path(f"{name}.toml")
    try:
        with target.open("xb") as file:
            file.write(bundled[name].read_bytes())
    except FileExistsError:
        _fail(f"{target} already exists. Name another file with --out.", Exit.BAD_INPUT)
    except OSError as error:
        _fail(f"{target} cannot be written: {error.strerror}", Exit.BAD_INPUT)
    say(f"Wrote {target}. Edit it, then: canopyfsi run {shlex.quote(str(target))}")


@app.command()
def doctor() -> None:
    """Look for OpenFOAM, MPI and Slurm, and say how to get them."""
    from harness.doctor import examine

    findings = examine()
    for finding in findings:
        state = "found" if finding.found else "MISSING" if finding.required else "absent"
        say(f"{finding.name:<9} {state:<8} {finding.detail}")
    if any(finding.required and not finding.found for finding in findings):
        raise typer.Exit(Exit.FAILED)


def _warn_if_passed_over(case: str) -> None:
    from cases.reading import passed_over

    if own := passed_over(case):
        say(f"Warning: This was the bundled {case}. For your edited file, name {own}.", "yellow")


@contextlib.contextmanager
def _stopping_in_order() -> Iterator[None]:
    """Take SIGTERM and a closed terminal as Ctrl-C, so that a sweep gives its jobs back."""
    # Under nohup, SIGHUP is ignored and stays so.
    taken = [n for n in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) == signal.SIG_DFL]

    def stop(*_: object) -> None:
        for number in taken:  # Slurm and a shell may each send one
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in taken:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def _exit_codes() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        say("Interrupted. Finished passes are kept; the same command resumes.", stderr=True)
        raise typer.Exit(Exit.INTERRUPTED) from None
    except (harness.CaseError, harness.FolderError, harness.ResultError) as error:
        _fail(str(error), Exit.BAD_INPUT)
    except (harness.FlowError, harness.SweepError) as error:
        _fail(str(error), Exit.FAILED)
    except (OSError, MemoryError) as error:
        cause = str(error) or "out of memory"
        _fail(f"{cause}. Finished passes are kept; the same command resumes.", Exit.FAILED)


def _fail(message: str, code: Exit) -> NoReturn:
    say(f"Error: {message}", "red", stderr=True)
    raise typer.Exit(code)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title must not crash an ASCII terminal
    app(prog_name="canopyfsi")
