"""Cells as SPSS prints them."""

from collections.abc import Sequence

import numpy as np

from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Cell, Style

_FIXED_PLACES = {"tenths": 1, "hundredths": 2}


def places(column: Sequence[Cell], style: Style, decimals: int) -> int | None:
    """The decimal places that a column shows, or None where each cell has its own."""
    if style in ("measure", "text"):
        return None
    if style in _FIXED_PLACES:
        return _FIXED_PLACES[style]
    if style == "count":
        return min(_count_places(column), decimals)
    return max(decimals, {"precise": 6, "p": 3}.get(style, 0))


def _count_places(column: Sequence[Cell]) -> int:
    """Counts that were typed keep their decimals. Sums of weights show three digits or so."""
    counts = np.abs([c for c in column if isinstance(c, float | int) and c == c and c != 0])
    for digits in (0, 1, 2):
        if (np.abs(counts - np.round(counts, digits)) <= 1e-9).all():
            return digits
    digits = int(np.clip(2 - np.floor(np.log10(counts.max())), 0, 6))
    return max(digits, int(counts.min() < 0.5))  # or a rare category would seem empty


def formatted(column: Sequence[Cell], style: Style, decimals: int) -> list[str]:
    """A column's cells as text. A whole column at a time is several times as fast."""
    digits = places(column, style, decimals)
    if digits is None or not column:
        return [as_it_is(cell) for cell in column]
    kinds = set(map(type, column))
    numbers = column if kinds <= {float, int} else [_number(cell) for cell in column]
    text = (f"\n%.{digits}f" * len(column)) % tuple(numbers) + "\n"
    zero = f"{0:.{digits}f}\n"
    text = text.replace("-" + zero, zero).replace("nan", "")
    if style != "tenths":
        text = text.replace("\n0.", "\n.").replace("\n-0.", "\n-.")
    texts = text.split("\n")[1:-1]
    if style == "p" or kinds & {str, bool}:
        for index, cell in enumerate(column):
            if isinstance(cell, str | bool):
                texts[index] = as_it_is(cell)
            elif style == "p" and cell is not None and cell < 10**-digits:
                texts[index] = f"<.{1:0{digits}}"
    return texts


def percent_text(percent: float) -> str:
    """For a sentence or an axis. Among thousands of categories, rates fall far below 1%."""
    return f"{percent:.2g}%" if 1e-4 <= percent < 0.95 else f"{percent:.1f}%"


def _number(cell: Cell) -> float:
    return np.nan if cell is None or isinstance(cell, str) else cell


def as_it_is(cell: Cell) -> str:
    """A cell in a column that has no fixed number of places."""
    if isinstance(cell, str):
        return harmless(cell)
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    return f"{cell:.0f}" if 1e5 <= abs(cell) < 1e15 else f"{cell:z.6g}"
