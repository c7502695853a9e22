"""Which categories a map draws, and which of them it labels first.

A pole is one end of an axis. Masks and scores have an entry for each point; positions are
points × 2. Scores are rounded before they are sorted, so that the last bits break no tie.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.phrases import counted
from mca_cli.report.category_points import Point, by_importance, plane_shares, qualities
from mca_cli.report.figures.base.chart import Undrawable
from mca_cli.report.figures.base.request import FigureRequest

_PER_POLE = 3  # categories at each end of an axis that are labelled before any other
_RARE = 0.03  # of the cases: a category with fewer need not stay inside the frame
_LEAST_SIDE = 0.08  # of an axis's inertia, for one of its sides to count


class Choice(NamedTuple):
    points: list[Point]
    sentences: list[str]  # on what was left out


def unhidden(request: FigureRequest, points: Sequence[Point]) -> list[Point]:
    hidden = {
        (point.variable, point.category)
        for typed in request.plot.hide or ()
        for point in request.points_named("hide", typed)
    }
    return [point for point in points if (point.variable, point.category) not in hidden]


def shown_points(request: FigureRequest) -> list[Point]:
    roles = ("active", "supplementary") if request.plot.show is None else request.plot.show
    # A category that nobody in a class has is active, but has no position of its own.
    points = [point for point in request.points if point.supplementary or point.frequency != 0]
    if len(request.variables) > 1:  # a question that all answered alike says nothing
        sizes = Counter(point.variable for point in points)
        points = [p for p in points if sizes[p.variable] > 1 or np.abs(p.coordinates).max() > 1e-9]
    points = [point for point in unhidden(request, points) if point.role in roles]
    if not points:
        raise Undrawable("it has no category to show")
    return points


def chosen_points(request: FigureRequest) -> Choice:
    """Those that `show`, `min_cos2` and `top` leave, in the order of the tables."""
    plot = request.plot
    axes = request.axes
    points = shown_points(request)
    sentences = []
    hidden = sum(p.excluded for p in request.points) - sum(p.excluded for p in points)
    if hidden:
        subject = counted(hidden, "excluded category is", "excluded categories are")
        sentences.append(f"{subject} not shown.")
    if by_choice := len(request.points) - len(unhidden(request, request.points)):
        sentences.append(f"{counted(by_choice, 'category is', 'categories are')} left off.")
    kept = np.ones(len(points), bool)
    if plot.min_cos2:
        kept = qualities(points, axes) >= plot.min_cos2
        sentences.append(
            f"Only categories with a squared cosine of at least {plot.min_cos2:g} are shown."
        )
    if plot.top not in (None, "all"):
        kept, sentence = _top(request, points, kept, axes)
        sentences.append(sentence)
    if not kept.any():
        raise Undrawable("no category meets its `min_cos2` and `top`")
    return Choice([points[index] for index in np.flatnonzero(kept)], sentences)


def _top(
    request: FigureRequest, points: Sequence[Point], kept: Mask, axes: Sequence[int]
) -> tuple[Mask, str]:
    """Supplementary points contribute nothing, and are thinned only on a map of their own."""
    active = np.array([not point.supplementary for point in points])
    ranked = active if active.any() else ~active
    scores = (
        plane_shares(request.analysis, points, axes) if active.any() else qualities(points, axes)
    )
    top = request.plot.top
    if isinstance(top, int):
        order = np.argsort(-scores.round(12), kind="stable")
        candidates = order[(ranked & kept)[order]]
        large = np.isin(np.arange(len(points)), candidates[:top])
        which = "that contribute most" if active.any() else "that are best represented"
    else:
        large = kept & _above_average(points, scores, ranked)
        which = f"above the average {'contribution' if active.any() else 'squared cosine'}"
    sentence = f"Shown are the {large.sum():,} of {ranked.sum():,} categories {which}."
    return large | (kept & ~ranked), sentence


def _above_average(points: Sequence[Point], scores: Matrix, among: Mask) -> Mask:
    """Each side of a two-way table has its own average."""
    sides = np.array([point.side for point in points])
    above = np.zeros(len(points), bool)
    for side in set(sides[among].tolist()):
        members = among & (sides == side)
        above[members] = scores[members] >= scores[members].mean() - 1e-12
    return above


def sides_of(points: Sequence[Point], axis: int) -> list[list[int]]:
    """The active categories on the negative and the positive side, the largest contributor first.

    A side that gives the axis next to nothing is empty: it is only the crowd that a few oppose.
    """
    shares = np.nan_to_num([0 if point.supplementary else point.ctr[axis] for point in points])
    ranked = [i for i in np.argsort(-shares.round(12), kind="stable").tolist() if shares[i] > 0]
    negative = [index for index in ranked if points[index].coordinates[axis] < 0]
    positive = [index for index in ranked if points[index].coordinates[axis] > 0]
    sides = (negative, positive)
    return [side if shares[side].sum() >= _LEAST_SIDE * shares.sum() else [] for side in sides]


def _pole_points(points: Sequence[Point], axis: int) -> list[list[int]]:
    """Of each side, those above the average contribution, or else the largest."""
    active = np.array([not point.supplementary for point in points])
    above = _above_average(points, np.nan_to_num([point.ctr[axis] for point in points]), active)
    poles = []
    for side in sides_of(points, axis):
        large = [index for index in side if above[index]]
        poles.append(large or side[:1])
    return poles


class Ranking(NamedTuple):
    order: list[int]  # in which to label
    essential: int  # how many of the first stand for the ends of the axes
    matters: Mask  # supplementary, or above the average contribution to one of the axes


def ranking(request: FigureRequest, points: Sequence[Point]) -> Ranking:
    """The largest contributors alone could all lie at one end, so each end is served first."""
    poles = [pole for axis in request.axes for pole in _pole_points(points, axis)]
    rounds = zip_longest(*(pole[:_PER_POLE] for pole in poles))
    first: list[int] = []
    for turn in rounds:
        first.extend(index for index in turn if index is not None)
    matters = np.array([point.supplementary for point in points])
    matters[[index for pole in poles for index in pole]] = True
    order = list(dict.fromkeys([*first, *by_importance(request.analysis, points, request.axes)]))
    leaders = len({pole[0] for pole in poles if pole})
    return Ranking(sorted(order, key=lambda index: not matters[index]), leaders, matters)


def minor_points(points: Sequence[Point], matters: Mask) -> Mask:
    """The rare categories that hardly count."""
    totals: dict[str, float] = {}
    for point in points:
        totals[point.variable.name] = totals.get(point.variable.name, 0) + (point.frequency or 0)
    cases = max(totals.values())
    rare = np.array([p.frequency is not None and p.frequency < _RARE * cases for p in points])
    return np.asarray(rare & (~matters | np.array([point.supplementary for point in points])))


def find_strays(positions: Matrix, core: Mask, slack: float) -> Mask:
    """The points that would widen the map of the core by more than this share.

    >>> positions = np.array([[-1.0, 0], [1, 0], [1.2, 0], [3, 0]])
    >>> find_strays(positions, np.array([True, True, False, False]), slack=0.3).tolist()
    [False, False, False, True]
    """
    if not core.any():
        return core
    low = positions[core].min(axis=0, initial=0)
    high = positions[core].max(axis=0, initial=0)
    reach = slack * (high - low).max()
    return np.asarray(((positions < low - reach) | (positions > high + reach)).any(axis=1))
