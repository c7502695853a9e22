"""The cases of each category as a cloud of their own: its mean, its variance, and who differs."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.value_sets import GapRules, ValueSet
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Cases
from mca_cli.engine.comparison import Comparison
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import CaseColumn, Fit
from mca_cli.fitting.inference import design_tests
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.findings import Findings
from mca_cli.followups.score_splits import score_splits
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.table import (
    Cell,
    Grid,
    Heading,
    Row,
    Table,
    TableKind,
    dimension_headings,
    table_of,
)
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_MOST_COMPARED = 100  # categories of one variable, which make 4,950 pairs
_SCALE = "In principal coordinates, where a dimension's variance is its inertia."
_BASE = "Over the active cases that answer each variable."


class _Grouping(NamedTuple):
    """A variable, or a column that the analysis gives the cases, such as their cluster."""

    book: Codebook
    label: str


class _Subclouds(NamedTuple):
    """Those of one variable."""

    book: Codebook
    label: str
    comparison: Comparison

    @property
    def present(self) -> Integers:
        return np.flatnonzero(self.comparison.weights > 0)

    @property
    def variances(self) -> Matrix:
        squares = ratio(self.comparison.moments.squares, self.comparison.weights[:, None])
        return np.maximum(squares - self.comparison.means**2, 0)

    @property
    def parts(self) -> tuple[Vector, Vector]:
        """The variance between the categories, and the mean of those within them."""
        weights = self.comparison.weights[self.present]
        shifts = self.comparison.means[self.present] - self.comparison.centres[0]
        return weights @ shifts**2 / weights.sum(), weights @ self.variances[
            self.present
        ] / weights.sum()


def check(solver_input: SolverInput) -> None:
    """Nothing is computed until a table is asked for."""


def run(fit: Fit) -> Findings:
    lacking = "" if fit.sample.blocks else "the data has no cases"
    named = any(table.variables for table in fit.spec.tables or () if "subcloud" in table.name)
    empty = "" if named or _chosen(fit, ()) else "there is no supplementary or crossed variable"
    kinds = {"subclouds": subclouds, "subcloud_differences": subcloud_differences}
    return Findings(
        {
            name: TableKind(partial(build, fit), ("variables",), lacking=lacking, empty=empty)
            for name, build in kinds.items()
        }
    )


def subclouds(fit: Fit, choice: TableSpec) -> Table | None:
    if not (
        clouds := [c for c in _measured(fit, _chosen(fit, choice.variables)) if len(c.present)]
    ):
        return None
    records: list[tuple[Cell, ...]] = []
    for cloud in clouds:
        book = cloud.book
        weights = cloud.comparison.weights.tolist()
        figures = np.dstack([cloud.comparison.means, cloud.variances]).tolist()
        records += [
            (book.name, book.categories[k], s, mean, variance, book.labels[k], weights[k])
            for k in cloud.present.tolist()
            for s, (mean, variance) in enumerate(figures[k], 1)
        ]

    def grids() -> list[Grid]:
        headings = [Heading(("Frequency",), "count")]
        for name in ("Mean", "Variance"):
            headings += dimension_headings(name, "Dimension", count=fit.dimensions)
        rows = [row for cloud in clouds for row in _rows(cloud)]
        return [Grid("Subclouds", ("Variable", "Category"), headings, rows, [_SCALE, _BASE])]

    columns = "variable", "category", "dimension", "mean", "variance", "label", "frequency"
    return table_of("subclouds", "Subclouds", layout.as_columns(columns, records), grids)


def _rows(cloud: _Subclouds) -> Iterator[Row]:
    cells = np.c_[cloud.comparison.weights, cloud.comparison.means, cloud.variances].tolist()
    for k in cloud.present.tolist():
        yield Row((cloud.label, cloud.book.labels[k]), cells[k])
    between, within = cloud.parts
    totals = {"Within": within, "Between": between, "Eta Squared": ratio(between, between + within)}
    for name, figures in totals.items():
        yield Row((cloud.label, name), [None] * (1 + len(figures)) + figures.tolist(), True)


def subcloud_differences(fit: Fit, choice: TableSpec) -> Table | None:
    chosen = _chosen(fit, choice.variables)
    few = [each for each in chosen if len(each.book.categories) <= _MOST_COMPARED]
    clouds = [cloud for cloud in _measured(fit, few) if len(cloud.present) > 1]
    if not clouds:
        return None
    records: list[tuple[Cell, ...]] = []
    rows = []
    for cloud, covariances in zip(clouds, _covariances(fit, clouds), strict=True):
        name = cloud.book.name
        names = cloud.book.categories
        labels = cloud.book.labels
        for a, b, figures in _pairs(cloud, covariances):
            records += [
                (name, names[a], names[b], s, *f) for s, f in enumerate(figures.T.tolist(), 1)
            ]
            rows.append(Row((cloud.label, labels[a], labels[b]), figures[[2, 1]].ravel().tolist()))
    headings = dimension_headings("Scaled Difference", count=fit.dimensions)
    headings += dimension_headings("Test Value", count=fit.dimensions)
    notes = [
        "The first mean less the second, in standard deviations of the dimension. By a common rule "
        "0.5 is notable and 1 is large.",
        f"A test value beyond ±{fit.basis.critical_value:.2f} is significant at 5%, for one pair "
        f"chosen beforehand; for an active variable it only ranks. {_BASE} {fit.basis.text}",
    ]
    if len(few) < len(chosen):
        notes.append(f"A variable with over {_MOST_COMPARED} categories is left out.")
    grid = Grid("Subcloud Differences", ("Variable", "Category", "Against"), headings, rows, notes)
    columns = "variable", "category", "with_category", "dimension", "difference", "vtest", "scaled"
    block = layout.as_columns(columns, records)
    return table_of("subcloud_differences", grid.title, block, lambda: [grid])


def _pairs(cloud: _Subclouds, covariances: Matrix) -> Iterator[tuple[int, int, Matrix]]:
    """Two categories, with rows for their difference, its test value, and it scaled."""
    means = cloud.comparison.means
    weights = cloud.comparison.weights
    deviations = np.sqrt(np.add(*cloud.parts))
    for a, b in combinations(cloud.present.tolist(), 2):
        contrast = np.array([1, -1]) / weights[[a, b]]
        difference = means[a] - means[b]
        variances = covariances[:, [a, b]][:, :, [a, b]] @ contrast @ contrast
        errors = np.sqrt(np.where(variances > 1e-20, variances, 0))
        yield a, b, np.array([difference, ratio(difference, errors), ratio(difference, deviations)])


def _covariances(fit: Fit, clouds: list[_Subclouds]) -> Iterator[Matrix]:
    """For each dimension, those of the categories' totals of w (x − m), were they all alike."""
    if fit.sample.sampling.design:
        subjects = [(c.comparison.centres[0], len(c.book.categories)) for c in clouds]
        splits = _splits(fit, [cloud.book for cloud in clouds])
        spreads = design_tests.spreads(fit.sample, splits, subjects)
        yield from (spread.covariances * (spread.freedom > 0) for spread in spreads)
        return
    yield from (cloud.comparison.covariances() for cloud in clouds)


