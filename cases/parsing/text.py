"""Reading a user's text file, however their editor saved it.

A code page has to be guessed. All agree on ASCII, and none turns another's letter into a digit,
so a wrong guess garbles a remark, or makes a unit or a file's name one that is refused.
"""

import codecs
import os
import re
import stat
from pathlib import Path
from typing import Any

from cases.errors import CaseError
from cases.parsing.paths import why_missing
from cases.parsing.toml import NotToml, UnclearList, parse

MAX_BYTES = 1_000_000
_AS_TEXT = "Save it as plain text, in UTF-8"
_OTHER_FORMATS = {
    b"{\\rtf": "rich text (RTF)",
    b"PK\x03\x04": "a Word or Excel file, or a zip archive",
    b"\xd0\xcf\x11\xe0": "a Word or Excel file",
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "compressed",
    b"\x89HDF": "an HDF5 file, such as a result",
}
WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MARKS = (*WIDE_MARKS, (codecs.BOM_UTF8, "utf-8"))
_SAMPLE = 65_536
_WORD = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff]{3,}")
# Letters of Polish, Czech and Slovak, which in the Western page are signs or nothing.
_CENTRAL_LETTER = re.compile(rb"[\x8d\x8f\x9d]|[A-Za-z][\xb3\xb9\xbe\xbf][a-z]")


def read_toml(path: Path, limit: int = MAX_BYTES, *, tell_dotted: bool = False) -> dict[str, Any]:
    text = read_text(path, limit)
    try:
        return parse(text, tell_dotted=tell_dotted)
    except NotToml as error:
        raise CaseError(f"{path} is not valid TOML: {error}") from None
    except UnclearList as error:
        raise CaseError(f"{path}: {error}") from None


def read_value(text: str, key: str = "value") -> Any:
    """The TOML value of a dotted key, or the text itself where it is not one."""
    name = key.rpartition(".")[2]
    try:
        values = parse(f"{name if name.isidentifier() and name.isascii() else 'value'} = {text}")
    except NotToml:
        return text
    except UnclearList as error:
        raise CaseError(f"{key}: {error}") from None
    return values.popitem()[1] if len(values) == 1 else text


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """The file's text with plain line ends, from UTF-8, UTF-16 or a Windows code page."""
    data = _read_bytes(path, limit)
    if other := next((name for mark, name in _OTHER_FORMATS.items() if data.startswith(mark)), ""):
        raise CaseError(f"{path} is {other}, not plain text. {_AS_TEXT}")
    try:
        text = decoded(data).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if b"\0" not in data:
            line = data.count(b"\n", 0, error.start) + 1
            raise CaseError(f"{path}, line {line}: its encoding is unknown. {_AS_TEXT}") from None
        text = "\0"
    if "\0" in text:
        raise CaseError(f"{path} is not text, or is damaged. {_AS_TEXT}")
    if text.rstrip().endswith("\x1a"):  # DOS's mark for the end of a file
        text = text.rstrip().rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        state = path.stat()
    except (OSError, ValueError) as error:
        raise CaseError(why_missing(path) or _unreadable(path, error)) from None
    is_pipe = stat.S_ISFIFO(state.st_mode)
    if not (is_pipe or stat.S_ISREG(state.st_mode)):
        what = "a folder" if stat.S_ISDIR(state.st_mode) else "a device or a socket"
        raise CaseError(_unreadable(path, f"it is {what}, not a file"))
    if state.st_size > limit or len(data := _first_bytes(path, limit + 1)) > limit:
        raise CaseError(f"{path} is over the limit of {limit:,} bytes for such a file")
    if is_pipe and not data:
        raise CaseError(_unreadable(path, "it is a pipe, and nothing writes to it"))
    return data


def _first_bytes(path: Path, count: int) -> bytes:
    try:
        # Opened in the ordinary way, a pipe with no writer would be waited on for ever.
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
            os.set_blocking(file.fileno(), True)
            return file.read(count)
    except OSError as error:
        raise CaseError(_unreadable(path, error)) from None


def _unreadable(path: Path, cause: object) -> str:
    return f"{path} cannot be read: {getattr(cause, 'strerror', None) or cause}"


def decoded(data: bytes) -> str:
    """This raises `UnicodeDecodeError` if no likely encoding fits."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    if encoding:
        # DOS's mark for the end of a file is one byte, even after UTF-16.
        return (data.removesuffix(b"\x1a") if len(data) % 2 else data).decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
    end = data.find(b"\n", start + _SAMPLE)  # whole lines, so that no character is cut in two
    return data.decode(_code_page(data[start : max(end, 0) or None]))


def _unmarked(data: bytes) -> str | None:
    """UTF-16 has a zero byte in every ASCII character, and always on the same side."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(sample) // 10):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    if _is_japanese(data):
        return "cp932"
    beyond_ascii = len(data) - len(data.decode("ascii", "ignore"))
    if 2 * sum(map(len, _CYRILLIC_WORD.findall(data))) > beyond_ascii:
        return "cp1251"
    return "cp1250" if _CENTRAL_LETTER.search(data) else "cp1252"


def _is_japanese(data: bytes) -> bool:
    """Western text is often valid Shift JIS too, but gives rare kanji, or one inside a word."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return False
    for before, word, after in _WORD.findall(text):
        leads = [character.encode("cp932")[0] for character in word]
        common = sum(0x81 <= lead <= 0x98 for lead in leads)
        has_kana_or_sign = any(lead in (0x81, 0x82, 0x83, 0x87) for lead in leads)
        if has_kana_or_sign or common > bool(before or after):
            return True
    return False
