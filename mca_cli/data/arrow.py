"""Between Arrow and NumPy through their buffers.

pyarrow's own `to_numpy`, `array` and `scalar` import pandas, which takes as long as parsing a
million rows.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mca_cli.arrays import Integers, Mask


def valid(array: pa.Array) -> Mask:
    """True where an array is not null."""
    if array.null_count in (0, len(array)):
        return np.full(len(array), array.null_count == 0)
    bits = np.unpackbits(np.frombuffer(array.buffers()[0], np.uint8), bitorder="little")
    return bits[array.offset : array.offset + len(array)].view(np.bool_)


def to_numpy(array: pa.Array, null: float = np.nan) -> NDArray[Any]:
    """The values of an array of integers or floats, with `null` for its nulls. May be read-only."""
    kind = "f" if pa.types.is_floating(array.type) else str(array.type)[0]
    dtype = np.dtype(f"{kind}{array.type.byte_width}")
    if not len(array):
        return np.empty(0, dtype)
    values = np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * dtype.itemsize)
    if array.null_count:
        return np.where(valid(array), values, null)
    return values


def from_numpy(values: NDArray[Any], present: Mask | None = None) -> pa.Array:
    """An array of integers or floats, null where not `present` or, by default, where NaN."""
    values = np.ascontiguousarray(values)
    if present is None and values.dtype.kind == "f":
        present = ~np.isnan(values)
    bitmap = None
    if present is not None and not present.all():
        bitmap = pa.py_buffer(np.packbits(present, bitorder="little"))
    buffers = [bitmap, pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_texts(texts: Sequence[str | None]) -> pa.Array:
    """An array of strings, null for None."""
    encoded = [(text or "").encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    bitmap = np.packbits(np.array([text is not None for text in texts], bool), bitorder="little")
    buffers = [pa.py_buffer(part) for part in (bitmap, offsets, b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def from_codes(codes: Integers, texts: Sequence[str], present: Mask | None = None) -> pa.Array:
    """A dictionary-encoded array of `texts[code]`."""
    indices = from_numpy(codes.astype(np.int32), present)
    return pa.DictionaryArray.from_arrays(indices, from_texts(texts), safe=False)


def text_bytes(texts: pa.Array) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """The buffers of an array of strings: text i is `data[offsets[i] : offsets[i + 1]]`.

    >>> offsets, data = text_bytes(from_texts(["no", None, "yes"]))
    >>> offsets.tolist(), data.tobytes()
    ([0, 2, 2, 5], b'noyes')
    """
    _, offsets, data = texts.buffers()
    return (
        np.frombuffer(offsets, np.int32, len(texts) + 1, texts.offset * 4),
        np.frombuffer(data or b"", np.uint8),
    )


def text_scalar(text: str | None) -> pa.Scalar:
    return from_texts([text])[0]


def decoded(array: pa.Array) -> pa.Array:
    """An array without its dictionary encoding, if it has one."""
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array


def with_one_schema(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The batches without dictionary encoding, and with the column types of the first."""
    types: list[pa.DataType] = []
    for batch in batches:
        columns = [decoded(column) for column in batch.columns]
        if not types:
            types = [column.type for column in columns]
        columns = [
            column if column.type == kind else column.cast(kind)
            for column, kind in zip(columns, types, strict=True)
        ]
        yield pa.RecordBatch.from_arrays(columns, batch.schema.names)
