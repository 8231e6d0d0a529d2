"""Abaqus input files: flat, or with parts and their instances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.abaqus.parts import Part, Rows, reals
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, quoted
from cases.meshes.formats.common.placing import Assembly, direction, placed, turn
from cases.meshes.formats.common.scanning import numbered_lines
from solvers.geometry.arrays import Floats

_UNREAD = ("include", "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import")
_OPTION = re.compile(r"(?i)[a-z ]+=|(generate|internal|unsorted)\b")
_FLATTEN = "Export one file that lists every node and element in x, y and z"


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
