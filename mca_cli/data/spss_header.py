"""The weight variable of an SPSS file, which pyreadstat neither reads nor writes.

The layouts are those of the GNU PSPP developers' guide.
"""

import re
import struct
from typing import BinaryIO

_LAYOUT_AT = 64
_WEIGHT_AT = 76
_CREATED_AT = 92
_VARIABLES_AT = 176
_VARIABLE_RECORD = 2
_PORTABLE_TEXT = re.compile(r" *([0-9A-T]+)/")


def saved_weight(sav: BinaryIO) -> int | None:
    """Which of the numeric variables is the weight, from 0. ValueError if the header is damaged."""
    order = _byte_order(sav)
    sav.seek(_WEIGHT_AT)
    (slot,) = _integers(sav, order, 1)
    slots = _numeric_slots(sav, order)
    return slots.index(slot) if slot in slots else None


def finish_header(sav: BinaryIO, weight: int | None) -> None:
    """Turn a weight on, and blank the time of writing, so that equal data gives equal bytes."""
    order = _byte_order(sav)
    slot = 0 if weight is None else _numeric_slots(sav, order)[weight]
    sav.seek(_WEIGHT_AT)
    sav.write(struct.pack(f"{order}i", slot))
    sav.seek(_CREATED_AT)
    sav.write(b"01 Jan 7000:00:00")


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


def _byte_order(sav: BinaryIO) -> str:
    sav.seek(_LAYOUT_AT)
    return "<" if _integers(sav, "<", 1)[0] in (2, 3) else ">"


def _numeric_slots(sav: BinaryIO, order: str) -> list[int]:
    """A case is a row of 8-byte slots, counted from 1. A long string takes several."""
    sav.seek(_VARIABLES_AT)
    slots, slot = [], 0
    while _integers(sav, order, 1) == (_VARIABLE_RECORD,):
        slot += 1
        width, has_label, missing_values, *_ = _integers(sav, order, 7)
        label = _integers(sav, order, 1)[0] if has_label else 0
        if not -1 <= width <= 255 or label < 0:
            raise ValueError(f"variable record {slot} is not valid")
        sav.seek((label + 3) // 4 * 4 + 8 * abs(missing_values), 1)
        if width == 0:
            slots.append(slot)
    return slots


def _integers(sav: BinaryIO, order: str, count: int) -> tuple[int, ...]:
    return struct.unpack(f"{order}{count}i", sav.read(4 * count))
