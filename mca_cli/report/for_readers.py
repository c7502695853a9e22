"""A grid as a reader should have it, who never sees a spec."""

import re
from dataclasses import replace

from mca_cli.report.table import Grid

# A sentence ends before a capital, a quote or a key. The point of ".05" ends none.
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?!]) (?=[A-Z“`])")


def without_keys(grid: Grid) -> Grid:
    """Without the sentences of its footnotes that name a key of the spec."""
    return replace(
        grid,
        notes=[kept for note in grid.notes if (kept := plain(note))],
        headings=[h._replace(note=plain(h.note)) if h.note else h for h in grid.headings],
        rows=[row._replace(note=plain(row.note)) if row.note else row for row in grid.rows],
    )


def plain(note: str) -> str:
    """
    >>> plain("There are no adjusted rates. `missing: exclude` gives them.")
    'There are no adjusted rates.'
    """
    return " ".join(each for each in _BETWEEN_SENTENCES.split(note) if "`" not in each)
