"""The cases of a .sav file, a block at a time. pyreadstat makes a Python object of every cell.

A case is a row of 8-byte slots. Compression puts a word of eight codes before the slots that it
describes, and leaves out those that a code can stand for, such as small whole numbers.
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

from mca_cli.arrays import Vector
from mca_cli.data.arrow import from_codes, from_numpy, text_bytes, to_numpy
from mca_cli.data.spss_header import Layout, Storage, integers
from mca_cli.data.stored_text import StoredText

Slots = NDArray[np.uint64]  # the bytes as in the file, whatever its byte order

READ_BYTES = 2**20
ZLIB_BYTES = 0x3FF000  # before deflating, as in SPSS
_SYSMIS = -sys.float_info.max
_BLANKS = np.frombuffer(b" " * 8, np.uint64)[0]
_PADDING, _END, _AS_IS, _BLANK, _MISSING = 0, 252, 253, 254, 255


def read_cases(sav: BinaryIO, layout: Layout) -> Iterator[Slots]:
    """Blocks with a row for each case. ValueError if the file ends too soon."""
    sav.seek(layout.start)
    chunks = (
        _inflated(sav, layout)
        if layout.compression == 2
        else iter(partial(sav.read, READ_BYTES), b"")
    )
    left = sys.maxsize if layout.cases is None else layout.cases
    rest = b""
    for chunk in _expanded(chunks, layout) if layout.compression else chunks:
        rest += chunk
        count = min(len(rest) // (8 * layout.slots), left)
        if count:
            yield np.frombuffer(rest, np.uint64, count * layout.slots).reshape(count, -1)
        rest, left = rest[8 * count * layout.slots :], left - count
        if not left:
            return
    if rest or layout.cases:
        raise ValueError("it ends before its last case")


def numbers_in(cases: Slots, storage: Storage, order: str) -> pa.Array:
    numbers = cases[:, storage.slot].view(f"{order}f8").astype(np.float64)
    return from_numpy(numbers, np.abs(numbers) < 1.79e308)  # past that are SYSMIS, LO and HI


def texts_in(cases: Slots, storage: Storage, text: StoredText) -> pa.Array:
    cells = pa.py_buffer(cases.view(np.uint8).take(storage.offsets, axis=1))
    kind = pa.binary(len(storage.offsets))
    coded = pa.Array.from_buffers(kind, len(cases), [None, cells]).dictionary_encode()
    texts = text.decode_all(
        [cell.replace(b"\0", b"").rstrip(b" ") for cell in coded.dictionary.to_pylist()]
    )
    return from_codes(to_numpy(coded.indices), texts).dictionary_decode()


def packed(columns: Sequence[Vector | pa.Array], layout: Layout) -> bytes:
    """Cases in compressed form, from arrays of floats and of strings without nulls."""
    cases = np.full((len(columns[0]), layout.slots), _BLANKS)
    codes = np.zeros(-(-cases.size // 8) * 8, np.uint8)  # whole words, the last one padded
    grid = codes[: cases.size].reshape(cases.shape)
    for column, storage in zip(columns, layout.variables, strict=True):
        if isinstance(column, np.ndarray):
            cases[:, storage.slot] = column.astype(f"{layout.order}f8").view(np.uint64)
            code = column + layout.bias
            small = (column == np.rint(column)) & (code > _PADDING) & (code < _END)
            grid[:, storage.slot] = np.select(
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
    if layout.compression == 2:
        _write_deflated(sav, layout, blocks)
    else:
        sav.writelines(blocks)


def _write_deflated(sav: BinaryIO, layout: Layout, blocks: Iterable[bytes]) -> None:
    """Three offsets, the zlib streams, and a trailer that lists them."""
    sav.write(bytes(24))
    entries = []
    for number, piece in enumerate(_in_pieces(blocks, ZLIB_BYTES)):
        offsets = layout.start + number * ZLIB_BYTES, sav.tell()
        size = sav.write(zlib.compress(piece, 1))
        entries.append(struct.pack(f"{layout.order}2q2i", *offsets, len(piece), size))
    trailer = sav.tell()
    sav.write(struct.pack(f"{layout.order}2q2i", -int(layout.bias), 0, ZLIB_BYTES, len(entries)))
    sav.writelines(entries)
    sav.seek(layout.start)
    sav.write(struct.pack(f"{layout.order}3q", layout.start, trailer, 24 + 24 * len(entries)))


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
            data = stream.unused_data if stream.eof else stream.unconsumed_tail
            stream = zlib.decompressobj() if stream.eof else stream
    yield stream.flush()


def _expanded(chunks: Iterator[bytes], layout: Layout) -> Iterator[bytes]:
    meanings = np.append(np.arange(_MISSING) - layout.bias, _SYSMIS)
    meanings = meanings.astype(f"{layout.order}f8").view(np.uint64)
    meanings[_BLANK] = _BLANKS
    rest = b""
    for chunk in chunks:
        rest += chunk
        words = np.frombuffer(rest, np.uint64, len(rest) // 8)
        heads, end = _words_of_codes(words)
        codes = words[heads].view(np.uint8)
        slots = meanings[codes]
        slots[codes == _AS_IS] = np.delete(words[:end], heads)
        last = np.append(np.flatnonzero(codes == _END), len(codes))[0]
        yield slots[:last][codes[:last] != _PADDING].tobytes()
        if last < len(codes):
            return
        rest = rest[8 * end :]
    if rest and layout.cases is None:
        raise ValueError("it ends within a case")


def _words_of_codes(words: Slots) -> tuple[list[int], int]:
    """Where they stand, and where the last one whose slots are all there ends."""
    steps = (1 + (words.view(np.uint8).reshape(-1, 8) == _AS_IS).sum(axis=1)).tolist()
    heads, at, count = [], 0, len(steps)
    while at < count:
        heads.append(at)
        at += steps[at]
    end = heads.pop() if at > count else at
    return heads, end
