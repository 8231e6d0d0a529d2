"""A sweep of `mono-f2` against the paper's procedure for each member: sharing.py [GRID...].

It has 5 speeds and 3 prestresses. Both have 2 workers, and are timed from Python's start.
"""

import itertools
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import tight
from benchmarks.measuring import against, in_a_folder, metered_cluster, require, show_seconds

WORKERS = 2
SPEEDS, PRESTRESSES = (15, 20, 25, 30, 35), ("3 kN/m", "4 kN/m", "5 kN/m")
EXTREMES = (2, 12)  # the members that bulge least and most


def members(grid: str) -> list[dict[str, object]]:
    return [
        {"flow.resolution": grid, "wind.speed": speed}
        | {f"fabric.{yarn}_prestress": prestress for yarn in ("warp", "fill")}
        for speed, prestress in itertools.product(SPEEDS, PRESTRESSES)
    ]


def child(folder: str, grid: str) -> None:
    import harness

    variants = [{"name": str(n)} | keys for n, keys in enumerate(members(grid))]
    tables = {"case": "mono-f2", "set": {"coupling.criterion": "peak"}, "variants": variants}
    with metered_cluster(WORKERS) as (client, meter):
        harness.sweep(tables, folder, client=client, report=False)
        programs = meter()
    paths = (Path(folder, "runs", one["name"], "summary.json") for one in variants)
    summaries = [json.loads(path.read_text()) for path in paths]
    assert {summary["status"] for summary in summaries} == {"converged"}
    print(json.dumps({"passes": [one["passes"] for one in summaries], "programs": programs}))


def compare(grid: str) -> None:
    tables = members(grid)
    print(f"{len(tables)} members, {grid}, on {WORKERS} workers: one run of each")
    ours, printed = in_a_folder("sharing.py child", grid, cores=WORKERS)
    swept, programs = printed["passes"], printed["programs"]
    later = [one["flow_iterations"] for passes in swept for one in passes[1:]]
    show_seconds("The sweep", [ours], f"{min(later)} to {max(later)} iterations after Step 1")
    theirs, scripted = in_a_folder("paper.py", WORKERS, *map(json.dumps, tables), cores=WORKERS)
    counts = [one["flow_iterations"] for passes in scripted for one in passes]
    remark = f"{len(counts)} passes, of {min(counts)} to {max(counts)} iterations"
    show_seconds("The paper's procedure", [theirs], remark)
    against("The paper's procedure over the sweep", theirs / ours, "at least", 10.0)
    print(f"  If only OpenFOAM took time, evenly on both: {WORKERS * theirs / programs:.2f}")

    def error(n: int) -> float:
        keys = json.dumps(tables[n] | {"coupling.max_passes": len(swept[n])})
        return tight.worst_error(swept[n], in_a_folder("tight.py", keys, cores=WORKERS)[1])

    checked = range(len(tables)) if grid == "draft" else EXTREMES
    with ThreadPoolExecutor(WORKERS) as pool:
        worst = max(pool.map(error, checked))
    require(f"Worst coefficient of {len(checked)} against tight Steps", worst, 0.01)


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
    else:
        for name in sys.argv[1:] or ("draft", "standard"):
            compare(name)
