"""Principal components of the square roots of the row profiles."""

from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.problem import scattered
from mca_cli.engine.projection import Distance, Projection
from mca_cli.engine.spectrum import decompose
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.methods.solver_input import SolverInput


class Solver:
    """A case's profile is v g / m*, and its mass is w m* over the total."""

    def __init__(self, solver_input: SolverInput) -> None:
        self._solver_input = solver_input
        self._problem = solver_input.problem
        self._total = (self._problem.weights * self._problem.frequencies)[
            self._problem.active
        ].sum()

    def check(self) -> None:
        sample = self._solver_input.sample
        if any(v.codebook.indicator for v in sample.coder.variables) and sample.fold(_negatives):
            raise AnalysisError(
                f"{self._solver_input.spec.origin.of('distance')}: "
                "the table has negative cells, which "
                "have no square root. Remove `distance: hellinger`."
            )

    def fit(self) -> Fit:
        solver_input = self._solver_input
        problem = self._problem
        centre, covariances = self._moments()
        spectrum = decompose(covariances[problem.active])
        dimensions = solver_input.dimensions(spectrum)
        inertias = spectrum.values[:dimensions]
        axes = spectrum.vectors[:, :dimensions]
        scorer = self._scorer(axes / np.sqrt(inertias), centre * problem.active)
        sums = solver_input.points.gathered(scorer.slot_sums(solver_input.sample))
        centroids = sums / problem.frequencies[:, None]
        solution = replace(
            from_centroids(problem, np.zeros_like(centroids), centroids, spectrum.total),
            standard=centroids / np.sqrt(inertias),
            loadings=covariances @ axes / inertias,
            inertias=inertias,
            point_inertias=problem.masses - centre**2,
            object_inertias=inertias,
        )
        return solver_input.fit(spectrum, solution, scorer)

    def _moments(self) -> tuple[Vector, Matrix]:
        """Each category's mean root, and its covariances with the active ones."""
        sample = self._solver_input.sample
        points = self._solver_input.points
        active = self._problem.active
        roots = np.sqrt(self._problem.weights)
        sums = sample.fold(partial(_root_sums, sample.coder.active), "Crossing the root profiles")
        centre = roots * points.gathered(sums[:, 0]) / self._total
        products = np.outer(roots, roots[active]) * points.both(sums[:, 1:]) / self._total
        return centre, products - np.outer(centre, centre[active])

    def _scorer(self, axes: Matrix, centre: Vector) -> Scorer:
        problem = self._problem
        points = self._solver_input.points
        # Scaled so that X′M*WX = n m I, as under the chi-square distance.
        scale = np.sqrt(problem.total_weight * problem.variable_weight / self._total)
        axes = scale * scattered(axes, problem.active)
        roots = np.sqrt(problem.weights)
        weights = points.spread(problem.weights * problem.active)
        return Scorer(
            Projection(weights, points.spread(roots[:, None] * axes), 0.5, centre @ axes),
            ~points.coder.gaps,
            Distance(weights, points.spread(roots * centre), float(centre @ centre), 0.5),
        )


@np.errstate(invalid="ignore")
def _negatives(cases: Cases) -> int:
    return int(np.isnan(cases.indicators.power(0.5).sums(cases.weights)).sum())


def _root_sums(active: Mask, cases: Cases) -> Matrix:
    roots = cases.indicators.power(0.5)
    sums = roots.sums(cases.weights * np.sqrt(cases.answered))
    return np.column_stack([sums, roots.cross(cases.weights, active)])
