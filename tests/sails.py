"""Random shade sails, and a test of whether one has a shape that owes nothing to the solver."""

import numpy as np

from cases.model.build import build_model
from cases.reading import read_case
from harness.coupling.participants import RoofStructure

FABRICS = [  # warp, fill and shear stiffness in kN/m, and Poisson's ratio
    (1284.67, 861.024, 57.0, 0.85),
    (600.0, 500.0, 20.0, 0.3),
    (80.0, 40.0, 4.0, 0.4),
]


def random_sail(seed):
    """3 to 6 corners, 2 to 30 m across, 0.3 to 6 kN/m each way, and up to 2 kPa either way."""
    random = np.random.default_rng(seed)
    count, size = random.integers(3, 7), random.uniform(2.0, 30.0)
    angles = 2.0 * np.pi * (np.arange(count) + random.uniform(-0.3, 0.3, count)) / count
    plan = (
        0.5 * size * random.uniform(0.6, 1.0, count) * np.exp(1j * (angles + random.uniform(0, 7)))
    )
    corners = np.column_stack([plan.real, plan.imag, size * random.uniform(0.5, 0.9, count)])
    warp, fill = random.uniform(0.3, 6.0, 2)
    fill = warp if random.random() < 0.3 else fill
    *stiffnesses, poisson = FABRICS[random.integers(len(FABRICS))]
    sag = random.uniform(0.03, 0.13)
    cables = {"diameter": 0.004 + 0.0015 * size, "sag": sag}
    if random.random() < 0.4:
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1).max()
        cables["prestress"] = f"{max(warp, fill) * longest / (8.0 * cables.pop('sag'))} kN"
    names = (
        "warp_stiffness",
        "fill_stiffness",
        "shear_stiffness",
        "warp_prestress",
        "fill_prestress",
    )
    fabric = {name: f"{n} kN/m" for name, n in zip(names, [*stiffnesses, warp, fill], strict=True)}
    return {
        "roof": {"shape": "sail", "corners": corners[:: random.choice([1, -1])].tolist()},
        "fabric": fabric
        | {"poisson": poisson, "warp_angle": random.uniform(0, 180), "weight": "8 Pa"},
        "cables": cables,
        "load": {"pressure": f"{random.uniform(-2000.0, 2000.0)} Pa"},
    }


def crowding(tables):
    """The largest share of a corner's angle that its two cables take up. Above 1 they cross.

    This is the theory of a flat sail, whose cables are circular arcs once its plane is stretched
    to even out the prestress. It is applied in the corners' mean plane.
    """
    case = read_case(tables)
    fabric, corners = case.fabric, case.roof.corner_points
    chords = np.roll(corners, -1, axis=0) - corners
    normal = np.cross(corners, chords).sum(axis=0)
    angle = np.radians(fabric.warp_angle)
    warp = np.cross([-np.sin(angle), np.cos(angle), 0.0], normal)
    fill = np.cross(normal, warp)
    flat = chords @ warp / np.linalg.norm(warp) + 1j * chords @ fill / np.linalg.norm(fill)
    stretch = (fabric.fill_prestress / fabric.warp_prestress) ** 0.25
    even, spans = flat.real * stretch + 1j * flat.imag / stretch, np.linalg.norm(chords, axis=1)
    if case.cables.sag:
        turns = 2.0 * np.arctan(2.0 * case.cables.sag[0] * spans * abs(flat) / abs(even) ** 2)
    else:
        tension = np.sqrt(fabric.warp_prestress * fabric.fill_prestress)
        turns = np.arcsin(np.minimum(tension * spans / (2.0 * case.cables.prestress[0]), 1.0))
    return ((turns + np.roll(turns, 1)) / (np.pi - np.angle(even / np.roll(even, 1)))).max()


def loaded(tables, **overrides):
    """The model, and the record of its equilibrium under its `[load]`."""
    model = build_model(read_case(tables, overrides))
    return model, RoofStructure(model).deform(model.given_pressure()).record
