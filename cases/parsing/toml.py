"""TOML as people type it: what it would misread, and how to fix what it refuses."""

import itertools
import re
import sys
from typing import Any

from cases.parsing.paths import FILE_KEYS

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_NAMES_A_FILE = {"case", *(key.rpartition(".")[2] for key in FILE_KEYS)}
_DEEPEST = 32
_QUOTED = r"""
    "{3}(?:[^\\]|\\[\s\S])*?(?:"{3,5}|\Z) | '{3}[\s\S]*?(?:'{3,5}|\Z)
    | "(?:[^"\\\n]|\\.)*"? | '[^'\n]*'?
"""
_INERT = re.compile(rf"\#.* | {_QUOTED}", re.VERBOSE)
_ODD_SPACE = re.compile(
    rf"({_INERT.pattern}) | [\u00a0\u2000-\u200b\u202f\u3000\ufeff]", re.VERBOSE
)
_TOKEN = re.compile(rf"\#.* | ({_QUOTED} | [\w-]+) ([ \t]*=)?", re.VERBOSE)
_OPENING = re.compile(
    rf"""{_INERT.pattern} | (?P<brace> \{{ (?!\s*\}}) )
    | (?P<heading> ^[ \t]* \[ [ \t]* [A-Za-z]+ [ \t]*\.[ \t]* \w+ [ \t]* \] )""",
    re.VERBOSE | re.MULTILINE,
)
_MARK = "written-as-a-table"
_MEANT_ESCAPE = re.compile(r'\\[\\"]|\\u(?!00[0-7])[0-9A-Fa-f]{4}|\\U000[0-9A-Fa-f]{5}')
_INNERMOST_LIST = re.compile(r"\[([^\[\]{}]*)\]")
_COMMA_DECIMAL = re.compile(r"(?!0,\d*0$)[-+]?\d+,\d+")  # 0,90 is two directions
_POINT = "Use a point for decimals, and nothing between thousands."
# By what the parser says, by the line as it is, and by the line without its strings and comment.
_CAUSES = (
    (r"Cannot declare|Cannot redefine", "This table is started twice: put its keys together."),
    (r"Cannot overwrite|Duplicate", "This is given twice: keep one."),
    (r"Unescaped|hex value|scalar value", "Put text that has backslashes in single quotes."),
)
_SLIPS = (
    (r"^(?:<|\{\s*(?:\"|$)|---$)", "This looks like HTML, JSON or YAML. See: canopyfsi new"),
    (r"^[^#]*\d ?(?:\"\"|'')", 'Write inches as in "16 ft 6 in".'),
    (r"^[^#]*\\\"\s*(?:#.*)?$", "Put text that has backslashes in single quotes."),
    (r"^[^#]*[\u2018-\u201e\u00ab\u00bb]", 'Use straight quotes (").'),
)
_MENDS = (
    (r"[^\S \t]|[\x00-\x08\x1a\u200c-\u200f]", "It holds an invisible character: retype it."),
    (r"^```", "Remove this line, which came from Markdown."),
    (r"[\uff01-\uff5e\u2013\u2212]", "Outside quotes, use ordinary half-width digits and signs."),
    (r"^(?:;|//|%|!|/\*|--|\*|==)", "Begin a comment with #."),
    (r"^[\w.\" -]+:", "Put = between a key and its value."),
    (r"^\w+(?: +\w+)+\s*=", "Join the words of a key with _."),
    (
        r"^\[+\s*[A-Za-z][^\]]*(?:$|\w \w)|^\[\w+\]+\s*[^\]\s]",
        "Write a heading alone: [front_beam].",
    ),
    (r"^[^\W\d][^=]*$|^\"\"[^=,]*$", "Write key = value, or begin a remark with #."),
    (r"=\s*$", "Give it a value, or remove the line."),
    (r"=\s*(?i:true|false)\s*$", "Write true and false in lower case."),
    (r"=\s*[-+]?\d[\d.]*[, ]\d|\d,0\d|\d,\d+\s*;", _POINT),
    (r";|//", "Put commas in a list, one key on a line, and # before a comment."),
    (r"(?<![\w.])\.\d|\d\.(?![\w.])", "Put a digit on both sides of a decimal point: 0.5."),
    (r"=\s*\(|=\s*[-+\d.\"]+\s*,\s*[-+\d\"]", "Put a list in square brackets: [0, 180]."),
    (r"=\s*\"\"\s*[^\s,}]", "Put the whole value, with its unit, in one pair of quotes."),
    (
        r"=\s*[^\s\"\[{].*[^\d\s.]|[=\[,]\s*[\d. ]*[^\W\d]",
        'Put words, fractions and units in quotes: "4 kN/m".',
    ),
    (r"(?<![\w.])0\d", "Leave out a number's leading zeros."),
)


class NotToml(ValueError):
    """The message says where and why, and how to fix it."""


class UnclearList(ValueError):
    """Valid TOML, which may not be what was meant."""


class Dotted(dict[str, Any]):
    """A table that only dotted keys name, as in wind.speed = 20."""


