"""blockMesh and snappyHexMesh, with the roof as a baffle of no thickness.

blockMesh makes a background grid. snappyHexMesh halves its cells `LEVELS` times near the roof, and
snaps them onto the roof, whose rim is a feature line. Sharp corners get cells of half the size.

The mesher turns a change in the last digit of its input into a change of up to 1% in Cf. So it is
given a rounded shape, which is `FoundForm.for_flow` in `cases.model.reference_shape`. Wherever the
reference shape is very close to the shape that the ratios of prestress alone decide, the mesher
gets the latter. Such roofs have the same mesh whatever their fabric is, whether or not they are in
one sweep.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solvers.flow.domains.protocol import Frame
from solvers.flow.domains.waiting import do_chore
from solvers.flow.openfoam.files import Entries, vector, write_dictionary, write_list_file
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import Floats, Ints, dot, length, unit
from solvers.geometry.surface import Surface

LEVELS = 2  # halvings from the background cell to the roof's
CORNER_COSINE = 0.8
_TIP_COSINE = -0.35  # a corner of under 70 degrees
_PATCHES = {
    "inlet": ("patch", ["(0 4 7 3)"]),
    "outlet": ("patch", ["(1 2 6 5)"]),
    "sides": ("patch", ["(0 1 5 4)", "(3 7 6 2)"]),
    "top": ("patch", ["(4 5 6 7)"]),
    "ground": ("wall", ["(0 3 2 1)"]),
}
_CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


@dataclass(frozen=True)
class Stretch:
    """A run of background cells along one axis; `ratio` is its last cell over its first."""

    length: float
    cells: int
    ratio: float = 1.0


@dataclass(frozen=True, eq=False)
class Block:
    """What is meshed, in the flow's frame: a box, its grid along each axis, and a roof's cell."""

    frame: Frame
    low: Floats
    high: Floats
    grid: tuple[list[Stretch], ...]
    cell: float
    roof: Surface

    @property
    def background_cells(self) -> list[int]:
        return [sum(stretch.cells for stretch in axis) for axis in self.grid]


def lines_of(axis: list[Stretch]) -> Floats:
    """The places of the planes between an axis's cells, from 0."""
    shares = [np.geomspace(1.0, part.ratio, part.cells) for part in axis]
    sizes = [part.length * own / own.sum() for part, own in zip(axis, shares, strict=True)]
    return np.cumsum(np.concatenate([[0.0], *sizes]))


def make_mesh(runner: Runner, case: Path, domain: Block) -> Path:
    """Mesh the domain round its roof. Returns snappyHexMesh's log."""
    write_geometry(case / "constant/triSurface", domain.roof)
    return run_meshers(runner, case, domain, snappy(domain))


def run_meshers(runner: Runner, case: Path, domain: Block, entries: Entries) -> Path:
    """`entries` are snappyHexMesh's, and its log is returned."""
    if runner.dialect.relative_volume:
        # Or every face counts as bad from the start, and no snap is ever refused.
        quality, cube = entries["meshQualityControls"], (domain.high - domain.low).min() ** 3
        entries = entries | {"meshQualityControls": quality | {"minVol": quality["minVol"] / cube}}
    write_dictionary(case / "system/blockMeshDict", background(domain))
    write_dictionary(case / "system/snappyHexMeshDict", entries)
    runner.run("blockMesh")
    # The cells are not renumbered: that saves about 6% of the flow's time, but costs about 3%.
    return runner.run("snappyHexMesh", "-overwrite", on_line=lambda line: do_chore())


def write_geometry(folder: Path, roof: Surface) -> None:
    write_surface(folder, "roof", roof)
    # Without the rim as a feature line, snapping loses up to a fifth of the roof and exits 0.
    write_list_file(folder / "rim.eMesh", "featureEdgeMesh", *_rim_features(roof))


def write_surface(folder: Path, name: str, surface: Surface) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    lines = [f"v {x!r} {y!r} {z!r}\n" for x, y, z in surface.points.tolist()]
    lines += [f"g {name}\n", *(f"f {a} {b} {c}\n" for a, b, c in surface.triangles + 1)]
    (folder / f"{name}.obj").write_text("".join(lines), encoding="ascii")


def box_entry(corners: Floats | Ints) -> Entries:
    return {"type": "searchableBox", "min": vector(corners[0]), "max": vector(corners[1])}


def inside(level: int) -> Entries:
    """Refinement inside a box: openfoam.com reads `levels`, and openfoam.org `level`."""
    return {"mode": "inside", "levels": [f"(1 {level})"], "level": level}


def _rim_features(roof: Surface) -> tuple[Floats, Ints]:
    """The rim's points and edges, with a stub at each corner.

    snappyHexMesh pins a point only where three feature edges meet, and cuts other corners off.
    """
    points, edges, arriving, leaving = _rim(roof)
    is_corner = dot(unit(leaving), unit(arriving)) < CORNER_COSINE
    corners = np.sort(edges[:, 0])[is_corner]
    tips = points[corners] + 1e-3 * (leaving - arriving)[is_corner]
    stubs = np.column_stack([corners, len(points) + np.arange(len(corners))])
    return np.concatenate([points, tips]), np.concatenate([edges, stubs])


