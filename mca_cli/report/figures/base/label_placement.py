"""Where to put the labels of points so that none covers another.

Each label has candidate positions on rings around its point, and each has a cost. The labels take
the cheapest free one in turn, and those that fare badly may then choose before their neighbours.

All lengths are in typographic points. Points, and the starts and ends of lines, are n × 2. Sizes
are shapes × (width, height). Boxes are n × 4, and like the frame hold left, bottom, right, top.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

_MARKER = 3.4  # the radius that a label keeps clear of
_SPACE = 4  # between labels on one line, which would else read as one
_DISTANCES = (4.4, 11, 18, 26, 34)  # of the rings; past the first, a line leads there
_FARTHEST = 0.11  # of the map's width: a label that must go further is better left out
_ALWAYS_NEAR = 18  # points
# The direction of each side that a spec can ask for.
_TOWARDS = {"left": (-1, 0), "right": (1, 0), "above": (0, 1), "below": (0, -1)}
_DIRECTIONS = 16  # on each ring
_MOST_REPAIRS = 12  # labels that get a second chance, which bounds the time
_FAVOURITES = 4  # of a label's best positions, that a repair tries to clear
_MOST_MOVED = 4  # labels in one repair
_SWEEPS = 2  # the second moves labels to room that the first could not foresee
_SHORTLIST = 48  # free positions whose leader lines are examined first

# Costs, on the scale of distance from the point.
_LEADER = 6  # for needing a leader line
_AMBIGUOUS = 20  # for seeming to belong to another point
_CROSSING = 22  # for each leader line that its own crosses
_OVER_DETAIL = 7  # for each lesser thing that it covers
_FURTHER_SHAPE = 3  # for each step down the list of ways to break it into lines
_POOR = 40  # a label that costs more is worth a repair
_LEFT_OUT = 150  # for being left out
_WIDE = 40  # for the width of the map: the far end of a long label could pass for another's
_INWARD = 4  # the middle of a map is its most crowded part


class LabelPosition(NamedTuple):
    anchor: Vector  # on the label's edge, where a leader line would end
    side: int  # the label lies to the left (-1), is centred (0) or lies to the right (1)
    box: Vector  # left, bottom, right, top
    leader: bool
    shape: int  # which of the label's sizes


class _Options(NamedTuple):
    """The positions that one label could take, the cheapest first."""

    ways: Integers  # into the offsets
    shapes: Integers
    boxes: Matrix
    costs: Vector  # before other labels are considered


class _Obstacles(NamedTuple):
    """The other labels' boxes, and the starts and the ends of their leader lines."""

    boxes: Matrix
    starts: Matrix
    ends: Matrix


class _Ways(NamedTuple):
    """The ways in which a label can stand to its point: one for each ring and direction."""

    offsets: Matrix  # from the point to the label's anchor
    sides: Matrix  # from the anchor to the label's centre, in halves of its size
    costs: Vector
    leaders: Mask


def _ways() -> _Ways:
    angles = np.tile(np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS, len(_DISTANCES))
    distances = np.repeat(_DISTANCES, _DIRECTIONS)
    directions = np.column_stack([np.cos(angles), np.sin(angles)]).round(9)
    sides = np.column_stack([np.sign(directions[:, 0]), np.clip(directions[:, 1] * 1.3, -1, 1)])
    leaders = distances > _DISTANCES[0]
    # Readers look for a label on the right first, and squarely beside its point.
    awkwardness = 0.6 * (1 - directions[:, 0]) + 1.5 * np.abs(np.sin(2 * angles))
    costs = distances + awkwardness + _LEADER * leaders
    return _Ways(directions * distances[:, None], sides, costs, leaders)


_WAYS = _ways()


