"""What each member carries, against what it is allowed."""

from typing import Any

import numpy as np

from cases.schema import AllowableTable
from postprocess.records.run import Form, Pass, RunRecord

_IDLE_YARN = 0.05  # of the other yarn's peak
_IDLE_MEMBER = 0.01  # of the default allowable, so that mu_d does not depend on the case's


def allowables(result: RunRecord) -> AllowableTable:
    return AllowableTable.model_validate(result.case.get("allowable", {}))


def fabric_ratios(one: Pass, allowable: AllowableTable) -> dict[str, float | None]:
    """Peak over allowable stress; None where the case sets no allowable."""
    ratios: dict[str, float | None] = {}
    for column, (yarn, limit) in enumerate((("warp", allowable.warp), ("fill", allowable.fill))):
        peak = float(one.structure.stress[:, column].max()) if one.structure else None
        ratios[f"{yarn}_ratio"] = peak / limit if peak is not None and limit else None
    return ratios


def member_rows(form: Form, one: Pass, allowable: AllowableTable) -> list[dict[str, Any]]:
    """A row for each member, as in `summary.json`. Each peak is taken on its own along it."""
    skeleton, carried = form.skeleton, one.structure.members if one.structure else None
    if skeleton is None or carried is None:
        return []
    rows, nodes = [], form.nodes
    for index, member in enumerate(skeleton.members):
        own = skeleton.member == index
        axial, torque, about_y, about_z = carried.forces[own].reshape(-1, 4).T / 1e3
        ends = nodes[[skeleton.lines[own][0, 0], skeleton.lines[own][-1, 1]]]
        stress, limit = float(carried.stress[own].max()), allowable_stress(member, allowable)
        rows.append(
            {key: member[key] for key in ("name", "kind", "group", "size")}
            | {
                "ends_m": ends.tolist(),
                "sag": member.get("sag"),
                "prestress_kN": member["prestress"] / 1e3,
                "axial_range_kN": [float(axial.min()), float(axial.max())],
                "max_axial_kN": float(np.abs(axial).max()),
                "max_torsion_kNm": float(np.abs(torque).max()),
                "max_moment_kNm": float(np.hypot(about_y, about_z).max()),
                "max_moment_y_kNm": float(np.abs(about_y).max()),
                "max_moment_z_kNm": float(np.abs(about_z).max()),
                "max_stress_MPa": stress / 1e6,
                "allowable_MPa": limit / 1e6,
                "stress_ratio": stress / limit,
                "buckling_ratio": carried.buckling_ratios.get(member["name"]),
            }
        )
    return rows


def allowable_stress(member: dict[str, Any], allowable: AllowableTable) -> float:
    if member["kind"] == "cable":
        return allowable.cable * float(member["breaking_stress"])
    return allowable.steel


def member_peaks(form: Form, one: Pass) -> dict[str, float]:
    """The peak stress of the warp and the fill, in N/m, and of each member, in Pa."""
    if one.structure is None:
        return {}
    warp, fill = one.structure.stress[:, :2].max(axis=0).tolist()
    peaks = {"warp": warp, "fill": fill}
    if form.skeleton and (carried := one.structure.members):
        for index, member in enumerate(form.skeleton.members):
            peaks[member["name"]] = float(carried.stress[form.skeleton.member == index].max())
    return peaks


def peak_stresses(form: Form, one: Pass) -> dict[str, float]:
    """The peak of each member group, in Pa, and of the warp and the fill, in N/m."""
    groups = {row["name"]: row["group"] for row in form.skeleton.members} if form.skeleton else {}
    peaks: dict[str, float] = {}
    for name, peak in member_peaks(form, one).items():
        group = groups.get(name, name)
        peaks[group] = max(peak, peaks.get(group, peak))
    return peaks


def stress_growth(form: Form, first: Pass, later: Pass) -> dict[str, float]:
    """The ratio, later pass to first, of each group's peak stress, unless that was near zero."""
    before, after = peak_stresses(form, first), peak_stresses(form, later)
    fabric = _IDLE_YARN * max(before.get(yarn, 0.0) for yarn in ("warp", "fill"))
    least = {
        member["group"]: _IDLE_MEMBER * allowable_stress(member, AllowableTable())
        for member in (form.skeleton.members if form.skeleton else ())
    }
    return {g: after[g] / peak for g, peak in before.items() if peak > least.get(g, fabric)}
