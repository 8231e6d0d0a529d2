"""A sweep's envelope over its wind directions, as a table with its words."""

from typing import Any

import pandas as pd

from cases.codes.measured import measured_as
from cases.reading import read_case
from postprocess.envelopes.attached import ALONE, has_attached
from postprocess.quantities.regions import REGIONS, WHOLE
from postprocess.report.exhibits import MEANS, MEASURED, Exhibit, code_exhibits, pair
from postprocess.report.markup import BLANK, Cell, Grid, number, spread
from postprocess.results.sweep_store import SweepResult

_SHOWN = (*REGIONS, "1 m2", "10 m2", WHOLE)
_ENDS = ["Least", "at", "Greatest", "at"]


def envelope_exhibit(sweep: SweepResult) -> Exhibit | None:
    """All of one canopy's envelope, or the net load on each of several."""
    if not has_attached(sweep):
        return None
    table = sweep.envelope.reset_index()
    lead = f"{MEANS} Each value is given with its critical wind direction, in degrees."
    notes = [
        f"Wind directions analysed for each canopy: {spread(table['directions'], 0)}. "
        "Other directions may be worse."
    ]
    if table["missing"].any() or sweep.counts.keys() != {"converged"}:
        notes.append("Some runs have no answer, so the envelope is INCOMPLETE.")
    if table["canopy"].nunique() > 1:
        grid = _of_several(sweep, table[table["surface"] == "net"])
        notes.append("In Python, the sweep's envelope has every surface, region and area.")
        notes += [MEASURED] * ("Measured peaks" in grid.headings)
        return Exhibit("Envelope of the mean net Cp", lead, grid, notes)
    rows = [
        [row["surface"], row["over"].replace("m2", "m²"), *_ends(row)]
        for _, row in table[table["over"].isin(_SHOWN)].iterrows()
    ]
    notes.append("A region's values are local, and grow near an edge as the grid is refined.")
    grid = Grid(["Surface", "Over", *_ENDS], rows, words=(0, 1))
    name = table["canopy"].iloc[0]
    return Exhibit("Envelope of the mean Cp" + f": {name}" * (name != ALONE), lead, grid, notes)


def design_values_of(sweep: SweepResult) -> list[Exhibit]:
    """If all the runs are one canopy."""
    table = sweep.by_direction
    if table["canopy"].nunique() != 1:
        return []
    return list(code_exhibits(read_case(sweep.stored_case(table["id"].iloc[0]))))


def _of_several(sweep: SweepResult, net: pd.DataFrame) -> Grid:
    rows: list[list[str | Cell]] = []
    for name, own in net.groupby("canopy", sort=False):
        whole, local = own[own["over"] == WHOLE].iloc[0], own[own["over"].isin(REGIONS)]
        canopy = read_case(sweep.stored_case(whole["least_id"])).wall_canopy
        tested = canopy and measured_as(canopy)
        rows.append(
            [
                Cell(f"{name} (incomplete)", flagged=True) if whole["missing"] else name,
                *_ends(whole),
                pair(local["least_mean_Cp"].min(), local["greatest_mean_Cp"].max()),
                pair(*tested.whole["net"]) if tested else BLANK,
            ]
        )
    headings = ["Canopy", "Whole: least", "at", "greatest", "at", "Local", "Measured peaks"]
    count = len(headings) - all(row[-1] == BLANK for row in rows)
    return Grid(headings[:count], [row[:count] for row in rows])


def _ends(row: Any) -> list[str]:
    return [
        cell
        for end in ("least", "greatest")
        for cell in (number(row[f"{end}_mean_Cp"], 2, "+"), f"{row[f'{end}_direction']:g}")
    ]
