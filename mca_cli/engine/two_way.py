"""Simple correspondence analysis: a weighted singular value decomposition of a two-way table.

Every distance gives residuals R, row masses a and column masses b. With √a R √b = U Σ V′, the
standard coordinates are U / √a for the rows and V / √b for the columns.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector

# The last five are the Euclidean distance, by what is removed from the table first.
Metric = Literal["chi_square", "hellinger", "rcmean", "rmean", "cmean", "rsum", "csum"]

# Residuals are ratios of about 1, so rounding leaves singular values far below this.
_NOISE = 1e-10


@dataclass(frozen=True)
class Cloud:
    """The points of one side, active and supplementary."""

    masses: Vector
    standard: Matrix  # a column for every singular value
    distances: Vector  # squared, from the origin, in the full space


@dataclass(frozen=True)
class Decomposition:
    singular_values: Vector  # all that are not zero
    rows: Cloud
    columns: Cloud


def decompose(counts: Matrix, rows: Mask, columns: Mask, metric: Metric) -> Decomposition:
    """Decompose the active `rows` and `columns`, and project the others.

    Every row needs a count in an active column, and every column one in an active row.
    """
    shares = counts / counts[np.ix_(rows, columns)].sum()
    residuals, a, b = _residuals(shares, rows, columns, metric)
    root_a = np.sqrt(a[rows, None])
    root_b = np.sqrt(b[columns, None])
    by_row = residuals[:, columns] * root_b.T
    by_column = residuals[rows].T * root_a.T
    left, values, right = np.linalg.svd(root_a * by_row[rows], full_matrices=False)
    real = values > _NOISE
    values = values[real]
    # Active points are projected too: dividing U by a tiny mass would magnify its rounding.
    return Decomposition(
        values,
        Cloud(a, by_row @ right[real].T / values, (by_row**2).sum(axis=1)),
        Cloud(b, by_column @ left[:, real] / values, (by_column**2).sum(axis=1)),
    )


def contributions(cloud: Cloud, dimensions: int) -> Matrix:
    """Of each point to the inertia of each dimension: mass times standard coordinate squared."""
    return cloud.masses[:, None] * cloud.standard[:, :dimensions] ** 2


def squared_cosines(cloud: Cloud, singular_values: Vector) -> Matrix:
    """Of each dimension to the inertia of each point. A point at the origin has no direction."""
    distances = np.where(cloud.distances > _NOISE**2, cloud.distances, np.nan)
    return (cloud.standard[:, : len(singular_values)] * singular_values) ** 2 / distances[:, None]


def _residuals(
    shares: Matrix, rows: Mask, columns: Mask, metric: Metric
) -> tuple[Matrix, Vector, Vector]:
    r = shares[:, columns].sum(axis=1)
    c = shares[rows].sum(axis=0)
    if metric == "chi_square":
        return shares / np.outer(r, c) - 1, r, c
    if metric == "hellinger":
        roots = np.sqrt(shares / r[:, None])
        return (roots - r[rows] @ roots[rows]) / np.sqrt(c), r, c
    # In units of the mean cell, so that the grand mean is 1.
    height = int(rows.sum())
    width = int(columns.sum())
    residuals = _centred(shares * height * width, r[:, None] * height, c * width, metric)
    return residuals, np.full(len(r), 1 / height), np.full(len(c), 1 / width)


def _centred(cells: Matrix, row_means: Matrix, column_means: Vector, metric: Metric) -> Matrix:
    match metric:
        case "rmean":
            return cells - row_means
        case "cmean":
            return cells - column_means
        case "rsum":
            return cells / row_means - 1
        case "csum":
            return cells / column_means - 1
        case _:
            return cells - row_means - column_means + 1
