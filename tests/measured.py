"""Profiles and taps as rows of a case."""

import numpy as np

HEIGHTS = (0.5, 1.0, 2.0, 3.5, 5.0, 7.5, 10.0, 15.0, 20.0, 30.0)
WITHOUT_A_LAW = {"wind.speed": None, "wind.exponent": None, "wind.turbulence_intensity": None}


def power_law(heights=HEIGHTS):
    """The wind of `mono-fixed`."""
    return [[z, 31.5 * (z / 6.0) ** 0.18, 0.2 * (z / 6.0) ** -0.23] for z in heights]


def log_law(z0, heights=HEIGHTS):
    """31.5 m/s at 6 m, and the Iu of EN 1991-1-4, 1 / ln(z / z0)."""
    return [[z, 31.5 * np.log(z / z0) / np.log(6.0 / z0), 1.0 / np.log(z / z0)] for z in heights]


def measured(rows, **keys):
    """The overrides that put a profile in place of a bundled case's power law."""
    return WITHOUT_A_LAW | {"wind.profile": rows} | keys


def grid(xs, ys):
    return np.array([(x, y) for x in xs for y in ys], dtype=float)


def tap_rows(points, field, unit=None):
    """`field` takes x and y. With a `unit` it is a pressure, and otherwise Cf."""
    return [
        {"x": x, "y": y} | ({"pressure": f"{field(x, y)} {unit}"} if unit else {"Cf": field(x, y)})
        for x, y in np.asarray(points).tolist()
    ]
