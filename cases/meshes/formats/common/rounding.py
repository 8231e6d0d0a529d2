"""The step to which a file's number format limits its coordinates, where that is evident."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solvers.geometry.arrays import Floats

# So many different numbers must show a limit before it is taken for more than chance.
_WITNESSES = 8
_NUMBER = re.compile(r"[-+]?([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]{1,3}))?")


class _Written(NamedTuple):
    """A number's significant digits, and the decimal place of its last one."""

    value: float
    digits: int
    decimals: int
    exponent: str


def single_rounding(points: Floats) -> Floats:
    """The spacing of single precision at each axis's largest coordinate."""
    largest = np.abs(points).max(axis=0, initial=0.0)
    return np.where(largest > 0, _spacing(largest), 0.0)


def text_rounding(words: Iterable[str], points: Floats) -> Floats:
    """The step (3,) for `points`, from a sample of the words that they were read from."""
    numbers = [number for word in set(words) if (number := _written(word)) and number.value]
    if not numbers or not len(points):
        return np.zeros(3)
    if digits := _digit_limit(numbers):
        largest = np.abs(points).max(axis=0)
        decades = np.floor(np.log10(np.where(largest > 0, largest, 1.0)))
        step = np.where(largest > 0, 10.0 ** (decades + 1 - digits), 0.0)
    else:
        step = np.full(3, _decimal_step(numbers))
    return np.maximum(step, single_rounding(points)) if _were_single(numbers) else step


def _written(word: str) -> _Written | None:
    if (match := _NUMBER.fullmatch(word.strip())) is None:
        return None
    whole, fraction, exponent = match.groups("")
    digits = len((whole + fraction).lstrip("0"))
    return _Written(abs(float(word)), digits, len(fraction) - int(exponent or 0), exponent)


def _digit_limit(numbers: list[_Written]) -> int:
    """The significant digits of %e or %g, or 0."""
    most = max(number.digits for number in numbers)
    longest = [number for number in numbers if number.digits == most]
    if len(longest) == len(numbers) and all(number.exponent for number in numbers):
        return most if most >= 4 else 0
    # Only a want of digits makes %g write 5.00001e+06. Java's 5.00001E7 is exact.
    if most >= 6 and any(number.decimals < 0 and "+" in number.exponent for number in longest):
        return most
    # It drops trailing zeros, so otherwise it shows where unlike numbers stop at one length.
    unround = [number for number in longest if number.decimals >= 3]
    sizes = {number.decimals for number in longest}
    return most if most >= 5 and len(unround) >= _WITNESSES and len(sizes) > 1 else 0


def _decimal_step(numbers: list[_Written]) -> float:
    """The step of %f, with or without its trailing zeros, or 0."""
    most = max(number.decimals for number in numbers)
    finest = [number for number in numbers if number.decimals == most]
    if most < 3 or most > 20:
        return 0.0
    # Halving leaves a last digit of 5, which is no sign of rounding.
    unround = [number for number in finest if round(number.value * 10**most) % 5]
    zeros = any(round(number.value * 10**most) % 10 == 0 for number in finest)
    padded = len(finest) == len(numbers) and (zeros or most >= 6)
    return 10.0**-most if padded or len(unround) >= _WITNESSES else 0.0


def _were_single(numbers: list[_Written]) -> bool:
    """Whether the digits, however many, are those of single precision, as Blender's are."""
    values = np.array([number.value for number in numbers])
    steps = 10.0 ** -np.clip([number.decimals for number in numbers], -20, 60)
    singles = values.astype(np.float32)
    if (np.abs(singles - values) > 0.51 * steps + 1e-15 * values).any():
        return False
    spacing = _spacing(values)
    last_bit = singles.view(np.uint32) % 2 == 1
    return int((last_bit & (spacing > 2 * steps) & (spacing < 0.1)).sum()) >= _WITNESSES


def _spacing(values: Floats) -> Floats:
    return np.spacing(values.astype(np.float32)).astype(np.float64)
