"""A whole design with its report, on 2 cores: design.py [CASE ...].

Its CPU time is set against a rigid run of `mono-f2` by the first release, with no report.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import (
    against,
    canopyfsi,
    in_a_folder,
    in_scratch,
    metered_cluster,
    released_tree,
    show_seconds,
)

CASES = ("hypar-job", "shade-job")
TARGETS = {"code": 30.0, "quasi-steady": 300.0}


def child(folder: str, case: str, peaks: str) -> None:
    from harness import design

    keys = {"design.peaks": peaks, "design.code_floor": False}
    with metered_cluster(2) as (client, meter):
        design.run(case, folder, overrides=keys, client=client, report=False)
        print(json.dumps({"programs": meter()}))


def whole_design(case: str, peaks: str, released: Path) -> None:
    print(f"{case} in 12 directions, with the peaks of {peaks}")
    rigid = "run", "mono-f2", "--set=fabric=none", "--no-report"
    unit = statistics.median(in_scratch(*rigid, cores=1, tree=released)[0].cpu for _ in range(3))
    with tempfile.TemporaryDirectory() as folder:
        keys = f"--set=design.peaks={peaks}", "--set=design.code_floor=false"
        design = canopyfsi("design", case, "--out", folder, *keys)
        again = canopyfsi("design", case, "--out", folder, *keys, "--set=design.units=us")
    against("Wall time, s", design.wall, "at most", TARGETS[peaks], ".0f")
    against("Peak memory, MB", design.megabytes, "at most", 2000.0, ".0f")
    against(f"CPU time, in rigid runs of {unit:.2f} s", design.cpu / unit, "at most", 15.0, ".1f")
    show_seconds("Again, with nothing to solve", [again.wall])
    if peaks != "code":
        programs = in_a_folder("design.py child", case, peaks, cores=2)[1]["programs"]
        print(f"  OpenFOAM's programs alone, in rigid runs: {programs / unit:.1f}")


def main(*cases: str) -> None:
    with released_tree() as tree:
        for name in cases or CASES:
            for method in TARGETS:
                whole_design(name, method, tree)


if __name__ == "__main__":
    child(*sys.argv[2:]) if sys.argv[1:2] == ["child"] else main(*sys.argv[1:])
