"""The variance of totals in a stratified sample of units, taken as drawn with replacement.

A site is a primary unit or, in a sample whose cases are their own units, a stratum.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.statistics import case_sums, group_sums, ratio
from mca_cli.sums import Additive


@dataclass(frozen=True)
class Totals(Additive):
    """Of some columns of terms, within some groups of cases."""

    sums: Matrix  # columns by sites by groups
    squares: Matrix  # columns by groups, each case times its stratum's factor
    cases: Vector  # in each site
    weights: Matrix  # sites by groups


class Spread(NamedTuple):
    covariances: Matrix  # for each column, among the totals of the groups
    freedom: int
    cases: Vector  # in each site
    own_freedoms: Vector  # of each group, when it is set against the others


@dataclass(frozen=True)
class Units:
    strata: Integers  # of each site
    sizes: Integers  # h, how many units each stratum has
    clustered: bool

    def totals(
        self, sites: Integers, groups: Integers, count: int, terms: Matrix, weights: Vector
    ) -> Totals:
        size = len(self.strata)
        cells = sites * count + groups
        factors = self._factors[self.strata][sites]
        return Totals(
            np.array([np.bincount(cells, t, size * count).reshape(size, count) for t in terms.T]),
            np.array([np.bincount(groups, factors * t**2, count) for t in terms.T]),
            np.bincount(sites, minlength=size).astype(float),
            case_sums([weights], cells, size * count).reshape(size, count),
        )

    def spread(self, totals: Totals) -> Spread:
        """Σ h/(h − 1) (t − t̄)(t − t̄)′ over the units, t̄ being the mean of their stratum.

        A unit that is alone in its stratum varies around zero, the mean of all centred terms.
        """
        covariances = []
        for sums, squares in zip(totals.sums, totals.squares, strict=True):
            products = np.diag(squares)
            if self.clustered:
                products = sums.T * self._factors[self.strata] @ sums
                sums = group_sums(sums, self.strata, len(self.sizes))
            covariances.append(products - sums.T * (self._factors - 1) @ sums)
        units, strata = self.occupied(totals.cases)
        own = np.fmin(self._own_freedoms(totals.weights), units - strata)
        return Spread(np.array(covariances), units - strata, totals.cases, own)

    def _own_freedoms(self, weights: Matrix) -> Vector:
        """Satterthwaite's, from the part of its variance that each stratum is expected to give.

        A region that is one stratum of two units has little more than one degree of freedom. The
        observed parts would not do: a test value is large just when its own part is small.
        """
        by_stratum = group_sums(weights, self.strata, len(self.sizes))
        shares = ratio(by_stratum.sum(axis=0), by_stratum.sum())
        parts = by_stratum * (1 - 2 * shares) + by_stratum.sum(axis=1, keepdims=True) * shares**2
        return ratio(parts.sum(axis=0) ** 2, (1 / np.maximum(self.sizes - 1, 1)) @ parts**2)

    def occupied(self, cases: Vector) -> tuple[int, int]:
        """How many units and strata hold cases, given how many are in each site."""
        units = np.count_nonzero(cases) if self.clustered else cases.sum()
        return int(units), len(set(self.strata[cases > 0].tolist()))

    @cached_property
    def _factors(self) -> Vector:
        return self.sizes / np.maximum(self.sizes - 1, 1)
