"""Reading a user's TOML file, however their editor saved it."""

import codecs
import re
import sys
from pathlib import Path
from typing import Any

from cases.errors import CaseError
from cases.paths import why_missing

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

MAX_BYTES = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MENDS = (
    (r"[“”‘’]", 'Use straight quotes (").'),  # noqa: RUF001
    (r"[\u00a0\u200b\u202f\u3000\ufeff]", "It holds an unusual or invisible space: retype it."),
    (r"=\s*[-+]?\d+,\d", "Use a point for decimals, and nothing between thousands."),
    (r"=\s*[^\s\"'\[{][^#]*[A-Za-z/°%]", 'Put words, fractions and units in quotes: "4 kN/m".'),
)


def read_toml(path: Path, limit: int = MAX_BYTES) -> dict[str, Any]:
    text = read_text(path, limit)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise CaseError(f"{path} is not valid TOML: {error}{_point_at(text, error)}") from None


def read_value(text: str) -> Any:
    """A TOML value, or the text itself where it is not one."""
    try:
        values = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text
    return values["value"] if len(values) == 1 else text


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """The file's text with plain line ends: UTF-8, or whatever its byte-order mark declares."""
    if problem := why_missing(path):
        raise CaseError(problem)
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise CaseError(f"{path} cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise CaseError(f"{path} is over the limit of {limit:,} bytes for such a file")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CaseError(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8") from None
    if "\0" in text:
        raise CaseError(f"{path} is not UTF-8 text. Save the file as UTF-8")
    return re.sub(r"\r+\n?", "\n", text)


def _point_at(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    mend = next((f"\n{mend}" for pattern, mend in _MENDS if re.search(pattern, line)), "")
    return f"\n    {line[:200]}{mend}"
