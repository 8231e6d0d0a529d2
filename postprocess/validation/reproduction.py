"""The paper's twelve structures as a sweep, with our figures beside the published ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from postprocess.design import paper
from postprocess.design.equations import design_coefficient
from postprocess.design.factors import APEX_NAMES, COUPLED_NAME, Design
from postprocess.errors import ResultError
from postprocess.quantities.members import stress_growth
from postprocess.results.sweep_store import SweepResult

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 1.005  # a ratio that would be printed as more than 1.00


class Study(NamedTuple):
    """One of the paper's structures, in one of its wind directions."""

    shape: str
    direction: int
    support: str

    @property
    def case(self) -> str:
        return f"{self.shape.removesuffix('-slope')}-{self.support.lower()}"

    @property
    def name(self) -> str:
        return f"{self.case}-{self.direction}"


STUDIES = tuple(Study(*row, support) for row in paper.APEXES for support in ("F1", "F2", "S1"))
# Table 8 is of the wind alone, so these structures are solved in still air too.
IN_STILL_AIR = {
    f"{study.name}-still": study
    for study in (Study("mono-slope", 0, frame) for frame in ("F1", "F2"))
}


def is_reproduction(sweep: SweepResult) -> bool:
    names = {f"{study.name}-{run}" for study in STUDIES for run in (*APEX_NAMES, COUPLED_NAME)}
    return sorted(sweep.columns.get("variant", ())) == sorted([*names, *IN_STILL_AIR])


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction:
    """The results of canopyfsi beside those of Takeda, Yoshino and Uematsu (2015).

    `harness.reproduce` returns it. A study is one of the paper's structures in one wind direction.
    The tables are pandas DataFrames with the study's name as their index. A column whose name ends
    in `_paper` holds the published figure.
    """

    sweep: SweepResult
    """The `SweepResult` with all of the runs."""
    designs: dict[Study, Design]
    """The `Design` of each study whose runs all converged.

    A key is a tuple of the shape, the direction and the support, as in `("hypar", 0, "F1")`.
    """
    missing: dict[Study, str]
    """The reason why each other study has no design, with keys of the same kind."""

    @classmethod
    def of_sweep(cls, sweep: SweepResult) -> Reproduction:
        """Build the comparison from the stored sweep of an earlier reproduction.

        Args:
            sweep: The `SweepResult` of a folder that `harness.reproduce` wrote.

        Returns:
            A `Reproduction`.

        Raises:
            ResultError: The sweep does not have the runs of a reproduction.

        Examples:
            >>> from postprocess.validation.reproduction import Reproduction
            >>> paper = Reproduction.of_sweep(harness.load("results/reproduce"))  # doctest: +SKIP
        """
        if not is_reproduction(sweep):
            raise ResultError(f"{sweep.folder} was not made by canopyfsi reproduce")
        designs, missing = {}, {}
        for study in STUDIES:
            try:
                if (still := f"{study.name}-still") in IN_STILL_AIR:
                    sweep.variant(still)
                designs[study] = Design.of_sweep(sweep, prefix=f"{study.name}-")
            except ResultError as error:
                missing[study] = str(error)
        return cls(sweep, designs, missing)

    @property
    def means(self) -> pd.DataFrame:
        """The mean CL and CM on the rigid and the deformed roof, beside the wind tunnel's.

        `CL_error` and `CM_error` are the rigid value divided by the measured value, minus 1. The
        tunnel's models had straight edges, so the S1 studies have no measured value.
        """
        rows = []
        for study, design in self.designs.items():
            rigid, deformed = design.coupled.rigid.coefficients, design.coupled.final.coefficients
            row: dict[str, Any] = {"study": study.name}
            for name, mean in zip(("CL", "CM"), paper.tunnel_means(*study[:2]), strict=True):
                measured = np.nan if study.support == "S1" else mean
                row |= {f"{name}_paper": measured, f"{name}_rigid": rigid[name]}
                row |= {
                    f"{name}_error": row[f"{name}_rigid"] / measured - 1.0,
                    name: deformed[name],
                }
            rows.append(row)
        return _frame(rows)

    @property
    def reactions(self) -> pd.DataFrame:
        """The sum of the reactions that the wind adds at the column bases, beside Table 8.

        Forces are in kN and moments in kN m.
        """
        rows = []
        for (support, apex), published in paper.REACTIONS.items():
            if design := self.designs.get(study := Study("mono-slope", 0, support)):
                still = self.sweep.variant(f"{study.name}-still").support_table
                added = (design.apex_runs[apex - 1].support_table - still).sum()
                ours = added[["reaction_x_kN", "reaction_z_kN", "moment_y_kNm"]]
                row: dict[str, Any] = {"study": study.name, "apex": apex}
                for name, mine, theirs in zip(
                    ("X_kN", "Z_kN", "MY_kNm"), ours, published, strict=True
                ):
                    row |= {name: mine, f"{name}_paper": theirs}
                rows.append(row)
        return _frame(rows)

    @property
    def excesses(self) -> pd.DataFrame:
        """The members that another apex stresses more than the design pair does (Tables 6-7)."""
        rows = []
        for study, design in self.designs.items():
            table, published = design.stresses, paper.EXCESSES.get(study)
            over = table[table["mu_s"] >= _SHOWN].sort_values(
                "mu_s", ascending=False, kind="stable"
            )
            rows.append(
                {
                    "study": study.name,
                    "pair": " and ".join(map(str, design.pair)),
                    "apex": over["governing"].iloc[0] if len(over) else np.nan,
                    "apex_paper": published.apex if published else np.nan,
                    "mu_s": design.mu_s,
                    "mu_s_paper": max(published.ratios.values()) if published else np.nan,
                    "members": " ".join(
                        f"Apex {apex}: {_listed(own['mu_s'].to_dict())}."
                        for apex, own in over.groupby("governing", sort=False)
                    ),
                    "members_paper": _listed(published.ratios if published else {}),
                }
            )
        return _frame(rows)

    @property
    def growth(self) -> pd.DataFrame:
        """The peak stress of each group at Step 4, divided by its peak stress at Step 2."""
        rows = [
            {"study": study.name} | stress_growth(design.coupled.form, *design.coupled.passes[:2])
            for study, design in self.designs.items()
        ]
        return _frame(rows)

    @property
    def factors(self) -> pd.DataFrame:
        """The factors `mu_s`, `mu_d` and `mu` of each study, and the largest `mu_s_by_group`.

        `mu_d` is taken at the last Step of the run, which is in the column `step`.
        """
        rows = [
            {"study": study.name, "mu_s": design.mu_s, "mu_d": design.mu_d}
            | {"mu": design.mu_s * design.mu_d, "step": 2 * len(design.coupled.passes)}
            | {"mu_s_by_group": design.mu_s_by_group.max()}
            for study, design in self.designs.items()
        ]
        return _frame(rows)

    @property
    def coefficients(self) -> pd.DataFrame:
        """`CNW*` and `CNL*` at each design apex, with the computed `mu` and with the paper's 1.3.

        They are positive downward.
        """
        rows = []
        for study, design in self.designs.items():
            for apex, ours in design.coefficients.iterrows():
                row: dict[str, Any] = {"study": study.name, "apex": apex}
                for half in ("CNW", "CNL"):
                    theirs = design_coefficient(ours[f"{half}0"], mu=paper.MU)
                    row |= {f"{half}*": ours[f"{half}*"], f"{half}*_paper": theirs}
                rows.append(row)
        return _frame(rows)

    def __repr__(self) -> str:
        return f"<Reproduction: {len(self.designs)} of {len(STUDIES)} studies>"


def _listed(ratios: dict[str, float]) -> str:
    return ", ".join(f"{name} ({ratio:.2f})" for name, ratio in ratios.items())


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=None if rows else ["study"]).set_index("study")
