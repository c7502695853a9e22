"""Which column of a table of counts names its rows."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Vector
from mca_cli.data.arrow import from_texts
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, name_key
from mca_cli.errors import quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.two_way.count_cells import text_of

_COMPARED = 20  # columns, to see what the counts are like
_ALIKE = 5  # columns of one table seldom differ in their sums by more than this factor


def row_labels(source: Source) -> Sequence[str]:
    """An index of pandas, or what R and pandas write first and without a name. Never counts."""
    return source.index or [name for name in source.columns[:1] if name in source.unnamed]


def find_stub(
    spec: Spec, source: Source, options: Mapping[str, VariableSpec]
) -> tuple[Sequence[str], list[str]]:
    """The columns that name the rows, if any do; and the warnings."""
    index = row_labels(source)
    columns = [name for name in source.columns if name not in index][:_COMPARED]
    batch = next(source.batches(columns), None) if columns else None
    if batch is None:
        return source.columns[:1], []
    first = columns[0]
    numbers = [_numbers(column, source) for column in batch.columns]
    is_text = np.isinf(numbers[0]).sum() * 2 > batch.num_rows
    # Beside a column of names, an index is what is left of the numbers of the rows.
    is_leftover = source.unnamed.intersection(source.index) and first == source.columns[0]
    has_names = is_text or (is_leftover and _are_years(numbers[0]))
    if index and not (has_names and (first == source.columns[0] or not spec.variables)):
        return index, []
    if _is_declared(spec, source, first, options) or not _are_counts(numbers[0], numbers[1:]):
        return [first], []
    return [], [
        f"the first column, {quoted(first)}, holds numbers like those of the others, so it is "
        "analysed as counts and the rows are numbered. Add a first column of names or, if these "
        f"are the names, set `rows: {first}`."
    ]


def _is_declared(
    spec: Spec, source: Source, name: str, options: Mapping[str, VariableSpec]
) -> bool:
    """Whether the spec or the file treats the values of this column as categories."""
    own = options.get(name)
    info = source.info.get(name, ColumnInfo())
    if name_key(spec.rows or "") == name_key(name) or info.value_labels or info.order:
        return True
    return bool(own.labels or own.ordinal) if own else bool(options)


def _numbers(column: pa.Array, source: Source) -> Vector:
    """NaN for a gap, and infinite for text, or for a code such as 01."""
    texts = [text_of(value).rstrip("% ") for value in column.to_pylist()]
    numbers = source.numbers.parse_all(from_texts(texts))
    filled = np.array([text not in NA_VALUES for text in texts], np.bool_)
    padded = np.array([text.startswith("0") and text[1:].isdigit() for text in texts], np.bool_)
    return np.where(filled & np.isnan(numbers) | padded, np.inf, numbers)


def _are_counts(first: Vector, others: Sequence[Vector]) -> bool:
    """Names that are numbers are years or codes: in order, or unlike the counts in size."""
    values = first[~np.isnan(first)]
    if len(values) < 2 or np.isinf(values).any() or _are_years(values):
        return False
    steps = np.diff(values)
    order = np.sort(values)
    if (np.diff(order) == 1).all() or (steps[0] and (steps == steps[0]).all()):
        return False
    if (steps > 0).all() and (len(values) > 4 or values[0] <= 1):
        return False
    sums = [float(column[np.isfinite(column)].sum()) for column in others]
    return bool(sums) and min(sums) / _ALIKE <= values.sum() <= max(sums) * _ALIKE


def _are_years(values: Vector) -> bool:
    years = (values >= 1800) & (values <= 2100) & (values == np.floor(values))
    return bool(years.all()) and len(np.unique(values)) == len(values)
