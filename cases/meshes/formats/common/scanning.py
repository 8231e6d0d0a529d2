"""A file's bytes as numbered lines, words and whole numbers."""

import codecs
import re
from collections.abc import Iterator, Sequence

from cases.meshes.formats.common.faults import Fault, damaged, quoted

CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = ((rb"(?:[\t-~]\0){4}", "utf-16-le"), (rb"(?:\0[\t-~]){4}", "utf-16-be"))


def narrowed(data: bytes) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, without a byte-order mark. Other bytes stay as they are."""
    wide = [name for mark, name in _MARKS if data.startswith(mark)]
    wide += [name for pattern, name in _UNMARKED if re.match(pattern, data)]
    if wide:
        return data.decode(wide[0], "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.replace(b"\r", b"\n") if b"\n" not in data else data


def decoded(data: bytes, code_page: str = "cp1252") -> str:
    """Only names and comments go beyond ASCII, so a wrong code page cannot change a number."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(code_page, "replace")


def numbered_lines(data: bytes, code_page: str = "cp1252") -> Iterator[tuple[int, str]]:
    """The lines of a text file, counted from 1, and decoded a piece at a time to spare memory."""
    data = narrowed(data).rstrip(b"\0\x1a")
    if b"\0" in data:
        raise Fault(
            "it is not a text file, as this format is. Check its suffix, or export it again"
        )
    start, number = 0, 1
    while start < len(data):
        end = data.find(b"\n", start + CHUNK) + 1 or len(data)
        if end - start > 8 * CHUNK:
            raise damaged("it has a line of several megabytes")
        text = decoded(data[start:end], code_page)
        if "\r" in text:
            text = re.sub(r"\r+\n?", "\n", text)
        lines = text.removesuffix("\n").split("\n")
        yield from enumerate(lines, number)
        start, number = end, number + len(lines)


def integers(words: Sequence[str], line: int = 0) -> list[int]:
    """Whole numbers that fit in 64 bits."""
    joined = "".join(words)
    if len(joined) <= 18 and joined.isdecimal() and all(words):
        return list(map(int, words))
    return [integer(word, line) for word in words]


def integer(word: str, line: int = 0) -> int:
    try:
        if len(word) <= 18 and "_" not in word:
            return int(word)
    except ValueError:
        pass
    raise damaged(f"{quoted(word)} stands where a whole number should", line)
