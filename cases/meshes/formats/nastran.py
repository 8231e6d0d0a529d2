"""Nastran bulk data in small, large and free field: grids in any CORD2 system, shells and bars."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, damaged, quoted, volume
from cases.meshes.formats.common.placing import axes_from, checked
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import integer, integers, numbered_lines
from cases.meshes.formats.common.sketch import Sketch
from solvers.geometry.arrays import Floats

_BULK = re.compile(r"\s*BEGIN\s+BULK")
_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?:D|(?=[-+]))")
_CORNERS = {
    **dict.fromkeys(("CTRIA3", "CTRIA6", "CTRIAR"), 3),
    **dict.fromkeys(("CQUAD4", "CQUAD8", "CQUAD9", "CQUADR", "CQUAD", "CSHEAR"), 4),
}
_BARS = ("CROD", "CBAR", "CBEAM", "CBEAM3", "CTUBE")
_SYSTEMS = ("CORD2R", "CORD2C", "CORD2S")
_WANTED = {"GRID", "GRDSET", "CONROD", *_CORNERS, *_BARS, *_SYSTEMS}
_SOLIDS = ("CHEXA", "CTETRA", "CPENTA", "CPYRA")
_OTHER_FACES = ("CTRI", "CTRA", "CQ", "CPLST", "CTRM", "CTRP", "CTRS")
_NO_SHAPE = ("CORD", "CONM", "CMASS")
_NO_END = "The file has no ENDDATA, so it may have been cut short."
_DEFAULT = -1
_DEEPEST = 50


@dataclass
class Card:
    """`fields` are those after the name, without the marks that join its lines."""

    name: str
    line: int
    fields: list[str] = field(default_factory=list)
    free: bool = False

    def words(self, start: int, stop: int) -> list[str]:
        words = self.fields[start:stop]
        return words + [""] * (stop - start - len(words))

    def numbers(self, start: int, stop: int) -> list[str]:
        """Reals as other programs write them: "1.5+3" is 1.5e+3, and a blank is 0."""
        return [_BARE_EXPONENT.sub("e", word, 1) or "0" for word in self.words(start, stop)]


def cards(data: bytes, wanted: Container[str]) -> Iterator[Card]:
    """Every card of the bulk data, up to and with ENDDATA. Only the `wanted` have fields."""
    card = None
    for line, text in _bulk(data):
        head = (text.partition(",")[0] if "," in text[:10] else text[:8]).strip()
        if head and head[0] not in "+*":
            if card:
                yield card
            card = Card(_name(head, text, line), line, free="," in text)
            if card.name == "ENDDATA":
                break
        elif not head and text.replace(",", " ").strip().partition(" ")[0] in wanted:
            raise Fault("a card is indented. Start it in the first column", line)
        if card and card.name in wanted:
            card.fields += _fields(text, large="*" in head)
    if card:
        yield card


def _bulk(data: bytes) -> Iterator[tuple[int, str]]:
    start = next((line for line, text in numbered_lines(data) if _BULK.match(text.upper())), 0)
    for line, raw in numbered_lines(data):
        text = raw.partition("$")[0].rstrip().upper().expandtabs(8)
        if line > start and text and not text.startswith(("#", "//")):
            yield line, text


def _name(head: str, text: str, line: int) -> str:
    if text.lstrip().startswith(("INCLUDE", "BEGIN", "=")):
        cause = f"{quoted(text.strip())} cannot be followed"
        raise Fault(f"{cause}. Export one deck that lists every grid and element", line)
    name = "ENDDATA" if head.startswith("ENDDATA") else head.rstrip("* ")
    if not _NAME.fullmatch(name):
        cause = f"{quoted(text.strip())} is not a Nastran card"
        raise Fault(f"{cause}, whose fields have 8 or 16 columns or commas between them", line)
    return name


def _fields(text: str, large: bool) -> list[str]:
    width = 16 if large else 8
    if "," not in text[:72]:
        return [text[start : start + width].strip() for start in range(8, 72, width)]
    count = 64 // width
    words = [word.strip() for word in text.split(",")[1:]]
    # A free line may run on past the field for its mark.
    if len(words) == count + 1 and not re.fullmatch(r"[-+]?(\d*\.\d*\S*)", words[-1]):
        words.pop()
    return words + [""] * (count - len(words))


def read_nastran(data: bytes) -> Drawing:
    sketch = Sketch()
    systems: dict[int, Card] = {}
    used: list[int] = []
    default, card = 0, Card("", 0)
    for card in cards(data, _WANTED):
        if card.name == "GRID":
            used.append(_add_grid(card, sketch))
        elif card.name == "GRDSET":
            default = integer(card.fields[1] or "0", card.line)
        elif card.name in _SYSTEMS:
            systems[integer(card.fields[0], card.line)] = card
        else:
            _add_element(card, sketch)
    drawing = sketch.drawing()
    if card.name != "ENDDATA" and len(drawing.points):
        drawing = replace(drawing, notes=(*drawing.notes, _NO_END))
    each = np.array(used, np.int64)
    each[each == _DEFAULT] = default
    if not each.any():
        return drawing
    points = drawing.points.copy()
    for system in np.unique(each).tolist():
        points[each == system] = _in_basic(points[each == system], system, systems, set())
    # Steps in local axes, or in degrees, say little about the basic axes.
    return replace(drawing, points=points, rounding=np.zeros(3))


def _add_grid(card: Card, sketch: Sketch) -> int:
    """Add the point as it is written, and return the number of its coordinate system."""
    if len(card.fields) < 5:
        raise damaged("a GRID* lacks its second line", card.line)
    if card.free and any(card.fields[6:]) and "." not in "".join(card.fields):
        raise Fault("a GRID has no decimal point. Export it with points, not commas", card.line)
    sketch.labels.append(integer(card.fields[0], card.line))
    sketch.points.add(card.numbers(2, 5), card.line)
    return integer(card.fields[1], card.line) if card.fields[1] else _DEFAULT


def _add_element(card: Card, sketch: Sketch) -> None:
    name, line = card.name, card.line
    if name in _CORNERS:
        sketch.face(integers(card.words(2, 2 + _CORNERS[name]), line), line)
    elif name in _BARS:
        group = integer(card.fields[1] or card.fields[0], line)
        sketch.polyline([str(group)], integers(card.words(2, 4), line), line)
    elif name == "CONROD":
        sketch.polyline([], integers(card.words(1, 3), line), line)
    elif name.startswith(_SOLIDS):
        raise volume(f"elements {name}", line)
    elif name.startswith(_OTHER_FACES):
        raise Fault(f"elements {name} cannot be read. Export them as CTRIA3 or CQUAD4", line)
    elif name.startswith("C") and not name.startswith(_NO_SHAPE):
        sketch.left_out[f"{name} cards"] += 1


def _in_basic(points: Floats, system: int, systems: dict[int, Card], passed: set[int]) -> Floats:
    """Points (n, 3) of a system, which may be defined in another, in the basic one."""
    if system == 0:
        return points
    if system not in systems:
        cause = f"its coordinate system {system} is not a CORD2R, CORD2C or CORD2S in the file"
        raise Fault(f"{cause}. Export the grids in the basic system")
    card = systems[system]
    if system in passed or len(passed) > _DEEPEST:
        raise damaged(f"coordinate system {system} is defined through itself", card.line)
    given = np.array([real(word, card.line) for word in card.numbers(2, 11)]).reshape(3, 3)
    parent = integer(card.fields[1] or "0", card.line)
    if len(card.fields) < 9:
        raise damaged(f"a {card.name} lacks its last line", card.line)
    origin, on_z, in_xz = _in_basic(given, parent, systems, passed | {system})
    axes = axes_from(on_z - origin, in_xz - origin, card.line)
    return checked(_rectangular(points, card.name) @ axes + origin)


def _rectangular(points: Floats, kind: str) -> Floats:
    if kind == "CORD2R":
        return points
    radius, first, second = points[:, 0], np.radians(points[:, 1]), np.radians(points[:, 2])
    if kind == "CORD2C":
        return np.column_stack([radius * np.cos(first), radius * np.sin(first), points[:, 2]])
    ring = radius * np.sin(first)
    return np.column_stack([ring * np.cos(second), ring * np.sin(second), radius * np.cos(first)])
