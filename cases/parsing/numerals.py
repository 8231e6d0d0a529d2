"""Numbers as people type them in a quantity, and as spreadsheets write them in a cell.

A quantity stands alone, so its point is always a decimal mark. A cell is read with the others of
its table, which show which mark is meant.
"""

import re
import unicodedata
from collections.abc import Iterable

_POINTED = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?i:nan|inf(?:inity)?)\b"
_NUMBER = re.compile(rf"[+-]?(?:{_POINTED})")
_LEADING = re.compile(rf"([+-]?) ?(\d+(?:[., ]\d+)+(?:[eE][+-]?\d+)?|{_POINTED}) ?(.*)")
_UNGROUPED = re.compile(rf"{_POINTED}|\d+,\d+(?:[eE][+-]?\d+)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
# One sign parts all the thousands, so that the comma of 1 500,000 can only mark decimals.
_WHOLE = r"(?:\d*|[1-9]\d{0,2}([%s '\u2019])\d{3}(?:\1\d{3})*)"
_WITH_MARK = {
    ".": re.compile(_WHOLE % "," + r"(?:\.\d*)?"),
    ",": re.compile(_WHOLE % "." + r"(?:,\d*)?"),
}
_FRACTION = re.compile(rf"({_NUMBER.pattern}) ?/ ?({_NUMBER.pattern})")
_IMPERIAL = re.compile(
    r"""(?P<sign>[+-]?)
    (?:(?P<feet>\d+(?:\.\d+)?)\ ?(?:'|ft\.?|feet|foot)(?:\ ?-?\ ?(?=\d))?)?
    (?:(?:(?P<inches>\d+(?:\.\d+)?)|(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>[1-9]\d*))
    \ ?(?:"|''|in\.?|inch|inches))?""",
    re.VERBOSE | re.IGNORECASE,
)
_BRACKETED = re.compile(r"\( ?([.,]?\d[^()]*?) ?\)( ?(?:[^\W\d]|%).*)?")
_POWERS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = {
    "-": "\u2010\u2011\u2012\u2013\u2212",
    "°": "\u00ba\u02da",
    "'": "\u2019\u2032",
    '"': "\u201d\u2033",
    "/": "\u2044\u2215",
    "*": "\u00b7\u22c5\u30fb",
    "": "\u200b\u200e\u200f\ufeff",
}
_PLAIN = {ord(one): meant for meant, alike in _LOOKALIKES.items() for one in alike}
_CELL = re.compile(r"([+-]?) ?([.,]?\d(?:[\d.,]|[ '\u2019](?=\d{3}))*)([eE][+-]?\d+)? ?(.*)")
_UNIT_OR_END = re.compile(r"[^\W\d]|[%°]|$")


def plain(text: str) -> str:
    """In ordinary characters, with single spaces.

    Unicode's own normal form would make 102 of 10², and 11/2 of 1½.
    """
    if not text.isascii():
        text = _POWERS.sub(lambda power: f"^{unicodedata.normalize('NFKC', power[0])}", text)
        text = "".join(map(_ordinary, text.translate(_PLAIN))).translate(_PLAIN)
    return " ".join(text.split())


def with_minus(text: str) -> str:
    """With a minus sign in place of a spreadsheet's brackets: (5.5) is -5.5."""
    match = _BRACKETED.fullmatch(text)
    return f"-{match[1]}{match[2] or ''}" if match else text


def split_number(text: str) -> tuple[float, str] | None:
    """The number with which `plain` text begins, and the rest. An unclear comma is refused."""
    if not (match := _LEADING.fullmatch(text)):
        return None
    sign, digits, rest = match.groups()
    if "," in digits and _EITHER.fullmatch(digits):
        raise ValueError(
            f"the comma in {text!r} is ambiguous: write {digits.replace(',', '')} or "
            f"{digits.replace(',', '.')}"
        )
    if _UNGROUPED.fullmatch(digits):
        return float(sign + digits.replace(",", ".")), rest
    marks = _marks(digits)
    return (float(sign + _pointed(digits, marks[0])), rest) if marks else None


def fraction(text: str) -> float | None:
    """Of "1/300"."""
    match = _FRACTION.fullmatch(text)
    return float(match[1]) / float(match[2]) if match and float(match[2]) else None


def inches(text: str) -> float | None:
    """Of a length as on an American drawing: 16'-6", 16 ft 6 in or 1 1/2 in."""
    match = _IMPERIAL.fullmatch(text)
    if not match or not any(match.group("feet", "inches", "over")):
        return None
    share = int(match["over"] or 0) / int(match["under"] or 1)
    rest = float(match["inches"] or match["whole"] or 0) + share
    if share >= 1.0 or (match["feet"] and rest >= 12.0):  # 11/2 is likely to be 1 1/2
        return None
    return float(f"{match['sign']}1") * (12.0 * float(match["feet"] or 0) + rest)


def _ordinary(character: str) -> str:
    normal = unicodedata.normalize("NFKC", character)
    if unicodedata.category(character) != "No":
        return normal
    return f" {normal}" if "\u2044" in normal else character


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
        raise ValueError(f"{cell[:40]!r} is not a number such as -1.5. Fix it, or delete the row")
    sign, digits, power, unit = match.groups("")
    if len(marks) > 1 and (either := _EITHER.fullmatch(digits)):
        if either[1] != mark and not thousands:
            decimal, whole = digits.replace(",", "."), re.sub(r"\D", "", digits)
            raise ValueError(
                f"{digits} could be {decimal}0 or {whole}. Write it as one of those, and save "
                "numbers with nothing between thousands"
            )
        marks = [mark]
    return float(sign + _pointed(digits, marks[0]) + power), unit


def _parts(cell: str) -> re.Match[str] | None:
    return _CELL.fullmatch(with_minus(cell))


def _marks(digits: str, power: str | None = None) -> list[str]:
    """The decimal marks with which these digits are a number."""
    marks = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(digits)]
    return ([mark for mark in marks if mark in digits] or marks) if power else marks


def _pointed(digits: str, mark: str) -> str:
    return re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
