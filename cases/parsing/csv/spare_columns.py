"""The columns that are not read, and whether one of them could change the numbers."""

import re
from dataclasses import dataclass

from cases.parsing.csv.headings import LENGTH, identify, words_of
from cases.parsing.csv.numerals import is_numeral
from cases.parsing.csv.readings import Readings
from cases.parsing.csv.sheet import listed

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
                f"{spare} parts the rows into sets: {listed(spare.values)}. Keep one set to a "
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
                    "values if that is still to do, and remove the column",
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
