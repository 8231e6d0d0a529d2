"""The report of a pergola. Its tables serve the terminal too."""

from typing import Any

from cases.codes import CAUTION
from cases.pergola.schema import Pergola, read_pergola
from postprocess.report.exhibits import Exhibit
from postprocess.report.markup import Cell, Grid, number, ratio, render
from postprocess.report.trust import table_grids
from postprocess.results.pergola import PergolaResult

_MARKS = {"rafter": "", "front beam": "b", "posts": "p"}


def pergola_page(result: PergolaResult) -> str:
    summary = result.summary
    return render(
        "pergola.html",
        title=summary["title"] or "A pergola",
        headline=headline(summary),
        meaning=meaning(summary),
        summary=summary,
        exhibits=pergola_exhibits(summary),
        inputs=table_grids(read_pergola(summary["input"]).model_dump(exclude_none=True), Pergola),
        view=None,
    )


def headline(summary: dict[str, Any]) -> str:
    limit = f"{summary['governing_member']}, under {summary['governing_load']}"
    if not summary["safe_speed_m_s"]:
        return f"None of the table's wind speeds is safe. Governing member: {limit}."
    speed, extent = summary["safe_speed_m_s"], f", within Beaufort {summary['beaufort']}"
    if speed == summary["input"]["table"]["speeds"][-1]:
        extent = " or more, since table.speeds ends there"
    return f"Safe wind speed: V0 = {speed:g} m/s{extent}. Governing member: {limit}."


def meaning(summary: dict[str, Any]) -> str:
    speed, force = summary["limit_speed_m_s"], summary["beaufort_throughout"]
    whole = f"Beaufort {force} is the highest force whose whole range is safe. " if force else ""
    return (
        f"The limit is {speed:.2f} m/s before rounding down. {whole}V0 is the mean speed over "
        "10 minutes, at 10 m above open ground. It is not a gust speed. At the height of the roof, "
        f"the limit is a mean speed of {summary['Er'] * speed:.1f} m/s."
    )


def pergola_exhibits(summary: dict[str, Any]) -> list[Exhibit]:
    return [_loads(summary), _members(summary), _speeds(summary)]


def _loads(summary: dict[str, Any]) -> Exhibit:
    strip = f"Components within {summary['edge_strip_m']:.2g} m of an edge (1458)"
    keys = {
        "Frame (1454)": ("frame_load_Pa", "frame_downward_Pa"),
        "Components (1458)": ("component_load_Pa", "component_downward_Pa"),
        strip: ("edge_load_Pa", "component_downward_Pa"),
    }
    rows = [[name, *(number(summary[key], 0) for key in pair)] for name, pair in keys.items()]
    lead = (
        "The loads are from Japan's Notifications 1454 and 1458, for the basic wind speed V0 = "
        f"{summary['basic_speed_m_s']:.4g} m/s. The height factor is Er = {summary['Er']:.3f}, and "
        f"the gust factor is Gf = {summary['Gf']:.3g}. The mean pressure is "
        f"{summary['mean_pressure_Pa']:.0f} Pa, and the gust pressure q is "
        f"{summary['gust_pressure_Pa']:.0f} Pa."
    )
    note = (
        "These loads are already peaks. The frame's load includes Gf, and a component's load "
        "includes the peak factor Gpe instead."
    )
    grid = Grid(["Notification's load", "Uplift, Pa", "Downward, Pa"], rows)
    return Exhibit("Wind loads", lead, grid, [note, CAUTION])


def _members(summary: dict[str, Any]) -> Exhibit:
    rows: list[list[str | Cell]] = [
        [
            row["name"],
            row["load"] + " (component)" * (row["basis"] == "component"),
            _moments(row),
            number(row["stress_MPa"], 0),
            number(row["allowable_MPa"], 0),
            ratio(row["stress_ratio"]),
            ratio(row["stress_ratio_at_safe_speed"]),
        ]
        for row in summary["members"]
    ]
    figures = ["Moment,\nkNm", "Stress,\nMPa", "Allowable,\nMPa", "Ratio", "Ratio at\nsafe speed"]
    sizes = "; ".join(f"{row['name']} {row['size']}" for row in summary["members"])
    lead = (
        f"The members are checked at the site's V0, with {summary['bays'] + 1} rafters. A ratio "
        f"over 1 is not safe. Sections: {sizes}."
    )
    grid = Grid(["Member", "Load", *figures], rows, words=(0, 1))
    note = "The front beam has two bending moments: from the vertical load, then the sideways load."
    return Exhibit("Members", lead, grid, [note] * (len(rows) > 1))


def _moments(row: dict[str, Any]) -> str:
    side = f", {number(row['side_moment_kNm'], 2)}" if row["side_moment_kNm"] else ""
    return number(row["moment_kNm"], 2) + side


def _speeds(summary: dict[str, Any]) -> Exhibit:
    table, rows = summary["table"], []
    columns = table["projections_m"], table["safe_speed_m_s"], table["governing_member"]
    for projection, speeds, members in zip(*columns, strict=True):
        row: list[str | Cell] = [f"{projection:.4g} m"]
        for speed, member in zip(speeds, members, strict=True):
            row.append(Cell(f"{speed:g}{_MARKS[member]}", speed < summary["basic_speed_m_s"]))
        rows.append(row)
    lead = (
        "The table gives the safe V0 in m/s. Each row is a projection (the length of the "
        "rafters), and each column is a width in metres."
    )
    steps = summary["input"]["table"]["speeds"]
    notes = [
        f"{steps[-1]:g} means {steps[-1]:g} m/s or more, and 0 means less than {steps[0]:g} m/s."
    ]
    if len(summary["members"]) > 1:
        notes.append(
            "The rafter governs, unless a speed is marked with b for the front beam or p for "
            "the posts."
        )
    grid = Grid(["Width:", *(f"{width:.4g}" for width in table["widths_m"])], rows)
    return Exhibit("Safe wind speed by size", lead, grid, notes)
