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
    return (
        f"Safe wind speed: V0 = {summary['safe_speed_m_s']:g} m/s, within Beaufort "
        f"{summary['beaufort']}. Governing member: {limit}."
    )


def meaning(summary: dict[str, Any]) -> str:
    speed, force = summary["limit_speed_m_s"], summary["beaufort_throughout"]
    whole = f"The last force that is safe throughout is Beaufort {force}. " if force else ""
    return (
        f"The limit is {speed:.2f} m/s before rounding down. {whole}V0 is a 10 min mean, 10 m "
        "above open ground, and no gust speed. At the roof, that limit is a mean of "
        f"{summary['Er'] * speed:.1f} m/s."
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
        f"For V0 = {summary['basic_speed_m_s']:.4g} m/s: Er = {summary['Er']:.3f}, Gf = "
        f"{summary['Gf']:.3g}, a mean pressure of {summary['mean_pressure_Pa']:.0f} Pa and a gust "
        f"pressure q of {summary['gust_pressure_Pa']:.0f} Pa."
    )
    note = "Each is a peak already: the frame's holds Gf, and a component's holds Gpe instead."
    grid = Grid(["Notification's load", "Uplift, Pa", "Downward, Pa"], rows)
    return Exhibit("Wind loads", lead, grid, [note, CAUTION])


def _members(summary: dict[str, Any]) -> Exhibit:
    rows: list[list[str | Cell]] = [
        [
            row["name"],
            row["load"] + ", 1458" * (row["basis"] == "component"),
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
    lead = f"At the site's V0, with {summary['bays'] + 1} rafters. Sections: {sizes}."
    grid = Grid(["Member", "Load", *figures], rows, words=(0, 1))
    notes = ["The front beam's moments are upright, then sideways."] * (len(rows) > 1)
    return Exhibit("Members", lead, grid, notes)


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
    lead = "V0 in m/s. Each row is a projection, and each column a width in metres."
    steps = summary["input"]["table"]["speeds"]
    notes = [f"{steps[-1]:g} means at least that, and 0 means less than {steps[0]:g}."]
    if len(summary["members"]) > 1:
        notes.append(
            "The front beam governs where there is a b, the posts at a p, else the rafter."
        )
    grid = Grid(["Width:", *(f"{width:.4g}" for width in table["widths_m"])], rows)
    return Exhibit("Safe wind speed by size", lead, grid, notes)
