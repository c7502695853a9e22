"""The cells of a file that holds a table of counts, as numbers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.data.arrow import to_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.source import Source, clean
from mca_cli.errors import DataError, quoted

# Outside these, products of masses leave the range of a float.
_SMALLEST, _LARGEST = 1e-30, 1e30
_MISSING = -1.0  # no count is negative


@dataclass(frozen=True)
class Cells:
    stubs: list[str]  # the first column
    counts: Matrix  # NaN where a cell is blank or holds a missing value
    missing: Mask  # where it holds a missing value, such as NA
    row_numbers: Integers  # among the data rows, from 1; rows with nothing in them are left out


def read_cells(source: Source, stub: str, names: Sequence[str], na: Collection[str]) -> Cells:
    stubs: list[str] = []
    blocks = [np.empty((0, len(names)))]
    for batch in source.batches([stub, *names]):
        first_row = len(stubs) + 1
        stubs += [_text(value) for value in batch.column(0).to_pylist()]
        _check_size(source, len(stubs), len(names))
        columns = zip(names, batch.columns[1:], strict=True)
        blocks.append(
            np.column_stack([_counts(source, *column, first_row, na) for column in columns])
        )
    counts = np.vstack(blocks)
    used = np.flatnonzero(~np.isnan(counts).all(axis=1) | np.array([*map(bool, stubs)], np.bool_))
    missing = counts[used] == _MISSING
    return Cells(
        [stubs[row] for row in used], np.where(missing, np.nan, counts[used]), missing, used + 1
    )


def _check_size(source: Source, height: int, width: int) -> None:
    if height > limits.CATEGORIES_PER_VARIABLE or height * width > limits.TWO_WAY_CELLS:
        raise DataError(
            f"{source.name} is too large for a table of counts: the limits are "
            f"{limits.CATEGORIES_PER_VARIABLE:,} rows and {limits.TWO_WAY_CELLS:,} cells. "
            "If its rows are cases, remove `layout: table` and name `rows` and `columns`."
        )


def _text(value: object) -> str:
    if isinstance(value, float):
        return format_number(value) if np.isfinite(value) else ""
    return "" if value is None else clean(str(value))


def _counts(
    source: Source, name: str, column: pa.Array, first_row: int, na: Collection[str]
) -> Vector:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        numbers = to_numpy(column).astype(np.float64)
    else:
        numbers = source.numbers.parse_all(column.cast(pa.string()))
    plain = (numbers == 0) | ((numbers >= _SMALLEST) & (numbers <= _LARGEST))
    for row in map(int, np.flatnonzero(~plain)):
        value = column[row].as_py()
        if np.isnan(numbers[row]) and _text(value) in ("", *na):
            numbers[row] = _MISSING if _text(value) else np.nan
        else:
            raise DataError(
                f"{source.locate(first_row + row)}, column {quoted(name)}: "
                f"{quoted(_text(value) or value)} {_fault(numbers[row])}"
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
