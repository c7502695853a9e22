"""The cases of a .sav file, a block at a time. pyreadstat makes a Python object of every cell.

A case is a row of 8-byte elements. Compression puts a word of eight codes before the elements
that it describes, and leaves out those that a code can stand for, such as small whole numbers.
The layout is that of the GNU PSPP developers' guide. A block has the shape (cases, elements).

With a bias of 100, the values 1, 2.5 and a gap have the codes 101, 253 (as is) and 255 (missing).
Only 2.5 follows the word in full:

>>> layout = Layout(
...     order="<", compression=1, bias=100.0, cases=3, elements=1, variables=[Storage(0, 0)],
...     weight=None, start=0, count_at=None, encoding=None,
... )
>>> struct.unpack("<8Bd", packed([np.array([1, 2.5, np.nan])], layout))
(101, 253, 255, 0, 0, 0, 0, 0, 2.5)
"""

import struct
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mca_cli.arrays import Mask, Vector
from mca_cli.data.arrow import from_codes, from_numpy, text_bytes, to_numpy
from mca_cli.data.formats.packages.sav_layout import Layout, Storage, integers
from mca_cli.data.formats.packages.stored_text import StoredText

Elements = NDArray[np.uint64]  # the bytes as in the file, whatever its byte order

READ_BYTES = 2**20  # how much is read or inflated at a time
ZLIB_BYTES = 0x3FF000  # before deflating, as in SPSS
_WITH_ZLIB = 2  # the `compression` of a .zsav
_ZLIB_RECORD_BYTES = 24  # the header, the start of the trailer, and each of its entries
# Each column of a block has a cost, so a block waits for this many cases, up to this many bytes.
_FAIR_CASES = 4096
_MOST_BYTES = 2**26
_CACHED_ELEMENTS = 2**15  # converted at a time, so that they stay in the processor's cache
_NO_CODE = -128  # a gap, among codes of one signed byte
_ONES = np.uint64(0x0101010101010101)  # multiplying by it adds a word's bytes up in the top one
_SYSMIS = -sys.float_info.max
_LARGEST_VALUE = 1.79e308  # past that are SYSMIS, LO and HI
_BLANKS = np.frombuffer(b" " * 8, np.uint64)[0]

# The codes of compression. Each of 1 to 251 stands for itself less the bias.
_PADDING = 0
_END = 252  # of the cases
_AS_IS = 253  # the element follows the word of codes
_BLANK = 254  # eight spaces
_MISSING = 255


