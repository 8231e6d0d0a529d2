"""`canopyfsi run mono-f2` against the first release, each at its own defaults: release.py.

Both have 2 cores, and take turns. The start-up lasts until the first line, which says that meshing
begins. A run's report lasts from the line that ends the results to the end of the command.
"""

import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks.measuring import (
    RELEASE,
    ROOT,
    against,
    canopyfsi,
    in_a_folder,
    released_tree,
    show_seconds,
    timed,
)

REPEATS = 7
LIBRARIES = (
    "import numpy, scipy.sparse.linalg, scipy.spatial, typer; from pydantic import BaseModel"
)


def parts(tree: Path, *settings: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        run = canopyfsi("run", "mono-f2", "--out", folder, *settings, tree=tree, watch=False)
        alone = canopyfsi("report", folder, tree=tree, watch=False)
        size = Path(folder, "report.html").stat().st_size
    (solved,) = (time for time, line in run.lines if line.startswith("Converged at"))
    figures = {"whole": run.wall, "start-up": run.lines[0][0], "report": run.wall - solved}
    return figures | {"report alone": alone.wall, "report, MB": size / 1e6}


def main() -> None:
    rounds, floors = defaultdict(list), defaultdict(list)
    with released_tree() as released:
        for _ in range(REPEATS):
            rounds[RELEASE].append(parts(released))
            rounds["Now"].append(parts(ROOT))
            rounds["Now, Steps 1-4"].append(parts(ROOT, "--set=coupling.criterion=peak"))
            floors["OpenFOAM's programs"].append(in_a_folder("coupling.py child")[1]["programs"])
            floors["Importing four libraries"].append(timed(sys.executable, "-c", LIBRARIES).wall)
    medians = {
        name: {part: statistics.median(run[part] for run in runs) for part in runs[0]}
        for name, runs in rounds.items()
    }
    for name, figures in medians.items():
        print(f"{name}:", *(f"{part} {value:.2f};" for part, value in figures.items()))
    then, now, steps = medians.values()
    against("The release's run over ours", then["whole"] / now["whole"], "at least", 2.0)
    against("The same, with Steps 1-4 in both", then["whole"] / steps["whole"], "at least", 2.0)
    for part, target in {"start-up": 0.4, "report": 0.3, "report alone": 0.3}.items():
        against(f"Our {part} over the release's", now[part] / then[part], "at most", target)
    print("What no change to our own code can shorten")
    for (name, runs), part in zip(floors.items(), ("whole", "start-up"), strict=True):
        share = statistics.median(runs) / then[part]
        show_seconds(name, runs, f"{share:.2f} of the release's {part}")


if __name__ == "__main__":
    main()
