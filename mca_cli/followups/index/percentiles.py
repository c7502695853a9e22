"""How the index is spread over the active cases, which gives its percentiles and its groups."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.blocks.store import Store
from mca_cli.engine.patterns import Patterns
from mca_cli.followups.index.index_rule import FINE_STEP, IndexRule, rescaled

Scores = tuple[Vector, Vector]  # of a block's active cases on one dimension, with their weights

_MOST_EXACT = 100_000  # different values; past this, percentiles go by the coarse step
_COARSE_STEP = 100 / _MOST_EXACT


def index_rule(store: Store[Scores], dimension: int, sizes: Sequence[float]) -> IndexRule:
    """`sizes` are the shares of the groups, from the bottom."""
    ends = store.fold(_ends)
    lowest = min(ends)
    highest = max(ends)
    store = store.derive(partial(_rescaled, lowest, highest))
    step = FINE_STEP
    shares = np.cumsum(sizes)[:-1]
    table = store.fold(partial(_frequencies, step, _MOST_EXACT), "Ranking the index")
    if table.too_many:
        step = _COARSE_STEP
        table = store.fold(partial(_frequencies, step, np.inf), "Ranking the index")
    values, cumulative = _cumulated(table)
    reached = shares * cumulative[-1] * (1 - 1e-12)
    places = np.searchsorted(cumulative, reached)
    cuts = values[places]
    if step != FINE_STEP:  # the cuts stay exact, by a closer look at the steps that they are in
        near = np.isin(np.arange(len(values)), places)
        close = store.fold(partial(_frequencies_at, cuts))
        fine, inside = _cumulated(close)
        outside = np.cumsum(np.diff(cumulative, prepend=0) * ~near)[places]
        cuts = fine[np.searchsorted(inside, reached - outside).clip(max=len(fine) - 1)]
    percents = (100 * cumulative / cumulative[-1]).round(10)
    return IndexRule(
        dimension=dimension,
        lowest=lowest,
        highest=highest,
        step=step,
        values=values,
        cumulative=percents,
        cuts=cuts,
    )


def _ends(block: Scores) -> list[float]:
    scores, _ = block
    return [float(scores.min()), float(scores.max())] if len(scores) else []


def _rescaled(lowest: float, highest: float, block: Scores) -> Scores:
    return rescaled(block[0], lowest, highest), block[1]


def _in_steps(index: Vector, step: float) -> Vector:
    return np.rint(index / step) / round(1 / step)


def _frequencies(step: float, limit: float, block: Scores) -> Patterns:
    index, weights = block
    return Patterns.of(_in_steps(index, step)[:, None], weights[:, None], limit)


def _frequencies_at(coarse: Vector, block: Scores) -> Patterns:
    index, weights = block
    near: Mask = np.isin(_in_steps(index, _COARSE_STEP), coarse)
    return _frequencies(FINE_STEP, np.inf, (index[near], weights[near]))


def _cumulated(table: Patterns) -> tuple[Vector, Vector]:
    values, weights = table.in_order()
    return values[:, 0], np.cumsum(weights[:, 0])
