"""Excel and OpenDocument workbooks."""

import zipfile
import zlib
from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, BinaryIO
from xml.parsers.expat import ExpatError

import numpy as np
import pyarrow as pa
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from mca_cli.data.arrow import from_numpy, from_texts
from mca_cli.data.cells import as_text
from mca_cli.data.detect.footer import FOOTER_ROWS, FooterFinder, footer_warning
from mca_cli.data.detect.header import Row, find_header, read_sample
from mca_cli.data.detect.number_style import settle_numbers
from mca_cli.data.files import DataFile
from mca_cli.data.formats.excel.hidden_rows import count_hidden_rows
from mca_cli.data.formats.excel.ods_sheet import Span, walk_sheet
from mca_cli.data.source import Source, block_rows, name_key
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.limits import WORKBOOK_CELLS, WORKBOOK_UNPACKED_BYTES
from mca_cli.notes import Advice
from mca_cli.spec.data import DataSpec

Cells = list[Any]
_XML_FAULTS = (ExpatError, ValueError, KeyError, zipfile.BadZipFile, zlib.error)
_CELL_COST = 4  # cells come as Python objects, so a block has this many times fewer


class WorkbookSource(Source):
    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        self._file = file
        self._wanted = spec.sheet
        self._loaded: CalamineSheet | None = None
        sheet, sheets = self._load()
        name = file.name if len(sheets) == 1 else f"{file.name}, sheet {quoted(sheet)}"
        self.name = name
        rows = (Row(line, list(map(as_text, cells))) for line, cells in self._rows(1))
        header = find_header(read_sample(rows, spec), spec, name, self._at)
        self._start = header.body[0].line
        self._fields = header.fields
        super().__init__(name, [header.names[index] for index in self._fields], file.paths)
        self.has_types = True
        has_cases = spec.layout in ("cases", "indicator")
        self._footers = FooterFinder(header.body) if has_cases else None
        self.row_estimate = self._sheet.height
        if others := [other for other in sheets if other != sheet]:
            self.sheet = sheet
            self.note(f"the other sheets are {listed(others)}")
        header.describe(self, self._fields)
        self._merges = self._merged()
        if self._merges:
            self.note("merged cells, each read in all its rows")
        self._look_for_hidden_rows()
        first = [cells for _, cells in islice(self._rows(self._start), len(header.body))]
        samples = [_number_sample([cells[field] for cells in first]) for field in self._fields]
        settle_numbers(self, samples, spec, None)

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        fields = [self._fields[position] for position in self.positions(columns)]
        rows = self._without_footer(self._filled_down(self._rows(self._start)))
        size = block_rows(_CELL_COST * self._sheet.width)
        while block := list(islice(rows, size)):
            arrays = [self._array([cells[field] for _, cells in block]) for field in fields]
            yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def _without_footer(self, rows: Iterator[tuple[int, Cells]]) -> Iterator[tuple[int, Cells]]:
        """The last rows are held back until it is known that they are the last."""
        held = deque(islice(rows, FOOTER_ROWS))
        for row in rows:
            held.append(row)
            yield held.popleft()
        footer: Sequence[Row] = ()
        if self._footers:
            footer = self._footers.among([Row(n, list(map(as_text, cells))) for n, cells in held])
        if footer:
            self.warn(f"{self._at(footer[0].line)}: {footer_warning(footer)}")
        yield from islice(held, len(held) - len(footer))

    def locate(self, row: int) -> str:
        found = next(islice(self._rows(self._start), max(row - 1, 0), None), None)
        if found is None:
            return super().locate(row)
        line, _ = found
        return self._at(line)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_loaded": None}

    @property
    def _sheet(self) -> CalamineSheet:
        if self._loaded is None:
            self._load()
        assert self._loaded is not None
        return self._loaded

    def _load(self) -> tuple[str, list[str]]:
        """Load the sheet. Returns its name, and the names of all."""
        file = self._file
        with file.reading("a workbook", CalamineError, zipfile.BadZipFile), file.open() as stream:
            _check_archive(stream, file.name)
            try:
                book = CalamineWorkbook.from_filelike(stream)
                self._loaded = _choose(book, self._wanted, file.name)
            except PasswordError:
                raise DataError(f"{file.name} has a password. Save a copy without it.") from None
            except CalamineError as error:
                if "limit exceeded" not in str(error):
                    raise
                raise DataError(
                    f"the sheet in {file.name} spans more than the limit of {WORKBOOK_CELLS:,} "
                    "cells. Delete stray cells far from the data, or save it as CSV."
                ) from None
        return self._loaded.name, book.sheet_names

    def _rows(self, start: int) -> Iterator[tuple[int, Cells]]:
        """The rows that are not empty, each with its number."""
        if self._sheet.end is None:
            return
        for line, cells in islice(enumerate(self._sheet.iter_rows(), 1), start - 1, None):
            if cells.count("") < len(cells) and any(str(cell).strip() for cell in cells):
                yield line, cells

    def _look_for_hidden_rows(self) -> None:
        with suppress(*_XML_FAULTS), self._file.open() as stream:  # calamine has read the sheet
            if count := count_hidden_rows(stream, self._sheet.name):
                self.note(f"{count:,} hidden rows")
                message = (
                    f"{self.name} hides or filters away {count:,} of its rows, and they are "
                    "analysed like the others. To leave them out, use `filter` or delete them."
                )
                self.advice.append(Advice("hidden_rows", message))

    def _merged(self) -> dict[int, list[tuple[int, int]]]:
        """Merged cells that span data rows. By their first row: their field and their last row."""
        if not self._footers:  # in a table of counts, a cell would count twice
            return {}
        spans = defaultdict(list)
        _, margin = self._sheet.start or (0, 0)
        for (top, left), (bottom, _) in self._merged_ranges():
            if self._start <= top + 1 <= bottom and 0 <= left - margin < self._sheet.width:
                spans[top + 1].append((left - margin, bottom + 1))
        return spans

    def _merged_ranges(self) -> list[Span]:
        if (known := self._sheet.merged_cell_ranges) is not None:
            return known
        file = self._file
        with file.reading("a workbook", *_XML_FAULTS), file.open() as stream:
            return walk_sheet(stream, self._sheet.name).spans

    def _filled_down(self, rows: Iterator[tuple[int, Cells]]) -> Iterator[tuple[int, Cells]]:
        """A merged cell shows its value in all its rows, but holds it only in the first."""
        shown: dict[int, tuple[int, Any]] = {}
        for line, cells in rows:
            for field, last in self._merges.get(line, ()):
                shown[field] = last, cells[field]
            for field, (last, value) in shown.items():
                if line <= last:
                    cells[field] = value
            yield line, cells

    def _array(self, cells: Cells) -> pa.Array:
        """Numbers if the column has nothing else; else text, with numbers spelled to match."""
        if all(type(cell) in (int, float) or cell == "" for cell in cells):
            numbers = [np.nan if cell == "" else cell for cell in cells]
            return from_numpy(np.array(numbers, np.float64))
        decimal = self.numbers.decimal
        texts = [
            as_text(cell).replace(".", decimal) if type(cell) is float else as_text(cell)
            for cell in cells
        ]
        return from_texts(texts)

    def _at(self, line: int) -> str:
        return f"{self.name}, row {line}"


