"""Released ways to build a structure, at their released paths, against today's one way."""

import numpy as np
import pytest

from cases.found import MeshRigging, Rigging
from cases.members.layout import Layout
from cases.meshes.form import find_mesh_form
from cases.model import build_model
from cases.reading import read_case
from cases.roofs.scalloped import scalloped
from cases.structure import assemble
from cases.supports import SUPPORTS
from solvers.structure.cable_edges import form_find_cabled
from solvers.structure.form_finding import form_find
from solvers.structure.loads import LineWeight, Weight
from solvers.structure.parts import sum_forces


def model_of(name):
    return build_model(read_case(name, {"roof.element_size": 1.5, "load.pressure": 0}))


def contents(layout):
    members = {name: nodes.tolist() for g in layout.groups for name, nodes in g.members.items()}
    return layout.points.tolist(), members, list(layout.supports.items())


@pytest.mark.parametrize("name", ["hypar-fixed", "hypar-f1", "mono-f2"])
def test_a_roof_with_straight_edges(name):
    model = model_of(name)
    case, expected = model.case, contents(model.structure.layout)
    assert model.rigging is None
    membrane = form_find(case.roof.surface(), model.held, case.fabric.material(), *case.prestress)
    assert np.array_equal(membrane.prestress, model.membrane.prestress)
    layout = Layout(membrane.surface.points)
    SUPPORTS[case.roof.system].build(layout, case, membrane.surface.rim_nodes)
    assert contents(layout) == contents(assemble(case, membrane, None).layout) == expected
    assert contents(Layout(layout.points, layout.groups, layout.supports)) == expected


@pytest.mark.parametrize("name", ["sail", "hypar-s1"])
def test_a_roof_with_edge_cables(name):
    model = model_of(name)
    case, expected = model.case, contents(model.structure.layout)
    guess, edges = scalloped(case.roof.corner_points, case.cables.targets(4), *case.prestress, 1.5)
    fabric, stiffness = case.fabric.material(), case.cables.stiffness
    membrane, cables = form_find_cabled(guess, edges, fabric, stiffness, *case.prestress)
    assert np.array_equal(cables.prestress, model.rigging.cables.prestress)
    rigging, layout = Rigging(cables, [edge.nodes for edge in edges]), Layout(model.surface.points)
    assert rigging.lay_out(layout, case) == [cables]
    assert contents(layout) == contents(assemble(case, membrane, rigging).layout) == expected

    layout = Layout(model.surface.points)
    layout.add_group("cables", "cable", case.cables, model.structure.layout.groups[0].members)
    SUPPORTS[case.roof.system].build(layout, case, np.array([edge.nodes[0] for edge in edges]))
    assert contents(layout) == expected
    assert layout.add_points(np.zeros((2, 3))).tolist() == [len(expected[0]), len(expected[0]) + 1]


def test_a_roof_from_a_file():
    model = model_of("cone")
    form = find_mesh_form(model.case, model.case.roof)
    assert np.array_equal(form.surface.points, model.surface.points)
    assert isinstance(form.rigging, MeshRigging)


def test_weights_by_area_and_by_length_are_those_of_the_masses():
    model = model_of("hypar-s1")
    layout, rest = model.structure.layout, np.zeros(len(model.structure.held))
    weights = [Weight(model.surface, model.case.fabric.weight)]
    weights += [LineWeight(layout.points, g.lines, g.size.line_weight) for g in layout.groups]
    np.testing.assert_allclose(sum_forces(model.structure.weights, rest), sum_forces(weights, rest))
