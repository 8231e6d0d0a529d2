"""AutoCAD's DXF: the model space, with the blocks that are inserted in it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, cut_short, quoted, within
from cases.meshes.formats.dxf.blocks import Block, Blocks
from cases.meshes.formats.dxf.records import BINARY, Record, records

_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"}
_UNITS |= {0: "", 21: "US survey feet"}
_EXTERNAL = 4 | 8
_MAX_VERTICES = 500_000


def read_dxf(data: bytes) -> Drawing:
    blocks, units = Blocks(), ""
    block = blocks.model
    hidden: set[str] = set()
    unseen: dict[str, None] = {}
    for section, record, vertices in _entities(records(data)):
        if record.kind == "SECTION":
            block = blocks.model
            units = _units(record) or units
        elif record.kind == "LAYER" and (record.whole(70) & 1 or record.whole(62) < 0):
            hidden.add(record.name(2).upper())
        elif record.kind == "BLOCK":
            block = blocks.named[record.name(2).upper()] = _block(record)
        elif section in ("ENTITIES", "BLOCKS") and record.kind != "ENDBLK":
            if record.whole(60):
                block.sketch.left_out["entities that are marked invisible"] += 1
            elif section == "BLOCKS" or not record.whole(67):  # 67 marks paper space
                before = block.sketch.face_count + len(block.inserts)
                block.add(record, vertices)
                added = block.sketch.face_count + len(block.inserts) > before
                if added and record.name(8).upper() in hidden:
                    unseen[record.name(8)] = None
    drawing = blocks.drawing()
    notes = (
        f"The file's layer {quoted(name)} is off or frozen, but is read too." for name in unseen
    )
    rounding = np.zeros(3) if data.startswith(BINARY) else drawing.rounding
    return replace(drawing, rounding=rounding, units=units or None, notes=(*drawing.notes, *notes))


def _entities(found: Iterator[Record]) -> Iterator[tuple[str, Record, list[Record]]]:
    """Each record with its section, and a POLYLINE with its vertices."""
    section, complete = "", False
    for record in found:
        if record.kind == "SECTION":
            section = record.name(2).upper()
        if record.kind == "ENDSEC":
            section, complete = "", complete or section == "ENTITIES"
        else:
            yield section, record, _vertices(record, found) if record.kind == "POLYLINE" else []
    if section or not complete:
        raise cut_short("before its sections do")


def _vertices(polyline: Record, found: Iterator[Record]) -> list[Record]:
    vertices: list[Record] = []
    for record in found:
        if record.kind == "SEQEND":
            return vertices
        if record.kind != "VERTEX":
            break
        vertices.append(record)
        within(len(vertices), _MAX_VERTICES, "vertices in a mesh", polyline.line)
    raise cut_short("a POLYLINE without SEQEND", polyline.line)


def _units(header: Record) -> str:
    if "$INSUNITS" not in header.words[:-1]:
        return ""
    word = header.words[header.words.index("$INSUNITS") + 1]
    code = Record("", header.line, values={70: word}).whole(70)
    return _UNITS.get(code, f"AutoCAD's unit {code}")


def _block(record: Record) -> Block:
    if record.whole(70) & _EXTERNAL:
        cause = f"its block {quoted(record.name(2))} is another file"
        return Block(fault=Fault(f"{cause}. Bind or detach that reference", record.line))
    return Block(record.vector(10))
