"""Coordinates, gathered from words of text or from binary arrays, and checked."""

import re
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cases.meshes.formats.common.faults import (
    MAX_COORDINATE,
    MAX_POINTS,
    Fault,
    damaged,
    quoted,
    within,
)
from cases.meshes.formats.common.rounding import single_rounding, text_rounding
from solvers.geometry.arrays import Floats

_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_USE_POINTS = "Export it with a point for decimals, and nothing between thousands"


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
        self.count += 1
        if self.count > MAX_POINTS:
            within(self.count, MAX_POINTS, "points", line)
        return self.count - 1

    def extend(self, values: NDArray[Any]) -> None:
        """Add points (n, 3) that were stored in binary."""
        self.count = within(self.count + len(values), MAX_POINTS, "points")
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
