"""Sampling covariances in simple correspondence analysis, by the delta method.

Under multinomial sampling the covariance of two statistics is Σ p f g / n over the cells, where
p is a cell's share and f and g are its influence on them. All of it is for the chi-square
distance, and takes the active rows and columns only.
"""

from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector


@dataclass(frozen=True)
class Sample:
    """A table, the number of cases behind it, and its whole solution in standard coordinates."""

    shares: Matrix
    size: float
    singular_values: Vector
    rows: Matrix
    columns: Matrix

    def transposed(self) -> "Sample":
        return Sample(self.shares.T, self.size, self.singular_values, self.columns, self.rows)


def singular_value_covariance(sample: Sample, distinct: Mask) -> Matrix:
    """Among the first `len(distinct)` singular values. One that is tied has no derivative: NaN."""
    i, j = np.nonzero(sample.shares)
    influence = np.full((len(distinct), len(i)), np.nan)
    for s in np.flatnonzero(distinct):
        x, y = sample.rows[i, s], sample.columns[j, s]
        influence[s] = _influence_on_value(x, y, sample.singular_values[s])
    return np.asarray(influence * sample.shares[i, j] @ influence.T / sample.size)


def row_covariances(sample: Sample, distinct: Mask, power: float) -> Matrix:
    """For each row, the covariance matrix of its scores x σ^power.

    Stack the coordinates as z = (x, y). A case more in cell (i, j) disturbs the eigenproblem by
    y_j - σ x_i at row i and by x_i - σ y_j at column j. The resolvent spreads that over the
    points, and a multiple of z restores unit variance and follows the change in σ^power.
    """
    i, j = np.nonzero(sample.shares)
    kept = len(distinct)
    values = np.where(distinct, sample.singular_values[:kept], np.nan)[:, None]
    x, y = sample.rows[i, :kept].T, sample.columns[j, :kept].T
    at_row, at_column = y - values * x, x - values * y
    stretch = (2 - x**2 - y**2) / 4 + power * _influence_on_value(x, y, values) / values
    resolvent = _Resolvent(sample, values)
    weights = sample.shares[i, j] / sample.size
    covariances = np.empty((len(sample.rows), kept, kept))
    for row, point in enumerate(sample.rows):
        from_rows, from_columns = resolvent.towards(row)
        influence = values**power * (
            from_rows[:, i] * at_row + from_columns[:, j] * at_column + point[:kept, None] * stretch
        )
        covariances[row] = influence * weights @ influence.T
    return covariances


def deviations_and_correlations(covariances: Matrix) -> tuple[Matrix, Matrix]:
    """Of one covariance matrix or a stack of them. What does not vary has no correlation."""
    deviations = np.sqrt(np.diagonal(covariances, axis1=-2, axis2=-1))
    scale = np.where(deviations > 0, deviations, np.nan)
    return deviations, covariances / (scale[..., :, None] * scale[..., None, :])


def _influence_on_value(x: Matrix, y: Matrix, value: Matrix) -> Matrix:
    return x * y - value * (x**2 + y**2) / 2


class _Resolvent:
    """Σ z z′ / (σ - λ) over the eigenvalues λ other than σ: each ± singular value, ±1, and 0."""

    def __init__(self, sample: Sample, values: Matrix) -> None:
        self._rows = np.insert(sample.rows, 0, 1, axis=1)
        self._columns = np.insert(sample.columns, 0, 1, axis=1)
        self._masses = sample.shares.sum(axis=1)
        self._values = values
        spectrum = np.insert(sample.singular_values, 0, 1)
        gaps = values - spectrum
        np.fill_diagonal(gaps[:, 1:], np.inf)
        # The null space is not at hand, so `towards` gives 1 / σ to all, and these take it back.
        same, opposite = 1 / gaps - 1 / values, 1 / (values + spectrum) - 1 / values
        self._within, self._across = (same + opposite) / 2, (same - opposite) / 2

    def towards(self, row: int) -> tuple[Matrix, Matrix]:
        """How far a row moves, on each dimension, per disturbance at each row and each column."""
        from_rows = self._within * self._rows[row] @ self._rows.T
        from_rows[:, row] += 1 / (self._masses[row] * self._values[:, 0])
        return from_rows, self._across * self._rows[row] @ self._columns.T
