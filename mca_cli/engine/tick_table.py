"""A table of ticks, to which one respondent may add in many cells.

Its errors come from each respondent's influence on all the cells at once. An array of influences
has the table's rows and columns as its last two axes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.engine.independence import ChiSquare, pearson
from mca_cli.engine.statistics import ratio


@dataclass(frozen=True)
class Margins:
    """Of a table, over its active rows and columns."""

    table: Matrix
    rows: Mask
    columns: Mask

    def sums(self, tables: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """By row, by column and in all, shaped so that they broadcast over the cells."""
        by_row = tables[..., self.columns].sum(axis=-1, keepdims=True)
        by_column = tables[..., self.rows, :].sum(axis=-2, keepdims=True)
        return by_row, by_column, by_row[..., self.rows, :].sum(axis=-2, keepdims=True)

    @cached_property
    def shares(self) -> tuple[Matrix, Matrix]:
        by_row, by_column, total = self.sums(self.table)
        return by_row / total, by_column / total

    @cached_property
    def expected(self) -> Matrix:
        by_row, by_column, total = self.sums(self.table)
        return by_row * by_column / total

    def on_expected(self, influences: Matrix) -> Matrix:
        """From influences on the table to those on what its margins lead one to expect."""
        by_row, by_column, total = self.sums(influences)
        rows, columns = self.shares
        return by_row * columns + rows * by_column - rows * columns * total

    def on_residuals(self, influences: Matrix) -> Matrix:
        return influences - self.on_expected(influences)

    def residual_covariances(self, covariances: Matrix) -> Matrix:
        """Among the cells, row after row, of the counts less their expectation."""
        for _ in range(2):
            halfway = self.on_residuals(covariances.reshape(-1, *self.table.shape))
            covariances = halfway.reshape(covariances.shape).T
        return covariances

    @cached_property
    def metric(self) -> Matrix:
        """What a squared residual counts in Pearson's statistic."""
        return np.nan_to_num(ratio(np.outer(self.rows, self.columns).astype(float), self.expected))


@dataclass(frozen=True)
class TickTable:
    ticks: Matrix  # the weight of those who ticked
    bases: Margins  # of the weight of those who were asked

    @cached_property
    def rates(self) -> Matrix:
        return ratio(self.ticks, self.bases.table)

    @cached_property
    def counts(self) -> Margins:
        """The ticks themselves, if who was asked depends on the row alone, or the column alone.

        Otherwise the bases are evened out, or the routing would pass for an association.
        """
        counts = np.nan_to_num(self.rates) * self.bases.expected
        is_even = np.isclose(counts, self.ticks, rtol=1e-12, atol=0)
        return Margins(np.where(is_even, self.ticks, counts), self.bases.rows, self.bases.columns)

    @property
    def expected_rates(self) -> Matrix:
        return ratio(self.counts.expected, self.bases.expected)

    def influences(self, ticked: Matrix, asked: Matrix) -> Matrix:
        """Of respondents of weight 1 on the counts, whose total is held still."""
        rates = np.nan_to_num(self.rates)
        evening = np.nan_to_num(ratio(self.bases.expected, self.bases.table))
        own = evening * (ticked - rates * asked) + rates * self.bases.on_expected(asked)
        table = self.counts.table
        return own - table * self.counts.sums(own)[2] / self.counts.sums(table)[2]

    def distances(self, influences: Matrix) -> Vector:
        """What each respondent, or primary unit, adds to Pearson's statistic all alone."""
        return (self.counts.on_residuals(influences) ** 2 * self.counts.metric).sum(axis=(-2, -1))

    def test_values(self, covariances: Matrix, sizes: Matrix) -> Matrix:
        """Of each cell against its expectation. `sizes` are the cells' effective bases.

        A cell with few ticks would seem to have next to no error, so its own part of the
        variance is taken at the expected rate.
        """
        counts = self.counts
        observed = np.diag(counts.residual_covariances(covariances)).reshape(sizes.shape)
        rows, columns = counts.shares
        own = (1 - rows * counts.rows[:, None]) * (1 - columns * counts.columns)
        expected = self.expected_rates.clip(0, 1)
        shift = ratio(expected * (1 - expected) - self.rates * (1 - self.rates), sizes)
        variances = np.fmax(observed + (own * self.bases.expected) ** 2 * shift, observed / 2)
        errors = np.sqrt(np.where(variances > 1e-20 * counts.expected**2, variances, 0))
        return ratio(counts.table - counts.expected, errors)


def independence(counts: Matrix, covariances: Matrix, freedom: int, units: float) -> ChiSquare:
    """Pearson's statistic, corrected to the second order as Rao and Scott do.

    The spread of the design effects is overstated where the cells are many, by each unit's
    product with itself. That part is 1 / `units`, their effective number, and is taken off.
    """
    plain = pearson(counts, float(counts.sum()))
    margins = Margins(counts, counts.sum(axis=1) > 0, counts.sum(axis=0) > 0)
    roots = np.sqrt(margins.metric.ravel())
    effects = roots[:, None] * margins.residual_covariances(covariances) * roots
    trace = float(np.trace(effects))
    if not plain.df or freedom < 1 or trace * counts.sum() < 1e-10 * (counts**2).sum() / units**2:
        return plain._replace(statistic=np.nan)
    spread = float((effects**2).sum()) / trace**2 - 1 / units
    first = 1 / max(spread, 1 / plain.df)
    effect = trace / plain.df
    return plain._replace(
        statistic=plain.statistic / effect, effect=effect, f_freedom=(first, first * freedom)
    )
