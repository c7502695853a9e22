"""The table itself: its counts, its profiles, and its rows and columns in order of score."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.report.table import Block, Grid, Heading, Row, Style, Table, table_of
from mca_cli.tables.two_way.notes import category_notes
from mca_cli.two_way import TwoWayFit

_MARGIN = "Active Margin"


class _Margin(NamedTuple):
    title: str
    values: Vector


class _Layout(NamedTuple):
    """Cells with a margin at the right and one at the foot, in the crosstab's own order."""

    cells: Matrix
    right: _Margin
    foot: _Margin
    corner: float | None = None
    style: Style = "figure"


def contingency(fit: TwoWayFit) -> Table:
    return _table(fit, "contingency", "Correspondence Table", _counts(fit))


def row_profiles(fit: TwoWayFit) -> Table:
    counts, right, foot, *_ = _counts(fit)
    totals = _divisors(right.values)
    masses = foot.values / foot.values[fit.columns.active].sum()
    layout = _Layout(
        counts / totals[:, None], _Margin(_MARGIN, totals / totals), _Margin("Mass", masses)
    )
    return _table(fit, "row_profiles", "Row Profiles", layout)


def column_profiles(fit: TwoWayFit) -> Table:
    counts, right, foot, *_ = _counts(fit)
    totals = _divisors(foot.values)
    masses = right.values / right.values[fit.rows.active].sum()
    layout = _Layout(counts / totals, _Margin("Mass", masses), _Margin(_MARGIN, totals / totals))
    return _table(fit, "column_profiles", "Column Profiles", layout)


def permuted(fit: TwoWayFit, dimensions: int) -> Table:
    layout = _counts(fit)
    title = "Permuted Correspondence Table"
    orders = {
        s + 1: [_by_score(points.scores[:, s]) for points in (fit.rows, fit.columns)]
        for s in range(min(dimensions, fit.dimensions))
    }
    return Table(
        "permuted",
        title,
        ("dimension", "category", "with_category", "value"),
        lambda: (
            {"dimension": np.full(layout.cells.size, s), **_block(fit, layout, *order)}
            for s, order in orders.items()
        ),
        lambda: (
            _grid(fit, f"{title} According to Dimension {s}", layout, *order)
            for s, order in orders.items()
        ),
    )


def _counts(fit: TwoWayFit) -> _Layout:
    counts = fit.crosstab.counts
    right = counts[:, fit.columns.active].sum(axis=1)
    foot = counts[fit.rows.active].sum(axis=0)
    total = float(right[fit.rows.active].sum())
    return _Layout(counts, _Margin(_MARGIN, right), _Margin(_MARGIN, foot), total, "count")


def _divisors(totals: Vector) -> Vector:
    return np.where(totals > 0, totals, np.nan)


def _by_score(scores: Vector) -> Integers:
    """Rounded, so that categories with one profile keep their order. Empty ones come last."""
    return np.argsort(scores.round(12), kind="stable")


def _table(fit: TwoWayFit, name: str, title: str, layout: _Layout) -> Table:
    order = [np.arange(length) for length in layout.cells.shape]
    block = _block(fit, layout, *order)
    return table_of(name, title, block, lambda: [_grid(fit, title, layout, *order)])


def _block(fit: TwoWayFit, layout: _Layout, rows: Integers, columns: Integers) -> Block:
    def names(categories: Sequence[str], order: Integers) -> list[str]:
        return [categories[position] for position in order]

    return {
        "category": names(fit.crosstab.rows.categories, np.repeat(rows, len(columns))),
        "with_category": names(fit.crosstab.columns.categories, columns) * len(rows),
        "value": layout.cells[np.ix_(rows, columns)].ravel(),
    }


def _grid(fit: TwoWayFit, title: str, layout: _Layout, rows: Integers, columns: Integers) -> Grid:
    down = fit.crosstab.rows
    across = fit.crosstab.columns
    row_notes = category_notes(fit.rows, "row")
    column_notes = category_notes(fit.columns, "column")
    cells, right, foot, corner, style = layout
    headings = [Heading((across.label, across.labels[j]), style, column_notes[j]) for j in columns]
    body = [
        Row((down.labels[i],), [*cells[i, columns].tolist(), right.values[i]], note=row_notes[i])
        for i in rows
    ]
    return Grid(
        title,
        (down.label,),
        [*headings, Heading((across.label, right.title), style)],
        [*body, Row((foot.title,), [*foot.values[columns].tolist(), corner], total=True)],
    )
