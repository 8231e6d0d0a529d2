"""Newton's linear systems, against dense solutions."""

from itertools import islice

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.sparse import block_diag

from solvers.structure.algebra import linear
from solvers.structure.algebra import linear as cholesky
from solvers.structure.algebra.assembly import Pattern, pattern_of
from solvers.structure.algebra.linear import Cholesky, Succession, dominant, largest_ratio
from tests.shapes import mono_slope, rim

SURFACE = mono_slope(8)
PATTERN = Pattern([SURFACE.triangles], ~rim(SURFACE))
LOAD = np.random.default_rng(1).normal(size=49)


def stiffness(seed, skew=0.0, shift=0.0):
    parts = np.random.default_rng(seed).normal(size=(2, len(SURFACE.triangles), 3, 3))
    symmetric = parts[0] @ parts[0].transpose(0, 2, 1) + shift * np.eye(3)
    return PATTERN.matrix([symmetric + skew * (parts[1] - parts[1].transpose(0, 2, 1))])


@pytest.fixture
def factorisations(monkeypatch):
    made, by_cholesky, by_lu = [], cholesky.Cholesky.factorise, linear.splu
    monkeypatch.setattr(
        cholesky.Cholesky, "factorise", lambda *given: made.append("LL") or by_cholesky(*given)
    )
    monkeypatch.setattr(linear, "splu", lambda *a, **k: made.append("LU") or by_lu(*a, **k))
    return made


def assert_solves(systems, matrix):
    left = matrix.toarray() @ systems.solve(matrix, LOAD, 1e-6) - LOAD
    assert np.linalg.norm(left) <= 1e-6 * np.linalg.norm(LOAD)


def test_a_factor_serves_until_the_matrix_has_changed(factorisations):
    systems = Succession()
    for shift in (0.0, 0.01, 0.02):
        assert_solves(systems, stiffness(0, skew=0.01, shift=shift))
    assert factorisations == ["LL"]
    assert_solves(systems, stiffness(2))
    assert factorisations == ["LL", "LL"]


@pytest.mark.parametrize("spoilt", [{"shift": -3.0}, {"skew": 20.0}], ids=str)
def test_an_indefinite_or_lopsided_matrix_is_solved_by_lu(factorisations, spoilt):
    systems = Succession()
    assert_solves(systems, stiffness(0, **spoilt))
    assert factorisations == ["LL", "LU"]
    assert_solves(systems, stiffness(0))
    assert factorisations.count("LU") == 1


def test_a_wrong_factor_cannot_give_a_wrong_answer(monkeypatch):
    monkeypatch.setattr(cholesky.Cholesky, "solve", lambda self, right_side: right_side[::-1])
    assert_solves(Succession(), stiffness(0))


@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_matrix_with_no_solution_gives_nan_even_after_a_sound_one(value):
    systems = Succession()
    assert_solves(systems, stiffness(0))
    assert np.isnan(systems.solve(stiffness(0) * value, LOAD, 1e-6)).all()


def test_the_largest_ratio_is_an_eigenvalue_or_infinite():
    other, matrix = stiffness(3), stiffness(4)
    expected = eigh(other.toarray(), matrix.toarray(), eigvals_only=True)[-1]
    assert largest_ratio(other, matrix) == pytest.approx(expected, rel=1e-4)
    assert largest_ratio(other, stiffness(4, shift=-3.0)) == np.inf


def test_a_pattern_sums_twin_empty_and_wholly_held_sets():
    rng, free = np.random.default_rng(5), np.array([True, False, True, True, False])
    sets = [[[0, 1, 2], [3, 2, 4]], np.zeros((0, 2), int), [[0, 1, 2], [3, 2, 4]], [[1, 4]]]
    sets = [np.array(dofs) for dofs in sets]
    blocks = [rng.normal(size=(*dofs.shape, dofs.shape[1])) for dofs in sets]
    dense = np.zeros((5, 5))
    for dofs, block in zip(sets, blocks, strict=True):
        np.add.at(dense, (dofs[:, :, None], dofs[:, None, :]), block)
    assert Pattern(sets, free).matrix(blocks).toarray() == pytest.approx(dense[free][:, free])
    assert Pattern(sets, np.zeros(5, bool)).matrix(blocks).shape == (0, 0)


def test_equal_ratios_are_all_found_in_order_with_their_own_modes():
    matrix, other = (block_diag([one] * 3, "csc") for one in (stiffness(4), 9.0 * stiffness(5)))
    factors = Cholesky(matrix)
    assert factors.factorise(matrix)
    values, modes = map(np.array, zip(*islice(dominant(other, factors), 7), strict=True))
    expected = eigh(other.toarray(), matrix.toarray(), eigvals_only=True)[::-1][:7]
    assert values == pytest.approx(expected, rel=1e-4)
    assert modes @ matrix @ modes.T == pytest.approx(np.eye(7), abs=1e-3)


def test_a_pattern_is_used_again_only_for_the_same_elements_and_supports():
    triangles, free = SURFACE.triangles, ~rim(SURFACE)
    kept = pattern_of([triangles], free)
    assert pattern_of([triangles.copy()], free.copy()) is kept
    assert pattern_of([triangles[::-1]], free) is not kept
    assert pattern_of([triangles.reshape(-1, 6)], free) is not kept
    assert pattern_of([triangles], ~free) is not kept