def position_labels(
    points: Matrix,
    sizes: Sequence[Matrix],
    frame: Vector,
    detail: Matrix,
    limits: Vector,
    sides: Sequence[str | None] = (),
) -> dict[int, LabelPosition]:
    """Position a label for each of the first points that has room, serving them in their order.

    A label has one or more sizes, as it may break into lines, and stays out if it would cost more
    than its limit. Labels keep inside the frame and off all the points, and avoid `detail`, the
    lesser things drawn, where they can.

    Each of two points side by side gets its label on the side away from the other:

    >>> points = np.array([[90.0, 50], [110, 50]])
    >>> sizes = [np.array([[40.0, 10]])] * 2
    >>> frame = np.array([0, 0, 200, 100])
    >>> found = position_labels(points, sizes, frame, np.empty((0, 2)), np.full(2, np.inf))
    >>> found[0].side, found[1].side
    (-1, 1)
    """
    options = [
        _options(index, points, own, frame, detail, limits[index], side)
        for index, (own, side) in enumerate(zip_longest(sizes, sides))
    ]
    page = _Page(points, options, limits)
    for _ in range(_SWEEPS):
        for index in range(len(sizes)):
            page.settle(index)
    poor = [index for index in range(len(sizes)) if page.cost(index) > _POOR]
    for index in poor[:_MOST_REPAIRS]:
        page.repair(index)
    return {index: page.position(index) for index in sorted(page.chosen)}


class _Page:
    """The labels that have a position so far."""

    def __init__(self, points: Matrix, options: Sequence[_Options], limits: Vector) -> None:
        self.points = points
        self.options = options
        self.limits = limits
        self.chosen: dict[int, int] = {}  # into each label's options

    def settle(self, index: int) -> None:
        """Move a label to its cheapest position, or take it off."""
        self.chosen.pop(index, None)
        own = self.options[index]
        others = self._others(index)
        cheap = own.costs.searchsorted(self.limits[index])
        free = np.flatnonzero(~_overlaps(own.boxes[:cheap], others.boxes).any(axis=1))
        for at in filter(len, np.split(free, [_SHORTLIST])):
            costs = _costs(own, at, self.points[index], others)
            if costs.min() < self.limits[index]:
                self.chosen[index] = int(at[costs.argmin()])
                return

    def repair(self, index: int) -> None:
        """Let a badly served label choose before those in its way, or before its neighbours."""
        others = np.array([other for other in self.chosen if other != index], int)
        favourites = self.options[index].boxes[:_FAVOURITES]
        in_the_way = _overlaps(favourites, self._others(index).boxes).any(axis=0)
        self._try([index, *others[in_the_way].tolist()][:_MOST_MOVED])
        if index not in self.chosen and self.limits[index] == np.inf:
            distances = np.hypot(*(self.points[others] - self.points[index]).T)
            group = [index, *others[distances.argsort(kind="stable")[:_MOST_MOVED]].tolist()]
            for turn in range(len(group)):
                self._try(group[turn:] + group[:turn])

    def _try(self, group: Sequence[int]) -> None:
        """Position these again in this order, and undo it unless they gain by it."""
        before = dict(self.chosen)
        cost = sum(map(self.cost, group))
        for member in group:
            self.chosen.pop(member, None)
        for member in group:
            self.settle(member)
        lost = any(member in before and member not in self.chosen for member in group)
        if lost or sum(map(self.cost, group)) >= cost:
            self.chosen = before

    def cost(self, index: int) -> float:
        if index not in self.chosen:
            return _LEFT_OUT
        at = np.array([self.chosen[index]])
        return float(_costs(self.options[index], at, self.points[index], self._others(index))[0])

    def position(self, index: int) -> LabelPosition:
        own = self.options[index]
        at = self.chosen[index]
        way = own.ways[at]
        shape = int(own.shapes[at])
        anchor = self.points[index] + _WAYS.offsets[way]
        return LabelPosition(
            anchor=anchor,
            side=int(_WAYS.sides[way, 0]),
            box=own.boxes[at],
            leader=bool(_WAYS.leaders[way]),
            shape=shape,
        )

    def _others(self, index: int) -> _Obstacles:
        chosen = {other: at for other, at in self.chosen.items() if other != index}
        boxes = np.reshape([self.options[other].boxes[at] for other, at in chosen.items()], (-1, 4))
        ways = np.array([self.options[other].ways[at] for other, at in chosen.items()], int)
        starts = self.points[list(chosen)]
        ends = starts + _WAYS.offsets[ways]
        leaders = _WAYS.leaders[ways]
        return _Obstacles(boxes, starts[leaders], ends[leaders])


