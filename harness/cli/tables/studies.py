"""The tables that close `canopyfsi reproduce` and `canopyfsi grids`."""

from harness.terminal import console, number, say, table
from postprocess.design import paper
from postprocess.results.sweep_store import SweepResult
from postprocess.validation.grids import RESOLUTIONS, grid_table
from postprocess.validation.reproduction import Reproduction


def show_reproduction(sweep: SweepResult) -> None:
    reproduction = Reproduction.of_sweep(sweep)
    if not reproduction.designs:
        return
    shown = table("Structure", "CL\ntunnel", "CL\nrigid", "CL\ndeformed", "mu_s", "mu_d", "mu")
    for name, row in reproduction.means.join(reproduction.factors).iterrows():
        lifts = (number(row[column]) for column in ("CL_paper", "CL_rigid", "CL"))
        shown.add_row(name, *lifts, *(number(row[factor], 2) for factor in ("mu_s", "mu_d", "mu")))
    shown.add_row(
        "The paper", "", "", "", *(number(mu, 1) for mu in (paper.MU_S, paper.MU_D, paper.MU))
    )
    console().print(shown)


def show_grids(sweep: SweepResult) -> None:
    if sweep.failures:
        return
    bands = [f"+-\n{grid}" for grid in RESOLUTIONS]
    shown = table("Figure", *map(str.capitalize, RESOLUTIONS), *bands)
    columns = *RESOLUTIONS, "draft_uncertainty", "standard_uncertainty", "uncertainty"
    estimates = grid_table(sweep)
    for name, row in estimates.iterrows():
        mark = "" if row["trend"] == "converging" else " *"
        shown.add_row(name + mark, *(number(row[column]) for column in columns))
    console().print(shown)
    say("Each +- estimates the error from that flow grid alone.")
    if (estimates["trend"] != "converging").any():
        say("* These do not converge steadily, so their +- is a multiple of their differences.")
    if sweep.table["passes"].nunique() > 1:
        say("The runs stopped at different Steps, which adds to their differences.")
