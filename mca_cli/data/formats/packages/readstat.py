"""SPSS, Stata and SAS files. Codes stay the values; labels and missing values go into `info`."""

import re
import struct
import unicodedata
import warnings
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, count
from string import ascii_uppercase
from typing import Any, BinaryIO, ClassVar

import numpy as np
import pyarrow as pa
import pyreadstat

from mca_cli.data.arrow import from_numpy, from_texts, to_numpy
from mca_cli.data.cells import as_text, plain
from mca_cli.data.files import DataFile
from mca_cli.data.formats.packages import calendars
from mca_cli.data.formats.packages.calendars import Calendar, calendar_of
from mca_cli.data.formats.packages.sav_layout import portable_weight
from mca_cli.data.formats.packages.stored_text import StoredText, known_encoding
from mca_cli.data.source import ColumnInfo, Source, block_rows, clean
from mca_cli.errors import DataError
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Range

Parsed = tuple[dict[str, list[Any]], Any]  # the cells of each column, and pyreadstat's metadata

# pyreadstat makes a Python object of every cell, so a large file is read in slabs.
SLAB_CELLS = 2**22
FAULTS = (
    pyreadstat.ReadstatError,
    pyreadstat.PyreadstatError,
    struct.error,
    zlib.error,
    ValueError,
)
# Text is fetched byte for byte and decoded here. In code pages 1255 and 1258, pyreadstat's
# converter holds back a text's last letter in case an accent follows, and gives it to the next.
_BYTE_FOR_BYTE = "ISO-8859-1"
_RENAMED_REPEAT = re.compile(r"(.+)_duplicated[0-9]+")
_XPORT_RECORD = 80  # in bytes; a transport file is a whole number of them
_XPORT_MEMBER = b"HEADER RECORD*******MEMB"  # begins each data set


