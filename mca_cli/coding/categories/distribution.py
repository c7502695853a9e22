"""The distribution of a column of numbers, in bounded memory.

Moments add by the pairwise update of Chan, Golub and LeVeque (1979). Values and their counts
both have the shape (distinct values,).

>>> first = Distribution.of(np.array([5.0, 1.0]), np.array([1, 2]))
>>> second = Distribution.of(np.array([5.0]), np.array([1]))
>>> both = (first + second).merged()
>>> both.table
(array([1., 5.]), array([2, 2]))
>>> both.moments.mean, both.moments.deviation
(3.0, 2.0)
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mca_cli.arrays import Integers, Vector

# Distinct values that are kept. Cuts at ranks need them all, and past their budget drop the last
# bits of each. Otherwise it is enough to know that there are too many to be categories.
MOST_RANKED = 2**21
MOST_COUNTED = 2**16
_ALL_BITS = 64  # of a float
_FEWEST_TO_MERGE = 2**12  # values that may pile up before sorting them pays


@dataclass(frozen=True)
class Moments:
    count: int = 0
    mean: float = 0.0
    squares: float = 0.0  # about the mean
    low: float = math.inf
    high: float = -math.inf
    fractional: bool = False

    @staticmethod
    def of(values: Vector, counts: Integers) -> "Moments":
        if not len(values):
            return Moments()
        count = int(counts.sum())
        with np.errstate(over="ignore", invalid="ignore"):  # refused if it is to be discretized
            mean = float(values @ counts / count)
            squares = float((values - mean) ** 2 @ counts)
        fractional = bool((values != np.floor(values)).any())
        return Moments(
            count,
            mean,
            squares,
            low=float(values.min()),
            high=float(values.max()),
            fractional=fractional,
        )

    def __add__(self, other: "Moments") -> "Moments":
        if not self.count or not other.count:
            return self if self.count else other
        count = self.count + other.count
        shift = other.mean - self.mean
        return Moments(
            count=count,
            mean=self.mean + shift * other.count / count,
            squares=self.squares + other.squares + shift * shift * self.count * other.count / count,
            low=min(self.low, other.low),
            high=max(self.high, other.high),
            fractional=self.fractional or other.fractional,
        )

    @property
    def deviation(self) -> float:
        return math.sqrt(self.squares / self.count)


@dataclass(frozen=True)
class Distribution:
    """Values with their counts. Parts pile up unsorted, and are merged when they grow large."""

    moments: Moments = Moments()
    parts: tuple[tuple[Vector, Integers], ...] = ()
    ranked: bool = False
    dropped_bits: int = 0  # all of them, once the values of an unranked column are let go

    @staticmethod
    def of(values: Vector, counts: Integers, ranked: bool = False) -> "Distribution":
        return Distribution(Moments.of(values, counts), ((values, counts),), ranked)

    def __add__(self, other: "Distribution") -> "Distribution":
        bits = max(self.dropped_bits, other.dropped_bits)
        ranked = self.ranked or other.ranked
        filled = tuple(part for part in self.parts + other.parts if len(part[0]))
        parts = () if bits == _ALL_BITS else filled
        both = Distribution(self.moments + other.moments, parts, ranked, bits)
        first, *rest = [len(values) for values, _ in parts] or [0]
        return both.merged() if sum(rest) > max(first, _FEWEST_TO_MERGE) else both

    def merged(self) -> "Distribution":
        """One part, sorted and distinct."""
        if not self.moments.count:  # a column of words
            return replace(self, parts=((np.empty(0), np.empty(0, int)),))
        values = np.concatenate([np.empty(0), *(values for values, _ in self.parts)])
        counts = np.concatenate([np.empty(0, int), *(counts for _, counts in self.parts)])
        order = np.argsort(values)
        keys = _flip_negatives((values[order] + 0.0).view(np.int64))
        steps = (keys[1:] ^ keys[:-1]).view(np.uint64)  # the bits in which neighbours differ
        bits = self.dropped_bits
        most = MOST_RANKED if self.ranked else MOST_COUNTED
        if np.count_nonzero(steps) >= most:
            if not self.ranked:
                return replace(self, parts=(), dropped_bits=_ALL_BITS).merged()
            # Drop just enough bits that fewer than `most` neighbours still differ.
            bits = max(bits, int(np.partition(steps, -most)[-most]).bit_length())
        starts = np.flatnonzero(np.r_[True, steps >> bits != 0][: len(keys)])
        # Rounded down, so that a cut at one of these splits the true values there too.
        values = _flip_negatives(keys[starts] >> bits << bits).view(np.float64)
        part = values, np.add.reduceat(counts[order], starts)
        return replace(self, parts=(part,), dropped_bits=bits)

    @property
    def table(self) -> tuple[Vector, Integers]:
        """The values and their counts, of a merged distribution."""
        (only,) = self.parts
        return only

    @property
    def distinct(self) -> int:
        """Of a merged distribution. A lower bound if bits were dropped."""
        return MOST_COUNTED if self.dropped_bits == _ALL_BITS else len(self.parts[0][0])


def _flip_negatives(bits: Integers) -> Integers:
    """Between the bits of floats and integers that sort as they do. It is its own inverse."""
    return np.where(bits < 0, bits ^ (2**63 - 1), bits)
