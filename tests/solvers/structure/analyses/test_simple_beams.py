"""Spans and posts against the formulas of a beam table."""

import numpy as np
import pytest

from solvers.structure.analyses.simple_beams import cantilever_posts, midspan_moment, simple_spans


def test_a_line_load_bends_each_span_on_its_own():
    moment, reactions = simple_spans(np.zeros(2), line=500.0, length=12.0, spans=3)
    assert moment == midspan_moment(500.0, 4.0) == pytest.approx(500.0 * 4.0**2 / 8.0)
    assert reactions == pytest.approx([1000.0, 2000.0, 2000.0, 1000.0])


def test_a_force_between_the_stations_gives_p_a_b_over_l():
    """It acts upward, a third of the way along. The force on a support bends nothing."""
    moment, reactions = simple_spans(np.array([70.0, -900.0, 0.0, 0.0]), 0.0, length=6.0, spans=1)
    assert moment == pytest.approx(900.0 * 2.0 * 4.0 / 6.0)
    assert reactions == pytest.approx([70.0 - 600.0, -300.0])


def test_a_force_loads_only_its_own_span_and_adds_to_the_line_load():
    forces = np.array([0.0, 0.0, 0.0, 800.0, 0.0])
    moment, reactions = simple_spans(forces, line=100.0, length=10.0, spans=2)
    assert moment == pytest.approx(800.0 * 5.0 / 4.0 + 100.0 * 5.0**2 / 8.0)
    assert reactions == pytest.approx([250.0, 500.0 + 400.0, 250.0 + 400.0])


def test_compression_amplifies_a_posts_moment_and_tension_does_not():
    length, stiffness = 3.0, 2e5
    euler = np.pi**2 * stiffness / (2.0 * length) ** 2
    compression = euler * np.array([-0.5, 0.0, 0.5, 1.2])
    moments, shares = cantilever_posts(compression, np.full(4, 400.0), 50.0, length, stiffness)
    assert shares == pytest.approx([0.0, 0.0, 0.5, 1.2])
    assert moments / (400.0 * 3.0 + 50.0 * 3.0**2 / 2.0) == pytest.approx([1.0, 1.0, 2.0, 100.0])
