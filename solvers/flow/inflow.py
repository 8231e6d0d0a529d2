"""The approaching wind: a power law with a turbulence profile."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.flow.turbulence import RNG

C_MU = RNG.c_mu
_LEAST_SHEAR = 0.05  # as an exponent: keeps the eddies of a uniform wind finite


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

    def kinetic_energy(self, z: Floats) -> Floats:
        """k = (Iu U)^2, in m2/s2."""
        return (self.turbulence_intensity * self.speed * (z / self.height) ** -0.05) ** 2

    def dissipation(self, z: Floats, c_mu: float = C_MU) -> Floats:
        """The epsilon that balances production, sqrt(Cmu) k dU/dz, in m2/s3."""
        shear = max(self.exponent, _LEAST_SHEAR) * self.velocity(z) / z
        return np.asarray(c_mu**0.5 * self.kinetic_energy(z) * shear)

    @property
    def roughness(self) -> float:
        """The z0 (m) of the log law that has this profile's speed and shear at `height`."""
        return self.height * math.exp(-1.0 / max(self.exponent, _LEAST_SHEAR))
