"""Totals and means that stand beside their items, and would count them all a second time."""

from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.starter.columns.profile import Profile

_MOST_STEPS = 11  # of an item
_MOST_ROWS = 1_000
_MOST_COLUMNS = 400
_SPARE_ROWS = 20  # beyond the number of items, which would else explain anything
_LEAST_ANSWERED = 0.8
_BY_ONE_ITEM = 0.9
_EXPLAINED = 0.98  # of its variance; rounding and gaps take the rest


def sum_scores(profiles: Sequence[Profile]) -> list[str]:
    """The columns that items with fewer values add up to, though none of them does alone."""
    numeric = [
        profile
        for profile in profiles
        if len(profile.numbers) > 1 and profile.answered.mean() >= _LEAST_ANSWERED
        if profile.silent.issuperset(profile.texts)
    ][:_MOST_COLUMNS]
    sizes = np.array([min(p.distinct - len(p.silent), _MOST_STEPS + 1) for p in numeric])
    if len(set(sizes)) < 2:
        return []
    values = np.column_stack([_standardized(profile) for profile in numeric])
    found = []
    for size in np.unique(sizes)[1:]:
        candidates = np.flatnonzero(sizes == size)
        are_sums = _are_sums(values[:, candidates], values[:, sizes < size])
        found += [numeric[index].name for index in candidates[are_sums]]
    return found


def _are_sums(candidates: Matrix, items: Matrix) -> Mask:
    rows, count = items.shape
    if count < 2 or rows < count + _SPARE_ROWS:
        return np.zeros(candidates.shape[1], bool)
    residuals = candidates - items @ np.linalg.lstsq(items, candidates, rcond=None)[0]
    unexplained = (residuals**2).sum(axis=0) * rows / (rows - count)
    by_one_item = ((items.T @ candidates) ** 2).max(axis=0)
    is_recoding = by_one_item > _BY_ONE_ITEM
    return np.asarray((unexplained < 1 - _EXPLAINED) & candidates.any(axis=0) & ~is_recoding)


def _standardized(profile: Profile) -> Vector:
    """To a length of 1, with each gap at the mean."""
    rows = slice(None, None, len(profile.sample) // _MOST_ROWS + 1)
    answered = profile.answered[rows]
    scaled = profile.sample[rows] / max(abs(profile.low), abs(profile.high))
    centred = np.where(answered, scaled - scaled[answered].sum() / max(answered.sum(), 1), 0.0)
    length = np.linalg.norm(centred)
    return centred / length if length > 1e-9 else np.zeros(len(centred))
