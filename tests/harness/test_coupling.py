"""The loop against a system whose answer is known: u = 1 + gain x shape at each node."""

from types import SimpleNamespace

import numpy as np
import pytest

from harness.convergence import Criterion, Trial, diagnose
from harness.coupling import iterate


class Linear:
    def __init__(self, *gains):
        self.gains = np.array(gains)
        self.answer = 1.0 / (1.0 - self.gains)

    def loads(self, shape):
        return SimpleNamespace(pressure=1.0 + self.gains * shape[:, 2])

    def deform(self, pressure):
        return SimpleNamespace(displacement=np.outer(pressure, [0.0, 0.0, 1.0]))

    def run(self, criterion, passes=30, history=()):
        steps = iterate(self, self, len(self.gains), criterion, passes, history)
        return [*history, *(trial for trial, _, _ in steps)]


TIGHT = Criterion(span=1.0, tolerance=1e-6, measure="any-node")


def lifted(*heights):
    return np.outer(heights, [0.0, 0.0, 1.0])


def test_a_weak_coupling_is_the_papers_plain_iteration():
    trials = Linear(0.1).run(Criterion(span=1.0, tolerance=1 / 300))
    assert [trial.displacement[0, 2] for trial in trials] == pytest.approx([1, 1.1, 1.11, 1.111])
    assert {trial.relaxation for trial in trials} == {1.0}


def test_one_pass_never_counts_as_converged():
    assert len(Linear(0.0).run(Criterion(span=1e6, tolerance=0.1))) == 2


@pytest.mark.parametrize("gains", [(0.86,), (0.9, 0.4, 0.1), (-0.95, 0.2), (-2.5, -0.3)])
def test_aitken_converges_where_plain_iteration_crawls_or_oscillates(gains):
    system = Linear(*gains)
    trials = system.run(TIGHT, passes=40)  # plain iteration needs over 90, or diverges
    assert TIGHT.is_met(trials)
    assert trials[-1].displacement[:, 2] == pytest.approx(system.answer, abs=1e-4)
    assert [trial.relaxation for trial in trials[:2]] == [1.0, 1.0]


@pytest.mark.parametrize("gains", [(1.2,), (1.05, 0.3), (1.5, -0.8)])
def test_aitken_does_not_settle_on_an_unstable_shape(gains):
    trials = Linear(*gains).run(TIGHT)
    assert not TIGHT.is_met(trials)
    assert all(trial.relaxation > 0.0 for trial in trials)
    assert "growing" in diagnose(trials)


def test_convergence_is_judged_on_the_unrelaxed_change():
    """Two nearly equal answers from two nearly equal shapes are no sign of convergence."""
    trials = [Trial(lifted(0.5), lifted(1.0)), Trial(lifted(0.5001), lifted(1.0), 0.0002)]
    assert not Criterion(span=1.0, tolerance=0.01).is_met(trials)


def test_any_node_sees_a_change_that_the_peak_hides():
    trials = [Trial(lifted(0, 0), lifted(1.0, 0.2)), Trial(lifted(1.0, 0.2), lifted(1.0, 0.6))]
    assert Criterion(1.0, 0.01, "peak").is_met(trials)
    assert not Criterion(1.0, 0.01, "any-node").is_met(trials)


def test_a_small_change_that_grows_has_not_converged():
    loose = Criterion(span=1e4, tolerance=1 / 300)
    trials = Linear(1.2).run(loose, passes=6)
    assert all(loose.change(trial) < loose.tolerance for trial in trials)
    assert not loose.is_met(trials)


def test_a_small_change_that_lingers_is_followed_to_the_answer():
    """Eq. 19 alone would stop at 1.95 of the 20."""
    trials = Linear(0.95).run(Criterion(span=300.0, tolerance=1 / 300))
    assert trials[-1].displacement[0, 2] == pytest.approx(20.0, abs=1.0)


def test_a_roof_that_flips_over_has_not_converged():
    trials = [Trial(lifted(0.0), lifted(1.0)), Trial(lifted(1.0), lifted(-1.0))]
    assert not Criterion(1.0, 0.01, "peak").is_met(trials)
    assert "oscillating" in diagnose(trials)


def test_running_out_of_passes_is_told_from_divergence():
    assert "raise coupling.max_passes" in diagnose(Linear(0.3).run(TIGHT, passes=3))


def test_a_resumed_iteration_is_the_same_iteration():
    system = Linear(0.9, 0.4, -0.6)
    whole = system.run(TIGHT)
    resumed = system.run(TIGHT, history=whole[:4])
    np.testing.assert_array_equal([t.shape for t in resumed], [t.shape for t in whole])
