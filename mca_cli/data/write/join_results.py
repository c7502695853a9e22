"""Put results beside the rows of the data that they belong to."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers
from mca_cli.data.arrow import from_numpy, to_numpy
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import Source, changed_error
from mca_cli.data.write.column_types import typed_batches


def beside_rows(
    source: Source,
    results: Iterable[pa.RecordBatch],
    as_text: bool,
    na_values: tuple[str, ...] | None,
    lists: Collection[str],
    first: int = 1,
) -> Iterator[pa.RecordBatch]:
    """The first column of the results holds the numbers of their rows; the top row is `first`.

    A row without a result, such as one of another group, is left out.
    """
    if as_text and source.numbers == NumberStyle():  # the cells can be copied as they are written
        batches = source.batches(source.columns)
    else:
        batches = typed_batches(source, na_values, lists)
    rows = _next_rows(batches, source)
    begun = False
    for numbered in results:
        cases = to_numpy(numbered.column(0))
        batch = numbered.remove_column(0)
        while True:
            count = int(np.searchsorted(cases, first + rows.num_rows))
            if count or not begun:  # even without a row, the first batch gives the columns
                begun = True
                chosen = _rows_at(rows, cases[:count] - first)
                names = [*chosen.schema.names, *batch.schema.names]
                yield pa.RecordBatch.from_arrays([*chosen.columns, *batch[:count].columns], names)
            cases = cases[count:]
            batch = batch[count:]
            if not len(cases):
                break
            first += rows.num_rows
            rows = _next_rows(batches, source)


def _next_rows(batches: Iterator[pa.RecordBatch], source: Source) -> pa.RecordBatch:
    if (rows := next(batches, None)) is None:
        raise changed_error(source.name)
    return rows


def _rows_at(rows: pa.RecordBatch, positions: Integers) -> pa.RecordBatch:
    """`positions` rise. Where they leave no row out, a slice saves the copy."""
    if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
        return rows.slice(int(positions[0]), len(positions))
    return rows.take(from_numpy(positions))
