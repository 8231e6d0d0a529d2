"""The `canopyfsi` command. Slow imports wait until a command needs them."""

import io
import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.exits import Exit, exit_codes, fail, stopping_in_order
from harness.terminal import SPELT_OUT, say, say_warnings

app = typer.Typer(
    help="Mean wind loads on a fabric canopy as it really deforms.",
    epilog="Exit codes: 0 done, 2 bad input, 3 no answer for a roof, 4 missing or failed program.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _out_folder(default: str) -> object:
    return typer.Option(metavar="DIR", help=f"The output folder. The default is results/{default}.")


CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A case file, or the name of a bundled case.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in wind.speed=25."),
]
FolderArgument = Annotated[
    Path, typer.Argument(metavar="DIR", help="The folder of a run or a sweep.")
]
FileOutOption = Annotated[Path | None, _out_folder("<file name>")]
ReportOption = Annotated[
    bool, typer.Option("--report/--no-report", help="Write report.html at the end.")
]
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", help="Members at a time. The default fills this machine.")
]
SlurmOption = Annotated[
    Path | None, typer.Option(metavar="PROFILE", help="Run on Slurm, as this file describes.")
]
DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Show the members, their size and the job script.")
]
OverwriteOption = Annotated[
    bool, typer.Option("--overwrite", help="Replace the members whose case has changed.")
]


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
    out: Annotated[Path | None, _out_folder("<case name>")] = None,
    settings: SetOption = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Discard the result in the folder and start again.")
    ] = False,
    report: ReportOption = True,
) -> None:
    """Analyse one roof. Run again, it resumes."""
    with exit_codes():
        from harness.cli.tables.run import show_result
        from harness.runs import analysis
        from harness.runs.reporting import report_aloud

        folder, overrides = analysis.output_folder(case, out), _overrides(settings)
        try:
            result = analysis.run(
                case, folder, overrides=overrides, overwrite=overwrite, progress=True, report=False
            )
        except analysis.NotConverged as error:
            result = error.result
        show_result(result, folder)
        if report:
            report_aloud(result, folder)
        if result.status != "converged":
            fail(result.reason, Exit.NOT_CONVERGED)
        _warn_if_passed_over(case)


@app.command()
def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A sweep file, or a bundled name.")],
    out: FileOutOption = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask scheduler of your own.")
    ] = None,
    dry_run: DryRunOption = False,
    keep_fields: Annotated[
        bool, typer.Option("--keep-fields", help="Keep each member's flow mesh and fields.")
    ] = False,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Run the valid members, though some are not.")
    ] = False,
    overwrite: OverwriteOption = False,
    report: ReportOption = True,
) -> None:
    """Analyse many roofs. Run again, it runs only those that have not converged."""
    with exit_codes(), stopping_in_order():
        from harness.cli.sweep_command import sweep_aloud
        from harness.sweeps.api import Request

        overrides = _overrides(settings)
        request = Request(
            file, out, overrides, workers, slurm, scheduler, keep_fields, overwrite, skip_invalid
        )
        sweep_aloud(request, dry_run=dry_run, report=report)


@app.command()
def reproduce(
    out: Annotated[Path | None, _out_folder("reproduce")] = None,
    resolution: Annotated[
        str, typer.Option(metavar="R", help="Of the flow: draft, standard or fine.")
    ] = "draft",
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    overwrite: OverwriteOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Set our results beside those of Takeda, Yoshino and Uematsu."""
    with exit_codes(), stopping_in_order():
        from harness.cli.sweep_command import sweep_aloud
        from harness.cli.tables.studies import show_reproduction
        from harness.studies.sweeps import paper_sweep
        from harness.sweeps.api import Request

        tables, folder = paper_sweep(out, resolution)
        request = Request(tables, folder, workers=workers, slurm=slurm, overwrite=overwrite)
        sweep_aloud(request, dry_run=dry_run, figures=show_reproduction)


@app.command()
def grids(
    case: CaseArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The default is results/<case name>-grids."),
    ] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    overwrite: OverwriteOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Run one roof on all three flow grids, and estimate their error."""
    with exit_codes(), stopping_in_order():
        from harness.cli.sweep_command import sweep_aloud
        from harness.cli.tables.studies import show_grids
        from harness.studies.sweeps import grid_sweep
        from harness.sweeps.api import Request

        tables, folder = grid_sweep(case, out, _overrides(settings))
        _warn_if_passed_over(case)
        request = Request(tables, folder, workers=workers, slurm=slurm, overwrite=overwrite)
        sweep_aloud(request, dry_run=dry_run, figures=show_grids)


@app.command()
def report(
    folder: FolderArgument,
    out: Annotated[
        str | None, typer.Option(metavar="FILE", help="The default is report.html in DIR.")
    ] = None,
    members: Annotated[
        bool, typer.Option("--members", help="Write one for each member of a sweep too.")
    ] = False,
) -> None:
    """Write the report of a run or a sweep, as one HTML file."""
    with exit_codes():
        from harness.runs import reporting

        say(f"Report: {reporting.report(folder, out, members=members, progress=True)}")


@app.command()
def status(folder: FolderArgument) -> None:
    """Say how far a run or a sweep has come."""
    with exit_codes():
        from harness.cli.folder_status import status_lines

        for line in status_lines(folder):
            say(line)


@app.command()
def check(
    case: CaseArgument,
    settings: SetOption = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Draw the model here. A mesh roof is always drawn, by default to "
            "results/<case name>/model.png.",
        ),
    ] = None,
) -> None:
    """Validate, form-find and draw a case, and say what a run would do."""
    with exit_codes():
        from cases.model.build import build_model
        from cases.reading import read_case
        from harness.cli.description import describe
        from postprocess.checks.run import model_warnings

        model = build_model(read_case(case, _overrides(settings)))
        if model.case.title:
            say(model.case.title, "bold")
        for heading, line in describe(model).items():
            say(f"{heading:<10} {line}")
        say_warnings(*model_warnings(model))
        if out or model.imported:
            from harness.cli.model_picture import draw_aloud

            draw_aloud(model, case, out)
        say("The case is valid.")
        _warn_if_passed_over(case)


