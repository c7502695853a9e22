"""The one Table type: tidy columns for programs, and printed grids laid out as in SPSS.

Most tables get both forms from one declaration: see columns.py.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.spec.model import TableSpec

Cell = str | int | float | bool | None  # None and NaN are undefined, and print as a blank

# Columns of equal length: lists of cells, NumPy arrays of numbers, or Arrow arrays.
Block = Mapping[str, Any]

# How a column is printed.
Style = Literal[
    "figure",  # the usual number: --decimals places (3), and no leading zero
    "precise",  # 6 decimal places or more
    "percent",  # runs to 100
    "tenths",  # one decimal place, as a paper gives a percentage
    "hundredths",
    "count",  # whole, unless weights made it fractional
    "measure",  # in the data's own units, to six significant digits
    "p",  # a significance, which is "<.001" when tiny
    "text",
]


class Heading(NamedTuple):
    """A column's heading from the top down. Neighbours with the same leading parts share a span."""

    path: tuple[str, ...]
    style: Style = "figure"
    note: str | None = None
    column: str | None = None  # its declared name, by which another style can find it
    dimension: int | None = None  # from 1, where the last part of the path is that number


class Row(NamedTuple):
    stub: tuple[str, ...]  # outer labels that repeat the row above are printed once
    cells: Sequence[Cell]
    total: bool = False
    note: str | None = None
    strong: Sequence[int] = ()  # the cells that stand out: in bold, or else with a star


@dataclass(frozen=True)
class Grid:
    """One printed table. Renderers letter its notes: the title's, the headings', the rows'."""

    title: str
    stub: tuple[str, ...]  # headings over the row labels
    headings: Sequence[Heading]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    continued: bool = False  # further rows of the grid before it


@dataclass(frozen=True)
class Table:
    """Both forms are made on demand, and a table of cases comes in blocks, so memory stays flat."""

    name: str
    title: str
    columns: tuple[str, ...]
    blocks: Callable[[], Iterable[Block]]
    grids: Callable[[], Iterable[Grid]]
    part_of: str | None = None  # another table whose grids show these numbers too

    def records(self) -> list[dict[str, Cell]]:
        """Every row as a mapping, with None for undefined cells."""
        records = []
        for block in self.blocks():
            columns = [cells(block[name]) for name in self.columns]
            for row in zip(*columns, strict=True):
                records.append(dict(zip(self.columns, row, strict=True)))
        return records

    def with_grids(self, change: Callable[[Grid], Grid]) -> "Table":
        """The same table, with each of its grids changed as it is made."""
        return replace(self, grids=lambda: map(change, self.grids()))


class TableKind(NamedTuple):
    """A table that an analysis can show. spec/tables.py has its name and its order."""

    build: Callable[[TableSpec], Table | None] = lambda _: None
    options: tuple[str, ...] = ()  # those of TableSpec that it heeds
    default: bool = False  # in the default report, and brief there if it can be
    lacking: str = ""  # why it cannot be had: a warning, if it is asked for
    empty: str = ""  # why it rightly has no rows: advice, if it is asked for


def table_of(name: str, title: str, block: Block, grids: Callable[[], Iterable[Grid]]) -> Table:
    """A table that is small enough to be a single block."""
    return Table(name, title, tuple(block), lambda: [block], grids)


def cells(column: Any) -> list[Cell]:
    """A column of a block as plain Python values, with None for NaN."""
    if isinstance(column, np.ndarray):
        column = column.tolist()
    elif hasattr(column, "to_pylist"):
        column = column.to_pylist()
    return [None if cell != cell else cell for cell in column]  # only NaN differs from itself


def per_dimension(prefix: str, matrix: Matrix | Mask) -> dict[str, Any]:
    """The columns `prefix_1`, `prefix_2`, ... of a matrix with a column per dimension."""
    return {f"{prefix}_{s + 1}": matrix[:, s] for s in range(matrix.shape[1])}


def dimension_headings(*above: str, count: int, style: Style = "figure") -> list[Heading]:
    return [Heading((*above, str(s + 1)), style, dimension=s + 1) for s in range(count)]
