"""The wind's pressures on a pergola, in Pa and positive downward."""

from dataclasses import dataclass

from cases.codes import japan
from cases.pergola.schema import Pergola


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
