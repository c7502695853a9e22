"""Passes over the cases, where they have too many patterns to hold: grouping them, and k-means."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.store import Store
from mca_cli.engine.boxes import Halving
from mca_cli.engine.kmeans import nearest, sums_by
from mca_cli.engine.partitions import Cloud
from mca_cli.engine.patterns import snapped, snapped_weights
from mca_cli.engine.statistics import case_sums
from mca_cli.process.progress import step

_HALVINGS = 11
# Once k-means has looked at so many cases, it also stops at a round that gains next to nothing.
_PATIENCE = 5_000_000
_LEAST_GAIN = 1e-4
_MOST_ROUNDS = 1_000


class Placed(NamedTuple):
    """The active cases of a block, at their principal coordinates."""

    points: Matrix
    weights: Vector
    boxes: Integers

    @staticmethod
    def of(points: Matrix, weights: Vector) -> "Placed":
        return Placed(np.asfortranarray(points), weights, np.zeros(len(weights), np.int16))

    @property
    def amounts(self) -> Matrix:
        """What `cloud_of` needs the sums of."""
        return np.column_stack([self.weights, np.ones(len(self.weights)), self.weights**2])


class Grouping(NamedTuple):
    cloud: Cloud
    boxes: Integers  # of its points
    halvings: tuple[Halving, ...]
    store: Store[Placed]  # with each case's box


def cloud_of(points: Matrix, amounts: Matrix, spreads: Vector, sampled: bool) -> Cloud:
    """A sampling weight stays with its case, so a point has Kish's number of them."""
    weights, cases, squares = amounts.T
    units = weights**2 / squares if sampled else weights
    points = np.asfortranarray(points)  # k-means goes a column at a time
    return Cloud(points, snapped_weights(weights), cases, snapped_weights(units), spreads)


def grouped(store: Store[Placed], sampled: bool) -> Grouping:
    """Cut each box at its mean, on the axis where it is widest. This needs nothing but sums."""
    halvings = []
    with step("Grouping the answer patterns", _HALVINGS) as advance:
        for level in range(_HALVINGS):
            means, variances = _described(store.fold(partial(_moments, 2**level)))
            axes = variances.argmax(axis=1)
            halvings.append(Halving(axes, means[np.arange(len(axes)), axes]))
            store = store.derive(partial(_halved, halvings[-1]))
            advance(1)
    means, variances = _described(store.fold(partial(_moments, 2**_HALVINGS)))
    amounts = store.fold(partial(_amounts, 2**_HALVINGS))
    boxes = np.flatnonzero(amounts[:, 1])
    cloud = cloud_of(means[boxes], amounts[boxes], variances[boxes].sum(axis=1), sampled)
    return Grouping(cloud, boxes, tuple(halvings), store)


def settled(grouping: Grouping, centres: Matrix) -> Matrix:
    """k-means on the cases themselves, from the centres that it found for their groups."""
    cloud = grouping.cloud
    before = np.inf
    squares = np.average((cloud.points**2).sum(axis=1) + cloud.spreads, weights=cloud.weights)
    with step("Consolidating the clusters"):
        for rounds in range(1, _MOST_ROUNDS):
            sums = grouping.store.fold(partial(_nearest_sums, centres))
            weights = sums[:, 0]
            if not weights.all():
                break
            means = snapped(sums[:, 1:] / weights[:, None])
            within = squares - np.average((means**2).sum(axis=1), weights=weights)
            idle = rounds * cloud.cases.sum() > _PATIENCE and before - within < _LEAST_GAIN * within
            if idle or (means == centres).all():
                break
            centres = means
            before = within
    return centres


def moved_cases(grouping: Grouping, cut: Integers, centres: Matrix) -> int:
    of_boxes = np.zeros(2**_HALVINGS, int)
    of_boxes[grouping.boxes] = cut
    return grouping.store.fold(partial(_moved, of_boxes, centres))


def _moments(count: int, block: Placed) -> Matrix:
    boxes = block.boxes.astype(np.intp)
    weights = block.weights
    sums = [np.bincount(boxes, weights, count)]
    pair = np.empty(len(boxes), complex)  # two sums for one look-up of the box
    for column in block.points.T:
        np.multiply(weights, column, out=pair.real)
        np.multiply(pair.real, column, out=pair.imag)
        np.add.at(both := np.zeros(count, complex), boxes, pair)
        sums += [both.real, both.imag]
    return np.column_stack(sums)


def _described(moments: Matrix) -> tuple[Matrix, Matrix]:
    """The means and variances in each box, on each axis."""
    averages = moments[:, 1:] / np.where(moments[:, :1] > 0, moments[:, :1], 1)
    means = averages[:, ::2]
    return snapped(means), snapped(averages[:, 1::2] - means**2).clip(0)


def _amounts(count: int, block: Placed) -> Matrix:
    return case_sums(block.amounts.T, block.boxes, count)


def _halved(halving: Halving, block: Placed) -> Placed:
    return block._replace(boxes=halving(block.points, block.boxes))


def _nearest_sums(centres: Matrix, block: Placed) -> Matrix:
    return sums_by(nearest(block.points, centres), len(centres), block.weights, block.points)


def _moved(of_boxes: Integers, centres: Matrix, block: Placed) -> int:
    return int(np.count_nonzero(nearest(block.points, centres) != of_boxes[block.boxes]))
