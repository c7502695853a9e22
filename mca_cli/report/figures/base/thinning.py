"""Which categories a map draws, and which of them it labels first."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.report.category_points import Point, by_importance, plane_shares, qualities
from mca_cli.report.figures.base.chart import Undrawable
from mca_cli.report.figures.base.request import FigureRequest

_PER_POLE = 3  # categories at each end of an axis that are labelled before any other
_RARE = 0.03  # of the cases
_LEAST_SIDE = 0.08  # of an axis's inertia


class Choice(NamedTuple):
    points: list[Point]
    sentences: list[str]  # on what was left out


def shown_points(request: FigureRequest) -> list[Point]:
    roles = ("active", "supplementary") if request.plot.show is None else request.plot.show
    # A category that nobody in a class has is active, but has no place of its own.
    placed = [p for p in request.points if p.supplementary or p.frequency != 0]
    if len(request.variables) > 1:  # a question that all answered alike says nothing
        sizes = Counter(point.variable for point in placed)
        placed = [p for p in placed if sizes[p.variable] > 1 or np.abs(p.coordinates).max() > 1e-9]
    if not (points := [point for point in placed if point.role in roles]):
        raise Undrawable("it has no category to show")
    return points


def chosen_points(request: FigureRequest) -> Choice:
    """Those that `show`, `min_cos2` and `top` leave, in the order of the tables."""
    plot, axes, points, sentences = request.plot, request.axes, shown_points(request), []
    if count := sum(p.excluded for p in request.points) - sum(p.excluded for p in points):
        sentences.append(f"{count:,} excluded {_are(count)} not shown.")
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
    if isinstance(top := request.plot.top, int):
        order = np.argsort(-scores.round(12), kind="stable")
        large = np.isin(np.arange(len(points)), order[(ranked & kept)[order]][:top])
        which = "that contribute most" if active.any() else "that are best represented"
    else:
        large = kept & _above_average(points, scores, ranked)
        which = f"above the average {'contribution' if active.any() else 'squared cosine'}"
    sentence = f"Shown are the {large.sum():,} of {ranked.sum():,} categories {which}."
    return large | (kept & ~ranked), sentence


def _above_average(points: Sequence[Point], scores: Matrix, among: Mask) -> Mask:
    """Each side of a two-way table has its own average."""
    sides, above = np.array([point.side for point in points]), np.zeros(len(points), bool)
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
    sides = [[i for i in ranked if points[i].coordinates[axis] * sign > 0] for sign in (-1, 1)]
    return [side if shares[side].sum() >= _LEAST_SIDE * shares.sum() else [] for side in sides]


def _poles(points: Sequence[Point], axis: int) -> list[list[int]]:
    """Of each side, those above the average contribution, or else the largest."""
    active = np.array([not point.supplementary for point in points])
    above = _above_average(points, np.nan_to_num([point.ctr[axis] for point in points]), active)
    return [[i for i in side if above[i]] or side[:1] for side in sides_of(points, axis)]


class Ranking(NamedTuple):
    order: list[int]  # in which to label
    essential: int  # how many of the first stand for the ends of the axes
    matters: Mask  # supplementary, or above the average contribution to one of the axes


def ranking(request: FigureRequest, points: Sequence[Point]) -> Ranking:
    """The largest contributors alone could all lie at one end, so each end is served first."""
    poles = [pole for axis in request.axes for pole in _poles(points, axis)]
    rounds = zip_longest(*(pole[:_PER_POLE] for pole in poles))
    first = list(dict.fromkeys(i for turn in rounds for i in turn if i is not None))
    matters = np.array([point.supplementary for point in points])
    matters[[index for pole in poles for index in pole]] = True
    order = list(dict.fromkeys([*first, *by_importance(request.analysis, points, request.axes)]))
    leaders = len({pole[0] for pole in poles if pole})
    return Ranking(sorted(order, key=lambda index: not matters[index]), leaders, matters)


def minor(points: Sequence[Point], matters: Mask) -> Mask:
    """The rare categories that hardly count."""
    totals: dict[str, float] = {}
    for point in points:
        totals[point.variable.name] = totals.get(point.variable.name, 0) + (point.frequency or 0)
    cases = max(totals.values())
    rare = np.array([p.frequency is not None and p.frequency < _RARE * cases for p in points])
    return np.asarray(rare & (~matters | np.array([point.supplementary for point in points])))


def strays(positions: Matrix, core: Mask, slack: float) -> Mask:
    """The points that would widen the map of the core by more than this share."""
    if not core.any():
        return core
    low, high = positions[core].min(axis=0, initial=0), positions[core].max(axis=0, initial=0)
    reach = slack * (high - low).max()
    return np.asarray(((positions < low - reach) | (positions > high + reach)).any(axis=1))


def _are(count: int) -> str:
    return "category is" if count == 1 else "categories are"
