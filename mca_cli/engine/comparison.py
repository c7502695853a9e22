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
    heavy_sums: Matrix  # Σ w² x
    heavy_squares: Matrix  # Σ w² x²

    @staticmethod
    def of(
        summed: Callable[[Matrix], Matrix], weights: Vector, values: Matrix, sampled: bool
    ) -> "Moments":
        """`summed` adds a row for each case into one for each group."""
        weighted = weights[:, None] * values
        cases, squared = summed(np.column_stack([np.sign(weights), weights**2])).T
        total = summed(weights[:, None])[:, 0]
        sums = summed(weighted)
        squares = summed(weighted * values)
        return Moments(
            cases=cases,
            weights=total,
            squared_weights=squared,
            sums=sums,
            squares=squares,
            heavy_sums=summed(weights[:, None] * weighted) if sampled else sums,
            heavy_squares=summed(weighted**2) if sampled else squares,
        )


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
    own_freedoms: Vector  # of each group, which may lie in only a few of the strata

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
        variances = np.diagonal(own, axis1=1, axis2=2).T
        return DesignVariances(variances, traces, spread.freedom, spread.own_freedoms)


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
        own = self._scatters
        rest = self._total(own)[self.bases] - own
        variances = own * (1 - shares[:, None]) ** 2 + rest * shares[:, None] ** 2
        if self.sampled:  # the terms of U vary around their own mean
            others = self._total(self.cases)[self.bases, None] - 1
            centred = variances - ratio(self._excesses**2, others)
            variances = np.where(centred > 1e-10 * variances, centred, 0 * variances)
        if self.design:
            designed = [d.variances if d.freedom > 0 else 0 * d.variances for d in self.design]
            # Where no unit differs from its stratum, only rounding error is left to divide by.
            variances = np.where(np.vstack(designed) > 1e-10 * variances, np.vstack(designed), 0)
        testable = ((shares > 0) & (shares < 1 - 1e-12))[:, None]
        return ratio(self._excesses, np.sqrt(np.where(testable, variances, 0)))

    @cached_property
    def freedoms(self) -> Vector:
        """Of each group's test value. Without a design it is taken as normal."""
        if self.design:
            return np.concatenate([each.own_freedoms for each in self.design])
        return np.full(len(self.bases), np.inf)

    def covariances(self) -> Matrix:
        """(columns, groups, groups): of the totals of w (x − m) in one base, without a design."""
        matrices = self._scatters.T[:, :, None] * np.eye(len(self.bases))
        if self.sampled:
            products = self._excesses.T[:, :, None] * self._excesses.T[:, None, :]
            matrices -= ratio(products, self.cases.sum() - 1)
        return matrices

    def variance_test(self) -> VarianceTest:
        """The usual F for copies. Otherwise the squares between the groups are set against their
        expectation, with Satterthwaite's degrees of freedom, as Rao and Scott do for χ²."""
        from scipy.special import fdtrc

        between = self._total(np.nan_to_num(ratio(self._excesses**2, self.weights[:, None])))
        explained = np.clip(ratio(between, self._squares), 0, 1)
        groups = self._total((self.weights > 0).astype(float))[:, None]
        if self.sampled:
            first, second, units = self._expectations()
            freedom = ratio(first**2, second)
            residual = freedom * units
            f = ratio(between, np.where((residual > 0) & (explained >= 0), first, 0))
            p = fdtrc(freedom, residual, f)
        else:
            residual = self._total(self.weights)[:, None] - groups
            unexplained = np.where(explained > 1 - 1e-10, 0.0, 1 - explained)
            f = ratio(explained * residual, unexplained * (groups - 1))
            p = np.where(unexplained == 0, 0.0, fdtrc(groups - 1, residual, f))
        possible = (groups > 1) & (residual > 1e-9)
        return VarianceTest(explained, np.where(possible, f, np.nan), np.where(possible, p, np.nan))

    def _expectations(self) -> tuple[Matrix, Matrix, Matrix]:
        """The mean and half the variance of the squares between the groups, were they all alike;
        and the degrees of freedom on which those rest."""
        if self.design:
            first, second = np.swapaxes([each.traces for each in self.design], 0, 1)
            return first, second, np.array([[each.freedom] for each in self.design])
        effects = np.nan_to_num(ratio(self._scatters, self.weights[:, None]))
        shares = self._shares[:, None]
        mean = self._total(shares * effects)
        first = self._total(effects) - mean
        second = self._total(effects**2 * (1 - 2 * shares)) + mean**2
        return first, second, self._total(self.cases)[:, None] - 1

    @cached_property
    def _scatters(self) -> Matrix:
        """What each group adds to the variance of U, times n / (n − 1).

        Copies share the variance of their base. Under sampling weights it is the group's own
        Σ w² (x − m)², since the heavy cases may also be the extreme ones.
        """
        moments = self.moments
        sizes = self._total(self.cases if self.sampled else self.weights)
        factors = ratio(sizes, np.where(sizes > 1 + 1e-9, sizes - 1, 0))[self.bases, None]
        if not self.sampled:
            return factors * self._shares[:, None] * self._squares[self.bases]
        centres = self.centres[self.bases]
        own = moments.heavy_squares - 2 * centres * moments.heavy_sums
        own += centres**2 * moments.squared_weights[:, None]
        return np.where(np.isnan(self._squares[self.bases]), np.nan, factors * own.clip(0))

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
