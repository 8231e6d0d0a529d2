"""Abaqus input files: flat, or with parts and their instances."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, quoted, volume
from cases.meshes.formats.common.placing import (
    Assembly,
    axes_from,
    checked,
    direction,
    placed,
    turn,
)
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import integer, integers, numbered_lines
from cases.meshes.formats.common.sketch import Sketch
from solvers.geometry.arrays import Bools, Floats, Ints, cross

Rows = Iterator[tuple[int, list[str]]]
_FACE = re.compile(r"(?:S|STRI|DS|M3D|SFM3D|R3D|CPS|CPE)([34689])(?!\d)[A-Z]*5?|STRI(6)5")
_TWO_NODES = re.compile(r"(?:T[23]D2|(?:B|PIPE)[23][13]|RB?[23]D2|FRAME[23]D)[A-Z]*")
_THREE_NODES = re.compile(r"(?:T[23]D3|(?:B|PIPE)[23]2)[A-Z]*")
_SOLID = re.compile(r"[A-Z]*C3D\d|SC[68]|CSS8|COH3D")
_FITTING = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN[23]D|DCOUP|JOINT|GAP")
_UNREAD = ("include", "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import")
_OPTION = re.compile(r"(?i)[a-z ]+=|(generate|internal|unsorted)\b")
_FLATTEN = "Export one file that lists every node and element in x, y and z"


def reals(fields: list[str], line: int) -> Floats:
    return np.array([real(_number(word), line) for word in fields])


def _number(word: str) -> str:
    return word.replace("D", "e").replace("d", "e") if word else "0"


class Part:
    """The nodes, elements and element sets of one part of a model."""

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
        given = reals([word for _, fields in rows for word in fields], line)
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
            if len(corners) == 2 and any("." in word for word in fields):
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
            for word in filter(None, fields):
                if word.isdecimal():
                    labels.append(integer(word, line))
                else:
                    known = {id(member) for member in members}
                    named = self.sets.get(word.strip('"').lower(), [])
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


@dataclass
class _Instance:
    """`own` has what is given for this instance alone: sets, and maybe the mesh itself."""

    part: Part
    own: Part = field(default_factory=Part)
    axes: Floats = field(default_factory=lambda: np.eye(3))
    origin: Floats = field(default_factory=lambda: np.zeros(3))

    def place(self, rows: Rows) -> None:
        """A shift, and then a turn about the line through two points."""
        for line, fields in rows:
            values = reals(fields, line)
            if len(values) <= 3:
                self.origin = np.pad(values, (0, 3 - len(values)))
            elif len(values) != 7:
                raise damaged("an instance's rotation needs two points and an angle", line)
            elif values[6]:
                self.axes = turn(direction(values[3:6] - values[:3], line), values[6])
                self.origin = (self.origin - values[:3]) @ self.axes + values[:3]


class _Model:
    def __init__(self) -> None:
        self.top = self.current = Part()
        self.parts: dict[str, Part] = {}
        self.instances: dict[str, _Instance] = {}
        self.unended: list[str] = []

    def read(self, keyword: str, keys: dict[str, str], rows: Rows, line: int) -> None:
        name = keys.get("name", "").lower()
        if keyword in _UNREAD or (keyword in ("node", "element") and _is_indirect(keys)):
            raise Fault(f"this *{keyword.upper()} cannot be followed. {_FLATTEN}", line)
        if keyword in ("part", "instance", "assembly"):
            self.unended.append(keyword)
        elif keyword in ("endpart", "endinstance", "endassembly"):
            self.current, self.unended = self.top, self.unended[:-1]
        if keyword == "part":
            self.current = self.parts[name] = Part()
        elif keyword == "instance":
            if (part := self.parts.get(keys.get("part", "").lower())) is None:
                raise Fault(f"an instance's part is not in the file. {_FLATTEN}", line)
            if name in self.instances:
                raise damaged(f"two instances are named {quoted(name)}", line)
            self.instances[name] = instance = _Instance(part)
            instance.place(rows)
            self.current = instance.own
        elif keyword == "node":
            self.current.add_nodes(rows)
        elif keyword == "system":
            self.current.set_system(rows, line)
        elif keyword == "element":
            self.current.add_elements(
                keys.get("type", "").upper(), keys.get("elset", ""), rows, line
            )
        elif keyword == "elset":
            self._add_set(keys, rows)

    def _add_set(self, keys: dict[str, str], rows: Rows) -> None:
        name, owner = keys.get("elset", ""), self.instances.get(keys.get("instance", "").lower())
        if owner or not self.instances or "generate" in keys:
            (owner.own if owner else self.current).add_set(name, rows, "generate" in keys)
            return
        for line, fields in rows:
            for word in fields:
                prefix, _, member = word.replace('"', "").rpartition(".")
                owner = self.instances.get(prefix.lower())
                part = owner.own if owner else self.current
                if owner and not member.isdecimal():
                    part.members(name).extend(owner.part.sets.get(member.lower(), []))
                part.add_set(name, iter([(line, [member])]), False)

    def drawing(self) -> Drawing:
        if self.unended:
            raise cut_short(f"without *End {self.unended[-1].title()}")
        instances = list(self.instances.values()) or list(map(_Instance, self.parts.values()))
        assembly = Assembly()
        drawn: dict[Part, Drawing] = {}
        for instance in (_Instance(self.top), *instances):
            for part, sets in ((instance.part, instance.own), (instance.own, instance.part)):
                drawing = drawn[part] = drawn.get(part) or part.drawing()
                lines = part.named_lines(drawing.lines[""], sets) if drawing.lines else {}
                assembly.add(placed(replace(drawing, lines=lines), instance.axes, instance.origin))
        whole = assembly.drawing()
        unplaced = (name for name, part in self.parts.items() if part not in drawn)
        notes = (f"Left out the part {quoted(name)}, which has no instance." for name in unplaced)
        return replace(whole, notes=(*whole.notes, *notes))


def read_abaqus(data: bytes) -> Drawing:
    model = _Model()
    for (line, heading), texts in groupby(_under_headings(data), key=lambda found: found[0]):
        keyword, *options = re.findall(r'(?:"[^"]*"|[^,])+', heading) or [""]
        pairs = (option.partition("=") for option in options)
        keys = {_plain(key): value.strip().strip('"') for key, _, value in pairs}
        rows = ((number, _fields(text)) for _, number, text in texts if text)
        model.read(_plain(keyword), keys, rows, line)
    return model.drawing()


def _under_headings(data: bytes) -> Iterator[tuple[tuple[int, str], int, str]]:
    """Each line after its keyword's line number and text. A keyword itself gives an empty line."""
    heading = (0, "")
    pending = False
    for line, raw in numbered_lines(data):
        text = raw.strip()
        if not text or text.startswith("**"):
            continue
        if pending and heading[1].endswith(",") and _OPTION.match(text):
            heading = (heading[0], heading[1] + text)
            continue
        if pending:
            yield heading, line, ""
        if pending := text[0] == "*":
            heading = (line, text[1:])
        else:
            yield heading, line, text
    yield heading, 0, ""


def _fields(text: str) -> list[str]:
    return [word.strip() for word in text.rstrip(", \t").split(",")]


def _plain(word: str) -> str:
    return "".join(word.split()).lower()


def _is_indirect(keys: dict[str, str]) -> bool:
    return "input" in keys or "file" in keys or keys.get("system", "R").upper() != "R"
