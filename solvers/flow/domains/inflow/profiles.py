"""The approaching wind: a power law with a turbulence profile, or a measured profile.

With the reference height H and the exponent a, the power law is

    U = U_H (z / H)^a
    Iu = Iu_H (z / H)^(-a - 0.05)
    k = (Iu U)^2
    epsilon = sqrt(Cmu) k dU/dz
    z0 = H exp(-1 / a)

The speed follows Table 9 of Takeda, Yoshino and Uematsu (2015). The paper gives its turbulence only
as a figure, so the profile of the intensity Iu is assumed. The loads depend on it, and the moment
most of all. This epsilon is a first estimate, which `equilibrium` corrects. The ground's roughness
z0 gives a log law the same speed and shear at H. For epsilon and z0, the exponent is taken as at
least `_LEAST_SHEAR`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.flow.turbulence import RNG, Turbulence
from solvers.geometry.arrays import Floats

C_MU = RNG.c_mu
_LEAST_SHEAR = 0.05  # as an exponent: keeps the eddies of a uniform wind finite
STEEPEST = 0.5  # the exponent of the roughest ground
_GUSTS = -0.05  # the exponent of Iu U
_OCTAVE = math.log(2.0)


@dataclass(frozen=True)
class Inflow:
    """Mean `speed` (m/s) and `turbulence_intensity` at `height` (m) above the ground.

    U = speed (z / height)^exponent, and Iu = intensity (z / height)^(-exponent - 0.05).
    """

    speed: float
    height: float
    exponent: float
    turbulence_intensity: float

    def velocity(self, z: Floats) -> Floats:
        return self.speed * (z / self.height) ** self.exponent

    def local_exponent(self, z: Floats) -> Floats:
        """(z / U) dU/dz."""
        return np.full(np.shape(z), self.exponent)

    def kinetic_energy(self, z: Floats) -> Floats:
        """k = (Iu U)^2, in m2/s2."""
        return (self.turbulence_intensity * self.speed * (z / self.height) ** _GUSTS) ** 2

    def dissipation(self, z: Floats, c_mu: float = C_MU) -> Floats:
        """The epsilon that balances production, sqrt(Cmu) k dU/dz, in m2/s3."""
        shear = np.maximum(self.local_exponent(z), _LEAST_SHEAR) * self.velocity(z) / z
        return np.asarray(c_mu**0.5 * self.kinetic_energy(z) * shear)

    def scale_field(self, z: Floats, turbulence: Turbulence) -> Floats:
        """The field of a model's second equation: epsilon, or omega = epsilon / (Cmu k)."""
        epsilon = self.dissipation(z, turbulence.c_mu)
        is_omega = turbulence.scale == "omega"
        return epsilon / (turbulence.c_mu * self.kinetic_energy(z)) if is_omega else epsilon

    @property
    def roughness(self) -> float:
        """The z0 (m) of the log law that has this profile's speed and shear at `height`."""
        return self.height * math.exp(-1.0 / max(self.exponent, _LEAST_SHEAR))


@dataclass(frozen=True)
class MeasuredInflow(Inflow):
    """A power law from each measured height to the next. `exponent` is the one about `height`.

    The tuples hold the logarithms of z, U and Iu U, each over its value at `height`, so the same
    shape serves any speed and scale. Beyond each end, U keeps the exponent of the last octave of
    heights, and Iu U varies as it does under a power law.
    """

    log_heights: tuple[float, ...]
    log_speeds: tuple[float, ...]
    log_gusts: tuple[float, ...]

    @classmethod
    def through(
        cls,
        heights: Sequence[float],
        speeds: Sequence[float],
        intensities: Sequence[float],
        height: float,
    ) -> "MeasuredInflow":
        """From two or more rising `heights`, with the reference `height` among them."""
        levels = np.log(np.divide(heights, height))
        logs = np.log(speeds), np.log(np.multiply(speeds, intensities))
        speed, gust = (float(np.interp(0.0, levels, column)) for column in logs)
        shape = (tuple(column.tolist()) for column in (levels, logs[0] - speed, logs[1] - gust))
        exponent = float(np.clip(_slope(np.zeros(()), levels, logs[0]), 0.0, STEEPEST))
        # Rounded, so that at a measured height they are the figures that were measured.
        figures = math.exp(speed), exponent, math.exp(gust - speed)
        speed, exponent, intensity = (float(f"{figure:.13g}") for figure in figures)
        return cls(speed, height, exponent, intensity, *shape)

    def velocity(self, z: Floats) -> Floats:
        below, above = self.end_exponents
        return self.speed * self._share(z, self.log_speeds, below, above)

    def local_exponent(self, z: Floats) -> Floats:
        """From z/2 to 2z, since the scatter of close readings would swamp their own gradient."""
        slope = _slope(
            np.log(z / self.height), np.array(self.log_heights), np.array(self.log_speeds)
        )
        return np.clip(slope, 0.0, STEEPEST)

    def kinetic_energy(self, z: Floats) -> Floats:
        share = self._share(z, self.log_gusts, _GUSTS, _GUSTS)
        return (self.turbulence_intensity * self.speed * share) ** 2

    @property
    def end_exponents(self) -> Floats:
        """Below the lowest height, and above the highest."""
        return self.local_exponent(self.height * np.exp(self.log_heights)[[0, -1]])

    def _share(self, z: Floats, logs: tuple[float, ...], below: float, above: float) -> Floats:
        level = np.log(z / self.height)
        beyond = level - np.clip(level, self.log_heights[0], self.log_heights[-1])
        within = np.interp(level, self.log_heights, logs)
        return np.asarray(np.exp(within + np.where(beyond < 0.0, below, above) * beyond))


def _slope(level: Floats, levels: Floats, logs: Floats) -> Floats:
    """Of `logs` against `levels`, over as much of an octave on either side as was measured."""
    level = np.clip(level, levels[0], levels[-1])
    low, high = np.maximum(level - _OCTAVE, levels[0]), np.minimum(level + _OCTAVE, levels[-1])
    return np.asarray((np.interp(high, levels, logs) - np.interp(low, levels, logs)) / (high - low))
