"""CSV: always one rectangle, whatever the number of tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import from_codes, from_numpy, from_texts
from mca_cli.data.formats.text.csv_write import write_csv
from mca_cli.data.numbers import format_number
from mca_cli.report.analysis import Analysis
from mca_cli.report.options import Options
from mca_cli.report.safe_text import distinct
from mca_cli.report.table import Cell, Table, cells


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    titles = distinct([analysis.title for analysis in analyses])
    tables = [
        (table, {"table": table.name, "analysis": title})
        for analysis, title in zip(analyses, titles, strict=True)
        for table in analysis.tables()
    ]
    leading = ["table", "analysis"] if len(analyses) > 1 else ["table"] if len(tables) > 1 else []
    if tables:
        write_csv(stream, _batches(tables, leading))


def write_table(table: Table, stream: BinaryIO) -> None:
    write_csv(stream, _batches([(table, {})], []))


def _batches(
    tables: Sequence[tuple[Table, Mapping[str, str]]], leading: list[str]
) -> Iterator[pa.RecordBatch]:
    union = list(dict.fromkeys(name for table, _ in tables for name in table.columns))
    names = leading + union
    yield pa.RecordBatch.from_arrays([from_texts([])] * len(names), names)  # the header
    for table, origin in tables:
        for block in table.blocks():
            rows = len(block[table.columns[0]])
            blank = pa.nulls(rows, pa.string())
            arrays = [from_codes(np.zeros(rows, np.int32), [origin[name]]) for name in leading]
            arrays += [_array(block[name]) if name in table.columns else blank for name in union]
            yield pa.RecordBatch.from_arrays(arrays, names)


def _array(column: Any) -> pa.Array:
    if isinstance(column, pa.Array):
        return column
    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        return from_numpy(column)
    values = cells(column)
    if all(value is None or isinstance(value, float) for value in values):
        return from_numpy(np.array(values, float))
    return from_texts([_text(value) for value in values])


def _text(cell: Cell) -> str | None:
    if cell is None or isinstance(cell, str):
        return cell
    return str(cell).lower() if isinstance(cell, bool | np.bool_) else format_number(cell)
