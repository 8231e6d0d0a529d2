"""The hexagon that envelops a roof's lift and moment in gusts, and the two apexes to design for."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cases.model.load_case import windward_share
from postprocess.design.equations import halves
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface

_LARGEST = 20.0  # no net coefficient comes near it; a pressure in Pa does
_WELL_OUTSIDE = 1.25  # of the way from the mean to a cut corner


def apexes_from_history(CL: ArrayLike, CM: ArrayLike, shape: str) -> Floats:
    """Find the six apex loads from measured records of the lift and the moment.

    The apexes are the corners of a hexagon round the record of CL against CM (the paper's Fig. 4).
    Apexes 1 to 6 take the (max, mean, max, min, min, mean) of CL, with the (max, max, mean, min,
    mean, min) of CM. If CM falls as CL rises, the max and the min of CM change places, so that the
    hexagon lies along the record. Eqs 13-16 then give the load on each half.

    The peaks are those of the record itself, so first filter it to the averaging time that you
    need. You get a Python warning if the record goes well outside its hexagon.

    Args:
        CL: The samples of the lift coefficient, positive upward.
        CM: The samples of the moment coefficient at the same instants, positive when the windward
            edge lifts.
        shape: `"mono-slope"` or `"hypar"`.

    Returns:
        An array of six rows, with CNW0 and CNL0 at apexes 1 to 6, positive downward.

    Raises:
        ValueError: The records differ in length, have fewer than three samples, or hold a value
            that is not a number from -20 to 20. It is also raised for another `shape`.

    Examples:
        >>> apexes = design.apexes_from_history([0.5, 1.0, 1.5], [0.0, 0.125, 0.25], "mono-slope")
        >>> apexes[0].tolist()
        [-2.5, -0.5]
    """
    lift, moment = _record("CL", CL), _record("CM", CM)
    if len(lift) != len(moment):
        raise ValueError(f"CL has {len(lift)} samples and CM has {len(moment)}: they must match")
    sense = -1.0 if (lift - lift.mean()) @ (moment - moment.mean()) < 0.0 else 1.0
    reach = np.abs(_share_of_peak(lift) - _share_of_peak(sense * moment))
    if reach.max() > _WELL_OUTSIDE:
        warnings.warn(
            f"{np.mean(reach > 1.0):.2%} of the record lies outside the hexagon, by up to "
            f"{reach.max() - 1.0:.0%}: lift and moment peak against each other too. Analyse "
            "those combinations as well.",
            stacklevel=2,
        )
    lifts, moments = _levels(lift), sense * _levels(sense * moment)
    return np.column_stack(halves(lifts[[0, 1, 0, 2, 2, 1]], moments[[0, 0, 1, 2, 1, 2]], shape))


def checked_apexes(apexes: ArrayLike) -> Floats:
    """Six pairs of plausible coefficients, as an array (6, 2)."""
    wanted = "apexes must be six pairs of numbers: CNW0 and CNL0 at apexes 1 to 6"
    try:
        values = np.array(apexes, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(wanted) from None
    if values.shape != (6, 2):
        raise ValueError(f"{wanted}, not an array of shape {values.shape}")
    if len(odd := np.flatnonzero(~(np.abs(values) <= _LARGEST).all(axis=1))):
        raise ValueError(
            f"apex {odd[0] + 1} is {values[odd[0]].tolist()}, which is not a coefficient"
        )
    return values


def checked_pair(pair: Sequence[int]) -> tuple[int, int]:
    numbers = list(pair) if isinstance(pair, Sequence | np.ndarray) else []
    if len(numbers) != 2 or numbers[0] == numbers[1] or not all(n in range(1, 7) for n in numbers):
        raise ValueError(f"pair must be two different apexes from 1 to 6, not {pair!r}")
    return int(min(numbers)), int(max(numbers))


def column_forces(apexes: ArrayLike, roof: Surface, corners: Floats, direction: float) -> Floats:
    """The tension (6, k) over q in equal columns at the `corners` (k, 3) of a rigid roof, in m2.

    As in the paper, the loads are taken to act vertically on the roof's plan.
    """
    share, values = windward_share(roof, direction), checked_apexes(apexes)
    uplift = -values @ np.array([share, 1.0 - share]) * roof.area_vectors[:, 2]
    loads, columns = (
        np.column_stack([np.ones(len(points)), (points - roof.centroid)[:, :2]])
        for points in (roof.centres, corners)
    )
    # Equal springs under a rigid plate take the least forces that balance it.
    return np.asarray(uplift @ loads @ np.linalg.pinv(columns))


def design_pair(forces: Floats) -> tuple[int, int]:
    """The apexes of the most tension and the most compression among `column_forces`."""
    pulling = int(forces.max(axis=1).argmax())
    pushing = next(int(n) for n in np.argsort(forces.min(axis=1), kind="stable") if n != pulling)
    return checked_pair((pulling + 1, pushing + 1))


def _record(name: str, given: ArrayLike) -> Floats:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold only numbers") from None
    if values.ndim != 1 or len(values) < 3:
        raise ValueError(f"{name} must be one record of three samples or more")
    if len(odd := np.flatnonzero(~(np.abs(values) <= _LARGEST))):
        raise ValueError(f"{name}[{odd[0]}] is {values[odd[0]]:g}, which is not a coefficient")
    return values


def _levels(record: Floats) -> Floats:
    return np.array([record.max(), record.mean(), record.min()])


def _share_of_peak(record: Floats) -> Floats:
    """From -1 at the least, through 0 at the mean, to 1 at the most."""
    if np.ptp(record) == 0.0:
        return np.zeros_like(record)
    return np.interp(record, _levels(record)[::-1], [-1.0, 0.0, 1.0])
