"""The cells of a file that holds a table of counts, as numbers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.data.arrow import decoded, from_texts, text_bytes, to_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.source import Source, clean
from mca_cli.errors import DataError, quoted

# Outside these, products of masses leave the range of a float.
_SMALLEST = 1e-30
_LARGEST = 1e30
_MISSING = -1.0  # no count is negative


@dataclass(frozen=True)
class Cells:
    stubs: list[str]  # the names of the rows
    counts: Matrix  # NaN where a cell is blank or holds a missing value
    missing: Mask  # where it holds a missing value, such as NA
    row_numbers: Integers  # among the data rows, from 1; rows with nothing in them are left out
    percents: Mask  # where it is written with a percent sign


def read_cells(
    source: Source, stub: Sequence[str], names: Sequence[str], na: Collection[str]
) -> Cells:
    """`stub` are the columns that name the rows. Without any, the rows are numbered."""
    stubs: list[str] = []
    blocks = [np.empty((0, len(names)))]
    signs = [np.empty((0, len(names)), np.bool_)]
    for batch in source.batches([*stub, *names]):
        first_row = len(stubs) + 1
        words = [list(map(text_of, column.to_pylist())) for column in batch.columns[: len(stub)]]
        stubs += [" ".join(own[row] for own in words).strip() for row in range(batch.num_rows)]
        _check_size(source, len(stubs), len(names))
        bare, signed = zip(*map(_without_percent_signs, batch.columns[len(stub) :]), strict=True)
        signs.append(np.column_stack(signed))
        columns = zip(names, bare, strict=True)
        blocks.append(
            np.column_stack([_counts(source, *column, first_row, na) for column in columns])
        )
    counts = np.vstack(blocks)
    used = np.flatnonzero(~np.isnan(counts).all(axis=1) | np.array([*map(bool, stubs)], np.bool_))
    missing = counts[used] == _MISSING
    named = [stubs[row] if stub else str(row + 1) for row in used]
    known = np.where(missing, np.nan, counts[used])
    return Cells(named, known, missing, used + 1, np.vstack(signs)[used])


def _without_percent_signs(column: pa.Array) -> tuple[pa.Array, Mask]:
    column = decoded(column)
    if not (pa.types.is_string(column.type) and ord("%") in text_bytes(column)[1]):
        return column, np.zeros(len(column), np.bool_)
    cells = list(map(text_of, column.to_pylist()))
    bare = [re.sub(r"(?<=[0-9]) ?%$", "", cell) for cell in cells]
    return from_texts(bare), np.array([len(a) < len(b) for a, b in zip(bare, cells, strict=True)])


def _check_size(source: Source, height: int, width: int) -> None:
    if height > limits.CATEGORIES_PER_VARIABLE or height * width > limits.TWO_WAY_CELLS:
        raise DataError(
            f"{source.name} is too large for a table of counts: the limits are "
            f"{limits.CATEGORIES_PER_VARIABLE:,} rows and {limits.TWO_WAY_CELLS:,} cells. "
            "If its rows are cases, remove `layout: table` and name `rows` and `columns`."
        )


def text_of(value: object) -> str:
    if isinstance(value, float):
        return format_number(value) if np.isfinite(value) else ""
    return "" if value is None else clean(str(value))


def _counts(
    source: Source, name: str, column: pa.Array, first_row: int, na: Collection[str]
) -> Vector:
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        numbers = to_numpy(column).astype(np.float64)
    else:
        numbers = source.numbers.parse_all(column.cast(pa.string()))
    plain = (numbers == 0) | ((numbers >= _SMALLEST) & (numbers <= _LARGEST))
    for row in map(int, np.flatnonzero(~plain)):
        value = column[row].as_py()
        if np.isnan(numbers[row]) and text_of(value) in ("", *na):
            numbers[row] = _MISSING if text_of(value) else np.nan
        else:
            raise DataError(
                f"{source.locate(first_row + row)}, column {quoted(name)}: "
                f"{quoted(text_of(value) or value)} {_fault(numbers[row])}"
            )
    return numbers


def _fault(number: float) -> str:
    if number < 0:
        return "is negative. A table of counts holds only numbers of 0 or more."
    if number > 0:
        return f"is not between {_SMALLEST:g} and {_LARGEST:g}. Rescale the table."
    return (
        "is not a count. With `layout: table`, every column after the first holds numbers; "
        "list the ones to analyse under `variables`."
    )
