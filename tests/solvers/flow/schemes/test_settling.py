"""The stopping rule, on made-up histories of a plate with one face on each side."""

import numpy as np
import pytest

from solvers.flow.schemes.settling import LoadWatch


def follow(lift, residual=1e-5, snapshots=200, window=4):
    sides = np.array([[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]])
    watch = LoadWatch(np.zeros((2, 3)), sides, window, long_window=20)
    for count in range(1, snapshots + 1):
        if verdict := watch.add(np.array([-lift(count), 0.0]), residual):
            return count, verdict
    return snapshots, watch.at_limit()


def test_a_settling_load_stops_early_and_close_to_its_limit():
    count, verdict = follow(lambda n: 1.0 + 0.7**n)
    assert verdict.settled
    assert count < 30
    assert verdict.cp[0] == pytest.approx(-1.0, abs=1e-3)


def test_a_short_window_stops_a_quick_flow_sooner():
    count, verdict = follow(lambda n: 1.0 + 0.4**n, window=2)
    assert count == follow(lambda n: 1.0 + 0.4**n)[0] - 2
    assert verdict.cp[0] == pytest.approx(-1.0, abs=2e-4)


def test_a_short_window_does_not_take_a_late_turning_point_for_rest():
    def lift(n):
        return 1.0 + 5e-4 * (min(n, 26) - 18) ** 2

    count, verdict = follow(lift, window=2)
    assert count > 26
    assert verdict.steady
    assert verdict.cp[0] == pytest.approx(-lift(99), abs=1e-3)


def test_large_residuals_hold_a_still_load_for_longer():
    assert follow(lambda n: 1.0)[0] == 5
    assert follow(lambda n: 1.0, residual=0.1)[0] == 40


def test_a_swinging_load_is_averaged_and_its_spread_recorded():
    _, verdict = follow(lambda n: 1.0 + 0.05 * np.sin(0.9 * n))
    assert (verdict.settled, verdict.steady) == (True, False)
    assert verdict.cp[0] == pytest.approx(-1.0, abs=0.005)
    assert verdict.spread == pytest.approx(0.1, rel=0.1)


def test_a_drifting_load_is_never_taken_for_settled():
    count, verdict = follow(lambda n: 1.0 + 0.004 * n)
    assert (count, verdict.settled) == (200, False)


def test_too_few_iterations_are_never_taken_for_settled():
    assert not follow(lambda n: 1.0, snapshots=1)[1].settled
    assert not follow(lambda n: 1.0, snapshots=4)[1].settled


def test_pressures_that_shift_under_a_still_force_are_a_pause_and_not_rest():
    """Load moves between two faces, which changes no force. Then the separation gives way."""
    sides = np.array([[0.0, 0.0, -1.0], [0.0, 0.0, -1.0], [0.0, 0.0, 2.0]])
    watch = LoadWatch(np.zeros((3, 3)), sides, window=2, long_window=20)
    for count in range(1, 100):
        shift, fall = 0.002 * min(count, 8), 0.1 * (1.0 - 0.5 ** max(count - 8, 0))
        if verdict := watch.add(np.array([-1.0 + shift + fall, -1.0 - shift, 0.0]), 1e-5):
            break
    assert verdict.cp[0] == pytest.approx(-0.884, abs=1e-3)
