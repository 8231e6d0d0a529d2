"""The basic wind speed at which a pergola's first member reaches its allowable stress.

Each member is checked under uplift, under downward wind and under its weight alone. The safe speed
is the limit rounded down to one of `table.speeds`, or 0 if the limit is below them all.

The basic speed V0 is a 10 min mean at 10 m above open ground, as in the Beaufort scale. It is not
a gust speed. An anemometer on the roof does not read V0 either: the mean speed there is Er V0.
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import brentq

from cases.pergola.schema import Pergola
from postprocess.design.pergola.members import Check, member_checks, wind_loads

STILL_AIR = "weight alone"
FASTEST = 120.0  # m/s
# The least 10 min mean speed, 10 m above open ground, of forces 1 to 12.
_BEAUFORT = (0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7)


class Limit(NamedTuple):
    """`safe` is `speed` rounded down to one of the table's, or else 0."""

    speed: float
    safe: float
    member: str
    load: str


def worst_checks(pergola: Pergola, speed: float, ways: Sequence[str]) -> list[tuple[Check, str]]:
    """Each member's worst check and its load. Uplift may relieve a member, so still air counts."""
    cases = {way: wind_loads(pergola, way, speed) for way in ways}
    cases = {STILL_AIR: wind_loads(pergola, ways[0], 0.0)} | cases
    found = [[(one, way) for one in member_checks(pergola, loads)] for way, loads in cases.items()]
    return [max(own, key=lambda pair: pair[0].ratio) for own in zip(*found, strict=True)]


def limit(pergola: Pergola, ways: Sequence[str]) -> Limit:
    def governing(speed: float) -> tuple[Check, str]:
        return max(worst_checks(pergola, speed, ways), key=lambda pair: pair[0].ratio)

    def excess(speed: float) -> float:
        return governing(speed)[0].ratio - 1.0

    speed = 0.0 if excess(0.0) > 0.0 else FASTEST
    if speed and excess(FASTEST) > 0.0:
        speed = float(brentq(excess, 0.0, FASTEST, xtol=1e-6))
    check, way = governing(speed)
    steps = [0.0, *pergola.table.speeds]
    return Limit(speed, steps[bisect_right(steps, speed) - 1], check.name, way)


def beaufort(speed: float) -> int:
    return bisect_right(_BEAUFORT, speed)
