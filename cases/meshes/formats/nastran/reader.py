"""Nastran bulk data: grids in any CORD2 system, shells, rods and beams."""

from dataclasses import replace

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, damaged, volume
from cases.meshes.formats.common.placing import axes_from, checked
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import integer, integers
from cases.meshes.formats.common.sketch import Sketch
from cases.meshes.formats.nastran.cards import Card, cards
from solvers.geometry.arrays import Floats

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
