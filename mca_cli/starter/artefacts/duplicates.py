"""Columns that say the same thing twice, such as age and age group, and so make an axis."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.starter.artefacts.trial import Trial
from mca_cli.starter.columns.profile import Profile

_FEWEST_CASES = 100  # among fewer, two questions may agree by chance
_FEWEST_APART = 10  # cases outside the commonest answer
_PAIRS = 100  # of cases that agree in one column, on which the others are first compared
_MOST_COMPARED = 300  # pairs of columns
_LEADING = 20  # columns of a dimension
_MOST_STEPS = 12  # of a scale
_NEARLY = 0.85
_LARGE_SHARE = 0.6
_MANY = 40  # columns of a file, among which no pair has a large share, even if it makes the axis


def repeating(profiles: Sequence[Profile], columns: int, trial: Trial) -> set[str]:
    """All but the first of the twins that together lead a dimension."""
    pairs = islice(_candidates(profiles), _MOST_COMPARED)
    if len(profiles) < 4 or not any(_are_twins(*pair) for pair in pairs):
        return set()
    by_name = {profile.name: profile for profile in profiles}
    found: set[str] = set()
    for of_all in trial.shares:
        shares = {name: share for name, share in of_all.items() if name in by_name}
        twins = _leading_twins(shares, by_name)
        if columns > _MANY or sum(map(shares.__getitem__, twins)) > _LARGE_SHARE:
            found.update([name for name in by_name if name in twins][1:])
    return found if len(profiles) - len(found) > 2 else set()


def _leading_twins(shares: Mapping[str, float], by_name: Mapping[str, Profile]) -> list[str]:
    """They must outweigh the first and the third column of the dimension together."""
    ranked = sorted(shares, key=shares.__getitem__, reverse=True)[:_LEADING]
    if len(ranked) < 3:
        return []
    families = {name: {name} for name in ranked}
    for first, second in _candidates([by_name[name] for name in ranked]):
        if _are_twins(first, second):
            families[first.name].add(second.name)
    family = max(families.values(), key=lambda names: sum(map(shares.__getitem__, names)))
    leads = sum(map(shares.__getitem__, family)) >= shares[ranked[0]] + shares[ranked[2]]
    return list(family) if leads else []


def _candidates(profiles: Sequence[Profile]) -> Iterator[tuple[Profile, Profile]]:
    """A quick sieve, so that a file without twins needs no trial."""
    values = np.column_stack([profile.sample[: 10 * _PAIRS] for profile in profiles])
    is_amount = np.array([len(profile.numbers) > _MOST_STEPS for profile in profiles])
    for index, profile in enumerate(profiles):
        order = np.argsort(values[:, index])
        alike = np.flatnonzero(np.diff(values[order, index]) == 0)
        alike = alike[:: len(alike) // _PAIRS + 1]
        differ = np.abs(values[order[alike]] - values[order[alike + 1]]) > 0
        agree = ~differ.any(axis=0) | ((values == values[:, [index]]).mean(axis=0) > _NEARLY)
        others = np.flatnonzero(agree | (is_amount & is_amount[index]))
        yield from ((profile, profiles[other]) for other in others.tolist() if other != index)


def _are_twins(first: Profile, second: Profile) -> bool:
    both = first.answered & second.answered
    if both.sum() < max(_FEWEST_CASES, 0.75 * max(first.answered.sum(), second.answered.sum())):
        return False
    values = first.sample[both], second.sample[both]
    codes = [np.unique(column, return_inverse=True)[1] for column in values]
    if min(len(column) - np.bincount(column).max() for column in codes) < _FEWEST_APART:
        return False
    kinds = max(int(column.max()) + 1 for column in codes)
    if 3 * kinds < both.sum() and len(np.unique(codes[0] * kinds + codes[1])) == kinds:
        return True
    if _agreement(*values) > _NEARLY:  # such as those eligible, and those interviewed
        return True
    # Age and year of birth differ by a birthday, so neither fixes the other.
    are_amounts = all(len(profile.numbers) > _MOST_STEPS for profile in (first, second))
    return are_amounts and bool(np.abs(np.corrcoef(codes)).min() > 0.995)


def _agreement(first: Vector, second: Vector) -> float:
    """Cohen's kappa."""
    values, codes = np.unique([first, second], return_inverse=True)
    shares = [np.bincount(own, minlength=len(values)) / len(own) for own in codes.reshape(2, -1)]
    by_chance = shares[0] @ shares[1]
    return float(((first == second).mean() - by_chance) / (1 - by_chance))
