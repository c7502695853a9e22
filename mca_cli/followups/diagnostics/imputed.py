"""What the real answers say of the dimensions of an imputed table.

Gaps are filled from the dimensions kept, which strengthens these even if they are noise.
"""

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.fitting.fit import Fit


def real_eigenvalues(fit: Fit, count: int) -> Vector:
    """Of the leading dimensions: the variance of the sum of the quantified variables, over the sum
    of their variances. A gap counts as its variable's mean, so unrelated variables give about 1.
    """
    coder = fit.sample.coder
    problem = fit.problem
    burt = _burt(fit)
    owners = coder.slot_variables[coder.active]
    answers = _answers(fit)[:, None]
    coefficients = problem.weights[:, None] * problem.coefficients(fit.spectrum.vectors[:, :count])
    values = fit.points.spread(coefficients)[coder.active]
    weights = fit.sample.sums.frequencies[coder.active, None] * answers
    totals = (group_sums(x, owners, len(coder.variables)) for x in (weights * values, weights))
    values = (values - ratio(*totals)[owners]) * answers
    own = burt * (owners[:, None] == owners)
    return ratio((values * (burt @ values)).sum(axis=0), (values * (own @ values)).sum(axis=0))


def share_of_size(fit: Fit) -> float:
    """Gaps that fall on the same cases leave more to chance than scattered ones do."""
    coder = fit.sample.coder
    owners = coder.slot_variables[coder.active]
    members = (owners[:, None] == np.unique(owners)) * _answers(fit)[:, None]
    both = members.T @ _burt(fit) @ members / fit.sample.total_weight
    overlaps = both / np.outer(both.diagonal(), both.diagonal())
    return min(1.0, 1 / float(overlaps[~np.eye(len(both), dtype=bool)].mean()))


def _burt(fit: Fit) -> Matrix:
    """G′WG over the active slots, with the gaps unfilled."""
    coder = fit.sample.coder
    return fit.sample.sums.products[coder.active] * coder.variable_weight


def _answers(fit: Fit) -> Vector:
    """1 for each active slot that is not imputed."""
    coder = fit.sample.coder
    return (~coder.imputed[coder.active]).astype(float)
