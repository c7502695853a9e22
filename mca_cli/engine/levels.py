"""Homogeneity analysis in which some variables have rank-one quantifications y a′.

Such a variable is one unit vector u = √(d / n) y in the symmetric space, where a nominal variable
has one for each category. With U holding them all, the best object scores for given values y are
those of the leading eigenvectors of U′KU. The iterations alternate between these and the values.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine import restrictions
from mca_cli.engine.homogeneity import Iterations, from_centroids
from mca_cli.engine.lanczos import leading
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.restrictions import Regression
from mca_cli.engine.rotation import pattern_of
from mca_cli.engine.spectrum import Spectrum, decompose
from mca_cli.engine.statistics import group_sums

_DECOMPOSED_WHOLE = 150  # columns of U; past this, Lanczos from the last vectors is the quicker
_SUPPLEMENTARY_ITERATIONS = 1_000


@dataclass(frozen=True)
class Scale:
    """A variable with one value for each of its categories that is not excluded."""

    points: Integers  # those on the scale, in its order; then any that the level leaves free
    numbers: Vector  # of those on the scale
    regression: Regression

    def as_numeric(self) -> "Scale":
        return replace(self, regression=partial(restrictions.linear, self.numbers))

    def start(self, shares: Vector) -> Vector:
        """The standardized numbers."""
        values = np.zeros(len(shares))
        count = len(self.numbers)
        if count > 1:
            values[:count] = self.numbers - np.average(self.numbers, weights=shares[:count])
        else:
            values[0] = 1.0
        return values / np.sqrt(shares @ values**2)

    def nearest(self, target: Vector, shares: Vector, present: Vector) -> Vector:
        """Scaled to y′Dy = n. A variable that no dimension is related to stays as it is."""
        values = target.copy()
        count = len(self.numbers)
        if count > 1:
            values[:count] = self.regression(target[:count], shares[:count])
        length = np.sqrt(shares @ values**2)
        return values / length if length > 1e-12 else present

    def rising(self, values: Vector, shares: Vector) -> Vector:
        """Mirrored, if they run against the order of the categories."""
        return -values if shares @ (values * self.start(shares)) < -1e-9 else values


class Quantified(NamedTuple):
    values: Vector  # y for each point, and NaN where there is no scale
    history: Vector  # the mean eigenvalue, at the start and after each iteration
    converged: bool


@dataclass(frozen=True)
class Levels:
    problem: Problem
    scales: Sequence[Scale]

    def quantify(self, dimensions: int, plan: Iterations) -> Quantified:
        """From the numeric solution, so that no level can fit worse than that."""
        values = np.full(len(self._shares), np.nan)
        for scale in self.scales:
            values[scale.points] = scale.start(self._shares[scale.points])
        numeric = replace(self, scales=[scale.as_numeric() for scale in self.scales])
        return self.iterate(numeric.iterate(values, dimensions, plan).values, dimensions, plan)

    def standardized(self, values: Vector) -> Vector:
        """The nearest values that these scales allow, from those of another sample."""
        values = values.copy()
        for scale in self.scales:
            own = scale.points
            shares = self._shares[scale.points]
            values[own] = scale.nearest(values[own], shares, scale.start(shares))
        return values

    def iterate(self, values: Vector, dimensions: int, plan: Iterations) -> Quantified:
        problem = self.problem
        units = self._units(values)
        values = values.copy()
        dimensions = min(dimensions, len(self._starts))
        target = np.zeros(len(values))
        inertias, vectors = _leading(self._reduced(units), dimensions, None)
        fits = [problem.variable_weight * inertias.mean()]
        for _ in range(plan.limit):
            # The centroids times the loadings, in which the inertias cancel.
            rows = vectors[self._columns]
            target[problem.kept] = (self._matrix @ (units[:, None] * rows) * rows).sum(axis=1)
            for scale in self._active:
                own = scale.points
                wanted = target[own] / problem.scale[own]
                values[own] = scale.nearest(wanted, self._shares[own], values[own])
            units = self._units(values)
            inertias, vectors = _leading(self._reduced(units), dimensions, vectors)
            fits.append(problem.variable_weight * inertias.mean())
            if converged := fits[-1] - fits[-2] <= plan.convergence:
                break
        return Quantified(values, np.array(fits), bool(converged))

    def spectrum(self, values: Vector) -> Spectrum:
        """Of the quantified variables, with a row of vectors for each kept category."""
        units = self._units(values)
        spectrum = decompose(self._reduced(units))
        return replace(spectrum, vectors=units[:, None] * spectrum.vectors[self._columns])

    def solution(self, values: Vector, axes: Matrix, total: float) -> Solution:
        """Supplementary scales are fitted here, to the finished scores."""
        problem = self.problem
        values = values.copy()
        coefficients = problem.coefficients(axes)
        centroids = problem.centroids(coefficients)
        restricted = centroids.copy()
        inertias = problem.inertias.copy()
        variances = self._reduced(self._units(values)).diagonal()
        for scale in self.scales:
            own = scale.points
            shares = self._shares[scale.points]
            variance = problem.weights[own[0]] / problem.variable_weight
            if problem.active[own[0]]:
                variance = variances[self._columns[np.count_nonzero(problem.kept[: own[0]])]]
            else:
                values[own] = _fitted(scale, centroids[own], shares, values[own])
            values[own] = scale.rising(values[own], shares)
            restricted[own] = np.outer(values[own], shares * values[own] @ centroids[own])
            inertias[own] = shares * values[own] ** 2 * variance
        return replace(
            from_centroids(problem, coefficients, restricted, total),
            centroids=centroids,
            restricted=restricted,
            values=values,
            point_inertias=inertias,
        )

    def _units(self, values: Vector) -> Vector:
        """For each kept category, its one entry of U."""
        return np.where(np.isnan(values), 1.0, np.sqrt(self._shares) * values)[self.problem.kept]

    def _reduced(self, units: Vector) -> Matrix:
        """U′KU."""
        rows = np.add.reduceat(units[:, None] * self._matrix, self._starts)
        return np.add.reduceat(rows * units, self._starts, axis=1)

    @cached_property
    def _matrix(self) -> Matrix:
        return self.problem.residuals[self.problem.kept]

    @cached_property
    def _shares(self) -> Vector:
        return self.problem.frequencies / self.problem.total_weight

    @cached_property
    def _active(self) -> list[Scale]:
        return [scale for scale in self.scales if self.problem.active[scale.points[0]]]

    @cached_property
    def _columns(self) -> Integers:
        """For each kept category, its column of U."""
        opens = np.ones(len(self._shares), bool)
        for scale in self._active:
            opens[np.sort(scale.points)[1:]] = False
        return np.cumsum(opens[self.problem.kept]) - 1

    @cached_property
    def _starts(self) -> Integers:
        return np.flatnonzero(np.diff(self._columns, prepend=-1))


def loadings(problem: Problem, solution: Solution, variables: int) -> Matrix:
    """a = C′Dy / n, with a row for each variable; 0 if it is nominal."""
    assert solution.values is not None
    weights = np.nan_to_num(solution.values) * problem.frequencies / problem.total_weight
    return group_sums(weights[:, None] * solution.centroids, problem.variables, variables)


def pattern(problem: Problem, solution: Solution, variables: int) -> Matrix:
    """The loadings or, where the dimensions correlate, the regression weights on them."""
    return pattern_of(loadings(problem, solution, variables), solution.correlations)


def _leading(matrix: Matrix, count: int, start: Matrix | None) -> tuple[Vector, Matrix]:
    if start is not None and len(matrix) > _DECOMPOSED_WHOLE:
        return leading(matrix.__matmul__, start)
    values, vectors = np.linalg.eigh(matrix)
    return values[-count:], vectors[:, -count:]


def _fitted(scale: Scale, centroids: Matrix, shares: Vector, values: Vector) -> Vector:
    for _ in range(_SUPPLEMENTARY_ITERATIONS):
        before = values
        values = scale.nearest(centroids @ (shares * values @ centroids), shares, values)
        if np.abs(values - before).max() < 1e-10:
            break
    return values