def parse(text: str, *, tell_dotted: bool = False) -> dict[str, Any]:
    meant = _with_literal_paths(text) if "\\" in text else text
    meant = meant if meant.isascii() else _ODD_SPACE.sub(lambda one: one[1] or " ", meant)
    bare = _bare(meant)
    _refuse_depth(bare)
    try:
        tables = tomllib.loads(meant)
    except ValueError as error:
        raise NotToml(_explain(text, bare, str(error))) from None
    _refuse_decimal_commas(text, bare)
    if tell_dotted:  # the parser does not say how a table was written, so the others get a mark
        return dict(_unmarked(tomllib.loads(_OPENING.sub(_marked, meant))))
    return tables


def _marked(found: re.Match[str]) -> str:
    if found["heading"]:
        return f"{found[0]}\n{_MARK} = 0 "
    return f"{found[0]}{_MARK} = 0, " if found["brace"] else found[0]


def _unmarked(value: Any) -> Any:
    if not isinstance(value, dict):
        return [_unmarked(one) for one in value] if isinstance(value, list) else value
    kind = dict if _MARK in value or not value else Dotted
    return kind({key: _unmarked(one) for key, one in value.items() if key != _MARK})


def _bare(text: str) -> str:
    """Without comments, and with every string empty, but with as many lines."""
    return _INERT.sub(lambda one: '""' * (one[0][0] != "#") + "\n" * one[0].count("\n"), text)


def _with_literal_paths(text: str) -> str:
    r"""In a file's name, the \n of "roofs\new.obj" is no line end. Doubled ones are TOML's."""
    key = ""

    def mend(token: re.Match[str]) -> str:
        nonlocal key
        if token[2]:
            key = token[1].strip("\"'").rpartition(".")[2].lower()
        is_path = key in _NAMES_A_FILE and not token[2] and re.match('"[^"]', token[0])
        if is_path and "\\" in _MEANT_ESCAPE.sub("", token[0]):
            return token[0].replace("\\", "\\\\")
        return token[0]

    return _TOKEN.sub(mend, text)


def _refuse_depth(bare: str) -> None:
    """The parser's memory grows with the square of a key's parts."""
    steps = (1 if bracket[0] in "[{" else -1 for bracket in re.finditer(r"[\[\]{}]", bare))
    dotted = re.search(rf"(?:\.[\w\" \t-]+){{{_DEEPEST}}}", bare)
    if dotted or max(itertools.accumulate(steps), default=0) > _DEEPEST:
        raise NotToml(f"its lists or keys are nested over {_DEEPEST} deep")


def _refuse_decimal_commas(text: str, bare: str) -> None:
    """In [1,5, 2,5], the spacing tells two numbers from TOML's four."""
    for found in _INNERMOST_LIST.finditer(bare):
        items = [
            item.strip() for item in re.split(r"(?<=\s),|,(?=\s)", found[1].strip().rstrip(","))
        ]
        pair = next((item for item in items if _COMMA_DECIMAL.fullmatch(item)), None)
        if found[1].count(",") == 2 and bare[: found.start()].rstrip().endswith(("[", ",")):
            continue  # a point in a list of points, which has no other reading
        if pair and len(items) > 1 and all(item.count(",") < 2 for item in items):
            line = bare.count("\n", 0, found.start(1) + found[1].index(pair)) + 1
            raise UnclearList(
                f"{pair} could be one number or two (at line {line}){_shown(text, line)}\n"
                f"Write {pair.replace(',', '.')}, or else put a space after every comma."
            )


def _explain(text: str, bare: str, error: str) -> str:
    if not (place := re.search(r"at line (\d+)", error)):
        if "end of document" not in error:
            return error.partition(";")[0]
        return _explain_the_end(text, bare, error)
    number = int(place[1])
    return f"{error}{_shown(text, number)}{_mend(text, bare, number, error)}"


def _explain_the_end(text: str, bare: str, error: str) -> str:
    """The parser names no line for a last one without its end, or for what is never closed."""
    number, cause = text.rstrip().count("\n") + 1, error
    for token in _INERT.finditer(text):
        quote = token[0][:3] if token[0][:3] in ('"""', "'''") else token[0][0]
        if quote != "#" and not token[0].removeprefix(quote).endswith(quote):
            number, cause = text.count("\n", 0, token.start()) + 1, "Unterminated"
            break
    error = error.replace("end of document", f"line {number}")
    return f"{error}{_shown(text, number)}{_mend(text, bare, number, cause)}"


def _mend(text: str, bare: str, number: int, error: str) -> str:
    lines = (error, _line(text, number), _line(bare, number))
    for line, mends in zip(lines, (_CAUSES, _SLIPS, _MENDS), strict=True):
        if mend := next((mend for pattern, mend in mends if re.search(pattern, line)), None):
            return f"\n{mend}"
    if re.search(r"Illegal character|Unterminated|Found invalid character", error):
        return "\nClose its quotes."
    if "Unclosed" in error or bare.count("[") != bare.count("]"):
        return "\nA comma or a closing bracket is missing, here or just above."
    return "\nWrite key = value, a [heading], or # and a comment."


def _line(text: str, number: int) -> str:
    return text.split("\n", number)[number - 1].strip(" \t")[:200]


def _shown(text: str, number: int) -> str:
    return f"\n    {_line(text, number)}"
