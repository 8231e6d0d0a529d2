"""What is wrong or in doubt about a mesh roof is said, with its cause."""

import ezdxf
import numpy as np
import pytest

import harness
from cases.errors import CaseError
from cases.model.build import build_model
from cases.reading import read_case
from postprocess.checks.run import model_warnings
from postprocess.design.paper import paper_apexes
from tests.keys import dotted
from tests.mesh_files import write_mesh
from tests.mesh_roofs import frustum, grid, halves, keys_for, together

POINTS, QUADS = SQUARE = grid(2)
CORNERS = POINTS[[0, 2, 8, 6]].tolist()
CABLED = {"roof__support": "cables", "roof__supports": CORNERS}
RIDGE = {"ridges__prestress": "20 kN"}
GIVEN_RIGID = {"roof__form": "given", "fabric": None}
DOZEN = frustum(2, 7, 1, 12)[0][:12]
SLOPE = grid(2, height=lambda x, y: 6.0 + y / 3.0)[0]


def model_of(folder, mesh, keys):
    path = write_mesh(folder / "roof.obj", *mesh)
    return build_model(read_case("mono-fixed", keys_for(path, roof__element_size=1.4) | keys))


def slab(closed=True):
    points, top = grid(1)
    walls = [[0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]]
    return np.vstack([points, points - [0, 0, 0.2]]), [*top, *walls, *(top + 4)[: int(closed)]]


def moebius(count=24):
    turn, across = (
        np.repeat(2 * np.pi * np.arange(count + 1) / count, 2),
        np.tile([-1, 1], count + 1),
    )
    radius = 6.0 + across * np.cos(turn / 2.0)
    points = [radius * np.cos(turn), radius * np.sin(turn), 6.0 + across * np.sin(turn / 2.0)]
    return np.column_stack(points), 2 * np.arange(count)[:, None] + [0, 1, 3, 2]


def beside(shift):
    return together(SQUARE, (POINTS + shift, QUADS))


def arched_seam():
    """Two panels that share only the ends of a curved seam, which each divides in its own way."""
    halves = [grid(1, rows, height=lambda x, y: 8.0 - y**2 / 30.0) for rows in (10, 13)]
    shifts = np.array([[-7.5, 0.0, 0.0], [7.5, 0.0, 0.0]])
    return together(*((p + shift, q) for (p, q), shift in zip(halves, shifts, strict=True)))


def with_lines(**lines):
    return POINTS, QUADS, lines


