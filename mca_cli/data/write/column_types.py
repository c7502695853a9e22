"""A source's columns with one type each, for formats that tell numbers from text."""

from collections.abc import Collection, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mca_cli.data.arrow import decoded, from_numpy, from_texts, to_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.source import NA_VALUES, Source

# Postcodes, phone numbers and long identifiers would not survive as numbers.
_CODE = r"^(0[0-9]+|\+[0-9]{7,}|[0-9]{16,})$"
_MOST_CODES = 100  # with more distinct values than this, 1.1 beside 1.10 is taken for a number
_EXACT_INTEGERS = 2**53  # below this, a float holds every whole number


def typed_batches(
    source: Source, na_values: tuple[str, ...] | None = None, lists: Collection[str] = ()
) -> Iterator[pa.RecordBatch]:
    """All columns, in batches of one schema. Text that is only numbers and gaps becomes numbers.

    The columns of `lists` stay text. Reads the source twice.
    """
    gaps = [_gaps(source, name, na_values) for name in source.columns]
    strings = {name for name, info in source.info.items() if info.is_string}.union(lists)
    seen = [{pa.string()} if name in strings else set() for name in source.columns]
    for batch in source.batches(source.columns):
        for kinds, column, absent in zip(seen, batch.columns, gaps, strict=True):
            if pa.string() not in kinds and (kind := _kind(decoded(column), source, absent)):
                kinds.add(kind)
    types = [_common(kinds) for kinds in seen]
    for batch in source.batches(source.columns):
        columns = [
            _converted(decoded(column), kind, source, absent)
            for column, kind, absent in zip(batch.columns, types, gaps, strict=True)
        ]
        yield pa.RecordBatch.from_arrays(columns, list(source.columns))


def _gaps(source: Source, name: str, na_values: tuple[str, ...] | None) -> set[str]:
    """Texts that are gaps in a column of numbers, Stata's .a to .z among them."""
    special = source.info[name].missing_values if name in source.info else ()
    tags = [value for value in special if isinstance(value, str) and value.startswith(".")]
    return {"", *(NA_VALUES if na_values is None else na_values), *tags}


def _kind(column: pa.Array, source: Source, gaps: set[str]) -> pa.DataType | None:
    """The type that holds this block of a column; None if it has only gaps."""
    if not pa.types.is_string(column.type):
        return column.type
    texts = pc.utf8_trim_whitespace(column.unique().drop_null()).unique()
    texts = texts.filter(pc.invert(pc.is_in(texts, from_texts(list(gaps)))))
    if not len(texts):
        return None
    numbers = source.numbers.parse_all(texts)
    if np.isnan(numbers).any() or pc.match_substring_regex(texts, _CODE).true_count:
        return pa.string()
    fractions = numbers[numbers % 1 != 0]
    if len(texts) <= _MOST_CODES and len(np.unique(fractions)) < len(fractions):
        return pa.string()  # 1.1 beside 1.10
    are_whole = ((numbers % 1 == 0) & (abs(numbers) < _EXACT_INTEGERS)).all()
    return pa.int64() if are_whole else pa.float64()


def _common(kinds: set[pa.DataType]) -> pa.DataType:
    """The type that holds all blocks of a column."""
    if len(kinds) == 1:
        return next(iter(kinds))
    if kinds and all(pa.types.is_integer(kind) for kind in kinds):
        return pa.int64()
    if not kinds or kinds & {pa.string(), pa.bool_()}:
        return pa.string()
    return pa.float64()


def _converted(column: pa.Array, kind: pa.DataType, source: Source, gaps: set[str]) -> pa.Array:
    if column.type == kind:
        return column
    if pa.types.is_string(column.type):
        numbers = source.numbers.parse_all(column)
        absent = pc.is_in(pc.utf8_trim_whitespace(column), from_texts(list(gaps)))
        numbers[to_numpy(absent.cast(pa.int8())) == 1] = np.nan
        return from_numpy(numbers).cast(kind)
    if kind == pa.string() and pa.types.is_floating(column.type):
        cells = column.to_pylist()
        return from_texts([None if cell is None else format_number(cell) for cell in cells])
    return column.cast(kind, safe=False)
