"""Coordinates from text or binary arrays, and the step to which the file has rounded them."""

import re
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cases.meshes.formats.common.faults import MAX_COORDINATE, Fault, damaged, point_count, quoted
from solvers.geometry.arrays import Floats

_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_USE_POINTS = "Export it with a point for decimals, and nothing between thousands"
# So many different numbers must show a limit before it is taken for more than chance.
_WITNESSES = 8
_NUMBER = re.compile(r"[-+]?([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]{1,3}))?")


def real(word: str, line: int = 0) -> float:
    try:
        if "_" not in word and abs(value := float(word)) < MAX_COORDINATE:
            return value
    except ValueError:
        pass
    if "," in word:
        raise Fault(f"{quoted(word)} is not a number. {_USE_POINTS}", line)
    raise damaged(f"{quoted(word)} stands where a finite number should", line)


class Points:
    """The points of a file, in the order in which they were added."""

    def __init__(self) -> None:
        self.count = 0
        self._values = array("d")
        self._sample: list[str] = []
        self._single = False
        self._dotted = False
        self._comma: tuple[str, int] | None = None
        self._comma_is_decimal = False

    def add(self, words: Sequence[str], line: int = 0) -> int:
        """Add the point that three words give, and return its index."""
        if len(words) != 3:
            raise damaged(f"a point needs 3 coordinates, not {len(words)}", line)
        joined = "".join(words)
        self._dotted = self._dotted or "." in joined
        if "," in joined:
            words = [self._without_comma(word, line) for word in words]
        self._values.extend((real(words[0], line), real(words[1], line), real(words[2], line)))
        if self.count < 1000 or self.count % 101 == 0:
            self._sample += words
        self.count = point_count(self.count + 1, line)
        return self.count - 1

    def extend(self, values: NDArray[Any]) -> None:
        """Add points (n, 3) that were stored in binary."""
        self.count = point_count(self.count + len(values))
        self._single |= values.dtype.kind == "f" and values.dtype.itemsize == 4
        with np.errstate(invalid="ignore"):
            doubles = values.astype(np.float64)
            if not (np.abs(doubles) < MAX_COORDINATE).all():
                raise damaged("a coordinate is not a finite number")
        self._values.frombytes(doubles.tobytes())

    def finished(self) -> Floats:
        """The points (n, 3)."""
        if self._comma and (self._dotted or not self._comma_is_decimal):
            word, line = self._comma
            raise Fault(f"the comma in {word} may mark decimals or thousands. {_USE_POINTS}", line)
        return np.frombuffer(self._values, dtype=np.float64).reshape(-1, 3)

    def rounding(self, points: Floats) -> Floats:
        """The step (3,) to which the file limits these of its points."""
        return single_rounding(points) if self._single else text_rounding(self._sample, points)

    def _without_comma(self, word: str, line: int) -> str:
        if not _COMMA.fullmatch(word):
            return word
        self._comma = self._comma or (word, line)
        self._comma_is_decimal |= not _THOUSANDS.fullmatch(word)
        return word.replace(",", ".")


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
