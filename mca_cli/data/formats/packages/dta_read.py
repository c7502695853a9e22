"""Stata files: the dictionary through pyreadstat, and the cases, all of one width, as arrays."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from string import ascii_lowercase
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyreadstat
from numpy.typing import NDArray

from mca_cli.data.arrow import from_codes, from_numpy, from_texts, to_numpy
from mca_cli.data.cells import as_text, plain
from mca_cli.data.files import DataFile
from mca_cli.data.formats.packages import calendars
from mca_cli.data.formats.packages.dta_layout import LONG_TEXT, read_layout
from mca_cli.data.formats.packages.readstat import FAULTS, Parsed, StatisticalSource
from mca_cli.data.source import block_rows
from mca_cli.spec.data import DataSpec

_BLOCK_BYTES = 2**24  # bounds the memory of a block of wide cases
_UNICODE_RELEASE = 118  # Stata 14
# Above the valid values of each type come ., .a, ... .z: the first, and the step between them.
_MISSING = {
    "i1": (101, 1),
    "i2": (32_741, 1),
    "i4": (2_147_483_621, 1),
    "f4": (2.0**127, 2.0**115),
    "f8": (2.0**1023, 2.0**1011),
}
_TAGS = [None, *(f".{letter}" for letter in ascii_lowercase)]


class StataSource(StatisticalSource):
    kind = "Stata data"
    dates = calendars.STATA
    tags = ascii_lowercase

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        with file.reading(self.kind, *FAULTS), file.open() as stream:
            self._layout = layout = read_layout(stream)
        is_unicode = layout and layout.release >= _UNICODE_RELEASE
        super().__init__(file, spec, "utf-8" if is_unicode else None)

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        layout = self._layout
        positions = self.positions(columns)
        if layout is None or any(layout.types[position] == LONG_TEXT for position in positions):
            yield from super().batches(columns, categorical)
            return
        *starts, width = accumulate(layout.widths, initial=0)
        size = min(block_rows(len(positions)), max(_BLOCK_BYTES // width, 1))
        with self._opened() as stream:
            stream.seek(layout.start)
            for first in range(0, layout.cases, size):
                rows = min(size, layout.cases - first)
                block = stream.read(rows * width)
                if len(block) < rows * width:
                    raise ValueError("it ends before its last case")
                arrays = []
                for position in positions:
                    kind = layout.order + layout.types[position]
                    cells = np.ndarray(rows, kind, block, offset=starts[position], strides=(width,))
                    arrays.append(self._column(cells, position))
                yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        parsed: Parsed = pyreadstat.read_dta(stream, user_missing=True, **options)
        return parsed

    def _column(self, cells: NDArray[Any], position: int) -> pa.Array:
        if cells.dtype.kind == "S":
            distinct, codes = np.unique(cells, return_inverse=True)
            texts = [text.partition(b"\0")[0] for text in distinct.tolist()]
            return from_codes(codes, self._text.decode_all(texts)).dictionary_decode()
        kind = cells.dtype.str[1:]
        values = cells.astype(kind)
        missing, step = _MISSING[kind]
        calendar = self._calendars.get(self._fields[position])
        if not calendar and not (values > missing).any():
            return plain(from_numpy(values, values < missing))
        # Dates and special missing values are text, so the whole column becomes text.
        distinct, codes = np.unique(values, return_inverse=True)
        valid = plain(from_numpy(distinct[distinct < missing]))
        if calendar:
            entries = calendar.texts(to_numpy(valid) * 1.0)
        else:
            entries = [as_text(number) for number in valid.to_pylist()]
        tags = np.nan_to_num((distinct[len(valid) :] - missing) // step).clip(0, len(_TAGS) - 1)
        entries += [_TAGS[int(tag)] for tag in tags]
        return from_texts(entries).take(from_numpy(codes))
