"""Figures that describe a solution."""

from collections.abc import Iterable

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.problem import Problem


def ratio(numerator: Matrix | float, denominator: Matrix | float) -> Matrix:
    """A quotient that is NaN, and quiet, where the denominator is not positive."""
    return np.asarray(numerator / np.where(np.asarray(denominator) > 0, denominator, np.nan))


def group_sums(rows: Matrix, groups: Integers, count: int) -> Matrix:
    """Add up the rows of each group. Rows of group −1 are left out."""
    sums = np.zeros((count, *rows.shape[1:]))
    order = np.argsort(groups, kind="stable")
    present, starts = np.unique(groups[order], return_index=True)
    if len(rows):
        sums[present[present >= 0]] = np.add.reduceat(rows[order], starts)[present >= 0]
    return sums


def case_sums(columns: Iterable[Vector], groups: Integers, count: int) -> Matrix:
    """(groups, columns): as `group_sums`, but for many rows, none of which is left out.

    >>> case_sums([np.array([1.0, 2.0, 4.0])], np.array([0, 1, 0]), 2).tolist()
    [[5.0], [2.0]]
    """
    return np.column_stack([np.bincount(groups, column, count) for column in columns]).astype(float)


def cronbach_alpha(eigenvalues: Vector, variable_weight: float) -> Vector:
    """m (λ − 1) / (λ (m − 1))."""
    return ratio(variable_weight * (eigenvalues - 1), eigenvalues * (variable_weight - 1))


def discrimination(centroids: Matrix, problem: Problem, variables: int) -> Matrix:
    """Variance of each quantified variable on each dimension: y′Dy / n.

    Excluded categories do not count, so that the active variables sum to the eigenvalue.
    """
    shares = problem.frequencies * (problem.kept | ~problem.active) / problem.total_weight
    return group_sums(shares[:, None] * centroids**2, problem.variables, variables)


def test_values(centroids: Matrix, shares: Vector, sample_size: float) -> Matrix:
    """y √(d (n − 1) / (n − d)): a centroid in standard errors of the mean of d random cases."""
    rest = np.where(shares < 1 - 1e-12, 1 - shares, 0.0)
    others = sample_size - 1 if sample_size > 1 + 1e-9 else np.nan
    return centroids * np.sqrt(ratio(shares * others, rest))[:, None]


def correlations(covariances: Matrix, squares: Vector) -> Matrix:
    """NaN for a variable whose variance is only the rounding error of its mean square."""
    variances = np.diag(covariances)
    deviations = np.sqrt(np.where(variances > 1e-13 * squares + 1e-24, variances, np.nan))
    matrix = np.clip(covariances / np.outer(deviations, deviations), -1, 1)
    np.fill_diagonal(matrix, deviations / deviations)
    return matrix


def weighted_eigenvalues(correlations: Matrix, weights: Vector) -> Vector:
    """Of r_jl √(v_j v_l), falling. A variable with no variance adds a zero."""
    weighted = np.nan_to_num(correlations) * np.sqrt(np.outer(weights, weights))
    return np.maximum(np.linalg.eigvalsh(weighted)[::-1], 0.0)
