"""Labels for arrows from one origin: stacked to their left and right, clear of every shaft.

Lengths are in points, from the origin. `tips` (x, y) and `sizes` (width, height) are arrows × 2.
Pushing labels apart in their order is a monotone regression of their heights on the page.
"""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.restrictions import monotone

_SPACE = 5  # between a label and the nearest line
_MARGIN = 8  # around the arrows and their labels
_ALONG = np.linspace(0, 1, 80)[:, None, None]  # samples along a line, as shares of its length
_SCALES_TRIED = 20
_LEAST_SPAN = 0.1  # so that arrows along one axis still have a finite scale
_SLANT = 0.3  # of a line to a label, which could not be followed if it ran straight up
_LEAST_SHARE = 0.3  # of the room, that the arrows themselves must fill


class Fan(NamedTuple):
    scale: float  # points to a unit
    anchors: Matrix  # the middle of each label's inner edge
    low: Vector  # the corners around the arrows and the labels
    high: Vector


def fan_out(tips: Matrix, sizes: Matrix, room: Vector) -> Fan | None:
    """At the largest scale at which every label has a position, if there is one."""
    span = np.ptp(np.vstack([tips, (0, 0)]), axis=0)
    sides = np.where(tips[:, 0] < 0, -1, 1)
    largest = (room / np.maximum(span, _LEAST_SPAN)).min()
    for scale in largest * np.geomspace(1, _LEAST_SHARE, _SCALES_TRIED):
        anchors = np.empty_like(tips)
        for side in set(sides.tolist()):
            own = sides == side
            mirror = np.array([side, 1])
            anchors[own] = _stack_labels(tips[own] * scale * mirror, sizes[own, 1]) * mirror
        outer = anchors + np.c_[sides * sizes[:, 0], 0 * sides]
        half = sizes * (0, 0.5)
        corners = np.vstack([tips * scale, outer - half, outer + half, (0, 0)])
        low = corners.min(axis=0) - _MARGIN
        high = corners.max(axis=0) + _MARGIN
        if (high - low <= room).all():
            return Fan(float(scale), anchors, low, high)
    return None


def _stack_labels(tips: Matrix, heights: Vector) -> Matrix:
    """For arrows that point right: each label as near to its tip as the others allow.

    Two labels 10 high, for tips that are only 2 apart, each give way by 4:

    >>> anchors = _stack_labels(np.array([[50.0, 0], [50, 2]]), np.array([10.0, 10]))
    >>> anchors[:, 1].tolist()
    [-4.0, 6.0]
    """
    order = np.argsort(tips[:, 1].round(6), kind="stable")
    levels = np.empty(len(tips))
    packed = np.cumsum(heights[order]) - heights[order] / 2
    levels[order] = packed + monotone(tips[order, 1] - packed, np.ones(len(tips)))
    shafts = (_ALONG * tips).reshape(-1, 2)
    anchors = _push_past(shafts, tips, levels, heights)
    # The lines that lead to the labels are in the way too.
    leaders = (tips + _ALONG * (anchors - tips)).reshape(-1, 2)
    return _push_past(np.vstack([shafts, leaders]), tips, levels, heights) + np.array([_SPACE, 0])


def _push_past(lines: Matrix, tips: Matrix, levels: Vector, heights: Vector) -> Matrix:
    """Move each label to the right of all the samples of lines that lie at its level."""
    crossed = np.abs(lines[:, 1] - levels[:, None]) < heights[:, None] / 2
    nearest = tips[:, 0] + _SLANT * np.abs(levels - tips[:, 1])
    return np.c_[np.maximum((crossed * lines[:, 0]).max(axis=1), nearest), levels]
