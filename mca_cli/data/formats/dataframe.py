"""A DataFrame as a source: that of pandas, or any that speaks Arrow, such as that of polars."""

import sys
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from mca_cli.data.arrow import from_texts
from mca_cli.data.cells import as_text, plain
from mca_cli.data.formats.parquet import factor_info
from mca_cli.data.source import MemorySource, Source, block_rows
from mca_cli.errors import DataError

_NAME = "the DataFrame"


def from_frame(frame: Any) -> Source:
    """An index that is named, or that labels the rows with text, becomes the first column."""
    pandas = sys.modules.get("pandas")
    if not (pandas and isinstance(frame, pandas.DataFrame)):
        return _from_arrow(frame)
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    kept = [level.to_series(name=level.name) for level in levels if _is_column(level, frame)]
    source = _FrameSource(kept + [column for _, column in frame.items()])
    source.index = source.columns[: len(kept)]
    return source


def _is_column(level: Any, frame: Any) -> bool:
    """Whether a level of the index says something that the frame's columns do not."""
    if level.name is None:
        return level.dtype.kind not in "iu"  # whole numbers only count the rows
    return level.name not in frame.columns


def _from_arrow(frame: Any) -> Source:
    kind = type(frame).__name__
    if not hasattr(frame, "__arrow_c_stream__"):
        lazy = " Call its collect() first." if hasattr(frame, "collect") else ""
        raise DataError(f"data must be a DataFrame, as of pandas or polars, not {kind}.{lazy}")
    try:
        table = pa.RecordBatchReader.from_stream(frame).read_all()
    except pa.ArrowException as error:
        raise DataError(f"data must be a DataFrame, and this {kind} gives no columns.") from error
    columns = [_of_one_piece(column) for column in table.columns]
    arrays = list(map(plain, columns))
    source = MemorySource(_NAME, pa.Table.from_arrays(arrays, table.column_names))
    for name, field, array in zip(source.columns, table.schema, columns, strict=True):
        if pa.types.is_dictionary(field.type) and field.type.ordered:
            source.info[name] = replace(factor_info(array), ordinal=True)
    return source


def _of_one_piece(column: pa.ChunkedArray) -> pa.Array:
    """Each chunk may have categories of its own, and Arrow cannot join those of every type."""
    if pa.types.is_dictionary(column.type) and column.num_chunks:
        column = pa.chunked_array(list(map(plain, column.chunks)))
    return column.combine_chunks()


class _FrameSource(Source):
    def __init__(self, columns: list[Any]) -> None:
        self._series = columns
        super().__init__(_NAME, [_heading(series.name) for series in self._series])
        self.row_estimate = len(self._series[0]) if self._series else 0
        for name, series in zip(self.columns, self._series, strict=True):
            if series.dtype.name == "category":
                self.info[name] = factor_info(_to_arrow(series.iloc[:0]))

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        arrays = [plain(_to_arrow(self._series[position])) for position in self.positions(columns)]
        yield from pa.Table.from_arrays(arrays, list(columns)).to_batches(block_rows(len(columns)))


def _heading(name: object) -> str:
    if isinstance(name, tuple):
        return " ".join(map(_heading, name))
    return "" if name is None else as_text(name)


def _to_arrow(series: Any) -> pa.Array:
    if series.dtype.name == "category":
        codes = series.cat.codes.to_numpy()
        levels = _to_arrow(series.cat.categories.to_series())
        return pa.DictionaryArray.from_arrays(codes, levels, codes < 0, series.cat.ordered)
    try:
        array = pa.array(series, from_pandas=True)
        if not isinstance(array.type, pa.BaseExtensionType):
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    # Mixed types, intervals, periods.
    cells = zip(series, series.isna(), strict=True)
    return from_texts([None if absent else as_text(cell) for cell, absent in cells])
