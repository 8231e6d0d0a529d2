"""Which algorithm iterates the flow. Every pass of a run must have the same one."""

import shutil

import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from solvers.flow.openfoam.installation import find_openfoam

pytestmark = pytest.mark.slow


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
    assert algorithms(result) == ["simple"] * len(result.passes)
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


def test_both_algorithms_give_the_same_passes(tmp_path):
    keys = {"coupling.criterion": "peak"}
    quick = harness.run("mono-fixed", tmp_path / "quick", overrides=keys, report=False)
    keys["flow.algorithm"] = "simple"
    plain = harness.run("mono-fixed", tmp_path / "plain", overrides=keys, report=False)
    assert (algorithms(quick), algorithms(plain)) == (["simplec"] * 2, ["simple"] * 2)
    assert (is_consistent(tmp_path / "quick"), is_consistent(tmp_path / "plain")) == (True, False)
    for one, other in zip(quick.passes, plain.passes, strict=True):
        assert one.coefficients == pytest.approx(other.coefficients, rel=0.01, abs=1e-3)
