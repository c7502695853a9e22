"""Homogeneity analysis by alternating least squares, in category space.

With Z = scale × A the steps become products with the symmetric matrix K of `Problem.residuals`:
the centroids are K Z, and the object scores are orthonormal when Z′ K Z = I.
"""

from dataclasses import dataclass, replace

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.problem import LinearMap, Problem, Solution
from mca_cli.engine.spectrum import Spectrum, decompose


@dataclass(frozen=True)
class Iterations:
    limit: int
    convergence: float
    seed: int = 0
    start: Matrix | None = None  # the centroids of a given, orthonormal configuration


def exact(problem: Problem, spectrum: Spectrum, dimensions: int) -> Solution:
    axes = spectrum.vectors[:, :dimensions] / np.sqrt(spectrum.values[:dimensions])
    return from_axes(problem, axes, spectrum.total)


def alternate(problem: Problem, spectrum: Spectrum, dimensions: int, plan: Iterations) -> Solution:
    """Iterate, and measure how far from the optimum the result is."""
    start = _start(problem, spectrum, dimensions, plan)
    if spectrum.whole:
        axes, fits, converged = _iterate_densely(spectrum, start, problem, plan)
    else:
        axes, fits, converged = _iterate(problem.times_residuals, start, problem, plan)
    solution = from_axes(problem, axes, spectrum.total)
    error = _distance(solution, exact(problem, spectrum, dimensions), problem, spectrum)
    return replace(solution, history=fits, converged=converged, error=error)


def from_axes(problem: Problem, axes: Matrix, total: float) -> Solution:
    coefficients = problem.coefficients(axes)
    return from_centroids(problem, coefficients, problem.centroids(coefficients), total)


def from_centroids(
    problem: Problem, coefficients: Matrix, centroids: Matrix, total: float | None
) -> Solution:
    variances = problem.scale[problem.kept] ** 2 @ centroids[problem.kept] ** 2
    standard = centroids / np.sqrt(np.maximum(variances, 1e-300))
    return Solution(
        coefficients=coefficients,
        centroids=centroids,
        standard=standard,
        loadings=problem.scale[:, None] * standard,
        variances=variances,
        inertias=variances,
        total=total,
        point_inertias=problem.inertias,
        object_inertias=variances,
    )


def inverse_root(gram: Matrix) -> Matrix:
    """L Λ^(−1/2) L′, which takes a matrix with this Gram matrix to the nearest orthonormal one."""
    values, vectors = np.linalg.eigh(gram)
    return vectors / np.sqrt(values) @ vectors.T


def _start(problem: Problem, spectrum: Spectrum, dimensions: int, plan: Iterations) -> Matrix:
    """The first centroids, in the symmetric space."""
    # From any other start, rounding would swamp a dimension that is all but empty.
    faint = spectrum.values[dimensions - 1] < 1e-5 * spectrum.values[0]
    if plan.start is not None and not faint:
        return (problem.scale[:, None] * plan.start)[problem.kept]
    # Without the matrix each iteration reads every case, so thousands are out of the question.
    if faint or not spectrum.whole:
        return spectrum.vectors[:, :dimensions] * np.sqrt(spectrum.values[:dimensions])
    axes = np.random.default_rng(plan.seed).standard_normal((len(spectrum.vectors), dimensions))
    centroids = problem.times_residuals(axes)
    return centroids @ inverse_root(axes.T @ centroids)


def _iterate_densely(
    spectrum: Spectrum, start: Matrix, problem: Problem, plan: Iterations
) -> tuple[Matrix, Vector, bool]:
    """In its own eigenvectors K is diagonal: the same iterates, at far less cost for each."""
    if spectrum.vectors.shape[1] < len(spectrum.values):
        # Finding those vectors costs as much as this many plain iterations.
        matrix = problem.residuals[problem.kept]
        worth = len(start) // 10
        trial = replace(plan, limit=min(plan.limit, worth))
        axes, fits, converged = _iterate(matrix.__matmul__, start, problem, trial)
        if converged or plan.limit <= worth:
            return axes, fits, converged
        spectrum = decompose(matrix)
    values = spectrum.values[:, None]
    basis = spectrum.vectors
    axes, fits, converged = _iterate(lambda z: values * z, basis.T @ start, problem, plan)
    return basis @ axes, fits, converged


def _iterate(
    times_residuals: LinearMap, centroids: Matrix, problem: Problem, plan: Iterations
) -> tuple[Matrix, Vector, bool]:
    """The principal axes, the fit at the start and after each iteration, and if it settled."""
    to_fit = problem.variable_weight / centroids.shape[1]
    fits = [to_fit * np.vdot(centroids, centroids)]
    for _ in range(plan.limit):
        axes = centroids
        centroids = times_residuals(centroids)
        normalizer = inverse_root(axes.T @ centroids)
        centroids = centroids @ normalizer
        fits.append(to_fit * np.vdot(centroids, centroids))
        if converged := fits[-1] - fits[-2] <= plan.convergence:
            break
    rotation = np.linalg.eigh(centroids.T @ centroids).eigenvectors[:, ::-1]
    return axes @ normalizer @ rotation, np.array(fits), bool(converged)


def _distance(solution: Solution, optimum: Solution, problem: Problem, spectrum: Spectrum) -> float:
    """The largest error in an eigenvalue or a coordinate. Tied axes have no one right direction."""
    dimensions = len(optimum.variances)
    gaps = np.abs(np.diff(np.r_[np.inf, spectrum.values, -np.inf]))
    unique = (np.minimum(gaps[:-1], gaps[1:]) > 1e-9 * spectrum.values)[:dimensions]
    signs = np.sign(problem.masses @ (solution.standard * optimum.standard))
    coordinates = np.abs(solution.standard * signs - optimum.standard)[:, unique]
    eigenvalues = problem.variable_weight * np.abs(solution.variances - optimum.variances)
    return float(max(coordinates.max(initial=0), eigenvalues.max()))
