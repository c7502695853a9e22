"""Principal components of the square roots of the row profiles."""

from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.cases import Cases
from mca_cli.engine.homogeneity import from_centroids
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.projection import Distance, Projection
from mca_cli.engine.spectrum import Spectrum, decompose
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scoring import Scorer


class Hellinger:
    """A case's profile is v g / m*, and its mass is w m* over the total."""

    def __init__(self, sample: Sample, points: Points, problem: Problem) -> None:
        self._sample, self._points, self._problem = sample, points, problem
        active = problem.active
        self._total = problem.weights[active] @ problem.frequencies[active]
        roots = np.sqrt(problem.weights[active])
        moments = sample.fold(partial(_moments, sample.coder.active), "Crossing the root profiles")
        self._centre = roots * points.gathered(moments[:, 0])[active] / self._total
        products = np.outer(roots, roots) * points.both(moments[:, 1:])[active] / self._total
        self._covariances = products - np.outer(self._centre, self._centre)
        self.spectrum: Spectrum = decompose(self._covariances)

    def solve(self, dimensions: int) -> tuple[Solution, Scorer]:
        problem = self._problem
        inertias, axes = self.spectrum.values[:dimensions], self.spectrum.vectors[:, :dimensions]
        scorer = self._scorer(axes / np.sqrt(inertias))
        sums = self._points.gathered(scorer.slot_sums(self._sample))
        centroids = sums / problem.frequencies[:, None]
        solution = replace(
            from_centroids(problem, np.zeros_like(centroids), centroids, self.spectrum.total),
            standard=centroids / np.sqrt(inertias),
            loadings=self._per_point(axes, np.nan),
            inertias=inertias,
            point_inertias=self._per_point(self._covariances.diagonal(), np.nan),
            object_inertias=inertias,
        )
        return solution, scorer

    def _scorer(self, axes: Matrix) -> Scorer:
        problem = self._problem
        # Scaled so that X′M*WX = n m I, as under the chi-square distance.
        axes = axes * np.sqrt(problem.total_weight * problem.variable_weight / self._total)
        weights = problem.weights[problem.active]
        per_slot = (weights, np.sqrt(weights)[:, None] * axes, np.sqrt(weights) * self._centre)
        slot_weights, coefficients, products = (
            self._points.spread(self._per_point(values, 0.0)) for values in per_slot
        )
        return Scorer(
            Projection(slot_weights, coefficients, 0.5, self._centre @ axes),
            ~self._points.coder.gaps,
            Distance(slot_weights, products, float(self._centre @ self._centre), 0.5),
        )

    def _per_point(self, per_active: Matrix | Vector, blank: float) -> Matrix:
        values = np.full((len(self._points), *per_active.shape[1:]), blank)
        values[self._problem.active] = per_active
        return values


def _moments(active: Mask, cases: Cases) -> Matrix:
    roots = cases.indicators.power(0.5)
    sums = roots.sums(cases.weights * np.sqrt(cases.answered))
    return np.column_stack([sums, roots.cross(cases.weights, active)])
