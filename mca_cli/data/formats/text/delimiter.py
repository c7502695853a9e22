"""Which character separates the fields."""

import re
from collections import Counter
from itertools import islice

from mca_cli.data.formats.text.fields import read_rows

# On a tie the first wins: a comma is the likeliest of them to be part of a value.
NAMES = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", " ": "spaces"}
_SEP_LINE = re.compile(rb'"?sep=([^\r\n"])"?[,;\t ]*[\r\n]', re.IGNORECASE)
_ROWS = 50


def declared_delimiter(head: bytes) -> str | None:
    """The delimiter of a first line such as `sep=;`, which Excel understands."""
    found = _SEP_LINE.match(head)
    return found[1].decode() if found else None


def guess_delimiter(head: bytes) -> str:
    """The one that gives most rows the same number of fields; spaces as a last resort."""
    fits = {mark: _fit(head, mark) for mark in NAMES if mark != " "}
    best = max(fits, key=fits.__getitem__)
    # Between spaces, commas may stand in the values of most rows, but not in the names.
    is_poor = fits[best][0] < 0.5 or (fits[best][0] < 1 and _only_spaces_fit(head, best))
    if is_poor and _fit(head, " ")[0] > 0.8:
        return " "
    return best if fits[best][0] else ","


def _only_spaces_fit(head: bytes, rival: str) -> bool:
    return rival.encode() not in head.splitlines()[0] and _fit(head, " ")[0] == 1


def _fit(head: bytes, delimiter: str) -> tuple[float, int]:
    """The share of rows that have the commonest width above one, and that width."""
    if delimiter.encode() not in head:
        return 0.0, 0
    widths = [len(row.cells) for row in islice(read_rows(head, delimiter), _ROWS)]
    counts = Counter(width for width in widths if width > 1)
    if not counts:
        return 0.0, 0
    width, rows = counts.most_common(1)[0]
    has_row_names = delimiter != "," and widths[0] == width - 1 > 1
    return (rows + has_row_names) / len(widths), width
