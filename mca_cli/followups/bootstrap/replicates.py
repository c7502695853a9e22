"""Solve a bootstrap sample, and turn it to the solution."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.engine import methods, statistics
from mca_cli.engine.axes import procrustes
from mca_cli.engine.indicators import Indicators
from mca_cli.engine.lanczos import leading
from mca_cli.engine.levels import pattern
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import NEGLIGIBLE, Spectrum, adjusted, spectrum_of
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.followups.bootstrap.resample import Pool, Resampler, Weights
from mca_cli.methods.solver_input import SolverInput

# Where some twenty products with the cases cost less than crossing every pair of variables.
_MANY_CATEGORIES = 250
_FEW_CASES = 50_000
_FEW_DIMENSIONS = 8
_TOLERANCE = 1e-5  # a thousandth of what replicates differ by


class Replicate(NamedTuple):
    eigenvalues: Matrix  # in one row
    discrimination: Matrix
    coordinates: Matrix
    loadings: Matrix  # zeros without scaling levels
    traded: Mask  # for each dimension: its axis lies nearer to another of the solution's


def replicate(fit: Fit, resampler: Resampler, number: int) -> Replicate | None:
    """None if it has too few dimensions."""
    weights = resampler.weights(number)
    solve = _by_products if _is_wide(fit) else _by_crossing
    try:
        present, problem, solution = solve(fit, resampler, weights)
    except AnalysisError:  # its imputation failed
        return None
    if solution is None:
        return None
    points = solution.standard * solution.inertias ** (fit.powers[1] / 2)
    rotation = procrustes(points, fit.coordinates[present], problem.masses * problem.kept)
    coordinates = np.full_like(fit.coordinates, np.nan)
    # Rotated axes have a direction of their own, and its error must not be turned away.
    coordinates[present] = points @ rotation if fit.spec.rotation == "none" else points
    # Like the eigenvalues that they sum to, these belong to the replicate's own axes.
    measures = statistics.discrimination(solution.quantifications, problem, len(fit.variables))
    eigenvalues = problem.variable_weight * solution.explained[None]
    loadings = np.zeros_like(measures)
    if solution.values is not None:
        loadings = pattern(problem, solution, len(fit.variables)) * np.sign(rotation.diagonal())
    return Replicate(eigenvalues, measures, coordinates, loadings, rotation.diagonal() ** 2 < 0.5)


def _is_wide(fit: Fit) -> bool:
    sample = fit.sample
    return (
        fit.method.homogeneity
        and fit.solution.values is None
        and fit.scorer.filler is None
        and bool(sample.blocks and sample.blocks.local)
        and fit.problem.kept.sum() >= _MANY_CATEGORIES
        and sample.sums.counts.total.cases <= _FEW_CASES
        and fit.dimensions <= _FEW_DIMENSIONS
    )


def _by_crossing(
    fit: Fit, resampler: Resampler, weights: Weights
) -> tuple[Mask, Problem, Solution | None]:
    coder = fit.sample.coder
    if fit.scorer.filler or any(variable.codebook.deviation for variable in fit.variables):
        sums = _prepared_anew(fit, resampler, weights)
    else:
        sums = resampler.pools.fold(partial(_crossed, weights, coder.active))
    frequencies = sums[:, 0]
    products = sums[:, 1:]
    # The diagonal only gives the points' inertias, which no replicate is asked for.
    drawn = fit.points.problem(
        frequencies, frequencies, products, frequencies[coder.slots_of(0)].sum()
    )
    present = drawn.frequencies > 0
    problem = drawn.without_empty()
    if not problem.kept.any() or (fit.method.needs_burt and problem.variable_count < 2):
        return present, problem, None
    if fit.solution.values is not None:
        from mca_cli.methods.levels import resolved

        return present, problem, resolved(fit, drawn)
    return present, problem, _solved(fit, problem, spectrum_of(problem, fit.dimensions))


def _prepared_anew(fit: Fit, resampler: Resampler, weights: Weights) -> Matrix:
    """The sums of a sample whose measurements are standardized, and gaps imputed, by itself."""
    coder = fit.sample.coder
    if fit.scorer.filler is None:
        sample = resampler.drawn(weights, coder.variables)
    else:
        from mca_cli.methods import chi_square, imputation

        # The imputation comes before `balance`.
        given = zip(coder.variables, coder.given_weights, strict=False)
        variables = [replace(variable, weight=weight) for variable, weight in given]
        sample = resampler.drawn(weights, variables or coder.variables)
        solver = imputation.Solver(chi_square.Solver, SolverInput(fit.spec, sample))
        sample = solver.filled_from(fit.scorer.filler).reweighted(coder)
    return np.column_stack([sample.sums.frequencies, sample.sums.products])


def _crossed(weights_of: Weights, wanted: Mask, pool: Pool) -> Matrix:
    weights = weights_of(pool)
    products = pool.indicators.cross(weights / pool.answered, wanted)
    return np.column_stack([pool.indicators.sums(weights), products])


def _by_products(
    fit: Fit, resampler: Resampler, weights: Weights
) -> tuple[Mask, Problem, Solution | None]:
    """Lanczos iteration from the solution's own axes, on the cases that were drawn."""
    blocks = list(resampler.pools.map(partial(_drawn_cases, weights)))
    frequencies = np.sum([indicators.sums(own) for indicators, own, _ in blocks], axis=0)
    points = fit.points
    if not (present := points.gathered(frequencies) > 0).all():
        numbers = np.append(np.where(present, np.cumsum(present) - 1, -1), -1)
        points = replace(
            points, point_slots=points.point_slots[present], slot_points=numbers[points.slot_points]
        )

    def times(table: Matrix) -> Matrix:
        return np.sum([cases.cross_times(shares, table) for cases, _, shares in blocks], axis=0)

    total = frequencies[fit.sample.coder.slots_of(0)].sum()
    problem = points.problem(frequencies, frequencies, times, total)
    if problem.kept.sum() <= fit.dimensions:
        return present, problem, None
    start = (problem.scale[:, None] * fit.solution.standard[present])[problem.kept]
    values, vectors = leading(problem.times_residuals, start, _TOLERANCE)
    spectrum = Spectrum(values[values > NEGLIGIBLE], vectors, np.nan, whole=False)
    return present, problem, _solved(fit, problem, spectrum)


def _drawn_cases(weights_of: Weights, pool: Pool) -> tuple[Indicators, Vector, Vector]:
    weights = weights_of(pool)
    rows = np.flatnonzero(weights)
    return pool.indicators.take(rows), weights[rows], (weights / pool.answered)[rows]


def _solved(fit: Fit, problem: Problem, spectrum: Spectrum) -> Solution | None:
    inertias = spectrum.values
    if fit.method.adjusted:
        inertias = adjusted(inertias, problem.variable_count)
    if np.count_nonzero(inertias) < fit.dimensions:
        return None
    return methods.solve(problem, spectrum, fit.spec.method, fit.dimensions, None)
