"""The loadings and the category values of variables that have a scaling level."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Integers, Matrix
from mca_cli.engine import levels, statistics
from mca_cli.errors import listed
from mca_cli.fitting.fit import Fit
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.report.analysis import Statement
from mca_cli.report.columns import Column, Columns, Declaration, dimension_columns
from mca_cli.report.table import (
    Grid,
    Row,
    Table,
    TableKind,
    dimension_headings,
    per_dimension,
    table_of,
)
from mca_cli.spec.model import ORDERED_LEVELS, TableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.tables import layout

_LARGE = 0.4  # a loading that counts, by the usual rule

_TIED = "Given the same value as the category before it: the analysis does not tell them apart."
_REVERSED = "Reversed: its values run against its codes."
_ROTATIONS = {
    "varimax": "Varimax rotation with Kaiser normalization.",
    "promax": "Promax rotation at the power 4, from varimax with Kaiser normalization.",
    "oblimin": "Direct oblimin rotation with delta 0 and Kaiser normalization.",
}
_FREE = "Not on the scale, so its value is free."


def check(solver_input: SolverInput) -> None:
    """The solver refuses all that a level cannot do."""


def run(fit: Fit) -> Findings:
    tables = {
        "loadings": TableKind(partial(loadings, fit), ("variables", "sorted"), default=True),
        "category_values": TableKind(partial(category_values, fit), ("variables",), default=True),
        "dimension_correlations": _correlations_kind(fit),
    }
    fit.notes.advise(*_ranked_non_answers(fit))
    statement = Statement("Loadings", _in_words(fit))
    # Each variable's fit if it were nominal, which CATPCA prints beside its own.
    free = statistics.discrimination(fit.solution.centroids, fit.problem, len(fit.variables))
    plots = (PlotSpec("loadings"),)
    centroids = dict(zip(fit.points.keys, _centroids(fit), strict=True))
    exhibits = {"centroid_variance": free, "centroids": centroids}
    return Findings(tables, statements=(statement,), plots=plots, exhibits=exhibits)


def loadings_of(fit: Fit) -> Matrix:
    """A row for each analysed variable, of zeros if it is nominal. If oblique, the pattern."""
    return levels.pattern(fit.problem, fit.solution, len(fit.variables))


def loadings(fit: Fit, choice: TableSpec) -> Table:
    shown = sorted(set(fit.points.variables[_valued(fit, choice)].tolist()))
    matrix = loadings_of(fit)[shown]
    structure = levels.loadings(fit.problem, fit.solution, len(fit.variables))[shown]
    columns: Columns = [
        layout.variable_stub(fit.variables, shown),
        Column("role", [fit.variables[index].role for index in shown]),
        *dimension_columns("dim", matrix, "Dimension"),
        Column("communality", (matrix * structure).sum(axis=1), "Communality"),
    ]
    declared = Declaration(
        "Component Loadings",
        columns,
        list(_loading_notes(fit)),
        row_notes=[_REVERSED if fit.variables[index].reverse else None for index in shown],
        printed_rows=by_dimension(matrix) if choice.sorted else None,
    )
    if fit.spec.report.style == "paper":
        declared = _sorted_and_marked(declared, matrix)
    return declared.table("loadings")


def dimension_correlations(correlations: Matrix) -> Table:
    first, second = np.triu_indices(len(correlations), 1)
    title = "Correlations of the Dimensions"

    def grids() -> list[Grid]:
        rows = [Row((str(s),), row) for s, row in enumerate(correlations.tolist(), 1)]
        headings = dimension_headings("Dimension", count=len(correlations))
        return [Grid(title, ("Dimension",), headings, rows, ["Of the object scores."])]

    block = {"dimension": first + 1, "with": second + 1, "r": correlations[first, second]}
    return table_of("dimension_correlations", title, block, grids)


def _correlations_kind(fit: Fit) -> TableKind:
    correlations = fit.solution.correlations
    if correlations is None or fit.dimensions < 2:
        return TableKind(lacking="it needs two dimensions and `rotation: promax` or `oblimin`")
    return TableKind(lambda _: dimension_correlations(correlations), default=True)


def _centroids(fit: Fit) -> Matrix:
    """The mean score of each point's cases, on the scale of the category coordinates."""
    return fit.solution.centroids * fit.category_scale / np.sqrt(fit.solution.inertias)


def by_dimension(matrix: Matrix) -> list[int]:
    """The rows in the order of the dimension on which each loads most, the strongest first.

    >>> by_dimension(np.array([[0.1, 0.9], [0.5, 0.2], [-0.8, 0.1]]))
    [2, 1, 0]
    """
    sizes = np.abs(matrix).round(9)
    return np.lexsort((-sizes.max(axis=1), sizes.argmax(axis=1))).tolist()


