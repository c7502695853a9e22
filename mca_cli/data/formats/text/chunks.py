"""Cut delimited text at the ends of rows, so that the pieces can be parsed side by side."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.limits import ROW_BYTES

_LINE_END = re.compile(rb"\r\n?|\n")
_END_OF_FILE_MARK = b"\x1a"  # left by DOS programs and by `copy a+b`


class Chunk(NamedTuple):
    """Whole rows, in UTF-8."""

    offset: int  # of its first byte in the decoded file
    data: memoryview
    padded: bool  # a space stands before an opening quote, as in: 1, "a, b"
    open_ended: bool = False  # the file ends here, and its last row had no line end


class Malformed(Exception):
    """Text that cannot be split into rows, `lines` below the byte at `offset`."""

    def __init__(self, problem: str, offset: int, lines: int = 0) -> None:
        super().__init__(problem)
        self.offset = offset
        self.lines = lines


def cut(blocks: Iterable[bytes], delimiter: str, start: int = 0) -> Iterator[Chunk]:
    r"""The rows from the byte at `start` on. A line end within quotes ends no row.

    >>> chunks = cut([b'a,b\n1,"x\n', b'y"\n2,z'], ",")
    >>> [(chunk.offset, bytes(chunk.data)) for chunk in chunks]
    [(0, b'a,b\n'), (4, b'1,"x\ny"\n2,z\n')]
    """
    rest = b""  # the start of a row whose end is yet to come
    offset = start
    searched = 0  # how much of `rest` is known to hold no end of a row
    for block, last in _flag_last(_from_byte(blocks, start)):
        data = rest + block
        if len(data) < min(2 * searched, ROW_BYTES) and not last:
            rest = data  # an endless row is searched each time it has doubled, not at every block
            continue
        if last:
            data = data.removesuffix(_END_OF_FILE_MARK)
        if open_ended := last and not data.endswith((b"\n", b"\r")):
            data += b"\n"
        if len(data) > ROW_BYTES:  # only the first row can have grown so long
            _check_first_row(data, delimiter.encode(), offset)
        whole = data if last else data.removesuffix(b"\r")  # a line feed may follow
        end, padded = _last_row_end(whole, delimiter.encode(), offset)
        if end:
            yield Chunk(offset, memoryview(data)[:end], padded, open_ended)
        rest = data[end:]
        offset += end
        searched = len(rest)
    if rest:
        raise Malformed(
            'a quote (") in this row is never closed. Close it or remove it; '
            "or the file may be cut short.",
            offset,
        )


def line_start(data: bytes, line: int) -> int:
    """The offset of a line, counted from 1."""
    offset = 0
    for _, end in zip(range(line - 1), _LINE_END.finditer(data), strict=False):
        offset = end.end()
    return offset


def line_at(blocks: Iterable[bytes], offset: int) -> int:
    """The line that holds the byte at an offset."""
    line = 1
    after_return = False
    for block in filter(None, blocks):
        part = block[:offset]
        line += part.count(b"\n") + part.count(b"\r") - part.count(b"\r\n")
        if after_return and part.startswith(b"\n"):  # one line end, split between two blocks
            line -= 1
        after_return = part.endswith(b"\r")
        offset -= len(part)
        if not offset:
            break
    return line


def _check_first_row(data: bytes, delimiter: bytes, offset: int) -> None:
    end, _ = _last_row_end(data[:ROW_BYTES], delimiter, offset)
    if not end:
        raise Malformed(
            f"this row is longer than the limit of {ROW_BYTES >> 20} MB. "
            "Look for a quote that is never closed.",
            offset,
        )


def _from_byte(blocks: Iterable[bytes], start: int) -> Iterator[bytes]:
    for block in blocks:
        if len(block) > start:
            yield block[start:]
        start = max(start - len(block), 0)


def _flag_last(blocks: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
    block = next(blocks, None)
    while block is not None:
        following = next(blocks, None)
        yield block, following is None
        block = following


def _last_row_end(data: bytes, delimiter: bytes, offset: int) -> tuple[int, bool]:
    """Where the last whole row ends, and whether the text is `padded`."""
    end = _after_last_line(data, len(data))
    if b'"' not in data:
        return end, False
    codes = np.frombuffer(data, np.uint8, end)
    quotes = np.flatnonzero(codes == ord('"'))
    is_border = np.zeros(256, np.bool_)
    is_border[list(b'\r\n"' + delimiter)] = True
    # Counting quotes is enough while none of them touches text that stands outside quotes.
    # Before the first byte comes the last, which ends a line.
    before = codes.take(quotes[::2] - 1)
    after = codes.take(quotes[1::2] + 1)
    if not (is_border.take(before).all() and is_border.take(after).all()):
        padded = re.match(b' +"', data) or re.search(rb'[\r\n%b] +"' % re.escape(delimiter), data)
        return _last_row_end_by_field(data[:end], delimiter, offset), bool(padded)
    while np.searchsorted(quotes, end) % 2:  # after an odd number of quotes, a field is open
        end = _after_last_line(data, data.rfind(b'"', 0, end))
    return end, False


def _after_last_line(data: bytes, stop: int) -> int:
    feed = data.rfind(b"\n", 0, stop)
    return max(feed, data.rfind(b"\r", feed + 1, stop)) + 1


def _last_row_end_by_field(data: bytes, delimiter: bytes, offset: int) -> int:
    """For text such as `5" nails` or `a, "b"`: only a quote that begins a field opens one.

    A quote that spans lines and closes in mid-field is a stray one that has swallowed rows.
    """
    mark = re.escape(delimiter)
    one_line = rb'"(?:[^"\r\n]++|"")*+"[^%b\r\n]*+' % mark
    many_lines = rb'"(?:[^"]++|"")*+"'
    field = rb' *+(?:%b|%b *+|(?!")[^%b\r\n]*+)' % (one_line, many_lines, mark)
    rows = re.match(rb"(?:%b(?:%b%b)*+[\r\n]++)*+" % (field, mark, field), data)
    assert rows is not None
    if re.compile(rb"(?:%b%b)*+ *+%b" % (field, mark, many_lines)).match(data, rows.end()):
        raise Malformed(
            'a quote (") in this row is closed in the middle of a later row. '
            "Close it or remove it.",
            offset + rows.end(),
        )
    return rows.end()
