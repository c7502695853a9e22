"""Sampling covariances in simple correspondence analysis, by the delta method.

Under multinomial sampling the covariance of two statistics is Σ p f g / n over the cells, where
p is a cell's share and f and g are its influence on them. Under sampling weights
a cell's Σ w² / (Σ w)² stands for p / n, and under a design the covariance is f′ V g. All of it is
for the chi-square distance, and takes the active rows and columns only.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

_AXES = ("i", "j", "")  # a term of the influence acts through the cell's row, column, or neither
_BLOCK_ROWS = 256


@dataclass(frozen=True)
class TwoWaySample:
    """A table, the number of cases behind it, and its whole solution in standard coordinates."""

    shares: Matrix
    size: float
    singular_values: Vector
    rows: Matrix
    columns: Matrix
    weighted: Matrix | None = None  # Σ w² / (Σ w)² in each cell, under sampling weights
    covariances: Matrix | None = None  # V, of the shares row after row, under a design

    @property
    def variances(self) -> Matrix:
        return self.shares / self.size if self.weighted is None else self.weighted

    def transposed(self) -> "TwoWaySample":
        order = np.arange(self.shares.size).reshape(self.shares.shape).T.ravel()
        covariances = None if self.covariances is None else self.covariances[np.ix_(order, order)]
        return replace(
            self,
            shares=self.shares.T,
            rows=self.columns,
            columns=self.rows,
            weighted=self.variances.T,
            covariances=covariances,
        )


def singular_value_covariance(sample: TwoWaySample, distinct: Mask) -> Matrix:
    """Among the first `len(distinct)` singular values. One that is tied has no derivative: NaN."""
    i, j = np.nonzero(sample.shares)
    influence = np.full((len(distinct), len(i)), np.nan)
    for s in np.flatnonzero(distinct):
        x = sample.rows[i, s]
        y = sample.columns[j, s]
        influence[s] = _influence_on_value(x, y, sample.singular_values[s])
    if sample.covariances is not None:
        cells = np.flatnonzero(sample.shares)
        return influence @ sample.covariances[np.ix_(cells, cells)] @ influence.T
    return np.asarray(influence * sample.variances[i, j] @ influence.T)


def row_covariances(sample: TwoWaySample, distinct: Mask, power: float) -> Matrix:
    """For each row, the covariance matrix of its scores x σ^power."""
    height = len(sample.rows)
    kept = len(distinct)
    covariances = np.full((height, kept, kept), np.nan)
    influences = {int(s): _Influence(sample, int(s), power) for s in np.flatnonzero(distinct)}
    for s, t in combinations_with_replacement(influences, 2):
        covariances[:, s, t] = covariances[:, t, s] = _covariances(
            sample, influences[s], influences[t]
        )
    return covariances


def deviations_and_correlations(covariances: Matrix) -> tuple[Matrix, Matrix]:
    """Of one covariance matrix or a stack of them. What does not vary has no correlation."""
    deviations = np.sqrt(np.diagonal(covariances, axis1=-2, axis2=-1).clip(min=0))
    scale = np.where(deviations > 0, deviations, np.nan)
    return deviations, covariances / (scale[..., :, None] * scale[..., None, :])


def _influence_on_value(x: Matrix, y: Matrix, value: Matrix) -> Matrix:
    return x * y - value * (x**2 + y**2) / 2


class _Influence:
    """Of each cell on each row's score on one dimension, kept in factors because it is a cube.

    A case more in cell (i, j) disturbs the eigenproblem by y_j - σ x_i at row i, and by
    x_i - σ y_j at column j. The resolvent spreads these two over the points. A third term, in
    proportion to the score, restores unit variance and follows the change in σ^power.
    """

    def __init__(self, sample: TwoWaySample, dimension: int, power: float) -> None:
        self._sample = sample
        self._dimension = dimension
        self._power = power
        self._value = sample.singular_values[dimension]

    def whole(self) -> Matrix:
        """A row for each point and a column for each cell, for a table that is small enough."""
        effects = self.effects(np.arange(len(self._sample.rows)))
        terms = zip(_AXES, effects, self.disturbances(), strict=True)
        cube = sum(np.einsum(f"r{axis},ij->rij", effect, cells) for axis, effect, cells in terms)
        return np.reshape(cube, (len(self._sample.rows), -1))

    def disturbances(self) -> tuple[Matrix, Matrix, Matrix]:
        """For each term, a figure for each cell."""
        value = self._value
        power = self._power
        x = self._sample.rows[:, [self._dimension]]
        y = self._sample.columns[:, self._dimension]
        stretch = (2 - x**2 - y**2) / 4 + power * _influence_on_value(x, y, value) / value
        return y - value * x, x - value * y, stretch

    def effects(self, block: Integers) -> tuple[Matrix, Matrix, Vector]:
        """For each term, how far these rows move per unit: by row, by column, and in all.

        The resolvent is Σ z z′ / (σ - λ) over the eigenvalues λ other than σ, which are each
        singular value and 1 with either sign, and 0.
        """
        sample = self._sample
        value = self._value
        rows, columns = (np.insert(z, 0, 1, axis=1) for z in (sample.rows, sample.columns))
        spectrum = np.insert(sample.singular_values, 0, 1)
        gaps = value - spectrum
        gaps[self._dimension + 1] = np.inf
        # The null space is not at hand, so every direction gets 1 / σ, and these take it back.
        same = 1 / gaps - 1 / value
        opposite = 1 / (value + spectrum) - 1 / value
        by_row = (same + opposite) / 2 * rows[block] @ rows.T
        by_row[np.arange(len(block)), block] += 1 / (sample.shares[block].sum(axis=1) * value)
        by_column = (same - opposite) / 2 * rows[block] @ columns.T
        scale = value**self._power
        return scale * by_row, scale * by_column, scale * sample.rows[block, self._dimension]


def _covariances(sample: TwoWaySample, first: _Influence, second: _Influence) -> Vector:
    """Σ p f g / n for each row, multiplied out so that it takes only products of matrices."""
    if sample.covariances is not None:
        return ((first.whole() @ sample.covariances) * second.whole()).sum(axis=1)
    weights = sample.variances
    left = first.disturbances()
    right = second.disturbances()
    moments = {}
    for k, m in product(range(3), repeat=2):
        axes = "".join(sorted({_AXES[k], _AXES[m]}))
        formula = f"r{_AXES[k]},{axes},r{_AXES[m]}->r"
        moments[k, m] = formula, np.einsum(f"ij,ij,ij->{axes}", weights, left[k], right[m])
    covariances = np.zeros(len(weights))
    for block in np.array_split(np.arange(len(weights)), len(weights) // _BLOCK_ROWS + 1):
        f = first.effects(block)
        g = second.effects(block)
        for (k, m), (formula, moment) in moments.items():
            covariances[block] += np.einsum(formula, f[k], moment, g[m], optimize=moment.ndim == 2)
    return covariances
