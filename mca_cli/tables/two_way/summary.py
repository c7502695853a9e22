"""The singular values, the test and the standard deviations, which SPSS prints as one Summary."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mca_cli.phrases import counted
from mca_cli.report.table import (
    Cell,
    Grid,
    Heading,
    Row,
    Table,
    cells,
    per_dimension,
    table_of,
)
from mca_cli.tables.two_way.notes import confidence_notes, distance_notes, sample_notes
from mca_cli.two_way import TwoWayFit


class _Column(NamedTuple):
    heading: Heading
    cells: list[Cell]  # for the leading dimensions
    total: Cell = None


def eigenvalues(fit: TwoWayFit, available: Collection[str]) -> Table:
    """For the eye it takes in `chi_square` and `confidence`, where the distance has them."""
    block = {
        "dimension": np.arange(len(fit.singular_values)) + 1,
        "singular_value": fit.singular_values,
        "inertia": fit.singular_values**2,
        "percent": fit.percents,
        "cumulative": np.cumsum(fit.percents),
    }
    return table_of("eigenvalues", "Summary", block, lambda: [_summary(fit, available)])


def chi_square(fit: TwoWayFit) -> Table:
    def grids() -> list[Grid]:
        columns = _test_columns(fit)
        row = Row(
            ("Rao-Scott" if fit.crosstab.survey else "Pearson",),
            [column.total for column in columns],
        )
        return [Grid(title, ("Test",), [c.heading for c in columns], [row], sample_notes(fit))]

    title = "Test of Independence"
    test = fit.chi_square()
    block = {
        "chi_square": [test.statistic],
        "df": [test.df],
        "p": [test.p],
        "p_permuted": [fit.permuted_p or np.nan],
    }
    return replace(table_of("chi_square", title, block, grids), part_of="eigenvalues")


def confidence(fit: TwoWayFit) -> Table:
    def grids() -> list[Grid]:
        columns = _confidence_columns(fit)
        headings = [column.heading for column in columns]
        rows = _rows(columns, fit.dimensions)
        return [Grid(title, ("Dimension",), headings, rows, confidence_notes(fit))]

    title = "Confidence Singular Value"
    deviations, correlations = fit.singular_value_confidence()
    block = {
        "dimension": np.arange(fit.dimensions) + 1,
        "sd": deviations,
        **per_dimension("corr", correlations),
    }
    return replace(table_of("confidence", title, block, grids), part_of="eigenvalues")


def _summary(fit: TwoWayFit, available: Collection[str]) -> Grid:
    inertias = fit.singular_values**2
    shares = fit.percents / 100
    columns = [
        _Column(Heading(("Singular Value",)), cells(fit.singular_values)),
        _Column(Heading(("Inertia",)), cells(inertias), float(inertias.sum())),
    ]
    notes = distance_notes(fit)
    if "chi_square" in available:
        columns += _test_columns(fit)
        notes += sample_notes(fit)
    columns += [
        _Column(Heading(("Proportion of Inertia", "Accounted for")), cells(shares), 1.0),
        _Column(Heading(("Proportion of Inertia", "Cumulative")), cells(np.cumsum(shares)), 1.0),
    ]
    if "confidence" in available:
        columns += _confidence_columns(fit, "Confidence Singular Value")
        notes += [note for note in confidence_notes(fit) if note not in notes]
    total = Row(("Total",), [column.total for column in columns], total=True)
    rows = [*_rows(columns, len(inertias)), total]
    return Grid("Summary", ("Dimension",), [column.heading for column in columns], rows, notes)


def _test_columns(fit: TwoWayFit) -> list[_Column]:
    test = fit.chi_square()
    correction = None
    note = f"{counted(test.df, 'degree')} of freedom"
    if fit.crosstab.survey:
        correction = f"Pearson's, divided by the mean design effect, {test.effect:.3g} (Rao-Scott)."
    else:
        note += f"; n = {fit.sample.size:,.1f}".removesuffix(".0")
    if test.f_freedom:
        first, second = test.f_freedom
        note += f"; the test is of F({first:.2f}, {second:,.1f}) = {test.statistic / test.df:.3f}"
    if fit.rows.constrained.any() or fit.columns.constrained.any():
        note += "; each equality set is one category"
    if np.isnan(test.statistic):
        note = "There is no test: the design leaves no way to tell its error"
        correction = None
    return [
        _Column(Heading(("Chi Square",), note=correction), [], test.statistic),
        _Column(Heading(("Sig.",), "p", note + "."), [], test.p),
    ]


def _confidence_columns(fit: TwoWayFit, *above: str) -> list[_Column]:
    deviations, correlations = fit.singular_value_confidence()
    return [
        _Column(Heading((*above, "Standard Deviation")), cells(deviations)),
        *(
            _Column(Heading((*above, "Correlation", str(s + 1))), cells(correlations[:s, s]))
            for s in range(1, fit.dimensions)
        ),
    ]


def _rows(columns: list[_Column], count: int) -> list[Row]:
    return [
        Row((str(s + 1),), [c.cells[s] if s < len(c.cells) else None for c in columns])
        for s in range(count)
    ]
