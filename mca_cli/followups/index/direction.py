"""`index.high`: the category that marks the upper end of the index."""

from dataclasses import replace

import numpy as np

from mca_cli.data.source import name_key
from mca_cli.errors import AnalysisError, DataError, quoted, suggestion
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.profiles import short_names
from mca_cli.notes import Advice
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.spec.writer import to_yaml

_AT_THE_CENTRE = 1e-5  # in standard scores, about as exact as the iterations are


def high_points(spec: Spec, points: Points) -> list[int]:
    """A group of `by` may lack some of them, as long as it has one."""
    assert spec.index
    found = []
    absences = []
    for name, category in spec.index.high.items():
        try:
            found.append(_point(spec, points, name, category))
        except AnalysisError as absence:
            absences.append(absence)
    if absences and not found:
        raise absences[0]
    return found


def orient(fit: Fit) -> Fit:
    """With the first category of `high` on the positive side of the index's dimension."""
    assert fit.spec.index
    if not fit.spec.index.high:
        return fit
    axis = dimension_of(fit)
    first = high_points(fit.spec, fit.points)[0]
    if abs(side := fit.solution.centroids[first, axis]) < _AT_THE_CENTRE:
        raise AnalysisError(
            f"{fit.spec.origin.of('index', 'high')}: {_named(fit, first)} lies at the centre of "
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
                f"`high` names {_named(fit, point)}, whose cases lie {place} (test value "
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


def _named(fit: Fit, point: int) -> str:
    [(variable, _, label)] = fit.points.names(fit.points.point_slots[[point]])
    return f"{quoted(label)} of {quoted(variable)}"


def _point(spec: Spec, points: Points, name: str, typed: str) -> int:
    place = spec.origin.of("index", "high", name)
    known = {v.name: v for v in points.coder.variables if v.role != "described"}
    alike = (v for key, v in known.items() if name_key(key) == name_key(name))
    if (variable := known.get(name) or next(alike, None)) is None:
        raise DataError(
            f"{place}: `index.high` names {quoted(name)}, which is not among the variables of the "
            f"analysis. {suggestion(name, known)}"
        )
    book = variable.codebook
    names = points.names(points.point_slots)
    own = {p: (c, label) for p, (v, c, label) in enumerate(names) if v == variable.name}
    slot = book.lookup.get(book.spelling.key_of_typed(typed))
    texts = [typed] if slot is None else [typed, book.categories[slot]]
    matches = [p for text in texts for p, (category, _) in own.items() if category == text]
    for same in (str, name_key):
        matches += [p for p, pair in own.items() if same(typed) in map(same, pair)]
    if not matches:
        # Under `by`, it may be only this group that lacks the category.
        only_here = spec.group_column and name_key(typed) in map(name_key, variable.unused)
        raise (AnalysisError if only_here else DataError)(
            f"{place}: `index.high` names {quoted(typed)}, but no active case has that category "
            f"of {quoted(variable.name)}. {suggestion(typed, [label for _, label in own.values()])}"
        )
    return matches[0]
