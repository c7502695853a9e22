"""An indicator matrix whose gaps are filled from each case's scores, again without forming it."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.indicators import Indicators, column_sums
from mca_cli.engine.statistics import group_sums


@dataclass(frozen=True)
class Filler:
    """A case with the scores x gets the cells `fills` (1, x) in each variable that it lacks.

    Its scores depend on those cells in turn. Solving for both at once gives what filling and
    scoring would come to if they were repeated, so no filled cell needs to be kept.
    """

    slot_variables: Integers  # the variable of each column of G
    gaps: Mask  # the columns that mark a gap to be filled
    fills: Matrix
    coefficients: Matrix  # the scores are G times these

    def __call__(self, indicators: Indicators) -> "Filled":
        scores = indicators.times(self.coefficients)
        count = scores.shape[1]
        factors = np.column_stack([np.ones(len(scores)), scores])
        if count:
            pairs = self.fills[:, None, :] * self.coefficients[:, :, None]
            gains = indicators.times(self.at_gaps(pairs.reshape(len(pairs), -1)))
            gains = gains.reshape(-1, count, count + 1)
            given = scores[:, :, None] + gains[:, :, :1]
            factors[:, 1:] = np.linalg.solve(np.eye(count) - gains[:, :, 1:], given)[:, :, 0]
        return Filled(indicators, self, factors)

    def at_gaps(self, table: Matrix) -> Matrix:
        """Each variable's sum of rows, in the rows of its gaps."""
        sums = group_sums(table, self.slot_variables, self.slot_variables[-1] + 1)
        return sums[self.slot_variables] * self.gaps[:, None]

    def from_gaps(self, term: int, sums: Matrix, rows: Mask) -> Matrix:
        """These rows of G′X become those of the filled cells that one factor multiplies."""
        slot_variables = self.slot_variables[rows]
        of_gaps = group_sums(
            sums, np.where(self.gaps[rows], slot_variables, -1), self.slot_variables[-1] + 1
        )
        return self.fills[rows, term, None] * of_gaps[slot_variables]


@dataclass(frozen=True)
class Filled:
    """The answers, plus a term for each column of `factors`. A gap's own column still marks it."""

    answers: Indicators
    filler: Filler
    factors: Matrix  # the first column is all ones

    def times(self, table: Matrix) -> Matrix:
        columns = table.reshape(len(table), -1)
        total = self.answers.times(columns)
        for factor, fill in zip(self.factors.T, self.filler.fills.T, strict=True):
            gains = self.answers.times(self.filler.at_gaps(fill[:, None] * columns))
            total += factor[:, None] * gains
        return total.reshape(-1, *table.shape[1:])

    def sums(self, weights: Vector) -> Vector:
        sums = column_sums(self.answers, weights[:, None] * self.factors)
        every = np.ones(len(sums), bool)
        terms = [self._term(s, column[:, None], every) for s, column in enumerate(sums.T)]
        return np.hstack(terms).sum(axis=1)

    def cross(self, weights: Vector, wanted: Mask) -> Matrix:
        every = wanted | True
        products = np.zeros((len(wanted), np.count_nonzero(wanted)))
        for s, t in combinations_with_replacement(range(self.factors.shape[1]), 2):
            crossed = self.answers.cross(weights * self.factors[:, s] * self.factors[:, t], wanted)
            for left, right in {(s, t), (t, s)}:
                products += self._term(right, self._term(left, crossed, every).T, wanted).T
        return products

    def cross_times(self, weights: Vector, table: Matrix) -> Matrix:
        return column_sums(self, weights[:, None] * self.times(table))

    def power(self, exponent: float) -> "Filled":
        """The square of a sum of terms has a term for each pair of them."""
        if exponent == 1:
            return self
        assert exponent == 2
        filler = replace(self.filler, fills=_pairs(self.filler.fills))
        return Filled(self.answers.power(2), filler, _pairs(self.factors))

    def take(self, rows: Integers) -> "Filled":
        return Filled(self.answers.take(rows), self.filler, self.factors[rows])

    def _term(self, term: int, sums: Matrix, rows: Mask) -> Matrix:
        """The answers themselves go with the first."""
        filled = self.filler.from_gaps(term, sums, rows)
        return filled if term else filled + sums


def _pairs(matrix: Matrix) -> Matrix:
    return (matrix[:, :, None] * matrix[:, None, :]).reshape(len(matrix), -1)
