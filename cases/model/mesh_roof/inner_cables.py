"""Which of a file's lines the case takes for cables."""

from collections.abc import Iterator

import numpy as np

from cases.errors import CaseError
from cases.meshes.cloth import Role
from cases.roofs.mesh import MeshRoof
from cases.schema import Case
from cases.steelwork.inner_cables import INNER_CABLES
from solvers.geometry.arrays import Floats, Ints, length
from solvers.geometry.edges import among, feet
from solvers.geometry.locating import dropped

_MAX_SEGMENTS = 20_000


def cable_lines(case: Case, roof: MeshRoof) -> dict[Role, Floats]:
    """The segments (k, 2, 3) of each table of inner cables."""
    lines = {}
    for role, names in _line_names(case, roof).items():
        pairs = np.vstack([roof.drawing.lines[name] for name in names])
        if len(pairs) > _MAX_SEGMENTS:
            raise CaseError(
                f"{role}.lines: these have {len(pairs):,} segments, and the limit is "
                f"{_MAX_SEGMENTS:,}. Are they the edges of the mesh? Name only the cables"
            )
        lines[role] = roof.drawing.points[pairs]
    return lines


def line_warnings(case: Case, roof: MeshRoof) -> Iterator[str]:
    drawn = roof.drawing.lines  # in which one segment may have several names
    taken = [drawn[name] for names in _line_names(case, roof).values() for name in names]
    cables = np.vstack([np.empty((0, 2), np.int64), *taken])
    if idle := [name for name, own in drawn.items() if _inner(roof, own[~among(own, cables)])]:
        yield (
            f"The lines {_listed(idle)} of {roof.name} lie on the fabric, but are no cables. To "
            "make them so, add [ridges] or [valleys]."
        )


def _line_names(case: Case, roof: MeshRoof) -> dict[Role, list[str]]:
    """The names in the file that each table of inner cables takes."""
    drawn, taken = list(roof.drawing.lines), dict[Role, list[str]]()
    for role in INNER_CABLES:
        if (table := getattr(case, role)) is None:
            continue
        if not drawn:
            raise CaseError(f"{role}: {roof.name} holds no lines. Export them with the surface")
        wanted = {name.casefold(): name for name in table.lines or drawn}
        if lost := wanted.keys() - {name.casefold() for name in drawn}:
            raise CaseError(
                f"{role}.lines: {roof.name} has no lines called {wanted[min(lost)]!r}. "
                f"It has {_listed(drawn)}"
            )
        taken[role] = [name for name in drawn if name.casefold() in wanted]
    return taken


def _inner(roof: MeshRoof, pairs: Ints) -> bool:
    """Whether some of a sample of the drawing's segments lie over the sheet, clear of its rim."""
    sheet = roof.sheet
    middles = roof.drawing.points[pairs[:: 1 + len(pairs) // 50]].mean(axis=1)
    places, holder = dropped(middles, sheet)
    over = places[(holder >= 0) & (length(places - middles) < 0.1 * roof.reference_span)]
    gaps = length(feet(over[:, None], sheet.points[sheet.rim_edges])[0] - over[:, None])
    return bool((gaps.min(axis=1) > 0.01 * roof.reference_span).any())


def _listed(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:12]) + ", ..." * (len(names) > 12)
