"""The results of the bootstrap, and their table."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.fitting.fit import Fit
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

FEWEST_CASES = 10  # of a category, for an interval

_COLUMNS = ("dimension", "variable", "category", "statistic", "estimate", "se", "lower", "upper")
_ROTATED = "Each sample is rotated to the solution by Procrustes' method."
_BIASED = "The estimates are biased upwards, and the intervals are moved down to allow for it."
_ABOUT = {
    "eigenvalue": ("Eigenvalues", _BIASED),
    "discrimination": ("Discrimination Measures", _BIASED),
    "coordinate": ("Category Coordinates", _ROTATED),
    "loading": ("Loadings", "They are widened to allow for the bias of the estimates."),
}
_OWN_ROTATION = "Each sample is rotated as the solution was."


class Intervals(NamedTuple):
    estimate: Matrix
    standard_error: Matrix
    lower: Matrix
    upper: Matrix
    absent: Mask
    withheld: dict[int, str]  # why a dimension, from 0, has no ends
    too_few: Mask | None = None  # the rows that have none, for lack of cases


@dataclass(frozen=True)
class Stability:
    samples: int
    level: float
    eigenvalues: Intervals  # in one row
    discrimination: Intervals
    coordinates: Intervals
    covariances: list[Matrix]  # of each point's coordinates
    loadings: Intervals | None = None


class _Subject(NamedTuple):
    """What a row of estimates is about."""

    row: int
    variable: str | None = None
    category: str | None = None
    stub: tuple[str, ...] = ()


def stability(fit: Fit, result: Stability, choice: TableSpec) -> Table:
    parts = _parts(fit, result, choice)
    records = [
        (s + 1, subject.variable, subject.category, statistic, *_figures(intervals, subject.row, s))
        for statistic, intervals, subjects in parts
        for s in range(fit.dimensions)
        for subject in subjects
    ]

    def grids() -> Iterator[Grid]:
        interval = f"{100 * result.level:g}% Interval"
        paths = ("Estimate",), ("Std. Error",), (interval, "Lower"), (interval, "Upper")
        for statistic, intervals, subjects in parts:
            rows = [
                Row((*stub, str(s + 1)), _figures(intervals, row, s), note=_note(intervals, row, s))
                for row, _, _, stub in subjects
                for s in range(fit.dimensions)
            ]
            title, note = _ABOUT[statistic]
            if note == _ROTATED and fit.spec.rotation != "none":
                note = _OWN_ROTATION
            notes = [f"Percentile intervals from {result.samples:,} bootstrap samples. {note}"]
            notes += [f"The base is all active cases: {fit.basis.text}"]
            notes += [layout.normalization_note(fit)] if statistic == "coordinate" else []
            depth = {"eigenvalue": 0, "coordinate": 2}.get(statistic, 1)
            stub = (*("Variable", "Category")[:depth], "Dimension")
            yield Grid(f"Stability of the {title}", stub, list(map(Heading, paths)), rows, notes)

    return table_of("stability", "Stability", layout.as_columns(_COLUMNS, records), grids)


def largest_loadings(fit: Fit, result: Stability) -> Grid:
    """What a paper needs of the stability table: each variable's largest loading."""
    from mca_cli.followups.loadings import by_dimension

    found = result.loadings
    assert found is not None
    rows = [j for j in by_dimension(found.estimate) if fit.variables[j].level != "nominal"]
    largest = np.abs(found.estimate[rows]).round(9).argmax(axis=1)
    interval = f"{100 * result.level:g}% Interval"
    columns: Columns = [
        layout.variable_stub(fit.variables, rows),
        Stub("dimension", largest + 1, "Dimension"),
        Column("loading", found.estimate[rows, largest], "Loading", "hundredths"),
        Column("lower", found.lower[rows, largest], (interval, "Lower"), "hundredths"),
        Column("upper", found.upper[rows, largest], (interval, "Upper"), "hundredths"),
    ]
    return Declaration(
        "Intervals of the Largest Loadings",
        columns,
        notes=[f"From {result.samples:,} bootstrap samples, widened to allow for bias."],
        row_notes=[found.withheld.get(s) for s in largest.tolist()],
    ).grid()


def _parts(
    fit: Fit, result: Stability, choice: TableSpec
) -> list[tuple[str, Intervals, list[_Subject]]]:
    wanted = layout.chosen(fit.variables, choice)
    labels = layout.block_labels(fit.variables)
    variables = [
        _Subject(j, fit.variables[j].name, None, (labels[j],))
        for j in np.flatnonzero(wanted).tolist()
    ]
    points = enumerate(
        zip(fit.points.variables, fit.points.names(fit.points.point_slots), strict=True)
    )
    categories = [
        _Subject(row, variable, category, (labels[j], label))
        for row, (j, (variable, category, label)) in points
        if wanted[j]
    ]
    parts = [
        ("eigenvalue", result.eigenvalues, [_Subject(0)]),
        ("discrimination", result.discrimination, variables),
        ("coordinate", result.coordinates, categories),
    ]
    scaled = [subject for subject in variables if fit.variables[subject.row].level != "nominal"]
    if result.loadings and scaled:
        parts.append(("loading", result.loadings, scaled))
    return parts


def _figures(intervals: Intervals, row: int, s: int) -> list[float]:
    figures = intervals.estimate, intervals.standard_error, intervals.lower, intervals.upper
    return [float(figure[row, s]) for figure in figures]


def _note(intervals: Intervals, row: int, s: int) -> str | None:
    if intervals.too_few is not None and intervals.too_few[row]:
        return f"No interval: the category has under {FEWEST_CASES} cases."
    note = "Absent from some samples; the figures rest on the others."
    return intervals.withheld.get(s, note if intervals.absent[row].any() else None)
