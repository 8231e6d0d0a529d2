"""The loop against a system whose answer is known: u = 1 + gain x shape at each node."""

from types import SimpleNamespace

import numpy as np
import pytest

from harness.coupling.convergence import Coefficients, Criterion, Trial, diagnose, has_come_round
from harness.coupling.loop import iterate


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
def test_the_loop_converges_where_plain_iteration_crawls_or_oscillates(gains):
    system = Linear(*gains)
    trials = system.run(TIGHT, passes=40)  # plain iteration needs over 90, or diverges
    assert TIGHT.is_met(trials)
    assert trials[-1].displacement[:, 2] == pytest.approx(system.answer, abs=1e-4)
    assert [trial.relaxation for trial in trials[:2]] == [1.0, 1.0]


@pytest.mark.parametrize("gains", [(1.2,), (1.05, 0.3), (1.5, -0.8)])
def test_the_loop_does_not_settle_on_an_unstable_shape(gains):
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


LOADS = Criterion(span=300.0, tolerance=1 / 300, measure="loads")


@pytest.mark.parametrize("seed", range(40))
def test_the_criterion_on_the_loads_stops_within_1_percent(seed):
    """Here Eq. 19 holds from Step 4 on, however far the answer is."""
    system = Linear(*np.random.default_rng(seed).uniform(-0.9, 0.95, 4))
    trials = system.run(LOADS, passes=40)
    assert LOADS.is_met(trials)
    error = np.abs(trials[-1].displacement[:, 2] - system.answer).max()
    assert error < 0.01 * system.answer.max()


def test_a_coefficient_that_still_moves_holds_the_loop_though_the_shape_is_at_rest():
    def passes(*lifts):
        loads = (Coefficients(np.array([lift]), size=1.0) for lift in lifts)
        return [Trial(lifted(1.0), lifted(1.0), 1.0, one) for one in loads]

    assert not LOADS.is_met(passes(1.0, 1.02))
    assert LOADS.is_met(passes(1.0, 1.002))
    assert LOADS.is_met(passes(0.0, 0.0002))  # near zero, it is judged beside the mean load


@pytest.mark.parametrize(
    ("bulges", "swing", "has_settled"),
    [
        ((1.0, 1.1, 1.085, 1.1), 0.04, True),
        ((1.0, 1.1, 1.085), 0.04, False),  # too few to tell
        ((1.0, 1.1, 1.085, 1.1), 0.009, False),  # a swing that raises no warning is no excuse
        ((1.0, 1.1, 1.05, 1.1), 0.04, False),
        ((1.0, 1.1, 1.115, 1.13), 0.08, False),  # it creeps
    ],
)
def test_a_swinging_flow_ends_once_its_passes_only_scatter(bulges, swing, has_settled):
    trials = [
        Trial(lifted(seen), lifted(bulge), 1.0, Coefficients(np.array([bulge]), 1.0, swing))
        for seen, bulge in zip((0.0, *bulges), bulges, strict=False)
    ]
    assert LOADS.is_met(trials) == has_settled


class Whirl(Linear):
    """A bulge that turns from one mode into the other, and stiffens as it grows."""

    def loads(self, shape):
        (a, b), (gain, turn) = shape[:, 2], self.gains
        push = np.array([gain * a - turn * b + 0.05, turn * a + gain * b])
        return SimpleNamespace(pressure=push / np.sqrt(1.0 + push @ push))


@pytest.mark.slow
def test_a_roof_that_goes_round_is_stopped_and_one_that_spirals_in_is_not():
    trials = Whirl(1.3, 0.5).run(LOADS, passes=200)
    assert (has_come_round(trials), LOADS.is_met(trials), len(trials) < 40) == (True, False, True)
    assert LOADS.is_met(Whirl(0.85, 0.5).run(LOADS, passes=200))


@pytest.mark.slow
def test_a_roof_with_two_equilibria_ends_at_the_nearer_and_never_between_them():
    system = Whirl(2.0, 0.0)
    for start, end in ((0.0, 0.87), (-0.1, -0.86)):  # the unstable one is at -0.05
        *_, (last, _, _) = iterate(system, system, 2, LOADS, 40, start=lifted(start, 0.0))
        assert last.displacement[0, 2] == pytest.approx(end, abs=0.01)