REFUSED = [
    ((1e3 * POINTS, QUADS), {}, r'roof.units: .*15,000 m across.*millimetres\? roof.units = "mm"'),
    (SQUARE, {"roof__units": "mm"}, r'0.015 m across.*roof.units = "m" makes it 15 m'),
    (slab(), {}, "closed solid"),
    (slab(closed=False), {}, "upright or overhangs"),
    ((np.vstack([POINTS, [0, 0, 9]]), [*halves(QUADS), [3, 4, 9]]), {}, "3 faces .* non-manifold"),
    (beside([15, 15, 0]), {}, r"nothing but the point \[7.5, 7.5, 6\]"),
    (moebius(), {}, "no upper and lower side"),
    (beside([1, 1, 0.01]), {}, "two layers"),
    (beside([15.01, 0, 0]), {}, "10 mm apart .* roof.weld to 0.02"),
    ((POINTS - [0, 0, 7], QUADS), {}, "roof.ground: .* below the ground.* z = -1 m"),
    ((POINTS - [0, 0, 6], QUADS), {}, "at or below the ground"),
    ((POINTS + np.array([0, 0, 1800]), QUADS), {}, "1,806 m above the ground.*sea"),
    ((POINTS[:, [0, 2, 1]], QUADS), {}, 'below the ground.*roof.up = "y"'),
    ((SLOPE[:, [0, 2, 1]] + [0, 0, 20], QUADS), {}, 'roof.up: .*more upright.*roof.up = "y"'),
    ((POINTS[:, [0, 2, 1]] + [0, 0, 20], QUADS), {"roof__up": "z"}, 'overhangs.*roof.up = "y"'),
    (beside([14.95, 0, 0]), {}, "two layers"),
    (arched_seam(), {}, "mm apart .* roof.weld to 0.0"),
    (SQUARE, {"fabric__warp_angle": None, "fabric__warp_centre": [7500, 0]}, "7,500 m from the"),
    (SQUARE, {"roof__support": "cables", "roof__fixed_edges": [[0, 7.5, 6]]}, "no edge is left"),
    (
        SQUARE,
        CABLED | {"roof__supports": CORNERS[:2], "roof__fixed_edges": [[0, 7.5, 6]]},
        r"round the corners \[\[7.5, 7.5, 6\], \[-7.5, 7.5, 6\]\]",
    ),
    (
        (DOZEN, [range(12)]),
        CABLED | {"roof__supports": DOZEN[1:]},
        r"corner at \[7, 0, 3\] has no support",
    ),
    ((np.vstack([POINTS, POINTS[[3, 5]] - [0, 0, 1]]), QUADS, {"tie": [[9, 10]]}), RIDGE, "leaves"),
    ((POINTS, [[0, 1, 2]]), {}, "no face that has an area"),
    (beside([20, 0, 0]), CABLED, r"nothing holds the separate part around \[20, 0, 6\]"),
    (SQUARE, {"roof__support": "cables"}, r"nothing holds the roof.*\[\[-7.5, -7.5, 6\], \[7.5, "),
    (SQUARE, CABLED | {"roof__supports": CORNERS[:3]}, r"corner at \[-7.5, 7.5, 6\] has no supp"),
    (SQUARE, CABLED | {"roof__supports": [*CORNERS, [8, 8, 6]]}, r"5, \[8, 8, 6\], is not on"),
    (SQUARE, CABLED | {"roof__supports": [*CORNERS, [7.5, 7.49, 6]]}, "3 and 5 are the same"),
    (SQUARE, CABLED | {"roof__supports": [*CORNERS, [1, 2, 6]]}, "5 holds nothing but fabric"),
    (SQUARE, {"roof__supports": CORNERS}, 'all the edges are fixed.*support = "cables"'),
    (SQUARE, {"roof__supports": CORNERS[0]}, "roof.supports: must list"),
    (SQUARE, {"roof__fixed_edges": [[0, 7.5, 6]]}, "fixed_edges: all the edges are fixed"),
    (SQUARE, CABLED | {"roof__fixed_edges": CORNERS[:1]}, "is not on exactly one edge"),
    (SQUARE, CABLED | {"cables__sag": [0.05, 0.06]}, "each of the 4 edges: 1-2, 2-3, 3-4, 4-1"),
    (SQUARE, CABLED | {"cables__sag": 0.3}, "found no shape.*tighten its cables"),
    (SQUARE, CABLED | {"roof__form": "given"}, "cables.prestress: is missing.*does not curve"),
    (SQUARE, CABLED | {"roof__form": "given", "cables__sag": 0.1}, "the file sets it"),
    (SQUARE, {"roof__remesh": False}, "element_size: has no effect"),
    (SQUARE, {"roof__element_size": 0.01}, "triangles, and the limit is 500,000"),
    (SQUARE, RIDGE, "holds no lines"),
    (with_lines(top=[[3, 5]]), RIDGE | {"ridges__lines": "tip"}, "called 'tip'. It has 'top'"),
    (with_lines(top=[[3, 4]]), RIDGE, r"ends or closes at \[0, 0, 6\]"),
    (with_lines(top=[[0, 2]]), RIDGE, "all lie on the roof's edge"),
    (with_lines(top=[[3, 5]]), RIDGE | {"valleys__prestress": "9 kN"}, "under both"),
    ((np.vstack([POINTS, [12, 0, 0]]), QUADS, {"guy": [[5, 9]]}), RIDGE, "leaves the fabric"),
    (frustum(1.0, 7.0, 5.0), {}, "roof.form: .*rings wider"),
    (
        frustum(2.0, 7.0, 1.0),
        {"roof__support": "cables", "roof__supports": frustum(2, 7, 1)[0][:96:8]},
        "closes on itself. List that point here if it is a ring",
    ),
]


@pytest.mark.parametrize(("mesh", "keys", "message"), REFUSED, ids=[row[2] for row in REFUSED])
def test_a_fault_is_named(tmp_path, mesh, keys, message):
    with pytest.raises(CaseError, match=message):
        model_of(tmp_path, mesh, dotted(keys))


