"""`index.high`: the category that marks the upper end of the index."""

from dataclasses import replace

import numpy as np

from mca_cli.errors import AnalysisError, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.named_point import AT_THE_CENTRE, in_words, named_points
from mca_cli.followups.profiles import short_names
from mca_cli.notes import Advice
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.spec.writer import to_yaml


def high_points(spec: Spec, points: Points) -> list[int]:
    assert spec.index
    return named_points(spec, points, spec.index.high, ("index", "high"))


def orient(fit: Fit) -> Fit:
    """With the first category of `high` on the positive side of the index's dimension."""
    assert fit.spec.index
    if not fit.spec.index.high:
        return fit
    axis = dimension_of(fit)
    first = high_points(fit.spec, fit.points)[0]
    if abs(side := fit.solution.centroids[first, axis]) < AT_THE_CENTRE:
        mark = in_words(fit.points, first)
        raise AnalysisError(
            f"{fit.spec.origin.of('index', 'high')}: {mark} lies at the centre of "
            f"dimension {axis + 1}, so it marks neither end. Name another category."
        )
    return fit.mirrored(np.where(np.arange(fit.dimensions) == axis, np.sign(side), 1.0))


def dimension_of(fit: Fit) -> int:
    """From 0."""
    assert fit.spec.index
    if (asked := fit.spec.index.dimension) > fit.dimensions:
        raise AnalysisError(
            f"{fit.spec.origin.of('index', 'dimension')}: there is no dimension {asked}, as the "
            f"solution has {fit.dimensions}. Choose a lower one."
        )
    return asked - 1


def doubts(fit: Fit) -> list[Advice]:
    axis = dimension_of(fit)
    high = high_points(fit.spec, fit.points)
    if not high:
        if fit.spec.align_to or axis + 1 in fit.spec.flip or fit.fixed:
            return []
        return [_undirected(fit, axis)]
    rows = np.searchsorted(fit.categories.slots, fit.points.point_slots[high])
    found = []
    for point, value in zip(high, fit.categories.test_values[rows, axis], strict=True):
        if value < fit.basis.critical_value:
            place = "below the mean of the index" if value < 0 else "near the mean of the index"
            message = (
                f"`high` names {in_words(fit.points, point)}, whose cases lie {place} (test value "
                f"{value:.1f}). Check that this dimension measures what you mean."
            )
            found.append(Advice("index_direction", message, dimension=axis + 1))
    return found


def _undirected(fit: Fit, axis: int) -> Advice:
    """The remedy keeps the direction, and shows how to write the other."""
    assert fit.spec.index
    message = "Nothing says which end of the index is high, so it may be upside down."
    answers = fit.points.kept & ~fit.points.coder.gaps[fit.points.point_slots]
    pulls = np.nan_to_num(fit.solution.loadings[:, axis]).round(9) * answers
    ends = [int(pulls.argmax()), int(pulls.argmin())]
    if pulls[ends[0]] <= 0 or pulls[ends[1]] >= 0:
        return Advice("index_direction", message, dimension=axis + 1)
    high, low = (quoted(name) for name in short_names(fit, ends).values())
    message += (
        f" As it stands, {high} is high and {low} is low. Name a category of the end that you "
        "mean to be high."
    )
    [(variable, category, _)] = fit.points.names(fit.points.point_slots[ends[:1]])
    index = replace(fit.spec.index, high={variable: category})
    remedy = to_yaml(Spec(DataSpec(), index=index)).strip()
    return Advice("index_direction", message, remedy, axis + 1)
