"""SPSS system files: the dictionary through pyreadstat, and the cases as arrays."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, BinaryIO

import pyarrow as pa
import pyreadstat

from mca_cli.data.arrow import from_texts, to_numpy
from mca_cli.data.files import DataFile
from mca_cli.data.formats.packages import calendars
from mca_cli.data.formats.packages.readstat import FAULTS, Parsed, StatisticalSource
from mca_cli.data.formats.packages.sav_cases import (
    Elements,
    numbers_in,
    read_cases,
    small_codes_in,
    texts_in,
)
from mca_cli.data.formats.packages.sav_layout import read_layout
from mca_cli.spec.data import DataSpec


class SavSource(StatisticalSource):
    kind = "SPSS data"
    dates = calendars.SPSS

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        # First, since this also finds damage on which pyreadstat would crash.
        with file.reading(self.kind, *FAULTS), file.open() as stream:
            self._layout = read_layout(stream)
        super().__init__(file, spec, self._layout.encoding)
        if len(self._layout.variables) != len(self.columns):
            raise file.damaged(self.kind, "its variables do not add up")
        self.has_response_sets = self._layout.has_response_sets
        if self._layout.weight is not None:
            self.weight = self.columns[self._layout.weight]

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        positions = self.positions(columns)
        wanted = set(categorical)
        plain = self._numeric.difference(self._calendars)
        coded = [
            position
            for position, name in zip(positions, columns, strict=True)
            if name in wanted and self._fields[position] in plain
        ]
        elements = [self._layout.variables[position].element for position in coded]
        with self._opened() as stream:
            for cases in read_cases(stream, self._layout):
                small_codes = small_codes_in(cases, elements, self._layout.order)
                ready = dict(zip(coded, small_codes, strict=True))
                arrays = [
                    ready.get(position) or self._column(cases, position) for position in positions
                ]
                yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        parsed: Parsed = pyreadstat.read_sav(stream, user_missing=True, **options)
        return parsed

    def _column(self, cases: Elements, position: int) -> pa.Array:
        storage = self._layout.variables[position]
        if storage.width:
            return texts_in(cases, storage, self._text)
        numbers = numbers_in(cases, storage, self._layout.order)
        calendar = self._calendars.get(self._fields[position])
        return from_texts(calendar.texts(to_numpy(numbers))) if calendar else numbers
