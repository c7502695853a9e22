"""Which clusters stand apart, and whether the gaps between them mean anything."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.kmeans import centres_of
from mca_cli.engine.partitions import Cloud, border_densities
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.fitting.fit import Fit
from mca_cli.followups.profiles import measured

DENSE = 0.5  # a border with at least this part of the density at the centres is no gap
_FEWEST_VARIABLES = 2.9  # three that count about alike are enough


class Grain(NamedTuple):
    """How far the answers move a case. Along a direction that rests on one or two variables, cases
    can lie only at a few places, and even random answers leave gaps between those."""

    steps: Matrix  # for each category: its pull from its variable's mean, times √frequency
    owners: Integers
    discrete: Mask  # for each variable

    @staticmethod
    def of(fit: Fit, scale: Vector) -> "Grain":
        """`scale` turns object scores into the coordinates that are clustered."""
        points = fit.points
        count = len(fit.variables)
        pulls = fit.scorer.projection.scaled(fit.object_scale).coefficients[points.point_slots]
        pulls = np.nan_to_num(pulls[:, : len(scale)]) * scale
        weights = fit.problem.frequencies[:, None]
        sums = group_sums(np.hstack([weights, weights * pulls]), points.variables, count)
        means = np.nan_to_num(ratio(sums[:, 1:], sums[:, :1]))
        steps = np.sqrt(weights) * (pulls - means[points.variables])
        return Grain(steps, points.variables, ~measured(fit))

    def is_coarse(self, line: Vector) -> bool:
        """By the effective number of variables, (Σv)² / Σv², v being their variances along it."""
        variances = np.bincount(self.owners, (self.steps @ line) ** 2, len(self.discrete))
        return bool(variances.sum() ** 2 < _FEWEST_VARIABLES * variances**2 @ self.discrete)


class Separation(NamedTuple):
    """For each two clusters."""

    densities: Matrix  # between them, over that at their centres; NaN where it cannot be told
    coarse: Mask  # the gap is only the step from one answer to another

    @staticmethod
    def of(cloud: Cloud, labels: Integers, grain: Grain | None) -> "Separation":
        densities = border_densities(cloud, labels)
        centres = centres_of(cloud.points, cloud.weights, labels)
        coarse = np.zeros(densities.shape, bool)
        for a, b in combinations(range(len(centres)), 2):
            if grain and densities[a, b] < DENSE:
                coarse[a, b] = coarse[b, a] = grain.is_coarse(centres[b] - centres[a])
        return Separation(densities, coarse)

    @property
    def borders(self) -> Vector:
        """Each cluster's most crowded one. A gap is NaN unless all of its gaps can be trusted."""
        highest = np.nanmax(self.densities, axis=1)
        doubtful = (self.coarse | np.isnan(self.densities)).any(axis=1)
        return np.where(doubtful & (highest < DENSE), np.nan, highest)

    @property
    def apart(self) -> Mask:
        return self.borders < DENSE

    def in_order(self, order: Integers) -> "Separation":
        return Separation(self.densities[np.ix_(order, order)], self.coarse[np.ix_(order, order)])

    def joins(self, chosen: Mask) -> bool:
        """Whether one can get from any of these clusters to any other across dense borders."""
        return _connected(self.densities >= DENSE, chosen)

    def joins_by_steps(self, chosen: Mask) -> bool:
        """The same, if one may also cross the gaps that mean nothing."""
        return _connected((self.densities >= DENSE) | self.coarse, chosen)


def _connected(links: Mask, chosen: Mask) -> bool:
    links = links[np.ix_(chosen, chosen)]
    reached = np.arange(len(links)) == 0
    for _ in links:
        reached |= links[reached].any(axis=0)
    return len(links) > 1 and bool(reached.all())
