"""A DXF file, text or binary, as records of group codes and their values."""

import codecs
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cases.meshes.formats.common.faults import Fault, cut_short, quoted
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import decoded, integer, numbered_lines
from solvers.geometry.arrays import Floats

BINARY = b"AutoCAD Binary DXF\r\n\x1a\0"
_RANGES = {
    "<d": ((10, 60), (110, 150), (210, 240), (460, 470), (1010, 1060)),
    "<h": ((60, 80), (170, 180), (270, 290), (370, 390), (400, 410), (1060, 1071)),
    "<i": ((90, 100), (420, 430), (440, 460), (1071, 1072)),
    "<q": ((160, 170),),
    "<B": ((290, 300),),
}
_LAYOUTS = {
    code: struct.Struct(layout)
    for layout, ranges in _RANGES.items()
    for bounds in ranges
    for code in range(*bounds)
}
_CHUNKS = {*range(310, 320), 1004}
_ESCAPE = re.compile(r"\\U\+((?!D[89A-F])[0-9A-F]{4})", re.IGNORECASE)


@dataclass
class Record:
    """An entity or a table's entry. `values` has the first value of each code."""

    kind: str
    line: int
    codes: list[int] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    values: dict[int, str] = field(default_factory=dict)

    def name(self, code: int, default: str = "") -> str:
        text = self.values.get(code, default)
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "\\" in text else text

    def whole(self, code: int, default: int = 0) -> int:
        return integer(self.values[code], self.line) if code in self.values else default

    def number(self, code: int, default: float = 0.0) -> float:
        return real(self.values[code], self.line) if code in self.values else default

    def vector(self, code: int, z: float = 0.0) -> Floats:
        return np.array([self.number(code), self.number(code + 10), self.number(code + 20, z)])

    def point(self, code: int) -> list[str]:
        """The words of a point, of which only z may be missing."""
        words = [self.values[at] for at in (code, code + 10) if at in self.values]
        return [*words, self.values.get(code + 20, "0")]

    def every(self, code: int) -> list[str]:
        return [word for found, word in zip(self.codes, self.words, strict=True) if found == code]


def records(data: bytes) -> Iterator[Record]:
    """The records up to EOF, or up to the end of a file that lacks one."""
    if re.match(rb"AC10\d\d", data):
        raise Fault("it is a DWG file under another suffix. Save the drawing as DXF")
    tags = _binary_tags if data.startswith(BINARY) else _text_tags
    record = Record("", 0)
    for code, word, line in tags(data, _code_page(data)):
        if code == 0:
            yield record
            if word.upper() == "EOF":
                return
            record = Record(word.upper(), line)
        else:
            record.codes.append(code)
            record.words.append(word)
            record.values.setdefault(code, word)
    yield record


def _code_page(data: bytes) -> str:
    found = re.search(rb"(?is)\$DWGCODEPAGE.{1,16}?ANSI_(\d{3,4})", data[:10_000])
    try:
        return codecs.lookup(f"cp{int(found[1]) if found else 1252}").name
    except LookupError:
        return "cp1252"


def _text_tags(data: bytes, code_page: str) -> Iterator[tuple[int, str, int]]:
    lines = numbered_lines(data, code_page)
    for _, text in lines:
        if not (code := text.strip()):
            continue
        line, word = next(lines, (0, ""))
        if not code.removeprefix("-").isdecimal() or len(code) > 6:
            cause = f"{quoted(code)} is not a DXF group code"
            raise Fault(f"{cause}. Check the file's suffix, or export it again", max(line - 1, 0))
        yield int(code), word.strip(), line


def _binary_tags(data: bytes, code_page: str) -> Iterator[tuple[int, str, int]]:
    at = len(BINARY)
    # Up to release 12 a code is one byte, or 255 and then two.
    wide = data[at + 1 : at + 2] == b"\0"
    try:
        while at < len(data):
            if wide or data[at] == 255:
                at += 2 if wide else 3
                code = data[at - 2] + 256 * data[at - 1]
            else:
                code, at = data[at], at + 1
            if layout := _LAYOUTS.get(code):
                yield code, repr(layout.unpack_from(data, at)[0]), 0
                at += layout.size
            elif code in _CHUNKS:
                at += 1 + data[at]
            else:
                start, at = at, data.index(b"\0", at) + 1
                yield code, decoded(data[start : at - 1], code_page).strip(), 0
    except (IndexError, ValueError, struct.error):
        raise cut_short("in the middle of a value") from None
