"""The statics of simply supported spans and of cantilever posts, in closed form and SI units."""

import math

import numpy as np

from solvers.geometry.arrays import Floats

_STATIONS = 41  # along a span, at which its moment is found, as it is under each force
_MOST_SWAY = 100.0  # the amplification at which a post has as good as buckled


def tributary_widths(length: float, parts: int) -> Floats:
    """What each of the supports (parts + 1,) carries of a `length` that they divide evenly."""
    return np.asarray(length / parts * np.array([0.5, *[1.0] * (parts - 1), 0.5]))


def midspan_moment(line: float, span: float) -> float:
    """Of a simply supported span under a uniform `line` load."""
    return line * span**2 / 8.0


def simple_spans(forces: Floats, line: float, length: float, spans: int) -> tuple[float, Floats]:
    """The size of the largest moment, and each support's load (spans + 1,), in a row of spans.

    The spans are equal, and each is simply supported. The `forces` are evenly spaced along the
    whole `length`, with one at each end. The `line` load is uniform, and acts the same way.
    """
    span = length / spans
    # Of each force (columns) from each support (rows), in spans.
    places = np.linspace(0.0, spans, len(forces)) - np.arange(spans + 1)[:, None]
    reactions = np.maximum(1.0 - np.abs(places), 0.0) @ forces
    reactions += line * tributary_widths(length, spans)
    largest = 0.0
    for own in np.clip(places[:-1], 0.0, 1.0):
        x = np.union1d(own, np.linspace(0.0, 1.0, _STATIONS))[:, None]
        moments = span * (np.minimum(x, own) * (1.0 - np.maximum(x, own))) @ forces
        moments += line * span**2 * (x * (1.0 - x))[:, 0] / 2.0
        largest = max(largest, float(np.abs(moments).max()))
    return largest, reactions


def cantilever_posts(
    compression: Floats, push: Floats, line: float, length: float, stiffness: float
) -> tuple[Floats, Floats]:
    """The moment at each post's base, and its share of the Euler load. `stiffness` is EI.

    A post is pushed sideways at its top, and by a `line` load along it. Its sway under
    compression amplifies the moment by 1 / (1 - share). Tension is given no credit.
    """
    buckling = np.maximum(compression, 0.0) * (2.0 * length / math.pi) ** 2 / stiffness
    sway = 1.0 / np.maximum(1.0 - buckling, 1.0 / _MOST_SWAY)
    return sway * (push * length + line * length**2 / 2.0), buckling
