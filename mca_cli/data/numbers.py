"""Numbers as text, both ways."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Vector
from mca_cli.data.arrow import to_numpy

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


@dataclass(frozen=True)
class NumberStyle:
    decimal: str = "."
    thousands: str | None = None

    def parse(self, text: str) -> float:
        """The finite number that a trimmed text spells, or NaN."""
        if self.thousands:
            text = text.replace(self.thousands, "")
        text = text.replace(self.decimal, ".")
        number = float(text) if _NUMBER.fullmatch(text) else math.nan
        return number if math.isfinite(number) else math.nan

    def parse_all(self, texts: pa.Array) -> Vector:
        """`parse` for a whole array of strings, trimmed or not; nulls give NaN."""
        try:
            if self == NumberStyle():
                numbers = to_numpy(texts.cast(pa.float64()))
                return np.where(np.isfinite(numbers), numbers, np.nan)
        except pa.ArrowInvalid:
            pass
        return np.array([self.parse((text or "").strip()) for text in texts.to_pylist()])


def format_number(number: float) -> str:
    """The shortest text that reads back as this number: 3, not 3.0."""
    return str(int(number)) if number % 1 == 0 and abs(number) < 1e16 else repr(float(number))
