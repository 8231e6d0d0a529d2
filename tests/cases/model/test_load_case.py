"""A load case is a list of factored parts."""

import numpy as np
import pytest

from cases.model.build import build_model
from cases.model.load_case import LoadCase, SelfWeight, Wind
from cases.reading import read_case
from harness.coupling.participants import RoofStructure
from solvers.structure.loads import DeadLoad
from tests.keys import dotted


def model_of(**keys):
    return build_model(read_case("mono-f2", dotted(keys) | {"roof.element_size": 1.5}))


def test_factors_give_the_answer_of_loads_that_are_so_much_larger():
    model = model_of(load__pressure="400 Pa", fabric__weight="10 Pa")
    steel = {f"{table}__density": 1.35 * 7850 for table in ("girders", "columns")}
    heavier = model_of(load__pressure="600 Pa", fabric__weight="13.5 Pa", **steel)
    combination = LoadCase([(1.35, SelfWeight()), (1.5, model.load_case.wind)])
    found = RoofStructure(model, load_case=combination).deform(combination.wind.given).record
    expected = RoofStructure(heavier).deform(heavier.load_case.wind.given).record
    np.testing.assert_allclose(found.displacement, expected.displacement, atol=1e-8)
    np.testing.assert_allclose(found.reactions, expected.reactions, rtol=1e-7)


def test_a_new_kind_of_load_needs_only_to_be_a_part():
    class Lamp:
        def on(self, structure, wind):
            return [DeadLoad(np.array([[3 * 60 + 2]]), np.array([[-100.0]]))]

    model = model_of(load__pressure="400 Pa")
    combination = LoadCase([(0.0, model.load_case.wind), (1.2, Lamp())])
    found = RoofStructure(model, load_case=combination).deform(combination.wind.given).record
    assert found.reactions.sum(axis=0) == pytest.approx([0.0, 0.0, 120.0], abs=1e-3)


def test_the_wind_comes_from_the_flow_unless_the_case_gives_it():
    assert model_of().load_case.wind.given is None
    assert model_of(load__pressure="400 Pa").load_case.wind.given == pytest.approx(400.0)


@pytest.mark.parametrize("winds", [0, 2])
def test_a_load_case_has_one_wind(winds):
    with pytest.raises(ValueError, match="needs one wind"):
        LoadCase([(1.0, SelfWeight()), *[(1.0, Wind())] * winds])
