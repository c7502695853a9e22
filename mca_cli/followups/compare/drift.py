"""Drift: a change in the questionnaire, and not in the people.

When people change, related questions move together, and each keeps its relation to the others. So
each question of a group is set against the reference in three ways: which answers it has, how its
answers go with the other questions, and whether it has moved as they have.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.tails import chi_square_tail
from mca_cli.fitting.fit import Fit
from mca_cli.followups.compare.alone import GroupSums, Space

_EMPTY = 0.05  # of the reference's share of answers
_SURELY_SEEN = 10  # expected cases, from which an answer's absence is no chance
_LEAST_NEW = 0.03  # of the answers
_FEWEST_CASES = 30
_MOST_DIMENSIONS = 6
_WEAKENED = 0.5  # of the reference's relation, that a question may keep and still be blamed
_CERTAIN = 4.0  # standard errors
_REGAINED = 0.6  # of that relation, once the answers are swapped back
_LEAST_MOVE = 0.25  # Cohen's w, of the part that the other questions do not explain
_STANDS_OUT = 2  # times the next question's move
_MOVE_LEVEL = 0.002  # for all the questions of a group together


class Fault(NamedTuple):
    group: int
    variable: int
    kind: str
    before: Sequence[int] = ()  # slots: those that are gone, or that were swapped
    after: Sequence[int] = ()  # the new ones, or the partners of the swapped


class _Wave(NamedTuple):
    size: float  # of a simple random sample that is as precise
    shares: Vector  # of the slots
    products: Matrix  # per unit of weight


def faults(fit: Fit, sums: GroupSums, reference: Sequence[int]) -> Iterator[Fault]:
    assert fit.spec.compare
    space = Space.of(fit)
    before = _wave(fit, sums, reference)
    if not before.size:
        return
    slots = fit.points.point_slots[fit.points.active]
    scores = _clear_dimensions(space, before)
    grouping = [j for j, each in enumerate(fit.variables) if each.name == fit.spec.compare.by]
    last = before
    moved: set[int] = set()  # in the last group
    for group in range(len(sums.cases)):
        if group in reference or not sums.cases[group]:
            continue
        after = _wave(fit, sums, [group])
        found = list(_of_answers(fit, group, before, after))
        if min(before.size, after.size) >= _FEWEST_CASES:
            # A question that is blamed no longer counts among "the others".
            sound = ~np.isin(space.variables, [fault.variable for fault in found])
            sound &= before.products @ space.weights > 0
            pair = _Pair(space, scores, before, after)
            is_given = after.products @ space.weights > 0
            while fault := pair.unrelated(sound & is_given, group, slots):
                found.append(fault)
                sound &= space.variables != fault.variable
            # A brand may grow alone, but over several waves. A new wording jumps, and then stays.
            # Without a baseline the groups may be sexes or countries, which do differ in one thing.
            mover = pair.mover(sound) if fit.spec.compare.baseline else None
            since_last = pair._replace(before=last)
            in_both = sound & (last.products @ space.weights > 0)
            if mover is not None and (mover in moved or since_last.mover(in_both) == mover):
                found.append(Fault(group, mover, "moved"))
            last = after
            moved = {fault.variable for fault in found if fault.kind == "moved"}
        yield from (fault for fault in found if fault.variable not in grouping)


class _Pair(NamedTuple):
    """Two waves, compared on the points that a mask calls sound."""

    space: Space
    scores: Matrix  # of the points
    before: _Wave
    after: _Wave

    def unrelated(self, sound: Mask, group: int, slots: Integers) -> Fault | None:
        """The question that has most surely lost its relation to the others, if any has."""
        rows = self._rows(sound)
        waves = self.before, self.after
        old, new = (_by_the_others(self.space, self.scores, sound, wave, rows) for wave in waves)
        shares = [(wave.products @ self.space.weights).clip(1e-12) for wave in waves]
        sizes = 1 / (1 / (self.before.size * shares[0]) + 1 / (self.after.size * shares[1]))
        losses = {}
        for j, own in rows.items():
            slope, error = _slope(old[own], new[own], sizes[own])
            if slope < _WEAKENED and (1 - slope) / error > _CERTAIN:
                losses[j] = (1 - slope) / error
        if not losses:
            return None
        worst = max(losses, key=losses.__getitem__)
        own = rows[worst]
        partners = _partners(old[own], new[own], shares[0][own], shares[1][own])
        if _slope(old[own], new[own][partners], sizes[own])[0] < _REGAINED:
            return Fault(group, worst, "moved")
        return Fault(group, worst, "reversed", slots[own].tolist(), slots[own][partners].tolist())

    def mover(self, sound: Mask) -> int | None:
        """The question whose shares have changed as no other's have."""
        if not (rows := self._rows(sound)):
            return None
        means = _by_the_others(self.space, self.scores, sound, self.before, rows)
        old, new = (wave.products @ self.space.weights for wave in (self.before, self.after))
        return _lone_mover(rows, means, old, new, 1 / (1 / self.before.size + 1 / self.after.size))

    def _rows(self, sound: Mask) -> dict[int, Integers]:
        """The points of each question. It takes three to tell which one is at odds."""
        questions = np.unique(self.space.variables[sound]).tolist()
        if len(questions) < 3:
            return {}
        return {j: np.flatnonzero(sound & (self.space.variables == j)) for j in questions}


