"""How many dimensions stand above noise, by permuting each variable on its own.

Permuted columns depend on the margins and on where the gaps are, so they are made from those. The
result is then the same for any order of the rows and any number of threads. Each variable is
shuffled only among the cases that answer it, since those who break off add noise of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.indicators import Codes, packs_for
from mca_cli.engine.noise import apportioned, rescaled
from mca_cli.engine.problem import Problem
from mca_cli.engine.spectrum import NEGLIGIBLE
from mca_cli.engine.statistics import ratio
from mca_cli.errors import AnalysisError
from mca_cli.fitting.inference.sample_size import effective_size
from mca_cli.followups.later_dimensions import gap_dimensions, leading_real, lowered
from mca_cli.methods.registry import checked_solver
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.process.progress import step
from mca_cli.process.threads import ordered_map
from mca_cli.report.columns import Column, Columns, Declaration, dimension_stub
from mca_cli.report.table import Table
from mca_cli.spec.methods import facts_of, imputes
from mca_cli.spec.model import Spec

if TYPE_CHECKING:
    from mca_cli.followups.stepwise_dimensions import Steps

_MOST_CASES = 5_000  # a larger sample is permuted at this size, and its noise scaled down
_MOST_GATHERED = 20_000  # cases whose gaps are looked at; of more, every so-manyth
_PERMUTATIONS = 199
_FEWER = 59
MANY_CATEGORIES = 300
_SHOWN_BEYOND = 3


@dataclass(frozen=True)
class Significance:
    inertias: Vector
    permuted: Matrix  # a row for each permutation
    size: float
    kept: int  # how many dimensions the spec has
    of_gaps: int = 0  # how many the pattern of the gaps gives alone

    @property
    def thresholds(self) -> Vector:
        """To exceed one is to have p ≤ .05. Rounding error is no excess."""
        place = (len(self.permuted) + 1) // 20
        return np.sort(self.permuted, axis=0)[-place] + NEGLIGIBLE

    @property
    def real(self) -> int:
        return leading_real(self.inertias > self.thresholds, self.of_gaps)

    def table(self) -> Table:
        count = min(max(self.real, self.kept) + _SHOWN_BEYOND, len(self.inertias))
        reached = (self.permuted + NEGLIGIBLE >= self.inertias).sum(axis=0)
        # A dimension is no more certain than the one before it.
        p = (reached + 1) / (len(self.permuted) + 1)
        passed_over = (np.arange(len(p)) < self.real) & (self.inertias <= self.thresholds)
        p = np.where(passed_over, p, np.maximum.accumulate(p * ~passed_over))
        columns: Columns = [
            dimension_stub(count),
            Column("inertia", self.inertias[:count], "Raw Inertia"),
            Column("threshold", self.thresholds[:count], "Threshold"),
            Column("p", p[:count], "Sig.", "p"),
        ]
        note = (
            f"The threshold is the 95th percentile of {len(self.permuted)} permutations of each "
            f"variable, over all active cases (effective n = {self.size:,.0f}). "
            f"{self.real or 'No'} dimension{' exceeds' if self.real < 2 else 's exceed'} it."
        )
        declared = Declaration("Significance of the Dimensions", columns, [note])
        return declared.table("dimension_significance")


def obstacle(spec: Spec, problem: Problem) -> str:
    """Why there can be no test, if so."""
    if not facts_of(spec).indicator_spectrum or problem.variable_count < 2:
        return "the permutations are those of the plain analysis of nominal variables"
    if not problem.dense:
        return f"the permutations take at most {limits.DENSE_CATEGORIES:,} active categories"
    return ""


def with_dimensions(solver_input: SolverInput) -> tuple[SolverInput, "Significance | Steps"]:
    """For `dimensions: auto`: the leading ones that stand above noise, and at least one."""
    spec = solver_input.spec
    tested: Significance | Steps
    if not spec.within and (facts_of(spec).fits_values or imputes(spec)):
        from mca_cli.followups.stepwise_dimensions import stepwise

        tested = stepwise(solver_input)
    elif spec.balance and not spec.within:
        tested = permutation_test(_balanced(solver_input))
    elif reason := obstacle(spec, solver_input.problem):
        place = spec.origin.of("dimensions")
        raise AnalysisError(f"{place}: `dimensions` cannot be `auto`, as {reason}. Give a number.")
    else:
        tested = permutation_test(solver_input)
    count = min(max(tested.real, 1), limits.DIMENSIONS)
    if isinstance(tested, Significance):
        tested = replace(tested, kept=count)
    return replace(solver_input, spec=replace(spec, dimensions=count)), tested


def _balanced(solver_input: SolverInput) -> SolverInput:
    """With the weights of `balance`, which do not depend on the number of dimensions."""
    spec = replace(solver_input.spec, dimensions=1)
    trial = SolverInput(spec, replace(solver_input.sample, notes=Notes()))
    return SolverInput(solver_input.spec, checked_solver(trial).fit().sample)


def permutation_test(solver_input: SolverInput, count: int = 0) -> Significance:
    problem = solver_input.problem
    size = effective_size(solver_input.sample, solver_input.points)
    inertias = _inertias(problem)
    inertias = inertias[inertias > NEGLIGIBLE]
    permute = partial(_permuted, _Margins.of(solver_input, size), solver_input.spec.solver.seed)
    count = count or (_PERMUTATIONS if problem.active.sum() <= MANY_CATEGORIES else _FEWER)
    permuted = np.zeros((count, len(inertias)))
    with step("Permuting", count) as advance:
        for row, values in zip(permuted, ordered_map(permute, range(count)), strict=True):
            row[: len(values)] = values[: len(row)]
            advance(1)
    of_gaps = gap_dimensions(problem) if solver_input.sample.with_passive_gaps else 0
    tested = Significance(inertias, permuted, size, solver_input.spec.dimensions, of_gaps)
    return tested if of_gaps else _given_earlier(tested, problem)


def _given_earlier(tested: Significance, problem: Problem) -> Significance:
    """A dimension that stands only once the earlier ones are allowed for is set against the
    permutations of a first dimension, on its own scale."""
    own = problem.weights * problem.diagonal / problem.frequencies
    thresholds = tested.thresholds
    if not len(thresholds) or np.ptp(problem.weights[problem.kept]):
        return tested
    chance = thresholds[0] / own[problem.kept].mean()
    matrix = problem.residuals[problem.kept]
    lower = lowered(thresholds, tested.inertias, matrix, problem.variables[problem.kept], chance)
    rescaled_first = tested.permuted[:, :1] * lower / thresholds[0]
    return replace(tested, permuted=np.where(lower < thresholds, rescaled_first, tested.permuted))


@dataclass(frozen=True)
class _Margins:
    """The active variables of a problem, as columns of sorted answers."""

    problem: Problem  # of the active categories alone
    columns: Sequence[Integers]  # of the cases that answer each
    gaps: Mask  # (cases, variables): the passive ones
    weights: Vector
    factor: float  # of the noise, from the size of these columns to the sample's

    @staticmethod
    def of(solver_input: SolverInput, size: float) -> "_Margins":
        whole = solver_input.problem
        weights, gaps = _cases_to_permute(solver_input)
        fields = ("frequencies", "weights", "variables", "active", "kept", "diagonal")
        problem = replace(whole, **{name: getattr(whole, name)[whole.active] for name in fields})
        problem = replace(problem, variables=np.unique(problem.variables, return_inverse=True)[1])
        columns = []
        for j in range(problem.variable_count):
            answers = int(np.sum(~gaps[:, j]))
            counts = apportioned(problem.frequencies[problem.variables == j], answers)
            columns.append(np.repeat(np.arange(len(counts)), counts))
        own_size = weights.sum() ** 2 / (weights @ weights)
        return _Margins(problem, columns, gaps, weights, float(np.sqrt(own_size / size)))


def _cases_to_permute(solver_input: SolverInput) -> tuple[Vector, Mask]:
    """Their weights, and their passive gaps in each active variable."""
    sample = solver_input.sample
    problem = solver_input.problem
    variables = np.unique(problem.variables[problem.active])
    if not sample.with_passive_gaps:
        weights = _weights(solver_input)
        return weights, np.zeros((len(weights), len(variables)), bool)
    coder = sample.coder
    gap_slots = (coder.slot_variables[:, None] == variables) & coder.passive[:, None]
    stride = max(sample.sums.counts.active.cases // _MOST_GATHERED, 1)
    rows = np.vstack(sample.fold(partial(_gaps_and_weights, gap_slots.astype(float), stride)))
    rows = rows[np.lexsort(rows.T[::-1])]
    sampled = sample.sampling.sampled
    copies = np.ones(len(rows)) if sampled else rows[:, -1]
    size = len(rows) if sampled else round(sample.total_weight)
    count = int(np.clip(size, 3, _MOST_CASES))
    evenly = (np.arange(count) + 0.5) * copies.sum() / count
    chosen = rows[np.searchsorted(np.cumsum(copies), evenly)]
    return chosen[:, -1] if sampled else np.ones(count), chosen[:, :-1] > 0.5


def _gaps_and_weights(gap_slots: Matrix, stride: int, cases: Cases) -> list[Matrix]:
    rows = np.flatnonzero(cases.active)[::stride]
    return [np.c_[cases.indicators.take(rows).times(gap_slots), cases.weights[rows]]]


def _weights(solver_input: SolverInput) -> Vector:
    """One for each case to permute: evenly spaced among sampling weights, and else equal."""
    sample = solver_input.sample
    if not sample.sampling.sampled:
        return np.ones(int(np.clip(round(sample.total_weight), 3, _MOST_CASES)))
    weights = np.sort(np.concatenate(sample.fold(_active_weights)))
    count = min(len(weights), _MOST_CASES)
    return weights[((np.arange(count) + 0.5) * len(weights) / count).astype(int)]


def _active_weights(cases: Cases) -> list[Vector]:
    return [cases.weights[cases.active]]


def _permuted(margins: _Margins, seed: int, number: int) -> Vector:
    problem = margins.problem
    random = np.random.default_rng([seed, number])
    sizes = np.bincount(problem.variables) + 1
    packs = packs_for(sizes.tolist(), [None] * len(sizes))

    def shuffled(index: int) -> Integers:
        """A gap is one more than the variable's last category."""
        column = np.full(len(margins.weights), sizes[index] - 1)
        column[~margins.gaps[:, index]] = random.permutation(margins.columns[index])
        return column

    indicators = Codes.packed(packs, map(shuffled, range(len(sizes))))
    answers = np.ones(sizes.sum(), bool)
    answers[np.cumsum(sizes) - 1] = False
    per_slot = np.zeros(len(answers))
    per_slot[answers] = problem.weights
    shares = np.nan_to_num(ratio(margins.weights, indicators.times(per_slot)))
    products = indicators.cross(shares, np.ones_like(answers))[np.ix_(answers, answers)]
    frequencies = indicators.sums(margins.weights)[answers]
    drawn = replace(problem, frequencies=frequencies, products=products).without_empty()
    return _inertias(drawn if margins.factor == 1 else rescaled(drawn, margins.factor))


def _inertias(problem: Problem) -> Vector:
    return np.linalg.eigvalsh(problem.residuals[problem.kept])[::-1].astype(float)
