"""The tables that close a run: its Steps, the change in load, its members and supports."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.table import Table

from cases.reading import read_case
from harness.cli.tables.exhibits import show_exhibit
from harness.terminal import console, number, say, table
from postprocess.quantities.comparison import NO_SNAP, change_notes, change_text, eq19_note
from postprocess.quantities.summary import rigid_and_final
from postprocess.report.exhibits import regions_exhibit, site_exhibit
from postprocess.results.result import Result

_COMPARED = {
    "CL": "CL (lift)",
    "CD": "CD (drag)",
    "CM": "CM (moment)",
    "CNW": "CNW (windward half)",
    "CNL": "CNL (leeward half)",
    "max_displacement_m": "Max displacement, m",
    "max_warp_kN_m": "Max warp stress, kN/m",
    "max_fill_kN_m": "Max fill stress, kN/m",
}
_MOST_SUPPORTS = 24


def show_result(result: Result, folder: Path) -> None:
    summary = result.summary
    say()
    if summary["title"]:
        say(summary["title"], "bold")
    if result.passes:
        if summary["is_wind_load"] or result.rigid.structure:
            console().print(_steps(result, summary))
        for note in _step_notes(result, summary["passes"]):
            say(note)
        if len(result.passes) > 1:
            console().print(_comparison(summary))
            for note in change_notes(result, summary, _COMPARED):
                say(note)
        force = ", ".join(
            f"{axis} {number(value, 1)}"
            for axis, value in zip("XYZ", summary["final"]["wind_force_kN"], strict=True)
        )
        name = "Wind force" if summary["is_wind_load"] else "Force of the given pressure"
        say(f"{name}, kN: {force}")
        if wrinkled := summary["final"]["wrinkled_share"]:
            say(f"Wrinkled or slack: {wrinkled:.1%} of the fabric")
        show_members(summary["final"], summary["is_wind_load"])
        case = read_case(result.case)
        if (canopy := case.wall_canopy) and "regions" in summary["final"]:
            show_exhibit(regions_exhibit(canopy, summary["final"]))
        if case.exposure:
            show_exhibit(site_exhibit(case))
    for warning in result.warnings:
        say(f"Warning: {warning}", "yellow")
    say(summary["scope"])
    say(f"{_verdict(result)} in {result.seconds['total']:.1f} s. Results: {folder}", "bold")


def _verdict(result: Result) -> str:
    if result.status != "converged":
        return "NOT CONVERGED, so these figures are no answer. Stopped"
    return f"Converged at Step {2 * len(result.passes)}" if len(result.passes) > 1 else "Done"


def _steps(result: Result, summary: dict[str, Any]) -> Table:
    passes, names = summary["passes"], ["CL", "CD", "CM"] * summary["is_wind_load"]
    shown = table("Step", *names, "Displ.\nm", "Change\n/span", "Warp\nkN/m", "Fill\nkN/m")
    for count, (one, row) in enumerate(zip(result.passes, passes, strict=True), start=1):
        kind = "flow" if one.flow else "load"
        shown.add_row(f"{2 * count - 1} {kind}", *(number(row[c]) for c in names))
        if one.structure:
            shown.add_row(
                f"{2 * count} fabric",
                *[""] * len(names),
                number(row["max_displacement_m"]),
                number(row[_criterion_key(result)], 5),
                number(row["max_warp_kN_m"], 1),
                number(row["max_fill_kN_m"], 1),
            )
    return shown


def _criterion_key(result: Result) -> str:
    by_node = result.case["coupling"]["criterion"] == "any-node"
    return "node_change" if by_node else "displacement_change"


def _step_notes(result: Result, passes: list[dict[str, Any]]) -> Iterator[str]:
    if len(passes) > 1:
        yield eq19_note(result)
    if any(row["relaxation"] != 1.0 for row in passes):
        yield "The later passes took longer steps, along the path that the earlier ones showed."
    if result.snap_search and result.snap_search.outcome == "fell-back":
        yield NO_SNAP


def _comparison(summary: dict[str, Any]) -> Table:
    second = [summary["snapped"]] if summary["snapped"] else []
    shown = table(
        "Wind load on the roof", "Rigid", "Deformed", "Change", *["Snapped"] * len(second)
    )
    passes = *rigid_and_final(summary), *second
    for key, label in _COMPARED.items():
        digits = 1 if key.endswith("kN_m") else 3
        rigid, deformed, *snapped = (number(one[key], digits) for one in passes)
        shown.add_row(label, rigid, deformed, change_text(summary, key) or "-", *snapped)
    shown.add_row("mu_d (peak stress ratio)", "", number(summary["mu_d"]))
    return shown


def show_members(final: dict[str, Any], is_wind_load: bool = True) -> None:
    if final["members"]:
        _show_stresses(final["members"])
    if final["max_warp_kN_m"] is not None:
        ratios = [f"{yarn} {number(final[f'{yarn}_ratio'], 2)}" for yarn in ("warp", "fill")]
        if final["warp_ratio"] is None and final["fill_ratio"] is None:
            ratios = ["set allowable.warp and allowable.fill to get them"]
        say(f"Fabric stress ratios: {', '.join(ratios)}")
    if final["buckling_ratio"]:
        say(f"Share of the elastic buckling load: {number(final['buckling_ratio'], 2)}")
    if final["members"] and len(final["supports"]) <= _MOST_SUPPORTS:
        _show_reactions(final["supports"])
    if final["members"] and is_wind_load:
        say("Wind on the members themselves is left out.")


def _show_stresses(members: list[dict[str, Any]]) -> None:
    shown = table("Member", "Size", "Axial\nkN", "Moment\nkNm", "Stress\nMPa", "Ratio")
    for row in members:
        shown.add_row(
            row["name"],
            row["size"],
            number(max(row["axial_range_kN"], key=abs), 1),
            number(row["max_moment_kNm"], 1) if row["kind"] in ("beam", "column") else "",
            number(row["max_stress_MPa"], 0),
            number(row["stress_ratio"], 2),
        )
    console().print(shown)


def _show_reactions(supports: list[dict[str, Any]]) -> None:
    clamped = any(any(support["moment_kNm"]) for support in supports)
    headings = [f"{axis}\nkN" for axis in "XYZ"] + [f"M{axis}\nkNm" for axis in "xyz" * clamped]
    shown = table("Reaction at", *headings)
    for support in supports:
        values = support["reaction_kN"] + support["moment_kNm"] * clamped
        shown.add_row(support["name"], *(number(value, 1) for value in values))
    console().print(shown)
