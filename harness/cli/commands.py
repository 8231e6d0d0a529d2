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
    help="Compute the mean and peak wind loads on a fabric canopy as it deforms.\n\n"
    "To see what a command does, add --help to it, as in: canopyfsi run --help",
    epilog="The exit code is 0 when the command is done, 2 for bad input, 3 when a roof has no "
    "answer, 4 when a program is missing or failed, and 130 after Ctrl-C.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _out_folder(default: str) -> object:
    return typer.Option(
        metavar="DIR", help=f"Write the results in this folder. The default is results/{default}."
    )


CaseArgument = Annotated[
    str,
    typer.Argument(
        metavar="CASE",
        help="A case file, or the name of a bundled case. The command 'canopyfsi new' lists the "
        "bundled cases.",
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change one key without editing the file. Write the table and the key with a dot "
        "between them, as in wind.speed=25. A missing table is created. Text needs no quotes, but "
        'a value with a space does, as in "wind.speed=70 mph". The value none removes a key or a '
        "table, as in fabric=none. Repeat the option to change more keys.",
    ),
]
FolderArgument = Annotated[
    Path, typer.Argument(metavar="DIR", help="The output folder of a run, a sweep or a pergola.")
]
FileOutOption = Annotated[Path | None, _out_folder("NAME, where NAME is the name of the file")]
ReportOption = Annotated[
    bool,
    typer.Option("--report/--no-report", help="Write report.html at the end, or leave it out."),
]
WorkersOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Do N runs at a time. The default is as many as this machine's cores and memory "
        "allow. With --slurm, N replaces the number of jobs in the profile.",
    ),
]
SlurmOption = Annotated[
    Path | None,
    typer.Option(
        metavar="PROFILE", help="Do the runs on the Slurm cluster that this profile file describes."
    ),
]
DryRunOption = Annotated[
    bool,
    typer.Option(
        "--dry-run",
        help="Check the runs and list them, with a rough estimate of what they need and any Slurm "
        "job script. Nothing is started or written.",
    ),
]
OverwriteOption = Annotated[
    bool,
    typer.Option(
        "--overwrite",
        help="Replace the runs whose case has changed, and the unfinished runs that were started "
        "with another version of OpenFOAM. The other runs are kept.",
    ),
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
    out: Annotated[Path | None, _out_folder("NAME, where NAME is the name of the case")] = None,
    settings: SetOption = None,
    overwrite: Annotated[
        bool,
        typer.Option(
            "--overwrite",
            help="Remove the result that is in the folder, and start again. This also removes the "
            "record of an LES. Your own files in the folder are kept.",
        ),
    ] = False,
    report: ReportOption = True,
    slurm: Annotated[
        Path | None,
        typer.Option(
            metavar="PROFILE",
            help="Do the run as a job on the Slurm cluster that this profile file describes. The "
            "command waits, shows the progress, and replaces a job that reaches its time limit.",
        ),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run",
            help="Check the case, and show a rough estimate of the cells, time, memory and disk "
            "that it needs, with any Slurm job script. Nothing is started or written.",
        ),
    ] = False,
) -> None:
    """Analyse one roof.

    The command solves the wind flow and the structure in turn, until they agree. One solution of
    both is a pass. It then finds the natural modes and the peak loads, if the case has [modes] or
    [peaks]. It writes summary.json, result.h5, roof.vtu and report.html in the output folder.

    The result is saved after each pass, and an LES is saved as it goes. If the run is stopped, the
    same command continues from there. If the run has finished, the same command shows the result
    again.

    Only coupling.max_passes, flow.max_iterations, flow.ranks, [allowable], [modes] and [peaks] may
    change when a run continues, and the gusts of an LES may not. After any other change to the
    case, give --overwrite or another --out. A run that continues also needs the version of OpenFOAM
    that started it. Only one command at a time can use an output folder.

    Example: canopyfsi run hypar-fixed --set wind.direction=37 --out hypar-37
    """
    with exit_codes():
        from harness.cli.run_command import run_here, run_on_slurm, show_dry_run
        from harness.cli.tables.run import show_result
        from harness.runs.analysis import output_folder
        from harness.runs.reporting import preparing_report, report_aloud

        folder, overrides = output_folder(case, out), _overrides(settings)
        if dry_run:
            show_dry_run(case, folder, overrides, overwrite, slurm)
            _warn_if_passed_over(case)
            return
        if slurm:
            result = run_on_slurm(case, folder, overrides, overwrite, slurm)
        else:
            with preparing_report(report):
                result = run_here(case, folder, overrides, overwrite)
        show_result(result, folder)
        if report:
            report_aloud(result, folder)
        if result.status != "converged":
            fail(result.reason, Exit.NOT_CONVERGED)
        _warn_if_passed_over(case)


