"""`canopyfsi reproduce`, whole."""

import pytest

import harness
from tests.command import canopyfsi

pytestmark = pytest.mark.validation


def test_the_paper_is_reproduced(tmp_path):
    assert canopyfsi("reproduce", "--out", tmp_path, "--workers", 1).returncode == 0
    found = harness.reproduce(tmp_path, report=False)
    for name in ("means", "reactions", "excesses", "growth", "factors"):
        print(getattr(found, name).round(3).to_string())
    assert len(found.designs) == 12
    for force in ("X_kN", "Z_kN"):
        ours, published = (found.reactions[name].tolist() for name in (force, f"{force}_paper"))
        assert ours == pytest.approx(published, abs=1.0)
    # The hypar's depend on the members, whose sizes are assumed.
    slopes = found.excesses.filter(like="mono", axis="index")
    assert slopes["apex"].tolist() == slopes["apex_paper"].tolist()
