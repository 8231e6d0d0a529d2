"""The wind loads on a pergola, and the stresses in its members. Loads are positive downward.

There are two kinds of load, in Pa, for a basic wind speed V0 in m/s:

    frame load (Notification 1454)      = q Cf, where q = 0.6 Er² Gf V0²
    component load (Notification 1458)  = 0.6 Er² V0² Cf Gpe

The component load has no Gf. In terrain IV, it takes the Er of terrain III.

Cf is the notification's value for the worse half of a free gabled roof, and it is applied to the
whole roof. Up to a pitch of 10 degrees it is -1.0 in uplift and +0.6 downward. At 30 degrees it is
-1.5 and +0.9.

In uplift, the peak factor Gpe is 3.0, or 4.0 within 0.1 a' of an edge. Here a' is the least of the
shorter side, twice the height, and 30 m. For downward load, Gpe falls linearly between heights of
5 m and 40 m: from 2.2 to 1.9 in terrain I, from 2.6 to 2.1 in II, and from 3.1 to 2.3 in III
and IV.

The members are modelled as follows, with their weight and with no load factors:

- A rafter is simply supported, and bends only in the vertical plane. It carries the frame load on
  its tributary width.
- The front beam is simply supported between posts. It is checked for the frame load that the
  rafters bring, and separately for the component load on the edge strip. Each load is tilted by
  the roof's pitch, and acts together with the drag on the beam itself. The stresses from the
  largest vertical moment and the largest sideways moment are added.
- The posts are cantilevers from their bases, in two identical rows at the front and the back. A
  post carries the front beam's reactions and its own drag. If it is worse, the sideways reaction
  is replaced by an equal share of the drag on the rafters, in a wind along the beam.
- A post bends about its weaker axis. Under a compression N, its moment is multiplied by
  1 / (1 - N/Ncr), where Ncr is the Euler load for twice its length. Its stress ratio is at least
  N/Ncr.

The drag on a member is q times `pergola.drag_coefficient` on its face. The default of 2 is assumed,
for sharp edges. No member shelters another.

Lateral and local buckling are not computed, so the allowable stress that the user gives must cover
them. Joints, anchors, the cover and its bars, deflection and snow are not checked.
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
    """Pressures in Pa. `gust` is q, `frame` includes Gf, and `interior` and `edge` include Gpe."""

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
    """Check each member that has a section, at its most heavily loaded place."""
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
    """The worst post, under the worse of the beam's push `along` the rafters and their drag."""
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
