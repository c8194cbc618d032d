"""Sums, medians and means by group, written to be quick on a record of many years."""

import math

import numpy as np

from geowind._arrays import Array


def weighted_sum(weights: Array, values: Array) -> np.float64:
    """`weights @ values` on one thread.

    The operator hands a long record to several threads. On a busy machine, waiting for them takes
    a hundred times as long as the sum.
    """
    return np.einsum("i,i", weights, values)


def without_gaps(values: Array) -> Array:
    """The values that are not NaN. If all are, they are not copied."""
    is_missing = np.isnan(values)
    return values[~is_missing] if is_missing.any() else values


def median(values: Array) -> float:
    """The median of values without gaps; NaN if there are none.

    `np.median` selects several ranks at once, which takes five times as long as selecting one.

    >>> median(np.array([4.0, 1.0, 2.0])), median(np.array([4.0, 1.0, 2.0, 3.0]))
    (2.0, 2.5)
    """
    if not values.size:
        return math.nan
    middle = values.size // 2
    parted = np.partition(values, middle)
    if values.size % 2:
        return float(parted[middle])
    return float(parted[:middle].max() + parted[middle]) / 2


class Groups:
    """Records in groups that are numbered from 0. Each result has a value for every number.

    >>> groups = Groups(np.array([2, 0, 2]))
    >>> groups.counts.tolist(), groups.means(np.array([1.0, 5.0, 2.0])).tolist()
    ([1, 0, 2], [5.0, nan, 1.5])
    """

    def __init__(self, numbers: Array) -> None:
        self.numbers = numbers
        self.counts = np.bincount(numbers)

    def means(self, values: Array) -> Array:
        with np.errstate(invalid="ignore"):
            return np.bincount(self.numbers, values) / self.counts

    def deviations(self, values: Array, means: Array) -> Array:
        """The standard deviations, which divide by n − 1. NaN for fewer than two records."""
        with np.errstate(invalid="ignore"):
            squares = np.bincount(self.numbers, (values - means[self.numbers]) ** 2)
            return np.sqrt(squares / np.maximum(self.counts - 1, 0))

    def maxima(self, values: Array) -> Array:
        maxima = np.full(self.counts.size, -np.inf)
        np.maximum.at(maxima, self.numbers, values)
        return maxima

    def rows(self) -> list[Array]:
        """The positions of each group's records, in their order."""
        # NumPy sorts the smallest integers by counting, which is much faster.
        small_numbers = self.numbers.astype(np.min_scalar_type(self.counts.size))
        order = np.argsort(small_numbers, kind="stable")
        ends = np.cumsum(self.counts)
        return [order[end - count : end] for end, count in zip(ends, self.counts, strict=True)]
