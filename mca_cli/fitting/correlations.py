"""Correlations between variables, before and after quantification, and with the dimensions."""

from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.coder import Cases
from mca_cli.engine import statistics
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import mode_of
from mca_cli.fitting.scorer import Scorer

_NOISE = 1e-9


def original(fit: Fit) -> Matrix:
    """Of the codes: a category's number, or its position. Passive gaps take the mode."""
    codes = np.zeros(len(fit.points))
    for index, variable in enumerate(fit.variables):
        own = fit.points.variables == index
        numbers = np.array([typed_number(name) for name in variable.codebook.categories])
        if np.isnan(numbers).any():
            numbers = np.arange(1.0, len(numbers) + 1)
        with_extra = np.append(numbers, numbers.max(initial=0) + 1)
        with_extra /= np.abs(with_extra).max()  # or the squares of huge codes would overflow
        codes[own] = with_extra[
            fit.points.point_slots[own] - fit.points.coder.slots_of(index).start
        ]
    return _correlations(fit, _filled(fit, codes, None))


def transformed(fit: Fit) -> list[Matrix]:
    """Of the quantified variables, for each dimension."""
    extra = any(variable.correlation_fill == "extra" for variable in fit.variables)
    sums = fit.scorer.slot_sums(fit.sample) if extra and fit.sample.blocks else None
    # A variable that a dimension does not separate at all has only the solver's noise on it.
    solution = fit.solution
    placed = (
        solution.centroids
        if solution.restricted is None
        else solution.standard * np.sqrt(solution.variances)
    )
    placed = placed * (fit.discrimination() > _NOISE)[fit.points.variables]
    return [
        _correlations(fit, _filled(fit, values, None if sums is None else sums[:, s]))
        for s, values in enumerate(placed.T)
    ]


def eigenvalues(fit: Fit, matrix: Matrix) -> Vector:
    active = np.array([variable.role == "active" for variable in fit.variables])
    weights = np.array([variable.weight for variable in fit.variables])
    return statistics.weighted_eigenvalues(matrix[np.ix_(active, active)], weights[active])


def with_dimensions(fit: Fit, names: tuple[str, ...]) -> Matrix:
    """Of these supplementary measurements, over the active cases that have each."""
    moments = partial(_moments, fit.scorer, names)
    means = fit.sample.fold(partial(moments, np.zeros(len(names))))[:, 0, :2]
    centres = np.nan_to_num(statistics.ratio(means[:, 1], means[:, 0]))
    rows = []
    for centre, sums in zip(centres, fit.sample.fold(partial(moments, centres)), strict=True):
        products = statistics.ratio(sums, sums[0, 0])
        covariances = products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:])
        squares = np.r_[1e-12 * centre**2, np.ones(fit.dimensions)]
        rows.append(statistics.correlations(covariances, squares)[0, 1:])
    return np.array(rows)


def _moments(scorer: Scorer, names: tuple[str, ...], centres: Vector, cases: Cases) -> Matrix:
    """For each measurement z, [u z X]′ W [u z X]."""
    scores = np.nan_to_num(scorer.standard(cases))
    moments = []
    for name, centre in zip(names, centres, strict=True):
        values = cases.block.numbers[name] - centre
        columns = np.c_[np.ones(len(values)), np.nan_to_num(values), scores]
        moments.append(columns.T @ ((cases.weights * ~np.isnan(values))[:, None] * columns))
    return np.array(moments)


def _filled(fit: Fit, values: Vector, score_sums: Vector | None) -> Vector:
    """A value for each slot. A passive gap takes the mode's, or the mean score of its cases."""
    points = fit.points
    frequencies = fit.sample.sums.frequencies
    per_slot = points.spread(values)
    for index, variable in enumerate(fit.variables):
        gaps = (points.coder.slot_variables == index) & (points.slot_points < 0) & (frequencies > 0)
        own = points.variables == index
        if gaps.any() and variable.correlation_fill == "extra" and score_sums is not None:
            per_slot[gaps] = score_sums[gaps].sum() / frequencies[gaps].sum()
        elif gaps.any() and own.any():
            per_slot[gaps] = values[own][mode_of(fit.problem.frequencies[own])]
    return per_slot


def _correlations(fit: Fit, per_slot: Vector) -> Matrix:
    total = fit.sample.total_weight
    frequencies = fit.sample.sums.frequencies
    membership = fit.points.coder.slot_variables[:, None] == np.arange(len(fit.variables))
    table = per_slot[:, None] * membership
    means = frequencies @ table / total
    centred = table - means * membership
    covariances = centred.T @ fit.sample.burt_times(centred) / total
    return statistics.correlations(covariances, 1e-12 * means**2)
