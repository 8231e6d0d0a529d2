"""The tables that close `canopyfsi reproduce` and `canopyfsi grids`."""

from harness.terminal import number, say, show_table
from postprocess.design.paper import FACTORS
from postprocess.results.sweep_store import SweepResult
from postprocess.validation.grids import BANDS, RESOLUTIONS, grid_table
from postprocess.validation.reproduction import Reproduction


def show_reproduction(sweep: SweepResult) -> None:
    reproduction = Reproduction.of_sweep(sweep)
    if not reproduction.designs:
        return
    rows = []
    for name, row in reproduction.means.join(reproduction.factors).iterrows():
        lifts = (number(row[column]) for column in ("CL_paper", "CL_rigid", "CL"))
        rows.append([name, *lifts, *(number(row[factor], 2) for factor in FACTORS)])
    rows.append(["The paper", "", "", "", *(number(mu, 1) for mu in FACTORS.values())])
    show_table(["Structure", "CL\ntunnel", "CL\nrigid", "CL\ndeformed", *FACTORS], rows)
    say("The factor mu_s is for the supports, and mu_d for the deformation. mu is their product.")


def show_grids(sweep: SweepResult) -> None:
    if sweep.failures:
        return
    bands = [f"+-\n{grid}" for grid in RESOLUTIONS]
    estimates, rows = grid_table(sweep), []
    for name, row in estimates.iterrows():
        mark = "" if row["trend"] == "converging" else " *"
        rows.append([name + mark, *(number(row[column]) for column in (*RESOLUTIONS, *BANDS))])
    show_table(["Figure", *map(str.capitalize, RESOLUTIONS), *bands], rows)
    say("Each +- estimates the error from that flow grid alone.")
    if (estimates["trend"] != "converging").any():
        say(
            "* These figures do not converge steadily as the grid is refined. Their +- is a "
            "multiple of the differences between the grids."
        )
    if sweep.table["passes"].nunique() > 1:
        say("The runs stopped at different Steps, which adds to their differences.")
