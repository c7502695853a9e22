"""Numbers as text, both ways."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Vector
from mca_cli.data.arrow import text_scalar, to_numpy

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
# Locales disagree on which space or apostrophe groups digits, and they all look the same.
_LOOKALIKES = {" ": " \u00a0\u202f", "'": "'’"}
_EXPONENT_FROM = 1e16  # from here on, Python writes a float with an exponent


@dataclass(frozen=True)
class NumberStyle:
    """How a file writes its numbers.

    A point is read as a decimal point in every style, unless it groups thousands.

    >>> german = NumberStyle(decimal=",", thousands=".")
    >>> german.parse("1.234,5"), german.parse("1.234"), german.parse("1.5"), german.parse("n/a")
    (1234.5, 1234.0, 1.5, nan)
    """

    decimal: str = "."
    thousands: str | None = None

    def parse(self, text: str) -> float:
        """The finite number that a trimmed text spells, or NaN."""
        if self.is_grouped(text):
            text = re.sub(self._separator, "", text)
        text = text.replace(self.decimal, ".")
        number = float(text) if _NUMBER.fullmatch(text) else math.nan
        return number if math.isfinite(number) else math.nan

    def parse_all(self, texts: pa.Array) -> Vector:
        """`parse` for a whole array of strings, trimmed or not; nulls give NaN."""
        numbers = None
        if self == NumberStyle():
            with suppress(pa.ArrowInvalid):
                numbers = texts.cast(pa.float64())
        if numbers is None:
            numbers = self._respelled(texts).cast(pa.float64())
        values = to_numpy(numbers)
        return np.where(np.isfinite(values), values, np.nan)

    def is_grouped(self, text: str) -> bool:
        """Whether a text has this style's thousands separators, each before three digits."""
        return bool(self.thousands and re.fullmatch(self._grouped, text))

    @property
    def _separator(self) -> str:
        mark = self.thousands or ""
        return f"[{_LOOKALIKES[mark]}]" if mark in _LOOKALIKES else re.escape(mark)

    @property
    def _grouped(self) -> str:
        mark = self._separator
        point = re.escape(self.decimal)
        return f"[+-]?[1-9][0-9]?[0-9]?({mark}[0-9][0-9][0-9])+({point}[0-9]*)?"

    def _respelled(self, texts: pa.Array) -> pa.Array:
        """Numbers as Arrow spells them, and null for all else."""
        import pyarrow.compute as pc

        texts = pc.utf8_trim_whitespace(texts.cast(pa.string()))
        if self.thousands:
            grouped = pc.match_substring_regex(texts, f"^{self._grouped}$")
            if grouped.true_count:
                bare = pc.replace_substring_regex(texts, self._separator, "")
                texts = pc.if_else(grouped, bare, texts)
        texts = pc.replace_substring(texts, self.decimal, ".")
        is_number = pc.match_substring_regex(texts, f"^{_NUMBER.pattern}$")
        return pc.if_else(is_number, texts, text_scalar(None))


def format_number(number: float) -> str:
    """The shortest text that reads back as this number: 3, not 3.0."""
    if number % 1 == 0 and abs(number) < _EXPONENT_FROM:
        return str(int(number))
    return repr(float(number))
