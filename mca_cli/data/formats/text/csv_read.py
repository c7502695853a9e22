"""CSV and its kin, read in chunks on all cores."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import cast

import pyarrow as pa

from mca_cli.data.detect.footer import FooterFinder, footer_warning
from mca_cli.data.detect.header import Header, columns_of, find_header, read_sample, usual_width
from mca_cli.data.detect.number_style import settle_numbers
from mca_cli.data.files import DataFile
from mca_cli.data.formats.text.chunks import Chunk, Malformed, cut, line_at, line_start
from mca_cli.data.formats.text.delimiter import NAMES, declared_delimiter, guess_delimiter
from mca_cli.data.formats.text.encoding import Decoder
from mca_cli.data.formats.text.fields import Splitter, read_rows
from mca_cli.data.source import BLOCK_ROWS, Source
from mca_cli.errors import DataError, quoted
from mca_cli.limits import ROW_BYTES
from mca_cli.process.threads import ordered_map
from mca_cli.spec.data import DataSpec

# The head, from which the dialect is told, is read in pieces of this size until it has these lines.
_HEAD_BYTES = 2**18
_HEAD_LINES = 100
_TAIL_BYTES = 2**15  # how much of the end is searched for totals and notes
_TEXT_TEST_BYTES = 4096  # how much of the start must look like text
# Wide rows get larger chunks, so that Python's cost per column stays small beside Arrow's.
CHUNK_BYTES = (2**21, 2**23)  # the smallest and the largest
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_MARKUP = re.compile(rb'\s*(<[!?]|<html|<table|[\[{]\s*[{"]|%PDF)', re.IGNORECASE)


class TextSource(Source):
    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        self.name = file.name
        self._decoder = Decoder(file, spec.encoding)
        head = self._head(spec)
        declared = declared_delimiter(head)
        delimiter = spec.delimiter or declared or guess_delimiter(head)
        rows = islice(read_rows(head, delimiter), 1 if declared else 0, None)
        header = find_header(read_sample(rows, spec), spec, file.name, self._at)
        self._start = line_start(head, header.body[0].line)
        may_have_row_names = delimiter != "," or head.startswith(b'"', self._start)
        _fit_to_rows(header, spec, may_have_row_names)
        self._fields = header.fields
        above = head[line_start(head, header.line) : self._start]
        self._heading = above.splitlines()[0] if header.line else b""
        super().__init__(file.name, [header.names[index] for index in self._fields], file.paths)

        has_cases = spec.layout in ("cases", "indicator")
        self._splitter = _splitter(header, delimiter, has_cases)
        self._footers = FooterFinder(header.body) if has_cases else None
        row_bytes = len(head) / max(head.count(b"\n"), head.count(b"\r"), 1)
        smallest, largest = CHUNK_BYTES
        self._chunk_bytes = int(min(max(row_bytes * BLOCK_ROWS, smallest), largest))
        if not file.compression:
            self.row_estimate = round(file.size / row_bytes)

        self._encoding = self._decoder.encoding or "utf-8"
        separators = NAMES.get(delimiter, quoted(delimiter))
        self.note(f"{self._encoding} text, separated by {separators}")
        self._report_decoding()
        header.describe(self, self._fields)
        settle_numbers(self, header.samples(), spec, delimiter)

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        fields = [self._fields[position] for position in self.positions(columns)]
        wanted = set(categorical)
        encoded = {field for field, name in zip(fields, columns, strict=True) if name in wanted}
        for chunk, arrays in self._split(fields, encoded):
            if len(arrays[0]):
                self._look_for_heading(chunk)
                yield pa.RecordBatch.from_arrays(arrays, list(columns))
        self._report_decoding()
        self._report_short_rows()

    def locate(self, row: int) -> str:
        remaining = row
        for chunk, (column,) in self._split(self._fields[:1], ()):
            if remaining <= len(column):
                found = next(islice(self._splitter.rows(chunk), max(remaining - 1, 0), None))
                return self._below(chunk.offset, found.line - 1)
            remaining -= len(column)
        return super().locate(row)

    def _split(
        self, fields: list[int], encoded: Collection[int]
    ) -> Iterator[tuple[Chunk, list[pa.Array]]]:
        blocks = self._decoder.blocks(self._chunk_bytes)
        try:
            yield from ordered_map(
                lambda chunk: (chunk, self._splitter.columns(chunk, fields, encoded)),
                self._without_footer(cut(blocks, self._splitter.delimiter, self._start)),
            )
        except Malformed as error:
            raise DataError(f"{self._below(error.offset, error.lines)}: {error}") from None

    def _head(self, spec: DataSpec) -> bytes:
        """The first lines of the file, whole."""
        lines = _HEAD_LINES + (spec.header_row or 0) + (spec.skip_rows or 0)
        head = bytearray()
        for block in self._decoder.blocks(_HEAD_BYTES):
            if not head:
                self._check_is_text(block)
            head += block
            lines -= max(block.count(b"\n"), block.count(b"\r"))
            if len(head) > ROW_BYTES or (lines < 0 and len(head) > _HEAD_BYTES / 4):
                end = max(head.rfind(mark, 0, ROW_BYTES) for mark in b"\r\n") + 1
                if not end:
                    raise DataError(
                        f"{self._at(1)}: this row is longer than the limit of "
                        f"{ROW_BYTES >> 20} MB. Check that the file is a table."
                    )
                return bytes(head[:end])
        return bytes(head)

    def _check_is_text(self, start: bytes) -> None:
        start = start[:_TEXT_TEST_BYTES]
        tolerated = 4 + len(start) / 25  # control characters: a few, and one byte in 25
        if _MARKUP.match(start) or len(_CONTROL.findall(start)) > tolerated:
            raise DataError(
                f"{self.name} is not a table in any format that mca reads. "
                "Export the data as CSV, .xlsx, .sav or Parquet."
            )

    def _report_decoding(self) -> None:
        if self._decoder.encoding not in (None, self._encoding):
            self._encoding = self._decoder.encoding or self._encoding
            self.note(f"{self._encoding} text further down")
        for warning in self._decoder.warnings:
            self.warn(warning)

    def _look_for_heading(self, chunk: Chunk) -> None:
        """Files joined with `cat` repeat their header."""
        data = cast(bytes, chunk.data.obj)  # a view cannot be searched
        if not self._heading or self._heading not in data:
            return
        line = rb"(?:^|(?<=[\r\n]))(?:\xef\xbb\xbf)?%b[\r\n]" % re.escape(self._heading)
        if found := re.search(line, chunk.data):
            self._heading = b""
            self.warn(
                f"{self._below(chunk.offset + found.start(), 0)}: the column names come again "
                "here, and were read as data. Delete such rows, or name the files with a glob."
            )

    def _report_short_rows(self) -> None:
        if short := self._splitter.short_rows:
            offset, (line, _) = min(short.items())
            total = sum(count for _, count in short.values())
            others = f", as {total:,} rows do in all" if total > 1 else ""
            self.warn(
                f"{self._below(offset, line - 1)}: this row has fewer fields than the header"
                f"{others}. The last columns were read as gaps. Check that no value was lost."
            )

    def _without_footer(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        held = next(chunks, None)
        for chunk in chunks:
            assert held is not None
            if (
                len(chunk.data) < _TAIL_BYTES < self._chunk_bytes
            ):  # the footer may begin in the chunk before
                data = memoryview(b"".join([held.data, chunk.data]))
                held = Chunk(held.offset, data, held.padded or chunk.padded, chunk.open_ended)
            else:
                yield held
                held = chunk
        if held:
            yield self._cases_in(held)

    def _cases_in(self, last: Chunk) -> Chunk:
        tail = _tail(last.data)
        rows = list(read_rows(tail, self._splitter.delimiter))
        if not self._footers or not (footer := self._footers.among(rows)):
            return last
        end = len(last.data) - len(tail) + line_start(tail, footer[0].line)
        self.warn(f"{self._below(last.offset + end, 0)}: {footer_warning(footer)}")
        return last._replace(data=last.data[:end], open_ended=False)

    def _at(self, line: int) -> str:
        return f"{self.name}:{line}"

    def _below(self, offset: int, lines: int) -> str:
        """The place that is `lines` below the byte at `offset`."""
        return self._at(line_at(self._decoder.blocks(self._chunk_bytes), offset) + lines)


def _tail(data: memoryview) -> bytes:
    """The last rows, whole."""
    if len(data) <= _TAIL_BYTES:
        return bytes(data)
    lines = bytes(data[-_TAIL_BYTES:]).splitlines(keepends=True)[1:]
    quotes = sum(line.count(b'"') for line in lines)
    while quotes % 2:  # the first line begins within a quoted value
        quotes -= lines.pop(0).count(b'"')
    return b"".join(lines)


def _fit_to_rows(header: Header, spec: DataSpec, may_have_row_names: bool) -> None:
    """Rows may all be longer than the header: by empty fields, or by R's row names."""
    extra = usual_width(header.body) - len(header.names)
    if extra <= 0:
        return
    columns = columns_of(header.body)
    all_differ = len(set(columns[0])) == len(header.body)
    has_row_names = spec.layout in ("table", "burt") or (may_have_row_names and all_differ)
    if not any(map(any, columns[len(header.names) :])):
        header.names += [""] * extra
    elif extra == 1 and has_row_names:
        header.names.insert(0, "")


def _splitter(header: Header, delimiter: str, has_cases: bool) -> Splitter:
    widths = range(header.fields[-1] + 1, len(header.names) + 1)
    usual = usual_width(header.body)
    short = [max(map(len, column)) <= 1 for column in columns_of(header.body)]
    one_character = frozenset(index for index, is_short in enumerate(short) if is_short)
    if usual not in widths:
        usual = widths[-1]
    return Splitter(delimiter, widths, usual, one_character, fills_short_rows=has_cases)
