"""The limits on a mesh file, and the faults that several formats share."""

from cases.errors import CaseError

MAX_BYTES = 200_000_000
MAX_FACES = 2_000_000
MAX_SEGMENTS = 2_000_000
MAX_POINTS = 6_000_000
MAX_CORNERS = 2_000
MAX_COORDINATE = 1e15
EXPORT = "Mesh the roof's surface in the program that drew it, and export that mesh as OBJ or STL"


class Fault(CaseError):
    """What is wrong, and on which line (0 for none). `read_drawing` adds the file's name."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


def within(count: int, limit: int, things: str, line: int = 0) -> int:
    """The count itself, if it is one that may be read."""
    if count < 0:
        raise damaged(f"it claims {count} {things}", line)
    if count > limit:
        raise Fault(f"it has over the limit of {limit:,} {things}. Export a coarser mesh", line)
    return count


def point_count(count: int, line: int = 0) -> int:
    return within(count, MAX_POINTS, "points", line)


def cell_count(count: int, line: int = 0) -> int:
    return within(count, MAX_FACES + MAX_SEGMENTS, "cells", line)


def damaged(cause: str, line: int = 0) -> Fault:
    return Fault(f"{cause}. The file is damaged: export it again", line)


def cut_short(where: str, line: int = 0) -> Fault:
    return Fault(f"it ends {where}. The file was cut short: copy or export it again", line)


def volume(kind: str, line: int = 0) -> Fault:
    return Fault(
        f"it is a volume mesh ({kind}). Export only the roof's surface, as triangles or quads", line
    )


def quoted(text: str) -> str:
    """Enough of the file's text to find it by, and nothing that a terminal would act on."""
    return repr(text if len(text) <= 60 else f"{text[:60]}...")
