"""A source that keeps what the first look read, so that the run need not parse it again."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import from_numpy, to_numpy, valid
from mca_cli.data.source import Source

MEMORY_BUDGET = 96 * 2**20  # past this the file is read again
_LONG = 10_000  # rows; a shorter batch is not worth making smaller


class Remembering(Source):
    """In all else it is the source itself, whose attributes it shares."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._names: Sequence[str] = ()
        self._batches: list[pa.RecordBatch] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker of a cluster reads the file for itself."""
        return _itself, (self._source,)

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        places = {place: index for index, place in enumerate(self.positions(self._names))}
        wanted = self.positions(columns)
        if not self._names:
            yield from self._read(columns, categorical)
        elif all(place in places for place in wanted):
            for batch in self._batches:
                yield batch.select([places[place] for place in wanted])
        else:
            yield from self._source.batches(columns, categorical)

    def _read(
        self, columns: Sequence[str], categorical: Collection[str]
    ) -> Iterator[pa.RecordBatch]:
        held = []
        size = 0
        for batch in self._source.batches(columns, categorical):
            if size <= MEMORY_BUDGET:
                held.append(_narrowed(batch) if batch.num_rows > _LONG else batch)
                size += held[-1].get_total_buffer_size()
            yield batch
        if size <= MEMORY_BUDGET:
            self._names = columns
            self._batches = held

    def locate(self, row: int) -> str:
        return self._source.locate(row)

    def checksum(self) -> str | None:
        return self._source.checksum()


def remembering(source: Source) -> Source:
    """The files of a glob are read one by one, so nothing is kept of them."""
    if isinstance(source, Remembering):
        return source
    return Remembering(source) if list(source.parts()) == [source] else source


def _itself(source: Source) -> Source:
    return source


def _narrowed(batch: pa.RecordBatch) -> pa.RecordBatch:
    """With one byte for each answer, where the reader gave four."""
    arrays = []
    for array in batch.columns:
        if pa.types.is_dictionary(array.type) and len(array.dictionary) <= 127:
            codes = to_numpy(array.indices, null=0).astype(np.int8)
            indices = from_numpy(codes, valid(array) if array.null_count else None)
            array = pa.DictionaryArray.from_arrays(indices, array.dictionary, safe=False)
        arrays.append(array)
    return pa.RecordBatch.from_arrays(arrays, batch.schema.names)
