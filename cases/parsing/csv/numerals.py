"""Numbers as spreadsheets write them, with either decimal mark."""

import re
from collections.abc import Iterable

from cases.parsing.numerals import with_minus

_CELL = re.compile(r"([+-]?) ?([.,]?\d(?:[\d.,]|[ '\u2019](?=\d{3}))*)([eE][+-]?\d+)? ?(.*)")
_UNIT_OR_END = re.compile(r"[^\W\d]|[%°]|$")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_WHOLE = r"(?:\d*|[1-9]\d{0,2}(?:[%s '\u2019]\d{3})+)"
_WITH_MARK = {
    ".": re.compile(_WHOLE % "," + r"(?:\.\d*)?"),
    ",": re.compile(_WHOLE % "." + r"(?:,\d*)?"),
}


def is_numeral(cell: str) -> bool:
    return _parts(cell) is not None


def decimal_mark(cells: Iterable[str], usual: str) -> str:
    """The one mark that the cells show, or `usual` if they show none; empty if they show both."""
    shown = set()
    for match in filter(None, map(_parts, cells)):
        marks = _marks(match[2], match[3])
        if len(marks) == 1:
            shown.update(marks)
    return "" if len(shown) > 1 else next(iter(shown), usual)


def shows_thousands(cells: Iterable[str], mark: str) -> bool:
    """Whether they have a number such as 950.5 or 1,200.5, beside which 1,300 is no decimal."""
    return any(
        _marks(match[2], match[3]) == [mark] and len(match[2].partition(mark)[0]) >= 3
        for match in filter(None, map(_parts, cells))
    )


def read_numeral(cell: str, mark: str, thousands: bool = False) -> tuple[float, str]:
    """A cell's number, and what follows it.

    1,234 is read only where `mark` is its decimal mark, or its like show `thousands`.
    """
    match = _parts(cell)
    marks = _marks(match[2], match[3]) if match and _UNIT_OR_END.match(match[4]) else []
    if match is None or not marks:
        raise ValueError(f"{cell[:40]!r} is not a number such as -1.5. Mend it, or delete the row")
    sign, digits, power, unit = match.groups("")
    if len(marks) > 1 and (either := _EITHER.fullmatch(digits)):
        if either[1] != mark and not thousands:
            decimal, whole = digits.replace(",", "."), re.sub(r"\D", "", digits)
            raise ValueError(
                f"{digits} could be {decimal}0 or {whole}. Write it as one of those, and save "
                "numbers with nothing between thousands"
            )
        marks = [mark]
    number = re.sub(rf"[^\d{marks[0]}]", "", digits).replace(",", ".")
    return float(f"{sign}{number}{power}"), unit


def _parts(cell: str) -> re.Match[str] | None:
    return _CELL.fullmatch(with_minus(cell))


def _marks(digits: str, power: str | None) -> list[str]:
    """The decimal marks with which these digits are a number."""
    marks = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(digits)]
    return ([mark for mark in marks if mark in digits] or marks) if power else marks