def read_cases(sav: BinaryIO, layout: Layout) -> Iterator[Elements]:
    """Blocks with a row for each case. ValueError if the file ends too soon."""
    sav.seek(layout.start)
    chunks: Iterator[bytes]
    if layout.compression == _WITH_ZLIB:
        chunks = _inflated(sav, layout)
    else:
        chunks = iter(partial(sav.read, READ_BYTES), b"")
    expanded = _expanded(chunks, layout) if layout.compression else chunks
    left = sys.maxsize if layout.cases is None else layout.cases
    case_bytes = 8 * layout.elements
    rest = b""
    for pieces in _gathered(expanded, min(_FAIR_CASES * case_bytes, _MOST_BYTES)):
        rest = b"".join([rest, *pieces])
        pieces.clear()
        count = min(len(rest) // case_bytes, left)
        if count:
            yield np.frombuffer(rest, np.uint64, count * layout.elements).reshape(count, -1)
        rest = rest[count * case_bytes :]
        left -= count
        if not left:
            return
    if rest or layout.cases:
        raise ValueError("it ends before its last case")


def _gathered(
    chunks: Iterable[bytes | memoryview], size: int
) -> Iterator[list[bytes | memoryview]]:
    pieces: list[bytes | memoryview] = []
    for chunk in chunks:
        pieces.append(chunk)
        if sum(map(len, pieces)) >= size:
            yield pieces
            pieces = []
    yield pieces


def small_codes_in(cases: Elements, elements: Sequence[int], order: str) -> list[pa.Array | None]:
    """These numeric variables as bytes, which need no hashing; None for one that does not fit."""
    codes = np.empty((len(elements), len(cases)), np.int8)
    fits = np.ones(len(elements), np.bool_)
    step = max(_CACHED_ELEMENTS // max(len(elements), 1), 1)
    for start in range(0, len(cases), step):
        numbers = cases[start : start + step].take(elements, axis=1).view(f"{order}f8")
        with np.errstate(invalid="ignore"):
            small = numbers.clip(_NO_CODE, 127).astype(np.int8)
        fits &= (numbers == np.where(small == _NO_CODE, _SYSMIS, small)).all(axis=0)
        codes[:, start : start + step] = small.T
    return [
        from_numpy(column, column != _NO_CODE) if is_small else None
        for column, is_small in zip(codes, fits, strict=True)
    ]


def numbers_in(cases: Elements, storage: Storage, order: str) -> pa.Array:
    numbers = cases[:, storage.element].view(f"{order}f8").astype(np.float64)
    return from_numpy(numbers, np.abs(numbers) < _LARGEST_VALUE)


def texts_in(cases: Elements, storage: Storage, text: StoredText) -> pa.Array:
    cells = pa.py_buffer(cases.view(np.uint8).take(storage.offsets, axis=1))
    kind = pa.binary(len(storage.offsets))
    coded = pa.Array.from_buffers(kind, len(cases), [None, cells]).dictionary_encode()
    texts = text.decode_all(
        [cell.replace(b"\0", b"").rstrip(b" ") for cell in coded.dictionary.to_pylist()]
    )
    return from_codes(to_numpy(coded.indices), texts).dictionary_decode()


def packed(columns: Sequence[Vector | pa.Array], layout: Layout) -> bytes:
    """Cases in compressed form, from arrays of floats and of strings without nulls."""
    cases = np.full((len(columns[0]), layout.elements), _BLANKS)
    words = (cases.size + 7) // 8  # the last one is padded
    codes = np.zeros(8 * words, np.uint8)
    grid = codes[: cases.size].reshape(cases.shape)
    for column, storage in zip(columns, layout.variables, strict=True):
        if isinstance(column, np.ndarray):
            cases[:, storage.element] = column.astype(f"{layout.order}f8").view(np.uint64)
            code = column + layout.bias
            small = (column == np.rint(column)) & (code > _PADDING) & (code < _END)
            grid[:, storage.element] = np.select(
                [small, np.isfinite(column)], [code, _AS_IS], _MISSING
            )
        else:
            ends, text = text_bytes(column)
            rows = np.repeat(np.arange(len(column)), np.diff(ends))
            at = np.arange(ends[0], ends[-1])
            cases.view(np.uint8)[rows, storage.offsets[at - ends[rows]]] = text[at]
    of_text = grid == _PADDING
    grid[of_text] = np.where(cases[of_text] == _BLANKS, _BLANK, _AS_IS)
    kept = np.flatnonzero(codes == _AS_IS)
    before = np.searchsorted(kept, np.arange(0, len(codes), 8))
    return np.insert(cases.ravel()[kept], before, codes.view(np.uint64)).tobytes()


def write_cases(sav: BinaryIO, layout: Layout, blocks: Iterable[bytes]) -> None:
    """Put `packed` blocks in place of the file's cases."""
    sav.truncate(sav.seek(layout.start))
    if layout.compression == _WITH_ZLIB:
        _write_deflated(sav, layout, blocks)
    else:
        sav.writelines(blocks)


def _write_deflated(sav: BinaryIO, layout: Layout, blocks: Iterable[bytes]) -> None:
    """Three offsets, the zlib streams, and a trailer that lists them."""
    sav.write(bytes(_ZLIB_RECORD_BYTES))
    entries = []
    for number, piece in enumerate(_in_pieces(blocks, ZLIB_BYTES)):
        offsets = layout.start + number * ZLIB_BYTES, sav.tell()
        size = sav.write(zlib.compress(piece, 1))
        entries.append(struct.pack(f"{layout.order}2q2i", *offsets, len(piece), size))
    trailer = sav.tell()
    sav.write(struct.pack(f"{layout.order}2q2i", -int(layout.bias), 0, ZLIB_BYTES, len(entries)))
    sav.writelines(entries)
    sav.seek(layout.start)
    trailer_bytes = _ZLIB_RECORD_BYTES * (1 + len(entries))
    sav.write(struct.pack(f"{layout.order}3q", layout.start, trailer, trailer_bytes))


def _in_pieces(blocks: Iterable[bytes], size: int) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        rest += block
        while len(rest) > size:
            yield rest[:size]
            rest = rest[size:]
    if rest:
        yield rest


def _inflated(sav: BinaryIO, layout: Layout) -> Iterator[bytes]:
    """A .zsav holds the compressed cases in one zlib stream after another."""
    _, trailer, _ = integers(sav, layout.order, 3, "Q")
    stream = zlib.decompressobj()
    while data := sav.read(min(max(trailer - sav.tell(), 0), READ_BYTES)):
        while data:
            yield stream.decompress(data, READ_BYTES)
            if stream.eof:
                data = stream.unused_data
                stream = zlib.decompressobj()
            else:
                data = stream.unconsumed_tail
    yield stream.flush()


def _expanded(chunks: Iterator[bytes], layout: Layout) -> Iterator[memoryview]:
    """The elements of compressed cases, as an uncompressed file would hold them."""
    meanings = np.append(np.arange(_MISSING) - layout.bias, _SYSMIS)
    meanings = meanings.astype(f"{layout.order}f8").view(np.uint64)
    meanings[_BLANK] = _BLANKS
    rest = b""
    for chunk in chunks:
        rest += chunk
        words = np.frombuffer(rest, np.uint64, len(rest) // 8)
        heads, end = _words_of_codes(words)
        codes = words[:end][heads].view(np.uint8)
        last = np.append(np.flatnonzero(codes == _END), len(codes))[0]
        used = codes[:last][codes[:last] != _PADDING]
        elements = meanings.take(used)
        as_is = np.flatnonzero(used == _AS_IS)
        elements[as_is] = words[:end][~heads][: len(as_is)]
        yield elements.view(np.uint8).data
        if last < len(codes):
            return
        rest = rest[8 * end :]
    if rest and layout.cases is None:
        raise ValueError("it ends within a case")


def _words_of_codes(words: Elements) -> tuple[Mask, int]:
    """Which words hold codes, up to the end of the last one whose elements are all there."""
    flags = (words.view(np.uint8) == _AS_IS).view(np.uint64)
    starts = np.flatnonzero(flags)
    ends = starts + 1 + ((flags[starts] * _ONES) >> np.uint64(56)).astype(np.int64)
    # An element may have the byte of that code too. Only one within another's reach may be false.
    real = np.ones(len(starts), np.bool_)
    reach = 0
    within_reach = np.flatnonzero(starts[1:] < np.maximum.accumulate(ends)[:-1]) + 1
    for at in within_reach.tolist():
        if real[at - 1]:
            reach = ends[at - 1]
        real[at] = starts[at] >= reach
    starts = starts[real]
    ends = ends[real]
    end = len(words)
    if len(ends) and ends[-1] > end:  # the last word's elements are yet to come
        end = int(starts[-1])
        starts = starts[:-1]
        ends = ends[:-1]
    # The running sum of these steps is 1 on elements, and 0 on words of codes.
    steps = np.zeros(end + 1, np.int8)
    steps[starts + 1] = 1
    steps[ends] = -1
    return np.cumsum(steps[:end], dtype=np.int8) == 0, end
