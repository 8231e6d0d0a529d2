"""The design chain of Takeda, Yoshino and Uematsu (2015), as `harness.design`."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from cases.errors import CaseError
from cases.reading import CaseSource, read_case
from cases.schema import Case
from postprocess.design.choices import Choices, read_choices, write_choices
from postprocess.design.equations import (
    design_coefficient,
    half_coefficients,
    halves,
    has_converged,
    hypar_coefficients,
    lift_and_moment,
    membrane_factor,
    mono_slope_coefficients,
    velocity_pressure,
)
from postprocess.design.factors import Design, mu_d, mu_s, require_columns
from postprocess.design.hexagon import apexes_from_history, checked_apexes
from postprocess.design.paper import EXPONENT, INTENSITY, paper_apexes, tested_as, tunnel_means
from postprocess.report import file as report_file
from postprocess.results.sweep_store import read_sweep_result
from solvers.geometry.arrays import Floats

__all__ = [
    "Design",
    "analyse",
    "apexes_from_history",
    "design_coefficient",
    "half_coefficients",
    "halves",
    "has_converged",
    "hypar_coefficients",
    "lift_and_moment",
    "load",
    "membrane_factor",
    "mono_slope_coefficients",
    "mu_d",
    "mu_s",
    "paper_apexes",
    "tunnel_means",
    "velocity_pressure",
]

_OTHER_TERRAIN = 0.025  # in the exponent or the intensity


def analyse(
    case: CaseSource,
    out: str | os.PathLike[str] | None = None,
    *,
    apexes: ArrayLike | None = None,
    pair: Sequence[int] | None = None,
    gamma: float = 1.0,
    gust_factor: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    report: bool = True,
    **options: Any,
) -> Design:
    """Run a case under its six apex loads and coupled to the flow, as one resumable sweep.

    `apexes` are six pairs of CNW0 and CNL0; only the paper's roofs may leave them out. `pair` is
    the two to design for. `gust_factor` is the site's Gf, or else the paper's 2.0. `options`
    are those of `harness.sweep`.

    Raises `CaseError` for bad input, and `ResultError` if one of the seven runs has no answer.
    """
    from harness.runs.reporting import close_with_report
    from harness.studies.sweeps import design_variants, study_folder
    from harness.sweeps.api import sweep

    roof, folder = read_case(case, overrides), study_folder(case, out, "design")
    if gust_factor is None and roof.exposure:
        gust_factor = roof.exposure.gust_factor  # so that C* goes with the site's own q
    try:
        loads, choices = _apexes(roof, apexes), Choices().changed(pair, gamma, gust_factor)
        if choices.pair is None:
            require_columns(roof)
    except ValueError as error:
        raise CaseError(str(error)) from None
    earlier = read_choices(folder)  # which refuses a file of that name that is not ours
    tables = {"case": roof, "variants": design_variants(loads, at_site=bool(roof.exposure))}
    runs = sweep(tables, folder, report=False, **options)
    if choices != earlier:
        report_file.withdraw(folder)
    write_choices(choices, folder)
    if report:
        close_with_report(runs, folder)
    return Design.of_sweep(runs, choices)


def load(
    path: str | os.PathLike[str],
    *,
    pair: Sequence[int] | None = None,
    gamma: float | None = None,
    gust_factor: float | None = None,
) -> Design:
    """Open the folder of an `analyse`. A keyword replaces the one that was given there."""
    runs = read_sweep_result(path)
    return Design.of_sweep(runs, read_choices(runs.folder).changed(pair, gamma, gust_factor))


def _apexes(case: Case, given: ArrayLike | None) -> Floats:
    if case.fabric is None:
        raise ValueError("fabric: is missing. A rigid roof has no stresses to take mu from")
    if case.load is not None:
        raise ValueError("load: remove this table, since the apexes and the flow give the loads")
    if given is not None:
        return checked_apexes(given)
    if case.neighbours:
        raise ValueError("apexes: the paper's are for a roof that stands alone. Give this site's")
    if (row := tested_as(case)) is None:
        raise ValueError(
            "apexes: give this roof's own. The paper's hold only for a square mono-slope of 20 "
            "degrees, 0.4 of its span high, at 0 and 180 degrees; and for a hypar with a rise of "
            "half its side, 8/15 of it high, along its diagonals"
        )
    wind = case.wind
    if (
        wind
        and max(abs(wind.exponent - EXPONENT), abs(wind.turbulence_intensity - INTENSITY))
        > _OTHER_TERRAIN
    ):
        raise ValueError(
            f"apexes: the paper's peaks are for a wind.exponent of {EXPONENT} and a turbulence "
            f"intensity of about {INTENSITY}, and peaks grow with turbulence. This wind has "
            f"{wind.exponent:.3g} and {wind.turbulence_intensity:.3g} at the roof. Give this "
            "site's own, or design.paper_apexes(shape, direction) to use them all the same"
        )
    return paper_apexes(*row)
