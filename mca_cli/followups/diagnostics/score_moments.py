"""One look at the object scores: sums over the cases or, among many, evenly spaced ones."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Status
from mca_cli.coding.coder import Cases, Coder
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.sums import Additive

MOST_DIMENSIONS = 12
HANDFUL = 5
_MOST_CASES = 20_000
_POWERS = 3
_CLEAR = 3.0  # standard errors


@dataclass(frozen=True)
class ScoreMoments(Additive):
    # Weighted, of a constant; x, x² and x³ of each dimension; and what the gaps predict of each.
    products: Matrix
    weights: Vector  # the sums of their first three powers
    extremes: list[list[tuple[float, int]]]  # by block and dimension: the largest w x², and whose
    thinned: int  # how many blocks were

    @property
    def dimensions(self) -> int:
        return (len(self.products) - 1) // (_POWERS + 1)

    def on_powers(self, s: int, of: int, degree: int) -> float:
        """R² of the scores on a polynomial of those of another dimension."""
        return self._explained(s, [power * self.dimensions + of for power in range(degree)])

    def on_gaps(self, s: int) -> float:
        return self._explained(s, [_POWERS * self.dimensions + s])

    def largest(self, s: int, count: int) -> tuple[list[int], float]:
        """The cases that contribute most, and their share."""
        found = [case for block in self.extremes[s :: self.dimensions] for case in block]
        found = sorted(found, key=lambda case: (-round(case[0], 6), case[1]))[:count]
        return sorted(case for _, case in found), sum(size for size, _ in found) / self._squares(s)

    def _squares(self, s: int) -> float:
        return float(self.products[s + 1, s + 1])

    def _explained(self, s: int, predictors: list[int]) -> float:
        means = self.products[0, 1:] / self.products[0, 0]
        covariances = self.products[1:, 1:] / self.products[0, 0] - np.outer(means, means)
        cross = covariances[predictors, s]
        own = covariances[np.ix_(predictors, predictors)]
        explained = cross @ np.linalg.pinv(own, 1e-10, hermitian=True) @ cross
        return float(np.nan_to_num(ratio(explained, covariances[s, s])))


def glance(fit: Fit, unanswered: Mask) -> ScoreMoments | None:
    sample = fit.sample
    if sample.blocks is None or fit.fixed:
        return None
    stride = -(-sample.sums.counts.active.cases // _MOST_CASES)
    shifts = gap_shifts(fit, unanswered)[sample.coder.slot_variables] * unanswered[:, None]
    look = partial(_look, sample.coder, fit.scorer, shifts[:, :MOST_DIMENSIONS], stride)
    return sample.blocks.fold(look, "Checking the dimensions")


def gap_shifts(fit: Fit, unanswered: Mask) -> Matrix:
    """For each variable, how far from the centre those lie who do not answer it, if clearly so.

    Where their gaps are filled that is unknown, and the pull of what fills them stands for it.
    """
    sample = fit.sample
    centroids = fit.solution.centroids
    per_variable = partial(
        group_sums, groups=sample.coder.slot_variables, count=len(sample.coder.variables)
    )
    frequencies = sample.sums.frequencies / sample.total_weight
    shares = per_variable(frequencies * unanswered)[:, None]
    sums = per_variable((frequencies * ~unanswered)[:, None] * fit.points.spread(centroids))
    covariances = (1 - shares) * _mean_scores(fit) - sums
    shifts = np.nan_to_num(ratio(covariances, np.sqrt((shares * (1 - shares)).clip(0))))
    clear = np.abs(shifts) * np.sqrt(sample.sums.counts.active.cases) > _CLEAR
    return np.where(clear, shifts, 0.0)


def _mean_scores(fit: Fit) -> Vector:
    """The scores are centred with each case counting by its answers, so gaps move their mean."""
    problem = fit.problem
    counted = problem.weights * problem.diagonal * problem.active * fit.has_passive_gaps
    return counted @ np.nan_to_num(fit.solution.coefficients) / problem.total_weight


def _look(coder: Coder, scorer: Scorer, shifts: Matrix, stride: int, block: Block) -> ScoreMoments:
    cases = coder(block) if stride == 1 else _thinned(coder, block, stride)
    active = cases.active
    dimensions = shifts.shape[1]
    x = scorer.standard(cases)[active, :dimensions]
    weights = cases.weights[active]
    predicted = cases.indicators.times(shifts)[active] if shifts.any() else 0 * x
    terms = np.column_stack([np.ones(len(x)), x, x * x, x * x * x, predicted])
    numbers = cases.block.cases[active]
    return ScoreMoments(
        terms.T * weights @ terms,
        np.array([weights.sum(), weights @ weights, weights**2 @ weights]),
        [_extremes(weights * column**2, numbers) if stride == 1 else [] for column in x.T],
        int(stride > 1),
    )


def _thinned(coder: Coder, block: Block, stride: int) -> Cases:
    """Every so-manyth of the cases that the spec selects."""
    rows = np.flatnonzero(coder.selection.statuses(block)[0] == Status.COMPLETE)[::stride]
    if not len(rows):
        return coder(block)
    columns = {name: replace(c, codes=c.codes[rows]) for name, c in block.columns.items()}
    numbers = {name: values[rows] for name, values in block.numbers.items()}
    chosen = Block(block.first, len(rows), columns, numbers, None)
    return replace(coder, selection=replace(coder.selection, cases=(), ids=()))(chosen)


def _extremes(sizes: Vector, numbers: Integers) -> list[tuple[float, int]]:
    keys = -sizes.round(6)
    rows = np.flatnonzero(keys <= np.sort(keys)[:HANDFUL].max(initial=-np.inf))
    rows = rows[np.argsort(keys[rows], kind="stable")[:HANDFUL]]
    return list(zip(sizes[rows].tolist(), numbers[rows].tolist(), strict=True))
