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
_OLD_TYPES = dict(zip(range(251, 256), _NUMBERS, strict=True))
_NEW_TYPES = {32768: LONG_TEXT, **dict(zip(range(65530, 65525, -1), _NUMBERS, strict=True))}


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
    head = dta.read(1024)
    if tagged := _START.match(head):
        dta.seek(max(size - 256, 0))
        if _END not in dta.read():
            raise ValueError("its end is missing")
        return _tagged_layout(dta, head, tagged)
    if head[0] < _FIRST_RELEASE or head.startswith(b"<"):
        return None
    layout = _old_layout(dta, head)
    at = layout.start + layout.cases * sum(layout.widths)
    while at < size:  # each table of value labels has its length, a name and padding before it
        dta.seek(at)
        at += 40 + integers(dta, layout.order, 1)[0]
    if at > size:
        raise ValueError("its end is missing")
    return layout


def _tagged_layout(dta: BinaryIO, head: bytes, start: re.Match[bytes]) -> Layout:
    release, order = int(start[1]), "<" if start[2] == b"L" else ">"
    counts = {117: "H7xI", 118: "H7xQ"}.get(release, "I7xQ")  # <K>...</K><N>...
    variables, cases = struct.unpack_from(f"{order}3x{counts}", head, start.end())
    offsets = struct.unpack_from(f"{order}14Q", head, head.index(b"</header><map>") + 14)
    _seek_past(dta, b"<variable_types>", offsets[2])
    codes = integers(dta, order, min(variables, 2**17), "H")
    _seek_past(dta, b"<data>", offsets[9])
    return Layout(release, order, [_NEW_TYPES.get(c, f"S{c}") for c in codes], cases, dta.tell())


def _old_layout(dta: BinaryIO, head: bytes) -> Layout:
    release, order = head[0], ">" if head[1] == 1 else "<"
    variables, cases = struct.unpack_from(f"{order}HI", head, 4)
    dta.seek(109)
    codes = integers(dta, order, variables, "B")
    # For each variable: its name, sort key, format, set of value labels, and label.
    dta.seek(variables * (33 + 2 + (12 if release == 113 else 49) + 33 + 81) + 2, io.SEEK_CUR)
    while (note := struct.unpack(f"{order}BI", dta.read(5))) != (0, 0):
        dta.seek(note[1], io.SEEK_CUR)
    return Layout(release, order, [_OLD_TYPES.get(c, f"S{c}") for c in codes], cases, dta.tell())


def _seek_past(dta: BinaryIO, tag: bytes, offset: int) -> None:
    dta.seek(min(offset, 2**40))
    if dta.read(len(tag)) != tag:
        raise ValueError("its table of contents is wrong")
