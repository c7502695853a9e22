"""The row points (axis 0) and the column points (axis 1), and how far to trust their scores."""

from itertools import compress

import numpy as np

from mca_cli.report.table import (
    Grid,
    Heading,
    Row,
    Table,
    dimension_headings,
    per_dimension,
    table_of,
)
from mca_cli.tables.two_way.notes import category_notes, confidence_notes, distance_notes
from mca_cli.two_way import SidePoints, TwoWayFit
from mca_cli.two_way.crosstab import Side


def overview(fit: TwoWayFit, axis: int, normalization: str) -> Table:
    kind, side, points = _along(fit, axis)
    title = f"Overview {kind.title()} Points"
    block = {
        "category": list(side.categories),
        "label": list(side.labels),
        "role": ["supplementary" if extra else "active" for extra in points.supplementary],
        "mass": points.masses,
        "inertia": points.inertias,
        **per_dimension("dim", points.scores),
        **per_dimension("ctr", points.contributions),
        **per_dimension("cos2", points.squared_cosines),
    }
    notes = [normalization, *distance_notes(fit)]
    return table_of(f"{kind}_points", title, block, lambda: [_overview(fit, axis, title, notes)])


def score_confidence(fit: TwoWayFit, axis: int, normalization: str) -> Table:
    kind, side, points = _along(fit, axis)
    title = f"Confidence {kind.title()} Points"
    deviations, correlations = fit.score_confidence(axis)
    first, second = np.triu_indices(fit.dimensions, 1)
    pairs = list(zip(first + 1, second + 1, strict=True))
    between = correlations[:, first, second]
    labels = list(compress(side.labels, points.active))
    block = {
        "category": list(compress(side.categories, points.active)),
        "label": labels,
        **per_dimension("sd", deviations),
        **{f"corr_{s}_{t}": column for (s, t), column in zip(pairs, between.T, strict=True)},
    }

    def grids() -> list[Grid]:
        headings = [
            *dimension_headings("Standard Deviation in Dimension", count=fit.dimensions),
            *(Heading(("Correlation", f"{s}-{t}")) for s, t in pairs),
        ]
        figures = np.hstack([deviations, between]).tolist()
        notes = compress(category_notes(points, kind), points.active)
        rows = [
            Row((label,), cells, note=note)
            for label, cells, note in zip(labels, figures, notes, strict=True)
        ]
        return [Grid(title, (side.label,), headings, rows, [normalization, *confidence_notes(fit)])]

    return table_of(f"{kind}_confidence", title, block, grids)


def _along(fit: TwoWayFit, axis: int) -> tuple[str, Side, SidePoints]:
    if axis == 0:
        return "row", fit.crosstab.rows, fit.rows
    return "column", fit.crosstab.columns, fit.columns


def _overview(fit: TwoWayFit, axis: int, title: str, notes: list[str]) -> Grid:
    kind, side, points = _along(fit, axis)
    count = fit.dimensions
    to_point = ("Contribution", "Of Dimension to Inertia of Point")
    headings = [
        Heading(("Mass",)),
        *dimension_headings("Score in Dimension", count=count),
        Heading(("Inertia",)),
        *dimension_headings("Contribution", "Of Point to Inertia of Dimension", count=count),
        *dimension_headings(*to_point, count=count),
        Heading((*to_point, "Total")),
    ]
    cosines = points.squared_cosines
    figures = np.column_stack(
        [
            points.masses,
            points.scores,
            points.inertias,
            points.contributions,
            cosines,
            cosines.sum(1),
        ]
    ).tolist()
    rows = [
        Row((label,), cells, note=note)
        for label, cells, note in zip(
            side.labels, figures, category_notes(points, kind), strict=True
        )
    ]
    blank = [None] * count
    inertia = float(points.inertias[points.active].sum())
    total = Row(("Active Total",), [1.0, *blank, inertia, *[1.0] * count, *blank, None], total=True)
    return Grid(title, (side.label,), headings, [*rows, total], notes)