@app.command()
def codes(
    case: CaseArgument,
    settings: SetOption = None,
    area: Annotated[
        list[str] | None,
        typer.Option(metavar="M2", help="A tributary area of an attached canopy. Repeat for more."),
    ] = None,
) -> None:
    """Show what the wind codes give for a case. This runs no flow."""
    with exit_codes():
        from cases.reading import read_case
        from harness.cli.tables.lookups import show_codes

        show_codes(read_case(case, _overrides(settings)), area or [])
        _warn_if_passed_over(case)


@app.command()
def pergola(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A pergola's file, or pergola for the example.")
    ],
    out: FileOutOption = None,
    settings: SetOption = None,
    report: ReportOption = True,
) -> None:
    """Check a pergola's members, and tabulate its safe wind speed."""
    with exit_codes():
        from harness.cli.tables.lookups import show_pergola
        from harness.runs.analysis import output_folder
        from harness.runs.reporting import report_aloud
        from harness.studies import lookups

        folder, overrides = output_folder(file, out), _overrides(settings)
        result = lookups.pergola(file, folder, overrides=overrides, report=False)
        show_pergola(result, folder)
        if report:
            report_aloud(result, folder)
        _warn_if_passed_over(file, "pergola")


@app.command()
def new(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A bundled file.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The default is <NAME>.toml.")
    ] = None,
) -> None:
    """Write a commented copy of a bundled file, or list them."""
    from cases.errors import did_you_mean
    from cases.parsing.bundled import (
        COMMANDS,
        bundled,
        bundled_kinds,
        bundled_name,
        describe_bundled,
    )
    from harness.cli.examples import copy_example

    kinds = bundled_kinds()
    if name is None:
        for known in kinds:
            say(f"{known:<14} {describe_bundled(known)}")
        return
    if (name := bundled_name(name)) not in kinds:
        fail(f"no bundled case is called {name}. {did_you_mean(name, kinds)}", Exit.BAD_INPUT)
    target = out or Path(f"{name}.toml")
    written = " and ".join(map(str, copy_example(bundled(kinds[name])[name], target)))
    command = shlex.join(["canopyfsi", COMMANDS[kinds[name]], str(target)])
    say(f"Wrote {written}. Edit it, then: {command}")


@app.command()
def doctor() -> None:
    """Look for OpenFOAM, MPI and Slurm, and say how to get them."""
    from harness.cli.machine_check import examine

    findings = examine()
    for finding in findings:
        state = "found" if finding.found else "MISSING" if finding.required else "absent"
        say(f"{finding.name:<9} {state:<8} {finding.detail}")
    if any(finding.required and not finding.found for finding in findings):
        raise typer.Exit(Exit.FAILED)


def _overrides(settings: list[str] | None) -> dict[str, Any]:
    from cases.reading import parse_overrides

    return parse_overrides(settings or [])


def _warn_if_passed_over(name: str, kind: str = "case") -> None:
    from cases.parsing.bundled import passed_over

    if own := passed_over(name, kind):
        say_warnings(f"This was the bundled {name}. For your edited file, name {own}.")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors=SPELT_OUT)  # a title must not crash an ASCII terminal
    app(prog_name="canopyfsi")
