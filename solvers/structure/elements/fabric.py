"""Orthotropic fabric that carries tension only.

Stress is a force per width, ordered (warp, fill, shear); strain has the engineering shear. As in
section 4.2 of Takeda, Yoshino and Uematsu (2015), the fabric is elastic. Where it is taut,

    stress = prestress + inverse(compliance) strain

The model has no creep, no crimp interchange and no contact.

Wrinkling follows tension-field theory. The stress is the one nearest to that elastic stress, in the
energy norm, among those with no compressive principal value. The way to compute it is our own. In
the right coordinates `y`, the norm is Euclidean and the allowed stresses fill the cone
`y0 >= sqrt(a1 y1^2 + a2 y2^2)`. So wrinkling is a projection onto an elliptic cone, and the tangent
is the derivative of that projection.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from solvers.geometry.arrays import Floats, Ints

# stress . _DETERMINANT . stress is the product of the principal stresses.
_DETERMINANT = np.array([[0.0, 0.5, 0.0], [0.5, 0.0, 0.0], [0.0, 0.0, -1.0]])
_ROOT_STEPS, _ROOT_ACCURACY = 50, 1e-9  # the error after a step is about its square
_BELOW_ONE = 1.0 - 2.0**-51


class State(IntEnum):
    TAUT = 0
    WRINKLED = 1
    SLACK = 2


@dataclass(frozen=True)
class Response:
    """Stress (m, 3) in N/m, its derivative by strain (m, 3, 3), and each triangle's `State`."""

    stress: Floats
    tangent: Floats
    state: Ints


@dataclass(frozen=True)
class Fabric:
    """Stiffnesses E t and G t in N/m. `poisson` is the fill contraction under warp stress."""

    warp_stiffness: float
    fill_stiffness: float
    shear_stiffness: float
    poisson: float

    def __post_init__(self) -> None:
        if min(self.warp_stiffness, self.fill_stiffness, self.shear_stiffness) <= 0.0:
            raise ValueError("a fabric's stiffnesses must be positive")
        limit = (self.warp_stiffness / self.fill_stiffness) ** 0.5
        if abs(self.poisson) >= limit:
            raise ValueError(
                f"{self.poisson:g} is impossible with these stiffnesses: its size must be under "
                f"sqrt(warp_stiffness / fill_stiffness) = {limit:.4g}"
            )

    @cached_property
    def compliance(self) -> Floats:
        matrix = np.diag(
            1.0 / np.array([self.warp_stiffness, self.fill_stiffness, self.shear_stiffness])
        )
        matrix[0, 1] = matrix[1, 0] = -self.poisson / self.warp_stiffness
        return matrix

    @cached_property
    def _cone(self) -> tuple[Floats, Floats]:
        """The basis with `stress = basis @ y`, and the cone's (a1, a2)."""
        values, vectors = eigh(_DETERMINANT, self.compliance)
        values, basis = values[::-1], vectors[:, ::-1].copy()
        basis[:, 0] *= np.sign(basis[0, 0])
        return basis, -values[1:] / values[0]

    def respond(self, strain: Floats, prestress: Floats) -> Response:
        """The stress at a Green strain (m, 3) measured from the prestressed state."""
        basis, shape = self._cone
        trial = (strain + prestress @ self.compliance) @ basis
        axial, radial = trial[:, 0], trial[:, 1:]
        taut = axial >= np.sqrt(radial**2 @ shape)
        slack = ~taut & (-axial >= np.sqrt(radial**2 @ (1.0 / shape)))
        wrinkled = ~taut & ~slack

        stress = (trial * taut[:, None]) @ basis.T
        tangent = taut[:, None, None] * (basis @ basis.T)
        if wrinkled.any():
            on_cone, derivative = _project_onto_cone(trial[wrinkled], shape)
            stress[wrinkled] = on_cone @ basis.T
            tangent[wrinkled] = basis @ derivative @ basis.T
        return Response(stress, tangent, wrinkled * int(State.WRINKLED) + slack * int(State.SLACK))


def _project_onto_cone(trial: Floats, shape: Floats) -> tuple[Floats, Floats]:
    """The nearest points on the cone's side (n, 3), and their derivatives (n, 3, 3).

    With a multiplier nu >= 0, `y_i = trial_i / (1 + nu a_i)` and `y0 (1 - nu) = trial_0`.
    """
    axial, radial = trial[:, 0], trial[:, 1:]
    share = _multiplier_share(axial, (radial**2 * shape).T.copy(), shape[:, None] - 1.0)
    multiplier = share / (1.0 - share)
    across = radial / (1.0 + multiplier[:, None] * shape)
    along = np.sqrt(across**2 @ shape)

    # The side's generator changes the stress freely; turning it is resisted by the multiplier.
    generator = np.column_stack([along, across]) / along[:, None]
    slope = shape * generator[:, 1:]
    turning = np.column_stack([np.zeros(len(trial)), -slope[:, 1], slope[:, 0]])
    outer = generator[:, :, None] * generator[:, None, :] / (generator**2).sum(1)[:, None, None]
    normal_turning = turning - np.einsum("nij,nj->ni", outer, turning)
    resistance = (normal_turning**2).sum(axis=1) + multiplier * (turning[:, 1:] ** 2 @ shape)
    derivative = outer + (
        normal_turning[:, :, None] * normal_turning[:, None, :] / resistance[:, None, None]
    )
    return np.column_stack([along, across]), derivative


def _multiplier_share(axial: Floats, squares: Floats, slopes: Floats) -> Floats:
    """`s = nu / (1 + nu)`, which is the one root in [0, 1] of `1 - 2 s - axial h(s)`.

    `h = (sum of squares / (1 + s slopes)^2)^(-1/2)` is concave. So Newton's method never passes the
    root, if it starts from 0 where `axial` is positive, and from 1 elsewhere.
    """
    share = np.where(axial > 0.0, 0.0, _BELOW_ONE)
    for _ in range(_ROOT_STEPS):
        shrunk = 1.0 / (1.0 + share * slopes)
        terms = squares * shrunk**2
        total = terms.sum(axis=0)
        pull = axial / np.sqrt(total)
        rate = 2.0 + pull * (terms * shrunk * slopes).sum(axis=0) / total
        step = (1.0 - 2.0 * share - pull) / rate
        share = np.clip(share + step, 0.0, _BELOW_ONE)
        if np.abs(step).max() <= _ROOT_ACCURACY:
            break
    return share
