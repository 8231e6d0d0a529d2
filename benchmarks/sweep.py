"""What sweeping costs: sweep.py [scaling] [orchestration] [growth]. The default is all three."""

import json
import resource
import sys
from pathlib import Path

from benchmarks.measuring import in_a_folder

SMALL = {"roof.element_size": 5}


def loads(count: int) -> dict[str, object]:
    pressures = [f"{100 + n / 10} Pa" for n in range(count)]
    return {"case": "mono-fixed", "set": SMALL, "vary": {"load.pressure": pressures}}


def measure(kind: str, count: int, workers: int, cores: int = 2) -> tuple[float, dict[str, float]]:
    return in_a_folder("sweep.py child", kind, count, workers, cores=cores)


def child(folder: str, kind: str, count: str, workers: str) -> None:
    import harness

    if kind == "loop":
        for n, pressure in enumerate(loads(int(count))["vary"]["load.pressure"]):
            harness.run(
                "mono-fixed",
                Path(folder, str(n)),
                overrides=SMALL | {"load.pressure": pressure},
                report=False,
            )
    else:
        # Each pitch has its own shape, so nothing is shared.
        pitches = {"case": "mono-fixed", "vary": {"roof.pitch": range(17, 17 + int(count))}}
        tables = pitches if kind == "coupled" else loads(int(count))
        result = harness.sweep(tables, folder, workers=int(workers), report=False)
        assert result.counts == {"converged": int(count)}
    own = resource.getrusage(resource.RUSAGE_SELF)
    print(json.dumps({"cpu": own.ru_utime + own.ru_stime, "memory": own.ru_maxrss * 1024 / 1e6}))


def scaling() -> None:
    one, two = (measure("coupled", 8, workers)[0] for workers in (1, 2))
    print(f"8 coupled members: 1 worker {one:.1f} s, 2 workers {two:.1f} s: {one / two:.2f} times")


def orchestration() -> None:
    """All that a sweep adds to a plain loop, start-up included, with both on one core."""
    loop, sweep = (measure(kind, 1000, 1, cores=1)[0] for kind in ("loop", "loads"))
    print(
        f"1,000 small loads on one core: a plain loop {loop:.1f} s, a sweep {sweep:.1f} s: "
        f"{sweep - loop:.1f} ms a member in orchestration"
    )


def growth() -> None:
    print("members  wall, s  coordinator's CPU, s  its peak memory, MB")
    for count in (100, 1000, 3000, 10_000):
        wall, own = measure("loads", count, 2)
        print(f"{count:>7,} {wall:>8.1f} {own['cpu']:>21.1f} {own['memory']:>20.0f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        child(*sys.argv[2:])
    else:
        parts = {part.__name__: part for part in (scaling, orchestration, growth)}
        for name in sys.argv[1:] or parts:
            parts[name]()
