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

# Where the header holds its fields, in bytes.
_ORDER_AT = 64
_COMPRESSION_AT = 72
_WEIGHT_AT = 76
_CREATED_AT = 92
_VARIABLES_AT = 176

# The kinds of record in the dictionary.
_VARIABLE = 2
_LABELS = 3
_LABELLED = 4  # the variables that have the labels before it
_DOCUMENT = 6
_EXTENSION = 7
_LAST = 999

# The kinds of extension.
_MACHINE = 3
_LONG_STRINGS = 14
_RESPONSE_SETS = (7, 19)  # an older and a newer record
_CASE_COUNT = 16
_ENCODING = 20

_SHORT_STRING = 255  # the most bytes that one variable record describes
_SEGMENT = 252  # a longer string has a record for every so many bytes
# A damaged file may give any length. These bound what is asked of the system.
_MOST_WIDTHS_BYTES = 2**20
_MOST_ENCODING_BYTES = 64
_MOST_SKIPPED_BYTES = 2**40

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
    """Where a variable is in a case, which is a row of 8-byte elements."""

    element: int  # its first, from 0
    width: int  # 0 for a number

    @cached_property
    def offsets(self) -> Integers:
        """Of the bytes of a string. A long one has a byte of padding after every 255.

        >>> Storage(element=1, width=300).offsets[[0, 254, 255]].tolist()
        [8, 262, 264]
        """
        positions = np.arange(self.width)
        return 8 * self.element + positions + positions // _SHORT_STRING


@dataclass(frozen=True)
class Layout:
    order: str  # of bytes: < or >
    compression: int  # 0 none, 1 by codes, 2 by codes and zlib
    bias: float  # the code for 0
    cases: int | None
    elements: int
    variables: list[Storage]
    weight: int | None  # which of the variables
    start: int  # of the cases
    count_at: int | None  # where the number of cases stands a second time
    encoding: str | None
    has_response_sets: bool = False


def read_layout(sav: BinaryIO) -> Layout:
    """ValueError or struct.error if the header is damaged."""
    sav.seek(_ORDER_AT)
    order = "<" if integers(sav, "<", 1)[0] in (2, 3) else ">"
    sav.seek(_COMPRESSION_AT)
    compression, weight, cases, bias = struct.unpack(f"{order}3id", sav.read(20))
    sav.seek(_VARIABLES_AT)
    records: list[tuple[bytes, int]] = []
    long_widths: dict[bytes, int] = {}
    count_at = None
    subtypes = set()
    numbered = None  # the encoding, as the file gives it by a number
    named = None  # and by a name
    while (kind := integers(sav, order, 1)[0]) != _LAST:
        if kind == _VARIABLE:
            records.append(_variable_record(sav, order))
        elif kind == _EXTENSION:
            subtype, size, count = integers(sav, order, 3)
            at = sav.tell()
            subtypes.add(subtype)
            if subtype == _LONG_STRINGS:
                text = sav.read(min(size * count, _MOST_WIDTHS_BYTES))
                widths = re.findall(rb"([^\0\t=]+)=([0-9]+)", text)
                long_widths |= {name: int(width) for name, width in widths}
            elif subtype == _MACHINE and count == 8:
                page = integers(sav, order, 8)[-1]  # old releases write 2 whatever it is
                numbered = known_encoding(_CODE_PAGES.get(page, f"cp{page}"))
            elif subtype == _ENCODING:
                text = sav.read(min(size * count, _MOST_ENCODING_BYTES))
                named = known_encoding(text.decode("latin-1"))
            elif subtype == _CASE_COUNT:
                count_at = at + 8
            sav.seek(at + min(size * count, _MOST_SKIPPED_BYTES))
        else:
            _skip_record(sav, order, kind)
    variables = _variables(records, long_widths)
    of_weight = Storage(element=weight - 1, width=0)  # the header counts from 1
    return Layout(
        order=order,
        compression=compression,
        bias=bias,
        cases=cases if cases >= 0 else None,
        elements=len(records),
        variables=variables,
        weight=variables.index(of_weight) if of_weight in variables else None,
        start=sav.tell() + 4,
        count_at=count_at,
        encoding=numbered or named,
        has_response_sets=not subtypes.isdisjoint(_RESPONSE_SETS),
    )


def finish_header(sav: BinaryIO, layout: Layout, cases: int, weight: int | None) -> None:
    """Set the count and the weight, and blank the time, so that equal data gives equal bytes."""
    element = 0 if weight is None else layout.variables[weight].element + 1
    sav.seek(_WEIGHT_AT)
    sav.write(struct.pack(f"{layout.order}2i", element, cases))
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
        is_there = tag == "T" or text[at : at + 1] == tag
        size = _PORTABLE_TEXT.match(text, start)
        if not (is_there and size):
            continue
        at = size.end()
        if tag not in "45":  # the number of variables, and the precision
            at += int(size[1], 30)
        if tag == "6":  # the weight
            return text[size.end() : at]
    return None


def integers(sav: BinaryIO, order: str, count: int, kind: str = "I") -> tuple[int, ...]:
    form = struct.Struct(f"{order}{count}{kind}")
    return form.unpack(sav.read(form.size))


def _variable_record(sav: BinaryIO, order: str) -> tuple[bytes, int]:
    """The short name and the width of one element, which is -1 where a string goes on."""
    width, has_label, missing_values, _, _ = integers(sav, order, 5, "i")
    name = sav.read(8).rstrip()
    if not -1 <= width <= _SHORT_STRING:
        raise ValueError("the record of a variable is not valid")
    label = integers(sav, order, 1)[0] if has_label else 0
    padded_label = (label + 3) // 4 * 4
    sav.seek(padded_label + 8 * abs(missing_values), io.SEEK_CUR)
    return name, width


def _skip_record(sav: BinaryIO, order: str, kind: int) -> None:
    (count,) = integers(sav, order, 1)
    if kind == _LABELS:
        for _ in range(count):
            _, length = struct.unpack("8sB", sav.read(9))
            sav.seek(length // 8 * 8 + 7, io.SEEK_CUR)  # with its length, a label fills whole words
    elif kind == _LABELLED:
        sav.seek(count * 4, io.SEEK_CUR)  # an integer for each variable
    elif kind == _DOCUMENT:
        sav.seek(count * 80, io.SEEK_CUR)  # lines of 80 bytes
    else:
        raise ValueError("its dictionary has a record of an unknown kind")


def _variables(records: list[tuple[bytes, int]], long_widths: dict[bytes, int]) -> list[Storage]:
    """A string of more than 255 bytes is stored as several, one for every 252."""
    starts = ((element, name, width) for element, (name, width) in enumerate(records) if width >= 0)
    variables = []
    for element, name, width in starts:
        whole = long_widths.get(name, width) if width == _SHORT_STRING else width
        if whole > _SHORT_STRING:
            list(islice(starts, (whole - 1) // _SEGMENT))  # pass over its further records
        padding = max(whole - 1, 0) // _SHORT_STRING
        if 8 * element + whole + padding > 8 * len(records):
            raise ValueError("a string is wider than its room")
        variables.append(Storage(element, whole))
    return variables
