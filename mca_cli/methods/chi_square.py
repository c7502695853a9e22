"""Homogeneity analysis, and the Burt, adjusted and joint analyses that start from it."""

from functools import cached_property

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.engine import methods
from mca_cli.engine.homogeneity import Iterations
from mca_cli.engine.spectrum import Spectrum, spectrum_of
from mca_cli.errors import AnalysisError, listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.methods.solver_input import SolverInput
from mca_cli.spec.methods import facts_of


class Solver:
    def __init__(self, solver_input: SolverInput) -> None:
        self._solver_input = solver_input
        self._spec = solver_input.spec

    def check(self) -> None:
        spec = self._spec
        gaps = self._solver_input.sample.with_passive_gaps
        if gaps and facts_of(spec).adjusted:
            raise AnalysisError(
                f"{spec.origin.of('method')}: `method: {spec.method}` is not defined with passive "
                f"gaps, which {listed(gaps)} have. Set `missing` to extra, mode or listwise."
            )
        if self._start is not None:
            self._check_start(self._start)

    def fit(self) -> Fit:
        solver_input = self._solver_input
        problem = self._solver_input.problem
        solver = self._spec.solver
        plan = None
        if solver.method == "als":
            plan = Iterations(solver.max_iterations, solver.convergence, solver.seed, self._start)
        solution = methods.solve(problem, self._spectrum, self._spec.method, self._dimensions, plan)
        scorer = Scorer.of(solver_input.points, problem, solution.coefficients)
        return solver_input.fit(self._spectrum, solution, scorer)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return spectrum_of(
            self._solver_input.problem, self._spec.dimensions, self._spec.solver.seed
        )

    @cached_property
    def _dimensions(self) -> int:
        return self._solver_input.dimensions(self._spectrum)

    @cached_property
    def _start(self) -> Matrix | None:
        if not self._spec.configuration.initial:
            return None
        from mca_cli.methods.configuration import read_configuration

        return read_configuration(self._solver_input, "initial", self._dimensions).centroids

    def _check_start(self, centroids: Matrix) -> None:
        problem = self._solver_input.problem
        start = (problem.scale[:, None] * centroids)[problem.kept]
        if np.linalg.matrix_rank(start, tol=1e-7) < centroids.shape[1]:
            raise AnalysisError(
                f"{self._spec.origin.of('configuration')}: a dimension of the initial "
                "configuration is unrelated to every variable, so the iterations cannot leave it. "
                "Give another."
            )
