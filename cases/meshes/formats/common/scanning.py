"""A file's bytes as numbered lines, words and numbers."""

import codecs
import re
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cases.meshes.formats.common import faults
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, point_count, quoted
from cases.meshes.formats.common.points import Points
from cases.parsing.text import WIDE_MARKS
from solvers.geometry.arrays import Ints

CHUNK = 1 << 20
_UNMARKED = ((rb"(?:[\t-~]\0){4}", "utf-16-le"), (rb"(?:\0[\t-~]){4}", "utf-16-be"))


def narrowed(data: bytes) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, without a byte-order mark. Other bytes stay as they are."""
    wide = [name for mark, name in WIDE_MARKS if data.startswith(mark)]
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


class Cursor:
    """Reads through blocks of text or binary numbers under text headings.

    `order` is the byte order of binary numbers, "<" or ">", and "" where they are text.
    """

    def __init__(self, data: bytes, first_line: int = 1, order: str = "") -> None:
        self.data = data
        self.at = 0
        self.order = order
        self._line = self._next_line = first_line
        self._words: list[str] = []
        self._taken = 0

    @property
    def line(self) -> int:
        """The line last read, or 0 in a binary file."""
        return 0 if self.order else self._line

    def text(self) -> str:
        """The next line, or a piece of a very long one."""
        end = self.data.find(b"\n", self.at, self.at + CHUNK) + 1
        self._line, self._next_line = self._next_line, self._next_line + bool(end)
        if not end and self.at + CHUNK < len(self.data):
            end = self.data.rfind(b" ", self.at, self.at + CHUNK) + 1
            if not end:
                raise damaged("it has a word of over a megabyte", self.line)
        start, self.at = self.at, end or len(self.data)
        return decoded(self.data[start : self.at]).strip()

    def row(self) -> list[str]:
        """The words of the next line that has any; none at the end of the file."""
        if self._taken < len(self._words):
            raise damaged(f"{quoted(self._words[self._taken])} is one value too many", self.line)
        while self.at < len(self.data):
            if words := self.text().split():
                return words
        return []

    def counted_row(self) -> list[str]:
        """The words of a line that a count has promised."""
        if not (words := self.row()):
            raise cut_short("before its counts say that it should", self.line)
        return words

    def words(self, count: int) -> list[str]:
        """The next words, over however many lines."""
        found = self._words[self._taken : self._taken + count]
        self._taken += len(found)
        while len(found) < count:
            self._words = self.counted_row()
            self._taken = min(count - len(found), len(self._words))
            found += self._words[: self._taken]
        return found

    def binary(self, count: int, kind: DTypeLike) -> NDArray[Any]:
        dtype = np.dtype(kind).newbyteorder("<" if self.order == "<" else ">")
        start = self.at
        self.skip_bytes(count * dtype.itemsize)
        return np.frombuffer(self.data, dtype, count, start)

    def skip_bytes(self, count: int) -> None:
        if count < 0:
            raise damaged("a count is negative")
        if self.at + count > len(self.data):
            raise cut_short("before its counts say that it should")
        self.at += count

    def skip(self, count: int, kind: DTypeLike) -> None:
        """Pass over so many numbers."""
        if self.order:
            self.binary(count, kind)
            return
        for start in range(0, count, CHUNK):
            self.words(min(CHUNK, count - start))

    def integers(self, count: int, kind: DTypeLike = "i4") -> list[int]:
        """A few whole numbers."""
        faults.within(count, CHUNK, "numbers in a list", self.line)
        if self.order:
            return list(self.binary(count, kind).astype(np.int64).tolist())
        return integers(self.words(count), self.line)

    def block(self, count: int, kind: DTypeLike) -> tuple[Ints, Ints]:
        """Many whole numbers, and the line of each."""
        if self.order:
            return self.binary(count, kind).astype(np.int64), np.broadcast_to(np.int64(0), count)
        values, lines = array("q"), array("q")
        while len(values) < count:
            if self._taken == len(self._words):
                self._words, self._taken = self.counted_row(), 0
            found = self.integers(min(count - len(values), len(self._words) - self._taken))
            values.extend(found)
            lines.extend([self.line] * len(found))
        return np.frombuffer(values, np.int64), np.frombuffer(lines, np.int64)

    def points(self, into: Points, count: int, kind: DTypeLike, width: int = 3) -> None:
        """Read points, each the first three of `width` numbers."""
        point_count(count, self.line)
        if self.order:
            into.extend(self.binary(count * width, kind).reshape(-1, width)[:, :3])
            return
        for _ in range(count):
            into.add(self.words(width)[:3], self.line)