def _wave(fit: Fit, sums: GroupSums, groups: Sequence[int]) -> _Wave:
    rows = list(groups)
    weight = sums.weights[rows].sum() or 1.0
    size = sums.weights[rows].sum()
    if size and fit.sample.sampling.sampled:
        size = size**2 / sums.squared_weights[rows].sum()
    return _Wave(size, sums.of_slots[rows].sum(0) / weight, sums.products[rows].sum(0) / weight)


def _of_answers(fit: Fit, group: int, before: _Wave, after: _Wave) -> Iterator[Fault]:
    coder = fit.sample.coder
    for index, variable in enumerate(fit.variables):
        if variable.role != "active":
            continue
        answers = coder.slots_of(index).start + np.arange(len(variable.codebook.categories))
        old = before.shares[answers]
        new = after.shares[answers]
        if new.sum() < _EMPTY * old.sum() and old.sum() * after.size >= _SURELY_SEEN:
            yield Fault(group, index, "empty")
        elif variable.level != "numeric":  # a new amount only extends the scale
            fresh = (old == 0) & (new > 0)
            share = new[fresh].sum()
            if share >= _LEAST_NEW and share * min(before.size, 3 * after.size) >= _SURELY_SEEN:
                gone = (new == 0) & (old * after.size >= _SURELY_SEEN / 2)
                if gone.any() or (fit.spec.compare and fit.spec.compare.baseline):
                    yield Fault(group, index, "new_answers", answers[gone], answers[fresh])


def _clear_dimensions(space: Space, wave: _Wave) -> Matrix:
    """The reference's own that stand above noise, since people may change along any of them."""
    inertias, centroids = space.solved(wave.products, _MOST_DIMENSIONS)
    questions = len(np.unique(space.variables))
    noise = (1 + np.sqrt(len(space.variables) / wave.size)) ** 2 / questions
    count = max(1, int((inertias > noise).sum()))
    return np.nan_to_num(centroids[:, :count]) * (space.weights * space.kept)[:, None]


def _by_the_others(
    space: Space, scores: Matrix, sound: Mask, wave: _Wave, rows: dict[int, Integers]
) -> Matrix:
    """For each answer, its cases' mean score on the other questions, in standard deviations."""
    shares = wave.products @ space.weights
    answered = space.weights @ shares
    scores = scores * sound[:, None]
    with_all = wave.products @ scores
    means = np.zeros_like(scores)
    for own in rows.values():
        others = scores.copy()
        others[own] = 0
        sums = with_all - wave.products[:, own] @ scores[own]
        variances = (others * sums).sum(axis=0) / answered - (shares @ others / answered) ** 2
        found = sums[own] / shares[own, None] / np.sqrt(variances.clip(1e-12))
        means[own] = found - np.average(found, axis=0, weights=shares[own])
    return means


def _slope(old: Matrix, new: Matrix, sizes: Vector) -> tuple[float, float]:
    """How much of the old relation is left, and the standard error of that."""
    old, new = (means - np.average(means, axis=0, weights=sizes) for means in (old, new))
    # The old means have noise of their own, which would pass for a relation that was lost.
    strength = float(sizes @ (old**2).sum(axis=1)) - (len(old) - 1) * old.shape[1]
    if strength <= 0:
        return 1.0, np.inf
    return float(sizes @ (old * new).sum(axis=1)) / strength, strength**-0.5


def _partners(old: Matrix, new: Matrix, old_shares: Vector, new_shares: Vector) -> Integers:
    """For each old answer, the new one whose cases are most like its own."""
    from scipy.optimize import linear_sum_assignment

    distances = ((old[:, None] - new) ** 2).sum(axis=2)
    distances += (np.sqrt(old_shares)[:, None] - np.sqrt(new_shares)) ** 2
    return linear_sum_assignment(distances)[1]


def _lone_mover(
    rows: dict[int, Integers], means: Matrix, old: Vector, new: Vector, size: float
) -> int | None:
    """If people shift, each answer's share changes by the same multiple of its mean score."""
    changes = {}
    slopes = {}
    for j, own in rows.items():
        before, after = (shares[own] / shares[own].sum() for shares in (old, new))
        usual = (before + after) / 2
        changes[j] = (after - before) / np.sqrt(usual)
        slopes[j] = np.sqrt(usual)[:, None] * means[own]
    normal = sum(each.T @ each for each in slopes.values())
    pull = sum(slopes[j].T @ changes[j] for j in rows)

    def moves(without: int) -> dict[int, float]:
        own = slopes[without]
        shift = np.linalg.lstsq(normal - own.T @ own, pull - own.T @ changes[without])[0]
        return {j: float(np.linalg.norm(changes[j] - slopes[j] @ shift)) for j in rows}

    # The suspect is the question without which the others agree best.
    suspect = min(rows, key=lambda j: sum(move**2 for k, move in moves(j).items() if k != j))
    others = moves(suspect)
    move = others.pop(suspect)
    answered = min(old[rows[suspect]].sum(), new[rows[suspect]].sum())
    p = chi_square_tail(len(rows[suspect]) - 1, size * answered * move**2)
    stands_out = move > _STANDS_OUT * max(others.values())
    has_moved = np.linalg.norm(changes[suspect]) > _LEAST_MOVE and move > _LEAST_MOVE
    return suspect if has_moved and stands_out and p < _MOVE_LEVEL / len(rows) else None
