"""The table of each axis (Le Roux and Rouanet, 2010), and the supplementary points beside it."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.fitting.fit import Fit
from mca_cli.report.columns import Column, Columns, Declaration, dimension_columns
from mca_cli.report.table import Grid, Heading, Row, Table, per_dimension, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_TITLE = "Contributions to the Axes"
_DEVIATION = (
    "The part of the axis that lies between a variable's listed categories on the one side and "
    "those on the other."
)


class _Entry(NamedTuple):
    dimension: int
    variable: str
    category: str
    label: str
    pole: str
    ctr: float
    variable_ctr: float
    deviation_ctr: float | None


def axis_table(fit: Fit, choice: TableSpec) -> Table:
    entries = [entry for axis in range(fit.dimensions) for entry in _entries(fit, axis, choice)]

    def grids() -> Iterator[Grid]:
        for dimension, own in groupby(entries, lambda entry: entry.dimension):
            yield _grid(fit, dimension, list(own))

    return table_of("axis_table", _TITLE, layout.as_columns(_Entry._fields, entries), grids)


def supplementary_points(fit: Fit, choice: TableSpec) -> Table | None:
    figures = fit.categories
    wanted = np.array([variable.role == "supplementary" for variable in fit.variables])
    rows = np.flatnonzero((wanted & layout.chosen(fit.variables, choice))[figures.variables])
    if not len(rows):
        return None
    headings = layout.row_headings(fit.variables)
    owners = layout.variable_stub(fit.variables, figures.variables[rows])
    columns: Columns = [
        owners._replace(printed=[headings[owner] for owner in figures.variables[rows]]),
        *layout.category_columns([figures.names[row] for row in rows]),
        Column("frequency", figures.frequencies[rows], "Frequency", "count"),
        *dimension_columns("dim", figures.coordinates[rows], "Dimension", style="hundredths"),
    ]
    notes = [
        f"{layout.normalization_note(fit)} A marked coordinate differs from the centre at the 5% "
        "level, after Holm's correction over the variables and dimensions."
    ]
    strong = per_dimension("dim", figures.findings()[rows])
    declared = Declaration("Supplementary Categories", columns, notes, strong=strong)
    return declared.table("supplementary_points")


def _entries(fit: Fit, axis: int, choice: TableSpec) -> Iterator[_Entry]:
    """The variables in the order of their contributions."""
    figures = fit.categories
    shares = np.nan_to_num(figures.contributions[:, axis]) * figures.active
    large = shares * figures.copies[figures.active].sum() > 1 + 1e-6
    shares = shares * figures.copies
    totals = np.bincount(figures.variables, shares, len(fit.variables))
    wanted = layout.chosen(fit.variables, choice)
    for variable in np.argsort(-totals.round(6), kind="stable"):
        listed = large & (figures.variables == variable) & wanted[variable]
        deviation = _deviation(fit, axis, listed)
        for row in np.flatnonzero(listed):
            pole = "positive" if figures.coordinates[row, axis] > 0 else "negative"
            contributions = float(shares[row]), float(totals[variable]), deviation
            yield _Entry(axis + 1, *figures.names[row], pole, *contributions)


def _deviation(fit: Fit, axis: int, listed: Mask) -> float | None:
    """ab/(a + b) times the squared distance between the two sides, as a share of the axis."""
    figures = fit.categories
    coordinates = figures.coordinates[:, axis]
    sides = (listed & (coordinates < 0), listed & (coordinates > 0))
    if not (sides[0].any() and sides[1].any()):
        return None
    masses = figures.masses * figures.copies
    a, b = (masses[side].sum() for side in sides)
    left, right = (np.average(coordinates[side], weights=masses[side]) for side in sides)
    whole = masses[figures.active] @ coordinates[figures.active] ** 2
    return float(a * b / (a + b) * (left - right) ** 2 / whole)


def _grid(fit: Fit, dimension: int, entries: list[_Entry]) -> Grid:
    names = [variable.name for variable in fit.variables]
    titles = dict(zip(names, layout.row_headings(fit.variables), strict=True))
    rows = []
    for variable, group in groupby(entries, lambda entry: entry.variable):
        own = sorted(group, key=lambda entry: (entry.pole, -round(entry.ctr, 6)))
        for place, entry in enumerate(own):
            sides = [100 * entry.ctr if entry.pole == p else None for p in ("negative", "positive")]
            deviation = entry.deviation_ctr and 100 * entry.deviation_ctr
            whole = [None, None] if place else [100 * entry.variable_ctr, deviation]
            rows.append(Row((titles[variable], entry.label), [*sides, *whole]))
    totals = [sum(float(row.cells[column] or 0) for row in rows) for column in range(2)]
    rows.append(Row(("Total", ""), [*totals, None, None], total=True))
    named = fit.spec.names.of_dimension(dimension)
    headings = [
        Heading(("Category (%)", named.low or "Negative"), "tenths"),
        Heading(("Category (%)", named.high or "Positive"), "tenths"),
        Heading(("Variable (%)",), "tenths"),
        Heading(("Deviation (%)",), "tenths", _DEVIATION),
    ]
    average = 100 / fit.categories.copies[fit.categories.active].sum()
    notes = [f"The categories that contribute more than the average, {average:.1f}%."]
    title = f"Contributions to Dimension {dimension}"
    return Grid(title, ("Variable", "Category"), headings, rows, notes)
