"""A pergola's loads in Pa, and its members under one of them. All are positive downward.

Rafters and each span of the front beam are simply supported. The posts are cantilevers, in two
like rows at the front and the back.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases.codes import japan
from cases.pergola.profiles import Profile
from cases.pergola.schema import Pergola
from solvers.geometry.arrays import Floats
from solvers.structure.analyses.simple_beams import (
    cantilever_posts,
    midspan_moment,
    simple_spans,
    tributary_widths,
)


@dataclass(frozen=True)
class Loads:
    """`frame` holds Gf, and `interior` and `edge` hold Gpe instead. `gust` is q itself."""

    gust: float
    frame: float
    interior: float
    edge: float


def wind_loads(pergola: Pergola, way: str, basic_speed: float) -> Loads:
    """The worse half's coefficient acts on the whole roof, which is on the safe side."""
    frame, terrain = pergola.pergola, pergola.wind.terrain
    site = japan.exposure(basic_speed, terrain, frame.height)
    halves = next(one for one in japan.free_roof_halves(frame.pitch) if one.load == way)
    cf = max(halves.CNW, halves.CNL, key=abs)
    peaks = japan.UPLIFT_GPE, japan.EDGE_GPE
    interior, edge = peaks if cf < 0.0 else [japan.downward_gpe(terrain, frame.height)] * 2
    mean = japan.component_exposure(basic_speed, terrain, frame.height).mean_pressure * cf
    return Loads(site.gust_pressure, site.gust_pressure * cf, mean * interior, mean * edge)


def edge_strip(pergola: Pergola) -> float:
    frame = pergola.pergola
    return japan.edge_strip(min(frame.width, frame.projection), frame.height)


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
    widths = tributary_widths(frame.width, frame.bays)
    weights = frame.cover_weight * widths + pergola.rafter.properties.weight
    cosine = math.cos(math.radians(frame.pitch))
    line = np.abs(loads.frame * widths + cosine * weights).max()
    yield _bending("rafter", pergola.rafter, "frame", midspan_moment(line, frame.projection))

    if (beam := pergola.front_beam) is None:
        return
    own, span = beam.properties, frame.width / frame.spans
    # The roof's load leans with its pitch. The beam takes that and its own drag sideways.
    sine, drag = math.sin(math.radians(frame.pitch)), frame.drag_coefficient * loads.gust
    down = (loads.frame * cosine * widths + weights) * frame.projection / 2.0
    aside = abs(loads.frame) * sine * widths * frame.projection / 2.0
    upright, axial = simple_spans(down, own.weight, frame.width, frame.spans)
    sideways, along = simple_spans(aside, drag * own.depth, frame.width, frame.spans)
    strip = edge_strip(pergola)
    lines = (
        abs((loads.edge * cosine + frame.cover_weight) * strip + own.weight),
        abs(loads.edge) * sine * strip + drag * own.depth,
    )
    yield max(
        _bending("front beam", beam, "component", *(midspan_moment(line, span) for line in lines)),
        _bending("front beam", beam, "frame", upright, sideways),
        key=lambda check: check.ratio,
    )
    if pergola.posts:
        yield _post(pergola, pergola.posts, drag, axial, along)


def _bending(name: str, profile: Profile, basis: str, moment: float, side: float = 0.0) -> Check:
    own = profile.properties
    stress = float(moment / own.upright + side / own.sideways)
    return Check(name, own.label, basis, float(moment), stress, profile.allowable, side_moment=side)


def _post(pergola: Pergola, post: Profile, drag: float, carried: Floats, along: Floats) -> Check:
    """Pushed `along` the rafters or by their `drag`, whichever is worse, about its weaker axis."""
    frame, own, length = pergola.pergola, post.properties, pergola.pergola.post_length
    assert length
    assert own.area
    assert own.second_moment
    rafters = drag * pergola.rafter.properties.depth * frame.projection * (frame.bays + 1)
    push = np.maximum(along, rafters / (2 * len(carried)))
    axial = carried + own.weight * length
    stiffness = post.modulus * own.second_moment
    moment, buckling = cantilever_posts(axial, push, drag * own.breadth, length, stiffness)
    stress = np.abs(axial) / own.area + moment / min(own.upright, own.sideways)
    rows = np.column_stack([moment, stress, -axial, buckling]).tolist()
    checks = [Check("posts", own.label, "frame", m, s, post.allowable, n, b) for m, s, n, b in rows]
    return max(checks, key=lambda check: check.ratio)
