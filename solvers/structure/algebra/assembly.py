"""Sums of element matrices in one fixed sparsity pattern.

This is the standard assembly `K = sum over elements of P' k P`, where P picks an element's free
degrees of freedom. The pattern is found once, since it is the same in every iteration.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from solvers.geometry.arrays import Bools, Floats, Ints, cached_by_value

_LARGEST_KEPT = 100_000  # element dofs, whose pattern takes about 10 MB
_Numbers = NDArray[np.int32]  # of the free dofs, in the width that scipy's indices have


class Pattern:
    """The matrix entries that some sets of elements, each with dofs (m, k), have on free dofs."""

    def __init__(self, element_dofs: Sequence[Ints], free: Bools) -> None:
        self._size = size = int(free.sum())
        # Held dofs share one last row and column, whose entries are gathered in a spare slot.
        number = np.where(free, np.cumsum(free) - 1, size).astype(np.int32)
        # A fabric and its pressure have the same dofs, and their slots are most of the work.
        twins = [
            next(n for n, other in enumerate(element_dofs) if np.array_equal(dofs, other))
            for dofs in element_dofs
        ]
        sets = {n: number[element_dofs[n]] for n in twins}
        places = _neighbours(list(sets.values()), size + 1)
        kept = places[:size, :size]
        self._rows, self._starts = kept.indices, kept.indptr
        is_kept = (places.indices < size) & (np.arange(places.nnz) < places.indptr[size])
        places.data = np.where(is_kept, np.cumsum(is_kept) - 1, kept.nnz)
        slots = {n: _look_up(places, dofs) for n, dofs in sets.items()}
        self._slots = [slots[n] for n in twins]

    def matrix(self, blocks: Iterable[Floats]) -> csc_array:
        """Add up element matrices (m, k, k), given in the order of the element sets."""
        sums = self.zeros()
        for index, block in zip(range(len(self._slots)), blocks, strict=True):
            self.add(sums, index, block)
        return self.holding(sums[:-1])

    def zeros(self) -> Floats:
        """A sum for each entry, and a last one for all that falls on held dofs."""
        return np.zeros(len(self._rows) + 1)

    def add(self, sums: Floats, index: int, block: Floats) -> None:
        np.add.at(sums, self._slots[index], block.ravel())

    def values(self, index: int, block: Floats) -> Floats:
        """What the matrices of one set of elements add to each entry."""
        self.add(sums := self.zeros(), index, block)
        return sums[:-1]

    def holding(self, values: Floats) -> csc_array:
        return csc_array((values, self._rows, self._starts), shape=(self._size, self._size))


def pattern_of(element_dofs: Sequence[Ints], free: Bools) -> Pattern:
    """The latest small patterns are kept, since all the combinations of a design have the same."""
    if sum(dofs.size for dofs in element_dofs) > _LARGEST_KEPT:
        return Pattern(element_dofs, free)
    return _kept_pattern(free, *element_dofs)


@cached_by_value(4)
def _kept_pattern(free: Bools, *element_dofs: Ints) -> Pattern:
    return Pattern(element_dofs, free)


def _neighbours(sets: Sequence[_Numbers], size: int) -> csr_array:
    """A symmetric matrix with an entry for each two dofs that share an element."""
    dofs = np.concatenate([one.ravel() for one in sets])
    widths = np.concatenate([[0], *(np.full(len(one), one.shape[1]) for one in sets)])
    starts = np.cumsum(widths, dtype=dofs.dtype)
    incidence = csr_array((np.ones(len(dofs), bool), dofs, starts), shape=(len(starts) - 1, size))
    # Changing the format sorts the indices, in linear time.
    return csr_array(incidence.T @ incidence)


def _look_up(places: csr_array, dofs: _Numbers) -> Ints:
    """The slot of every entry of the elements' matrices, which are stored by column."""
    if not dofs.size:
        return np.zeros(0, np.int64)
    width = dofs.shape[1]
    return np.asarray(places[np.tile(dofs, width).ravel(), np.repeat(dofs, width)])
