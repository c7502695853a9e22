"""Clusters of weighted points: how many, which, how well apart and how stable."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine import kmeans
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.engine.ward import squared_distances

Clustering = Callable[[Matrix, Vector], Integers]  # from points and weights to their clusters

_REACH = 0.25  # of the triangular window of a density, the centres being 1 apart
_FEWEST_UNITS = 30
_MOST_DENSITY = 10
_MOST_DRAWS = 10**15  # more copies than this vary too little to matter


class Cloud(NamedTuple):
    """A point is an answer pattern or, among very many, a group of them."""

    points: Matrix
    weights: Vector
    cases: Vector  # rows of the data
    units: Vector  # the independent observations that it stands for: its copies, or its cases
    spreads: Vector  # the mean squared distance of its cases from it

    def weight_of(self, labels: Integers) -> Vector:
        return np.bincount(labels, self.weights).astype(float)

    def within_inertia(self, labels: Integers) -> float:
        inside = float(self.weights @ self.spreads / self.weights.sum())
        return inside + kmeans.within_inertia(self.points, self.weights, labels)


def silhouettes(cloud: Cloud, partitions: Sequence[Integers]) -> list[Vector]:
    """Rousseeuw's (b − a) / max(a, b) of every point, under each partition.

    a is the mean distance to the rest of its cluster, and b to the nearest other cluster.
    """
    cells, places = np.unique(np.column_stack(partitions), axis=0, return_inverse=True)
    order = np.argsort(places, kind="stable")
    starts = np.searchsorted(places[order], np.arange(len(cells)))
    rows = np.arange(len(order))
    totals = np.empty((len(order), len(cells)))
    weights = cloud.weights[order]
    for span, squares in squared_distances(cloud.points[order], rows, cloud.spreads[order]):
        np.sqrt(np.abs(squares, out=squares), out=squares)
        squares *= weights
        totals[order[span]] = np.add.reduceat(squares, starts, axis=1)
    return [
        _silhouette(cloud, labels, group_sums(totals.T, of_cells, int(labels.max()) + 1).T)
        for labels, of_cells in zip(partitions, cells.T, strict=True)
    ]


def _silhouette(cloud: Cloud, labels: Integers, totals: Matrix) -> Vector:
    rows = np.arange(len(labels))
    sizes = cloud.weight_of(labels)
    rest = sizes[labels] - cloud.weights / np.maximum(cloud.units, 1)
    own = ratio(totals[rows, labels], np.where(rest > 1e-8 * sizes[labels], rest, 0))
    means = ratio(totals, sizes)
    means[rows, labels] = np.inf
    other = np.nanmin(means, axis=1)
    return np.nan_to_num(ratio(other - own, np.maximum(own, other)))  # a case alone has 0


def border_densities(cloud: Cloud, labels: Integers) -> Matrix:
    """For each two clusters: the density of the cloud midway between their centres, over that at
    the thinner centre. It is near 0 across a gap, and near 1 where a smooth cloud was cut.

    Their points are projected on the line through the centres. NaN where too few are there to tell.
    """
    centres = kmeans.centres_of(cloud.points, cloud.weights, labels)
    densities = np.zeros((len(centres), len(centres)))
    for a, b in combinations(range(len(centres)), 2):
        own = (labels == a) | (labels == b)
        line = centres[b] - centres[a]
        places = (cloud.points[own] - centres[a]) @ line / (line @ line)
        near = (1 - np.abs(places - np.array([[0], [0.5], [1]])) / _REACH).clip(0)
        first, middle, last = near @ cloud.weights[own]
        enough = cloud.units[own].sum() >= _FEWEST_UNITS
        thinner = max(min(first, last), middle / _MOST_DENSITY)
        densities[a, b] = densities[b, a] = ratio(middle, thinner) if enough else np.nan
    return densities


def jaccards(
    cloud: Cloud, labels: Integers, clustering: Clustering, random: np.random.Generator
) -> Vector:
    """Each cluster's likeness to its best match in one bootstrap sample, as by Hennig (2007).

    It is NaN for a cluster of which nothing is drawn.
    """
    units = cloud.units.sum()
    draws = random.multinomial(min(max(round(units), 2), _MOST_DRAWS), cloud.units / units)
    drawn = draws > 0
    count = int(labels.max()) + 1
    weights = (cloud.weights * draws / cloud.units)[drawn]
    again = clustering(cloud.points[drawn], weights)
    shared = np.zeros((count, count))
    np.add.at(shared, (labels[drawn], again), weights)
    sizes = shared.sum(axis=1)
    likeness = np.nan_to_num(ratio(shared, sizes[:, None] + shared.sum(axis=0) - shared))
    return np.where(sizes > 0, likeness.max(axis=1), np.nan)
