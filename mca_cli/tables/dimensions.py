"""Aids to reading the dimensions: what stands at their poles, and what goes with them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.fitting import correlations
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import variance_tests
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
from mca_cli.tables.inference_notes import base_note


class _Landmark(NamedTuple):
    dimension: int
    pole: str
    variable: str
    category: str
    label: str
    coordinate: float
    ctr: float
    vtest: float


def dimension_description(fit: Fit, choice: TableSpec) -> Table:
    landmarks = [landmark for s in range(fit.dimensions) for landmark in _landmarks(fit, s)]
    landmarks = [m for m in landmarks if not choice.variables or m.variable in choice.variables]

    def grids() -> list[Grid]:
        names = [variable.name for variable in fit.variables]
        labels = dict(zip(names, layout.block_labels(fit.variables), strict=True))
        rows = [
            Row((str(m.dimension), m.pole.capitalize(), labels[m.variable], m.label), m[5:])
            for m in landmarks
        ]
        headings = [Heading((name,)) for name in ("Coordinate", "Contribution", "Test Value")]
        notes = [
            "Active categories that contribute more than average, the largest first; then "
            f"supplementary ones whose test value is beyond ±{fit.basis.critical_value:.2f}, at "
            f"the pole to which it points. {base_note(fit)}",
            layout.normalization_note(fit),
        ]
        stub = ("Dim.", "Pole", "Variable", "Category")
        return [Grid("Dimension Description", stub, headings, rows, notes)]

    block = layout.as_columns(_Landmark._fields, landmarks)
    return table_of("dimension_description", "Dimension Description", block, grids)


def dimension_tests(fit: Fit, choice: TableSpec) -> Table | None:
    if fit.sample.blocks is None:
        return None
    shown = np.flatnonzero(layout.chosen(fit.variables, choice)).tolist()
    tests = variance_tests(fit.sample, fit.points, fit.scorer, len(fit.variables))
    cells = np.stack([figure[shown].T.ravel() for figure in tests], axis=1)
    pairs = [(s + 1, j) for s in range(fit.dimensions) for j in shown]

    def grids() -> list[Grid]:
        labels = layout.block_labels(fit.variables)
        blank = "No test is possible: it needs two categories, with more cases or units than that."
        rows = [
            Row((str(s), labels[j]), values, note=blank if np.isnan(values[2]) else None)
            for (s, j), values in zip(pairs, cells.tolist(), strict=True)
        ]
        headings = [Heading(("Eta Squared",)), Heading(("F",)), Heading(("Sig.",), "p")]
        note = (
            "One-way analysis of variance of the object scores. Active variables made the "
            "dimensions, so their significance only ranks them."
        )
        if fit.sample.sampling.sampled:
            note += " F and its degrees of freedom are corrected for the sampling (Rao-Scott)."
        note += f" {base_note(fit)}"
        return [Grid("Dimension Tests", ("Dimension", "Variable"), headings, rows, [note])]

    block = {
        "dimension": [s for s, _ in pairs],
        "variable": [fit.variables[j].name for _, j in pairs],
    }
    figures = dict(zip(("eta2", "f", "p"), cells.T, strict=True))
    return table_of("dimension_tests", "Dimension Tests", block | figures, grids)


def numeric_correlations(fit: Fit, choice: TableSpec, labels: dict[str, str]) -> Table | None:
    names = [name for name in labels if not choice.variables or name in choice.variables]
    if not names:
        return None
    title = "Correlations of Numeric Variables"
    matrix = correlations.with_dimensions(fit, tuple(names))
    rows = [Row((labels[name],), r) for name, r in zip(names, matrix.tolist(), strict=True)]
    note = (
        "Supplementary variables with the object scores, over the active cases that have a value."
    )
    headings = dimension_headings("Dimension", count=fit.dimensions)
    grid = Grid(title, ("Variable",), headings, rows, [note])
    block = {"variable": list(names)} | per_dimension("dim", matrix)
    return table_of("numeric_correlations", title, block, lambda: [grid])


def _landmarks(fit: Fit, s: int) -> Iterator[_Landmark]:
    figures = fit.categories
    coordinates = figures.coordinates[:, s]
    tests = figures.test_values[:, s]
    contributions = figures.contributions[:, s]
    large = contributions * figures.copies[figures.active].sum() > 1 + 1e-6
    significant = ~figures.active & (np.abs(tests) > fit.basis.critical_value)
    # Rounded, so that the solver's last digits do not reorder equal contributions.
    strength = np.where(figures.active, contributions, np.abs(tests)).round(6)
    order = np.lexsort((-strength, ~figures.active))
    # Those who were asked may all lie on one side, so a test says more than its coordinate.
    directions = np.where(figures.active, coordinates, tests)
    for pole, side in (("negative", directions < 0), ("positive", directions > 0)):
        for row in order[((large | significant) & side)[order]]:
            values = map(float, (coordinates[row], contributions[row], tests[row]))
            yield _Landmark(s + 1, pole, *figures.names[row], *values)
