"""Japan's Ministry of Construction Notifications 1454 (frames) and 1458 (components), of 2000.

V0 is the 10 min mean speed at 10 m above open ground, and H is the reference height. The terrain
sets Zb, ZG, alpha and the gust factor Gf, which is linear in H between its two values.

    Er = 1.7 (max(H, Zb) / ZG)^alpha
    mean speed = Er V0
    mean pressure = 0.6 Er² V0²
    frame load = q Cf, where q = 0.6 Er² Gf V0²       (Notification 1454)
    component load = 0.6 Er² V0² Cf Gpe               (Notification 1458)

A component load has the peak factor Gpe in place of Gf. In uplift, Gpe is larger in a strip along
each edge. Downward, it depends on the terrain and is linear in H between its two values.

The flow solver receives a power law with the exponent alpha, down to the ground. The notification
gives no turbulence intensity, so this formula is used:

    Iu = 0.1 (max(H, Zb') / ZG)^(-alpha - 0.05)

The formula and its height Zb' follow the recommendations of the Architectural Institute of Japan.
Both are assumed, because they have not been checked against that text.

The notification has no Cf for a free mono-slope roof, so its values for a free gabled roof are
used. They are linear in the pitch between the rows of the table, and hold for a wind along the
slope.
"""

import unicodedata
from typing import NamedTuple

from cases.codes.provision import (
    Exposure,
    Halves,
    Provision,
    between,
    require,
    require_along_the_slope,
)
from cases.parsing.table import KeyProblem
from cases.roofs.mono_slope import MonoSlope

SOURCE = "Notification 1454"
BASIS = "q = 0.6 Er² Gf V0², the 10 min mean pressure times Gf"
STEEPEST = 30.0
UPLIFT_GPE, EDGE_GPE = 3.0, 4.0  # Notification 1458, where Cf < 0
_AIR_DENSITY = 1.2  # the 0.6 in q
_MAP = 30.0, 46.0  # m/s, the least and the greatest V0
_TALLEST = 60.0


class Terrain(NamedTuple):
    floor: float  # Zb, m
    gradient_height: float  # ZG, m
    exponent: float
    gust_factors: tuple[float, float]  # Gf, up to 10 m and from 40 m
    downward_gpe: tuple[float, float]  # up to 5 m and from 40 m


TERRAINS = {
    "I": Terrain(5.0, 250.0, 0.10, (2.0, 1.8), (2.2, 1.9)),
    "II": Terrain(5.0, 350.0, 0.15, (2.2, 2.0), (2.6, 2.1)),
    "III": Terrain(5.0, 450.0, 0.20, (2.5, 2.1), (3.1, 2.3)),
    "IV": Terrain(10.0, 550.0, 0.27, (3.1, 2.3), (3.1, 2.3)),
}
# The notification has no turbulence intensity. The Architectural Institute of Japan's has the same
# ZG and alpha, but its own Zb in m. These are assumed: they have not been checked against its text.
_AIJ_FLOORS = {"I": 5.0, "II": 5.0, "III": 10.0, "IV": 20.0}
# By pitch: Cf downward on the windward and the leeward half, and then upward.
_FREE_ROOF = {10.0: (0.6, 0.2, -1.0, -0.8), STEEPEST: (0.9, 0.0, -0.5, -1.5)}


def terrain_name(given: str) -> str:
    """From 3 or iii too, or the single character that Japanese text has for it."""
    name = unicodedata.normalize("NFKC", given).strip().upper()
    name = {str(n): roman for n, roman in enumerate(TERRAINS, start=1)}.get(name, name)
    if name not in TERRAINS:
        raise KeyProblem("terrain", f"must be one of {', '.join(TERRAINS)}, not {given!r}")
    return name


def exposure(basic_speed: float, terrain: str, height: float) -> Exposure:
    """The mean speed is Er V0, with Er = 1.7 (max(H, Zb) / ZG)^alpha."""
    floor, gradient, exponent, gust_factors, _ = TERRAINS[terrain]
    if height > gradient:
        raise KeyProblem(
            "terrain", f"its profile ends at {gradient:g} m, and this roof is {height:.4g} m up"
        )
    er = 1.7 * (max(height, floor) / gradient) ** exponent
    (gf,) = between(_ends(10.0, gust_factors), height)
    intensity = 0.1 * (max(height, _AIJ_FLOORS[terrain]) / gradient) ** (-exponent - 0.05)
    warnings = []
    if not _MAP[0] <= basic_speed <= _MAP[1]:
        warnings.append(
            f"A wind.basic_speed of {basic_speed:.4g} m/s is not a design speed of {SOURCE}, "
            f"whose V0 is from {_MAP[0]:g} to {_MAP[1]:g} m/s."
        )
    if height > _TALLEST:
        warnings.append(f"{SOURCE} is for heights up to {_TALLEST:g} m, not {height:.4g} m.")
    return Exposure(
        source=SOURCE,
        height=height,
        speed=er * basic_speed,
        exponent=exponent,
        turbulence_intensity=intensity,
        air_density=_AIR_DENSITY,
        gust_factor=gf,
        factors={"Er": er, "Gf": gf},
        warnings=tuple(warnings),
    )


def component_exposure(basic_speed: float, terrain: str, height: float) -> Exposure:
    """Notification 1458 gives no credit for terrain IV's shelter: it takes terrain III's Er."""
    return exposure(basic_speed, "III" if terrain == "IV" else terrain, height)


def free_roof_halves(pitch: float) -> tuple[Halves, Halves]:
    """Downward, then upward."""
    require("a pitch", pitch, 0.0, STEEPEST, " degrees")
    row = between(_FREE_ROOF, pitch)
    return Halves.of("downward", *row[:2]), Halves.of("uplift", *row[2:])


def mono_slope(roof: MonoSlope, direction: float) -> Provision[Halves]:
    require_along_the_slope(direction)
    note = (
        "These are its values for a free gabled roof, since it has none for a mono-slope. They "
        "are the same whether the wind meets the high edge or the low edge."
    )
    return Provision(SOURCE, BASIS, list(free_roof_halves(roof.pitch)), [note])


def downward_gpe(terrain: str, height: float) -> float:
    """Notification 1458's peak factor where Cf >= 0."""
    return between(_ends(5.0, TERRAINS[terrain].downward_gpe), height)[0]


def edge_strip(shorter_side: float, height: float) -> float:
    """The width 0.1 a' in which `EDGE_GPE` holds."""
    return 0.1 * min(shorter_side, 2.0 * height, 30.0)


def _ends(lowest: float, values: tuple[float, float]) -> dict[float, tuple[float]]:
    return {lowest: (values[0],), 40.0: (values[1],)}
