"""The layout of a table with a row for each case, which comes block by block."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pyarrow as pa

from mca_cli.data.arrow import from_texts
from mca_cli.data.source import ColumnInfo, Source, unique_names
from mca_cli.report.table import Block, Grid, Heading, Row, Style, Table, cells, dimension_headings

Batches = Callable[[], Iterator[pa.RecordBatch]]

IDENTITY = ("case", "id", "role")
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


def scores_table(
    batches: Batches,
    dimensions: int,
    id: Identity,
    note: str,
    added: Sequence[tuple[str, Style]] = (),
    shown: Sequence[str] = (),
) -> Table:
    """After the scores come the columns `added` by follow-ups, then categories."""
    names = [f"dim_{s + 1}" for s in range(dimensions)] + [name for name, _ in added]
    columns = [*IDENTITY, *names, *shown]
    headings = dimension_headings("Dimension", count=dimensions)
    headings += [Heading((name.replace("_", " ").capitalize(),), style) for name, style in added]
    headings += [Heading((name,), "text") for name in shown]
    grids = partial(
        case_grids, id, batches, Grid("Object Scores", (id.heading,), headings, [], [note])
    )
    return case_table("object_scores", "Object Scores", unique_names(columns), batches, grids)


def case_table(
    name: str,
    title: str,
    columns: Sequence[str],
    batches: Batches,
    grids: Callable[[], Iterator[Grid]],
) -> Table:
    def blocks() -> Iterator[Block]:
        return (dict(zip(columns, batch.columns, strict=True)) for batch in batches())

    return Table(name, title, tuple(columns), blocks, grids)


def case_grids(id: Identity, batches: Batches, template: Grid) -> Iterator[Grid]:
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
