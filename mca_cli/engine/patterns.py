"""Cases as weighted points, a point for each place: sums that add across blocks of rows."""

from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector

_GRID = 2.0**30
_COARSE_GRID = 2.0**20
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio


def snapped(points: Matrix) -> Matrix:
    """To nine decimals: the order of the rows shows in the last bits, and must break no tie."""
    return np.rint(points * _GRID) / _GRID + 0.0


def snapped_weights(weights: Vector) -> Vector:
    """To about nine digits, for the same reason."""
    fractions, exponents = np.frexp(weights)
    return np.ldexp(snapped(fractions), exponents)


def fingerprints(points: Matrix) -> Integers:
    """A number for each place, to six decimals, that any JSON reader holds exactly."""
    return (_hashed(np.rint(points * _COARSE_GRID) + 0.0) >> np.uint64(11)).astype(np.int64)


def _hashed(points: Matrix) -> Integers:
    keys = np.zeros(len(points), np.uint64)
    for column in points.T:
        keys ^= np.ascontiguousarray(column).view(np.uint64)
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= _MIXER
    return keys


@dataclass(frozen=True)
class Patterns:
    """The different places, each with sums over its cases. Past `limit` places, none is kept."""

    points: Matrix
    sums: Matrix
    limit: float

    @staticmethod
    def of(points: Matrix, amounts: Matrix, limit: float = np.inf) -> "Patterns":
        keys = points[:, 0] if points.shape[1] == 1 else _hashed(points)
        distinct, places = np.unique(keys, return_inverse=True)
        if len(distinct) > limit:
            return Patterns(points[:0], amounts[:0], -1)
        members = np.empty(len(distinct), np.intp)
        members[places] = np.arange(len(places))
        sums = [np.bincount(places, column, len(distinct)) for column in amounts.T]
        return Patterns(points[members], np.column_stack(sums), limit)

    @property
    def too_many(self) -> bool:
        return self.limit < 0

    def __add__(self, other: "Patterns") -> "Patterns":
        if self.too_many or other.too_many:
            return self if self.too_many else other
        points = np.vstack([self.points, other.points])
        sums = np.vstack([self.sums, other.sums])
        return Patterns.of(points, sums, self.limit)

    def in_order(self) -> tuple[Matrix, Matrix]:
        """The points and their sums, by their first coordinate, then their second, and so on."""
        order = np.lexsort(self.points.T[::-1])
        return self.points[order], self.sums[order]
