"""From a sample to its Fit, by the spec's method."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Matrix
from mca_cli.engine import axes, burt, methods
from mca_cli.engine import spectrum as spectra
from mca_cli.engine.homogeneity import Iterations, from_centroids
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import Spectrum
from mca_cli.errors import AnalysisError, listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample, fits_densely
from mca_cli.fitting.scoring import Scorer
from mca_cli.methods.configuration import read_configuration
from mca_cli.methods.hellinger import Hellinger
from mca_cli.progress import step
from mca_cli.spec.model import Solver, Spec

# A unit of the fourth decimal, and so safe for the three that are printed.
PRINTED_PRECISION = 1e-4


def solve(spec: Spec, sample: Sample) -> Fit:
    sums, points = sample.sums, Points.of(sample.coder, sample.sums)
    check_method(spec, sample, points)
    problem = points.problem(
        sums.frequencies, sums.diagonal, sample.products(), sample.total_weight
    )
    with step("Solving"):
        fit = _Solver(spec, sample, points, problem).fit()
    if not fit.fixed:
        kept = np.flatnonzero(problem.kept)
        keys = [points.keys[point] for point in kept]
        signs = axes.orientation(_signed_roots(fit.solution)[kept], 1 / problem.weights[kept], keys)
        fit = fit.mirrored(signs)
    fit.warnings.extend(_doubts(fit))
    return fit


def _signed_roots(solution: Solution) -> Matrix:
    """The root of each contribution, with the sign of the category's coordinate."""
    return np.copysign(solution.loadings, solution.standard)


class _Solver:
    def __init__(self, spec: Spec, sample: Sample, points: Points, problem: Problem) -> None:
        self._spec, self._sample, self._points, self._problem = spec, sample, points, problem
        self._warnings: list[str] = []

    def fit(self) -> Fit:
        spec, problem = self._spec, self._problem
        if spec.distance == "hellinger":
            hellinger = Hellinger(self._sample, self._points, problem)
            spectrum = hellinger.spectrum
            return self._fit(spectrum, *hellinger.solve(self._dimensions(spectrum)))
        spectrum = spectra.spectrum_of(problem, spec.dimensions, spec.solver.seed)
        if spec.configuration.fixed:
            scorer, centroids, deviations = self._given("fixed", spec.dimensions)
            solution = from_centroids(problem, 0 * centroids, centroids, spectrum.total)
            return replace(self._fit(spectrum, solution, scorer), held_deviations=deviations)
        dimensions = self._dimensions(spectrum)
        solution = methods.solve(problem, spectrum, spec.method, dimensions, self._plan(dimensions))
        return self._fit(
            spectrum, solution, Scorer.of(self._points, problem, solution.coefficients)
        )

    def _fit(self, spectrum: Spectrum, solution: Solution, scorer: Scorer) -> Fit:
        parts = self._spec, self._sample, self._points, self._problem, spectrum, solution, scorer
        return Fit(*parts, warnings=self._warnings)

    def _plan(self, dimensions: int) -> Iterations | None:
        solver = self._spec.solver
        if solver.method == "exact":
            return None
        start = None
        if self._spec.configuration.initial:
            _, start, _ = self._given("initial", dimensions)
            self._check_start(start)
        return Iterations(solver.max_iterations, solver.convergence, solver.seed, start)

    def _given(self, key: str, dimensions: int) -> tuple[Scorer, Matrix, np.ndarray]:
        """A configuration's scorer, the centroids of its standard scores, and its deviations."""
        path, place = getattr(self._spec.configuration, key), self._place("configuration", key)
        standard, deviations = read_configuration(path, place, self._sample, dimensions)
        blank = np.zeros((len(self._points), dimensions))
        scorer = replace(Scorer.of(self._points, self._problem, blank), given=standard)
        sums = self._points.gathered(scorer.slot_sums(self._sample))
        return scorer, sums / self._problem.frequencies[:, None], deviations

    def _check_start(self, centroids: Matrix) -> None:
        start = (self._problem.scale[:, None] * centroids)[self._problem.kept]
        if np.linalg.matrix_rank(start, tol=1e-7) < centroids.shape[1]:
            raise AnalysisError(
                f"{self._place('configuration')}: a dimension of the initial configuration is "
                "unrelated to every variable, so the iterations cannot leave it. Give another."
            )

    def _dimensions(self, spectrum: Spectrum) -> int:
        wanted, rank = self._spec.dimensions, len(spectrum.values)
        reason = f"the maximum rank is {self._maximum_rank()}"
        if rank < self._maximum_rank():
            reason += f", and the rank of these data is {rank}"
        if self._spec.method in ("adjusted", "jca"):
            count = self._problem.variable_count
            if (above := np.count_nonzero(spectra.adjusted(spectrum.values, count))) < rank:
                rank, reason = int(above), f"{above} of the inertias exceed 1/{count}"
        if not rank:
            raise AnalysisError(
                f"{self._place('method')}: there is no dimension to show: {reason}. "
                "Use `method: mca`, or variables that are related."
            )
        if rank < wanted:
            self._warnings.append(f"{wanted} dimensions are lowered to {rank}: {reason}.")
        return min(wanted, rank)

    def _maximum_rank(self) -> int:
        complete = max(self._problem.variable_count - len(self._sample.with_passive_gaps), 1)
        cases = self._sample.sums.counts.active.cases
        return min(cases - 1, int(self._problem.active.sum()) - complete)

    def _place(self, *keys: str) -> str:
        return self._spec.origin.of(*keys)


def check_method(spec: Spec, sample: Sample, points: Points) -> None:
    dense = sample.given_burt is not None or fits_densely(sample.coder.active)
    asked = {"method": spec.method != "mca", "distance": spec.distance != "chi_square"}
    asked["bootstrap"] = spec.bootstrap is not None
    for key in (key for key in asked if asked[key] and not dense):
        raise AnalysisError(
            f"{spec.origin.of(key)}: this `{key}` needs the whole Burt matrix, and "
            f"{int(points.active.sum()):,} active categories are too many for one (the limit is "
            f"{limits.DENSE_CATEGORIES:,}). Remove `{key}`, or merge categories."
        )
    if not points.kept.any():
        place = spec.origin.of("variables")
        raise AnalysisError(f"{place}: every active category is excluded. Keep some.")
    if sample.with_passive_gaps and spec.method in ("adjusted", "jca"):
        raise AnalysisError(
            f"{spec.origin.of('method')}: `method: {spec.method}` is not defined with passive "
            f"gaps, which {listed(sample.with_passive_gaps)} have. "
            "Set `missing` to extra, mode or listwise."
        )


def _doubts(fit: Fit) -> Iterator[str]:
    solver, solution = fit.spec.solver, fit.solution
    error = f"may be up to {solution.error:.1g} from the optimum"
    if fit.spec.method == "jca" and not solution.converged:
        yield f"the joint analysis had not settled after {burt.JOINT_ITERATIONS:,} iterations."
    elif not solution.converged:
        yield (
            f"the iterations stopped at their limit of {solver.max_iterations:,}, and figures "
            f"{error}. Raise `solver.max_iterations` (MAXITER), or set `solver.method: exact`."
        )
    elif solution.error > PRINTED_PRECISION and solver.convergence <= Solver().convergence:
        yield f"two eigenvalues are so close that figures {error}. Set `solver.method: exact`."
    if not fit.fixed and (ties := axes.tied(fit.spectrum.values[: fit.dimensions + 1])):
        pairs = ", ".join(f"{s} and {s + 1}" for s in ties[:5])
        yield f"the eigenvalues of dimensions {pairs} are tied, so their directions are arbitrary."
