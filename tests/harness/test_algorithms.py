"""Which algorithm iterates the flow. Every pass of a run must have the same one."""

import shutil
from dataclasses import replace

import pytest

import harness
from cases.model import build_model
from cases.reading import read_case
from postprocess.store import write_result
from solvers.flow.installation import find_openfoam


def algorithms(result):
    return [one["flow_algorithm"] for one in result.summary["passes"]]


def is_consistent(folder):
    return "consistent yes;" in (folder / "openfoam/system/fvSolution").read_text()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, "simplec"),
        ({"flow.domain": "tunnel"}, "simple"),
        ({"flow.algorithm": "SIMPLE"}, "simple"),
        ({"flow.domain": "tunnel", "flow.algorithm": "simplec"}, "simplec"),
    ],
)
def test_the_papers_tunnel_keeps_its_algorithm_unless_told(keys, expected):
    flow = build_model(read_case("mono-fixed", keys)).flow
    assert flow.solved_algorithm == expected
    # Stored sweeps know their shared steps by this.
    assert ("algorithm" in repr(flow)) == ("flow.algorithm" in keys)


def test_a_flow_that_never_holds_still_is_left_to_simple(tmp_path):
    """In a smooth wind the flow over a steep roof separates, and swings."""
    keys = {"wind.turbulence_intensity": 0.1, "wind.speed": 20}
    result = harness.run("mono-fixed", tmp_path, overrides=keys, report=False)
    assert algorithms(result) == ["simple", "simple"]
    assert not is_consistent(tmp_path)


def test_a_flow_that_diverges_is_left_to_simple(tmp_path, shadow):
    name = find_openfoam().dialect.solver
    upset = """sed -i 's/ p 1.25;/ p 9;/' "$2/system/fvSolution" """
    shadow(name, f'{upset}\nexec {shutil.which(name)} "$@"')
    result = harness.run("mono-fixed", tmp_path / "out", overrides={"fabric": None}, report=False)
    assert algorithms(result) == ["simple"]
    assert 0.90 < result.summary["final"]["CL"] < 1.08

    with pytest.raises(harness.FlowError, match="diverged"):
        harness.run(
            "mono-fixed", tmp_path / "told", overrides={"flow.algorithm": "simplec"}, report=False
        )


def test_a_run_begun_before_there_was_a_choice_goes_on_with_simple(tmp_path):
    keys = {"flow.algorithm": "simple", "coupling.max_passes": 1}
    with pytest.raises(harness.NotConverged) as stopped:
        harness.run("mono-fixed", tmp_path / "old", overrides=keys, report=False)
    begun = stopped.value.result
    del begun.case["flow"]["algorithm"]
    (first,) = begun.passes
    passes = [replace(first, flow=replace(first.flow, algorithm=None))]
    write_result(replace(begun, passes=passes), tmp_path / "old/result.h5")

    old = harness.run("mono-fixed", tmp_path / "old", report=False)
    assert algorithms(old) == [None, "simple"]
    assert not is_consistent(tmp_path / "old")

    new = harness.run("mono-fixed", tmp_path / "new", report=False)
    assert algorithms(new) == ["simplec", "simplec"]
    assert is_consistent(tmp_path / "new")
    for quick, plain in zip(new.passes, old.passes, strict=True):
        assert quick.coefficients == pytest.approx(plain.coefficients, rel=0.01, abs=1e-3)
