"""The distribution of a column of numbers, in bounded memory."""

import math
from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Integers, Vector

# Past this many distinct values, trailing bits are dropped. Only cuts at ranks can notice.
MOST_VALUES = 2**21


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
        return Moments(count, mean, squares, float(values.min()), float(values.max()), fractional)

    def __add__(self, other: "Moments") -> "Moments":
        if not self.count or not other.count:
            return self if self.count else other
        count, shift = self.count + other.count, other.mean - self.mean
        return Moments(
            count,
            self.mean + shift * other.count / count,
            self.squares + other.squares + shift * shift * self.count * other.count / count,
            min(self.low, other.low),
            max(self.high, other.high),
            self.fractional or other.fractional,
        )

    @property
    def deviation(self) -> float:
        return math.sqrt(self.squares / self.count)


@dataclass(frozen=True)
class Distribution:
    """Values with their counts. Parts pile up unsorted, and are merged when they grow large."""

    moments: Moments = Moments()
    parts: tuple[tuple[Vector, Integers], ...] = ()
    dropped_bits: int = 0

    @staticmethod
    def of(values: Vector, counts: Integers) -> "Distribution":
        return Distribution(Moments.of(values, counts), ((values, counts),))

    def __add__(self, other: "Distribution") -> "Distribution":
        bits = max(self.dropped_bits, other.dropped_bits)
        both = Distribution(self.moments + other.moments, self.parts + other.parts, bits)
        sizes = [len(values) for values, _ in both.parts]
        return both.merged() if sum(sizes[1:]) > max(sizes[0] if sizes else 0, 2**12) else both

    def merged(self) -> "Distribution":
        """One part, sorted and distinct."""
        values = np.concatenate([np.empty(0), *(values for values, _ in self.parts)])
        counts = np.concatenate([np.empty(0, int), *(counts for _, counts in self.parts)])
        order, bits = np.argsort(values), self.dropped_bits
        values, counts = values[order], counts[order]
        while True:
            values = _floored(values, bits)
            starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]][: len(values)])
            values, counts = values[starts], np.add.reduceat(counts, starts)
            if len(values) <= MOST_VALUES:
                return Distribution(self.moments, ((values, counts),), bits)
            bits += 1


def _floored(values: Vector, bits: int) -> Vector:
    """Rounded down, so that a cut at one of them still splits the true values there."""
    if not bits:
        return values
    fractions, exponents = np.frexp(values)
    return np.ldexp(np.floor(np.ldexp(fractions, 53 - bits)), exponents - 53 + bits)
