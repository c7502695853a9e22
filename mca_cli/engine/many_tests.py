"""Which of many tests may be called findings (Holm, 1979)."""

import math

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

LEVEL = 0.05


def two_sided_p(values: Matrix, freedoms: Vector) -> Matrix:
    """Of test values of shape (rows, columns), with degrees of freedom for each row. NaN is 1."""
    sizes = np.abs(np.nan_to_num(values))
    if np.isfinite(freedoms).any():
        from scipy.special import stdtr

        return np.nan_to_num(2 * stdtr(freedoms[:, None], -sizes), nan=1.0)
    return np.vectorize(math.erfc, otypes=[float])(sizes / math.sqrt(2))


def holm(p: Matrix) -> Mask:
    """Those that pass, when all of them are one family.

    >>> holm(np.array([0.001, 0.02, 0.03, 0.5])).tolist()
    [True, False, False, False]
    """
    order = np.argsort(p, axis=None, kind="stable")
    passes = np.zeros(p.size, bool)
    passes[order] = np.logical_and.accumulate(p.flat[order] <= LEVEL / np.arange(p.size, 0, -1))
    return passes.reshape(p.shape)


def findings(p: Matrix, variables: Integers) -> Mask:
    """For each category and column: it is significant, and its variable passes Holm's correction.

    A variable's p in a column is its smallest, times the number of its tests. Two categories
    mirror each other, and so are one test.
    """
    _, owners, counts = np.unique(variables, return_inverse=True, return_counts=True)
    smallest = np.ones((len(counts), p.shape[1]))
    np.minimum.at(smallest, owners, p)
    tests = np.where(counts == 2, 1, counts)
    return holm(smallest * tests[:, None])[owners] & (p < LEVEL)
