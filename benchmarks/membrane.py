"""The membrane solve against Kratos, and against its own size: membrane.py KRATOS_PYTHON.

The problem is `mono-fixed` under apex 1, with no weight, on one thread. Both solvers are timed from
their finished model to the equilibrium, sparsity pattern included.
"""

import cProfile
import json
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measuring import against, require, show_seconds, timed_script

KRATOS = Path(__file__).with_name("kratos.py")
KRATOS_SOLVERS = ("amgcl", "amgcl-blocks", "sparse-lu")
SMALL, MIDDLE, LARGE = 100, 200, 316  # elements along a side: 20k, 80k and 200k triangles
SAME, LOOSE = 1e-9, 1e-4  # of the load: canopyfsi's own tolerance, and one that suffices for 0.1%
REPEATS = 3


def memory(name: str) -> int:
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def child(folder: str, side: str) -> None:
    import ctypes

    from cases.model.build import build_model
    from cases.reading import read_case
    from solvers.structure.analyses import newton
    from solvers.structure.loads import FollowerPressure

    keys = {"load.windward": -2.45, "load.leeward": -0.19, "fabric.weight": 0}
    model = build_model(read_case("mono-fixed", keys | {"roof.element_size": 15 / int(side)}))
    surface, structure, pressure = model.surface, model.structure, model.given_pressure()
    # What form-finding has used and freed must count neither for the solve nor against it.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, began = memory("VmRSS"), time.perf_counter()
    loads = FollowerPressure(surface, pressure), *structure.weights
    found = newton.solve(structure.bodies, loads, structure.held)
    seconds, peak = time.perf_counter() - began, memory("VmHWM")
    np.savez(
        Path(folder, "problem.npz"),
        points=surface.points,
        triangles=surface.triangles,
        held=surface.rim_nodes,
        axes=model.membrane.axes,
        stiffness=np.linalg.inv(model.membrane.fabric.compliance),
        prestress=model.membrane.prestress[0],
        pressure=pressure,
        displacement=found.motion.reshape(2, -1, 3)[0],
    )
    with cProfile.Profile() as profile:
        newton.solve(structure.bodies, loads, structure.held)
    cholmod = sum(one.totaltime for one in profile.getstats() if "cholmod" in str(one.code))
    figures = {"seconds": seconds, "bytes": peak - before, "iterations": found.iterations}
    print(json.dumps(figures | {"cholmod": cholmod}))


class Size:
    """One mesh. canopyfsi is timed beside each run of Kratos, since the machine's pace drifts."""

    def __init__(self, folder: str, side: int) -> None:
        print(f"{2 * side**2:,} triangles")
        self._folder, self._side, self._runs, self._errors = folder, side, [], []

    def ours(self) -> None:
        self._runs.append(timed_script(__file__, "child", self._folder, self._side)[1])

    def kratos(self, python: str, solver: str, tolerance: float) -> float:
        self.ours()
        problem = Path(self._folder, "problem.npz")
        run = timed_script(KRATOS, problem, solver, tolerance, python=python)[1]
        own, other = np.load(problem)["displacement"], np.load(problem.with_name("kratos.npy"))
        self._errors.append(np.linalg.norm(own - other, axis=1).max() / np.abs(other).max())
        remark = f"{run['iterations']} iterations"
        return show_seconds(f"Kratos, {solver}, to {tolerance:.0e}", [run["seconds"]], remark)

    @property
    def in_cholmod(self) -> float:
        return statistics.median(run["cholmod"] for run in self._runs)

    def finish(self) -> tuple[float, int]:
        """canopyfsi's seconds, and the bytes that its solve adds."""
        self.ours()
        while len(self._runs) < REPEATS:
            self.ours()
        if self._errors:
            require("Worst node's difference, over the peak", max(self._errors), 0.001)
        added = max(run["bytes"] for run in self._runs)
        remark = f"{self._runs[0]['iterations']} iterations, {added / 1e6:.0f} MB"
        return show_seconds("canopyfsi", [run["seconds"] for run in self._runs], remark), added


def main(python: str) -> None:
    solvers, own = KRATOS_SOLVERS, {}
    with tempfile.TemporaryDirectory() as folder:
        for side in (SMALL, MIDDLE):
            size = Size(folder, side)
            times = {solver: size.kratos(python, solver, SAME) for solver in solvers}
            solvers = (fastest := min(times, key=times.get),)
            loose = size.kratos(python, fastest, LOOSE)
            seconds, _ = own[side] = size.finish()
            against("Kratos's best over canopyfsi", times[fastest] / seconds, "at least", 25.0)
            print(f"  If only CHOLMOD took time: {times[fastest] / size.in_cholmod:.2f}")
            print(f"  If Kratos alone stops at {LOOSE:.0e}: {loose / seconds:.2f}")
        large = Size(folder, LARGE).finish()
    against("Time, over that of 20,000", large[0] / own[SMALL][0], "at most", 20.0)
    against("Memory, over that of 20,000", large[1] / own[SMALL][1], "at most", 12.0)


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
    else:
        main(*sys.argv[1:])
