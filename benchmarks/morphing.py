"""Morphing and load transfer in Step 3 of `mono-f2`, against its flow: morphing.py.

The memory is the peak that numpy holds for them, measured by doing them again after the run.
"""

import json
import sys
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable

from benchmarks.measuring import against, show_seconds, timed_script

GRIDS = ("draft", "standard", "fine")


def child(folder: str, grid: str) -> None:
    import harness
    from harness.coupling import participants
    from solvers.flow import simulation
    from solvers.flow.domains import moving_mesh
    from solvers.flow.schemes import steady

    seconds, calls = defaultdict(float), {}

    def watch(owner: object, name: str) -> None:
        function: Callable = getattr(owner, name)

        def watched(*arguments: object) -> object:
            began = time.perf_counter()
            result = function(*arguments)
            seconds[name], calls[name] = time.perf_counter() - began, (function, arguments)
            return result

        setattr(owner, name, watched)

    watch(moving_mesh.MovingMesh, "morph")
    watch(simulation, "mesh_fault")
    watch(steady.Iteration, "run")
    watch(participants, "transfer")
    keys = {"flow.resolution": grid, "coupling.criterion": "peak"}
    result = harness.run("mono-f2", folder, overrides=keys, report=False)
    moving_mesh._projected = moving_mesh._projected.__wrapped__  # so that it is done again
    tracemalloc.start()
    for function, arguments in (calls["morph"], calls["transfer"]):
        function(*arguments)
    figures = {"bytes": tracemalloc.get_traced_memory()[1], "cells": result.passes[-1].flow.cells}
    figures["iterations"] = [one.flow.iterations for one in result.passes]
    print(json.dumps(seconds | figures))


def main() -> None:
    runs = []
    for grid in GRIDS:
        with tempfile.TemporaryDirectory() as folder:
            wall, run = timed_script(__file__, "child", folder, grid)
        runs.append(run)
        print(f"{grid}: {run['cells']:,} cells, {wall:.0f} s, iterations {run['iterations']}")
        own = show_seconds("Morph and transfer", [run["morph"] + run["transfer"]])
        checked = show_seconds("The same with checkMesh", [own + run["mesh_fault"]])
        flow = show_seconds("The flow of Step 3", [run["run"]])
        print(f"  {run['bytes'] / 1e6:.0f} MB, or {run['bytes'] / run['cells']:.0f} bytes a cell")
    against("At fine, with checkMesh, over the flow", checked / flow, "under", 0.1, ".1%")
    standard, fine = (run["bytes"] / run["cells"] for run in runs[-2:])
    against("Bytes a cell, fine over standard", fine / standard, "at most", 1.0)


if __name__ == "__main__":
    child(*sys.argv[2:]) if sys.argv[1:2] == ["child"] else main()
