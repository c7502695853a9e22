"""The tables with a row for each case, made block by block."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers
from mca_cli.coding.cases import Cases
from mca_cli.data.arrow import from_codes, from_numpy, from_texts, to_numpy
from mca_cli.data.source import ColumnInfo, Source, unique_names
from mca_cli.fitting import case_data
from mca_cli.fitting.fit import Fit
from mca_cli.report.analysis import Objects
from mca_cli.report.table import Block, Grid, Heading, Row, Table, cells, dimension_headings
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

Batches = Callable[[], Iterator[pa.RecordBatch]]

_IDENTITY = ("case", "id", "role")
_GRID_ROWS = 20_000  # as Python objects, a whole block of rows would be large


class Identity(NamedTuple):
    """How cases are named for the eye: as in SPSS, by the value labels of the id column."""

    heading: str = "Case Number"
    labels: Mapping[str, str] = {}

    @staticmethod
    def of(column: str | None, source: Source) -> "Identity":
        if column is None:
            return Identity()
        info = source.info.get(column, ColumnInfo())
        return Identity(info.label or column, info.value_labels)

    def labelled(self, ids: pa.Array) -> pa.Array:
        return (
            from_texts([self.labels.get(id, id) for id in ids.to_pylist()]) if self.labels else ids
        )


def object_scores(fit: Fit, id: Identity, choice: TableSpec) -> Table | None:
    if not has_cases(fit):
        return None
    scores, shown = case_data.maker(fit, "object_scores"), choice.variables

    def with_categories(cases: Cases) -> pa.RecordBatch:
        batch = scores(cases)
        for name in shown:
            groups, labels = _groups(fit, name, cases)
            batch = batch.append_column(name, from_codes(groups.clip(0), labels, groups >= 0))
        return _included(batch, cases)

    batches = partial(fit.sample.map, with_categories, "Scoring the cases")
    return scores_table(batches, fit.dimensions, id, layout.normalization_note(fit), shown)


def scores_table(
    batches: Batches, dimensions: int, id: Identity, note: str, shown: Sequence[str] = ()
) -> Table:
    columns = [*_IDENTITY, *(f"dim_{s + 1}" for s in range(dimensions)), *shown]
    headings = dimension_headings("Dimension", count=dimensions)
    headings += [Heading((name,), "text") for name in shown]
    grids = partial(_grids, id, batches, Grid("Object Scores", (id.heading,), headings, [], [note]))
    return _table("object_scores", "Object Scores", unique_names(columns), batches, grids)


def object_contributions(fit: Fit, id: Identity, choice: TableSpec) -> Table | None:
    if not has_cases(fit):
        return None
    count, title = fit.dimensions, "Object Contributions"

    def batches() -> Iterator[pa.RecordBatch]:
        return fit.sample.map(lambda c: _included(case_data.object_contributions(fit, c), c))

    def with_totals() -> Iterator[pa.RecordBatch]:
        for batch in batches():
            total = np.sum([to_numpy(column) for column in batch.columns[-count:]], axis=0)
            yield batch.append_column("total", from_numpy(total))

    copies = fit.spec.weight is not None and not fit.sampled
    notes = ["A row is one copy of a weighted case; the total counts all."] * copies
    stub, headings = (id.heading,), layout.contribution_headings(count)
    total = [1.0, fit.spectrum.total, *[1.0] * count, *[None] * (count + 1)]
    template = Grid(title, stub, headings, [Row(("Active Total",), total, True)], notes)
    figures = [f"{prefix}_{s + 1}" for prefix in ("ctr", "cos2") for s in range(count)]
    columns = [*_IDENTITY, "mass", "inertia", *figures]
    return _table(
        "object_contributions", title, columns, batches, partial(_grids, id, with_totals, template)
    )


def objects(fit: Fit, id: Identity, by: str | None) -> Iterator[Objects]:
    """For the figures."""

    def block(cases: Cases) -> Objects:
        scores = fit.scorer.standard(cases) * fit.object_scale
        rows, ids = np.flatnonzero(~np.isnan(scores[:, 0])), cases.block.ids
        groups, labels = _groups(fit, by, cases) if by else (None, [])
        return Objects(
            cases.block.cases[rows],
            None if ids is None else id.labelled(ids.take(from_numpy(rows))),
            scores[rows],
            cases.weights[rows],
            cases.active[rows],
            None if groups is None else groups[rows],
            labels,
        )

    return fit.sample.map(block)


def has_cases(fit: Fit) -> bool:
    return fit.sample.blocks is not None and fit.sample.blocks.local


def _groups(fit: Fit, name: str, cases: Cases) -> tuple[Integers, Sequence[str]]:
    """Each case's category, or −1, and the labels of the categories."""
    book = next(v.codebook for v in fit.sample.coder.variables if v.name == name)
    if book.indicator:
        slots = book.cells(cases.block).argmax(axis=1)
    else:
        slots = book.slots(cases.block.columns[name]).astype(int)
    return np.where(slots < len(book.categories), slots, -1), book.labels or [""]


def _included(batch: pa.RecordBatch, cases: Cases) -> pa.RecordBatch:
    included = cases.included
    return batch if included.all() else batch.take(from_numpy(np.flatnonzero(included)))


def _table(
    name: str,
    title: str,
    columns: Sequence[str],
    batches: Batches,
    grids: Callable[[], Iterator[Grid]],
) -> Table:
    def blocks() -> Iterator[Block]:
        return (dict(zip(columns, batch.columns, strict=True)) for batch in batches())

    return Table(name, title, tuple(columns), blocks, grids)


def _grids(id: Identity, batches: Batches, template: Grid) -> Iterator[Grid]:
    """The template's own rows come last."""
    rows: list[Row] = []
    continued = False
    for batch in batches():
        for start in range(0, batch.num_rows, _GRID_ROWS):
            if rows:
                yield replace(template, rows=rows, continued=continued)
                continued = True
            rows = _rows(id, batch.slice(start, _GRID_ROWS))
    yield replace(template, rows=[*rows, *template.rows], continued=continued)


def _rows(identity: Identity, batch: pa.RecordBatch) -> list[Row]:
    batch = batch.set_column(1, "id", identity.labelled(batch.column(1)))
    notes = {"supplementary": "Supplementary case."}
    return [
        Row((str(case) if id is None else str(id),), values, False, notes.get(str(role)))
        for case, id, role, *values in zip(*map(cells, batch.columns), strict=True)
    ]
