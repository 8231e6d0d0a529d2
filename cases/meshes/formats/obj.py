"""Wavefront OBJ."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import EXPORT, Fault, cut_short, damaged, quoted
from cases.meshes.formats.common.scanning import integers, narrowed, numbered_lines
from cases.meshes.formats.common.sketch import Sketch

_UNITS = {"meters": "m", "centimeters": "cm", "millimeters": "mm", "feet": "ft", "inches": "in"}
_READ = {"v", "f", "fo", "l", "g", "o", "deg", "curv", "surf", "call"}
_PASSED_OVER = {
    *("vt", "vn", "vp", "vc", "vw", "p", "s", "mg", "mtllib", "usemtl", "maplib", "usemap"),
    *("cstype", "bmat", "step", "curv2", "parm", "trim", "hole", "scrv", "sp", "end", "con"),
    *("bevel", "c_interp", "d_interp", "lod", "shadow_obj", "trace_obj", "ctech", "stech"),
}


def read_obj(data: bytes) -> Drawing:
    sketch = Sketch(first=1)
    names: dict[str, str] = {}
    straight = False
    for line, words in _statements(data):
        key, values = words[0].lower(), words[1:]
        if key == "v":
            _vertex(values, sketch, line)
        elif key in ("f", "fo"):
            sketch.face(_vertices(values, sketch, line), line)
        elif key in ("g", "o"):
            # Programs nest groups and objects either way round: the first one met is the outer.
            if key == next(iter(names), key):
                names.clear()
            names[key] = " ".join(values)
        elif key == "deg":
            straight = values == ["1"]
        elif key == "l" or (key == "curv" and straight):
            chain = _vertices(values if key == "l" else values[2:], sketch, line)
            sketch.polyline(filter(None, names.values()), chain, line)
        elif key == "curv":
            sketch.left_out["NURBS curves: only polylines are read as lines"] += 1
        elif key == "surf":
            raise Fault(f"it holds a NURBS surface, which cannot be read. {EXPORT}", line)
        elif key not in _PASSED_OVER:
            cause = f"{quoted(' '.join(words))} is not an OBJ statement that can be read"
            raise Fault(f"{cause}. Remove the line, or export the file again", line)
    return replace(sketch.drawing(), units=_units(data))


def _units(data: bytes) -> str | None:
    """SketchUp declares them in a comment."""
    found = re.search(rb"(?m)^# File units = (\w+)", narrowed(data[:2000]))
    return _UNITS.get(found[1].decode().lower()) if found else None


def _statements(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """The words of each statement, without comments, and with continued lines joined."""
    held: list[str] = []
    start = 0
    for line, text in numbered_lines(data):
        words = text.split()
        if "#" in text:
            words = _uncommented(words)
        # A folder's name may end in a backslash too.
        if held and (not words or words[0] in _READ or words[0] in _PASSED_OVER):
            yield start, held
            held = []
        if not words:
            continue
        if words[-1][-1] == "\\":
            start = start if held else line
            held += filter(None, [*words[:-1], words[-1][:-1]])
        elif held:
            yield start, held + words
            held = []
        else:
            yield line, words
    if held:
        raise cut_short("in a continued line", start)


def _uncommented(words: list[str]) -> list[str]:
    """A comment starts a word: "Group#1" is a name, and Windows's "1.#QNAN" is not 1."""
    return list(takewhile(lambda word: word[0] != "#", words))


def _vertex(values: list[str], sketch: Sketch, line: int) -> None:
    """A weight, which only NURBS use, or a colour may follow the coordinates."""
    if len(values) > 3 and (len(values) == 5 or len(values) > 8 or "v" in values):
        raise damaged(f"a vertex has {len(values)} values", line)
    sketch.points.add(values[:3], line)


def _vertices(words: list[str], sketch: Sketch, line: int) -> list[int]:
    numbers = integers([word.partition("/")[0] for word in words], line)
    if (least := min(numbers, default=1)) >= 0:
        return numbers
    if -least > sketch.points.count:
        raise damaged(f"vertex {least} would come before the first", line)
    return [number if number >= 0 else sketch.points.count + 1 + number for number in numbers]
