"""Ward's tree of weighted points, from their centres alone: there is no distance matrix."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector

_CELLS = 2**16  # distances made at a time, which then stay in the cache


class Tree(NamedTuple):
    """The joins, cheapest first. A cluster goes by the number of its first point."""

    kept: Integers
    absorbed: Integers
    costs: Vector  # what each join adds to the within inertia

    def cut(self, count: int) -> Integers:
        """The cluster of each point, from 0."""
        size = len(self.costs) + 1
        heads = np.arange(size)
        heads[self.absorbed[: size - count]] = self.kept[: size - count]
        while (heads != (above := heads[heads])).any():
            heads = above
        return np.unique(heads, return_inverse=True)[1]


class TreeTop(NamedTuple):
    """The last joins of a tree. A branch goes by the number of one of its leaves."""

    joins: Integers  # a row for each, lowest first: the branch that keeps its number, and the other
    heights: Vector
    weights: Vector  # of the leaves
    clusters: Integers  # of the leaves under the cut, from 0
    moved: int | None = None  # cases, by consolidation
    names: Sequence[str] = ()  # of the leaves, where they are rows of a table


def ward(points: Matrix, weights: Vector) -> Tree:
    """Joining A and B costs w_A w_B ‖g_A − g_B‖² / (n_w (w_A + w_B)).

    A join never brings the new cluster nearer to a third than the nearer of its parts was. So two
    clusters that are each other's nearest will be joined whatever else happens, as in a
    nearest-neighbour chain, and all such pairs can be joined at once.
    """
    centres = points.copy()
    masses = weights / weights.sum()
    names = np.arange(len(points))
    heights = np.zeros(len(points))
    neighbours = np.zeros(len(points), np.intp)
    costs = np.zeros(len(points))
    stale = np.ones(len(points), bool)
    joins = []
    while len(names) > 1:
        rows = np.flatnonzero(stale)
        neighbours[rows], costs[rows] = _nearest(centres, masses, rows)
        a, b = _pairs(neighbours, costs)
        gaps = centres[b] - centres[a]
        joint = masses[a] + masses[b]
        added = masses[a] * masses[b] / joint * (gaps**2).sum(axis=1)
        # Rounding must not put a join below those that it rests on.
        heights[a] = np.max([added, heights[a], heights[b]], axis=0)
        joins.append((names[a], names[b], heights[a]))
        centres[a] += gaps * (masses[b] / joint)[:, None]
        masses[a] = joint
        changed = np.zeros(len(names), bool)
        alive = np.ones(len(names), bool)
        changed[a] = True
        changed[b] = True
        alive[b] = False
        stale = (changed | changed[neighbours])[alive]
        neighbours = (np.cumsum(alive) - 1)[neighbours[alive]]
        centres = centres[alive]
        masses = masses[alive]
        names = names[alive]
        heights = heights[alive]
        costs = costs[alive]
    if not joins:
        return Tree(names[:0], names[:0], heights[:0])
    kept, absorbed, heights = map(np.concatenate, zip(*joins, strict=True))
    order = np.argsort(heights, kind="stable")
    return Tree(kept[order], absorbed[order], heights[order])


def squared_distances(
    points: Matrix, rows: Integers, spreads: Vector | float = 0.0
) -> Iterator[tuple[slice, Matrix]]:
    """From some of the `rows` at a time to all points, each end adding its spread."""
    squares = (points**2).sum(axis=1) + spreads
    ones = np.ones(len(points))
    left = np.column_stack([-2 * points[rows], squares[rows], ones[rows]])
    right = np.vstack([points.T, ones, squares])
    step = max(_CELLS // len(points), 1)
    for start in range(0, len(rows), step):
        yield slice(start, start + step), left[start : start + step] @ right


def _nearest(centres: Matrix, masses: Vector, rows: Integers) -> tuple[Integers, Vector]:
    neighbours = np.empty(len(rows), np.intp)
    least = np.empty(len(rows))
    inverses = 1 / masses
    for span, costs in squared_distances(centres, rows):
        costs /= inverses[rows[span], None] + inverses
        lines = np.arange(len(costs))
        costs[lines, rows[span]] = np.inf
        neighbours[span] = costs.argmin(axis=1)
        least[span] = costs[lines, neighbours[span]]
    return neighbours, least


def _pairs(neighbours: Integers, costs: Vector) -> tuple[Integers, Integers]:
    """Those that are each other's nearest or, if ties leave none, the cheapest pair."""
    own = np.arange(len(neighbours))
    firsts = np.flatnonzero((neighbours[neighbours] == own) & (own < neighbours))
    if not len(firsts):
        firsts = np.array([costs.argmin()])
    return np.minimum(firsts, neighbours[firsts]), np.maximum(firsts, neighbours[firsts])
