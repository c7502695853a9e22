"""Categorical principal components: a scaling level for each variable."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import compress

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.categories.amounts import amounts_of, interpolation
from mca_cli.coding.categories.variable import Variable
from mca_cli.engine import restrictions
from mca_cli.engine.axes import matching
from mca_cli.engine.homogeneity import Iterations
from mca_cli.engine.levels import Levels, Quantified, Scale, loadings, pattern
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.projection import Distance, QuantifiedDistance
from mca_cli.engine.rotation import ROTATIONS, pattern_of
from mca_cli.engine.spectrum import NEGLIGIBLE, Spectrum
from mca_cli.errors import DataError, listed, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Bridge, Points
from mca_cli.fitting.scorer import Scorer
from mca_cli.methods.registry import require_burt
from mca_cli.methods.solver_input import SolverInput
from mca_cli.spec import model
from mca_cli.spec.methods import is_oblique
from mca_cli.spec.model import ORDERED_LEVELS, Spec, VariableSpec

FULLY = Iterations(model.Solver().max_iterations, model.Solver().convergence)
_ROUGHLY = Iterations(500, 1e-7)  # far closer than one resample is to another


class Solver:
    def __init__(self, solver_input: SolverInput) -> None:
        self._solver_input = solver_input
        self._spec = solver_input.spec

    def check(self) -> None:
        require_burt(self._solver_input, "level")
        for variable in self._solver_input.sample.coder.variables:
            if (
                variable.codebook.deviation
                and variable.codebook.gaps
                and variable.missing == "mode"
            ):
                raise DataError(
                    f"{self._spec.origin.of('variables', variable.name)}: {quoted(variable.name)} "
                    "is a measurement, and has no mode for its gaps. Give it `missing: impute`, "
                    "`passive` or `listwise`."
                )
        _ = self._levels

    def fit(self) -> Fit:
        solver_input = self._solver_input
        levels = self._levels
        solver = self._spec.solver
        plan = Iterations(solver.max_iterations, solver.convergence)
        found = levels.quantify(self._spec.dimensions, plan)
        spectrum = levels.spectrum(found.values)
        solution = self._solution(found.values, spectrum, solver_input.dimensions(spectrum))
        solution = replace(
            solution,
            history=found.history,
            converged=found.converged,
            error=self._error(found, solution),
        )
        fit = solver_input.fit(spectrum, solution, self._scorer(solution))
        return replace(fit, points=self._points)

    @cached_property
    def _points(self) -> Points:
        points = self._solver_input.points
        return replace(points, bridges=tuple(_bridges(self._spec, points)))

    @cached_property
    def _levels(self) -> Levels:
        problem = self._solver_input.problem
        return Levels(problem, list(scales(self._spec, self._solver_input.points, problem)))

    def _solution(self, values: Vector, spectrum: Spectrum, dimensions: int) -> Solution:
        axes = _axes(spectrum, dimensions)
        solution = self._levels.solution(values, axes, spectrum.total)
        if self._spec.rotation == "none":
            return solution
        weights = active_weights(self._solver_input.sample.coder.variables)
        matrix = loadings(self._solver_input.problem, solution, len(weights))
        rotation = _rotation(self._spec, matrix, weights)
        return _rotated(self._spec, self._levels, values, spectrum, rotation)

    def _error(self, found: Quantified, solution: Solution) -> float:
        """How far a coordinate moves when iterations that stopped early are carried on."""
        if found.converged and self._spec.solver.convergence <= FULLY.convergence:
            return 0.0
        values = self._levels.iterate(found.values, self._spec.dimensions, FULLY).values
        spectrum = self._levels.spectrum(values)
        dimensions = len(solution.inertias)
        optimum = self._solution(values, spectrum, min(dimensions, len(spectrum.values)))
        ours = solution.quantifications[:, : len(optimum.inertias)]
        best = optimum.quantifications
        signs = np.sign(self._solver_input.problem.masses @ (ours * best))
        return float(np.abs(ours * signs - best).max())

    def _scorer(self, solution: Solution) -> Scorer:
        points = self._points
        problem = self._solver_input.problem
        assert solution.values is not None
        scaled = problem.kept & ~np.isnan(solution.values)
        nominal = Scorer.of(
            points, replace(problem, kept=problem.kept & ~scaled), solution.coefficients
        )
        assert isinstance(nominal.distance, Distance)
        units = np.where(scaled, solution.values, 0) * np.sqrt(
            problem.frequencies / problem.total_weight
        )
        members = problem.variables[:, None] == np.unique(problem.variables[scaled])
        roots = np.sqrt(problem.masses)
        table = points.bridged((units * problem.weights / roots)[:, None] * members)
        distance = QuantifiedDistance(nominal.distance, table, units * roots @ members)
        return replace(nominal, distance=distance)


def resolved(fit: Fit, drawn: Problem) -> Solution | None:
    """The solution of a resample, without the categories it lacks; None if its rank is too low.

    It starts from the fit's own values, so as to find the same optimum.
    """
    assert fit.solution.values is not None
    present = drawn.frequencies > 0
    problem = drawn.without_empty()
    points = replace(fit.points, point_slots=fit.points.point_slots[present])
    levels = Levels(problem, list(scales(fit.spec, points, problem)))
    values = levels.iterate(
        levels.standardized(fit.solution.values[present]), fit.dimensions, _ROUGHLY
    ).values
    spectrum = levels.spectrum(values)
    if len(spectrum.values) < fit.dimensions:
        return None
    solution = levels.solution(values, _axes(spectrum, fit.dimensions), spectrum.total)
    if fit.spec.rotation == "none":
        return solution
    weights = active_weights(fit.variables)
    matrix = loadings(problem, solution, len(weights))
    rotation = _rotation(fit.spec, matrix, weights)
    # The dimensions of a rotation come in no set order, so they take that of the fit.
    own = pattern_of(matrix @ rotation, rotation.T @ rotation)
    rotation = rotation @ matching(own, pattern(fit.problem, fit.solution, len(weights)), weights)
    return _rotated(fit.spec, levels, values, spectrum, rotation)


def active_weights(variables: Sequence[Variable]) -> Vector:
    """0 for a variable that is not active."""
    return np.array([variable.weight * (variable.role == "active") for variable in variables])


def _rotation(spec: Spec, matrix: Matrix, weights: Vector) -> Matrix:
    """With the rotated dimensions in falling order of the variance that they explain."""
    active = weights > 0
    rotation = ROTATIONS[spec.rotation](matrix[active], weights[active])
    structure = matrix @ rotation
    explained = weights @ (structure * pattern_of(structure, rotation.T @ rotation))
    return rotation[:, np.argsort(-explained, kind="stable")]


def _rotated(
    spec: Spec, levels: Levels, values: Vector, spectrum: Spectrum, rotation: Matrix
) -> Solution:
    count = len(rotation)
    solution = levels.solution(values, _axes(spectrum, count) @ rotation, spectrum.total)
    # Seen from the variables, rotated axes are not at right angles, so cosines would not add.
    solution = replace(solution, object_inertias=np.full(count, np.nan))
    if not is_oblique(spec):
        return solution
    # Pattern times structure, summed over the variables. These add up to the unrotated total.
    products = np.linalg.solve(rotation, spectrum.values[:count, None] * rotation)
    explained = np.asarray(products.diagonal().clip(NEGLIGIBLE), float)
    return replace(
        solution,
        inertias=explained,
        standard=solution.quantifications / np.sqrt(explained),
        correlations=rotation.T @ rotation,
    )


def _axes(spectrum: Spectrum, dimensions: int) -> Matrix:
    return spectrum.vectors[:, :dimensions] / np.sqrt(spectrum.values[:dimensions])


def scales(spec: Spec, points: Points, problem: Problem) -> Iterator[Scale]:
    """For each variable that has a level, unless it has nothing to tell apart."""
    options = {variable.name: variable for variable in spec.variables}
    for index, variable in enumerate(points.coder.variables):
        own = np.flatnonzero((points.variables == index) & (problem.kept | ~problem.active))
        if variable.level == "nominal" or len(own) < (1 if variable.role == "active" else 2):
            continue
        chosen = options.get(variable.name, VariableSpec(variable.name))
        place = spec.origin.of("variables", variable.name, "level")
        slots = points.point_slots[own] - points.coder.slots_of(index).start
        numbers = _numbers(variable, chosen, place).take(slots)
        on_scale = ~np.isnan(numbers)
        steps = own[on_scale]
        numbers = numbers[on_scale]
        if chosen.reverse:
            steps = steps[::-1]
            numbers = -numbers[::-1]
        ranked: Integers = np.r_[steps, own[~on_scale]]
        weights = problem.frequencies[steps]
        yield Scale(ranked, numbers, _regression(variable.level, chosen, numbers, weights))


def _numbers(variable: Variable, options: VariableSpec, place: str) -> Vector:
    """For each slot: its amount, or its position if the amounts do not rise; NaN off the scale."""
    book = variable.codebook
    numbers = np.full(variable.codebook.size, np.nan)
    slots = [slot for slot, name in enumerate(book.categories) if name not in variable.off_scale]
    codes = amounts_of(variable)[slots]
    words = [book.categories[slot] for slot in compress(slots, np.isnan(codes))]
    arranged = options.order or options.merge or variable.joined
    vouched = arranged or variable.level not in ("numeric", "spline")
    if words and len(words) < len(slots) / 2 and not vouched:
        raise DataError(
            f"{place}: {quoted(variable.name)} is to be {variable.level}, but beside numbers it "
            f"has {listed(words)}. List the words under `missing_values`, or give an `order`."
        )
    if (np.diff(codes) < 0).all():  # an `order` that reverses the scale
        codes = -codes
    if words or not (np.diff(codes) > 0).all():
        codes = np.arange(1.0, len(slots) + 1)
    numbers[slots] = codes / (np.abs(codes).max(initial=0) or 1)  # or huge squares would overflow
    return numbers


def _bridges(spec: Spec, points: Points) -> Iterator[Bridge]:
    """For each variable with a step of its scale that no active case has."""
    options = {variable.name: variable for variable in spec.variables}
    for index, variable in enumerate(points.coder.variables):
        if variable.level not in ORDERED_LEVELS or variable.role == "described":
            continue
        span = points.coder.slots_of(index)
        numbers = _numbers(variable, options.get(variable.name, VariableSpec("")), "")
        on_scale = ~np.isnan(numbers)
        has_point = points.slot_points[span] >= 0
        known = np.flatnonzero(on_scale & has_point)
        wanted = np.flatnonzero(on_scale & ~has_point)
        if known.size and wanted.size:
            shares = interpolation(numbers[known], numbers[wanted], variable.level == "numeric")
            yield Bridge(span.start + wanted, span.start + known, shares)


def _regression(
    level: str, options: VariableSpec, numbers: Vector, weights: Vector
) -> restrictions.Regression:
    if level == "spline" and len(numbers) > 1:
        shape = options.degree, options.knots, options.monotone
        return restrictions.spline(numbers, weights, *shape)
    if level == "numeric":
        return partial(restrictions.linear, numbers)
    return restrictions.monotone if level == "ordinal" else restrictions.free
