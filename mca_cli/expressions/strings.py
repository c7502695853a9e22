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


def pad_left(text: str, length: float, padding: str = " ") -> str:
    return _padding(text, length, padding) + text


def pad_right(text: str, length: float, padding: str = " ") -> str:
    return text + _padding(text, length, padding)


def _padding(text: str, length: float, padding: str) -> str:
    fits = padding and length <= STRING_WIDTH
    return padding * (int(max(length - len(text), 0)) // len(padding)) if fits else ""


def index(text: str, parts: str, size: float | None = None) -> float:
    """With `size`, any of the pieces of that length is looked for."""
    found = [text.find(part) + 1 for part in _pieces(parts, size)]
    return min(filter(None, found), default=0) if found else math.nan


def last_index(text: str, parts: str, size: float | None = None) -> float:
    return max((text.rfind(part) + 1 for part in _pieces(parts, size)), default=math.nan)


def _pieces(parts: str, size: float | None) -> list[str]:
    size = len(parts) if size is None else size
    if not size >= 1 or size % 1 or len(parts) % size:
        return []
    return [parts[start : start + int(size)] for start in range(0, len(parts), int(size))]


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
        sign = "-" if rounded < 0 else ""
        text = sign + (digits.removeprefix("0") if decimals else digits)
        if len(text) <= width:
            return text.rjust(width, "0" if form.kind == "N" else " ")
    return "*" * width
