"""Aids to reading the dimensions: what stands at their poles, and what goes with them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.engine.many_tests import LEVEL, two_sided_p
from mca_cli.fitting import correlations
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import variance_tests
from mca_cli.report.columns import Column, Columns, Declaration, Stub, dimension_columns
from mca_cli.report.poles import pooled_contributions
from mca_cli.report.table import (
    Grid,
    Heading,
    Row,
    Table,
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
    borne_out: bool  # False for a supplementary category whose variable fails Holm's correction


def dimension_description(fit: Fit, choice: TableSpec) -> Table:
    landmarks = [landmark for s in range(fit.dimensions) for landmark in _landmarks(fit, s)]
    landmarks = [m for m in landmarks if not choice.variables or m.variable in choice.variables]

    def grids() -> list[Grid]:
        names = [variable.name for variable in fit.variables]
        labels = dict(zip(names, layout.block_labels(fit.variables), strict=True))
        rows = [
            Row((str(m.dimension), m.pole.capitalize(), labels[m.variable], m.label), m[5:8])
            for m in landmarks
            if m.borne_out
        ]
        headings = [Heading((name,)) for name in ("Coordinate", "Contribution", "Test Value")]
        notes = [
            "Active categories that contribute more than average, the largest first; then "
            "supplementary ones that are significant at 5%, if their variable passes Holm's "
            f"correction, at the pole to which their test value points. {base_note(fit)}",
            layout.normalization_note(fit),
        ]
        stub = ("Dim.", "Pole", "Variable", "Category")
        return [Grid("Dimension Description", stub, headings, rows, notes)]

    block = layout.as_columns(_Landmark._fields, landmarks)
    return table_of("dimension_description", "Dimension Description", block, grids)


def dimension_tests(fit: Fit, choice: TableSpec) -> Table | None:
    if fit.sample.blocks is None:
        return None
    shown = np.flatnonzero(layout.chosen(fit.variables, choice))
    tests = variance_tests(fit.sample, fit.points, fit.scorer, len(fit.variables))
    ratios, f, p = (figure[shown].T.ravel() for figure in tests)
    columns: Columns = [
        Stub("dimension", np.arange(1, fit.dimensions + 1).repeat(len(shown)), "Dimension"),
        layout.variable_stub(fit.variables, np.tile(shown, fit.dimensions)),
        Column("eta2", ratios, "Eta Squared"),
        Column("f", f, "F"),
        Column("p", p, "Sig.", "p"),
    ]
    note = (
        "One-way analysis of variance of the object scores. Active variables made the "
        "dimensions, so their significance only ranks them."
    )
    if fit.sample.sampling.sampled:
        note += " F and its degrees of freedom are corrected for the sampling (Rao-Scott)."
    blank = "No test is possible: it needs two categories, with more cases or units than that."
    return Declaration(
        "Dimension Tests",
        columns,
        notes=lambda: [f"{note} {base_note(fit)}"],
        row_notes=[blank if np.isnan(value) else None for value in p],
    ).table("dimension_tests")


def numeric_correlations(fit: Fit, choice: TableSpec, labels: dict[str, str]) -> Table | None:
    names = [name for name in labels if not choice.variables or name in choice.variables]
    if not names:
        return None
    columns: Columns = [
        Stub("variable", names, "Variable", [labels[name] for name in names]),
        *dimension_columns("dim", correlations.with_dimensions(fit, tuple(names)), "Dimension"),
    ]
    note = (
        "Supplementary variables with the object scores, over the active cases that have a value."
    )
    declared = Declaration("Correlations of Numeric Variables", columns, [note])
    return declared.table("numeric_correlations")


def _landmarks(fit: Fit, s: int) -> Iterator[_Landmark]:
    figures = fit.categories
    coordinates = figures.coordinates[:, s]
    tests = figures.test_values[:, s]
    contributions = figures.contributions[:, s]
    is_amount = np.array([variable.level == "numeric" for variable in fit.variables])
    is_amount = is_amount[figures.variables] & figures.active
    pooled = pooled_contributions(contributions, coordinates, figures.variables.tolist(), is_amount)
    large = pooled * figures.copies[figures.active].sum() > 1 + 1e-6
    significant = ~figures.active & (two_sided_p(tests[:, None], figures.freedoms)[:, 0] < LEVEL)
    borne_out = figures.active | figures.findings()[:, s]
    # Rounded, so that the solver's last digits do not reorder equal contributions.
    strength = np.where(figures.active, pooled, np.abs(tests)).round(6)
    order = np.lexsort((-strength, ~figures.active))
    # Those who were asked may all lie on one side, so a test says more than its coordinate.
    directions = np.where(figures.active, coordinates, tests)
    for pole, side in (("negative", directions < 0), ("positive", directions > 0)):
        for row in order[((large | significant) & side)[order]]:
            values = float(coordinates[row]), float(contributions[row]), float(tests[row])
            variable, category, label = figures.names[row]
            yield _Landmark(s + 1, pole, variable, category, label, *values, bool(borne_out[row]))
