"""Grid lines along one axis, which pass through given stops and grow away from given zones."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.geometry.arrays import Floats

_GROWTH = 0.3  # of a cell, for each cell's length of distance from a zone
_SAMPLES = 2000


class Zone(NamedTuple):
    """From `low` to `high`, cells are to be no larger than `cell`."""

    low: float
    high: float
    cell: float


def grid_lines(stops: Sequence[float], zones: Sequence[Zone], parts: int) -> Floats:
    """From the least stop to the greatest, with each cell cut into `parts`."""
    gaps = list(pairwise(sorted(set(stops))))
    # A narrow gap is one cell, and its neighbours must not be far larger.
    zones = [*zones, *(Zone(low, high, 2.0 * (high - low)) for low, high in gaps)]
    lines = [np.array([gaps[0][0]])]
    for low, high in gaps:
        # Closest at the ends, where the cells are smallest.
        places = low + (high - low) * (1.0 - np.cos(np.linspace(0.0, np.pi, _SAMPLES))) / 2.0
        places[-1] = high
        middles = (places[1:] + places[:-1]) / 2.0
        sizes = np.min([_size(zone, middles) for zone in zones], axis=0)
        count = np.concatenate([[0.0], np.cumsum(np.diff(places) / sizes)])
        cells = max(1, round(count[-1]))
        lines.append(np.interp(np.linspace(0.0, count[-1], cells * parts + 1), count, places)[1:])
    return np.concatenate(lines)


def _size(zone: Zone, places: Floats) -> Floats:
    return zone.cell + _GROWTH * np.abs(places - np.clip(places, zone.low, zone.high))
