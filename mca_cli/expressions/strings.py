"""String functions, each on single values. Positions count characters, from 1."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

from mca_cli.data.numbers import NumberStyle
from mca_cli.expressions.formats import InputFormat
from mca_cli.limits import STRING_WIDTH


def substring(text: str, start: float, length: float = STRING_WIDTH) -> str:
    if not (start >= 1 and length >= 1):  # or missing
        return ""
    return text[int(start) - 1 :][: int(length)]


def trim_left(text: str, padding: str = " ") -> str:
    while padding and text.startswith(padding):
        text = text.removeprefix(padding)
    return text


def trim_right(text: str, padding: str = " ") -> str:
    return trim_left(text[::-1], padding[::-1])[::-1]


def replace(text: str, old: str, new: str, times: float = STRING_WIDTH) -> str:
    if not (old and times > 0):
        return text
    return text.replace(old, new, int(min(times, STRING_WIDTH // max(len(new), 1) + 1)))


def index(text: str, part: str) -> float:
    return text.find(part) + 1 if part else math.nan


def last_index(text: str, part: str) -> float:
    return text.rfind(part) + 1 if part else math.nan


def to_number(text: str, form: InputFormat) -> float:
    return form.parse(text[: form.width], NumberStyle())


def to_string(number: float, form: InputFormat) -> str:
    """A number in the format F, or in N, which pads with zeros."""
    width = form.width or 8
    if math.isnan(number):
        return ".".rjust(width - form.decimals).ljust(width)
    for decimals in range(form.decimals, -1, -1):  # drop decimals until it fits
        unit = Decimal(1).scaleb(-decimals)
        rounded = Decimal(repr(number)).quantize(unit, context=Context(500, ROUND_HALF_UP))
        digits = f"{rounded.copy_abs():f}"
        text = "-" * (rounded < 0) + (digits.removeprefix("0") if decimals else digits)
        if len(text) <= width:
            return text.rjust(width, "0" if form.kind == "N" else " ")
    return "*" * width
