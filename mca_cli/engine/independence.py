"""Tests of independence in a two-way table: Pearson's, and Rao and Scott's for a survey."""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.engine.tails import chi_square_tail


class ChiSquare(NamedTuple):
    statistic: float  # in a survey, Pearson's over the mean design effect
    df: int
    cramers_v: float
    effect: float = 1.0  # the mean design effect
    f_freedom: tuple[float, float] | None = None  # of F = statistic / df, in a survey

    @property
    def p(self) -> float:
        if self.f_freedom is None:
            return chi_square_tail(self.df, self.statistic)
        from scipy.special import fdtrc

        return float(fdtrc(*self.f_freedom, self.statistic / self.df))


def pearson(counts: Matrix, size: float) -> ChiSquare:
    """For `size` cases in the proportions of `counts`. Empty rows and columns do not count."""
    counts = counts[np.ix_(counts.any(axis=1), counts.any(axis=0))]
    if min(counts.shape) < 2:
        return ChiSquare(np.nan, 0, np.nan)
    shares = counts / counts.sum()
    (height, width) = counts.shape
    expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
    inertia = float(((shares - expected) ** 2 / expected).sum())
    strength = float(np.sqrt(inertia / (min(height, width) - 1)))
    return ChiSquare(size * inertia, (height - 1) * (width - 1), strength)


def remaining_p(test: ChiSquare, singular_values: Vector, shape: tuple[int, ...]) -> Vector:
    """Malinvaud's test, for each dimension, of the inertia that it and the later ones hold."""
    left = np.cumsum(singular_values[::-1] ** 2)[::-1] / (singular_values @ singular_values)
    values = []
    for s, share in enumerate(left.tolist()):
        df = (shape[0] - 1 - s) * (shape[1] - 1 - s)
        freedom = test.f_freedom and (max(test.f_freedom[0] * df / test.df, 1), test.f_freedom[1])
        values.append(test._replace(statistic=test.statistic * share, df=df, f_freedom=freedom).p)
    return np.array(values)


def share_covariances(counts: Matrix, covariances: Matrix) -> Matrix:
    """Of the cells' shares, row after row, from the covariances of their totals."""
    shares = counts.ravel() / counts.sum()
    centred = covariances - np.outer(shares, covariances.sum(axis=0))
    return (centred - np.outer(centred.sum(axis=1), shares)) / counts.sum() ** 2


def rao_scott(counts: Matrix, cases: float, covariances: Matrix, freedom: int) -> ChiSquare:
    """The second-order correction, given the covariances of the shares.

    The design effects are the eigenvalues of n (C′D⁻¹C)⁻¹ C′D⁻¹ V D⁻¹C, where C spans the
    interactions. An interaction that rests only on empty cells has none.
    """
    plain = pearson(counts, cases)
    if not plain.df or freedom < 1:
        return plain._replace(statistic=np.nan)
    rows = counts.sum(axis=1) > 0
    columns = counts.sum(axis=0) > 0
    shares = counts.ravel() / counts.sum()
    filled = counts.ravel() > 0
    roots = np.sqrt(shares[filled])
    contrasts = np.asarray(np.kron(_contrasts(rows), _contrasts(columns)))[filled] / roots[:, None]
    basis, lengths, _ = np.linalg.svd(contrasts, full_matrices=False)
    basis = basis[:, lengths > 1e-10 * lengths[0]] / roots[:, None]
    effects = cases * basis.T @ covariances[np.ix_(filled, filled)] @ basis
    if (trace := float(np.trace(effects))) < 1e-10:
        return plain._replace(statistic=np.nan)
    effect = trace / basis.shape[1]
    first = trace**2 / float((effects**2).sum())
    first *= plain.df / basis.shape[1]
    return plain._replace(
        statistic=plain.statistic / effect, effect=effect, f_freedom=(first, first * freedom)
    )


def first_order(counts: Matrix, squared_weights: Matrix, cases: float) -> ChiSquare:
    """For a weighted table with too many cells for their covariances: the mean effect alone."""
    plain = pearson(counts, cases)
    total = counts.sum()
    if not plain.df:
        return plain
    rows, columns = (total / np.where(m > 0, m, total) - 1 for m in (counts.sum(1), counts.sum(0)))
    effect = float(cases * rows @ squared_weights @ columns / total**2 / plain.df)
    return plain._replace(statistic=plain.statistic / effect, effect=effect)


def _contrasts(present: Mask) -> Matrix:
    """Columns that sum to zero over the categories that are present, and span all such."""
    centred = np.diag(present) - np.outer(present, present) / present.sum()
    return centred[:, np.flatnonzero(present)[1:]]
