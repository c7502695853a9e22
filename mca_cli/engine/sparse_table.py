"""The test of independence for a table whose expected counts are too small for χ²."""

import numpy as np

from mca_cli.arrays import Integers, Matrix

SMALL_COUNT = 5
_MOST_SMALL = 0.2  # of the cells, by Cochran's (1954) rule
_TABLES = 1_999
_FEWEST_TABLES = 99
_MOST_DRAWS = 4_000_000  # cells of all the tables, which take about a second
_MOST_CASES = 10**9  # NumPy draws from no more


def expected_counts(counts: Matrix) -> Matrix:
    return np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()


def is_sparse(counts: Matrix) -> bool:
    """And small enough to be permuted."""
    if counts.size * _FEWEST_TABLES > _MOST_DRAWS or counts.sum() >= _MOST_CASES:
        return False
    return bool(np.mean(expected_counts(counts) < SMALL_COUNT) > _MOST_SMALL)


def permutation_p(counts: Integers) -> float:
    """The share of random tables with the same margins whose χ² is as large (Patefield, 1981)."""
    if counts.shape[0] > counts.shape[1]:  # so that a transposed table gives the same p
        counts = counts.T
    tables = min(_TABLES, _MOST_DRAWS // counts.size)
    random = np.random.default_rng(0)
    # In the order of their totals, so that the order of the categories does not matter.
    rows = np.sort(counts.sum(axis=1))
    columns = np.sort(counts.sum(axis=0))
    left = np.tile(columns, (tables, 1))  # what each column has yet to give
    statistics = np.zeros(tables)
    for row in rows:
        wanted = np.full(tables, row)
        later = left.sum(axis=1)
        for index, column in enumerate(columns):
            later -= left[:, index]
            cell = random.hypergeometric(left[:, index], later, wanted)
            statistics += cell**2 / (row * column)
            wanted -= cell
            left[:, index] -= cell
    observed = (counts**2 / np.outer(counts.sum(axis=1), counts.sum(axis=0))).sum()
    return float((1 + np.sum(statistics >= observed - 1e-12)) / (tables + 1))
