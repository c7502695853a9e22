"""The tables of CATPCA that differ from a spec's: their layout, and notes on what is ours."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine.statistics import cronbach_alpha
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import records
from mca_cli.report.table import Grid, Heading, Row, Table, dimension_headings
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import TableSpec

_VAF = "Variance Accounted For"
_SUPPLEMENTARY = "Supplementary variable."
_OURS = "The start, the stopping rule and the knots of splines are this program's own."
_OUR_SAMPLES = "The samples are not balanced, and the intervals are this program's own."
_TOTAL_ALPHA = "Total alpha is based on the total eigenvalue. It is the reliability of no score."
_MULTIPLE = " A multiple nominal variable counts in that by its mean over the dimensions."
_MEAN_FIT = "The total is the mean of the eigenvalues. SPSS may print their sum."


def presented(analysis: Analysis) -> Analysis:
    changes: dict[str, Callable[[Table], Table]] = {
        "model_summary": lambda table: _noted(_OURS, _with_total(analysis, table)),
        "stability": partial(_noted, _OUR_SAMPLES),
        "iteration_history": partial(_noted, _MEAN_FIT),
        "discrimination": partial(_variance_accounted_for, analysis),
    }

    def build(name: str, choice: TableSpec) -> Table | None:
        table = analysis.catalogue[name].build(choice)
        return table and changes[name](table)

    own = {name: analysis.catalogue[name]._replace(build=partial(build, name)) for name in changes}
    return replace(analysis, catalogue={**analysis.catalogue, **own})


def _noted(note: str, table: Table) -> Table:
    return replace(table, grids=lambda: [replace(g, notes=[*g.notes, note]) for g in table.grids()])


def _with_total(analysis: Analysis, table: Table) -> Table:
    """CATPCA prints one total, with an alpha. The tidy form keeps the plain sums."""

    def grids() -> list[Grid]:
        (grid,) = table.grids()
        levels = {options.name: options.level for options in analysis.spec.variables}
        active = [row for row in records(analysis, "discrimination") if row["role"] == "active"]
        if not has_levels(analysis.spec):  # it is then that of MULTIPLE CORRESPONDENCE
            return [grid]
        weight = sum(row["weight"] for row in active)
        of_multiple = sum(
            row["weight"] * row["mean"] for row in active if levels[row["variable"]] == "nominal"
        )
        *_, sums, _ = table.records()
        count = len(analysis.axes)
        total = float(sums["eigenvalue"] or 0) - (count - 1) * of_multiple
        figures = {
            "alpha": float(cronbach_alpha(np.array(total), weight)),
            "eigenvalue": total,
            "inertia": total / weight,
        }
        *rows, summed, _ = grid.rows
        pairs = zip(grid.headings, summed.cells, strict=True)
        cells = [figures.get(heading.column or "", cell) for heading, cell in pairs]
        has_alpha = any(heading.column == "alpha" for heading in grid.headings)
        note = (_TOTAL_ALPHA * has_alpha + _MULTIPLE * bool(of_multiple)).strip()
        return [replace(grid, rows=[*rows, summed._replace(cells=cells, note=note or None)])]

    return replace(table, grids=grids)


def _variance_accounted_for(analysis: Analysis, table: Table) -> Table:
    """By the centroids of a variable's categories, and by their places on its vector."""
    records = table.records()
    count = len(analysis.axes)
    places = {variable.name: place for place, variable in enumerate(analysis.variables)}
    rows = [places[str(record["variable"])] for record in records]
    fitted = np.array([[r[f"dim_{s + 1}"] for s in range(count)] for r in records], float)
    centroids = (
        analysis.exhibits["centroid_variance"][rows] if has_levels(analysis.spec) else fitted
    )
    levels = {options.name: options.level for options in analysis.spec.variables}
    has_vector = np.array([levels[str(record["variable"])] != "nominal" for record in records])
    weights = np.array([r["weight"] if r["role"] == "active" else 0 for r in records], float)

    def row(label: str, centroid: Vector, vector: Vector, note: str | None = None) -> Row:
        cells = np.r_[centroid, centroid.mean(), vector, vector.sum()].tolist()
        return Row((label,), cells, note=note)

    def grids() -> list[Grid]:
        vectors = np.where(has_vector[:, None], fitted, np.nan)
        body = [
            row(analysis.variables[j].row_heading, own, vector, None if weight else _SUPPLEMENTARY)
            for j, weight, own, vector in zip(rows, weights, centroids, vectors, strict=True)
        ]
        totals = weights @ centroids, weights * has_vector @ fitted
        body.append(row("Active Total", *totals)._replace(total=True))
        headings = [
            *dimension_headings("Centroid Coordinates", count=count),
            Heading(("Centroid Coordinates", "Mean")),
            *dimension_headings("Vector Coordinates", count=count),
            Heading(("Vector Coordinates", "Total")),
        ]
        notes = ["The columns are dimensions. A vector's figures are its squared loadings."]
        return [Grid(_VAF, ("Variable",), headings, body, notes)]

    return replace(table, title=_VAF, grids=grids)
