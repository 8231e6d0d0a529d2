"""The time and the memory from stored histories to peak loads: histories.py.

The histories are random numbers on `mono-fixed`, so no flow runs. The resonant part and the
structure's seven solutions are counted.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import harness
from benchmarks.measuring import against, show_seconds
from cases.model.build import build_model
from cases.reading import read_case
from harness.peaks.from_histories import peaks_from_histories
from harness.peaks.mean_state import MeanState
from harness.peaks.modes import find_modes
from postprocess.results.histories import Histories, Segment

SEGMENT = 500  # samples
HEADER = {"interval": 0.1, "cells": 0, "blockage": 0.0, "resolved_Hz": 1.0}


def main(folder: Path) -> None:
    mesh = {"roof.element_size": 0.47}
    given = mesh | {"load": {"windward": -1.0, "leeward": -1.0}}
    mean = harness.run("mono-fixed", folder / "mean", overrides=given, report=False).final
    model = build_model(read_case("mono-fixed", mesh | {"peaks.method": "les"}))
    modes = find_modes(model, mean, 1)
    histories, draw = Histories(folder / "histories"), np.random.default_rng(0).normal
    histories.begin(HEADER)
    triangles, held = len(mean.pressure), []
    for samples in (10_000, 100_000):
        while histories.count * SEGMENT < samples:
            wind, noise = draw([1.0, 0.0, 0.0], 0.1, (SEGMENT, 3)), np.zeros(SEGMENT)
            Cp = draw(-0.5 * wind[:, :1] ** 2, 0.1, (SEGMENT, triangles))
            histories.append(Segment(Cp, -Cp, wind, noise))
        began = time.process_time()
        peaks_from_histories(MeanState(model, mean, modes), histories)
        seconds = time.process_time() - began
        tracemalloc.start()  # it slows the work, so it has a turn of its own
        peaks_from_histories(MeanState(model, mean, modes), histories)
        held.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        disk = sum(path.stat().st_size for path in histories.folder.iterdir())
        sizes = f"of CPU, {held[-1] / 1e6:.0f} MB in memory, {disk / 1e6:.0f} MB on disk"
        show_seconds(f"{samples:,} samples on {triangles:,} triangles", [seconds], sizes)
    against("Memory, for ten times the record", held[1] / held[0], "under", 1.2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
