"""The cloud of objects, summed a block at a time so that any number of cases can be drawn.

With z = (1, scores), each group keeps the weighted sum of zz'. That holds its total weight, its
sums of scores and their products, and so its mean and its covariance. These sums are
(1 + axes) × (1 + axes) × (groups + 1); scores and positions are cases × axes.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.data.arrow import from_numpy
from mca_cli.report.analysis import Analysis, Objects
from mca_cli.report.figures.base.chart import Undrawable

MOST_POINTS = 3_000  # more cases than this are drawn as a density
_CELLS = 600  # along each side of the grid that a density is counted on


class CaseDots(NamedTuple):
    """Each case, where they are few enough to draw. One without a group has the group -1."""

    names: list[str]
    positions: Matrix
    weights: Vector
    active: Mask
    groups: Integers
    numbers: Integers  # in the data


class Cloud:
    """The objects on one or two axes. Those with no group are in a last, unnamed one."""

    def __init__(self, analysis: Analysis, axes: Sequence[int], by: str | None) -> None:
        self._analysis = analysis
        self._axes = list(axes)
        self._by = by
        self.count = 0
        self.groups: list[str] = []
        self.low = np.full(len(axes), np.inf)
        self.high = np.full(len(axes), -np.inf)
        self._sums = np.zeros((len(axes) + 1, len(axes) + 1, 1))
        kept = []
        for block in self._blocks():
            self._add(block)
            if self.count <= MOST_POINTS:
                kept.append(block)
        if not self.count:
            raise Undrawable("no case has scores")
        self.cases = _join_blocks(kept) if self.count <= MOST_POINTS else None

    @property
    def weights(self) -> Vector:
        """Of the active cases of each named group."""
        return self._sums[0, 0, :-1]

    def chosen(self, wanted: Callable[[Objects], Mask]) -> CaseDots:
        """Some of the cases, however many there are in all."""
        kept = []
        for block in self._blocks():
            rows = np.flatnonzero(wanted(block))
            kept.append(
                block._replace(
                    cases=block.cases[rows],
                    ids=None if block.ids is None else block.ids.take(from_numpy(rows)),
                    scores=block.scores[rows],
                    weights=block.weights[rows],
                    active=block.active[rows],
                    groups=None if block.groups is None else block.groups[rows],
                )
            )
        return _join_blocks(kept)

    def total(self, group: int) -> float:
        return float(self._sums[0, 0, group])

    def members(self, groups: Sequence[int]) -> Iterator[tuple[int, Matrix, Vector]]:
        """Block by block, the scores and weights of the active cases of each of these groups."""
        for block in self._blocks():
            own = self._group_of(block)
            for group in groups:
                if (rows := (own == group) & block.active).any():
                    yield group, block.scores[rows], block.weights[rows]

    def mean(self, group: int) -> Vector:
        return np.asarray(self._sums[0, 1:, group] / self._sums[0, 0, group])

    def covariance(self, group: int) -> Matrix:
        mean = self.mean(group)
        return np.asarray(
            self._sums[1:, 1:, group] / self._sums[0, 0, group] - np.outer(mean, mean)
        )

    def density(self) -> tuple[Matrix, Vector]:
        """The occupied cells of a fine grid over two axes: their centres and their weights."""
        counts = np.zeros(_CELLS**2)
        for block in self._blocks():
            x, y = self._cells(block.scores, _CELLS).T
            counts += np.bincount(x * _CELLS + y, block.weights, len(counts))
        occupied = np.flatnonzero(counts)
        return self._centres(np.column_stack(divmod(occupied, _CELLS)), _CELLS), counts[occupied]

    def histograms(self, bins: int) -> tuple[Vector, Matrix]:
        """The centres of bins along the first axis, and each group's weight in them."""
        counts = np.zeros((len(self.groups) + 1) * bins)
        for block in self._blocks():
            cells = self._group_of(block) * bins + self._cells(block.scores, bins)[:, 0]
            counts += np.bincount(cells, block.weights, len(counts))
        return self._centres(np.arange(bins)[:, None], bins)[:, 0], counts.reshape(-1, bins)

    def _blocks(self) -> Iterator[Objects]:
        if self._analysis.objects is None:
            raise Undrawable("this analysis has no cases")
        for block in self._analysis.objects(self._by):
            if len(block.cases):
                yield block._replace(scores=block.scores[:, self._axes])

    def _add(self, block: Objects) -> None:
        if not self.count:
            self.groups = list(block.group_labels) if block.groups is not None else []
            self._sums = self._sums.repeat(len(self.groups) + 1, axis=2)
        self.count += len(block.cases)
        columns = [np.ones(len(block.cases)), *np.ascontiguousarray(block.scores.T)]
        self.low = np.fmin(self.low, [column.min() for column in columns[1:]])
        self.high = np.fmax(self.high, [column.max() for column in columns[1:]])
        groups = self._group_of(block)
        weights = block.weights * block.active
        for i, j in np.ndindex(len(columns), len(columns)):
            products = weights * columns[i] * columns[j]
            self._sums[i, j] += np.bincount(groups, products, len(self.groups) + 1)

    def _group_of(self, block: Objects) -> Integers:
        if block.groups is None:
            return np.zeros(len(block.cases), np.intp)
        return np.where(block.groups < 0, len(self.groups), block.groups.astype(np.intp))

    def _cells(self, scores: Matrix, bins: int) -> Integers:
        span = np.maximum(self.high - self.low, 1e-12)
        return np.array(((scores - self.low) * (bins / span)).clip(0, bins - 1), np.intp)

    def _centres(self, cells: Integers, bins: int) -> Matrix:
        return np.asarray(self.low + (cells + 0.5) * (self.high - self.low) / bins)


def _join_blocks(blocks: Sequence[Objects]) -> CaseDots:
    names = []
    for block in blocks:
        ids = [None] * len(block.cases) if block.ids is None else block.ids.to_pylist()
        for case, case_id in zip(block.cases, ids, strict=True):
            names.append(str(case if case_id is None else case_id))
    groups = [
        np.full(len(block.cases), -1) if block.groups is None else block.groups for block in blocks
    ]
    return CaseDots(
        names=names,
        positions=np.vstack([block.scores for block in blocks]),
        weights=np.concatenate([block.weights for block in blocks]),
        active=np.concatenate([block.active for block in blocks]),
        groups=np.concatenate(groups),
        numbers=np.concatenate([block.cases for block in blocks]),
    )
