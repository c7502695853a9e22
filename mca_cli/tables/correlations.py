"""Correlations of the original and of the transformed variables, and the Burt table."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Matrix
from mca_cli.errors import AnalysisError
from mca_cli.fitting import correlations
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import fits_densely
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_ORIGINAL = "Correlations Original Variables"
_TRANSFORMED = "Correlations Transformed Variables"
_WEIGHTED = "Of the active variables, with their variable weights."


class Correlations:
    """The three tables that come from the same matrices."""

    def __init__(self, fit: Fit) -> None:
        self._fit = fit

    def original(self, choice: TableSpec) -> Table:
        note = "Categories that are not numbers count as 1, 2, ... in their order."
        if self._has_gaps:
            note += " Passive gaps are given the mode."
        shown = self._shown(choice)
        grid = self._grid(_ORIGINAL, self._original, shown, [note])
        return table_of(
            "correlations_original", _ORIGINAL, self._pairs(self._original, shown), lambda: [grid]
        )

    def transformed(self, choice: TableSpec) -> Table:
        matrices = list(enumerate(self._transformed, 1))
        shown = self._shown(choice)
        cells = len(shown) ** 2
        blocks = [{"dimension": np.full(cells, s)} | self._pairs(m, shown) for s, m in matrices]
        fills = {v.correlation_fill for v in self._fit.variables} if self._has_gaps else set()
        words = {"mode": "the quantification of the mode", "extra": "their cases' mean score"}
        filling = " or, as chosen, ".join(words[fill] for fill in words if fill in fills)
        notes = [f"Passive gaps are given {filling}."]

        def grids() -> Iterator[Grid]:
            for s, matrix in matrices:
                yield self._grid(
                    f"{_TRANSFORMED}: Dimension {s}", matrix, shown, notes if fills else []
                )

        return Table(
            "correlations_transformed", _TRANSFORMED, tuple(blocks[0]), lambda: blocks, grids
        )

    def eigenvalues(self, choice: TableSpec) -> Table:
        title = "Eigenvalues of the Correlations"
        matrices = [self._original, *self._transformed]
        values = np.array([correlations.eigenvalues(self._fit, matrix) for matrix in matrices])
        names = ["original", *range(1, len(matrices))]
        count = values.shape[1]
        headings = [Heading(("Original",))]
        headings += [Heading(("Transformed", "Dimension", str(s))) for s in names[1:]]
        rows = [Row((str(rank),), cells) for rank, cells in enumerate(values.T.tolist(), 1)]
        grid = Grid(title, ("Rank",), headings, rows, [_WEIGHTED])
        block = {
            "dimension": [name for name in names for _ in range(count)],
            "rank": np.tile(np.arange(1, count + 1), len(names)),
            "eigenvalue": values.ravel(),
        }
        return table_of("correlation_eigenvalues", title, block, lambda: [grid])

    @cached_property
    def _original(self) -> Matrix:
        return correlations.original(self._fit)

    @cached_property
    def _transformed(self) -> list[Matrix]:
        return correlations.transformed(self._fit)

    @property
    def _has_gaps(self) -> bool:
        fit = self._fit
        analysed = fit.points.coder.slot_variables < len(fit.variables)
        return bool(fit.sample.sums.frequencies[analysed & (fit.points.slot_points < 0)].any())

    def _shown(self, choice: TableSpec) -> Integers:
        return np.flatnonzero(layout.chosen(self._fit.variables, choice))

    def _pairs(self, matrix: Matrix, shown: Integers) -> dict[str, Any]:
        names = [self._fit.variables[j].name for j in shown]
        first = [name for name in names for _ in names]
        r = matrix[np.ix_(shown, shown)]
        return {"variable": first, "with": names * len(names), "r": r.ravel()}

    def _grid(self, title: str, matrix: Matrix, shown: Integers, notes: list[str]) -> Grid:
        everyone = layout.block_labels(self._fit.variables)
        part = matrix[np.ix_(shown, shown)]
        labels = [everyone[j] for j in shown]
        rows = [Row((label,), cells) for label, cells in zip(labels, part.tolist(), strict=True)]
        values = correlations.eigenvalues(self._fit, matrix).tolist()[: len(labels)]
        blanks = [None] * (len(labels) - len(values))
        rows.append(Row(("Dimension",), [*map(str, range(1, len(values) + 1)), *blanks], True))
        rows.append(Row(("Eigenvalue",), [*values, *blanks], True, _WEIGHTED))
        return Grid(title, ("",), [Heading((label,)) for label in labels], rows, notes)


def burt(fit: Fit, choice: TableSpec) -> Table:
    points = fit.points
    if not fits_densely(points.coder.everything):
        raise AnalysisError(
            f"{fit.spec.origin.of('tables')}: {len(points):,} categories are too many for the "
            f"`burt` table (the limit is {limits.DENSE_CATEGORIES:,}). Choose other tables."
        )
    shown = np.flatnonzero(layout.chosen(fit.variables, choice)[points.variables])
    matrix = points.gathered(points.gathered(fit.sample.burt).T)[np.ix_(shown, shown)]
    names = points.names(points.point_slots[shown])

    def grids() -> list[Grid]:
        labels = layout.block_labels(fit.variables)
        stubs = [
            (labels[j], name[2]) for j, name in zip(points.variables[shown], names, strict=True)
        ]
        rows = [Row(stub, cells) for stub, cells in zip(stubs, matrix.tolist(), strict=True)]
        headings = [Heading(stub, "count") for stub in stubs]
        return [Grid("Burt Table", ("Variable", "Category"), headings, rows)]

    block = {
        "variable": [name[0] for name in names for _ in names],
        "category": [name[1] for name in names for _ in names],
        "with": [name[0] for name in names] * len(names),
        "with_category": [name[1] for name in names] * len(names),
        "frequency": matrix.ravel(),
    }
    return table_of("burt", "Burt Table", block, grids)
