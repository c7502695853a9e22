"""How a dimension is judged against noise when others stand before it."""

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.noise import given_earlier, pattern_inertias
from mca_cli.engine.problem import Problem
from mca_cli.fitting.directions import directions_of
from mca_cli.fitting.fit import Fit

_MOST_DIRECTIONS = 300  # past this, a second look at a doubted dimension costs more than the run
_MOST_LOOKS = 6


def with_earlier_allowed_for(fit: Fit, thresholds: Vector, chance: float) -> Vector:
    """The thresholds, lowered where a dimension is real once those before it are allowed for.

    `chance` is the threshold of a first dimension, in units in which unrelated variables give 1.
    """
    doubted = np.flatnonzero(fit.spectrum.values[: len(thresholds)] <= thresholds)
    if not doubted.size or not 0 < doubted[0] < fit.dimensions:
        return thresholds
    problem = fit.problem
    columns, variables = directions_of(fit)
    matrix = columns.T @ problem.residuals[problem.kept] @ columns
    return lowered(thresholds, fit.spectrum.values, matrix, variables, chance)


def lowered(
    thresholds: Vector, inertias: Vector, matrix: Matrix, variables: Integers, chance: float
) -> Vector:
    thresholds = thresholds.copy()
    # With few variables the earlier axes can be fitted to anything.
    most = min(len(thresholds), len(inertias), (len(np.unique(variables)) - 1) // 2)
    looks = 0
    for s in range(most):
        if inertias[s] > thresholds[s]:
            continue
        looks += 1
        if not s or len(matrix) > _MOST_DIRECTIONS or looks > _MOST_LOOKS:
            break
        found = given_earlier(matrix, variables, s)
        if found <= chance:
            break
        thresholds[s] = inertias[s] * chance / found
    return thresholds


def gap_dimensions(problem: Problem) -> int:
    """How many dimensions the pattern of passive gaps would give above any variable's own."""
    if not problem.dense:
        return 0
    own = (problem.weights * problem.diagonal / problem.frequencies)[problem.kept]
    return int(np.sum(pattern_inertias(problem) > own.max()))


def leading_real(passes: Mask, of_gaps: int) -> int:
    """How many leading dimensions to keep: up to the first that fails.

    A dimension that the gaps give also comes out of shuffled answers, and so fails. So many
    failures as there are such dimensions do not hide the real ones behind them.

    >>> leading_real(np.array([False, True, False, True]), of_gaps=1)
    2
    """
    within = np.cumsum(~passes) <= of_gaps
    return int(np.flatnonzero(passes & within).max(initial=-1)) + 1