@app.command()
def design(
    case: CaseArgument,
    out: Annotated[
        Path | None, _out_folder("NAME-design, where NAME is the name of the case")
    ] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    dry_run: DryRunOption = False,
    size: Annotated[
        bool,
        typer.Option(
            "--size",
            help="Also find the lightest stock sections and ropes that pass, and the least "
            "prestress. Print the keys to change, and put their design in the folder sized/. The "
            "case file is not changed. The exit code is 3 if no passing structure is found.",
        ),
    ] = False,
    overwrite: Annotated[
        bool,
        typer.Option(
            "--overwrite",
            help="Remove every stored flow from the folder, and solve them all again.",
        ),
    ] = False,
    report: ReportOption = True,
) -> None:
    """Design one canopy, from its site to its footing loads.

    The command finds the peak wind loads in every direction, and solves each of the code's load
    combinations. It checks the fabric, the cables and the members, and prints the verdict first. It
    writes the calculation report report.html, the spreadsheet design.xlsx, nodal-loads.csv and
    summary.json in the output folder. The case needs a site in [wind], and the fabric's strengths.

    The exit code is 0 even if a check fails. It is 3 if a wind load or a combination has no answer,
    and the design is then marked as incomplete.

    If it is stopped, the same command goes on where it was. After a change to the case, the same
    command replaces the results, and uses every stored flow that still holds.

    Example: canopyfsi design hypar-job --set design.peaks=code
    """
    with exit_codes(), stopping_in_order():
        from harness.cli.design_command import design_aloud, size_aloud
        from harness.sweeps.api import Request

        request = Request({}, out, _overrides(settings), workers, slurm, overwrite=overwrite)
        _warn_if_passed_over(case)
        if size and not dry_run:
            size_aloud(case, request, report=report)
        else:
            design_aloud(case, request, dry_run=dry_run, report=report)


@app.command()
def sweep(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A sweep file, or the name of a bundled sweep.")
    ],
    out: FileOutOption = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Do the runs on your own Dask cluster, whose scheduler has this address. Its "
            "workers need the same canopyfsi, OpenFOAM, and the output folder at the same path.",
        ),
    ] = None,
    dry_run: DryRunOption = False,
    keep_fields: Annotated[
        bool,
        typer.Option(
            "--keep-fields",
            help="Keep each run's flow mesh and flow fields. Without this option they are removed "
            "when the run ends, unless a program failed. The logs are always kept.",
        ),
    ] = False,
    skip_invalid: Annotated[
        bool,
        typer.Option(
            "--skip-invalid",
            help="Do the valid runs, and mark the invalid ones as failed. Without this option, one "
            "invalid run stops the sweep from starting.",
        ),
    ] = False,
    overwrite: OverwriteOption = False,
    report: ReportOption = True,
) -> None:
    """Analyse many variations of a roof.

    Each variation is one run. The command checks every run before it starts any. It writes the
    table sweep.csv, the same table as sweep.h5, and report.html in the output folder. Each run's
    own results are in runs/ID, where ID is the run's name in the table.

    If a run fails or does not converge, its row in the table gives the reason, and the other runs
    go on. The same command then does only the runs that have not converged, each from its last
    saved pass. It does the same after Ctrl-C, a crash or a full disk.

    You can add values to the sweep file later, and only the new runs are done. You can also raise
    coupling.max_passes or flow.max_iterations, and change flow.ranks, [allowable], [modes] or
    [peaks], except the gusts of an LES. After any other change to the case, give --overwrite or
    another --out. The option --set adds to the file's [set] table.

    Example: canopyfsi sweep study.toml --workers 4
    """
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
    out: Annotated[
        Path | None,
        _out_folder("reproduce. At another resolution than draft, it is results/reproduce-R"),
    ] = None,
    resolution: Annotated[
        str, typer.Option(metavar="R", help="Use this flow grid: draft, standard or fine.")
    ] = "draft",
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    overwrite: OverwriteOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Analyse the paper's roofs, and compare with its results.

    The paper is by Takeda, Yoshino and Uematsu (2015). The command analyses its twelve structures
    as one sweep. It writes sweep.csv, and a report.html that shows both sets of results. If it is
    stopped, the same command does only the runs that have not converged.

    Example: canopyfsi reproduce --dry-run
    """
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
        Path | None, _out_folder("NAME-grids, where NAME is the name of the case")
    ] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    slurm: SlurmOption = None,
    overwrite: OverwriteOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Estimate the error that the flow grid causes for one roof.

    The command analyses the roof on the draft, standard and fine grids, as a sweep of three runs.
    The fine run takes most of the time. The terminal and report.html give each figure on each
    grid, with an estimate of that grid's error. The estimate does not cover the error of the
    turbulence model or of the structure's mesh.

    If it is stopped, the same command does only the runs that have not converged. The example
    checks the rigid roof alone, which is quicker.

    Example: canopyfsi grids roof.toml --set fabric=none
    """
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
        str | None,
        typer.Option(
            metavar="FILE", help="Write the report to this file. The default is report.html in DIR."
        ),
    ] = None,
    members: Annotated[
        bool,
        typer.Option(
            "--runs",
            "--members",
            help="Also write a report for each run of a sweep. The sweep's report links to them. "
            "Both names of the option do the same.",
        ),
    ] = False,
) -> None:
    """Write the report of a run, a sweep, a design or a pergola.

    The report is one HTML file, which opens without a network. The command reads the saved
    results, so it needs no OpenFOAM, and it works while a run is still going. It replaces an
    earlier report, but never a file that is not a canopyfsi report.

    For one run of a sweep, give that run's own folder as DIR.

    Example: canopyfsi report results/mono-fixed --out canopy.html
    """
    with exit_codes():
        from harness.runs import reporting

        say(f"Report: {reporting.report(folder, out, members=members, progress=True)}")


