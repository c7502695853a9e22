"""`fieldwork`: how much of each dimension goes with columns that should explain nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.coding.categories.variable import Variable
from mca_cli.engine.comparison import Comparison
from mca_cli.engine.statistics import ratio
from mca_cli.errors import quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.design_tests import compare
from mca_cli.followups.findings import Findings
from mca_cli.followups.score_splits import score_splits
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.safe_text import clipped
from mca_cli.report.table import TableKind
from mca_cli.spec import snippets
from mca_cli.spec.rules.relations import could_have

_TOO_MUCH = 0.25  # of a dimension's variance, above what so many groups explain by chance


def check(solver_input: SolverInput) -> None:
    """Any column will do."""


def run(fit: Fit) -> Findings:
    by_name = {variable.name: variable for variable in fit.sample.coder.variables}
    variables = [by_name[name] for name in dict.fromkeys(fit.spec.fieldwork)]
    books = [variable.codebook for variable in variables]
    comparisons = compare(fit.sample, score_splits(fit, books))
    tests = [comparison.variance_test() for comparison in comparisons]
    ratios = np.vstack([test.correlation_ratios for test in tests])
    chance = np.array([_by_chance(comparison) for comparison in comparisons])
    fit.notes.advise(*_advice(fit, variables, ratios, ratios - chance[:, None]))
    rows = [variable for variable in variables for _ in range(fit.dimensions)]
    columns: Columns = [
        Stub("variable", [row.name for row in rows], "Variable", [row.label for row in rows]),
        Stub("dimension", list(range(1, fit.dimensions + 1)) * len(variables), "Dimension"),
        Column("eta2", ratios.ravel(), "Eta Squared"),
        Column("p", np.vstack([test.p for test in tests]).ravel(), "Sig.", "p"),
    ]
    note = f"The share of a dimension's variance that lies between the groups. {fit.basis.text}"
    table = Declaration("Effects of the Fieldwork", columns, [note]).table("fieldwork")
    return Findings({"fieldwork": TableKind(lambda _: table, default=True)})


def _by_chance(comparison: Comparison) -> float:
    """The mean eta² of groups that are drawn at random: (G − 1) / (n − 1) for equal weights."""
    weights = comparison.weights[comparison.weights > 0]
    squares = comparison.moments.squared_weights[comparison.weights > 0]
    sizes = squares / weights if comparison.sampled else np.ones(len(weights))
    mean = ratio(sizes @ weights, weights.sum())
    return float(ratio(sizes.sum() - mean, weights.sum() - mean))


def _advice(
    fit: Fit, variables: Sequence[Variable], ratios: Matrix, excesses: Matrix
) -> Iterator[Advice]:
    for s, column in enumerate(np.nan_to_num(excesses).T):
        worst = int(column.round(9).argmax())
        if column[worst] < _TOO_MUCH:
            continue
        variable = variables[worst]
        label = "" if variable.label == variable.name else f" ({clipped(variable.label, 40)})"
        can_control = variable.role != "active" and could_have(fit.spec, "control")
        yield Advice(
            "fieldwork",
            f"{quoted(variable.name)}{label} explains {ratios[worst, s]:.0%} of dimension {s + 1}, "
            "which may thus show how the answers were collected. Interviewers also stand for their "
            "places, so a part of it can be real, and `control` takes that out too.",
            snippets.entry("control", variable.name) if can_control else "",
            s + 1,
        )
