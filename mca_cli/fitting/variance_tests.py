"""One-way analyses of variance of the object scores by each variable."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.coding.cases import Cases
from mca_cli.engine.indicators import column_sums
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scoring import Scorer


class VarianceTests(NamedTuple):
    """A row for each variable, over the active cases that answer it."""

    correlation_ratios: Matrix
    f: Matrix
    p: Matrix


def variance_tests(fit: Fit) -> VarianceTests:
    from scipy.special import fdtrc

    per_variable = partial(group_sums, groups=fit.points.variables, count=len(fit.variables))
    frequencies, centroids = fit.problem.frequencies[:, None], fit.solution.centroids
    weights = per_variable(frequencies)
    centring = ratio(per_variable(frequencies * centroids) ** 2, weights)
    between = per_variable(frequencies * centroids**2) - centring
    squares = fit.points.gathered(fit.sample.fold(partial(_squares, fit.scorer)))
    explained = np.clip(ratio(between, per_variable(squares) - centring), 0, 1)

    groups = per_variable(np.ones_like(frequencies))
    residual = weights * fit.sample_size / fit.sample.total_weight - groups
    residual = np.where(residual > 1e-9, residual, np.nan)
    unexplained = np.where(explained < 1 - 1e-10, 1 - explained, 0.0)
    f = ratio(explained * residual, unexplained * (groups - 1))
    perfect = (unexplained == 0) & (residual > 0)
    return VarianceTests(explained, f, np.where(perfect, 0.0, fdtrc(groups - 1, residual, f)))


def _squares(scorer: Scorer, cases: Cases) -> Matrix:
    squares = np.nan_to_num(scorer.standard(cases)) ** 2
    return column_sums(cases.indicators, cases.weights[:, None] * squares)
