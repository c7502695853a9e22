"""A block of one column, as small codes into its distinct values, which are called its entries.

Everything that depends on a value is worked out once for each entry, then looked up by code.

>>> column = read_column(pa.array(["no", "2", "no", None]), NumberStyle())
>>> column.codes.tolist()
[0, 1, 0, 2]
>>> column.spellings(), column.numbers.tolist()
(['no', '2', ''], [nan, 2.0, nan])
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Vector
from mca_cli.data.arrow import from_numpy, to_numpy, valid
from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.data.source import clean

# With more distinct values than this a column is a measurement, and is parsed as an array.
_FEW = 4096
_MOST_STRAYS = 20  # words that a measurement may hold, such as "refused"
_WIDEST_RANGE = 126  # of integers that are their own codes: with a null they fit a signed byte
_PADDED = r"^[+-]?0[0-9]+$"  # such as 01, which may be a code in its own right
_TOO_LONG = r"^[+-]?[0-9]{16,}$"  # a float would merge neighbouring values
is_padded = re.compile(_PADDED).match
_is_too_long = re.compile(_TOO_LONG).match


@dataclass(frozen=True)
class Column:
    codes: Integers  # for each row, its entry
    numbers: Vector  # for each entry; NaN if it is not a number
    texts: Mapping[int, str]  # for the entries whose spelling matters, and all that are no number

    @staticmethod
    def joined(parts: Sequence["Column"]) -> "Column":
        """One below the other. A value that several parts have keeps an entry for each."""
        starts = list(accumulate((len(part.numbers) for part in parts), initial=0))
        code_type = np.min_scalar_type(starts[-1])
        codes = []
        texts: dict[int, str] = {}
        for part, start in zip(parts, starts, strict=False):
            codes.append(part.codes.astype(code_type) + start)
            texts.update((start + entry, text) for entry, text in part.texts.items())
        numbers = np.concatenate([part.numbers for part in parts])
        return Column(np.concatenate(codes), numbers, texts)

    def spellings(self) -> list[str]:
        """The text of each entry."""
        return [
            self.texts[entry] if entry in self.texts else format_number(number)
            for entry, number in enumerate(self.numbers.tolist())
        ]


def number_in(text: str, style: NumberStyle) -> float:
    return math.nan if _is_too_long(text) else style.parse(text)


def read_column(array: pa.Array, style: NumberStyle, is_string: bool = False) -> Column:
    if pa.types.is_integer(array.type) and (column := _small_integers(array)):
        return column
    if not pa.types.is_dictionary(array.type):
        array = array.dictionary_encode()
    numbers, texts = _read_entries(array.dictionary, style, is_string)
    return _with_null_entry(to_numpy(array.indices, null=0), array, numbers, texts)


def _with_null_entry(
    codes: Integers, array: pa.Array, numbers: Vector, texts: dict[int, str]
) -> Column:
    """Nulls become one more entry, with no text."""
    codes = codes.astype(np.min_scalar_type(len(numbers)))
    if array.null_count:
        codes[~valid(array)] = len(numbers)
        texts[len(numbers)] = ""
        numbers = np.append(numbers, np.nan)
    return Column(codes, numbers, texts)


def _small_integers(array: pa.Array) -> Column | None:
    """Integers in a narrow range are their own codes, which saves hashing them."""
    values = to_numpy(array, null=0)
    low = int(values.min(initial=0))
    high = int(values.max(initial=0))
    if high - low > _WIDEST_RANGE:
        return None
    return _with_null_entry(values - low if low else values, array, np.arange(low, high + 1.0), {})


def _read_entries(
    values: pa.Array, style: NumberStyle, is_string: bool
) -> tuple[Vector, dict[int, str]]:
    """The number of each distinct value, and the text of those that a number cannot stand for."""
    if pa.types.is_float64(values.type):
        numbers = to_numpy(values) + 0.0  # the sum makes −0 zero
        blank = np.flatnonzero(~np.isfinite(numbers))
        numbers[blank] = np.nan
        return numbers, dict.fromkeys(blank.tolist(), "")
    if pa.types.is_floating(values.type) or len(values) > _FEW:
        values = values.cast(pa.string())  # a float32 of 0.1 is 0.1, as it prints
    if len(values) > _FEW and not is_string:
        numbers = style.parse_all(values).copy()
        needs_text = np.isnan(numbers)
        whole = np.flatnonzero(numbers == np.floor(numbers))
        is_text = needs_text.sum() > _MOST_STRAYS  # a classification, where 250.10 is not 250.1
        needs_text[whole] = _matches(values.take(from_numpy(whole)), f"{_PADDED}|{_TOO_LONG}")
        spelled = np.flatnonzero(needs_text | is_text)
        values = values.take(from_numpy(spelled))
    else:
        numbers = np.empty(len(values))
        spelled = np.arange(len(values))
    texts = ["" if value is None else clean(str(value)) for value in values.to_pylist()]
    numbers[spelled] = [number_in(text, style) for text in texts]
    return numbers, dict(zip(spelled.tolist(), texts, strict=True))


def _matches(texts: pa.Array, pattern: str) -> np.ndarray:
    import pyarrow.compute as pc

    return to_numpy(pc.match_substring_regex(texts, pattern).cast(pa.uint8()), null=0) > 0
