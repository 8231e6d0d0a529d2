"""The membrane solve against Kratos, and against its own size: membrane.py KRATOS_PYTHON.

The problem is `mono-fixed` under apex 1, with no weight, on one thread. Both solvers are timed from
their finished model to the equilibrium, sparsity pattern included.
"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measuring import against, require, show_seconds, timed_script

KRATOS = Path(__file__).with_name("kratos.py")
KRATOS_SOLVERS = ("amgcl", "amgcl-blocks", "sparse-lu")
SMALL, MIDDLE, LARGE = 100, 200, 316  # elements along a side: 20k, 80k and 200k triangles
REPEATS = 3


def memory(name: str) -> int:
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def child(folder: str, side: str) -> None:
    import ctypes

    from cases.model import build_model
    from cases.reading import read_case
    from solvers.structure import newton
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
    print(json.dumps({"seconds": seconds, "bytes": peak - before, "iterations": found.iterations}))


def ours(folder: str, side: int) -> tuple[float, int]:
    print(f"{2 * side**2:,} triangles")
    runs = [timed_script(__file__, "child", folder, side)[1] for _ in range(REPEATS)]
    added = max(run["bytes"] for run in runs)
    remark = f"{runs[0]['iterations']} iterations, {added / 1e6:.0f} MB"
    return show_seconds("canopyfsi", [run["seconds"] for run in runs], remark), added


def against_kratos(folder: str, python: str, seconds: float, solvers: tuple[str, ...]) -> str:
    """Returns the fastest of these solvers."""
    problem, times, errors = Path(folder, "problem.npz"), {}, []
    for solver in solvers:
        run = timed_script(KRATOS, problem, solver, python=python)[1]
        remark = f"{run['iterations']} iterations"
        times[solver] = show_seconds(f"Kratos, {solver}", [run["seconds"]], remark)
        own, other = np.load(problem)["displacement"], np.load(Path(folder, "kratos.npy"))
        errors.append(np.linalg.norm(own - other, axis=1).max() / np.abs(other).max())
    require("Worst node's difference, over the peak", max(errors), 0.001)
    against("Kratos's best over canopyfsi", min(times.values()) / seconds, "at least", 10.0)
    return min(times, key=times.get)


def main(python: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        small = ours(folder, SMALL)
        fastest = against_kratos(folder, python, small[0], KRATOS_SOLVERS)
        against_kratos(folder, python, ours(folder, MIDDLE)[0], (fastest,))
        large = ours(folder, LARGE)
    against("Time, over that of 20,000", large[0] / small[0], "at most", 20.0)
    against("Memory, over that of 20,000", large[1] / small[1], "at most", 12.0)


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
    else:
        main(*sys.argv[1:])