class StatisticalSource(Source):
    """A file that pyreadstat reads. A subclass names the format, and supplies `_parse`."""

    kind: ClassVar[str]
    dates: ClassVar[tuple[Calendar, ...]]
    tags: ClassVar[str] = ""  # of the special missing values, such as .a

    def __init__(self, file: DataFile, spec: DataSpec, declared: str | None = None) -> None:
        """`declared` is the encoding that the file gives for itself."""
        self._file = file
        self._given = spec.encoding
        # Decoding the names may warn, and the base class needs them.
        early_warnings: list[str] = []
        self.warnings = early_warnings
        self._text = StoredText(file.name, spec.encoding or known_encoding(declared), self.warn)
        _, meta = self._read(metadataonly=True)
        self._fields: list[str] = meta.column_names
        types = meta.readstat_variable_types
        self._numeric = {field for field in self._fields if types[field] != "string"}
        self._single = {field for field in self._fields if types[field] == "float"}
        with self._decoding():
            self._text.prove_by([text.encode(_BYTE_FOR_BYTE) for text in _texts_of(meta)])
            names = list(map(self._decoded, _with_repeats(self._fields)))
            infos = [self._describe(field, meta) for field in self._fields]
        super().__init__(file.name, names, file.paths)
        self.warnings = early_warnings
        self.info = dict(zip(self.columns, infos, strict=True))
        self.row_estimate = meta.number_rows
        self.use_numbers_of(spec)
        self._calendars: dict[str, Calendar] = {}
        for field, info in zip(self._fields, infos, strict=True):
            # Labels and missing values refer to the numbers, so with those the numbers stay.
            if info.value_labels or field in meta.missing_ranges:
                continue
            if calendar := calendar_of(meta.original_variable_types.get(field), self.dates):
                self._calendars[field] = calendar
        self.note(", ".join(filter(None, [self.kind, self._text.encoding])))

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        fields = [self._fields[position] for position in self.positions(columns)]
        # Columns are chosen by their names in the file, where a repeat has that of the first.
        used = list(dict.fromkeys([*fields, *_with_repeats(self._fields, only=fields)]))
        slab = max(SLAB_CELLS // len(used), 1)
        for offset in count(0, slab):
            cells, _ = self._read(usecols=used, row_offset=offset, row_limit=slab)
            with self._decoding():
                arrays = [self._array(field, cells[field]) for field in fields]
            table = pa.Table.from_arrays(arrays, list(columns))
            del cells
            if table.num_rows:
                yield from table.to_batches(block_rows(len(fields)))
            if table.num_rows < slab or offset + slab == self.row_estimate:
                return

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        """Call pyreadstat's reader for the format."""
        raise NotImplementedError

    def _read(self, **options: Any) -> Parsed:
        options |= {
            "encoding": _BYTE_FOR_BYTE,
            "output_format": "dict",
            "disable_datetime_conversion": True,  # which fails on a year past 9999
        }
        with self._opened() as stream, warnings.catch_warnings(action="ignore"):
            return self._parse(stream, **options)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        with self._file.reading(self.kind, *FAULTS), self._file.open() as stream, self._decoding():
            yield stream

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except UnicodeError as error:
            raise DataError(
                f"{self._file.name} has text that is not in the encoding that it "
                f"{'was read with' if self._given else 'declares or seems to have'}. "
                "Set data.encoding to the right one, such as cp1252 or latin-1."
            ) from error

    def _decoded(self, text: str) -> str:
        if text.isascii():
            return text
        return unicodedata.normalize("NFC", self._text.decode(text.encode(_BYTE_FOR_BYTE)))

    def _describe(self, field: str, meta: Any) -> ColumnInfo:
        def code(value: str | float) -> str:
            if not isinstance(value, str):
                return as_text(value)
            return f".{value}" if numeric else clean(self._decoded(value))

        numeric = field in self._numeric
        level = meta.variable_measure.get(field)
        labels = {
            code(value): self._decoded(text)
            for value, text in meta.variable_value_labels.get(field, {}).items()
        }
        missing = [
            code(span["lo"]) if span["lo"] == span["hi"] else Range(span["lo"], span["hi"])
            for span in meta.missing_ranges.get(field, [])
        ]
        if numeric:
            missing += [f".{tag}" for tag in self.tags]
        is_spss = self.dates is calendars.SPSS
        return ColumnInfo(
            label=self._decoded(meta.column_names_to_labels.get(field) or "").strip() or None,
            value_labels={value: text for value, text in labels.items() if text.strip()},
            missing_values=tuple(missing),
            ordinal=level == "ordinal",
            level=None if level == "unknown" else level,
            format=meta.original_variable_types.get(field) if is_spss else None,
            stored_as_text=not numeric,
        )

    def _array(self, field: str, cells: list[Any]) -> pa.Array:
        if field not in self._numeric:
            distinct = list(dict.fromkeys(filter(None, cells)))
            texts = self._text.decode_all([text.encode(_BYTE_FOR_BYTE) for text in distinct])
            decoded = dict(zip(distinct, texts, strict=True))
            return from_texts([decoded.get(cell, cell) for cell in cells])
        tagged = {}
        if self.tags:
            tagged = {row: f".{cell}" for row, cell in enumerate(cells) if isinstance(cell, str)}
            for row in tagged:
                cells[row] = None
        precision = np.float32 if field in self._single else np.float64
        numbers = plain(from_numpy(np.array(cells, precision)))
        if field in self._calendars:
            spelled = self._calendars[field].texts(to_numpy(numbers))
        elif tagged:
            spelled = [None if cell is None else as_text(cell) for cell in numbers.to_pylist()]
        else:
            return numbers
        return from_texts([tagged.get(row, text) for row, text in enumerate(spelled)])


class PorSource(StatisticalSource):
    kind = "SPSS portable data"
    dates = calendars.SPSS

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        super().__init__(file, spec)
        with file.open() as stream:
            weight = portable_weight(stream)
        self.weight = weight if weight in self.columns else None

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        """read_por gives no way to keep user-missing values apart; the function behind it does."""
        try:
            parse = pyreadstat.pyreadstat.parser_entry_point
            parsed: Parsed = parse(stream, parser_format="por", user_missing=True, **options)
        except (AttributeError, TypeError) as error:
            raise DataError(
                f"{self._file.name} cannot be read with this release of pyreadstat. "
                "Save it as .sav, or install pyreadstat 1.3.8."
            ) from error
        return parsed


class SasSource(StatisticalSource):
    kind = "SAS data"
    dates = calendars.SAS
    tags = ascii_uppercase + "_"

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        declared = None
        with suppress(*FAULTS), file.open() as stream, warnings.catch_warnings(action="ignore"):
            _, meta = self._parse(stream, metadataonly=True, output_format="dict")
            declared = meta.file_encoding
        super().__init__(file, spec, declared)

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        parsed: Parsed = pyreadstat.read_sas7bdat(stream, user_missing=True, **options)
        return parsed


class XportSource(StatisticalSource):
    kind = "SAS transport data"
    dates = calendars.SAS

    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        if file.size % _XPORT_RECORD:  # the format has no count of rows to go by
            raise file.damaged(self.kind, "it ends within a record")
        # pyreadstat would read a second data set as further cases of the first.
        with file.open() as stream:
            blocks = iter(partial(stream.read, _XPORT_RECORD * 2**14), b"")
            if sum(block.count(_XPORT_MEMBER) for block in blocks) > 1:
                raise DataError(f"{file.name} holds several data sets. Export one to a file.")
        super().__init__(file, spec)

    def _parse(self, stream: BinaryIO, **options: Any) -> Parsed:
        parsed: Parsed = pyreadstat.read_xport(stream, **options)
        return parsed


def _texts_of(meta: Any) -> Iterator[str]:
    labels = (text for own in meta.value_labels.values() for text in own.values())
    return filter(None, chain(meta.column_names, meta.column_labels, labels))


def _with_repeats(fields: list[str], only: Collection[str] | None = None) -> list[str]:
    """Undo pyreadstat's renaming of a repeated name, so that using the name is an error."""
    known = set(fields)
    names = []
    for field in fields if only is None else only:
        match = _RENAMED_REPEAT.fullmatch(field)
        names.append(match[1] if match and match[1] in known else field)
    return names
