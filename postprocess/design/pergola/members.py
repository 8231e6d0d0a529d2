"""A pergola's members under one load. Line loads and forces are positive downward.

Rafters and each span of the front beam are simply supported. The posts are cantilevers, in two
like rows at the front and the back.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases.pergola.profiles import Profile
from cases.pergola.schema import Pergola
from postprocess.design.pergola.loads import Loads, edge_strip
from solvers.geometry.arrays import Floats

_MOST_SWAY = 100.0  # the amplification at which a post has as good as buckled


@dataclass(frozen=True)
class Check:
    """`basis` is the kind of load that governs: `frame` or `component`."""

    name: str
    size: str
    basis: str
    moment: float
    stress: float
    allowable: float
    axial: float = 0.0  # tension
    buckling_ratio: float = 0.0
    side_moment: float = 0.0

    @property
    def ratio(self) -> float:
        return max(self.stress / self.allowable, self.buckling_ratio)


def member_checks(pergola: Pergola, loads: Loads) -> Iterator[Check]:
    """Of each member that has a section, at its most loaded place."""
    frame = pergola.pergola
    widths = _shares(frame.width, frame.bays)
    weights = frame.cover_weight * widths + pergola.rafter.properties.weight
    cosine = math.cos(math.radians(frame.pitch))
    line = np.abs(loads.frame * widths + cosine * weights).max()
    yield _bending("rafter", pergola.rafter, "frame", line * frame.projection**2 / 8.0)

    if (beam := pergola.front_beam) is None:
        return
    own, span = beam.properties, frame.width / frame.spans
    # The roof's load leans with its pitch. The beam takes that and its own drag sideways.
    sine, drag = math.sin(math.radians(frame.pitch)), frame.drag_coefficient * loads.gust
    down = (loads.frame * cosine * widths + weights) * frame.projection / 2.0
    aside = abs(loads.frame) * sine * widths * frame.projection / 2.0
    upright, axial = _beam(down, own.weight, frame.width, frame.spans)
    sideways, along = _beam(aside, drag * own.depth, frame.width, frame.spans)
    strip = edge_strip(pergola)
    lines = (
        abs((loads.edge * cosine + frame.cover_weight) * strip + own.weight),
        abs(loads.edge) * sine * strip + drag * own.depth,
    )
    yield max(
        _bending("front beam", beam, "component", *(line * span**2 / 8.0 for line in lines)),
        _bending("front beam", beam, "frame", upright, sideways),
        key=lambda check: check.ratio,
    )
    if pergola.posts:
        yield _post(pergola, pergola.posts, drag, axial, along)


def _shares(width: float, parts: int) -> Floats:
    """The tributary width of each of the members that divide it evenly."""
    return np.asarray(width / parts * np.array([0.5, *[1.0] * (parts - 1), 0.5]))


def _bending(name: str, profile: Profile, basis: str, moment: float, side: float = 0.0) -> Check:
    own = profile.properties
    stress = float(moment / own.upright + side / own.sideways)
    return Check(name, own.label, basis, float(moment), stress, profile.allowable, side_moment=side)


def _beam(forces: Floats, line: float, width: float, spans: int) -> tuple[float, Floats]:
    """The largest moment and each post's load, from evenly spaced forces and a `line` load."""
    span = width / spans
    # Of each force (columns) from each post (rows), in spans.
    places = np.linspace(0.0, spans, len(forces)) - np.arange(spans + 1)[:, None]
    reactions = np.maximum(1.0 - np.abs(places), 0.0) @ forces + line * _shares(width, spans)
    largest = 0.0
    for own in np.clip(places[:-1], 0.0, 1.0):
        x = np.union1d(own, np.linspace(0.0, 1.0, 41))[:, None]
        moments = span * (np.minimum(x, own) * (1.0 - np.maximum(x, own))) @ forces
        moments += line * span**2 * (x * (1.0 - x))[:, 0] / 2.0
        largest = max(largest, float(np.abs(moments).max()))
    return largest, reactions


def _post(pergola: Pergola, post: Profile, drag: float, carried: Floats, along: Floats) -> Check:
    """Pushed `along` the rafters or by their `drag`, whichever is worse, about its weaker axis."""
    frame, own, length = pergola.pergola, post.properties, pergola.pergola.post_length
    assert length
    assert own.area
    assert own.second_moment
    rafters = drag * pergola.rafter.properties.depth * frame.projection * (frame.bays + 1)
    push = np.maximum(along, rafters / (2 * len(carried)))
    axial = carried + own.weight * length
    buckling = np.maximum(axial, 0.0) * (2.0 * length / math.pi) ** 2 / post.modulus
    buckling /= own.second_moment
    sway = 1.0 / np.maximum(1.0 - buckling, 1.0 / _MOST_SWAY)
    moment = sway * (push * length + drag * own.breadth * length**2 / 2.0)
    stress = np.abs(axial) / own.area + moment / min(own.upright, own.sideways)
    rows = np.column_stack([moment, stress, -axial, buckling]).tolist()
    checks = [Check("posts", own.label, "frame", m, s, post.allowable, n, b) for m, s, n, b in rows]
    return max(checks, key=lambda check: check.ratio)
