"""Array types shared by every package."""

import math
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
_Answer = TypeVar("_Answer")


def dot(first: Floats, second: Floats) -> Floats:
    """Scalar products along the last axis."""
    products: Floats = np.einsum("...i,...i->...", first, second)
    return products


def length(vectors: Floats) -> Floats:
    """Lengths along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """The vectors scaled to length one."""
    return vectors / length(vectors)[..., None]


def cross(first: Floats, second: Floats) -> Floats:
    """Vector products along the last axis."""
    return np.asarray(np.cross(first, second), dtype=np.float64)


def sum_by(index: Ints, values: Floats, count: int) -> Floats:
    """Add the rows of `values` (n, k) into `count` bins."""
    sums = [np.bincount(index, weights=column, minlength=count) for column in values.T]
    return np.column_stack(sums).astype(np.float64)


def heading(degrees: float) -> Floats:
    """The horizontal unit vector at an angle from +x towards +y."""
    angle = math.radians(degrees % 360.0)
    # Rounding makes the quarter turns exact, so symmetric roofs give symmetric meshes.
    return np.array([round(math.cos(angle), 15), round(math.sin(angle), 15), 0.0])


def cached_by_value(count: int) -> Callable[[Callable[..., _Answer]], Callable[..., _Answer]]:
    """As `lru_cache`, for a function of arrays. The function gets read-only copies of them."""

    def decorate(function: Callable[..., _Answer]) -> Callable[..., _Answer]:
        @lru_cache(count)
        def kept(*keys: tuple[bytes, str, tuple[int, ...]]) -> _Answer:
            return function(*(np.frombuffer(data, kind).reshape(size) for data, kind, size in keys))

        @wraps(function)
        def call(*arrays: NDArray[Any]) -> _Answer:
            return kept(*((one.tobytes(), one.dtype.str, one.shape) for one in arrays))

        return call

    return decorate
