"""Every type of cell as one that a source may yield: text, a number or a boolean."""

import datetime
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from pyarrow import types

from mca_cli.arrays import Vector
from mca_cli.data.arrow import from_texts, to_numpy
from mca_cli.data.numbers import format_number

_UNITS_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
_MOST_SECONDS = 1e15  # in milliseconds, this still fits a 64-bit integer


def plain(array: pa.Array) -> pa.Array:
    """An array of any type as text, numbers or booleans. Dates and times become text."""
    kind = array.type
    if types.is_dictionary(kind):
        values = plain(array.dictionary)
        if values.type == kind.value_type:
            return array
        return pa.DictionaryArray.from_arrays(array.indices, values)
    if types.is_integer(kind) or kind in (pa.float64(), pa.bool_(), pa.string()):
        return array
    if types.is_floating(kind) or types.is_decimal(kind):
        # Through text, so that 0.1 in single precision stays 0.1.
        return array.cast(pa.string()).cast(pa.float64())
    if types.is_timestamp(kind):
        return from_texts(moments(_seconds(_local(array))))
    if types.is_duration(kind) or types.is_time(kind):
        return from_texts(durations(_seconds(array)))
    try:
        return array.cast(pa.string())
    except pa.ArrowException:  # lists, structs, bytes that are no text
        return from_texts([None if cell is None else str(cell) for cell in array.to_pylist()])


def as_text(cell: object) -> str:
    """A Python value, from a sheet or a DataFrame, as the text that stands for it."""
    if isinstance(cell, float):
        return format_number(cell)
    if isinstance(cell, datetime.datetime):
        return _shortened(cell.replace(tzinfo=None).isoformat(" ", "milliseconds"))
    if isinstance(cell, datetime.timedelta):
        return _duration(cell.total_seconds())
    return str(cell)


def moments(seconds: Vector) -> list[str | None]:
    """Seconds since 1970 as `2024-01-31 09:30:00`, or `2024-01-31` at midnight."""
    in_range = np.abs(seconds) < _MOST_SECONDS
    stamps = np.round(np.where(in_range, seconds, 0) * 1000).astype("datetime64[ms]")
    texts: Sequence[str] = np.datetime_as_string(stamps).tolist()
    return [
        _shortened(text.replace("T", " ")) if is_known else None
        for text, is_known in zip(texts, in_range.tolist(), strict=True)
    ]


def durations(seconds: Vector) -> list[str | None]:
    """Seconds as `09:30:00`."""
    return [_duration(time) if abs(time) < _MOST_SECONDS else None for time in seconds.tolist()]


def periods(ordinals: pa.Array, frequency: str) -> pa.Array:
    """pandas counts its periods from 1970: month 648 is 2024-01."""
    import pandas as pd

    coded = getattr(ordinals, "storage", ordinals).dictionary_encode()
    names = [str(pd.Period(ordinal=n, freq=frequency)) for n in coded.dictionary.to_pylist()]
    return from_texts(names).take(coded.indices)


def _shortened(moment: str) -> str:
    return moment.removesuffix(".000").removesuffix(" 00:00:00")


def _duration(seconds: float) -> str:
    minutes, milliseconds = divmod(round(abs(seconds) * 1000), 60_000)
    text = f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
    sign = "-" if seconds < 0 else ""
    return sign + text.removesuffix(".000")


def _local(stamps: pa.Array) -> pa.Array:
    """Timestamps as the clock showed them in their time zone."""
    if not stamps.type.tz:
        return stamps
    import pyarrow.compute as pc

    return pc.local_timestamp(stamps)


def _seconds(array: pa.Array) -> Vector:
    units = to_numpy(array.view(pa.int64() if array.type.bit_width == 64 else pa.int32()))
    return units.astype(np.float64) / _UNITS_PER_SECOND[array.type.unit]
