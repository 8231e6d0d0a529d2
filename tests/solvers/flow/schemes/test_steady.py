"""When the steady scheme falls back to SIMPLE, with a stand-in for the solver's runs."""

from types import SimpleNamespace

import numpy as np
import pytest

from solvers.flow.errors import Diverged
from solvers.flow.schemes.settling import Verdict
from solvers.flow.schemes.steady import Iteration, SteadyScheme
from solvers.flow.turbulence import RNG


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Solves until the outcomes are used up. Returns each run's algorithm and limit."""

    def flows(outcomes, may_fall_back=True):
        scheme = SteadyScheme("simplec", "draft", False, RNG, 20.0, 1500, 1, may_fall_back)
        left, runs = list(outcomes), []

        def run(iteration, mesh, start, on_iteration):
            is_simplec = "consistent yes;" in (tmp_path / "system/fvSolution").read_text()
            runs.append(("simplec" if is_simplec else "simple", iteration.limit))
            (tmp_path / str(start + 5)).mkdir()  # which fails if an abandoned run has left it
            if (outcome := left.pop(0)) == "diverges":
                raise Diverged("diverged", tmp_path / "log")
            return start + 5, Verdict(np.zeros(1), 0.0, True, steady=outcome == "steady")

        monkeypatch.setattr(Iteration, "run", run)
        scheme.write_settings(tmp_path)
        runner, time = SimpleNamespace(dialect=None), 0
        while left:
            time, _ = scheme.advance(runner, tmp_path, None, time, time == 0, lambda _: None)
        assert scheme.algorithm == runs[-1][0]
        return runs

    return flows


@pytest.mark.parametrize("first", ["swings", "diverges"])
def test_a_first_flow_that_is_not_steady_is_begun_again_with_simple_for_good(solve, first):
    runs = solve([first, "swings", "swings"])
    assert runs == [("simplec", 100), ("simple", 1500), ("simple", 1500)]


def test_a_steady_first_flow_fixes_simplec_for_good(solve):
    assert solve(["steady", "swings"]) == [("simplec", 100), ("simplec", 1500)]


def test_an_algorithm_that_is_fixed_is_left_to_diverge(solve):
    with pytest.raises(Diverged):
        solve(["diverges"], may_fall_back=False)
