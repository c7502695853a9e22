"""Declare a table's columns once, and get both its tidy and its printed form.

A `Stub` labels the rows, and a `Column` holds their values. Each has a name for the tidy form
(CSV, JSON, DataFrames) and a heading for the printed one (text, HTML, Word, Excel).

>>> import numpy as np
>>> measures = np.array([[0.5, 0.25], [0.75, 0.0]])
>>> table = Declaration(
...     "Discrimination Measures",
...     [
...         Stub("variable", ["q1", "q2"], "Variable", printed=["Sex", "Smokes"]),
...         Column("role", ["active", "active"]),  # no heading, so it is not printed
...         Column("cases", [40, 38], "Cases", "count"),
...         *dimension_columns("dim", measures, "Dimension"),
...     ],
...     notes=["Of the active cases."],
...     extra_rows=[ExtraRow(("Total",), {"dim_1": 1.25, "dim_2": 0.25})],
... ).table("discrimination")
>>> table.records()[0]
{'variable': 'q1', 'role': 'active', 'cases': 40, 'dim_1': 0.5, 'dim_2': 0.25}
>>> (grid,) = table.grids()
>>> [(heading.column, heading.path) for heading in grid.headings]
[('cases', ('Cases',)), ('dim_1', ('Dimension', '1')), ('dim_2', ('Dimension', '2'))]
>>> for row in grid.rows:
...     print(*row.stub, *row.cells)
Sex 40 0.5 0.25
Smokes 38 0.75 0.0
Total None 1.25 0.25

What only the printed form needs may be given as a function, which a CSV report never calls.
Build a `Grid` by hand only for a matrix or a pivot, whose printed rows are not its tidy rows.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mca_cli.arrays import Matrix
from mca_cli.report.table import Block, Cell, Grid, Heading, Row, Style, Table, table_of

T = TypeVar("T")

Values = Sequence[Cell] | NDArray[Any]  # one for each row
Deferred: TypeAlias = T | Callable[[], T]


class Stub(NamedTuple):
    """A column that says what a row is about. It is printed at the left, as text."""

    name: str
    values: Values
    heading: str
    printed: Deferred[Values] | None = None  # labels to print in place of the values


class Column(NamedTuple):
    """A column of values. It is printed if it has a heading."""

    name: str
    values: Values
    heading: str | tuple[str, ...] | None = None  # a tuple reads from the top down
    style: Style = "figure"
    note: str | None = None  # a footnote to the heading
    printed: Deferred[Values] | None = None  # cells to print in place of the values
    tidy: bool = True  # False for a column that is only printed
    dimension: int | None = None  # from 1, where the heading ends with that number

    def printed_if(self, condition: bool) -> "Column":
        """The tidy form keeps the column either way, so that programs can rely on it."""
        return self if condition else self._replace(heading=None)

    def as_heading(self) -> Heading:
        assert self.heading is not None
        path = (self.heading,) if isinstance(self.heading, str) else self.heading
        return Heading(path, self.style, self.note, self.name, self.dimension)


Columns = list[Stub | Column]


class ExtraRow(NamedTuple):
    """A row that is only printed, such as a total."""

    stub: tuple[str, ...]
    cells: Mapping[str, Cell]  # by the name of the column; the others are blank
    note: str | None = None
    total: bool = True
    rows_above: int | None = None  # how many of the table's own; by default all of them


@dataclass(frozen=True)
class Declaration:
    """The columns in their tidy order, and what the printed form adds to them."""

    title: str
    columns: Sequence[Stub | Column]
    notes: Deferred[Iterable[str]] = ()  # footnotes to the title
    row_notes: Deferred[Sequence[str | None]] | None = None  # a footnote or None for each row
    extra_rows: Deferred[Iterable[ExtraRow]] = ()
    total_rows: Sequence[int] = ()  # rows of the tidy form that are printed as totals
    printed_rows: Deferred[Sequence[int]] | None = None  # if not all, or not in their order
    printed_columns: Sequence[str] | None = None  # likewise, by name, with the stubs

    strong: Deferred[Mapping[str, Values]] | None = None  # by column: whether each cell stands out

    def table(self, name: str) -> Table:
        return table_of(name, self.title, self.block(), lambda: [self.grid()])

    def block(self) -> Block:
        """The tidy form."""
        tidy = [column for column in self.columns if isinstance(column, Stub) or column.tidy]
        return {column.name: column.values for column in tidy}

    def grid(self) -> Grid:
        """The printed form."""
        headed = self._headed_columns()
        stubs = [column for column in headed if isinstance(column, Stub)]
        body = [column for column in headed if isinstance(column, Column)]
        return Grid(
            self.title,
            tuple(stub.heading for stub in stubs),
            [column.as_heading() for column in body],
            self._with_extra_rows(self._own_rows(stubs, body), body),
            list(_evaluate(self.notes)),
        )

    def _headed_columns(self) -> list[Stub | Column]:
        columns = self.columns
        if self.printed_columns is not None:
            by_name = {column.name: column for column in columns}
            columns = [by_name[name] for name in self.printed_columns]
        return [column for column in columns if column.heading is not None]

    def _own_rows(self, stubs: Sequence[Stub], body: Sequence[Column]) -> list[Row]:
        labels = zip(*(map(str, _printed_cells(stub)) for stub in stubs), strict=True)
        cells = list(zip(*map(_printed_cells, body), strict=True))
        notes = [None] * len(cells) if self.row_notes is None else _evaluate(self.row_notes)
        rows = [
            Row(stub, list(values), number in self.total_rows, note)
            for number, (stub, values, note) in enumerate(zip(labels, cells, notes, strict=True))
        ]
        if self.strong is not None:
            flags = _evaluate(self.strong)
            places = {at: flags[each.name] for at, each in enumerate(body) if each.name in flags}
            rows = [
                row._replace(strong=[at for at, own in places.items() if own[number]])
                for number, row in enumerate(rows)
            ]
        if self.printed_rows is None:
            return rows
        return [rows[number] for number in _evaluate(self.printed_rows)]

    def _with_extra_rows(self, own: list[Row], body: Sequence[Column]) -> list[Row]:
        """The extra rows must be given from the top down."""
        rows: list[Row] = []
        start = 0
        for extra in _evaluate(self.extra_rows):
            end = len(own) if extra.rows_above is None else extra.rows_above
            cells = [extra.cells.get(column.name) for column in body]
            rows += own[start:end]
            rows.append(Row(extra.stub, cells, extra.total, extra.note))
            start = end
        return rows + own[start:]


def dimension_stub(count: int, heading: str = "Dimension") -> Stub:
    """For a table with a row for each dimension."""
    return Stub("dimension", np.arange(1, count + 1), heading)


def dimension_columns(
    prefix: str, matrix: Matrix, *above: str, style: Style = "figure"
) -> list[Column]:
    """The columns `prefix_1`, `prefix_2`, ... of a matrix, headed 1, 2, ... under `above`."""
    return [
        Column(f"{prefix}_{number}", values, (*above, str(number)), style, dimension=number)
        for number, values in enumerate(matrix.T, 1)
    ]


def dimension_cells(prefix: str, values: Values) -> dict[str, Cell]:
    """The cells of an extra row under `dimension_columns`.

    >>> dimension_cells("ctr", [0.75, 0.25])
    {'ctr_1': 0.75, 'ctr_2': 0.25}
    """
    return {f"{prefix}_{number}": cell for number, cell in enumerate(_as_list(values), 1)}


def _printed_cells(column: Stub | Column) -> list[Cell]:
    if column.printed is None:
        return _as_list(column.values)
    return _as_list(column.printed() if callable(column.printed) else column.printed)


def _as_list(values: Values) -> list[Cell]:
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def _evaluate(value: Deferred[T]) -> T:
    return value() if callable(value) else value
