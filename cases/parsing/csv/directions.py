"""The wind direction that taps were measured for, from a column or a note."""

import re

from cases.parsing.csv.readings import Readings
from cases.parsing.csv.remarks import Remark

_SAME = 0.01  # degrees
_NUMBER = r"[-+]?\d{1,3}(?:\.\d+)?(?!\d|\.\d| ?(?:m/s|mph|km|k?pa|m\b|ft\b))"
_DEGREES = r" ?(?:°|deg\w*)"
_STATED = re.compile(
    rf"(?:\b(?:direction|dir|azimuth|yaw|theta|aoa|angle of attack|wind angle|wind (?:from|at))"
    rf"|θ|^angle)(?: ?[\[(](?:°|deg\w*)[\])])?[\s:=,.]*(?:is |of )?({_NUMBER})"
    rf"|({_NUMBER}){_DEGREES} (?:wind|direction|azimuth)|\bwind[\s:=,]+({_NUMBER}){_DEGREES}",
    re.IGNORECASE,
)


def is_same(first: float, second: float, within: float = _SAME) -> bool:
    return abs((first - second + 180.0) % 360.0 - 180.0) <= within


def at_direction(table: Readings, wanted: float | None) -> tuple[Readings, list[float]]:
    """The rows for the `wanted` direction, and all the directions, with that one first."""
    if "direction" not in table.series:
        return table, []
    column = table.series["direction"]
    held = sorted({round(value % 360.0, 2) % 360.0 for value in column.values})
    if wanted is None and len(held) == 1:
        return table, held
    rows = [n for n, one in enumerate(column.values) if wanted is not None and is_same(one, wanted)]
    if wanted is None or not rows:
        case = "the case has no [wind]" if wanted is None else f"wind.direction is {wanted:g}"
        raise table.header_fault(
            f"{column.heading!r} holds {in_degrees(held)}, and {case}. Set wind.direction to one "
            "that is there. If the file counts its angles in another way, keep one direction's "
            "rows and remove the column"
        )
    return table.only(rows), sorted(held, key=lambda one: not is_same(one, wanted))


def stated_direction(remarks: list[Remark], wanted: float | None) -> float | None:
    """The one that the notes give. It must be the `wanted` one, if there is such."""
    stated = None
    for remark in remarks:
        for found in _STATED.finditer(remark.text):
            stated = float(found[1] or found[2] or found[3])
            if wanted is not None and not is_same(stated, wanted):
                raise remark.refusal(
                    f"is for a wind direction of {stated:g}, and these taps would be used for "
                    f"{wanted:g}",
                    "Keep one direction to a file, and set wind.direction to it. If the file "
                    "counts its angles in another way, check that they agree",
                )
            wanted = stated
    return stated


def in_degrees(directions: list[float]) -> str:
    return f"{', '.join(f'{one:g}' for one in directions[:72])} degrees"
