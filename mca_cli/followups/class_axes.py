"""How the axes of a class relate to those of the whole sample."""

from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.coding.coder import Cases
from mca_cli.engine import statistics
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.findings import Findings
from mca_cli.methods.registry import checked_solver, solve
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.report.analysis import Statement
from mca_cli.report.columns import Columns, Declaration, dimension_columns, dimension_stub
from mca_cli.report.table import TableKind
from mca_cli.spec.model import Solver

_TITLE = "Correlations of the Class's Axes with the Whole Sample's"
_NOTE = (
    "Over the cases of the class. The whole sample's axes are those of the same spec without "
    "`within`, before any `flip`."
)


def check(solver_input: SolverInput) -> None:
    """The solver refuses a class that is too small."""


def run(fit: Fit) -> Findings:
    whole = _whole(fit)
    matrix = _correlations(fit, whole)
    columns: Columns = [
        dimension_stub(len(matrix), "Dimension of the Class"),
        *dimension_columns("dim", matrix, "Dimension of the Whole Sample"),
    ]
    table = Declaration(_TITLE, columns, [_NOTE]).table("class_correlations")
    kind = TableKind(lambda _: table, default=True)
    return Findings({table.name: kind}, statements=(_in_words(fit, whole, matrix),))


def _whole(fit: Fit) -> Fit:
    """Its variables are balanced already, if they are to be."""
    assert fit.sample.whole is not None
    spec = replace(fit.spec, within={}, balance=False, solver=Solver("exact"))
    return solve(checked_solver(SolverInput(spec, replace(fit.sample.whole, notes=Notes()))))


def _correlations(fit: Fit, whole: Fit) -> Matrix:
    sums = fit.sample.fold(partial(_moments, fit.scorer, whole.scorer), "Comparing the axes")
    means = sums[0, 1:] / sums[0, 0]
    covariances = sums[1:, 1:] / sums[0, 0] - np.outer(means, means)
    matrix = statistics.correlations(covariances, np.ones(len(means)))
    return matrix[: fit.dimensions, fit.dimensions :]


def _moments(own: Scorer, whole: Scorer, cases: Cases) -> Matrix:
    columns = np.c_[np.ones(cases.block.size), own.standard(cases), whole.standard(cases)]
    return columns[cases.active].T * cases.weights[cases.active] @ columns[cases.active]


def _in_words(fit: Fit, whole: Fit, matrix: Matrix) -> Statement:
    share = fit.sample.total_weight / whole.sample.total_weight
    sentences = [f"The class is {share:.0%} of the sample."]
    for s, row in enumerate(np.nan_to_num(matrix[:4]), 1):
        closest = int(np.abs(row).argmax())
        sentences.append(
            f"Its dimension {s} is closest to the whole sample's dimension {closest + 1} "
            f"(r = {row[closest]:.2f})."
        )
    return Statement("Class", " ".join(sentences))
