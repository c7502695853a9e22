"""Where to put the labels of points so that none covers another. All lengths are in points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

_MARKER = 3.4  # the radius that a label keeps clear of
_GAP = 4  # between labels on one line, which would else read as one
_DISTANCES = (4.4, 11, 18, 26, 35, 46, 60, 80)
_DIRECTIONS = 16
_MOST_REPAIRS, _WISHES, _MOST_MOVED = 12, 4, 4
_SWEEPS = 2  # the second moves labels to room that the first could not foresee
_SHORTLIST = 48  # free places whose leader lines are examined first

# Costs, on the scale of distance from the point.
_LEADER, _AMBIGUOUS, _CROSSING, _OVER_DETAIL, _FURTHER_SHAPE = 6, 20, 22, 7, 3
_POOR, _UNPLACED = 40, 150
_WIDE = 40  # for the width of the map: the far end of a long label could pass for another's
_INWARD = 4  # the middle of a map is its most crowded part


class Place(NamedTuple):
    anchor: Vector  # on the label's edge, where a leader line would end
    side: int  # the label lies to the left (-1), is centred (0) or lies to the right (1)
    box: Vector  # left, bottom, right, top
    leader: bool
    shape: int  # which of the label's sizes


class _Options(NamedTuple):
    """The places that one label could take, the cheapest first."""

    ways: Integers  # into the offsets
    shapes: Integers
    boxes: Matrix
    costs: Vector  # before other labels are considered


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


def place_labels(
    points: Matrix, sizes: Sequence[Matrix], frame: Vector, detail: Matrix, limits: Vector
) -> dict[int, Place]:
    """Place a label for each of the first points that has room, serving them in their order.

    A label has one or more sizes, as it may break into lines, and stays out if it would cost more
    than its limit. Labels keep inside the frame and off all the points, and avoid `detail`, the
    lesser things drawn, where they can.
    """
    options = [_options(i, points, s, frame, detail, limits[i]) for i, s in enumerate(sizes)]
    page = _Page(points, options, limits)
    for _ in range(_SWEEPS):
        for index in range(len(sizes)):
            page.settle(index)
    costs = {index: page.cost(index) for index in range(len(sizes))}
    for index in [i for i, cost in costs.items() if cost > _POOR][:_MOST_REPAIRS]:
        page.repair(index)
    return {index: page.place(index) for index in sorted(page.chosen)}


class _Page:
    """The labels that have a place so far."""

    def __init__(self, points: Matrix, options: Sequence[_Options], limits: Vector) -> None:
        self.points, self.options, self.limits = points, options, limits
        self.chosen: dict[int, int] = {}  # into each label's options

    def settle(self, index: int) -> None:
        """Move a label to its cheapest place, or take it off."""
        self.chosen.pop(index, None)
        own, others = self.options[index], self._others(index)
        cheap = own.costs.searchsorted(self.limits[index])
        free = np.flatnonzero(~_overlaps(own.boxes[:cheap], others[0]).any(axis=1))
        for at in filter(len, np.split(free, [_SHORTLIST])):
            costs = _costs(own, at, self.points[index], *others)
            if costs.min() < self.limits[index]:
                self.chosen[index] = int(at[costs.argmin()])
                return

    def repair(self, index: int) -> None:
        """Let a badly placed label choose before those in its way, or before its neighbours."""
        placed = np.array([i for i in self.chosen if i != index], int)
        boxes, best = self._others(index)[0], self.options[index].boxes[:_WISHES]
        self._try([index, *placed[_overlaps(best, boxes).any(axis=0)].tolist()][:_MOST_MOVED])
        if index not in self.chosen and self.limits[index] == np.inf:
            gaps = np.hypot(*(self.points[placed] - self.points[index]).T)
            group = [index, *placed[gaps.argsort(kind="stable")[:_MOST_MOVED]].tolist()]
            for turn in range(len(group)):
                self._try(group[turn:] + group[:turn])

    def _try(self, group: Sequence[int]) -> None:
        """Place these again in this order, and undo it unless they gain by it."""
        before, cost = dict(self.chosen), sum(map(self.cost, group))
        for member in group:
            self.chosen.pop(member, None)
        for member in group:
            self.settle(member)
        lost = any(member in before and member not in self.chosen for member in group)
        if lost or sum(map(self.cost, group)) >= cost:
            self.chosen = before

    def cost(self, index: int) -> float:
        if index not in self.chosen:
            return _UNPLACED
        at = np.array([self.chosen[index]])
        return float(_costs(self.options[index], at, self.points[index], *self._others(index))[0])

    def place(self, index: int) -> Place:
        own, at = self.options[index], self.chosen[index]
        way, shape = own.ways[at], int(own.shapes[at])
        anchor = self.points[index] + _OFFSETS[way]
        return Place(anchor, int(_SIDES[way, 0]), own.boxes[at], bool(_LEADERS[way]), shape)

    def _others(self, index: int) -> tuple[Matrix, Matrix, Matrix]:
        """The other labels' boxes, and the starts and the ends of their leader lines."""
        placed = [(i, self.options[i], at) for i, at in self.chosen.items() if i != index]
        boxes = np.reshape([own.boxes[at] for _, own, at in placed], (-1, 4))
        ways = np.array([own.ways[at] for _, own, at in placed], int)
        starts, led = self.points[[i for i, _, _ in placed]], _LEADERS[ways]
        return boxes, starts[led], (starts + _OFFSETS[ways])[led]


