"""Where the cases of a .dta file are, and whether the file is whole. From Stata's `help dta`."""

import io
import re
import struct
from dataclasses import dataclass
from typing import BinaryIO

from mca_cli.data.formats.packages.sav_layout import integers

LONG_TEXT = "V8"  # a strL: the case holds only a reference to it
_FIRST_RELEASE = 113  # Stata 8
_START = re.compile(rb"<stata_dta><header><release>(...)</release><byteorder>([LM])SF</byteorder>")
_END = b"</stata_dta>"
_NUMBERS = ("i1", "i2", "i4", "f4", "f8")
# From the codes of the types to NumPy's. Any other code is the width of a string.
_OLD_TYPES = dict(zip(range(251, 256), _NUMBERS, strict=True))
_NEW_TYPES = {32768: LONG_TEXT, **dict(zip(range(65530, 65525, -1), _NUMBERS, strict=True))}
_HEAD_BYTES = 1024  # holds the header and the table of contents
_TAIL_BYTES = 256  # how much of the end is searched for the closing tag
_MAP_START = b"</header><map>"  # 14 offsets follow: the table of contents
_OLD_HEADER_BYTES = 109
_OLD_LABEL_HEADER_BYTES = 40  # before each table of value labels: its length, a name and padding
# A damaged file may give any count or offset. These bound what is asked of the system.
_MOST_VARIABLES = 2**17
_FARTHEST_OFFSET = 2**40


@dataclass(frozen=True)
class Layout:
    release: int
    order: str  # of bytes: < or >
    types: list[str]  # as NumPy spells them
    cases: int
    start: int  # of the cases

    @property
    def widths(self) -> list[int]:
        return [int(kind[1:]) for kind in self.types]


def read_layout(dta: BinaryIO) -> Layout | None:
    """None for a format before Stata 8. ValueError or struct.error if the file is damaged."""
    size = dta.seek(0, io.SEEK_END)
    dta.seek(0)
    head = dta.read(_HEAD_BYTES)
    if tagged := _START.match(head):
        dta.seek(max(size - _TAIL_BYTES, 0))
        if _END not in dta.read():
            raise ValueError("its end is missing")
        return _tagged_layout(dta, head, tagged)
    if head[0] < _FIRST_RELEASE or head.startswith(b"<"):
        return None
    layout = _old_layout(dta, head)
    at = layout.start + layout.cases * sum(layout.widths)
    while at < size:
        dta.seek(at)
        at += _OLD_LABEL_HEADER_BYTES + integers(dta, layout.order, 1)[0]
    if at > size:
        raise ValueError("its end is missing")
    return layout


def _tagged_layout(dta: BinaryIO, head: bytes, start: re.Match[bytes]) -> Layout:
    """From release 117 on, the parts of a file stand between tags."""
    release = int(start[1])
    order = "<" if start[2] == b"L" else ">"
    counts = {117: "H7xI", 118: "H7xQ"}.get(release, "I7xQ")  # <K>...</K><N>...
    variables, cases = struct.unpack_from(f"{order}3x{counts}", head, start.end())
    offsets = struct.unpack_from(f"{order}14Q", head, head.index(_MAP_START) + len(_MAP_START))
    _seek_past(dta, b"<variable_types>", offsets[2])
    codes = integers(dta, order, min(variables, _MOST_VARIABLES), "H")
    _seek_past(dta, b"<data>", offsets[9])
    types = [_NEW_TYPES.get(code, f"S{code}") for code in codes]
    return Layout(release, order, types, cases, start=dta.tell())


def _old_layout(dta: BinaryIO, head: bytes) -> Layout:
    release = head[0]
    order = ">" if head[1] == 1 else "<"
    variables, cases = struct.unpack_from(f"{order}HI", head, 4)
    dta.seek(_OLD_HEADER_BYTES)
    codes = integers(dta, order, variables, "B")
    # For each variable: its name, sort key, format, set of value labels, and label.
    format_bytes = 12 if release == _FIRST_RELEASE else 49
    dta.seek(variables * (33 + 2 + format_bytes + 33 + 81) + 2, io.SEEK_CUR)
    while True:  # notes follow, up to one of kind 0 and length 0
        kind, length = struct.unpack(f"{order}BI", dta.read(5))
        if kind == 0 and length == 0:
            break
        dta.seek(length, io.SEEK_CUR)
    types = [_OLD_TYPES.get(code, f"S{code}") for code in codes]
    return Layout(release, order, types, cases, start=dta.tell())


def _seek_past(dta: BinaryIO, tag: bytes, offset: int) -> None:
    dta.seek(min(offset, _FARTHEST_OFFSET))
    if dta.read(len(tag)) != tag:
        raise ValueError("its table of contents is wrong")
