"""Labels for arrows from one origin: stacked to their left and right, clear of every shaft.

Lengths are in points, from the origin.
"""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.restrictions import monotone

_GAP, _MARGIN = 5, 8
_ALONG = np.linspace(0, 1, 80)[:, None, None]
_SLANT = 0.3  # of a line to a label, which could not be followed if it ran straight up
_LEAST_SHARE = 0.3  # of the room, that the arrows themselves must fill


class Fan(NamedTuple):
    scale: float  # points to a unit
    anchors: Matrix  # the middle of each label's inner edge
    low: Vector  # the corners around the arrows and the labels
    high: Vector


def fanned(tips: Matrix, sizes: Matrix, room: Vector) -> Fan | None:
    """At the largest scale at which every label has a place, if there is one."""
    span = np.ptp(np.vstack([tips, (0, 0)]), axis=0)
    sides = np.where(tips[:, 0] < 0, -1, 1)
    for scale in (room / np.maximum(span, 0.1)).min() * np.geomspace(1, _LEAST_SHARE, 20):
        anchors = np.empty_like(tips)
        for side in set(sides.tolist()):
            own, mirror = sides == side, np.array([side, 1])
            anchors[own] = _stacked(tips[own] * scale * mirror, sizes[own, 1]) * mirror
        outer = anchors + np.c_[sides * sizes[:, 0], 0 * sides]
        half = sizes * (0, 0.5)
        corners = np.vstack([tips * scale, outer - half, outer + half, (0, 0)])
        low, high = corners.min(axis=0) - _MARGIN, corners.max(axis=0) + _MARGIN
        if (high - low <= room).all():
            return Fan(float(scale), anchors, low, high)
    return None


def _stacked(tips: Matrix, heights: Vector) -> Matrix:
    """For arrows that point right: each label as near to its tip as the others allow."""
    order, levels = np.argsort(tips[:, 1].round(6), kind="stable"), np.empty(len(tips))
    packed = np.cumsum(heights[order]) - heights[order] / 2
    levels[order] = packed + monotone(tips[order, 1] - packed, np.ones(len(tips)))
    shafts = (_ALONG * tips).reshape(-1, 2)
    anchors = _beyond(shafts, tips, levels, heights)
    # The lines that lead to the labels are in the way too.
    leaders = (tips + _ALONG * (anchors - tips)).reshape(-1, 2)
    return _beyond(np.vstack([shafts, leaders]), tips, levels, heights) + np.array([_GAP, 0])


def _beyond(lines: Matrix, tips: Matrix, levels: Vector, heights: Vector) -> Matrix:
    crossed = np.abs(lines[:, 1] - levels[:, None]) < heights[:, None] / 2
    nearest = tips[:, 0] + _SLANT * np.abs(levels - tips[:, 1])
    return np.c_[np.maximum((crossed * lines[:, 0]).max(axis=1), nearest), levels]
