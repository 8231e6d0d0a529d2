"""Members whose Step 3 starts from a pilot's, with the real OpenFOAM."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from harness.runs.folder import RunFolder
from harness.runs.warm_start import borrow_response, can_pilot
from harness.sweeps.planning import sharing
from solvers.flow.openfoam.files import read_field
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.turbulence import RNG
from tests.sweeps import FIRST, SECOND, assert_same_figures, plan_of, rows_in

pytestmark = pytest.mark.slow

WIDTHS = {"phi": 1} | RNG.fields
TWO_PASSES = {"coupling.criterion": "peak"}  # as in the undisturbed sweep
TWO_SPEEDS = {"wind.speed": [25, 31.5], "fabric.warp_prestress": ["4 kN/m"]}


def pilots(plan):
    return [step for step in plan.steps if step.is_pilot]


def test_a_family_of_six_has_one_pilot_of_middling_speed(tmp_path):
    varied = {"wind.speed": [30, 10, 20], "title": ["a", "b"], "wind.direction": [0, 90]}
    plan = plan_of(tmp_path, "mono-fixed", varied)
    assert [step.member.case().wind.speed for step in pilots(plan)] == [20, 20]
    for work in plan.todo:
        assert work.pilot.id == f"{work.family}_pilot"
        assert work.pilot.lender.id == f"{work.family}_speed=20.0"


def test_rigid_members_neither_count_nor_wait(tmp_path):
    fabrics = {"fabric": [None, read_case("mono-fixed").resolved()["fabric"]]}
    assert not pilots(plan_of(tmp_path, "mono-fixed", fabrics | {"wind.speed": range(20, 25)}))
    plan = plan_of(tmp_path, "mono-fixed", fabrics | {"wind.speed": range(20, 26)})
    assert {(work.coupled, bool(work.pilot)) for work in plan.todo} == {
        (True, True),
        (False, False),
    }


def test_the_last_members_of_a_stopped_sweep_keep_their_pilot(tmp_path):
    (pilot,) = pilots(plan_of(tmp_path, "mono-fixed", {"wind.speed": range(20, 26)}))
    (tmp_path / "step1" / pilot.id).mkdir(parents=True)
    plan = plan_of(tmp_path, "mono-fixed", {"wind.speed": [24, 25]})
    assert [work.pilot.id for work in plan.todo] == [pilot.id] * 2


def test_a_pilot_shortens_step_3_and_leaves_the_answer(undisturbed, tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_PILOT_PAYS_FROM", 2)
    tables = {"case": "mono-fixed", "set": TWO_PASSES, "vary": TWO_SPEEDS}
    swept = harness.sweep(tables, tmp_path, report=False)
    for member in (FIRST, SECOND):
        assert_same_figures(rows_in(tmp_path)[member], undisturbed.rows[member])
        led, own = (one.member(member) for one in (swept, harness.load(undisturbed.folder)))
        np.testing.assert_array_equal(led.passes[0].Cf, own.passes[0].Cf)
        assert led.passes[1].flow.iterations < own.passes[1].flow.iterations
        # The change in load is a tenth of the load, and is what the user is after.
        change, expected = (one.passes[1].Cf - one.passes[0].Cf for one in (led, own))
        assert np.abs(change - expected).mean() < 0.05 * np.abs(expected).mean()
    assert not (tmp_path / "step1").exists()


def test_members_do_without_a_pilot_that_has_no_step_3(undisturbed, tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_PILOT_PAYS_FROM", 2)
    soft = {f"fabric.{way}_stiffness": "5 kN/m" for way in ("warp", "fill", "shear")}
    soft |= {"fabric.poisson": 0.3}
    variants = [{"name": "usual"}, {"name": "burst", "wind.air_density": 10} | soft]
    shutil.copytree(undisturbed.folder / "step1", tmp_path / "step1")
    tables = {"case": "mono-fixed", "set": {"wind.speed": 25} | TWO_PASSES, "variants": variants}
    with pytest.warns(UserWarning, match="No answer for 1 run"):
        harness.sweep(tables, tmp_path, report=False, keep_fields=True)
    (pilot,) = tmp_path.glob("step1/*_pilot")
    assert len(harness.load(pilot).passes) < 2
    assert_same_figures(rows_in(tmp_path)["usual"], undisturbed.rows[FIRST])


def model_at(speed):
    return build_model(read_case("mono-fixed", {"wind.speed": speed}))


def fields_in(folder):
    return {name: read_field(folder / name, width) for name, width in WIDTHS.items()}


@pytest.fixture
def pilot(undisturbed, tmp_path):
    """Any member that has kept its fields is as good as one."""
    return shutil.copytree(undisturbed.folder / "runs" / FIRST, tmp_path / "pilot")


def led(pilot, speed, bulge_of):
    """The fields before the pilot's bulge, after it, and led towards another."""
    response = borrow_response(pilot, model_at(speed), find_openfoam().version)
    start = shutil.copytree(response.before, pilot / "start")
    before, after = fields_in(response.before), fields_in(response.after)
    response.lead(start, bulge_of(response), RNG)
    return before, after, fields_in(start)


def test_the_same_bulge_leads_to_the_pilots_own_flow(pilot):
    _, after, found = led(pilot, 25, lambda response: response.bulge)
    for name in WIDTHS:
        np.testing.assert_allclose(found[name], after[name], rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(("size", "scale"), [(0.5, 0.5), (10.0, 2.0)])
def test_the_change_goes_with_the_bulge_up_to_twice_and_with_the_speed(pilot, size, scale):
    before, after, found = led(pilot, 75, lambda response: size * response.bulge)
    for name, factor in {"U": 3, "phi": 3, "p": 9}.items():
        expected = scale * factor * (after[name] - before[name])
        np.testing.assert_allclose(found[name] - before[name], expected, atol=1e-8)
    for name in ("k", "epsilon", "nut"):
        expected = scale * np.log(after[name] / before[name])
        np.testing.assert_allclose(np.log(found[name] / before[name]), expected, atol=1e-9)


def losing_a_file(response):
    (response.after / "nut").unlink()
    return response.bulge


@pytest.mark.parametrize(
    "bulge_of",
    [
        lambda response: -response.bulge,
        lambda response: 0.0 * response.bulge,
        lambda response: response.bulge * (np.arange(len(response.bulge)) % 2)[:, None],
        losing_a_file,
    ],
)
def test_an_unlike_bulge_or_a_damaged_pilot_leaves_the_fields_alone(pilot, bulge_of):
    before, _, found = led(pilot, 25, bulge_of)
    for name in WIDTHS:
        np.testing.assert_array_equal(found[name], before[name])


@pytest.mark.parametrize(
    ("step", "change"),
    [
        (1, {"algorithm": "simple"}),
        (1, {"load_spread": 0.02}),
        (3, {"load_spread": 0.02}),
        (3, {"remeshed": True}),
    ],
)
def test_only_a_steady_flow_on_one_mesh_leads(pilot, step, change):
    stored, model, version = harness.load(pilot), model_at(25), find_openfoam().version
    passes = list(stored.passes)
    passes[step // 2] = replace(passes[step // 2], flow=replace(passes[step // 2].flow, **change))
    RunFolder(pilot).save(replace(stored, passes=passes))
    assert borrow_response(pilot, model, version) is None
    assert can_pilot(pilot, model, version) == (step == 3)
