"""Whether the map means the same in every group: congruence, with a test by shuffling.

The test runs on a bounded sample of each group. It sets the group's congruence in that sample
against those of random groups that are about as large, and never larger.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.compare.alone import GroupSums, Space, members_of
from mca_cli.followups.compare.cells import Cells

SAME_FROM = 0.95  # of congruence (Lorenzo-Seva and ten Berge, 2006)
FEWEST_CASES = 20  # that are solved alone
SHUFFLES = 199
_MOST_OF_A_GROUP = 1_000  # cases in the sample
_MOST_CELLS = 4_000_000  # of the whole sample
_SIZE_STEP = 1.3  # groups within this factor share their shuffles
_GOLDEN = (5**0.5 - 1) / 2  # its multiples scatter evenly, whatever the blocks are


class Structure(NamedTuple):
    """Of one group, with an entry for each dimension. NaN where it cannot be solved."""

    inertias: Vector
    congruences: Vector
    p: Vector
    centroids: Matrix  # turned onto the map's


class _Drawn(NamedTuple):
    groups: Integers
    rows: Matrix  # of the indicator matrix, each times the root of its w / m*


def structures(fit: Fit, cells: Cells, sums: GroupSums, baseline: Sequence[int]) -> list[Structure]:
    space = Space.of(fit)
    target = fit.solution.centroids[fit.problem.active]
    p = _p_values(space, _sample(fit, cells, sums), len(cells.by), baseline, fit.dimensions)
    found = []
    for products, cases, own_p in zip(sums.products, sums.cases, p, strict=True):
        blank = np.full(fit.dimensions, np.nan)
        structure = Structure(blank, blank, blank, target * np.nan)
        if cases >= FEWEST_CASES and products.any():
            inertias, centroids = space.solved(products, fit.dimensions)
            if len(inertias) == fit.dimensions:
                turned, congruences = space.turned(centroids, target)
                structure = Structure(inertias, congruences, own_p, turned)
        found.append(structure)
    return found


def _sample(fit: Fit, cells: Cells, sums: GroupSums) -> _Drawn:
    most = _MOST_CELLS / len(cells.by) / fit.problem.active.sum()
    rates = np.clip(most, 100, _MOST_OF_A_GROUP) / sums.cases.clip(1)
    parts = fit.sample.fold(partial(_draw, cells, fit.points, rates))
    return _Drawn(*map(np.concatenate, zip(*parts, strict=True)))


def _draw(cells: Cells, points: Points, rates: Vector, cases: Cases) -> list[_Drawn]:
    chances = cases.block.cases * _GOLDEN % 1
    members = members_of(cells, cases)
    chosen = [rows[chances[rows] < rate] for rows, rate in zip(members, rates, strict=False)]
    rows = np.concatenate(chosen)
    groups = np.repeat(np.arange(len(chosen)), list(map(len, chosen)))
    to_points = points.spread(np.eye(len(points))[:, points.active])
    if not len(rows):
        return [_Drawn(groups, to_points[:0])]
    dense = cases.indicators.take(rows).times(to_points)
    answered = dense @ points.coder.weights[points.point_slots][points.active]
    shares = cells.weights(cases)[rows] / np.where(answered > 1e-9, answered, np.inf)
    return [_Drawn(groups, dense * np.sqrt(shares)[:, None])]


def _p_values(
    space: Space, drawn: _Drawn, count: int, baseline: Sequence[int], dimensions: int
) -> Matrix:
    def centroids(rows: Matrix) -> Matrix:
        found = space.solved(rows.T @ rows, dimensions).centroids
        return np.pad(found, ((0, 0), (0, dimensions - found.shape[1])))

    sizes = np.bincount(drawn.groups, minlength=count)
    tested = [g for g in range(count) if sizes[g] >= FEWEST_CASES and g not in baseline]
    p = np.full((count, dimensions), np.nan)
    if not tested:
        return p
    makes_map = np.isin(drawn.groups, baseline) if baseline else np.ones(len(drawn.groups), bool)
    target = centroids(drawn.rows[makes_map])
    classes = _size_classes(sizes[tested].tolist())

    generator = np.random.default_rng(0)
    by_chance: dict[int, list[Vector]] = {size: [] for size in classes.values()}
    for _ in range(SHUFFLES):
        order = generator.permutation(len(drawn.groups))
        other = centroids(drawn.rows[order[-makes_map.sum() :]]) if baseline else target
        for size, found in by_chance.items():
            found.append(space.turned(centroids(drawn.rows[order[:size]]), other)[1])

    for group in tested:
        _, own = space.turned(centroids(drawn.rows[drawn.groups == group]), target)
        as_low = ~(np.array(by_chance[classes[sizes[group]]]) > own)
        p[group] = (1 + as_low.sum(axis=0)) / (1 + SHUFFLES)
    return p


def _size_classes(sizes: Sequence[int]) -> dict[int, int]:
    """
    >>> _size_classes([100, 400, 120])
    {100: 100, 120: 100, 400: 400}
    """
    classes = {}
    least = 0
    for size in sorted(sizes):
        least = size if size > _SIZE_STEP * least else least
        classes[size] = least
    return classes
