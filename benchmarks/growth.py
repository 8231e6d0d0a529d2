"""How time and memory grow with the job, and what a second rank gains: growth.py [STUDY...].

Each figure is from one whole command on 2 cores, with its report.
"""

import json
import math
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import harness
from benchmarks.measuring import against, canopyfsi

SAIL = """
[roof]
shape = "sail"
corners = {corners}
[fabric]
material = "PVC-II"
warp_prestress = "2 kN/m"
fill_prestress = "2 kN/m"
warp_angle = 45
[cables]
diameter = "16 mm"
[wind]
speed = 20
[[restraints]]
at = "ground"
hold = "fixed"
"""
BAR = '[[members]]\nname = "bar {}"\nkind = "beam"\npath = {}\nsection = "CHS 76.1x4"\n'
CORNERS = [[-4, -4, 5.5], [4, -4, 3.5], [4, 4, 5.5], [-4, 4, 3.5]]


def tower(x: float, y: float, top: float, storeys: int) -> Iterator[list[list[float]]]:
    """The bars of a lattice tower with three legs."""
    feet = [(x + 0.6 * math.cos(turn), y + 0.6 * math.sin(turn)) for turn in (0.0, 2.1, 4.2)]
    rings = [[[*foot, (top - 0.8) * k / storeys] for foot in feet] for k in range(storeys + 1)]
    for low, high in pairwise(rings):
        for leg in range(3):
            yield from (
                [low[leg], high[leg]],
                [low[leg], high[leg - 1]],
                [high[leg], high[leg - 1]],
            )
    yield from ([point, [x, y, top]] for point in rings[-1])


def measure(label: str, *arguments: object) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        usage = canopyfsi(*arguments, "--out", folder)
        summary = json.loads(Path(folder, "summary.json").read_text())
        parts = [f"{name} {value:.1f} s" for name, value in summary["seconds"].items()]
        if passes := summary.get("passes"):
            parts.append(f"iterations {[one['flow_iterations'] for one in passes]}")
            parts.append(f"{summary['form']['triangles']:,} triangles")
            parts.append(f"{harness.load(folder).rigid.flow.cells:,} cells")
    print(f"  {label}: {usage.wall:.1f} s, {usage.cpu:.1f} s of CPU, {usage.megabytes:.0f} MB")
    print(f"    {', '.join(parts)}", flush=True)
    return usage.wall, usage.cpu, usage.megabytes


def triangles() -> None:
    for size in (0.5, 0.158):
        measure(f"Sides of {size} m", "run", "mono-f2", f"--set=roof.element_size={size}")


def cells() -> None:
    run = "run", "mono-f2", "--set=flow.resolution=fine"
    for grid in ("draft", "standard"):
        measure(grid, "run", "mono-f2", f"--set=flow.resolution={grid}")
    one, two = (measure(f"fine, {n} ranks", *run, f"--set=flow.ranks={n}")[0] for n in (1, 2))
    print(f"  The speed-up on 2 ranks is {one / two:.2f}")


def members() -> None:
    for storeys in (1, 13):
        bars = [bar for corner in CORNERS for bar in tower(*corner, storeys)]
        with tempfile.TemporaryDirectory() as folder:
            tables = [BAR.format(number, bar) for number, bar in enumerate(bars)]
            (case := Path(folder, "towers.toml")).write_text(
                SAIL.format(corners=CORNERS) + "".join(tables)
            )
            measure(f"{len(bars)} members", "run", case)


def directions() -> None:
    for count in (7, 70):
        keys = "--set=design.peaks=code", f"--set=design.directions={count}"
        measure(f"{count} directions", "design", "hypar-job", *keys)


def record() -> None:
    run = "run", "mono-fixed", "--set=peaks.method=les"
    measure("60 s", *run, "--set=peaks.duration=60")
    one, two = (
        measure(f"600 s, {n} ranks", *run, "--set=peaks.duration=600", f"--set=flow.ranks={n}")
        for n in (1, 2)
    )
    against("CPU minutes for ten minutes of gusts", one[1] / 60.0, "at most", 30.0, ".1f")
    against("Peak memory, MB", one[2], "at most", 1000.0, ".0f")
    print(f"  The speed-up on 2 ranks is {one[0] / two[0]:.2f}")


if __name__ == "__main__":
    for study in (triangles, cells, members, directions, record):
        if study.__name__ in (sys.argv[1:] or [study.__name__]):
            print(study.__name__.capitalize())
            study()
