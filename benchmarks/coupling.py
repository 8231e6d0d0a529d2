"""A coupled `mono-f2` against a rigid one and the paper's procedure: coupling.py [GRID...].

Each is a new process on one core, timed with Python's start and without the report.
"""

import json
import os
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from benchmarks import tight
from benchmarks.measuring import against, in_a_folder, require, show_seconds, timed_script

REPEATS = {"draft": 5, "standard": 7}
PAPER_EVERY = {"standard": 3}  # rounds, since it is slow


def child(folder: str, *settings: str) -> None:
    """`canopyfsi run`, which then prints the CPU seconds of Python and of its programs."""
    from harness.__main__ import main

    sys.argv[1:] = ["run", "mono-f2", "--no-report", f"--out={folder}", *settings]
    try:
        main()
    finally:
        print(json.dumps({"python": time.process_time(), "programs": sum(os.times()[2:4])}))


def ours(*settings: str) -> tuple[float, dict]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = (f"--set={setting}" for setting in settings)
        wall, printed = timed_script(__file__, "child", folder, *arguments)
        return wall, printed | json.loads(Path(folder, "summary.json").read_text())


def iterations(passes: list[dict]) -> str:
    return " + ".join(str(one["flow_iterations"]) for one in passes) + " iterations"


def compare(grid: str) -> None:
    print(
        f"mono-f2, {grid}: medians of {REPEATS.get(grid, 1)} rounds, with the rivals taken in turn"
    )
    setting, keys = f"flow.resolution={grid}", json.dumps({"flow.resolution": grid})
    walls, passes, summaries, added = defaultdict(list), {}, [], []
    for round_ in range(REPEATS.get(grid, 1)):
        wall, rigid = ours(setting, "fabric=none")
        walls["Rigid"].append(wall)
        wall, coupled = ours(setting, "coupling.criterion=peak")
        added.append(coupled["programs"] - rigid["programs"])
        walls["Coupled"].append(wall)
        summaries.append(coupled | {"share": coupled["python"] / wall})
        if round_ % PAPER_EVERY.get(grid, 1) == 0:
            wall, (scripted,) = in_a_folder("paper.py", 1, keys)
            walls["The paper's procedure"].append(wall)
        passes = dict(zip(walls, (rigid["passes"], coupled["passes"], scripted), strict=True))
    rigid_time, coupled_time, paper_time = (
        show_seconds(name, runs, iterations(passes[name])) for name, runs in walls.items()
    )
    for part in ("mesh", "flow", "structure", "total"):
        show_seconds(f"Coupled, seconds.{part}", [one["seconds"][part] for one in summaries])
    against("Coupled over rigid", coupled_time / rigid_time, "at most", 1.25)
    print(
        f"  If only OpenFOAM took time in Step 3: {1 + statistics.median(added) / rigid_time:.2f}"
    )
    against("The paper's procedure over coupled", paper_time / coupled_time, "at least", 2.5)
    if grid == "standard":
        share = statistics.median(one["share"] for one in summaries)
        against("Python's CPU time over the whole run", share, "under", 0.15, ".1%")
    check(passes["Coupled"], passes["The paper's procedure"], setting, keys)


def check(passes: list[dict], scripted: list[dict], setting: str, keys: str) -> None:
    """Eq. 19 stops short of the coupling's fixed point however the flow is solved."""
    _, reference = in_a_folder("tight.py", keys)
    require("Worst coefficient against tight Steps", tight.worst_error(passes, reference), 0.01)
    print(f"  Short of the fixed point, which is at Step {2 * len(reference)}:")
    wall, settled = ours(setting)
    for name, own in {
        "the tight run at the same Step": reference[: len(passes)],
        "the paper's procedure": scripted,
        "coupled": passes,
        f"coupled until the loads settle, in {wall:.1f} s": settled["passes"],
    }.items():
        errors = tight.errors(own[-1], reference[-1])
        print(f"    {name}, Step {2 * len(own)}:", *(f"{k} {v:.2%}" for k, v in errors.items()))


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
    else:
        for name in sys.argv[1:] or REPEATS:
            compare(name)