def _number_sample(cells: Cells) -> list[str]:
    """The cells that show how text spells numbers. Whole numbers may be codes beside lists."""
    texts = [cell.strip() for cell in cells if isinstance(cell, str)]
    whole = [as_text(cell) for cell in cells if type(cell) in (int, float) and cell % 1 == 0]
    return texts + whole


def _check_archive(stream: BinaryIO, name: str) -> None:
    """Before anything is unpacked: is this zip file a workbook, and of a size that we take?"""
    if stream.read(2) == b"PK":
        with zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
        if not any(member.filename.startswith(("xl/", "content.xml")) for member in members):
            raise DataError(f"{name} is a zip file but no workbook. Rename it to end in .zip.")
        size = sum(member.file_size for member in members)
        if size > WORKBOOK_UNPACKED_BYTES:
            raise DataError(
                f"{name} unpacks to {size >> 20:,} MB, and the limit is "
                f"{WORKBOOK_UNPACKED_BYTES >> 20:,} MB. Save the sheet as CSV."
            )
    stream.seek(0)


def _choose(book: CalamineWorkbook, wanted: str | None, name: str) -> CalamineSheet:
    """The sheet of that name or number; by default the first visible one that holds a table."""
    names = book.sheet_names
    if wanted is not None:
        by_key = {str(number): sheet for number, sheet in enumerate(names, 1)}
        by_key |= {name_key(sheet): sheet for sheet in names}
        if name_key(wanted) not in by_key:
            raise DataError(f"no sheet {quoted(wanted)} in {name}. {suggestion(wanted, names)}")
        return book.get_sheet_by_name(by_key[name_key(wanted)])
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if min(sheet.height, sheet.width) > 1:
                return sheet
    return book.get_sheet_by_index(0)
