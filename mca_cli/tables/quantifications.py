"""Quantifications and contributions of the categories."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mca_cli.arrays import Integers, Matrix
from mca_cli.fitting.fit import Fit
from mca_cli.report.table import (
    Grid,
    Heading,
    Row,
    Table,
    dimension_headings,
    per_dimension,
    table_of,
)
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout
from mca_cli.tables.inference_notes import own_limit, test_value_note

_STUB = ("Variable", "Category")
_FREQUENCY = Heading(("Frequency",), "count")
_RARE_SHARE = 0.05
_RARE = (
    f"A rare category, under {_RARE_SHARE:.0%} of the cases, which can pull an axis to itself. "
    "Consider `merge` or `exclude`."
)
_EXCLUDED = "Excluded from the axes, and placed as a supplementary category."
_UNSEEN = "Used only by supplementary cases, and placed at the mean of their scores."


def quantifications(fit: Fit, choice: TableSpec) -> Table:
    figures = fit.categories
    shown = _shown(fit, choice)

    def grids() -> list[Grid]:
        cells = np.column_stack([figures.frequencies, figures.coordinates, figures.test_values])
        rows = []
        for index, label, own in _blocks(fit, shown):
            rows += _rows(fit, label, own, cells, mark_rare=True)
            if missing := _passive_frequency(fit, index):
                rows.append(Row((label, "Missing"), [missing, *[None] * (2 * fit.dimensions)]))
        centroids = fit.powers[1] == 1 and fit.method.centroids
        coordinates = "Centroid Coordinates" if centroids else "Coordinates"
        headings = dimension_headings(coordinates, "Dimension", count=fit.dimensions)
        headings += dimension_headings("Test Value", "Dimension", count=fit.dimensions)
        notes = [layout.normalization_note(fit), test_value_note(fit)]
        if fit.scorer.filler:
            notes.append("Frequencies include the shares of the imputed gaps.")
        notes += layout.stem_notes(fit.variables)
        return [Grid("Quantifications", _STUB, [_FREQUENCY, *headings], rows, notes)]

    block = _identities(fit, shown) | per_dimension("dim", figures.coordinates[shown])
    block |= per_dimension("vtest", figures.test_values[shown])
    return table_of("quantifications", "Quantifications", block, grids)


def category_contributions(fit: Fit, choice: TableSpec) -> Table:
    figures = fit.categories
    shown = _shown(fit, choice)

    def grids() -> list[Grid]:
        cosines = layout.with_total(figures.squared_cosines)
        cells = np.column_stack([figures.masses, figures.inertias, figures.contributions, cosines])
        rows = []
        for _, label, own in _blocks(fit, shown):
            rows += _rows(fit, label, own, cells, mark_rare=False)
            if len(active := own[figures.active[own]]):
                totals = (figures.copies[active] @ cells[active, : 2 + fit.dimensions]).tolist()
                rows.append(Row((label, "Total"), totals + [None] * (fit.dimensions + 1), True))
        headings = layout.contribution_headings(fit.dimensions)
        note = "A row is one copy of a weighted variable; its total counts all copies."
        notes = [note] if (figures.copies != 1).any() else []
        return [Grid("Category Contributions", _STUB, headings, rows, notes)]

    block = _identities(fit, shown)
    block |= {"mass": figures.masses[shown], "inertia": figures.inertias[shown]}
    block |= per_dimension("ctr", figures.contributions[shown])
    block |= per_dimension("cos2", figures.squared_cosines[shown])
    return table_of("category_contributions", "Category Contributions", block, grids)


def _shown(fit: Fit, choice: TableSpec) -> Integers:
    return np.flatnonzero(layout.chosen(fit.variables, choice)[fit.categories.variables])


def _identities(fit: Fit, shown: Integers) -> dict[str, Any]:
    figures = fit.categories
    names = [figures.names[row] for row in shown.tolist()]
    block = layout.as_columns(("variable", "category", "label"), names)
    roles = layout.roles(figures.active[shown])
    return block | {"role": roles, "frequency": figures.frequencies[shown]}


def _blocks(fit: Fit, shown: Integers) -> Iterator[tuple[int, str, Integers]]:
    """Each variable's number and heading, and its rows of the figures."""
    labels = layout.block_labels(fit.variables)
    present, starts = np.unique(fit.categories.variables[shown], return_index=True)
    for index, own in zip(present.tolist(), np.split(shown, starts[1:]), strict=False):
        yield index, labels[index], own


def _rows(fit: Fit, label: str, own: Integers, cells: Matrix, mark_rare: bool) -> list[Row]:
    figures = fit.categories
    frequencies = figures.frequencies[own]
    active = figures.active[own]
    # Among dozens of categories all are small; a rare one is small beside the others too.
    limit = min(_RARE_SHARE * fit.sample.total_weight, frequencies.mean() / 2)
    notes = np.full(len(own), None)
    if mark_rare and fit.basis.freedom:
        notes[:] = [own_limit(fit, row) for row in own]
    notes[active & (frequencies < limit) & mark_rare] = _RARE
    notes[~active & active.any()] = _EXCLUDED
    notes[frequencies == 0] = _UNSEEN
    notes[active & (frequencies == 0)] = "No case of the class has it."
    lines = zip(own.tolist(), cells[own].tolist(), notes.tolist(), strict=True)
    return [Row((label, figures.names[row][2]), values, False, note) for row, values, note in lines]


def _passive_frequency(fit: Fit, index: int) -> float:
    slots = fit.sample.coder.slots_of(index)
    passive = (fit.points.slot_points[slots] < 0) & ~fit.sample.coder.imputed[slots]
    return float(fit.sample.sums.frequencies[slots] @ passive)
