"""Split a chunk into columns: with Arrow where the text is regular, else row by row."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as dataclass_field

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from mca_cli.arrays import Mask
from mca_cli.data.arrow import from_numpy, from_texts, text_bytes, to_numpy
from mca_cli.data.detect.header import Row
from mca_cli.data.formats.text.chunks import Chunk, Malformed
from mca_cli.limits import ROW_BYTES
from mca_cli.phrases import plural

_DICTIONARY = pa.dictionary(pa.int32(), pa.string())
_EMPTY = 128  # the key of an empty text: beyond ASCII, and negative as a signed byte


def read_rows(data: bytes | memoryview, delimiter: str) -> Iterator[Row]:
    """The rows that are not wholly empty, each with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * ROW_BYTES))
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        if "".join(cells).strip(" \t"):
            yield Row(line, cells)
        line = reader.line_num + 1


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    widths: range  # how many fields a row may have: empty columns at its end are optional
    usual_width: int
    one_character: frozenset[int]  # fields that looked like one-digit codes
    fills_short_rows: bool = False  # with gaps; or else they are refused
    # By the offset of each chunk that had such rows: the line of the first, and their number.
    short_rows: dict[int, tuple[int, int]] = dataclass_field(default_factory=dict)

    def columns(
        self, chunk: Chunk, fields: Sequence[int], categorical: Collection[int]
    ) -> list[pa.Array]:
        """These fields as strings; the `categorical` ones dictionary-encoded."""
        if not chunk.padded and self.delimiter != " ":
            with suppress(pa.ArrowInvalid):
                columns = self._with_arrow(chunk.data, fields, categorical)
                if not self._may_have_empty_row(chunk.data, columns):
                    return columns
        return self.row_by_row(chunk, fields, categorical)

    def row_by_row(
        self, chunk: Chunk, fields: Sequence[int], categorical: Collection[int]
    ) -> list[pa.Array]:
        rows = [row.cells for row in self.rows(chunk)]
        columns = {field: from_texts([cells[field] for cells in rows]) for field in fields}
        return _in_order(columns, fields, categorical)

    def rows(self, chunk: Chunk) -> Iterator[Row]:
        rows = list(read_rows(chunk.data, self.delimiter))
        short = []
        for row in rows:
            lacking = self.widths[0] - len(row.cells)
            is_cut_off = chunk.open_ended and row is rows[-1]
            if lacking > 0 and self.fills_short_rows and not is_cut_off:
                short.append(row.line)
                row.cells.extend([""] * lacking)
            if len(row.cells) not in self.widths:
                raise Malformed(self._ragged(len(row.cells)), chunk.offset, row.line - 1)
        if short:
            self.short_rows[chunk.offset] = short[0], len(short)
        return iter(rows)

    def _ragged(self, width: int) -> str:
        if width < self.widths[0]:
            remedy = "Complete or remove the row; or the file may be cut short."
        else:
            remedy = "Put quotes around a value that contains the separator."
        fields = f"{width} {plural('field', width)}"
        return f"this row has {fields}, but the header has {self.widths[0]}. {remedy}"

    def _with_arrow(
        self, data: memoryview, fields: Sequence[int], categorical: Collection[int]
    ) -> list[pa.Array]:
        hashed = set(categorical) - self.one_character
        types = {str(field): _DICTIONARY if field in hashed else pa.string() for field in fields}
        table = pyarrow.csv.read_csv(
            pa.py_buffer(data),
            pyarrow.csv.ReadOptions(
                use_threads=False,
                block_size=len(data) + 1,
                column_names=[str(field) for field in range(self.usual_width)],
            ),
            pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                column_types=types, include_columns=list(types), check_utf8=False
            ),
        )
        columns = {field: _single(table[str(field)]) for field in fields}
        return _in_order(columns, fields, categorical)

    def _may_have_empty_row(self, data: memoryview, columns: list[pa.Array]) -> bool:
        """Arrow keeps a row of bare separators. Search the text only if the columns hint at one."""
        suspects = None
        for column in columns:
            blank = _starts_blank(column)
            suspects = blank if suspects is None else suspects & blank
            if not suspects.any():
                return False
        empty = rb'[ \t"%b]++[\r\n]' % re.escape(self.delimiter.encode())
        return bool(re.match(empty, data) or re.search(rb"[\r\n]" + empty, data))


def _in_order(
    columns: dict[int, pa.Array], fields: Sequence[int], categorical: Collection[int]
) -> list[pa.Array]:
    return [
        _encoded(columns[field]) if field in categorical else columns[field] for field in fields
    ]


def _single(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _starts_blank(texts: pa.Array) -> Mask:
    if pa.types.is_dictionary(texts.type):
        return _starts_blank(texts.dictionary).take(to_numpy(texts.indices))
    offsets, data = text_bytes(texts)
    blank: Mask = offsets[1:] == offsets[:-1]
    if not len(data):
        return blank
    return blank | (data.take(offsets[:-1], mode="clip") <= ord(" "))


def _encoded(texts: pa.Array) -> pa.Array:
    """Dictionary-encode. A text of one byte is its own key, which is far quicker than hashing."""
    if pa.types.is_dictionary(texts.type):
        return texts
    offsets, data = text_bytes(texts)
    lengths = offsets[1:] - offsets[:-1]
    if lengths.max(initial=0) > 1:
        return texts.dictionary_encode()
    keys = data[offsets[0] : offsets[-1]]
    if len(keys) < len(texts):
        filled = keys
        keys = np.full(len(texts), _EMPTY, np.uint8)
        keys[lengths == 1] = filled
    return _of_bytes(keys)


def _of_bytes(keys: NDArray[np.uint8]) -> pa.Array:
    """The dictionary is a whole range of characters, some of which no row may have.

    >>> coded = _of_bytes(np.array([ord("3"), ord("1"), _EMPTY], np.uint8))
    >>> coded.dictionary.to_pylist(), coded.indices.to_pylist()
    (['1', '2', '3', ''], [2, 0, 3])
    """
    low = int(keys.min(initial=_EMPTY))
    high = int(keys.view(np.int8).max(initial=0))
    texts = [*map(chr, range(low, high + 1)), ""]
    codes = np.minimum(keys - low, len(texts) - 1)
    return pa.DictionaryArray.from_arrays(from_numpy(codes), from_texts(texts), safe=False)
