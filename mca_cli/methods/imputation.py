"""Regularized iterative imputation. The method that follows it sees a table without gaps."""

from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.blocks.selection import Status
from mca_cli.coding.coder import Cases
from mca_cli.engine.anderson import Extrapolator
from mca_cli.engine.homogeneity import exact
from mca_cli.engine.imputation import Filler
from mca_cli.engine.indicators import Indicators
from mca_cli.engine.spectrum import spectrum_of
from mca_cli.engine.statistics import group_sums
from mca_cli.errors import AnalysisError, listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.methods.registry import Method
from mca_cli.methods.solver_input import SolverInput
from mca_cli.process.progress import step

_ITERATIONS = 1_000
_SETTLED = 1e-9  # the largest change in a share of the Burt matrix
_ROUGHLY = 1e-5  # the same, for a bootstrap sample
_NEAR = 3e-4  # and the change from which the iterations are hastened

_Gappy = tuple[Indicators, Vector]  # a block's active cases that have gaps, and their weights


class Solver:
    def __init__(self, method: Method, solver_input: SolverInput) -> None:
        self._method = method
        self._solver_input = solver_input
        self._spec = solver_input.spec
        self._sample = solver_input.sample
        self._has_gaps = bool(self._sample.sums.frequencies[self._sample.coder.imputed].any())

    def check(self) -> None:
        place = self._spec.origin.of
        dimensions = self._spec.dimensions
        if passive := self._sample.with_passive_gaps:
            raise AnalysisError(
                f"{place('missing')}: `missing: impute` does not go with passive gaps, which "
                f"{listed(passive)} have. Impute those too, or give them another `missing`."
            )
        if self._has_gaps and dimensions > (most := min(self._rank - 1, limits.IMPUTED_DIMENSIONS)):
            raise AnalysisError(
                f"{place('dimensions')}: `missing: impute` fills gaps from the dimensions kept, "
                f"and can use at most {most} here, not {dimensions}. Lower `dimensions`."
            )
        self._method(self._solver_input).check()

    def fit(self) -> Fit:
        if not self._has_gaps:
            return self._method(self._solver_input).fit()
        filler, filled = self._imputed(self._first_filler(), _SETTLED)
        fit = self._method(filled).fit()
        # Frequencies and tests count the real answers. Only the solution knows the filled cells.
        sample = self._sample.reweighted(fit.sample.coder)
        return replace(fit, sample=sample, scorer=replace(fit.scorer, filler=filler))

    @property
    def _rank(self) -> int:
        """J − K. A variable with an excluded category has no column to spare."""
        problem = self._solver_input.problem
        partial_variables = set(problem.variables[problem.active & ~problem.kept].tolist())
        return int(problem.kept.sum()) - problem.variable_count + len(partial_variables)

    def filled_from(self, start: Filler) -> Sample:
        """A bootstrap sample, imputed anew from the rule of the sample that it was drawn from."""
        if not self._has_gaps:
            return self._sample
        present = self._sample.sums.frequencies[:, None] > 0
        return self._imputed(replace(start, fills=start.fills * present), _ROUGHLY)[1].sample

    def _imputed(self, filler: Filler, settled: float) -> tuple[Filler, SolverInput]:
        sample = self._sample
        active = self._sample.coder.active
        gappy = sample.derive(_with_gaps)
        complete = _stacked(sample) - gappy.fold(partial(_sums, active, None))
        sums = guess = complete + gappy.fold(partial(_sums, active, filler))
        hasten = Extrapolator(_NEAR * sample.total_weight)
        limit = min(self._spec.solver.max_iterations, _ITERATIONS)
        with step("Imputing"):
            for _ in range(limit):
                filler = self._next_filler(self._filled(guess))
                sums = complete + gappy.fold(partial(_sums, active, filler))
                if np.abs(sums - guess).max() <= settled * sample.total_weight:
                    break
                guess = hasten(sums, sums - guess)
            else:
                sample.notes.warn(
                    f"the imputation had not settled after {limit:,} iterations. Lower "
                    "`dimensions`, or leave out the variables or the cases with the most gaps."
                )
        return filler, self._filled(sums)

    def _first_filler(self) -> Filler:
        """Each gap takes the shares of the answers."""
        points = self._solver_input.points
        coder = self._sample.coder
        problem = self._solver_input.problem
        totals = group_sums(problem.frequencies, problem.variables, len(coder.variables))
        shares = problem.frequencies / totals[problem.variables]
        fills = points.spread(shares[:, None]) * ~coder.gaps[:, None]
        return Filler(coder.slot_variables, coder.imputed, fills, np.empty((len(fills), 0)))

    def _next_filler(self, filled: SolverInput) -> Filler:
        """p (1 + Σ y x (I − σ²) / I), with σ² the mean inertia of the dimensions not kept."""
        points = filled.points
        problem = filled.problem
        coder = self._sample.coder
        spectrum = spectrum_of(problem, self._spec.dimensions)
        solution = exact(problem, spectrum, min(self._spec.dimensions, len(spectrum.values)))
        inertias = solution.inertias
        noise = max((spectrum.total - inertias.sum()) / (self._rank - len(inertias)), 1e-9)
        slopes = solution.centroids * np.maximum(1 - noise / inertias, 0)
        shares = problem.frequencies / problem.total_weight
        fills = points.spread(shares[:, None] * np.c_[np.ones(len(shares)), slopes])
        weights = problem.weights * problem.active / problem.variable_weight
        coefficients = points.spread(weights[:, None] * solution.coefficients)
        return Filler(
            coder.slot_variables, coder.imputed, fills * ~coder.gaps[:, None], coefficients
        )

    def _filled(self, sums: Matrix) -> SolverInput:
        filled = SolverInput(self._spec, _with_sums(self._sample, sums))
        if len(filled.points) < len(self._solver_input.points):
            keys = self._solver_input.points.keys
            lost = [": ".join(key) for key in keys if key not in filled.points.keys]
            raise AnalysisError(
                f"{self._spec.origin.of('missing')}: the imputation fails, as it takes the share "
                f"of {listed(lost)} below 0. Lower `dimensions`, or merge the rare categories."
            )
        return filled


def _with_gaps(cases: Cases) -> _Gappy:
    rows = np.flatnonzero(cases.statuses == Status.WITH_MISSING)
    return cases.indicators.take(rows), cases.weights[rows]


def _sums(wanted: Mask, filler: Filler | None, block: _Gappy) -> Matrix:
    """G′w beside G′WG."""
    indicators, weights = block
    indicators = filler(indicators) if filler else indicators
    return np.column_stack([indicators.sums(weights), indicators.cross(weights, wanted)])


def _stacked(sample: Sample) -> Matrix:
    return np.c_[sample.sums.frequencies, sample.sums.products * sample.coder.variable_weight]


def _with_sums(sample: Sample, stacked: Matrix) -> Sample:
    products = stacked[:, 1:] / sample.coder.variable_weight
    active = sample.coder.active
    diagonal = sample.sums.diagonal.copy()
    diagonal[active] = products[active].diagonal()
    sums = replace(sample.sums, frequencies=stacked[:, 0], products=products, diagonal=diagonal)
    return replace(sample, sums=sums)
