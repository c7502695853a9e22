"""Hive partitions: a folder named wave=3 stands for a column that its files leave out."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import from_codes
from mca_cli.data.open.find_files import PARTITION
from mca_cli.data.source import Source, clean, name_key

_NULL = "__HIVE_DEFAULT_PARTITION__"  # the folder of the rows that have a gap


def with_partitions(parts: Sequence[Source], folder: Path, on_request: bool) -> Sequence[Source]:
    """Add the columns that stand in the path of every part, below `folder`, and in no file.

    If `on_request`, they are analysed only when the spec names them.
    """
    found = [_values_in(part.paths[0].relative_to(folder.absolute())) for part in parts]
    taken = {name_key(name) for part in parts for name in part.columns}
    keys = [key for key in found[0] if all(key in own for own in found)]
    keys = [key for key in keys if name_key(key) not in taken]
    if not keys:
        return parts
    return [
        _Partition(part, {key: own[key] for key in keys}, on_request)
        for part, own in zip(parts, found, strict=True)
    ]


def _values_in(path: Path) -> dict[str, str]:
    """The columns that a file's folders stand for.

    >>> _values_in(Path("wave=3/city=Le%20Havre/part-0.csv"))
    {'wave': '3', 'city': 'Le Havre'}
    """
    values = {}
    for folder in path.parent.parts:
        if match := PARTITION.fullmatch(folder):
            name, value = match.groups()
            values[clean(unquote(name))] = "" if value == _NULL else unquote(value)
    return values


class _Partition(Source):
    """A file, with a constant column for each of its folders' values."""

    def __init__(self, file: Source, values: Mapping[str, str], on_request: bool) -> None:
        super().__init__(file.name, [*file.columns, *values], file.paths)
        self._file = file
        self._values = list(values.values())
        self.unnamed = set(file.unnamed)
        if on_request:
            self.unnamed.update(values)
        self.info = file.info
        self.aliases = file.aliases
        self.warnings = file.warnings
        self.numbers = file.numbers
        self.numbers_seen = file.numbers_seen
        self.weight = file.weight
        self.row_estimate = file.row_estimate
        self.advice = file.advice

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        self._file.numbers = self.numbers
        # Positions among the folders' values. The file's own columns come out negative.
        indices = [position - len(self._file.columns) for position in self.positions(columns)]
        own = [name for name, index in zip(columns, indices, strict=True) if index < 0]
        # If none of its own is wanted, one is still read to count the rows.
        for batch in self._file.batches(own or self._file.columns[:1], categorical):
            stored = iter(batch.columns)
            zeros = np.zeros(batch.num_rows, np.int32)
            arrays = [
                next(stored) if index < 0 else from_codes(zeros, [self._values[index]])
                for index in indices
            ]
            yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def locate(self, row: int) -> str:
        return self._file.locate(row)
