"""From categories to the points that are analysed, and back.

An empty category has no point. The members of an equality set are added into one, which is the
least-squares solution under that constraint.
"""

from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.two_way import Cloud, contributions, squared_cosines
from mca_cli.two_way.two_way_fit import SidePoints


@dataclass(frozen=True)
class Grouping:
    supplementary: Mask  # for each category
    placed: Mask  # for each category: it has a point
    points: Integers  # for each placed category
    shares: Vector  # for each placed category: its part of its point's counts
    active_points: Mask

    def add_up(self, counts: Matrix) -> Matrix:
        """A row for each point, from a row for each category."""
        sums = np.zeros((len(self.active_points), counts.shape[1]))
        np.add.at(sums, self.points, counts[self.placed])
        return sums

    def spread(self, cloud: Cloud, singular_values: Vector, power: float) -> SidePoints:
        """Each category's results, on as many dimensions as there are singular values."""
        dimensions = len(singular_values)
        active = self.placed & ~self.supplementary
        shares = self._scatter(self.shares)
        masses = shares * self._each(cloud.masses)
        shared = shares[:, None] * self._each(contributions(cloud, dimensions))
        return SidePoints(
            supplementary=self.supplementary,
            active=active,
            constrained=shares < 1,
            positions=(np.cumsum(self.active_points) - 1)[self.points[active[self.placed]]],
            masses=np.nan_to_num(masses),
            inertias=masses * self._each(cloud.distances),
            scores=self._each(cloud.standard[:, :dimensions] * singular_values**power),
            contributions=np.where(active[:, None], shared, np.nan),
            squared_cosines=self._each(squared_cosines(cloud, singular_values)),
        )

    def _each(self, by_point: Matrix) -> Matrix:
        return self._scatter(by_point[self.points])

    def _scatter(self, by_placed: Matrix) -> Matrix:
        values = np.full((len(self.placed), *by_placed.shape[1:]), np.nan)
        values[self.placed] = by_placed
        return values


def group(totals: Vector, supplementary: Mask, sets: Integers) -> Grouping:
    """`totals` are over the active categories of the other side; `sets` numbers the equal ones."""
    placed = totals > 0
    _, first, points = np.unique(sets[placed], return_index=True, return_inverse=True)
    shares = totals[placed] / np.bincount(points, totals[placed])[points]
    return Grouping(supplementary, placed, points, shares, ~supplementary[placed][first])
