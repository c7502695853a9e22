"""Where to put the labels of points so that none covers another. All lengths are in points."""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector

_MARKER = 3.4  # the radius that a label keeps clear of
_DISTANCES = (4.6, 11, 18, 27, 38, 52)
_DIRECTIONS = 16
_SWEEPS = 3  # later ones move labels to room that the first could not foresee

# Costs, on the scale of distance from the point.
_LEADER, _AMBIGUOUS, _CROSSING, _OVER_DETAIL = 6, 14, 25, 3

# On a crowded map a minor point is better left bare than labelled from afar.
_CROWD, _MAJOR_SHARE, _MINOR_COST = 34, 0.4, 30


class Place(NamedTuple):
    anchor: Vector  # on the label's edge, where a leader line would end
    side: int  # the label lies to the left (-1), is centred (0) or lies to the right (1)
    box: Vector  # left, bottom, right, top
    leader: bool


def _candidates() -> tuple[Matrix, Matrix, Vector, Mask]:
    angles = np.tile(np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS, len(_DISTANCES))
    distances = np.repeat(_DISTANCES, _DIRECTIONS)
    directions = np.column_stack([np.cos(angles), np.sin(angles)]).round(9)
    sides = np.column_stack([np.sign(directions[:, 0]), np.clip(directions[:, 1] * 1.3, -1, 1)])
    leaders = distances > _DISTANCES[0]
    # Readers look for a label on the right first, and squarely beside its point.
    taste = 0.6 * (1 - directions[:, 0]) + 1.5 * np.abs(np.sin(2 * angles))
    return directions * distances[:, None], sides, distances + taste + _LEADER * leaders, leaders


_OFFSETS, _SIDES, _COSTS, _LEADERS = _candidates()


def place_labels(points: Matrix, sizes: Matrix, frame: Vector, detail: Matrix) -> dict[int, Place]:
    """Place a label for each point that has room, serving the first points first.

    Labels stay inside a frame of the given size and off the points, and avoid `detail`, the
    lesser things drawn, where they can.
    """
    options = [_options(i, points, sizes[i], frame, detail) for i in range(len(points))]
    major = len(points) * (1 if len(points) <= _CROWD else _MAJOR_SHARE)
    chosen: dict[int, int] = {}
    for _ in range(_SWEEPS):
        for index, (boxes, costs) in enumerate(options):
            chosen.pop(index, None)
            others = np.reshape([options[i][0][c] for i, c in chosen.items()], (-1, 4))
            lines = [_along(points[i])[c] for i, c in chosen.items() if _LEADERS[c]]
            crossed = _covers(others, _along(points[index]).reshape(-1, 2)).any(axis=0)
            crossings = _LEADERS * crossed.reshape(len(boxes), -1).any(axis=1).astype(int)
            crossings += _covers(boxes, np.reshape(lines, (-1, 2))).any(axis=1)
            total = np.where(_overlap(boxes, others), np.inf, costs + _CROSSING * crossings)
            if total.min() < (np.inf if index < major else _MINOR_COST):
                chosen[index] = int(total.round(6).argmin())
    return {
        i: Place(points[i] + _OFFSETS[c], int(_SIDES[c, 0]), options[i][0][c], bool(_LEADERS[c]))
        for i, c in sorted(chosen.items())
    }


def _options(
    index: int, points: Matrix, size: Vector, frame: Vector, detail: Matrix
) -> tuple[Matrix, Vector]:
    """Each box that a label could take, and its cost before other labels are considered."""
    centres = points[index] + _OFFSETS + _SIDES * size / 2
    boxes = np.hstack([centres - size / 2, centres + size / 2])
    others = points[np.hypot(*(points - points[index]).T) > 1]
    nearby = detail[(np.abs(detail - points[index]) < size + _DISTANCES[-1]).all(axis=1)]
    costs = _COSTS + _OVER_DETAIL * np.minimum(_covers(boxes, nearby, 1).sum(axis=1), 6)
    # A label as near to another point as labels usually stand would pass for that point's.
    beside_another = _covers(boxes, others, _DISTANCES[0] + 1.5).any(axis=1)
    costs += _AMBIGUOUS * beside_another * np.where(_LEADERS, 0.6, 1)
    outside = (boxes[:, :2] < 1).any(axis=1) | (boxes[:, 2:] > frame - 1).any(axis=1)
    costs[outside | _covers(boxes, others, _MARKER).any(axis=1)] = np.inf
    return boxes, costs


def _along(point: Vector) -> Matrix:
    """A few places on each leader line that could start at a point."""
    return point + _OFFSETS[:, None, :] * np.linspace(0.2, 0.9, 8)[:, None]


def _covers(boxes: Matrix, points: Matrix, margin: float = 0) -> Mask:
    """For each box and each point, whether the box comes within the margin of the point."""
    left, bottom, right, top = boxes.T[:, :, None]
    x, y = points.T
    return np.asarray(
        (x > left - margin) & (x < right + margin) & (y > bottom - margin) & (y < top + margin)
    )


def _overlap(boxes: Matrix, others: Matrix) -> Mask:
    meet = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return np.asarray(np.any(meet.all(axis=2), axis=1))
