"""Totals left in a table of counts. Analysed as a category, they would halve the inertia."""

import re
from collections.abc import Collection
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.data.source import name_key
from mca_cli.errors import listed, quoted
from mca_cli.two_way.crosstab import Side

_NAME_OF_A_TOTAL = re.compile(
    r"((grand|row|column|active) )?(total[es]?|totaal|sum(me|ma)?|margin|all|gesamt|ensemble)",
    re.IGNORECASE,
)
# The rows that tabulation programs add: sums of some of the others, and numbers of respondents.
_NAME_OF_A_SUMMARY = re.compile(
    r"NETT?\b.*|.*[ (]NETT?\)?|(?i:net( ?[:(-].*)?|.*\(net\)|sub-? ?totals?\b.*|sous-total\b.*"
    r"|zwischensumme\b.*|(top|bottom)[ -]?[1-5][ -]?box(es)?|(\w+ )?sample size|column n"
    r"|((un)?weighted |effective )?base( size| n)?( ?[:(=].*)?|(un)?weighted (n|total|sample))"
)
_EXACT = 1e-9


def without_summaries(
    side: Side, kind: str, active: Mask, keep: Collection[str]
) -> tuple[Mask, list[str]]:
    """Which categories to keep, and the warnings. `keep` holds the `name_key` of real ones."""
    found = active & _named(side, _NAME_OF_A_SUMMARY) & ~_among(side, keep)
    if not found.any():
        return ~found, []
    names = list(dict.fromkeys(compress(side.categories, found)))
    return ~found, [
        f"by their names, these {kind}s are summaries and are left out: {listed(names)}. "
        "List a real one under data.keep."
    ]


def without_total(
    counts: Matrix, side: Side, kind: str, rows: Mask, columns: Mask, keep: Collection[str]
) -> tuple[Mask, list[str]]:
    """Which rows of `counts` to keep, and the warnings. The masks mark the active ones."""
    named = _named(side, _NAME_OF_A_TOTAL)
    real = _among(side, keep)
    kept = np.ones(len(rows), np.bool_)
    warnings = []
    if (total := _total_row(counts, named, rows, columns)) is not None and not real[total]:
        kept[total] = False
        warnings.append(
            f"the {kind} {quoted(side.categories[total])} is the sum of the other {kind}s, so it "
            "is taken for a margin and left out. If it is a real one, list it under data.keep."
        )
    for name in compress(side.categories, named & rows & kept & ~real):
        warnings.append(
            f"the {kind} {quoted(name)} is not the sum of the other {kind}s, so it is analysed. "
            "If it is a total, delete it or make it supplementary; if not, list it under data.keep."
        )
    return kept, warnings


def _named(side: Side, pattern: re.Pattern[str]) -> Mask:
    return np.array([bool(pattern.fullmatch(name)) for name in side.categories])


def _among(side: Side, keys: Collection[str]) -> Mask:
    return np.array([name_key(name) in keys for name in side.categories])


def _total_row(counts: Matrix, named: Mask, rows: Mask, columns: Mask) -> int | None:
    """The active row that is the sum of the other active rows, or of all the others, if any.

    Blank cells are NaN. They count as 0, but for the corner where two margins would meet.
    """
    cells = np.nan_to_num(counts[:, columns])
    # Of two rows that are alike, each is the sum of "the others".
    if np.count_nonzero(cells[rows].any(axis=1)) < 3:
        return None
    row = int(np.argmax(np.where(rows, cells.sum(axis=1), -1)))
    if named[row] and cells.shape[1] > 2 and np.isnan(counts[row, columns][-1]):
        cells = cells[:, :-1]
    tolerance = _rounding(cells) if named[row] else _EXACT * cells[row].sum()
    for summed in (cells[rows], cells):
        if np.abs(summed.sum(axis=0) - 2 * cells[row]).sum() <= tolerance:
            return row
    return None


def _rounding(cells: Matrix) -> float:
    """How far the totals of a table that was printed rounded, as weighted ones are, can be off."""
    decimals = next((d for d in range(7) if np.array_equal(cells.round(d), cells)), 7)
    return max(cells.size * 10.0**-decimals / 2, _EXACT * float(cells.sum()))
