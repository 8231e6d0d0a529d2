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


def at_the_limit(halves, snapshots):
    """A plate with a load on each half, which never settles before the limit."""
    centres = np.array([[-0.25, 0.0, 0.0], [0.25, 0.0, 0.0], [0.0, 0.0, 0.0]])
    sides = np.array([[0.0, 0.0, -0.5], [0.0, 0.0, -0.5], [0.0, 0.0, 1.0]])
    watch = LoadWatch(centres, sides, window=4, long_window=20)
    for count in range(1, snapshots + 1):
        assert not watch.add(np.array([*-halves(count), 0.0]), 0.1)
    return watch.at_limit()


def slow_swing(count):
    phase = 2.0 * np.pi * count / 70.0
    return 1.0 + 0.2 * np.array([np.sin(phase), np.cos(phase)])


@pytest.mark.parametrize("snapshots", [600, 610, 1000])
def test_more_iterations_find_the_mean_of_a_swing_that_is_slower_than_the_windows(snapshots):
    assert not at_the_limit(slow_swing, 100).settled
    verdict = at_the_limit(slow_swing, snapshots)
    assert (verdict.settled, verdict.steady) == (True, False)
    assert verdict.cp[:2] == pytest.approx([-1.0, -1.0], abs=0.02)
    assert verdict.spread > 0.2


@pytest.mark.parametrize("snapshots", [300, 315])
def test_a_late_change_of_pattern_is_not_averaged_away(snapshots):
    def halves(count):
        return 0.9 + 0.1 * slow_swing(count) + 0.1 * (count > snapshots - 14)

    assert not at_the_limit(halves, snapshots).settled


def test_a_slow_swing_on_a_drifting_load_is_not_settled():
    assert not at_the_limit(lambda count: slow_swing(count) + 5e-4 * count, 600).settled