def _chosen(fit: Fit, names: tuple[str, ...]) -> list[_Grouping]:
    """Those named or, failing that, the supplementary and the crossed. No measurement has any."""
    variables = fit.sample.coder.variables
    if not names:
        crossed = [variable.name for variable in fit.spec.variables if variable.cross]
        names = (*crossed, *(v.name for v in variables if v.role == "supplementary"))
        listed = (name for table in fit.spec.tables or () for name in table.variables)
        names += tuple(name for name in listed if name in _added(fit))
    groupings = []
    for column in _added(fit).values():
        numbers = tuple(str(number + 1) for number in range(len(column.categories)))
        book = Codebook(column.name, numbers, column.categories, GapRules(ValueSet()))
        groupings.append(_Grouping(book, column.label))
    if any(variable.name in names for variable in variables):
        books = (variable.codebook for variable in variables)
        groupings += map(_Grouping, books, layout.block_labels(variables))
    return [
        each
        for each in groupings
        if each.book.name in names and each.book.categories and not each.book.deviation
    ]


def _added(fit: Fit) -> dict[str, CaseColumn]:
    taken = {variable.name for variable in fit.sample.coder.variables}
    return {column.name: column for column in fit.columns if column.name not in taken}


def _splits(fit: Fit, books: Sequence[Codebook]) -> design_tests.Splits:
    """The added columns must come first, as `_chosen` has them."""
    added = _added(fit)
    columns = [added[book.name] for book in books if book.name in added]
    of_variables = score_splits(fit, books[len(columns) :])
    if not columns:
        return of_variables
    return partial(_with_added, fit.scorer, np.sqrt(fit.solution.inertias), columns, of_variables)


def _with_added(
    scorer: Scorer,
    scale: Vector,
    columns: Sequence[CaseColumn],
    others: design_tests.Splits,
    cases: Cases,
) -> Iterator[design_tests.Split]:
    standard = scorer.standard(cases)
    for column in columns:
        groups = np.nan_to_num(column.values(cases, standard)).astype(int) - 1
        yield design_tests.Split(groups, len(column.categories), standard * scale)
    yield from others(cases)


def _measured(fit: Fit, chosen: list[_Grouping]) -> list[_Subclouds]:
    if not chosen or fit.sample.blocks is None:
        return []
    comparisons = design_tests.compare(fit.sample, _splits(fit, [each.book for each in chosen]))
    return [_Subclouds(*each, own) for each, own in zip(chosen, comparisons, strict=True)]