@app.command()
def status(folder: FolderArgument) -> None:
    """Show the progress of a run or a sweep.

    The command only reads the output folder, so you can use it from another terminal at any time.
    For an LES, it also shows the time that is left.

    Example: canopyfsi status results/study
    """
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
            help="Draw the model in this PNG file. A mesh roof, or a roof on masts, posts or a "
            "frame, is drawn even without this option, in results/NAME/model.png, where "
            "NAME is the name of the case.",
        ),
    ] = None,
) -> None:
    """Check a case, and show what a run would do.

    The command checks every key and finds the prestressed shape of the roof (form-finding). It
    prints each value as it was understood, so that you can see a wrong unit. It does not solve
    the flow, and it needs no OpenFOAM.

    Example: canopyfsi check roof.toml --out roof.png
    """
    with exit_codes():
        from cases.model.build import build_model
        from cases.reading import read_case
        from harness.cli.description import describe
        from harness.runs.peaks import short_record_warning
        from postprocess.checks.run import model_warnings

        model = build_model(read_case(case, _overrides(settings)))
        if model.case.title:
            say(model.case.title, "bold")
        for heading, line in describe(model).items():
            say(f"{heading:<10} {line}")
        if model.structure and model.case.has_own_steelwork:
            from harness.cli.tables.members import show_steelwork

            show_steelwork(model.structure)
        say_warnings(*model_warnings(model), *filter(None, [short_record_warning(model.case)]))
        has_steel = model.structure and len(model.structure.layout.points) > len(model.held)
        if out or model.imported or has_steel or model.case.has_own_steelwork:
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
        typer.Option(
            metavar="M2",
            help="Also give an attached canopy's design values for this tributary area. The area "
            "is in m2, unless you add a unit. Repeat the option for more areas.",
        ),
    ] = None,
) -> None:
    """Show what the wind codes give for a case.

    The command prints the codes' coefficients for the nearest tabulated free roof, or the design
    values for an attached canopy. If the case has a site, it also prints the wind at that site and
    the load that its code gives. It does not solve the flow, and it writes no files.

    Example: canopyfsi codes attached --area 2 --area 10
    """
    with exit_codes():
        from cases.reading import read_case
        from harness.cli.tables.lookups import show_codes

        show_codes(read_case(case, _overrides(settings)), area or [])
        _warn_if_passed_over(case)


@app.command()
def pergola(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A pergola file, or the word pergola for the bundled example."
        ),
    ],
    out: FileOutOption = None,
    settings: SetOption = None,
    report: ReportOption = True,
) -> None:
    """Check a pergola's members, and find its safe wind speed.

    The command also gives a table of the safe wind speed for other sizes of the pergola. It writes
    summary.json, safe_speeds.csv and report.html in the output folder, and replaces an earlier
    pergola's results there. It needs no OpenFOAM. An overstressed member gives a warning, and the
    exit code is still 0.

    Example: canopyfsi pergola pergola
    """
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
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="The name of a bundled case, sweep or pergola."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the copy to this file. The default is NAME.toml."),
    ] = None,
) -> None:
    """Copy a bundled example for you to edit, or list the examples.

    Without NAME, the command lists the bundled examples. With NAME, it writes a copy of that
    example, with comments that explain the keys. If the example has a mesh file, the command
    copies that too. It never overwrites a file.

    Example: canopyfsi new sail --out my-sail.toml
    """
    from cases.errors import did_you_mean
    from cases.parsing.bundled import (
        bundled,
        bundled_kinds,
        bundled_name,
        command_of,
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
    command = shlex.join(["canopyfsi", command_of(name), str(target)])
    say(f"Wrote {written}. Edit it, then: {command}")


@app.command()
def doctor() -> None:
    """Check whether OpenFOAM, MPI and Slurm are installed.

    The command shows which programs it found, and how to get the missing ones. OpenFOAM solves the
    wind flow, and the exit code is 4 if it is missing. You need its transient solver only for peaks
    by large-eddy simulation (LES), MPI only to solve one flow on several cores, and Slurm only to
    use a cluster.

    Example: canopyfsi doctor
    """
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
        say_warnings(f"This used the bundled {name}, not your file. To use your file, give {own}.")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors=SPELT_OUT)  # a title must not crash an ASCII terminal
    app(prog_name="canopyfsi")
