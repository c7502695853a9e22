"""SPSS, Stata and SAS files. Codes stay the values; labels and missing values go into `info`."""

import codecs
import re
import struct
import warnings
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from string import ascii_lowercase, ascii_uppercase
from typing import Any, BinaryIO, ClassVar

import numpy as np
import pyarrow as pa
import pyreadstat

from mca_cli.data import calendars
from mca_cli.data.arrow import from_numpy, from_texts, to_numpy
from mca_cli.data.calendars import Calendar, calendar_of
from mca_cli.data.cells import as_text, plain
from mca_cli.data.files import DataFile
from mca_cli.data.sav_cases import Slots, numbers_in, read_cases, texts_in
from mca_cli.data.source import ColumnInfo, Source, block_rows, clean
from mca_cli.data.spss_header import portable_weight, read_layout
from mca_cli.errors import DataError
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Range

# pyreadstat makes a Python object of every cell, so a large file is read in slabs.
SLAB_CELLS = 2**22
_FAULTS = (
    pyreadstat.ReadstatError,
    pyreadstat.PyreadstatError,
    struct.error,
    zlib.error,
    ValueError,
)
_RENAMED_REPEAT = re.compile(r"(.+)_duplicated[0-9]+")


class _StatisticalSource(Source):
    kind: ClassVar[str]
    reader: ClassVar[Callable[..., tuple[dict[str, list[Any]], Any]]]
    dates: ClassVar[tuple[Calendar, ...]]
    tags: ClassVar[str] = ""  # of the special missing values, such as .a

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        self._file, self._encoding = file, spec.encoding
        _, meta = self._read(metadataonly=True)
        self._fields: list[str] = meta.column_names
        super().__init__(file.name, _with_repeats(self._fields), file.paths)
        self.row_estimate = meta.number_rows
        self._declared_encoding: str | None = meta.file_encoding
        self.use_numbers_of(spec)
        self._numeric = {f for f in self._fields if meta.readstat_variable_types[f] != "string"}
        self._single = {f for f in self._fields if meta.readstat_variable_types[f] == "float"}
        self._calendars: dict[str, Calendar] = {}
        for name, field in zip(self.columns, self._fields, strict=True):
            info = self.info[name] = self._describe(field, meta, field in self._numeric)
            calendar = calendar_of(meta.original_variable_types.get(field), self.dates)
            # Labels and missing values refer to the numbers, so with those the numbers stay.
            if calendar and not (info.value_labels or field in meta.missing_ranges):
                self._calendars[field] = calendar
        self.note(", ".join(filter(None, [self.kind, spec.encoding or meta.file_encoding])))

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        fields = [self._fields[position] for position in self.positions(columns)]
        # Columns are chosen by their names in the file, where a repeat has that of the first.
        used = list(dict.fromkeys([*fields, *_with_repeats(self._fields, only=fields)]))
        slab = max(SLAB_CELLS // len(used), 1)
        for offset in count(0, slab):
            cells, _ = self._read(usecols=used, row_offset=offset, row_limit=slab)
            arrays = [self._array(field, cells[field]) for field in fields]
            table = pa.Table.from_arrays(arrays, list(columns))
            del cells
            if table.num_rows:
                yield from table.to_batches(block_rows(len(fields)))
            if table.num_rows < slab or offset + slab == self.row_estimate:
                return

    def _read(self, **options: Any) -> tuple[dict[str, list[Any]], Any]:
        options |= {
            "encoding": self._encoding and _iconv_name(self._encoding),
            "user_missing": True,
            "output_format": "dict",
            "disable_datetime_conversion": True,  # which fails on a year past 9999
        }
        with self._opened() as stream, warnings.catch_warnings(action="ignore"):
            return type(self).reader(stream, **options)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        with self._file.reading(self.kind, *_FAULTS), self._file.open() as stream:
            try:
                yield stream
            except (UnicodeError, LookupError, pyreadstat.ReadstatError) as error:
                if not re.search("encoding|codec|character set", str(error)):
                    raise
                raise DataError(
                    f"{self._file.name} has text that is not in the encoding that it "
                    f"{'was read with' if self._encoding else 'declares'}. "
                    "Set data.encoding to the right one, such as cp1252 or latin-1."
                ) from error

    def _describe(self, field: str, meta: Any, numeric: bool) -> ColumnInfo:
        def code(value: str | float) -> str:
            return f".{value}" if numeric and isinstance(value, str) else clean(as_text(value))

        labels, level = meta.variable_value_labels.get(field, {}), meta.variable_measure.get(field)
        missing = [
            code(span["lo"]) if span["lo"] == span["hi"] else Range(span["lo"], span["hi"])
            for span in meta.missing_ranges.get(field, [])
        ]
        return ColumnInfo(
            label=(meta.column_names_to_labels.get(field) or "").strip() or None,
            value_labels={code(value): text for value, text in labels.items() if text.strip()},
            missing_values=(*missing, *(f".{tag}" for tag in self.tags if numeric)),
            ordinal=level == "ordinal",
            level=None if level == "unknown" else level,
            format=meta.original_variable_types.get(field)
            if self.dates is calendars.SPSS
            else None,
        )

    def _array(self, field: str, cells: list[Any]) -> pa.Array:
        if field not in self._numeric:
            return from_texts(cells)
        tagged = {}
        if self.tags:
            tagged = {row: f".{cell}" for row, cell in enumerate(cells) if isinstance(cell, str)}
            for row in tagged:
                cells[row] = None
        precision = np.float32 if field in self._single else np.float64
        numbers = plain(from_numpy(np.array(cells, precision)))
        if field in self._calendars:
            texts = self._calendars[field].texts(to_numpy(numbers))
        elif tagged:
            texts = [None if cell is None else as_text(cell) for cell in numbers.to_pylist()]
        else:
            return numbers
        return from_texts([tagged.get(row, text) for row, text in enumerate(texts)])


class SavSource(_StatisticalSource):
    kind, dates = "SPSS data", calendars.SPSS
    reader = pyreadstat.read_sav

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        # First, since this also finds damage on which pyreadstat would crash.
        with file.reading(self.kind, *_FAULTS), file.open() as stream:
            self._layout = read_layout(stream)
        super().__init__(file, spec)
        if len(self._layout.variables) != len(self.columns):
            raise file.damaged(self.kind, "its variables do not add up")
        if self._layout.weight is not None:
            self.weight = self.columns[self._layout.weight]

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        positions = self.positions(columns)
        with self._opened() as stream:
            for cases in read_cases(stream, self._layout):
                arrays = [self._column(cases, position) for position in positions]
                yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def _column(self, cases: Slots, position: int) -> pa.Array:
        storage = self._layout.variables[position]
        if storage.width:
            encoding = self._encoding or self._declared_encoding or "utf-8"
            return texts_in(cases, storage, "cp950" if encoding == "BIG-5" else encoding)
        numbers = numbers_in(cases, storage, self._layout.order)
        calendar = self._calendars.get(self._fields[position])
        return from_texts(calendar.texts(to_numpy(numbers))) if calendar else numbers


class PorSource(_StatisticalSource):
    kind, dates = "SPSS portable data", calendars.SPSS
    # read_por calls this too, but gives no way to keep user-missing values apart.
    reader = partial(pyreadstat.pyreadstat.parser_entry_point, parser_format="por")

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        super().__init__(file, spec)
        with file.open() as stream:
            weight = portable_weight(stream)
        self.weight = weight if weight in self.columns else None


class StataSource(_StatisticalSource):
    kind, dates, tags = "Stata data", calendars.STATA, ascii_lowercase
    reader = pyreadstat.read_dta


class SasSource(_StatisticalSource):
    kind, dates, tags = "SAS data", calendars.SAS, ascii_uppercase + "_"
    reader = pyreadstat.read_sas7bdat


def _with_repeats(fields: list[str], only: Collection[str] | None = None) -> list[str]:
    """Undo pyreadstat's renaming of a repeated name, so that using the name is an error."""
    known = set(fields)
    matches = [(f, _RENAMED_REPEAT.fullmatch(f)) for f in (fields if only is None else only)]
    return [match[1] if match and match[1] in known else field for field, match in matches]


def _iconv_name(encoding: str) -> str:
    name = codecs.lookup(encoding).name
    return name.replace("iso8859", "iso-8859").replace("mac-roman", "macintosh").upper()
