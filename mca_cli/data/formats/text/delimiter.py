"""Which character separates the fields."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from mca_cli.data.formats.text.fields import read_rows

# On a tie the first wins: a comma is the likeliest of them to be part of a value.
NAMES = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", " ": "spaces"}
_SEP_LINE = re.compile(rb'"?sep=([^\r\n"])"?[,;\t ]*[\r\n]', re.IGNORECASE)
_ROWS = 50  # how many rows each delimiter is tried on
_POOR_SHARE = 0.5  # where the best delimiter fits fewer rows, spaces are tried
_SHARE_FOR_SPACES = 0.8  # and they must fit more rows than this


class _Fit(NamedTuple):
    share: float  # of the rows that have the commonest width above one
    width: int


def declared_delimiter(head: bytes) -> str | None:
    """The delimiter of a first line such as `sep=;`, which Excel understands."""
    found = _SEP_LINE.match(head)
    return found[1].decode() if found else None


def guess_delimiter(head: bytes) -> str:
    r"""The one that gives most rows the same number of fields; spaces as a last resort.

    >>> guess_delimiter(b"name;height\nAda;1,7\nBo;1,8\n")
    ';'
    """
    fits = {mark: _fit(head, mark) for mark in NAMES if mark != " "}
    best = max(fits, key=fits.__getitem__)
    share = fits[best].share
    # Between spaces, commas may stand in the values of most rows, but not in the names.
    is_poor = share < _POOR_SHARE or (share < 1 and _only_spaces_fit(head, best))
    if is_poor and _fit(head, " ").share > _SHARE_FOR_SPACES:
        return " "
    return best if share else ","


def _only_spaces_fit(head: bytes, rival: str) -> bool:
    return rival.encode() not in head.splitlines()[0] and _fit(head, " ").share == 1


def _fit(head: bytes, delimiter: str) -> _Fit:
    if delimiter.encode() not in head:
        return _Fit(0.0, 0)
    widths = [len(row.cells) for row in islice(read_rows(head, delimiter), _ROWS)]
    counts = Counter(width for width in widths if width > 1)
    if not counts:
        return _Fit(0.0, 0)
    width, rows = counts.most_common(1)[0]
    if delimiter != "," and widths[0] == width - 1 > 1:
        rows += 1  # R writes no name over its row names, so that header fits too
    return _Fit(rows / len(widths), width)
