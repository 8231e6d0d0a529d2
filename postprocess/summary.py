"""`summary.json`: the figures of a result, in the units that engineers quote."""

import json
from pathlib import Path
from typing import Any

from postprocess.atomic import replacing
from postprocess.result import FORMAT_VERSION, Form, Pass, Result

SCOPE = "Time-averaged loads and static deformation only: no gust peaks, vibration or flutter."


def write_summary(result: Result, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(summarise(result), indent=2, allow_nan=False) + "\n")


def summarise(result: Result) -> dict[str, Any]:
    form, passes = result.form, result.passes
    return {
        "format_version": FORMAT_VERSION,
        "status": result.status,
        "reason": result.reason or None,
        "title": result.case["title"],
        "scope": SCOPE,
        "warnings": result.warnings,
        "form": {
            "area_m2": form.surface.area,
            "plan_area_m2": form.surface.plan_area,
            "span_m": form.span,
            "triangles": len(form.triangles),
        },
        "mu_d": _mu_d(passes),
        "checks": worst_checks(passes),
        "seconds": result.seconds,
        "versions": result.versions,
        "passes": [_pass(form, one) for one in passes],
        "final": _final(form, passes[-1]) if passes else None,
    }


def worst_checks(passes: list[Pass]) -> dict[str, float | None]:
    """Each check at its worst over all the passes; None where it does not apply."""
    flows = [one.flow for one in passes if one.flow]
    balances = [one.structure.equilibrium_error for one in passes if one.structure]
    area_ratios = [flow.roof_area_ratio for flow in flows]
    return {
        "roof_area_ratio": max(area_ratios, key=lambda ratio: abs(ratio - 1.0), default=None),
        "equilibrium_error": max(balances, default=None),
    } | {
        name: max((getattr(flow, name) for flow in flows), default=None)
        for name in ("force_transfer_error", "inflow_drift", "blockage", "load_spread")
    }


def _pass(form: Form, one: Pass) -> dict[str, Any]:
    fabric = one.structure
    return one.coefficients | {
        "flow_iterations": one.flow.iterations if one.flow else 0,
        "max_displacement_m": fabric.max_displacement if fabric else 0.0,
        "displacement_change": one.displacement_change,
        "node_change": one.node_change,
        "load_change": one.load_change,
        "relaxation": one.relaxation,
        "max_warp_kN_m": float(fabric.stress[:, 0].max()) / 1e3 if fabric else None,
        "max_fill_kN_m": float(fabric.stress[:, 1].max()) / 1e3 if fabric else None,
        "wrinkled_share": form.surface.mean(fabric.wrinkling > 0) if fabric else None,
    }


def _final(form: Form, last: Pass) -> dict[str, Any]:
    final = _pass(form, last)
    if last.flow:
        mean = form.surface.moved(last.shape).mean
        upper, lower = mean(last.flow.Cp_upper), mean(last.flow.Cp_lower)
        final |= {"Cp_upper": upper, "Cp_lower": lower, "Cp_net": upper - lower}
    supports = []
    if last.structure:
        supports = [
            {"position_m": form.points[node].tolist(), "reaction_kN": (reaction / 1e3).tolist()}
            for node, reaction in zip(form.supports, last.structure.reactions, strict=True)
        ]
    return final | {
        "wind_force_kN": (last.wind_force / 1e3).tolist(),
        "wind_moment_kNm": (last.wind_moment / 1e3).tolist(),
        "members": [],  # immovable edges have none
        "supports": supports,
    }


def _mu_d(passes: list[Pass]) -> float | None:
    """The largest ratio, last pass to first, of the peak warp and the peak fill stress."""
    peaks = [one.structure.stress[:, :2].max(axis=0) for one in passes if one.structure]
    if len(peaks) < 2:
        return None
    stressed = peaks[0] > 0.0
    return max((peaks[-1][stressed] / peaks[0][stressed]).tolist(), default=None)
