"""What pyreadstat does not tell of an SPSS file: its weight, its encoding and where its values are.

The layouts are those of the GNU PSPP developers' guide.
"""

import io
import re
import struct
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import BinaryIO

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.data.formats.packages.stored_text import known_encoding

_ORDER_AT = 64
_COMPRESSION_AT = 72
_WEIGHT_AT = 76
_CREATED_AT = 92
_VARIABLES_AT = 176
_VARIABLE, _LABELS, _LABELLED, _DOCUMENT, _EXTENSION, _LAST = 2, 3, 4, 6, 7, 999
_MACHINE, _LONG_STRINGS, _CASE_COUNT, _ENCODING = 3, 14, 16, 20  # kinds of extension
# Windows' numbers for the encodings that Python does not know as "cp" and that number.
_CODE_PAGES = {
    10000: "mac-roman",
    20866: "koi8-r",
    21866: "koi8-u",
    20932: "euc-jp",
    51932: "euc-jp",
    51949: "euc-kr",
    54936: "gb18030",
    **{28590 + part: f"iso8859-{part}" for part in range(1, 16)},
}
_PORTABLE_TEXT = re.compile(r" *([0-9A-T]+)/")


@dataclass(frozen=True)
class Storage:
    """Where a variable is in a case, which is a row of 8-byte slots."""

    slot: int  # its first, from 0
    width: int  # 0 for a number

    @cached_property
    def offsets(self) -> Integers:
        """Of the bytes of a string. A long one has a byte of padding after every 255."""
        positions = np.arange(self.width)
        return 8 * self.slot + positions + positions // 255


@dataclass(frozen=True)
class Layout:
    order: str  # of bytes: < or >
    compression: int  # 0 none, 1 by codes, 2 by codes and zlib
    bias: float  # the code for 0
    cases: int | None
    slots: int
    variables: list[Storage]
    weight: int | None  # which of the variables
    start: int  # of the cases
    count_at: int | None  # where the number of cases stands a second time
    encoding: str | None


def read_layout(sav: BinaryIO) -> Layout:
    """ValueError or struct.error if the header is damaged."""
    sav.seek(_ORDER_AT)
    order = "<" if integers(sav, "<", 1)[0] in (2, 3) else ">"
    sav.seek(_COMPRESSION_AT)
    compression, weight, cases, bias = struct.unpack(f"{order}3id", sav.read(20))
    sav.seek(_VARIABLES_AT)
    records: list[tuple[bytes, int]] = []
    long_widths: dict[bytes, int] = {}
    count_at = numbered = named = None
    while (kind := integers(sav, order, 1)[0]) != _LAST:
        if kind == _VARIABLE:
            records.append(_variable_record(sav, order))
        elif kind == _EXTENSION:
            subtype, size, count = integers(sav, order, 3)
            at = sav.tell()
            if subtype == _LONG_STRINGS:
                text = sav.read(min(size * count, 2**20))
                long_widths |= {n: int(w) for n, w in re.findall(rb"([^\0\t=]+)=([0-9]+)", text)}
            elif subtype == _MACHINE and count == 8:
                page = integers(sav, order, 8)[-1]  # old releases write 2 whatever it is
                numbered = known_encoding(_CODE_PAGES.get(page, f"cp{page}"))
            elif subtype == _ENCODING:
                named = known_encoding(sav.read(min(size * count, 64)).decode("latin-1"))
            count_at = at + 8 if subtype == _CASE_COUNT else count_at
            sav.seek(at + min(size * count, 2**40))
        else:
            _skip_record(sav, order, kind)
    variables = _variables(records, long_widths)
    weights = (n for n, v in enumerate(variables) if v == Storage(weight - 1, 0))
    return Layout(
        order=order,
        compression=compression,
        bias=bias,
        cases=cases if cases >= 0 else None,
        slots=len(records),
        variables=variables,
        weight=next(weights, None),
        start=sav.tell() + 4,
        count_at=count_at,
        encoding=numbered or named,
    )


def finish_header(sav: BinaryIO, layout: Layout, cases: int, weight: int | None) -> None:
    """Set the count and the weight, and blank the time, so that equal data gives equal bytes."""
    slot = 0 if weight is None else layout.variables[weight].slot + 1
    sav.seek(_WEIGHT_AT)
    sav.write(struct.pack(f"{layout.order}2i", slot, cases))
    sav.seek(_CREATED_AT)
    sav.write(b"01 Jan 7000:00:00")
    if layout.count_at:
        sav.seek(layout.count_at)
        sav.write(struct.pack(f"{layout.order}q", cases))


def portable_weight(por: BinaryIO) -> str | None:
    """The name of the weight variable of a .por file."""
    lines = por.read(4096).decode("latin-1").splitlines()
    text = "".join(line.ljust(80) for line in lines).partition("SPSSPORT")[2]
    at = 0
    # A one-character tag, then a base-30 number which for most tags is the length of a text.
    for tag in "AT123456":
        start = at if tag == "T" else at + 1  # the time follows the date without a tag
        if (tag == "T" or text[at : at + 1] == tag) and (size := _PORTABLE_TEXT.match(text, start)):
            at = size.end() + (0 if tag in "45" else int(size[1], 30))
            if tag == "6":
                return text[size.end() : at]
    return None


def integers(sav: BinaryIO, order: str, count: int, kind: str = "I") -> tuple[int, ...]:
    form = struct.Struct(f"{order}{count}{kind}")
    return form.unpack(sav.read(form.size))


def _variable_record(sav: BinaryIO, order: str) -> tuple[bytes, int]:
    """The short name and the width of a slot, which is -1 where a string goes on."""
    width, has_label, missing_values, _, _ = integers(sav, order, 5, "i")
    name = sav.read(8).rstrip()
    if not -1 <= width <= 255:
        raise ValueError("the record of a variable is not valid")
    label = integers(sav, order, 1)[0] if has_label else 0
    sav.seek((label + 3) // 4 * 4 + 8 * abs(missing_values), io.SEEK_CUR)
    return name, width


def _skip_record(sav: BinaryIO, order: str, kind: int) -> None:
    (count,) = integers(sav, order, 1)
    if kind == _LABELS:
        for _ in range(count):
            _, length = struct.unpack("8sB", sav.read(9))
            sav.seek(length // 8 * 8 + 7, io.SEEK_CUR)
    elif kind in (_LABELLED, _DOCUMENT):
        sav.seek(count * (4 if kind == _LABELLED else 80), io.SEEK_CUR)
    else:
        raise ValueError("its dictionary has a record of an unknown kind")


def _variables(records: list[tuple[bytes, int]], long_widths: dict[bytes, int]) -> list[Storage]:
    """A string of more than 255 bytes is stored as several, one for every 252."""
    starts = ((slot, name, width) for slot, (name, width) in enumerate(records) if width >= 0)
    variables = []
    for slot, name, width in starts:
        whole = long_widths.get(name, width) if width == 255 else width
        if whole > 255:
            list(islice(starts, (whole - 1) // 252))
        if 8 * slot + whole + max(whole - 1, 0) // 255 > 8 * len(records):
            raise ValueError("a string is wider than its room")
        variables.append(Storage(slot, whole))
    return variables
