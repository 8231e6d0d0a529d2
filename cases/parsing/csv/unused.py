"""The columns and lines that are not read: naming them, and refusing a column that matters."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cases.parsing.csv.headings import LENGTH, identify, words_of
from cases.parsing.csv.readings import Readings
from cases.parsing.csv.sheet import listed
from cases.parsing.numerals import is_numeral

# Each is for a heading's words, in lower case and with single spaces.
_NAMES = re.compile(
    r"((pressure )?(tap(ping)?|sensor|point|node|channel|probe|port) ?)?"
    r"(id|no|nr|num|number|name|label|index|#)?"
)
_SETS = (
    r"(load ?)?case|lc|run|test|trial|config(uration)?|scenario|series|(data ?)?set|combination"
    r"|model|stat(istic)?|quantity|variable|(wind ?)?dir(ection)?|sector"
)
_FACTOR = re.compile(r"\b(factor|multiplier|gain|sign|polarity)\b|^(model |length )?scal(e|ing)$")
_SHIFT = re.compile(r"\b(offset|tare|bias|correction)\b|^zero$")
_VERDICT = re.compile(
    r"(is )?(status|flag|quality|qc|valid|ok|good|used?|include|active|enabled"
    r"|(?P<against>bad|invalid|exclude|ignore|faulty|dead))d?( flag)?"
)
_AMENDED = re.compile(
    r"corr(ected)?|adj(usted)?|calibrated|final|design|scaled|full|fs|factored|revised|new|case|run"
)
_STATISTIC = re.compile(r"\b(rms|std|sd|min|max|peak|var|err(or)?|uncertainty)\b")
_YES, _NO = {"1", "y", "yes", "true", "x"}, {"0", "n", "no", "false"}
_MOST_QUOTED = 12
_OF_THE_FORMAT = re.compile(r"sep=.?|```\w*|\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Spare:
    """A column that is not read, with a cell for each row."""

    index: int
    heading: str
    cells: list[str]

    @property
    def words(self) -> str:
        return " ".join(words_of(self.heading))

    @property
    def values(self) -> list[str]:
        """Each once, in the file's order."""
        return list(dict.fromkeys(filter(None, self.cells)))

    @property
    def holds_names(self) -> bool:
        return bool(_NAMES.fullmatch(self.words)) and len(self.values) == len(self.cells)

    def __str__(self) -> str:
        return f"column {repr(self.heading[:40]) if self.heading else self.index + 1}"


def spare_columns(table: Readings) -> list[Spare]:
    read = {index for series in table.series.values() for index in series.places}
    spares = (
        Spare(index, heading, [row.cell(index) for row in table.sheet.rows])
        for index, heading in enumerate(table.sheet.header.cells)
        if index not in read
    )
    return [spare for spare in spares if spare.heading or spare.values]


def refuse_doubtful_columns(table: Readings, sets: str) -> None:
    """`sets` is a pattern for more headings that would part this table's rows into sets."""
    of_sets = re.compile(rf"(\w+ )?({_SETS}|{sets})( (id|no|nr|number|name|type|deg|#))?")
    for spare in spare_columns(table):
        if of_sets.fullmatch(spare.words) and 1 < len(spare.values) < len(spare.cells):
            raise table.header_fault(
                f"{spare} divides the rows into sets: {listed(spare.values)}. Keep one set to a "
                "file. If the rows do belong together, remove the column"
            )
        _refuse_corrections(table, spare)
        _refuse_verdicts(table, spare)
        _refuse_twin(table, spare)


def parting(table: Readings, first: int, second: int) -> str:
    """A sentence that names the columns in which two rows at one position differ."""
    parts = [
        f"{spare} is {spare.cells[first][:30]!r} there and {spare.cells[second][:30]!r} here"
        for spare in spare_columns(table)
        if spare.cells[first] != spare.cells[second]
    ]
    return f" ({'; '.join(parts[:3])})" if parts else ""


def _refuse_corrections(table: Readings, spare: Spare) -> None:
    for heading, idle in ((_FACTOR, r"\+|\+?1([.,]0*|:1)?"), (_SHIFT, r"[-+]?0([.,]0*)?")):
        for row, cell in enumerate(spare.cells if heading.search(spare.words) else ()):
            if cell and not re.fullmatch(idle, cell):
                raise table.fault(
                    row,
                    f"{spare} holds {cell[:30]!r}, which would not be applied. Apply it to the "
                    "values if you have not done so, and remove the column",
                )


def _refuse_verdicts(table: Readings, spare: Spare) -> None:
    if not (verdict := _VERDICT.fullmatch(spare.words)):
        return
    cells = {cell.lower() for cell in spare.cells}
    is_a_code = verdict[2] in ("status", "flag", "quality", "qc")  # 0 may be good or bad
    if len(cells) > 1 or (not is_a_code and cells & (_YES if verdict["against"] else _NO)):
        raise table.header_fault(
            f"{spare} holds {listed(spare.values)}, so some rows may not be fit to use. Delete "
            "those rows, and remove the column"
        )


def _refuse_twin(table: Readings, spare: Spare) -> None:
    """Such as Cf_corrected or Cf_90 beside Cf."""
    words = spare.words.split()
    if _STATISTIC.search(spare.words) or not any(map(is_numeral, spare.values)):
        return
    for n, word in enumerate(words):
        rest = words[:n] + words[n + 1 :]
        for column, _ in filter(None, [identify(word, table.layout.columns)]):
            is_numbered = column.kind is not LENGTH and any(map(str.isdigit, rest))  # not z0
            if is_numbered or any(map(_AMENDED.fullmatch, rest)):
                raise table.header_fault(
                    f"{spare} could be meant in place of a column that is read. Keep only the "
                    "one that is to be used, with a plain heading"
                )


def name_unused(
    table: Readings, key: str, spares: Sequence[Spare], used_rows: Collection[int]
) -> Iterator[str]:
    """Warnings. `key` is the case's, and stands for the file if the rows are in the case."""
    sheet = table.sheet
    name = Path(sheet.source).name or key
    parts = [str(spare) for spare in spares]
    lines = [line for line in sheet.prose if not _OF_THE_FORMAT.fullmatch(sheet.text(line))]
    parts += [f"line {line.number}, {_cut(sheet.text(line))!r}" for line in lines[:_MOST_QUOTED]]
    if more := lines[_MOST_QUOTED:]:
        parts.append(f"the notes on line {_ranges([line.number for line in more])}")
    if idle := [row.number for n, row in enumerate(sheet.rows) if n not in used_rows]:
        place = f"{'line' if sheet.source else 'row'} {_ranges(idle)}"
        parts.append(f"{place} (a repeated row, or the ground)")
    if parts:
        yield f"Not used in {name}: {'; '.join(parts)}."
    for series in table.series.values():
        cells = [row.cell(series.places[0]) for row in sheet.rows]
        if {"(", "-"} <= {cell[0] for cell in cells}:
            bracketed = next(cell for cell in cells if cell[0] == "(")
            yield (
                f"In {name}, {series.heading!r} has both minus signs and brackets. A number in "
                f"brackets, such as {bracketed}, is taken as negative."
            )


def _cut(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:77]}..."


def _ranges(numbers: list[int]) -> str:
    """As in 3, 7-9."""
    held = set(numbers)
    firsts, lasts = ([n for n in numbers if n + step not in held] for step in (-1, 1))
    return ", ".join(f"{a}-{b}" if b > a else str(a) for a, b in zip(firsts, lasts, strict=True))
