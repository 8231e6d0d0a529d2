"""Reading a user's text file, however their editor saved it."""

import os
import stat
from pathlib import Path
from typing import Any

from cases.errors import CaseError
from cases.parsing.encodings import decoded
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
