"""The words in a table's file: titles, comments, notes and labels.

None is ever applied, since a sentence can be misunderstood. One that could change the numbers
is refused.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cases.errors import CaseError
from cases.parsing.csv.headings import LENGTH, NUMBER, PRESSURE, SHARE, SPEED, Kind, is_unit
from cases.parsing.csv.readings import Readings
from cases.parsing.csv.sheet import fault
from cases.parsing.csv.unused import spare_columns
from cases.parsing.numerals import is_numeral

_LONGEST = 2000  # characters of a remark that are searched at a time
_BEFORE_A_UNIT = r"(?:\bin |\bunits? (?:are |is )?|(?<!\d)[\[(:=,] ?|^\W*)"
_AFTER_A_UNIT = r"(?![\w/]|\W*\d)"  # "Bore (mm): 2" is about something else
_FULL_SCALE = re.compile(r"full[- ]?(scale|size)|prototype", re.IGNORECASE)


@dataclass(frozen=True)
class Remark:
    source: str
    number: int
    text: str
    is_cell: bool = False

    def refusal(self, doubt: str, mend: str) -> CaseError:
        words = f"the note {self.text[:120]!r} {doubt}. {mend}, and then delete the note"
        return fault(self.source, self.number, words)


@dataclass(frozen=True)
class Doubt:
    """A remark that matches `words` is refused, unless it matches `unless` too."""

    words: str
    doubt: str
    mend: str
    unless: str = "(?!)"

    def check(self, remarks: Iterable[Remark]) -> None:
        words, unless = (re.compile(one, re.IGNORECASE) for one in (self.words, self.unless))
        for remark in remarks:
            if words.search(remark.text) and not unless.search(remark.text):
                raise remark.refusal(self.doubt, self.mend)


_FACTOR = Doubt(
    r"\b(multipl(y|ied|ier)|divided? (\w+ ){0,3}by|times \d|factored|factor (of |[:=,] ?)?\d"
    r"|(load|safety|gust|correction|scale|scaling) factor|scaled? (\w+ ){0,2}by"
    r"|in (tens|hundreds|thousands|tenths|hundredths|thousandths)\b|units? of [\d.]*\d"
    r"|(add|subtract|deduct) [-+]?\d|offset\W+(of )?[-+]?[\d.]*[1-9]|(must|to) be (scaled|correct))"
    r"|(?<![\d'\"] )(?<![\d'\"])(?<!\d m )(?<!\dm )(?<!ft )(\bx|\u00d7|\*) ?"
    r"(10+\b|10\^|1e|0\.0*1\b)(?! ?(m|ft)\b)",
    "speaks of a factor or an offset, which would not be applied",
    "Give the values as they are to be used",
    unless=r"\b(no|without)( \w+){0,2} factor|\bnot (factored|multiplied)|divided by (the )?q\b"
    r"|gust factor (is )?not\b",
)
_MODEL_SCALE = Doubt(
    r"model[- ]?(scale|size|dimensions|values)|\bscale\W+(of |is )?(1 ?[:/]|\d+$)"
    r"|\b1 ?[:/] ?\d+\W+(scale|model)|\bmodel\W+(at )?1 ?[:/] ?\d|scale model",
    "speaks of a model's scale, and the values are taken as full scale",
    "Give them at full scale",
    unless=r"\bdrawing\b",
)
_OTHER_SYSTEM = Doubt(
    r"\bunits?\W+(are )?(imperial|english|u\.?s\b|customary)"
    r"|\b(imperial|english|customary|u\.?s\.?) units",
    "speaks of imperial units, and a column with no unit is taken to be in SI",
    "Put the unit in each heading",
)
_FLUCTUATIONS = Doubt(
    r"(^\W*|\b(are|is) (the )?)(rms|r\.m\.s|std|standard deviations?|fluctuating)\b(?!\W+(=|is))",
    "says that the values are fluctuations",
    "Give the values themselves",
    unless=r"\bmeans?\b",
)
_BAD = (
    r"blocked|dead|faulty|broken|invalid|failed|leak(s|ing|ed|y)?(?! test| check)|unreliable"
    r"|suspect|clogged|disconnected|not working"
)
_UNFIT = Doubt(
    rf"\b({_BAD}|do not use|don't use|ignore|disregard|exclude|superseded|obsolete)\b|: bad$",
    "says that some readings are not fit to use",
    "Delete their rows",
    unless=r"\b(removed|deleted|omitted|replaced|repaired|left out|no|none|dead (load|weight))\b",
)


def remarks_of(table: Readings) -> list[Remark]:
    """The lines round the table, and the words in the columns that are not read."""
    sheet = table.sheet
    said = [(line.number, sheet.text(line), False) for line in sheet.prose]
    for spare in spare_columns(table):
        if not spare.values:
            said.append((sheet.header.number, spare.heading, False))
        first = dict(zip(reversed(spare.cells), reversed(sheet.rows), strict=True))
        for cell in spare.values:
            if (len(spare.values) == 1 and cell not in ("0", "1")) or not is_numeral(cell):
                said.append((first[cell].number, f"{spare.heading}: {cell}", True))
    return [
        Remark(sheet.source, number, text[start : start + _LONGEST], is_cell)
        for number, text, is_cell in said
        for start in range(0, len(text), _LONGEST // 2)
        if not start or len(text) > _LONGEST
    ]


def refuse_doubtful_remarks(table: Readings, remarks: list[Remark], *, scales: bool) -> None:
    """The table's values change with a model's scale, if it `scales`."""
    for remark in remarks:
        _refuse_other_units(table, remark)
    with_units = (one for one in table.layout.columns if one.kind in (LENGTH, SPEED))
    if any(one.key in table.series and not table.series[one.key].has_unit for one in with_units):
        _OTHER_SYSTEM.check(remarks)
    _FACTOR.check(remarks)
    # A comment on a row that is commented out says why it is.
    left_out = {line.number for line in table.sheet.prose if sum(map(is_numeral, line.cells)) > 1}
    _UNFIT.check(remark for remark in remarks if remark.number not in left_out)
    if all(column.is_mean for column in table.layout.columns if column.key in table.series):
        _FLUCTUATIONS.check(remarks)
    if scales and not any(_FULL_SCALE.search(remark.text) for remark in remarks):
        _MODEL_SCALE.check(remarks)


def _refuse_other_units(table: Readings, remark: Remark) -> None:
    if "convert" in remark.text.lower():
        return
    kinds = {column.key: column.kind for column in table.layout.columns}
    for key, series in table.series.items():
        alike = [table.series[other] for other in table.series if kinds[other] is kinds[key]]
        sizes = {size for one in alike for size in one.factors}
        is_load = kinds[key] is NUMBER and PRESSURE in kinds.values()
        for kind in (PRESSURE, SHARE) if is_load else (kinds[key],):
            for unit in _stated_units(remark.text, kind):
                if is_load or not (is_unit(unit, kind) and kind.factor(unit) in sizes):
                    raise remark.refusal(
                        f"speaks of {unit}, and {series.heading!r} is not read in that unit",
                        "Put the right unit in each heading",
                    )


def _stated_units(text: str, kind: Kind) -> Iterator[str]:
    if units := "|".join(filter(None, (kind.in_prose, kind.named))):
        pattern = rf"{_BEFORE_A_UNIT}({units}){_AFTER_A_UNIT}"
        yield from (found[1] for found in re.finditer(pattern, text, re.IGNORECASE))
