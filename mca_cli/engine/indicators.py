"""The indicator matrix G of a block of cases, by what it does and without forming it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

# Two packs then cross in at most 65,536 cells, which stay in the cache.
_PACK_VALUES = 256


class Indicators(Protocol):
    def times(self, table: Matrix) -> Matrix:
        """G T: for each case, the sum of its categories' rows. T may be a vector."""

    def sums(self, weights: Vector) -> Vector:
        """G′w: for each category, the sum over its cases."""

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        """The `wanted` columns of G′WG. A variable is wanted whole or not at all."""

    def cross_times(self, weights: Vector, table: Matrix) -> Matrix:
        """G′WG T, without forming G′WG."""

    def power(self, exponent: float) -> "Indicators":
        """Each cell to a power, which changes nothing unless cells are fractions."""

    def take(self, rows: Integers) -> "Indicators":
        """Only these cases."""


def column_sums(indicators: Indicators, columns: Matrix) -> Matrix:
    """G′X."""
    if isinstance(indicators, Codes):
        pairs = (columns[:, start : start + 2] for start in range(0, columns.shape[1], 2))
        return np.hstack([indicators.pair_sums(_as_one(pair)) for pair in pairs])
    return np.column_stack([indicators.sums(column) for column in columns.T])


def _as_one(pair: Matrix) -> Vector:
    """Two columns go as one of complex numbers, so that each code is looked up only once."""
    return np.ascontiguousarray(pair, float).view(complex if pair.shape[1] == 2 else float).ravel()


@lru_cache(maxsize=64)
def _patterns(sizes: tuple[int, ...]) -> Matrix:
    """The part of a row of G that each code of a pack stands for."""
    answers = np.indices(sizes).reshape(len(sizes), -1)
    return np.hstack([np.eye(size)[a] for size, a in zip(sizes, answers, strict=True)])


@dataclass(frozen=True)
class Pack:
    """Neighbouring variables that share one code, so that one count serves them all."""

    start: int  # its first column of G
    sizes: tuple[int, ...]

    @cached_property
    def columns(self) -> slice:
        return slice(self.start, self.start + sum(self.sizes))

    @cached_property
    def values(self) -> int:
        return math.prod(self.sizes)

    def per_code(self, per_category: Matrix) -> Matrix:
        return per_category if len(self.sizes) == 1 else _patterns(self.sizes) @ per_category

    def per_category(self, per_code: Matrix | Integers) -> Matrix:
        sums = np.asarray(per_code, float)
        return sums if len(self.sizes) == 1 else _patterns(self.sizes).T @ sums


def packs_for(sizes: Sequence[int], kinds: Sequence[object]) -> list[Pack]:
    """Group variables with these numbers of categories. Only those of one kind share a pack."""
    packs: list[Pack] = []
    for j, size in enumerate(sizes):
        has_room = j and packs[-1].values * size <= _PACK_VALUES and len(packs[-1].sizes) < 8
        if has_room and kinds[j] == kinds[j - 1]:  # constants alone would never fill a pack
            packs[-1] = Pack(packs[-1].start, (*packs[-1].sizes, size))
        else:
            packs.append(Pack(packs[-1].columns.stop if packs else 0, (size,)))
    return packs


