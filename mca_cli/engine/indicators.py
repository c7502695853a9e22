"""The indicator matrix G of a block of cases, by what it does and without forming it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any, Protocol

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

    def power(self, exponent: float) -> "Indicators":
        """Each cell to a power, which changes nothing unless cells are fractions."""

    def matrix(self) -> Any:
        """G as a dense or sparse array."""


def column_sums(indicators: Indicators, columns: Matrix) -> Matrix:
    """G′X."""
    return np.column_stack([indicators.sums(column) for column in columns.T])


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
        return int(np.prod(self.sizes))

    @cached_property
    def _patterns(self) -> Matrix:
        """The part of a row of G that each code stands for."""
        answers = np.indices(self.sizes).reshape(len(self.sizes), -1)
        return np.hstack([np.eye(size)[a] for size, a in zip(self.sizes, answers, strict=True)])

    def per_code(self, per_category: Matrix) -> Matrix:
        return per_category if len(self.sizes) == 1 else self._patterns @ per_category

    def per_category(self, per_code: Matrix) -> Matrix:
        return per_code if len(self.sizes) == 1 else self._patterns.T @ per_code


def packs_for(sizes: Sequence[int], kinds: Sequence[object]) -> list[Pack]:
    """Group variables with these numbers of categories. Only those of one kind share a pack."""
    packs: list[Pack] = []
    for j, size in enumerate(sizes):
        if j and kinds[j] == kinds[j - 1] and packs[-1].values * size <= _PACK_VALUES:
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
        remaining, codes = iter(answers), []
        for pack in packs:
            code = next(remaining).astype(np.min_scalar_type(pack.values - 1))
            for size in pack.sizes[1:]:
                code *= np.uint8(size % 256)  # a size of 256 follows only sizes of 1
                code += next(remaining).astype(np.uint8, copy=False)
            codes.append(code)
        return Codes(packs, codes)

    def times(self, table: Matrix) -> Matrix:
        total = np.zeros((len(self.codes[0]), *table.shape[1:]))
        for pack, code in zip(self.packs, self.codes, strict=True):
            if table[pack.columns].any():
                total += pack.per_code(table[pack.columns]).take(code, axis=0)
        return total

    def sums(self, weights: Vector) -> Vector:
        count = _Counter(weights)
        pairs = zip(self.packs, self.codes, strict=True)
        return np.concatenate([pack.per_category(count(code, pack.values)) for pack, code in pairs])

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        count, offsets = _Counter(weights), np.cumsum(np.r_[0, wanted])
        products = np.zeros((len(wanted), offsets[-1]))
        for a, b in combinations_with_replacement(range(len(self.packs)), 2):
            first, second = self.packs[a], self.packs[b]
            if wanted[first.start] or wanted[second.start]:
                block = self._crossed(a, b, count)
                for rows, columns, part in ((first, second, block), (second, first, block.T)):
                    if wanted[columns.start]:
                        span = slice(offsets[columns.start], offsets[columns.columns.stop])
                        products[rows.columns, span] = part
        return products

    def _crossed(self, a: int, b: int, count: "_Counter") -> Matrix:
        first, second = self.packs[a], self.packs[b]
        if a == b:
            joint = np.diag(count(self.codes[a], first.values))
        else:
            cells = first.values * second.values
            pairs = self.codes[a].astype(np.min_scalar_type(cells))
            pairs *= second.values
            pairs += self.codes[b]
            joint = count(pairs, cells).reshape(first.values, second.values)
        return second.per_category(first.per_category(joint).T).T

    def power(self, exponent: float) -> "Codes":
        return self

    def matrix(self) -> Any:
        from scipy.sparse import csr_array

        columns: list[Integers] = []
        for pack, code in zip(self.packs, self.codes, strict=True):
            starts = pack.start + np.cumsum([0, *pack.sizes[:-1]])
            columns += map(np.add, np.unravel_index(code, pack.sizes), starts)
        indices = np.column_stack(columns).astype(np.int32)
        ends = np.arange(len(indices) + 1, dtype=np.int32) * len(columns)
        shape = len(indices), self.packs[-1].columns.stop
        return csr_array((np.ones(indices.size), indices.ravel(), ends), shape=shape)


class _Counter:
    """Weighted counts. Equal weights, the common case, take the faster unweighted count."""

    def __init__(self, weights: Vector) -> None:
        equal = len(weights) and weights.min() == weights.max()
        self._weights = None if equal else np.ascontiguousarray(weights)
        self._factor = weights[0] if equal else 1.0

    def __call__(self, codes: Integers, values: int) -> Vector:
        return np.bincount(codes, self._weights, values) * self._factor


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

    def power(self, exponent: float) -> "Cells":
        return Cells(self.cells**exponent)

    def matrix(self) -> Matrix:
        return self.cells
