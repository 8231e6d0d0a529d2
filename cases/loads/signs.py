"""What the notes on taps say of the load's sign, against ours: positive is downward."""

import re
from collections.abc import Sequence
from itertools import groupby

from cases.parsing.csv.readings import Readings
from cases.parsing.csv.remarks import Remark
from cases.parsing.csv.unused import spare_columns

UPPER, LOWER = r"(?:upper|top)", r"(?:lower|bottom|under ?side)"
_POSITIVE = (
    r"\bpositi(?:[vf]\w*)|\bpos\b\.?|\+ ?ve\b|\bplus(?= (?:is|means|sign|and minus)| ?=)|> ?0\b"
)
_NEGATIVE = (
    r"\bn[eé]gati(?:[vf]\w*)|\bneg\b\.?|(?<!\w)-ve\b|\bminus(?= (?:is|means|sign)| ?=)|< ?0\b"
)
_UP = (
    rf"(?:towards?|on|onto|into|against) (?:the )?(?:{LOWER}|sky)|from (?:below|beneath|under)\w*"
    r"|up(?:wards?|lifts?)?|lift(?:s|ing)?|suctions?|sucks?|away|out(?:wards?)?|pull(?:s|ing)?"
)
_DOWN = r"down(?:wards?|force)?|towards?|inwards?|onto|into|from above|gravity"
_SIGN = re.compile(rf"({_POSITIVE})|{_NEGATIVE}")
_WAY = re.compile(rf"\b(?:({_UP})|{_DOWN})\b")
# A + or a - is a sign only beside a way. A dash with a space on each side is punctuation.
_MARKS = (
    (r"(?<![\w+])\+(?![\d+/]|ve\b| ?[xyz]\b| \d)|(?<=[a-z])\+(?!\w)", " positive "),
    (r"\(-\)|['\"]-['\"]|(?<![\w-])-(?= ?=| is\b| means\b)|(?<== )-(?=$|[,;])", " negative "),
)
_Z_UP = re.compile(
    r"(?:^\W*|[,;.:(] ?|\bwith )(?:positive |\+)?z(?:[- ]axis)?(?: is| points| ?[:=])?"
    r"(?: positive)? (?:vertically )?up(?:wards?)?"
)
_NO_CONVENTION = re.compile(
    r"(?:peak|worst|largest|most|highest|max\w*|min\w*) (?:posi|nega)tive"
    r"|(?:posi|nega)tive (?:(?:and|or) (?:posi|nega)tive|peaks?|results?|feedback"
    r"|pressure (?:case|test|zone))|\bpos\b\.?"
)
_NOT_A_WAY = re.compile(
    r"\b(?:set|warm|mock|back|made|carried|left|written|shut)[- ](?:up|out|down)"
)
_LESS = r"\w*\)?(?: (?:surface|side|face|pressure)s?)* ?(?:minus|less|-) ?(?:the |\(?c?p[_ (]*)?"
_DOWNWARD, _UPWARD = (re.compile(a + _LESS + b) for a, b in ((UPPER, LOWER), (LOWER, UPPER)))
_REVERSED = re.compile(
    r"\bsigns? (?:\w+ ){0,3}(?:revers|invert|flipp|chang|opposite|omitted|dropped)"
    r"|(?:opposite|revers\w+|invert\w*|flip\w*|chang\w+|without|no) (?:the |their |of )?signs?\b"
    r"|absolute (?:values?|pressures?)|magnitudes?\b|\bunsigned|\bnegated"
    r"|\bsigns? ?[:=] ?up|\b(?:acts?|acting|forces?|loads?|pressures?)\b[^,;]*(?:\+ ?|along )z\b"
)
# Japanese puts a particle between the way and the sign, as in "downward is positive".
_JAPANESE = re.compile("[正負]圧?[をがは]|[をがは][正負]")
_JAPANESE_OURS = re.compile("下向き?[をがは]正|上向き?[をがは]負")
_SUCTION, _PUSH = re.compile(r"\b(?:uplift|suction|upward)"), re.compile(r"\bdown(?:ward|force)")
_MEND = "Here positive is downward. Reverse the values' signs if they need it"


def refuse_other_signs(remarks: list[Remark], total: float) -> None:
    """`total` is the sum of the values."""
    verdicts = [agrees(remark.text) for remark in remarks]
    for remark, verdict in zip(remarks, verdicts, strict=True):
        if verdict is False:
            raise remark.refusal("gives another sign convention, or one that is not clear", _MEND)
    for remark in remarks if not any(verdicts) else ():
        text = _Z_UP.sub("", remark.text.lower())
        if "sign convention" in text:
            raise remark.refusal("does not say which way is positive", _MEND)
        is_up, is_down = bool(_SUCTION.search(text)), bool(_PUSH.search(text))
        if is_up != is_down and total * (is_up - is_down) > 0.0 and not remark.is_cell:
            way = "down" if is_up else "up"
            raise remark.refusal(f"does not suit these values, which push the roof {way}", _MEND)


def refuse_contrary_labels(table: Readings, values: Sequence[float]) -> None:
    """Some files give only the sizes, and each one's way in a word beside it."""
    for spare in spare_columns(table):
        for row, (cell, value) in enumerate(zip(spare.cells, values, strict=True)):
            way = _WAY.fullmatch(cell.lower())
            if way and (value > 0.0 if way[1] else value < 0.0):
                problem = f"{spare} says {cell!r}, and the load there is {value:g}"
                raise table.fault(row, f"{problem}. {_MEND}, and remove the column")


def agrees(note: str) -> bool | None:
    """Whether a note's sign convention is surely ours; None if it gives none."""
    text = _NOT_A_WAY.sub("", _Z_UP.sub(",", note.lower()))
    if _REVERSED.search(text) or _UPWARD.search(text):
        return False
    if _JAPANESE.search(text):
        return not _JAPANESE.search(_JAPANESE_OURS.sub("", text))
    for mark, word in _MARKS if _WAY.search(text) else [(_NO_CONVENTION.pattern, "")]:
        text = re.sub(mark, word, text)
    clauses = re.split(r"[,;()]|\. ", text)
    rest = " ".join(clause for clause in clauses if not _is_ours(clause))
    if _SIGN.search(rest):
        return _is_ours(rest)
    return bool(_SIGN.search(text) or _DOWNWARD.search(text)) or None


def _is_ours(text: str) -> bool:
    """The signs and the ways are paired in their order, as "respectively" would pair them."""
    are_positive = [key for key, _ in groupby(bool(one[1]) for one in _SIGN.finditer(text))]
    are_down = [key for key, _ in groupby(not one[1] for one in _WAY.finditer(text))]
    is_denied = re.search(r"\b(?:not|never|opposite)\b|n't|\b[xyz]\b", text)
    return bool(are_positive) and are_positive == are_down and not is_denied
