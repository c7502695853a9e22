"""Eigenvalues of the indicator analysis, and the corrections made to them."""

from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.engine.lanczos import leading
from mca_cli.engine.problem import Problem

# Inertias lie in [0, 1], and rounding leaves a true zero near 1e-16 times the number of categories.
NEGLIGIBLE = 1e-10
_SMALL = 500  # categories, below which a whole decomposition takes no time to speak of


@dataclass(frozen=True)
class Spectrum:
    values: Vector  # the non-zero inertias, falling
    vectors: Matrix  # of at least the dimensions that were wanted
    total: float
    whole: bool = True


def decompose(symmetric: Matrix) -> Spectrum:
    values, vectors = np.linalg.eigh(symmetric)
    order = np.flatnonzero(values > NEGLIGIBLE)[::-1]
    return Spectrum(values[order], vectors[:, order], float(np.trace(symmetric)))


def spectrum_of(problem: Problem, wanted: int, seed: int = 0) -> Spectrum:
    """Every value of a dense problem, else the `wanted` leading ones by Lanczos iteration."""
    size = int(problem.kept.sum())
    if problem.dense and size < max(_SMALL, 50 * wanted):
        return decompose(problem.residuals[problem.kept])
    start = np.random.default_rng(seed).standard_normal((size, min(wanted, size)))
    if problem.dense:
        return _with_leading_vectors(problem.residuals[problem.kept], start)
    values, vectors = leading(problem.times_residuals, start)
    total = float(problem.inertias[problem.kept].sum())
    real = values > NEGLIGIBLE
    return Spectrum(values[real], vectors[:, real], total, whole=False)


def _with_leading_vectors(symmetric: Matrix, start: Matrix) -> Spectrum:
    """The other vectors would take most of the time of a decomposition, and are not needed."""
    every = np.linalg.eigvalsh(symmetric)[::-1]
    values = every[every > NEGLIGIBLE].astype(np.float64)
    _, vectors = leading(symmetric.__matmul__, start)
    return Spectrum(values, vectors[:, : len(values)], float(np.trace(symmetric)))


def adjusted(inertias: Vector, variables: int) -> Vector:
    """(K / (K − 1))² (I − 1/K)² where I > 1/K, and zero elsewhere."""
    excess = inertias - 1 / variables
    return np.where(excess > NEGLIGIBLE, (variables / (variables - 1) * excess) ** 2, 0.0)


def within_variables(problem: Problem) -> Mask:
    """True in the diagonal blocks of the kept categories."""
    variables = problem.variables[problem.kept]
    return variables[:, None] == variables


def off_diagonal_inertia(problem: Problem) -> float:
    """Of the Burt matrix, less the blocks that cross each variable with itself."""
    return float((problem.residuals[problem.kept][~within_variables(problem)] ** 2).sum())


def greenacre_total(problem: Problem) -> float:
    """The mean inertia of the two-way tables, of which Greenacre's rates are a share."""
    variables = problem.variable_count
    return variables / (variables - 1) * off_diagonal_inertia(problem)
