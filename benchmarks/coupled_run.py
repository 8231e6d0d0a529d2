"""Time and peak memory of `canopyfsi run` on one core: coupled_run.py [CASE [--set ...]].

With `supports` in place of a case, it times each bundled support once in each wind direction.
With `jobs`, it times the two bundled sails on their steel against the same sails on fixed corners.
"""

import statistics
import sys

from benchmarks.measuring import in_scratch

REPEATS = 3
JOBS = {
    "masted-sail": {"on fixed corners": ["--set=masts=none"]},
    "shade-sail": {
        "on fixed corners": ["--set=cantilever_posts=none"],
        "solid, on fixed corners": ["--set=cantilever_posts=none", "--set=fabric.porosity=0"],
    },
}
DIRECTIONS = {"mono": (0, 45, 180), "hypar": (0, 45, 90), "sail": (0, 45, 90, 180)}


def measure(arguments: list[str]) -> dict[str, float]:
    run, summary = in_scratch("run", *arguments, "--no-report", cores=1)
    parts = {f"{name}, s": summary["seconds"][name] for name in ("mesh", "flow", "structure")}
    return {"wall time, s": run.wall, **parts, "peak memory, MB": run.megabytes}


def time_supports() -> None:
    framed = [f"{roof}-{support}" for roof in ("mono", "hypar") for support in ("f1", "f2", "s1")]
    for name in (*framed, "sail"):
        for direction in DIRECTIONS[name.split("-")[0]]:
            run = measure([name, f"--set=wind.direction={direction}"])
            print(f"{name:<9} {direction:>3}:", *(f"{k} {v:.1f};" for k, v in run.items()))


def time_jobs() -> None:
    """The runs alternate, so that a change in the machine's speed affects both alike."""
    for name, others in JOBS.items():
        variants = {"on its steel": [], **others}
        rounds = [[measure([name, *keys]) for keys in variants.values()] for _ in range(REPEATS)]
        for label, runs in zip(variants, zip(*rounds, strict=True), strict=True):
            seconds = statistics.median(run["wall time, s"] for run in runs)
            memory = max(run["peak memory, MB"] for run in runs)
            print(f"{name}, {label}: {seconds:.1f} s and {memory:.0f} MB", flush=True)


def main() -> None:
    arguments = sys.argv[1:] or ["mono-fixed"]
    studies = {"supports": time_supports, "jobs": time_jobs}
    if study := studies.get(" ".join(arguments)):
        study()
        return
    runs = [measure(arguments) for _ in range(REPEATS)]
    print(f"{' '.join(arguments)}: median (least to most) of {REPEATS} runs on one core")
    for name in runs[0]:
        values = [run[name] for run in runs]
        print(
            f"{name:<16} {statistics.median(values):7.1f} ({min(values):.1f} to {max(values):.1f})"
        )


if __name__ == "__main__":
    main()
