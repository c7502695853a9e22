"""Boxes that group very many points, made by halving each box again and again."""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector


class Halving(NamedTuple):
    """Box b becomes 2b and 2b + 1, the second taking what lies above a cut on one axis."""

    axes: Integers
    cuts: Vector

    def __call__(self, points: Matrix, boxes: Integers) -> Integers:
        size = len(points)
        along = points.T.ravel().take(self.axes.take(boxes) * size + np.arange(size))
        return 2 * boxes + (along > self.cuts.take(boxes))


def boxes_of(points: Matrix, halvings: tuple[Halving, ...]) -> Integers:
    points = np.asfortranarray(points)
    boxes = np.zeros(len(points), np.intp)
    for halving in halvings:
        boxes = halving(points, boxes).astype(np.intp, copy=False)
    return boxes
