"""The nodes, elements and element sets of one part of an Abaqus model."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, damaged, quoted, volume
from cases.meshes.formats.common.placing import axes_from, checked
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import integer, integers
from cases.meshes.formats.common.sketch import Sketch
from solvers.geometry.arrays import Bools, Floats, Ints, cross

Rows = Iterator[tuple[int, list[str]]]
_FACE = re.compile(r"(?:S|STRI|DS|M3D|SFM3D|R3D|CPS|CPE)([34689])(?!\d)[A-Z]*5?|STRI(6)5")
_TWO_NODES = re.compile(r"(?:T[23]D2|(?:B|PIPE)[23][13]|RB?[23]D2|FRAME[23]D)[A-Z]*")
_THREE_NODES = re.compile(r"(?:T[23]D3|(?:B|PIPE)[23]2)[A-Z]*")
_SOLID = re.compile(r"[A-Z]*C3D\d|SC[68]|CSS8|COH3D")
_FITTING = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN[23]D|DCOUP|JOINT|GAP")


def reals(fields: list[str], line: int) -> Floats:
    return np.array([real(_number(field), line) for field in fields])


def _number(field: str) -> str:
    return field.replace("D", "e").replace("d", "e") if field else "0"


class Part:
    def __init__(self) -> None:
        self.sketch = Sketch()
        # By name in lower case: the name as written, and the labels in the set.
        self.names: dict[str, str] = {}
        self.sets: dict[str, list[range | Ints]] = defaultdict(list)
        self._bars: list[int] = []
        self._systems: list[tuple[int, Floats, Floats]] = []

    def add_nodes(self, rows: Rows) -> None:
        for line, fields in rows:
            if len(fields) > 4 and not (len(fields) == 7 and "." in "".join(fields)):
                cause = f"a node has {len(fields) - 1} values"
                raise Fault(f"{cause}. Export it with a point for decimals, not a comma", line)
            self.sketch.labels.append(integer(fields[0], line))
            self.sketch.points.add([_number(word) for word in [*fields, "", "", ""][1:4]], line)

    def set_system(self, rows: Rows, line: int) -> None:
        """Axes for the nodes that follow: an origin, a point on x, and one in the x-y plane."""
        given = reals([field for _, fields in rows for field in fields], line)
        if len(given) not in (0, 3, 6, 9):
            raise damaged("*SYSTEM does not give whole points", line)
        origin, *others = given.reshape(-1, 3) if len(given) else [np.zeros(3)]
        spokes = [other - origin for other in others] or [np.eye(3)[0]]
        normal = cross(*spokes) if len(spokes) == 2 else np.eye(3)[2]
        self._systems.append((self.sketch.points.count, axes_from(normal, spokes[0], line), origin))

    def add_elements(self, kind: str, name: str, rows: Rows, line: int) -> None:
        if _FITTING.match(kind):
            self.sketch.left_out["springs, masses and connectors"] += sum(1 for _ in rows)
            return
        count, corners = _shape(kind, line)
        labels = []
        for start, fields in _joined(rows, 1 + count):
            if len(corners) == 2 and any("." in field for field in fields):
                self.sketch.left_out["line elements that join instances"] += 1
                continue
            label, *nodes = integers(fields, start)
            # A beam may end with a node that only orients its section.
            if len(nodes) != count and (len(corners) > 2 or len(nodes) != count + 1):
                raise damaged(f"an element has {len(nodes)} nodes instead of {count}", start)
            if len(corners) > 2:
                self.sketch.face(nodes[: len(corners)], start)
            else:
                self.sketch.polyline([], [nodes[end] for end in corners], start)
                labels.append(label)
        self._bars += labels
        if name:
            self.members(name).append(np.array(labels, np.int64))

    def add_set(self, name: str, rows: Rows, generate: bool) -> None:
        members, labels = self.members(name), []
        for line, fields in rows:
            if generate:
                bounds = integers(fields, line)
                if len(bounds) not in (2, 3) or min(bounds) < 1:
                    raise damaged("a generated set needs a first and a last element", line)
                members.append(range(bounds[0], bounds[1] + 1, [*bounds, 1][2]))
                continue
            for field in filter(None, fields):
                if field.isdecimal():
                    labels.append(integer(field, line))
                else:
                    known = {id(member) for member in members}
                    named = self.sets.get(field.strip('"').lower(), [])
                    members += [member for member in named if id(member) not in known]
        members.append(np.array(labels, np.int64))

    def members(self, name: str) -> list[range | Ints]:
        self.names.setdefault(name.lower(), name)
        return self.sets[name.lower()]

    def drawing(self) -> Drawing:
        """Its line elements all have the name "", in the order that `named_lines` relies on."""
        drawing = self.sketch.drawing()
        points, rounding = drawing.points.copy(), drawing.rounding
        ends = [start for start, _, _ in self._systems[1:]] + [len(points)]
        for (start, axes, origin), end in zip(self._systems, ends, strict=False):
            points[start:end] = points[start:end] @ axes + origin
            if (axes != np.eye(3)).any():
                rounding = np.full(3, rounding.min())
        return replace(drawing, points=checked(points), rounding=rounding)

    def named_lines(self, segments: Ints, *others: "Part") -> dict[str, Ints]:
        """The line elements by each set that holds them, here or in `others`."""
        labels = np.array(self._bars, np.int64)
        chosen: dict[str, Bools] = {}
        for part in (self, *others):
            for key, members in part.sets.items():
                # Abaqus/CAE's own sets, such as _PickedSet4, mean nothing to the user.
                if not key.startswith("_") and (held := _holds(members, labels)).any():
                    chosen[part.names[key]] = held | chosen.get(part.names[key], False)
        chosen[""] = ~np.any([np.zeros(len(labels), bool), *chosen.values()], axis=0)
        return {name: segments[held] for name, held in chosen.items() if held.any()}


def _holds(members: list[range | Ints], labels: Ints) -> Bools:
    held = np.zeros(len(labels), bool)
    for member in members:
        if isinstance(member, range):
            inside = (labels >= member.start) & (labels < member.stop)
            held |= inside & ((labels - member.start) % member.step == 0)
        elif len(member):
            held |= np.isin(labels, member)
    return held


def _shape(kind: str, line: int) -> tuple[int, tuple[int, ...]]:
    """The nodes of an element, and which of them are its corners or ends."""
    if face := _FACE.fullmatch(kind):
        count = int(face[1] or face[2])
        return count, (0, 1, 2) if count in (3, 6) else (0, 1, 2, 3)
    if _TWO_NODES.fullmatch(kind):
        return 2, (0, 1)
    if _THREE_NODES.fullmatch(kind):
        return 3, (0, 2)
    if _SOLID.match(kind):
        raise volume(f"elements {quoted(kind)}", line)
    cause = f"elements of type {quoted(kind)} cannot be read"
    raise Fault(f"{cause}. Export only shells, membranes, trusses and beams", line)


def _joined(rows: Rows, count: int) -> Rows:
    """An element goes on over as many lines as it needs."""
    for line, fields in rows:
        while len(fields) < count and (more := next(rows, None)):
            fields += more[1]
        yield line, fields
