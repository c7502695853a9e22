"""`index.areas`: analyse each area alone, and put its scores on the scale of the common ones.

What marks a rich household differs between town and country (Rutstein, 2008).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.value_sets import GAPS
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Cases, Coder
from mca_cli.engine.statistics import case_sums, ratio
from mca_cli.errors import AnalysisError, DataError, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer
from mca_cli.fitting.screen_sample import without_constants
from mca_cli.fitting.subsample import subsample
from mca_cli.followups.index.area_scores import Area, Areas
from mca_cli.methods.registry import checked_solver
from mca_cli.methods.solver_input import SolverInput
from mca_cli.models.model import Model
from mca_cli.notes import Advice
from mca_cli.phrases import counted
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Spec

_UNLIKE = 0.7  # a correlation of an area's score with the common one, below which to doubt it


class AreaFit(NamedTuple):
    category: str
    label: str
    fit: Fit  # without its cases
    intercept: float
    slope: float
    r: float
    mean: float  # of the common score, and so of the combined one

    @property
    def cases(self) -> int:
        return self.fit.sample.sums.counts.active.cases


def check(solver_input: SolverInput) -> None:
    book = _column(solver_input.spec, solver_input.sample)
    if book.fractional or len(book.categories) > limits.GROUPS:
        raise DataError(
            f"{solver_input.spec.origin.of('index', 'areas')}: `index.areas` takes a column with "
            f"up to {limits.GROUPS:,} categories, unlike {quoted(book.name)}. Choose another."
        )


def fit_areas(fit: Fit, axis: int) -> tuple[Areas, list[AreaFit]]:
    book = _column(fit.spec, fit.sample)
    column = replace(book, gaps=GAPS)
    present = fit.sample.fold(partial(_active_cases, column))[: len(book.categories)]
    if not present.any():
        raise AnalysisError(
            f"{fit.spec.origin.of('index', 'areas')}: no active case has a value of "
            f"{quoted(book.name)}. Choose another column."
        )
    fits = {slot: _alone(fit, column, slot, axis) for slot in np.flatnonzero(present).tolist()}
    unjoined = Areas(column, {slot: Area(Model.of(own)) for slot, own in fits.items()})
    summing = partial(_moments, fit.scorer, fit.object_scale, axis, unjoined)
    moments = fit.sample.fold(summing, "Joining the areas")
    areas = {}
    found = []
    for slot, own in fits.items():
        x, y, xx, xy, yy = moments[slot, 1:] / moments[slot, 0]
        slope = (xy - x * y) / (xx - x * x)
        r = abs(slope) * np.sqrt(ratio(xx - x * x, yy - y * y))
        line = float(y - slope * x), float(slope)
        areas[slot] = replace(unjoined.areas[slot], intercept=line[0], slope=line[1])
        found.append(AreaFit(book.categories[slot], book.labels[slot], own, *line, float(r), y))
    fit.notes.advise(*_doubts(fit, book.name, found))
    return Areas(column, areas), found


def _column(spec: Spec, sample: Sample) -> Codebook:
    assert spec.index
    return next(v.codebook for v in sample.coder.variables if v.name == spec.index.areas)


def _active_cases(column: Codebook, cases: Cases) -> Vector:
    slots = column.slots(cases.block.columns[column.name])
    return np.bincount(slots, cases.active, column.size).astype(float)


def _weights_in(column: Codebook, slot: int, cases: Cases) -> Vector:
    return cases.weights * (column.slots(cases.block.columns[column.name]) == slot)


def _alone(fit: Fit, column: Codebook, slot: int, axis: int) -> Fit:
    """With the categories of the whole sample, and the weights that `balance` gave them."""
    spec = replace(fit.spec, dimensions=fit.dimensions, balance=False, min_answers=0.0)
    if not has_levels(spec):
        spec = replace(spec, solver=replace(spec.solver, method="exact"))
    active = [variable for variable in fit.variables if variable.role == "active"]
    weights = partial(_weights_in, column, slot)
    area = f"{quoted(column.labels[slot])} of {quoted(column.name)}"
    try:
        sample = subsample(fit.sample, weights, active)
        if (cases := sample.sums.counts.active.cases) < 3:
            raise AnalysisError(f"it has {counted(cases, 'active case')}.")
        summed = partial(_summed, sample)
        own = checked_solver(SolverInput(spec, without_constants(sample.coder, summed, spec))).fit()
        if own.dimensions <= axis:
            raise AnalysisError(f"it has no dimension {axis + 1}.")
    except AnalysisError as error:
        raise AnalysisError(
            f"{spec.origin.of('index', 'areas')}: the area {area} cannot be analysed alone, so "
            f"join it to another, or remove `areas`. The cause: {error}"
        ) from None
    # In the direction of the common score, to keep the slopes positive.
    common = fit.points.spread(fit.solution.centroids[:, axis])[fit.sample.coder.active]
    agreement = own.problem.masses @ (
        common[own.points.point_slots] * own.solution.centroids[:, axis]
    )
    own = own.mirrored(np.full(own.dimensions, np.copysign(1, agreement)))
    return replace(own, sample=replace(own.sample, blocks=None))


def _summed(sample: Sample, coder: Coder) -> Sample:
    return sample if coder is sample.coder else sample.recoded(coder)


def _moments(scorer: Scorer, scale: Vector, axis: int, areas: Areas, cases: Cases) -> Matrix:
    """For each area: the weighted sums of 1, x, y, x², xy and y², with y the common score."""
    common = np.where(cases.active, scorer.standard(cases)[:, axis] * scale[axis], np.nan)
    x = np.nan_to_num(areas.scores(cases.block, common, axis))
    y = np.nan_to_num(common)
    terms = (cases.weights * term for term in (1, x, y, x * x, x * y, y * y))
    return case_sums(terms, areas.slots(cases.block), areas.column.size)


def _doubts(fit: Fit, name: str, found: Sequence[AreaFit]) -> Iterator[Advice]:
    if outside := fit.sample.sums.counts.active.cases - sum(area.cases for area in found):
        yield Advice(
            "index_areas",
            f"{quoted(name)} is missing in {outside:,} of the active cases. Their index is that of "
            "all areas together.",
        )
    for area in found:
        if area.r < _UNLIKE:
            yield Advice(
                "index_areas",
                f"In {quoted(area.label)} the area's own score correlates only {area.r:.2f} with "
                "the common one, so it may measure something else, and its cases are drawn "
                "towards their mean. Check its points in `index_points`.",
            )
