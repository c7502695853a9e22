"""Class-specific analysis: the axes of some cases, with the distances of the whole sample."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.problem import Solution
from mca_cli.engine.projection import Distance
from mca_cli.engine.spectrum import Spectrum, decompose
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.methods.solver_input import SolverInput


class Solver:
    """With masses f in the class and p in all, it scales the class's own residuals by √(f / p)."""

    def __init__(self, solver_input: SolverInput) -> None:
        self._whole = solver_input

    def check(self) -> None:
        members = self._class.sample.sums.counts.active
        place = self._whole.spec.origin.of("within")
        if members.cases < 2 or max(members.cases, members.weighted) < 3:
            doubts = (
                warning for warning in self._whole.sample.notes.warnings if "`within`" in warning
            )
            raise AnalysisError(
                f"{place}: the analysis needs three active cases in the class, and has "
                f"{members.cases}. {' '.join(doubts) or 'Widen the class.'}"
            )

    def fit(self) -> Fit:
        solver_input = self._class
        problem = self._class.problem
        roots = np.sqrt(self._ratios)[problem.kept]
        spectrum = decompose(roots[:, None] * problem.residuals[problem.kept] * roots)
        solution = self._solution(spectrum, solver_input.dimensions(spectrum))
        return solver_input.fit(spectrum, solution, self._scorer(solution.coefficients))

    @cached_property
    def _class(self) -> SolverInput:
        whole = self._whole.sample
        sample = whole.recoded(replace(whole.coder, only_class=True))
        # A gap that takes the mode takes the whole sample's.
        sums = replace(sample.sums, before_deletion=whole.sums.before_deletion)
        return SolverInput(self._whole.spec, replace(sample, sums=sums, whole=whole))

    @cached_property
    def _ratios(self) -> Vector:
        """f / p. A category that does not shape the axes stays at the mean of its cases."""
        problem = self._class.problem
        masses = self._whole.points.spread(self._whole.problem.masses)
        return np.where(problem.kept, problem.masses / masses[self._class.points.point_slots], 1.0)

    def _solution(self, spectrum: Spectrum, dimensions: int) -> Solution:
        problem = self._class.problem
        roots = np.sqrt(self._ratios)[:, None]
        units = spectrum.vectors[:, :dimensions] / np.sqrt(spectrum.values[:dimensions])
        coefficients = problem.coefficients(roots[problem.kept] * units)
        centroids = problem.centroids(coefficients)
        solution = from_centroids(problem, coefficients, roots * centroids, spectrum.total)
        return replace(
            solution,
            centroids=centroids,
            restricted=roots * centroids,
            standard=roots * solution.standard,
            point_inertias=self._ratios * problem.inertias,
        )

    def _scorer(self, coefficients: Matrix) -> Scorer:
        points = self._class.points
        problem = self._class.problem
        products = problem.weights * problem.kept * self._ratios
        squares = products * problem.weights / problem.masses
        centre = float((problem.masses * self._ratios)[problem.kept].sum())
        distance = Distance(points.spread(squares), points.spread(products), centre)
        return replace(Scorer.of(points, problem, coefficients), distance=distance)
