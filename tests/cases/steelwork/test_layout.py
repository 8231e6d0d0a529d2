"""One list of members and restraints, under any roof. Expected values are from statics."""

from dataclasses import replace

import numpy as np
import pytest

from cases.errors import CaseError
from cases.meshes.cloth import Run
from cases.steelwork.layout import FREEDOMS, PINNED, Member, Steelwork
from cases.steelwork.presets import SUPPORTS, Support
from solvers.geometry.edges import chains
from solvers.geometry.surface import resultant
from tests.mesh_roofs import grid, solved
from tests.sails import loaded

PRESSED = {"wind": None, "load.pressure": "-300 Pa", "fabric.weight": 0, "roof.element_size": 1.0}
WEIGHTLESS = {"girders.density": 0, "columns.density": 0}


def assert_balanced(model, record):
    """With no weight, the reactions answer the force and moment of the pressure alone."""
    deformed, structure = model.surface.moved(record.displacement), model.structure
    force, moment = deformed.resultant(model.given_pressure(), np.zeros(3))
    shifts = np.vstack([record.displacement, record.members.displacement])
    places = (structure.layout.points + shifts)[structure.supports]
    held, turning = resultant(places, record.reactions, np.zeros(3))
    assert held == pytest.approx(-force, abs=1e-6 * abs(force[2]))
    turning += record.members.reaction_moments.sum(axis=0)
    assert turning == pytest.approx(-moment, abs=1e-6 * abs(force[2]))
    assert record.equilibrium_error < 1e-6


def test_points_that_coincide_are_one_node():
    steelwork = Steelwork(np.array([[0.0, 0, 3], [1, 0, 3], [2, 0, 3]]), boundary=[0, 2])
    assert steelwork.nodes_at(np.array([[2.0, 0, 0], [2, 0, 3]])).tolist() == [3, 2]
    assert steelwork.nodes_at(np.array([[2.0, 0, 0], [0, 0, 3.001]])).tolist() == [3, 4]
    # The middle of the fabric is no place for a joint.
    assert steelwork.nodes_at(np.array([[1.0, 0, 3]])).tolist() == [5]


def test_guyed_posts_carry_a_sail(monkeypatch):
    monkeypatch.setitem(SUPPORTS, "corners", SUPPORTS["S1"])
    weightless = {"posts.density": 0, "guys.weight": 0, "cables.weight": 0}
    model, record = loaded("sail", **PRESSED, **weightless)
    names = list(model.structure.layout.supports.values())
    assert names[:3] == ["base of post 1", "anchor of guy 1a", "anchor of guy 1b"]
    assert len(names) == 12
    assert_balanced(model, record)


@pytest.mark.slow
def test_a_frame_carries_a_roof_from_a_file_as_it_does_the_same_mono_slope(monkeypatch, tmp_path):
    def on_corners(steelwork, cloth, sizes):
        flat = cloth.surface.points[:, :2]
        corners = np.flatnonzero(np.abs(flat).min(axis=1) > 7.49).tolist()
        sides = sorted(
            chains(cloth.surface.rim_edges, corners),
            key=lambda side: np.angle(flat[side[0]] @ [1, 1j]),
        )
        SUPPORTS["F2"].build(
            steelwork, replace(cloth, runs=[Run("fixed", "", s) for s in sides]), sizes
        )

    level = {"roof.pitch": 0, "load.pressure": "-500 Pa", "roof.element_size": 0.5}
    _, expected = loaded("mono-f2", **PRESSED | WEIGHTLESS | level)
    monkeypatch.setitem(SUPPORTS, "fixed", replace(SUPPORTS["F2"], build=on_corners))
    model, record = solved(tmp_path / "roof.obj", *grid(30), girders__density=0, columns__density=0)
    assert_balanced(model, record)
    assert record.max_displacement == pytest.approx(expected.max_displacement, rel=1e-3)
    assert record.members.stress.max() == pytest.approx(expected.members.stress.max(), rel=1e-3)


def test_a_corner_that_no_member_carries_stays_fixed(monkeypatch):
    def one_post(steelwork, cloth, sizes):
        top = steelwork.points[cloth.edges[1][0]]
        nodes = steelwork.nodes_at(np.linspace(top * [1, 1, 0], top, 5))
        steelwork.members.append(Member("post", "column", "columns", sizes["columns"], nodes))
        steelwork.restrain("footing", nodes[0])

    monkeypatch.setitem(SUPPORTS, "corners", Support("one post", ("cables", "columns"), one_post))
    model, record = loaded("sail", **PRESSED, **{"columns.density": 0, "cables.weight": 0})
    names = list(model.structure.layout.supports.values())
    assert names == ["footing", "corner 1", "corner 3", "corner 4"]
    moved = np.linalg.norm(record.displacement[model.held], axis=1) > 0.0
    assert moved.tolist() == [False, True, False, False]
    assert_balanced(model, record)


@pytest.mark.parametrize("holds", [PINNED, ("x", "y", "z", "ry"), ("y", "z", "rx", "rz")])
def test_a_restraint_reacts_only_in_the_freedoms_that_it_holds(monkeypatch, holds):
    frame = SUPPORTS["F2"]

    def with_one_base_freed(steelwork, cloth, sizes):
        frame.build(steelwork, cloth, sizes)
        steelwork.restraints[0] = replace(steelwork.restraints[0], holds=holds)

    monkeypatch.setitem(SUPPORTS, "F2", replace(frame, build=with_one_base_freed))
    model, record = loaded("mono-f2", **PRESSED, **WEIGHTLESS)
    reactions = np.hstack([record.reactions, record.members.reaction_moments])
    assert (np.abs(reactions[0]) > 0.01 * np.abs(reactions[1])).tolist() == [
        one in holds for one in FREEDOMS
    ]
    assert reactions[1:].all()
    assert_balanced(model, record)


@pytest.mark.parametrize(
    ("name", "system", "preset", "words"),
    [
        ("cone", "fixed", "F2", "one ring of three or more fixed edges"),
        ("mono-fixed", "fixed", "F1", "no lines for binding beams"),
    ],
)
def test_a_preset_that_does_not_fit_is_refused(monkeypatch, name, system, preset, words):
    monkeypatch.setitem(SUPPORTS, system, SUPPORTS[preset])
    with pytest.raises(CaseError, match=words):
        loaded(name, **PRESSED)


def test_members_of_one_name_are_refused(monkeypatch):
    frame = SUPPORTS["F2"]

    def unnamed(steelwork, cloth, sizes):
        frame.build(steelwork, cloth, sizes)
        steelwork.members[1] = replace(steelwork.members[1], name="girder 1-2")

    monkeypatch.setitem(SUPPORTS, "F2", replace(frame, build=unnamed))
    with pytest.raises(CaseError, match="girders: 2 members are called girder 1-2"):
        loaded("mono-f2", **PRESSED)


def test_a_column_of_no_length_is_refused():
    with pytest.raises(CaseError, match="column 2 is too short"):
        loaded("hypar-f2", **PRESSED, **{"roof.height": 3.7500005})
