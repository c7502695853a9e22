"""Solve each variation, and see how its scores go with the fit's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases, Coder
from mca_cli.engine import statistics
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.findings import Findings
from mca_cli.followups.robustness.variations import Variation, variations
from mca_cli.methods.registry import checked_solver
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.phrases import counted
from mca_cli.process.progress import step
from mca_cli.report.analysis import Statement
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import Table, TableKind
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Configuration, Solver
from mca_cli.spec.plots import PlotSpec

HOLDS = 0.9  # a correlation, from which a dimension is the same


class Outcome(NamedTuple):
    """A figure for each dimension of the fit."""

    variation: Variation
    r: Vector
    closest: Integers  # from 1
    r_space: Vector


def check(solver_input: SolverInput) -> None:
    """A variation that cannot be solved is left out."""


def run(fit: Fit) -> Findings:
    solved = []
    tried = list(variations(fit))
    with step("Solving the variations", len(tried)) as advance:
        for variation in tried:
            with suppress(AnalysisError):
                solved.append((variation, _scoring(fit, variation.sample())))
            advance(1)
    if not solved:
        return Findings({"robustness": TableKind(lacking="no variation could be solved")})
    scorings = [scoring for _, scoring in solved]
    sums = fit.sample.fold(partial(_moments, fit.scorer, scorings), "Comparing the variations")
    outcomes = [
        _outcome(variation, moments, fit.dimensions)
        for (variation, _), moments in zip(solved, sums, strict=True)
    ]
    labels = [outcome.variation.label for outcome in outcomes]
    return Findings(
        {"robustness": TableKind(lambda _: _table(outcomes, len(tried)), default=True)},
        statements=(Statement("Robustness", in_words(outcomes)),),
        plots=(PlotSpec("robustness"),),
        exhibits={"robustness": (labels, np.array([each.r for each in outcomes]), HOLDS)},
    )


class _Scoring(NamedTuple):
    scorer: Scorer
    coder: Coder | None  # only where it standardizes a measurement anew


def _scoring(fit: Fit, sample: Sample) -> _Scoring:
    """The weights of `balance` are held, as the sample has them already."""
    spec = replace(
        fit.spec,
        dimensions=fit.dimensions,
        balance=False,
        configuration=Configuration(),
        bootstrap=None,
        solver=Solver("als", convergence=1e-8) if has_levels(fit.spec) else Solver("exact"),
    )
    if sample.sums.counts.active.cases < 3:
        raise AnalysisError("too few cases")
    other = checked_solver(SolverInput(spec, replace(sample, notes=Notes()))).fit()
    has_measurements = any(variable.codebook.deviation for variable in sample.coder.variables)
    scorer = replace(other.scorer, distance=None)
    return _Scoring(scorer, sample.coder if has_measurements else None)


def _moments(own: Scorer, scorings: Sequence[_Scoring], cases: Cases) -> Matrix:
    """For each variation, [1 X Y]′ W [1 X Y] over the fit's active cases that it can score."""
    scores = np.nan_to_num(own.standard(cases))
    dimensions = scores.shape[1]
    moments = []
    for scorer, coder in scorings:
        indicators = coder.indicators(cases.block) if coder else cases.indicators
        indicators = scorer.filler(indicators) if scorer.filler else indicators
        others = scorer.projection.scores(indicators, scorer.projection.answered(indicators))
        weights = cases.weights * ~np.isnan(others[:, 0])
        lacking = np.zeros((len(scores), dimensions - others.shape[1]))
        columns = np.c_[np.ones(len(scores)), scores, np.nan_to_num(others), lacking]
        moments.append(columns.T * weights @ columns)
    return np.array(moments)


def _outcome(variation: Variation, moments: Matrix, dimensions: int) -> Outcome:
    means = moments[0, 1:] / moments[0, 0]
    covariances = moments[1:, 1:] / moments[0, 0] - np.outer(means, means)
    matrix = np.nan_to_num(statistics.correlations(covariances, np.ones(len(means))))
    across = matrix[:dimensions, dimensions:]
    among = np.linalg.pinv(matrix[dimensions:, dimensions:], hermitian=True)
    explained = np.einsum("ij,jk,ik->i", across, among, across)
    sizes = np.abs(across)
    return Outcome(
        variation, sizes.max(axis=1), sizes.argmax(axis=1) + 1, explained.clip(0, 1) ** 0.5
    )


def _table(outcomes: Sequence[Outcome], tried: int) -> Table:
    dimensions = len(outcomes[0].r)
    rows = [outcome.variation for outcome in outcomes for _ in range(dimensions)]
    closest = np.concatenate([outcome.closest for outcome in outcomes])
    r = np.concatenate([outcome.r for outcome in outcomes])
    columns: Columns = [
        Stub("variation", [row.kind for row in rows], "Variation", [row.label for row in rows]),
        Column("variable", [row.variable for row in rows]),
        Stub("dimension", list(range(1, dimensions + 1)) * len(outcomes), "Dimension"),
        Column("r", r, ("Closest Dimension", "r")),
        Column("closest", closest, ("Closest Dimension", "Number"), "count"),
        Column("r_space", np.concatenate([each.r_space for each in outcomes]), "Multiple R"),
    ]
    notes = [
        "Correlations of the scores with those of the analysis solved again, over all active "
        f"cases. From {HOLDS} a dimension holds. If only the multiple R is as high, it has turned "
        "within the space of the others."
    ]
    if unsolved := tried - len(outcomes):
        notes.append(f"{counted(unsolved, 'variation')} could not be solved.")
    return Declaration("Robustness", columns, notes).table("robustness")


def in_words(outcomes: Sequence[Outcome]) -> str:
    sentences = []
    for s in range(len(outcomes[0].r)):
        failed = sorted(
            (each for each in outcomes if each.r[s] < HOLDS), key=lambda each: each.r[s]
        )
        lost = [each.variation for each in failed if each.r_space[s] < HOLDS]
        held = len(outcomes) - len(failed)
        count = f"{held} of {len(outcomes)}" if failed else f"all {len(outcomes)}"
        text = f"Dimension {s + 1} holds in {count} variations"
        questions = [each for each in lost if each.kind == "without"]
        if failed and not lost:
            text += "; otherwise it only turns within the space of the other dimensions"
        elif len(questions) == 1:
            text += f"; it depends on “{questions[0].label.removeprefix('Without ')}”"
        elif lost:
            text += f"; it changes most in “{lost[0].label}”"
        sentences.append(f"{text}.")
    return " ".join(sentences)
