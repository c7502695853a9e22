"""The methods that start from the Burt matrix: as it is, adjusted, and joint."""

from dataclasses import replace

import numpy as np

from mca_cli.engine import spectrum as spectra
from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import Spectrum

JOINT_ITERATIONS = 5_000
_JOINT_TOLERANCE = 1e-11


def burt(problem: Problem, indicator: Solution) -> Solution:
    """The same standard coordinates, with inertias I²."""
    point_inertias = (problem.residuals**2).sum(axis=1)
    return replace(
        indicator,
        inertias=indicator.variances**2,
        total=float(point_inertias[problem.kept].sum()),
        point_inertias=point_inertias,
    )


def adjusted(problem: Problem, indicator: Solution) -> Solution:
    """The same standard coordinates, with the inertias that best fit the two-way tables."""
    inertias = spectra.adjusted(indicator.variances, problem.variable_count)
    total = spectra.greenacre_total(problem)
    return replace(indicator, inertias=inertias, total=total, object_inertias=inertias)


def joint(problem: Problem, spectrum: Spectrum, dimensions: int) -> Solution:
    """Refill the diagonal blocks of the Burt matrix from its rank-p fit until they settle."""
    within = spectra.within_variables(problem)
    residuals = problem.residuals[problem.kept]
    axes = spectrum.vectors[:, :dimensions]
    values = np.sqrt(spectra.adjusted(spectrum.values[:dimensions], problem.variable_count))
    for _ in range(JOINT_ITERATIONS):
        refill = (axes * values @ axes.T)[within]
        if converged := np.abs(residuals[within] - refill).max() <= _JOINT_TOLERANCE:
            break
        residuals[within] = refill
        leading = spectra.decompose(residuals)
        axes = leading.vectors[:, :dimensions]
        values = leading.values[:dimensions]

    # A case lies at the mean standard coordinate of its categories, scaled to unit variance.
    spread = np.sqrt((axes * problem.times_residuals(axes)).sum(axis=0))
    coefficients = problem.coefficients(axes / spread)
    solution = from_centroids(problem, coefficients, problem.centroids(coefficients), None)
    rows = problem.residuals.copy()
    rows[problem.kept] = residuals
    unexplained = ((residuals - axes * values @ axes.T)[~within] ** 2).sum()
    loadings = rows @ axes / values
    return replace(
        solution,
        standard=loadings / problem.scale[:, None],
        loadings=loadings,
        inertias=values**2,
        point_inertias=(rows**2).sum(axis=1),
        object_inertias=spread**2,
        share=float(1 - unexplained / spectra.off_diagonal_inertia(problem)),
        converged=bool(converged),
    )