def _sorted_and_marked(declared: Declaration, matrix: Matrix) -> Declaration:
    columns = [
        each._replace(style="hundredths") if isinstance(each, Column) else each
        for each in declared.columns
    ]
    note = f"Loadings of {_LARGE:.2f} or more are marked."
    assert not callable(declared.notes)
    return replace(
        declared,
        columns=columns,
        notes=[*declared.notes, note],
        printed_rows=by_dimension(matrix),
        strong=per_dimension("dim", np.abs(matrix).round(2) >= _LARGE),
    )


def category_values(fit: Fit, choice: TableSpec) -> Table:
    assert fit.solution.values is not None
    shown = _valued(fit, choice)
    centroids = dimension_columns("centroid", _centroids(fit)[shown], "Centroid Coordinates")
    columns: Columns = [
        layout.variable_stub(fit.variables, fit.points.variables[shown]),
        *layout.category_columns(fit.points.names(fit.points.point_slots[shown])),
        Column("frequency", fit.real_frequencies[shown], "Frequency", "count"),
        Column("value", fit.solution.values[shown], "Value"),
        # SPSS prints them beside the values.
        *(column.printed_if(fit.spec.origin.is_script) for column in centroids),
    ]
    return Declaration(
        "Category Values",
        columns,
        notes=["The number that stands for each answer, scaled to a mean square of 1."],
        row_notes=partial(_value_notes, fit, shown),
    ).table("category_values")


def _value_notes(fit: Fit, shown: Integers) -> list[str | None]:
    assert fit.solution.values is not None
    points = fit.points
    same_value = np.abs(np.diff(fit.solution.values[shown])) < 1e-9
    same_variable = np.diff(points.variables[shown]) == 0
    tied = np.r_[False, same_value & same_variable]
    notes: list[str | None] = []
    for row, point in enumerate(shown):
        variable = fit.variables[points.variables[point]]
        _, category = points.keys[point]
        if category in variable.non_answers or points.coder.gaps[points.point_slots[point]]:
            notes.append(_FREE)
        else:
            notes.append(_TIED if tied[row] else None)
    return notes


def _valued(fit: Fit, choice: TableSpec) -> Integers:
    """The points that have a value, of the chosen variables."""
    assert fit.solution.values is not None
    wanted = layout.chosen(fit.variables, choice)[fit.points.variables]
    return np.flatnonzero(wanted & ~np.isnan(fit.solution.values))


def _loading_notes(fit: Fit) -> Iterator[str]:
    if fit.solution.correlations is None:
        yield "The correlation of each variable's values with the object scores."
    else:
        yield "The pattern: the weight of each dimension in a variable, with the others held fixed."
    if fit.has_passive_gaps or (fit.problem.active != fit.problem.kept).any():
        yield (
            "A passive gap or an excluded category counts as the value 0, so a loading is only "
            "close to a correlation, and can pass 1."
        )
    if fit.scorer.filler:
        yield "Imputed answers vary less than real ones, so many gaps shrink a variable's loadings."
    if fit.spec.rotation != "none":
        yield _ROTATIONS[fit.spec.rotation]
    if any(variable.level == "spline" for variable in fit.variables):
        yield "A spline's knots lie at quantiles of the cases."
    if any(v.level == "nominal" and v.role == "active" for v in fit.variables):
        yield "A nominal variable has no loadings: see its discrimination measures."


def _ranked_non_answers(fit: Fit) -> Iterator[Advice]:
    """A code such as 9 for "don't know" would pass for the top of the scale."""
    found: dict[str, list[str]] = {}
    for variable in fit.variables:
        book = variable.codebook
        if variable.level in ORDERED_LEVELS:
            on_scale = variable.apparent_non_answers - variable.off_scale
            pairs = zip(book.categories, book.labels, strict=True)
            if ranked := [label for name, label in pairs if name in on_scale]:
                found[variable.name] = ranked
    if found:
        labels = list(dict.fromkeys(label for ranked in found.values() for label in ranked))
        message = (
            f"The scales of {listed(list(found))} count {listed(labels)} as a step like any "
            "other, which distorts their values and loadings."
        )
        yield Advice("non_answers", message, "non_answers: auto")


def _in_words(fit: Fit) -> str:
    """Which variables go with each dimension, the strongest first."""
    matrix = loadings_of(fit)
    labels = layout.block_labels(fit.variables)
    active = np.array([variable.role == "active" for variable in fit.variables])
    marks = ["reversed, " if variable.reverse else "" for variable in fit.variables]
    sentences = []
    for s, column in enumerate(matrix.T, 1):
        order = np.argsort(-np.abs(column).round(9), kind="stable")
        strong = [j for j in order.tolist() if active[j] and abs(column[j]) >= _LARGE]
        parts = [f"“{labels[j]}” ({marks[j]}{column[j]:+.2f})" for j in strong[:4]]
        if named := ", ".join(parts):
            sentences.append(f"Dimension {s} loads most on {named}.")
    return " ".join(sentences)
