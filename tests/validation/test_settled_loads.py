"""Default runs of hard roofs and of random ones, against runs iterated far more tightly."""

import numpy as np
import pytest

import harness
from solvers.flow.schemes import settling

pytestmark = pytest.mark.validation

ROOFS = 36
FIGURES = ("CL", "CNW", "CNL", "max_displacement_m")
LIGHT = {f"fabric.{yarn}_prestress": "1 kN/m" for yarn in ("warp", "fill")}
SOFT = dict.fromkeys(LIGHT, "3 kN/m")


def sail_of_20_ft(*heights):
    corners = zip((-10, 10, 10, -10), (-10, -10, 10, 10), heights, strict=True)
    feet = [[f"{value} ft" for value in corner] for corner in corners]
    return {"roof.corners": feet, "wind.speed": "106 mph", "wind.direction": 135}


HARD = {
    "20-ft-sail": ("sail", sail_of_20_ft(12, 10, 12, 10)),
    "demo": ("mono-fixed", {}),
    "edge-on": ("mono-fixed", {"wind.direction": 90}),
    "flat": (
        "mono-fixed",
        {"roof.pitch": 0, "roof.span": 9, "roof.width": 7, "roof.height": 4} | LIGHT,
    ),
    "pausing": ("mono-f2", {"wind.speed": 8} | SOFT),
}


def random_roof(seed):
    """Of each six, one is level and one is a nearly flat sail. Half have a light fabric."""
    draw = np.random.default_rng([2015, seed]).uniform
    size, is_light = draw(6.0, 15.0), (seed // 6) % 2 == 0
    prestress, stiffness = (draw(0.8, 1.5), draw(200, 600)) if is_light else (draw(2, 4), 1000)
    keys = {"wind.speed": draw(12.0, 35.0), "wind.direction": 15 * int(draw(0, 24))}
    for yarn, share in (("warp", 1.0), ("fill", 0.8)):
        keys[f"fabric.{yarn}_prestress"] = f"{prestress} kN/m"
        keys[f"fabric.{yarn}_stiffness"] = f"{share * stiffness} kN/m"
    keys |= {"fabric.poisson": 0.3, "fabric.shear_stiffness": f"{stiffness / 25} kN/m"}
    height, width, kind = size * draw(0.4, 0.55), size * draw(0.75, 1.0), seed % 6
    if kind < 3:
        pitch = (0.0, draw(2.0, 10.0), draw(10.0, 25.0))[kind]
        roof = {"span": size, "width": width, "pitch": pitch, "height": height}
        name = "mono-f2" if kind == 2 and not is_light else "mono-fixed"
    elif kind == 3:
        name, roof = "hypar-fixed", {"side": size, "rise": size * draw(0.1, 0.4), "height": height}
    else:
        twist = size * (draw(0.03, 0.06) if kind == 4 else draw(0.06, 0.15))
        signs = [(-1, -1, 1), (1, -1, -1), (1, 1, 1), (-1, 1, -1)]
        corners = np.array(signs) * [size / 2, width / 2, twist] + [0.0, 0.0, height]
        name, roof = "sail", {"corners": corners.tolist()}
    return name, keys | {f"roof.{key}": value for key, value in roof.items()}


def tighten(monkeypatch, usual):
    """Each flow settles 20 times more closely, and every node to 0.03% of the displacement."""
    for name in ("_STEADY", "_LEAST_TO_COME", "_MOST_TO_COME"):
        monkeypatch.setattr(settling, name, getattr(settling, name) / 20.0)
    monkeypatch.setattr(settling, "_STATIONARY", settling._STATIONARY / 5.0)
    return {
        "flow.algorithm": usual["final"]["flow_algorithm"],
        "coupling.criterion": "any-node",
        "coupling.tolerance": 3e-4 * usual["final"]["max_displacement_m"] / usual["form"]["span_m"],
        "coupling.max_passes": 60,
    }


def errors(found, exact):
    """A coefficient under a fifth of the mean size of Cf is judged as one of that size."""
    least = dict.fromkeys(FIGURES[:3], 0.2 * exact["mean_abs_Cf"])
    return {
        name: abs(found[name] - exact[name]) / max(abs(exact[name]), least.get(name, 0.0))
        for name in FIGURES
    }


@pytest.mark.parametrize("roof", [*HARD, *range(ROOFS)])
def test_a_default_run_is_within_1_percent_of_a_tight_one(tmp_path, monkeypatch, roof):
    name, keys = HARD[roof] if roof in HARD else random_roof(roof)
    usual = harness.run(name, tmp_path / "usual", overrides=keys, report=False).summary
    keys = keys | tighten(monkeypatch, usual)
    tight = harness.run(name, tmp_path / "tight", overrides=keys, report=False).summary
    found = errors(usual["final"], tight["final"])
    steps = 2 * len(usual["passes"])
    print(name, f"Step {steps}, Eq. 19 at {usual['eq19_step']}", usual["warning_kinds"])
    print(*(f"{name} {tight['final'][name]:.4f} {found[name]:.2%}" for name in FIGURES))
    assert max(found.values()) < 0.01


def test_a_sail_too_flat_to_hold_a_shape_is_said_to_flap(tmp_path):
    with pytest.raises(harness.NotConverged, match="no steady shape") as stopped:
        harness.run("sail", tmp_path, overrides=sail_of_20_ft(11, 10, 10, 10), report=False)
    print(stopped.value, len(stopped.value.result.passes))