def _costs(own: _Options, at: Integers, point: Vector, others: _Obstacles) -> Vector:
    """Of some of a label's positions. No leader line may run through a label."""
    boxes, starts, ends = others
    offsets = _WAYS.offsets[own.ways[at]]
    leaders = _WAYS.leaders[own.ways[at]]
    struck = leaders & _pierced(boxes, point[None], point + offsets).any(axis=0)
    struck |= _pierced(own.boxes[at], starts, ends).any(axis=1)
    crossed = leaders * crossings(point[None], point + offsets, starts, ends).sum(axis=1)
    return np.where(struck, np.inf, own.costs[at] + _CROSSING * crossed).round(6)


def _options(
    index: int,
    points: Matrix,
    sizes: Matrix,
    frame: Vector,
    detail: Matrix,
    limit: float,
    side: str | None,
) -> _Options:
    point = points[index]
    lengths = np.hypot(*_WAYS.offsets.T).round(6)
    allowed = limit > _WAYS.costs
    allowed &= lengths <= max(_FARTHEST * (frame[2] - frame[0]), _ALWAYS_NEAR)
    if side:
        allowed &= _WAYS.offsets @ _TOWARDS[side] > 0.9 * lengths
    shapes, ways = np.nonzero(np.tile(allowed, (len(sizes), 1)))
    halves = sizes[shapes] / 2
    centres = point + _WAYS.offsets[ways] + _WAYS.sides[ways] * halves
    boxes = np.hstack([centres - halves, centres + halves])
    inside = (boxes[:, :2] > frame[:2] + 1).all(axis=1) & (boxes[:, 2:] < frame[2:] - 1).all(axis=1)
    reach = sizes.max(axis=0) + min(limit, _DISTANCES[-1]) + _MARKER
    others = points[(np.abs(points - point) < reach).all(axis=1)]
    others = others[np.hypot(*(others - point).T) > 1]  # but for the point itself
    nearby = detail[(np.abs(detail - point) < reach).all(axis=1)]
    usable = inside & ~_covers(boxes, others, _MARKER).any(axis=1)
    shapes = shapes[usable]
    ways = ways[usable]
    boxes = boxes[usable]
    costs = _WAYS.costs[ways] + _FURTHER_SHAPE * shapes
    costs += _WIDE * (sizes[shapes, 0] - sizes[:, 0].min()) / (frame[2] - frame[0])
    inward = points.mean(axis=0) - point
    costs += _INWARD * (_WAYS.sides[ways] @ inward / max(np.hypot(*inward), 1)).clip(0)
    costs += _OVER_DETAIL * np.minimum(_covers(boxes, nearby, 1).sum(axis=1), 8)
    # A label as near to another point as labels usually stand would pass for that point's.
    beside_another = _covers(boxes, others, _DISTANCES[0] + 1.5).any(axis=1)
    costs += _AMBIGUOUS * beside_another * np.where(_WAYS.leaders[ways], 0.4, 1)
    # A leader line that runs through another point would pass for that point's.
    along = ((others - point) @ _WAYS.offsets.T / (_WAYS.offsets**2).sum(axis=1)).clip(0, 1)
    distances = np.linalg.norm((others - point)[:, None] - along[..., None] * _WAYS.offsets, axis=2)
    costs += (
        _AMBIGUOUS * (_WAYS.leaders & ((distances < _MARKER) & (along > 0.1)).any(axis=0))[ways]
    )
    order = np.argsort(costs.round(6), kind="stable")
    return _Options(ways[order], shapes[order], boxes[order], costs[order])


def crossings(starts: Matrix, ends: Matrix, other_starts: Matrix, other_ends: Matrix) -> Mask:
    """For each segment and each other one, whether they cross. A shared end is no crossing."""

    def turn(a: Matrix, b: Matrix, c: Matrix) -> Matrix:
        u = b - a
        v = c - a
        return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]

    a = starts[:, None]
    b = ends[:, None]
    c = other_starts[None]
    d = other_ends[None]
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
    low = (boxes[:, None, :2] - starts) / steps
    high = (boxes[:, None, 2:] - starts) / steps
    enters = np.minimum(low, high).max(axis=2)
    leaves = np.maximum(low, high).min(axis=2)
    return np.asarray(enters.clip(0) < leaves.clip(max=1))


def _overlaps(boxes: Matrix, others: Matrix) -> Mask:
    left, bottom, right, top = boxes.T[:, :, None]
    beside = (left - _SPACE < others[:, 2]) & (right + _SPACE > others[:, 0])
    return np.asarray(beside & (bottom < others[:, 3]) & (top > others[:, 1]))
