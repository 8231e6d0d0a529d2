"""The load on a membrane against a measurement, rigid and flexible. And a square plate's."""

import pytest

import harness
from tests.validation.misses import expect_a_miss
from tests.validation.recording import record
from tests.wing import FLEXIBLE, RIGID, SPEEDS, normal_force_and_camber, wing

pytestmark = pytest.mark.validation

GRIDS = ("draft", "standard")
# The aim is 10%, which is not met everywhere. These only tell a model that has gone wrong.
WRONG_FORCE, WRONG_CAMBER = 0.3, 0.4
SQUARE_PLATE = {10: (0.26, 0.34), 20: (0.75, 0.84)}  # the range of published CN
MISSED = {  # and recorded and quoted like the others
    ("draft", 6): "at the least load, force and camber are about half too large",
    ("draft", 20): "in the stall, a small bulge does not raise the force",
    ("standard", 16): "on this grid the stall begins sooner",
}


def solved(case, folder):
    result = harness.run(case, folder, report=False)
    figures = normal_force_and_camber(result)
    print(result.passes[0].flow.cells, "cells", *(f"{one:.4f}" for one in figures))
    print(*result.warning_kinds, result.summary["checks"]["load_spread"])
    return figures


@pytest.mark.parametrize(
    ("grid", "incidence"),
    [*(("draft", incidence) for incidence in RIGID), ("standard", 10), ("standard", 16)],
)
def test_the_wing(tmp_path, request, grid, incidence):
    """Writes the figures that the reports quote."""
    tables = {"case": wing(incidence, grid), "vary": {"wind.speed": list(SPEEDS)}}
    sweep = harness.sweep(tables, tmp_path, workers=1, report=False)
    assert sweep.counts == {"converged": len(SPEEDS)}
    rows = []
    for id, speed, measured in zip(sweep.table["id"], SPEEDS, FLEXIBLE[incidence], strict=True):
        result = sweep.member(id)
        pairs = zip(normal_force_and_camber(result), (RIGID[incidence], *measured), strict=True)
        row = {"resolution": grid, "incidence": incidence, "speed": speed}
        for name, (ours, theirs) in zip(("rigid", "flexible", "camber"), pairs, strict=True):
            row |= {name: ours, f"{name}_measured": theirs}
            print(f"{speed} m/s, {name}: {ours:.4f}, {ours / theirs - 1.0:+.1%}")
        print(result.passes[0].flow.cells, "cells", *result.warnings)
        rows.append(row | {"OpenFOAM": result.versions["OpenFOAM"]})
    record("wing", f"{grid} {incidence:02}", rows)

    if reason := MISSED.get((grid, incidence)):
        expect_a_miss(request, reason)
    forces = [rows[0]["rigid"], *(row["flexible"] for row in rows)]
    assert forces == sorted(forces)  # as measured at every incidence
    for row in rows:
        assert row["rigid"] == pytest.approx(row["rigid_measured"], rel=WRONG_FORCE)
        assert row["flexible"] == pytest.approx(row["flexible_measured"], rel=WRONG_FORCE)
        assert row["camber"] == pytest.approx(row["camber_measured"], rel=WRONG_CAMBER)


def test_the_unknown_prestress_can_only_lower_the_wings_load(tmp_path):
    slack = solved(wing(10), tmp_path / "slack")
    taut = solved(wing(10, prestrain=0.01), tmp_path / "taut")
    assert slack[0] < taut[1] < slack[1]


@pytest.mark.parametrize("incidence", SQUARE_PLATE)
def test_the_square_plate(tmp_path, incidence):
    """Nobody has measured it in latex, so there the two grids check each other."""
    least, most = SQUARE_PLATE[incidence]
    coarse, finer = (solved(wing(incidence, grid, aspect=1.0), tmp_path / grid) for grid in GRIDS)
    for rigid, flexible, _ in (coarse, finer):
        assert least * (1.0 - WRONG_FORCE) < rigid < most * (1.0 + WRONG_FORCE)
        assert flexible > rigid
    assert coarse == pytest.approx(finer, rel=0.1)