def _rim(roof: Surface) -> tuple[Floats, Ints, Floats, Floats]:
    """The rim's points and edges, and the edges that arrive at and leave each point in turn.

    A point at which two parts of the roof meet has two turns.
    """
    points = roof.points[roof.rim_nodes]
    edges = np.searchsorted(roof.rim_nodes, roof.rim_edges)
    along = points[edges[:, 1]] - points[edges[:, 0]]
    return points, edges, along[np.argsort(edges[:, 1])], along[np.argsort(edges[:, 0])]


def _tip_boxes(roof: Surface, cell: float) -> Entries:
    """A box round each sharp corner, as far in as it is under two cells wide.

    snappyHexMesh loses what is narrower than a cell, so these get smaller cells.
    """
    points, edges, arriving, leaving = _rim(roof)
    points, arriving, leaving = points[np.sort(edges[:, 0])], unit(arriving), unit(leaving)
    boxes: Entries = {}
    for tip in np.flatnonzero(dot(leaving, arriving) < _TIP_COSINE):
        opening = float(length(leaving[tip] + arriving[tip]))
        inward = cell * min(2.0 / opening, 6.0) * unit(leaving[tip] - arriving[tip])
        box = np.sort([points[tip], points[tip] + inward], axis=0) + np.outer([-1, 1], cell)
        boxes[f"tip{tip}"] = box_entry(box)
    return boxes


def background(domain: Block) -> Entries:
    grading = " ".join(
        "(" + " ".join(vector([part.length, part.cells, part.ratio]) for part in axis) + ")"
        for axis in domain.grid
    )
    cells = vector(domain.background_cells)
    boundary: list[str | Entries] = []
    for name, (kind, faces) in _PATCHES.items():
        boundary += [name, {"type": kind, "faces": faces}]
    return {
        "vertices": [vector(np.where(corner, domain.high, domain.low)) for corner in _CORNERS],
        "blocks": [f"hex (0 1 2 3 4 5 6 7) {cells} simpleGrading ({grading})"],
        "boundary": boundary,
    }


def snappy(domain: Block) -> Entries:
    cell = domain.cell
    tips = _tip_boxes(domain.roof, cell)
    return {
        "castellatedMesh": True,
        "snap": True,
        "addLayers": False,
        "geometry": {"roof": {"type": "triSurfaceMesh", "file": '"roof.obj"'}, **tips},
        "castellatedMeshControls": {
            "maxLocalCells": 100_000_000,
            "maxGlobalCells": 100_000_000,
            "minRefinementCells": 0,
            "nCellsBetweenLevels": 2,
            "resolveFeatureAngle": 60,
            "features": [{"file": '"rim.eMesh"', "level": LEVELS}],
            "refinementSurfaces": {
                "roof": {
                    "level": vector([LEVELS, LEVELS]),
                    "faceZone": "roof",
                    "faceType": "baffle",
                    "patchInfo": {"type": "wall"},
                }
            },
            "refinementRegions": {
                "roof": {
                    "mode": "distance",
                    "levels": [f"({3.0 * cell} {LEVELS})", f"({8.0 * cell} {LEVELS - 1})"],
                },
                **{name: inside(LEVELS + 1) for name in tips},
            },
            "locationInMesh": vector(domain.low + np.array([0.31, 0.43, 0.37]) * cell),
            "allowFreeStandingZoneFaces": True,
        },
        "snapControls": {
            "nSmoothPatch": 1,  # more rounds the corners off
            "tolerance": 2.0,
            "nSolveIter": 30,
            "nRelaxIter": 5,
            "nFeatureSnapIter": 10,
            "implicitFeatureSnap": False,
            "explicitFeatureSnap": True,
            "multiRegionFeatureSnap": False,
            "baffleFeaturePoints": True,  # or the corners of a baffle are never pinned
        },
        "addLayersControls": {"layers": {}},
        "meshQualityControls": {
            "maxNonOrtho": 65,
            "maxBoundarySkewness": 4,
            "maxInternalSkewness": 4,
            "maxConcave": 80,
            # A margin, or the least morph turns a face over. The tips' small cells need it lower.
            "minVol": (1e-3 if tips else 3e-3) * cell**3,
            "minTetQuality": -1e30,  # off: only particle tracking needs it, and it pins the rim
            "minArea": -1,
            "minTwist": 0.02,
            "minDeterminant": 0.001,
            "minFaceWeight": 0.05,
            "minVolRatio": 0.01,
            "minTriangleTwist": -1,
            "nSmoothScale": 4,
            "errorReduction": 0.75,
        },
        "mergeTolerance": 1e-7,
    }
