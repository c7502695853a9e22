"""Hive partitions: a folder named wave=3 stands for a column that its files leave out."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import from_codes
from mca_cli.data.open.find_files import PARTITION
from mca_cli.data.source import Source, clean, name_key

_NULL = "__HIVE_DEFAULT_PARTITION__"


def with_partitions(parts: Sequence[Source], folder: Path, on_request: bool) -> Sequence[Source]:
    """Add the columns that stand in the path of every part, below `folder`, and in no file.

    If `on_request`, they are analysed only when the spec names them.
    """
    found = [_values_in(part.paths[0].relative_to(folder.absolute())) for part in parts]
    taken = {name_key(name) for part in parts for name in part.columns}
    keys = [k for k in found[0] if name_key(k) not in taken and all(k in own for own in found)]
    if not keys:
        return parts
    return [
        _Partition(part, {key: own[key] for key in keys}, on_request)
        for part, own in zip(parts, found, strict=True)
    ]


def _values_in(path: Path) -> dict[str, str]:
    named = filter(None, map(PARTITION.fullmatch, path.parent.parts))
    return {clean(unquote(m[1])): "" if m[2] == _NULL else unquote(m[2]) for m in named}


class _Partition(Source):
    def __init__(self, file: Source, values: Mapping[str, str], on_request: bool) -> None:
        super().__init__(file.name, [*file.columns, *values], file.paths)
        self._file, self._values = file, list(values.values())
        self.unnamed = {*file.unnamed, *(values if on_request else ())}
        self.info, self.aliases, self.warnings = file.info, file.aliases, file.warnings
        self.numbers, self.numbers_seen = file.numbers, file.numbers_seen
        self.weight, self.row_estimate, self.advice = file.weight, file.row_estimate, file.advice

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        self._file.numbers = self.numbers
        places = [position - len(self._file.columns) for position in self.positions(columns)]
        own = [name for name, place in zip(columns, places, strict=True) if place < 0]
        for batch in self._file.batches(own or self._file.columns[:1], categorical):
            stored, zeros = iter(batch.columns), np.zeros(batch.num_rows, np.int32)
            arrays = [
                next(stored) if place < 0 else from_codes(zeros, [self._values[place]])
                for place in places
            ]
            yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def locate(self, row: int) -> str:
        return self._file.locate(row)
