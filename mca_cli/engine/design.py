"""The variance of totals in a stratified sample of units, taken as drawn with replacement.

A site is a primary unit or, in a sample whose cases are their own units, a stratum.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.statistics import group_sums
from mca_cli.sums import Additive


@dataclass(frozen=True)
class Totals(Additive):
    """Of some columns of terms, within some groups of cases."""

    sums: Matrix  # columns by sites by groups
    squares: Matrix  # columns by groups, each case times its stratum's factor
    cases: Vector  # in each site


class Spread(NamedTuple):
    covariances: Matrix  # for each column, among the totals of the groups
    freedom: int
    cases: Vector  # in each site


@dataclass(frozen=True)
class Units:
    strata: Integers  # of each site
    sizes: Integers  # h, how many units each stratum has
    clustered: bool

    def totals(self, sites: Integers, groups: Integers, count: int, terms: Matrix) -> Totals:
        size = len(self.strata)
        cells = sites * count + groups
        factors = self._factors[self.strata][sites]
        return Totals(
            np.array([np.bincount(cells, t, size * count).reshape(size, count) for t in terms.T]),
            np.array([np.bincount(groups, factors * t**2, count) for t in terms.T]),
            np.bincount(sites, minlength=size).astype(float),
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
        return Spread(np.array(covariances), units - strata, totals.cases)

    def occupied(self, cases: Vector) -> tuple[int, int]:
        """How many units and strata hold cases, given how many are in each site."""
        units = np.count_nonzero(cases) if self.clustered else cases.sum()
        return int(units), len(set(self.strata[cases > 0].tolist()))

    @cached_property
    def _factors(self) -> Vector:
        return self.sizes / np.maximum(self.sizes - 1, 1)