DOUBTED = [
    ((POINTS / 0.0254, QUADS), {"roof__element_size": 50}, "591 m across. Is it drawn in inches"),
    ((POINTS + np.array([0, 0, 412]), QUADS), {}, "418 m above the ground"),
    (
        (SLOPE[:, [0, 2, 1]] + [0, 0, 20], QUADS),
        {"roof__element_size": 0.8, "roof__up": "z"},
        'roof.up = "y"',
    ),
    ((grid(15)[0], np.delete(grid(15)[1], [112, 113], axis=0)), {}, "a hole at [0.5, 0, 6]"),
    (grid(1, height=lambda x, y: 6.0 + x * y / 40.0), GIVEN_RIGID, "may be 1.4 m off"),
    ((grid(5)[0], np.delete(grid(5)[1], 12, axis=0)), {}, "a hole at [0, 0, 6]. The hole's edge"),
    (beside([20, 0, 0]), {}, "2 separate parts"),
    (with_lines(top=[[3, 5]], rim=[[0, 2]]), {}, "lines 'top' of roof.obj lie on the fabric"),
    (grid(6, height=lambda x, y: 8.0 - x**2 / 50.0), {}, "Form-finding moved the surface"),
    (grid(6, height=lambda x, y: 8.0 - x**2 / 50.0), {"roof__form": "given"}, "out of balance"),
]


@pytest.mark.parametrize(("mesh", "keys", "message"), DOUBTED, ids=[row[2] for row in DOUBTED])
def test_a_doubt_is_the_only_warning(tmp_path, mesh, keys, message):
    (warning,) = model_warnings(model_of(tmp_path, mesh, dotted(keys)))
    assert message in warning


def test_the_mend_for_a_crack_closes_it(tmp_path):
    model = model_of(tmp_path, beside([15.01, 0, 0]), {"roof.weld": 0.02})
    assert [run.name for run in model.imported.cloth.runs] == ["fixed edge 1"]
    assert model.imported.warnings == []


def test_single_precision_far_from_the_origin_is_refused(tmp_path):
    site = np.array([652_431.372, 5_412_908.114, 0.0])
    path = write_mesh(tmp_path / "roof.stl", POINTS + site, QUADS, binary=True)
    with pytest.raises(CaseError, match=r"only to the nearest 0\.5 m"):
        read_case("mono-fixed", keys_for(path))


def test_a_file_that_names_other_units_is_not_taken_for_metres(tmp_path):
    drawing = ezdxf.new(units=ezdxf.units.FT)
    drawing.modelspace().add_3dface(POINTS[[0, 2, 8, 6]])
    drawing.saveas(path := tmp_path / "roof.dxf")
    with pytest.raises(CaseError, match="says that it is drawn in ft"):
        read_case("mono-fixed", keys_for(path))
    assert read_case("mono-fixed", keys_for(path, roof__units="m")).wind_height == 6.0


@pytest.mark.parametrize("keys", [{"ridges.prestress": "5 kN"}, {"fabric.warp_centre": [0, 0]}])
def test_other_roofs_refuse_the_keys_of_a_mesh(keys):
    with pytest.raises(CaseError, match="only for a roof from a file"):
        read_case("sail", keys | {"fabric.warp_angle": None})


def test_a_fixed_edge_may_go_round_corners_with_a_point_on_each_side(tmp_path):
    keys = {"roof__supports": CORNERS[:2], "roof__fixed_edges": POINTS[[3, 5, 7]]}
    runs = model_of(tmp_path, SQUARE, dotted(CABLED | keys)).imported.cloth.runs
    assert [run.name for run in runs] == ["fixed edge 1", "edge cable 1-2"]


def test_a_stored_case_does_not_keep_its_height_on_another_ground(tmp_path):
    stored = model_of(tmp_path, SQUARE, {}).case.resolved()
    lifted = {"roof.file": tmp_path / "roof.obj", "roof.ground": -10}
    with pytest.raises(CaseError, match="stored at another height"):
        build_model(read_case(stored, lifted))
    assert read_case(stored, lifted | {"roof.checksum": None}).wind_height == 16.0


def test_a_design_asks_for_its_pair_before_it_runs(tmp_path):
    with pytest.raises(CaseError, match="pair: give the two apexes"):
        harness.design.analyse("cone", tmp_path / "out", apexes=paper_apexes("mono-slope", 0))
    assert not (tmp_path / "out").exists()
