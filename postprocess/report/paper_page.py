"""The report of `canopyfsi reproduce`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from postprocess.design import paper
from postprocess.plots.design import plot_factors
from postprocess.report.markup import BLANK, Grid, image, number, percent, render, spread
from postprocess.report.sweep_page import sweep_context
from postprocess.validation.reproduction import Reproduction

_Column = tuple[str, Callable[[Any], str]]
_WHOLE, _TENTHS, _HUNDREDTHS = (partial(number, digits=digits) for digits in range(3))
_ERROR = partial(percent, digits=0)


def paper_page(reproduction: Reproduction, links: bool = True) -> str:
    sweep, factors = reproduction.sweep, reproduction.factors
    coupled = [f"{study.name}-coupled" for study in reproduction.designs]
    ids = sweep.table.set_index("variant")["id"][coupled].tolist()
    growth = reproduction.growth
    context = sweep_context(sweep, links) | {
        "title": f"{paper.CITATION}, reproduced",
        "headline": ", ".join(f"{name} {spread(factors[name], 2)}" for name in paper.FACTORS),
        "missing": reproduction.missing,
        "paper": paper,
        "answer": _answer(factors),
        "images": [
            image("The three factors, against the paper's.", plot_factors(factors)),
            image("The change in Cf from rigid to deformed.", sweep.plot.change(ids)),
        ],
        "growth": _grid(
            growth, {name: (name.replace("_", " ").capitalize(), _HUNDREDTHS) for name in growth}
        ),
    }
    tables = {
        name: _grid(getattr(reproduction, name), columns) for name, columns in _TABLES.items()
    }
    return render("paper.html", **context | tables)


def _answer(factors: pd.DataFrame) -> Grid:
    meanings = "for the supports", "for the deformation", "their product"
    rows = []
    for (name, published), meaning in zip(paper.FACTORS.items(), meanings, strict=True):
        ours = factors[name]
        figures = map(_HUNDREDTHS, (ours.min(), ours.median(), ours.max()))
        rows.append([f"{name}, {meaning}", number(published, 1), *figures, ours.idxmax()])
    return Grid(["", "Paper", "Our least", "Median", "Greatest", "Greatest on"], rows, words=(0, 5))


def _grid(table: pd.DataFrame, columns: dict[str, _Column]) -> Grid:
    rows = [
        [study, *(style(row[name]) for name, (_, style) in columns.items())]
        for study, row in table.iterrows()
    ]
    words = [0, *(n for n, (_, style) in enumerate(columns.values(), start=1) if style is _words)]
    return Grid(["Structure", *(heading for heading, _ in columns.values())], rows, words)


def _words(text: str) -> str:
    return text or BLANK


def _beside(
    name: str, heading: str, style: Callable[[Any], str], theirs: Callable[[Any], str] | None = None
) -> dict[str, _Column]:
    return {name: (heading, style), f"{name}_paper": ("Paper", theirs or style)}


def _mean(name: str) -> dict[str, _Column]:
    return {
        f"{name}_paper": (f"Tunnel {name}", number),
        f"{name}_rigid": ("Rigid", number),
        f"{name}_error": ("Error", _ERROR),
        name: ("Deformed", number),
    }


_TABLES: dict[str, dict[str, _Column]] = {
    "means": _mean("CL") | _mean("CM"),
    "reactions": {"apex": ("Apex", _WHOLE)}
    | _beside("X_kN", "X, kN", _TENTHS, _WHOLE)
    | _beside("Z_kN", "Z, kN", _TENTHS, _WHOLE)
    | _beside("MY_kNm", "Moment Y, kNm", _WHOLE),
    "excesses": {"pair": ("Pair", _words)}
    | _beside("apex", "Apex", _WHOLE)
    | _beside("mu_s", "mu_s", _HUNDREDTHS)
    | _beside("members", "Members", _words),
    "factors": {name: (name, _HUNDREDTHS) for name in paper.FACTORS}
    | {"mu_s_by_group": ("mu_s by group", _HUNDREDTHS), "step": ("Converged at Step", _WHOLE)},
    "coefficients": {"apex": ("Apex", _WHOLE)}
    | _beside("CNW*", "CNW*", _HUNDREDTHS)
    | _beside("CNL*", "CNL*", _HUNDREDTHS),
}
