"""How far apart two rings on one axis can be, with a prestressed fabric between them.

With the `ratio` k of the hoop prestress to the radial one, the balance across the sheet gives

    sin(slope) = (neck / r) ** k

which is the catenoid for k = 1. The tallest fabric has its neck between the two rings.
"""

import numpy as np
import scipy

from solvers.geometry.arrays import Floats

_NECKS = np.geomspace(1e-3, 1.0, 2000)  # as shares of the smaller radius
_STATIONS, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def highest_cone(first: float, second: float, ratio: float = 1.0) -> float:
    """The greatest distance between rings of these radii."""
    necks = min(first, second) * _NECKS
    return float((_rise(necks, first, ratio) + _rise(necks, second, ratio)).max())


def least_ring(height: float, other: float, ratio: float = 1.0) -> float | None:
    """The least radius of a ring at this height over another; None if it must be the larger."""

    def spare(radius: float) -> float:
        return highest_cone(radius, other, ratio) - height

    if not spare(1e-4 * other) < 0.0 < spare(other):
        return None
    return float(scipy.optimize.brentq(spare, 1e-4 * other, other))


def _rise(necks: Floats, radius: float, ratio: float) -> Floats:
    """From each neck out to a radius. With r = neck exp(t^2), the integrand stays finite."""
    last = np.sqrt(np.log(radius / necks)).clip(1e-9)[:, None]
    t = 0.5 * last * (_STATIONS + 1.0)
    slopes = 1.0 / np.sqrt(np.expm1(np.minimum(2.0 * ratio * t**2, 500.0)))
    return np.asarray(necks * ((last * t * np.exp(t**2) * slopes) @ _WEIGHTS))