def _costs(
    own: _Options, at: Integers, point: Vector, boxes: Matrix, starts: Matrix, ends: Matrix
) -> Vector:
    """Of some of a label's places. No leader line may run through a label."""
    offsets, leaders = _OFFSETS[own.ways[at]], _LEADERS[own.ways[at]]
    struck = leaders & _pierced(boxes, point[None], point + offsets).any(axis=0)
    struck |= _pierced(own.boxes[at], starts, ends).any(axis=1)
    crossed = leaders * crossings(point[None], point + offsets, starts, ends).sum(axis=1)
    return np.where(struck, np.inf, own.costs[at] + _CROSSING * crossed).round(6)


def _options(
    index: int, points: Matrix, sizes: Matrix, frame: Vector, detail: Matrix, limit: float
) -> _Options:
    point = points[index]
    shapes, ways = np.nonzero(np.tile(limit > _COSTS, (len(sizes), 1)))
    halves = sizes[shapes] / 2
    centres = point + _OFFSETS[ways] + _SIDES[ways] * halves
    boxes = np.hstack([centres - halves, centres + halves])
    inside = (boxes[:, :2] > frame[:2] + 1).all(axis=1) & (boxes[:, 2:] < frame[2:] - 1).all(axis=1)
    reach = sizes.max(axis=0) + min(limit, _DISTANCES[-1]) + _MARKER
    others, nearby = (p[(np.abs(p - point) < reach).all(axis=1)] for p in (points, detail))
    others = others[np.hypot(*(others - point).T) > 1]
    usable = inside & ~_covers(boxes, others, _MARKER).any(axis=1)
    shapes, ways, boxes = shapes[usable], ways[usable], boxes[usable]
    costs = _COSTS[ways] + _FURTHER_SHAPE * shapes
    costs += _WIDE * (sizes[shapes, 0] - sizes[:, 0].min()) / (frame[2] - frame[0])
    inward = points.mean(axis=0) - point
    costs += _INWARD * (_SIDES[ways] @ inward / max(np.hypot(*inward), 1)).clip(0)
    costs += _OVER_DETAIL * np.minimum(_covers(boxes, nearby, 1).sum(axis=1), 8)
    # A label as near to another point as labels usually stand would pass for that point's.
    beside_another = _covers(boxes, others, _DISTANCES[0] + 1.5).any(axis=1)
    costs += _AMBIGUOUS * beside_another * np.where(_LEADERS[ways], 0.4, 1)
    # A leader line that runs through another point would pass for that point's.
    along = ((others - point) @ _OFFSETS.T / (_OFFSETS**2).sum(axis=1)).clip(0, 1)
    gaps = np.linalg.norm((others - point)[:, None] - along[..., None] * _OFFSETS, axis=2)
    costs += _AMBIGUOUS * (_LEADERS & ((gaps < _MARKER) & (along > 0.1)).any(axis=0))[ways]
    order = np.argsort(costs.round(6), kind="stable")
    return _Options(ways[order], shapes[order], boxes[order], costs[order])


def crossings(starts: Matrix, ends: Matrix, other_starts: Matrix, other_ends: Matrix) -> Mask:
    """For each segment and each other one, whether they cross. A shared end is no crossing."""

    def turn(a: Matrix, b: Matrix, c: Matrix) -> Matrix:
        u, v = b - a, c - a
        return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]

    a, b, c, d = starts[:, None], ends[:, None], other_starts[None], other_ends[None]
    return np.asarray((turn(a, b, c) * turn(a, b, d) < 0) & (turn(c, d, a) * turn(c, d, b) < 0))


def _covers(boxes: Matrix, points: Matrix, margin: float = 0) -> Mask:
    """For each box and each point, whether the box comes within the margin of the point."""
    left, bottom, right, top = boxes.T[:, :, None]
    x, y = points.T
    return np.asarray(
        (x > left - margin) & (x < right + margin) & (y > bottom - margin) & (y < top + margin)
    )


def _pierced(boxes: Matrix, starts: Matrix, ends: Matrix) -> Mask:
    """For each box and each segment, whether the segment enters the box."""
    steps = np.where(ends == starts, 1e-12, ends - starts)
    low, high = (boxes[:, None, :2] - starts) / steps, (boxes[:, None, 2:] - starts) / steps
    enters, leaves = np.minimum(low, high).max(axis=2), np.maximum(low, high).min(axis=2)
    return np.asarray(enters.clip(0) < leaves.clip(max=1))


def _overlaps(boxes: Matrix, others: Matrix) -> Mask:
    left, bottom, right, top = boxes.T[:, :, None]
    beside = (left - _GAP < others[:, 2]) & (right + _GAP > others[:, 0])
    return np.asarray(beside & (bottom < others[:, 3]) & (top > others[:, 1]))
