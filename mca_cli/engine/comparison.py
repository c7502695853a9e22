"""Whether groups of cases differ in their mean values: test values and analyses of variance.

The groups of one variable make up its base. Over the base the values x have the mean m and the
variance s², and a group's indicator g has the mean p. Every test is of U = Σ w (g − p)(x − m).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.design import Spread
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.sums import Additive


@dataclass(frozen=True)
class Moments(Additive):
    """A row for each group."""

    cases: Vector
    weights: Vector
    squared_weights: Vector
    sums: Matrix  # Σ w x
    squares: Matrix  # Σ w x²

    @staticmethod
    def of(summed: Callable[[Matrix], Matrix], weights: Vector, values: Matrix) -> "Moments":
        """`summed` adds a row for each case into one for each group."""
        weighted = weights[:, None] * values
        cases, squared = summed(np.column_stack([np.sign(weights), weights**2])).T
        total = summed(weights[:, None])[:, 0]
        return Moments(cases, total, squared, summed(weighted), summed(weighted * values))


class VarianceTest(NamedTuple):
    """A row for each base."""

    correlation_ratios: Matrix
    f: Matrix
    p: Matrix


class DesignVariances(NamedTuple):
    """What the tests of one base need of V, the covariances of U among its groups."""

    variances: Matrix
    traces: Matrix  # of D⁻¹V, and of its square
    freedom: int

    @staticmethod
    def of(spread: Spread, weights: Vector) -> "DesignVariances":
        """From the totals of w (x − m) in each group: U is each, less its share of all."""
        shares = ratio(weights, weights.sum())
        own = spread.covariances
        own = own - shares[:, None] * own.sum(axis=1, keepdims=True)
        own = own - shares * own.sum(axis=2, keepdims=True)
        roots = np.nan_to_num(ratio(1.0, np.sqrt(weights)))
        effects = roots[:, None] * own * roots
        traces = np.array([np.trace(effects, axis1=1, axis2=2), (effects**2).sum(axis=(1, 2))])
        return DesignVariances(np.diagonal(own, axis1=1, axis2=2).T, traces, spread.freedom)


@dataclass(frozen=True)
class Comparison:
    moments: Moments
    bases: Integers  # of each group, rising from 0
    sampled: bool  # else a weight is a number of copies
    design: Sequence[DesignVariances] = ()  # for each base

    @property
    def weights(self) -> Vector:
        return self.moments.weights

    @property
    def cases(self) -> Vector:
        return self.moments.cases

    @property
    def means(self) -> Matrix:
        return ratio(self.moments.sums, self.weights[:, None])

    @cached_property
    def centres(self) -> Matrix:
        """m, for each base."""
        return ratio(self._total(self.moments.sums), self._total(self.weights)[:, None])

    @cached_property
    def test_values(self) -> Matrix:
        """U over its standard error. NaN for an empty group, and for one that is its whole base."""
        shares = self._shares
        own = self._squared_weights
        scatter = own * (1 - shares) ** 2 + (self._total(own)[self.bases] - own) * shares**2
        sizes = self._total(self.cases if self.sampled else self.weights)
        factors = ratio(sizes, np.where(sizes > 1 + 1e-9, sizes - 1, 0) * self._total(self.weights))
        variances = (self._squares * factors[:, None])[self.bases] * scatter[:, None]
        if self.design:
            designed = [d.variances if d.freedom > 0 else 0 * d.variances for d in self.design]
            # Where no unit differs from its stratum, only rounding error is left to divide by.
            variances = np.where(np.vstack(designed) > 1e-10 * variances, np.vstack(designed), 0)
        testable = ((shares > 0) & (shares < 1 - 1e-12))[:, None]
        return ratio(self._excesses, np.sqrt(np.where(testable, variances, 0)))

    def variance_test(self) -> VarianceTest:
        """The usual F for copies. Otherwise the squares between the groups are set against their
        expectation, with Satterthwaite's degrees of freedom, as Rao and Scott do for χ²."""
        from scipy.special import fdtrc

        between = self._total(np.nan_to_num(ratio(self._excesses**2, self.weights[:, None])))
        explained = np.clip(ratio(between, self._squares), 0, 1)
        groups = self._total((self.weights > 0).astype(float))[:, None]
        if self.design:
            first, second = np.swapaxes([d.traces for d in self.design], 0, 1)
            freedom = ratio(first**2, second)
            residual = freedom * np.array([[d.freedom] for d in self.design])
            f = ratio(between, np.where((residual > 0) & (explained >= 0), first, 0))
        else:
            first, second, left, residual = self._expectations(groups)
            freedom = ratio(first**2, second)
            unexplained = np.where(explained > 1 - 1e-10, 0.0, 1 - explained)
            f = ratio(explained * left, unexplained * first)
        possible = (groups > 1) & (residual > 1e-9)
        p = fdtrc(freedom, residual, f)
        if not self.design:
            p = np.where(unexplained == 0, 0.0, p)
        return VarianceTest(explained, np.where(possible, f, np.nan), np.where(possible, p, np.nan))

    def _expectations(self, groups: Matrix) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        """For x of unit variance: the mean and half the variance of the squares between the
        groups, then the mean and the degrees of freedom of those within them."""
        total = self._total(self.weights)
        squared = self._total(self._squared_weights)
        sizes = np.nan_to_num(ratio(self._squared_weights, self.weights))
        shares = self._shares
        mean = self._total(shares * sizes)
        first = self._total(sizes) - mean
        second = self._total(sizes**2 * (1 - 2 * shares)) + mean**2
        left = total - self._total(sizes)
        effective = ratio(total**2, squared)
        return first[:, None], second[:, None], left[:, None], effective[:, None] - groups

    @property
    def _squared_weights(self) -> Vector:
        """Each of w copies weighs 1."""
        return self.moments.squared_weights if self.sampled else self.weights

    @cached_property
    def _shares(self) -> Vector:
        return ratio(self.weights, self._total(self.weights)[self.bases])

    @cached_property
    def _excesses(self) -> Matrix:
        """U."""
        return self.moments.sums - self.weights[:, None] * self.centres[self.bases]

    @cached_property
    def _squares(self) -> Matrix:
        """Σ w (x − m)² for each base; NaN where that is only rounding error."""
        raw = self._total(self.moments.squares)
        centred = raw - self.centres * self._total(self.moments.sums)
        return np.where(centred > 1e-13 * raw, centred, np.nan)

    def _total(self, per_group: Matrix) -> Matrix:
        return group_sums(per_group, self.bases, int(self.bases.max(initial=0)) + 1)
