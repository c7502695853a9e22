"""The CSV writer: full precision, minimal quoting, LF, and no cell that a spreadsheet would run."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from mca_cli.data.arrow import from_texts, text_bytes
from mca_cli.data.source import ColumnInfo
from mca_cli.process.threads import ordered_map

_BLOCK_CELLS = 2**18  # how many cells a thread turns into text at a time
_FEWEST_BLOCK_ROWS = 1024  # bounds the number of blocks, however wide the rows
_FORMULA = r"^[=+\-@\t\r]"  # a spreadsheet runs a cell that begins so
_NUMBER = r"^[+-]([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?$"
_EMPTY, _COMMA, _LINE_END, _QUOTE, _APOSTROPHE = from_texts(["", ",", "\n", '"', "'"])


def write_csv_file(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    info: Mapping[str, ColumnInfo],
    weight: str | None,
) -> list[str]:
    """The `Writer` of .csv files, which keep neither `info` nor `weight`."""
    with path.open("wb") as stream:
        write_csv(stream, batches)
    return []


def write_csv(stream: BinaryIO, batches: Iterable[pa.RecordBatch]) -> None:
    """Write a header, taken from the first batch, and every row. Nulls and NaN are empty cells."""
    for lines in ordered_map(_lines, _blocks(batches)):
        stream.write(lines)


def _blocks(batches: Iterable[pa.RecordBatch]) -> Iterator[list[pa.Array]]:
    for number, batch in enumerate(batches):
        if number == 0:
            yield [from_texts([name]) for name in batch.schema.names]
        rows = max(_BLOCK_CELLS // batch.num_columns, _FEWEST_BLOCK_ROWS)
        for start in range(0, batch.num_rows, rows):
            yield batch.slice(start, rows).columns


def _lines(columns: list[pa.Array]) -> memoryview:
    cells = [_cells(column) for column in columns]
    if len(cells) == 1:  # an empty line would be read as no row at all
        cells[0] = pc.replace_substring_regex(cells[0].fill_null(_EMPTY), "^$", '""')
    cells[-1] = _join(cells[-1], _LINE_END, _EMPTY)
    lines = _join(*cells, _COMMA)
    offsets, data = text_bytes(lines)
    return data[: offsets[-1]].data


def _cells(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return _cells(column.dictionary).take(column.indices)
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), pa.nulls(1, column.type)[0], column)
    texts = column.cast(pa.string())
    if pa.types.is_floating(column.type) or pa.types.is_integer(column.type):
        return texts
    return _quoted(_defused(texts))


def _defused(texts: pa.Array) -> pa.Array:
    """With an apostrophe before each text that would be a formula. Signed numbers stay."""
    risky = pc.match_substring_regex(texts, _FORMULA)
    if not risky.true_count:
        return texts
    risky = pc.and_not(risky, pc.match_substring_regex(texts, _NUMBER))
    return pc.if_else(risky, _join(_APOSTROPHE, texts, _EMPTY), texts)


def _quoted(texts: pa.Array) -> pa.Array:
    special = pc.match_substring_regex(texts, '[",\r\n]')
    if not special.true_count:
        return texts
    doubled = pc.replace_substring(texts, '"', '""')
    return pc.if_else(special, _join(_QUOTE, doubled, _QUOTE, _EMPTY), texts)


def _join(*parts_and_separator: pa.Array | pa.Scalar) -> pa.Array:
    return pc.binary_join_element_wise(*parts_and_separator, null_handling="replace")