@dataclass(frozen=True)
class Codes:
    """Each case is in one category of each variable."""

    packs: Sequence[Pack]
    codes: Sequence[Integers]

    @staticmethod
    def packed(packs: Sequence[Pack], answers: Iterable[Integers]) -> "Codes":
        """From each variable's category numbers, in order."""
        remaining = iter(answers)
        codes = []
        for pack in packs:
            code = next(remaining).astype(np.min_scalar_type(pack.values - 1))
            for size in pack.sizes[1:]:
                code *= np.uint8(size % 256)  # a size of 256 follows only sizes of 1
                code += next(remaining).astype(np.uint8, copy=False)
            codes.append(code)
        return Codes(packs, codes)

    def times(self, table: Matrix) -> Matrix:
        total = np.zeros((len(self.codes[0]), *table.shape[1:]), np.result_type(table, float))
        for pack, code in self._each():
            if table[pack.columns].any():
                total += pack.per_code(table[pack.columns]).take(code, axis=0)
        return total

    def sums(self, weights: Vector) -> Vector:
        varying, factor = _factored(weights)
        counts = (np.bincount(code, varying, pack.values) for pack, code in self._each())
        return factor * np.concatenate(list(map(Pack.per_category, self.packs, counts)))

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        (varying, factor) = _factored(weights)
        offsets = np.cumsum(np.r_[0, wanted])
        products = np.zeros((len(wanted), offsets[-1]))
        for first, second, joint in self._joint_counts(varying, wanted):
            block = second.per_category(first.per_category(joint).T)
            for rows, columns, part in ((first, second, block.T), (second, first, block)):
                if wanted[columns.start]:
                    span = slice(offsets[columns.start], offsets[columns.columns.stop])
                    products[rows.columns, span] = part
        return factor * products

    def cross_times(self, weights: Vector, table: Matrix) -> Matrix:
        pairs = (table[:, start : start + 2] for start in range(0, table.shape[1], 2))
        return np.hstack([self._cross_times_pair(weights, pair) for pair in pairs])

    def _cross_times_pair(self, weights: Vector, pair: Matrix) -> Matrix:
        scores = self.times(_as_one(pair))
        scores *= weights
        return self.pair_sums(scores)

    def pair_sums(self, amounts: Vector) -> Matrix:
        """G′X, for one column or for two as one."""
        products = []
        for pack, code in self._each():
            np.add.at(sums := np.zeros(pack.values, amounts.dtype), code, amounts)
            products.append(pack.per_category(sums.view(float).reshape(pack.values, -1)))
        return np.concatenate(products)

    def _joint_counts(
        self, weights: Vector | None, wanted: Mask
    ) -> Iterator[tuple[Pack, Pack, Matrix | Integers]]:
        """The two-way table of each pair of packs, of which at least one is wanted."""
        for index, (first, code) in enumerate(self._each()):
            if wanted[first.start]:
                yield first, first, np.diag(np.bincount(code, weights, first.values))
            shifted = code
            width = 1
            for second, other in self._each(index + 1):
                if wanted[first.start] or wanted[second.start]:
                    if width != second.values:
                        width = second.values
                        shifted = code * np.min_scalar_type(first.values * width).type(width)
                    counts = np.bincount(shifted + other, weights, first.values * width)
                    yield first, second, counts.reshape(first.values, width)

    def _each(self, start: int = 0) -> Iterator[tuple[Pack, Integers]]:
        return zip(self.packs[start:], self.codes[start:], strict=True)

    def power(self, exponent: float) -> "Codes":
        return self

    def take(self, rows: Integers) -> "Codes":
        return Codes(self.packs, [code[rows] for code in self.codes])


def _factored(weights: Vector) -> tuple[Vector | None, float]:
    """Equal weights, the common case, become a factor: unweighted counting is faster."""
    equal = len(weights) and weights.min() == weights.max()
    return (None, float(weights[0])) if equal else (np.ascontiguousarray(weights), 1.0)


@dataclass(frozen=True)
class Cells:
    """Data that came as an indicator table, whose cells may be fractions."""

    cells: Matrix

    def times(self, table: Matrix) -> Matrix:
        return self.cells @ table

    def sums(self, weights: Vector) -> Vector:
        return weights @ self.cells

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        return self.cells.T @ (weights[:, None] * self.cells[:, wanted])

    def cross_times(self, weights: Vector, table: Matrix) -> Matrix:
        return self.cells.T @ (weights[:, None] * (self.cells @ table))

    def power(self, exponent: float) -> "Cells":
        return Cells(self.cells**exponent)

    def take(self, rows: Integers) -> "Cells":
        return Cells(self.cells[rows])


@dataclass(frozen=True)
class Joined:
    """Variables that are codes beside variables whose cells are fractions."""

    codes: Codes
    cells: Cells
    fractional: Mask  # the columns of G that `cells` holds

    def times(self, table: Matrix) -> Matrix:
        return self.codes.times(table[~self.fractional]) + self.cells.times(table[self.fractional])

    def sums(self, weights: Vector) -> Vector:
        sums = np.empty(len(self.fractional))
        sums[~self.fractional] = self.codes.sums(weights)
        sums[self.fractional] = self.cells.sums(weights)
        return sums

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        coded = ~self.fractional
        fractional = self.fractional
        products = np.empty((len(wanted), np.count_nonzero(wanted)))
        products[np.ix_(coded, coded[wanted])] = self.codes.cross(weights, wanted[coded])
        products[np.ix_(fractional, fractional[wanted])] = self.cells.cross(
            weights, wanted[fractional]
        )
        mixed = column_sums(self.codes, weights[:, None] * self.cells.cells)
        products[np.ix_(coded, fractional[wanted])] = mixed[:, wanted[fractional]]
        products[np.ix_(fractional, coded[wanted])] = mixed[wanted[coded]].T
        return products

    def cross_times(self, weights: Vector, table: Matrix) -> Matrix:
        return column_sums(self, weights[:, None] * self.times(table))

    def power(self, exponent: float) -> "Joined":
        return Joined(self.codes, self.cells.power(exponent), self.fractional)

    def take(self, rows: Integers) -> "Joined":
        return Joined(self.codes.take(rows), self.cells.take(rows), self.fractional)
