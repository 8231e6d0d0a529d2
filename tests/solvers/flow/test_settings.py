"""Stored sweeps know their shared flows by a digest of the settings' repr."""

import pytest

from cases.model.build import build_model
from cases.reading import read_case
from harness.sweeps.planning.sharing import family_of
from tests.measured import measured
from tests.neighbours import box, level_roof, write_parts

PROFILE = [[3, 28, 0.25], [6, 32, 0.2], [12, 36, 0.16]]
CHOSEN = {"flow.algorithm": "simple", "flow.turbulence": "k-omega-sst"}


def family(case, keys=None):
    return family_of("roof", build_model(read_case(case, keys)).flow)


@pytest.mark.parametrize(
    ("case", "keys", "released"),
    [
        ("mono-fixed", {}, "3e1b4d48be10"),
        ("mono-fixed", {"flow.domain": "tunnel"}, "c1d70a41e3d6"),
        ("mono-fixed", measured(PROFILE), "8a72c540bbc5"),
        ("mono-fixed", CHOSEN, "55ee6301bac7"),
        ("attached", {}, "1db2a37cbb0d"),
    ],
    ids=["open", "tunnel", "measured profile", "chosen algorithm and model", "attached"],
)
def test_a_family_keeps_its_released_digest(case, keys, released):
    assert family(case, keys) == released


def test_a_family_with_neighbours_keeps_its_released_digest(tmp_path):
    house = write_parts(tmp_path / "house.obj", box((3, -4, 0), (7, 4, 5), floor=False))
    assert family(level_roof(house)) == "387e1dad9037"
