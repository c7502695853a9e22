"""Column widths in characters, and the panels of a table that is wider than the page."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby

from mca_cli.report.layout import Layout, Span
from mca_cli.report.safe_text import width_of, wrapped

GAP = 2
INDENT = 1  # of a label's further lines, so that they do not pass for rows
_TEXT_WIDTH = 24  # of a label in a table that is split

Panel = dict[int, int]  # the width of each column shown


def widest(texts: Sequence[str]) -> int:
    return max(map(len if "".join(texts).isascii() else width_of, texts), default=0)


def extent(widths: Iterable[int]) -> int:
    return sum(width + GAP for width in widths) - GAP


def panels(layout: Layout, needs: list[int], page_width: int) -> list[Panel]:
    """Wrap headings, then labels, and only then split the table."""
    for lines in (1, 2, 3):
        widths = under_headings(layout.spans, needs, lines, page_width // 3)
        if extent(widths) <= page_width:
            return [dict(enumerate(widths))]
    texts = [column for column, numeric in enumerate(layout.numeric) if not numeric]
    stubs = range(len(layout.stubs))
    word = widest([word for stub in layout.stubs for word in " ".join(stub).split()]) + INDENT
    least = min(max(word, _TEXT_WIDTH * 2 // 3), _TEXT_WIDTH)
    squeezed = _squeezed(widths, texts, extent(widths) - page_width, least)
    if extent(squeezed) <= page_width:
        return [dict(enumerate(squeezed))]
    widths = _squeezed(widths, texts, extent(widths), min(_TEXT_WIDTH, page_width // 3))
    widths = _squeezed(widths, stubs, extent(widths[: len(stubs)]) - page_width * 5 // 9, 4)
    room = page_width - extent(widths[: len(stubs)]) - GAP
    return [{c: widths[c] for c in (*stubs, *part)} for part in _split(layout, widths, room)]


def under_headings(spans: Sequence[Span], needs: list[int], lines: int, most: int) -> list[int]:
    """Column widths that let every heading fit in so many lines."""
    widths = list(needs)
    for span in sorted(spans, key=lambda span: -span.bottom):
        count = span.right - span.left
        wanted = _narrowest(span.label.plain(), lines, most)
        short = wanted - extent(widths[span.left : span.right])
        for place in range(count if short > 0 else 0):
            widths[span.left + place] += (short + place) // count
    return widths


@lru_cache(maxsize=1024)
def _narrowest(text: str, lines: int, most: int) -> int:
    """The least width at which a heading takes so many lines, with no word broken."""
    least = max(map(width_of, text.split()), default=1)
    return next((w for w in range(least, most) if len(wrapped(text, w)) <= lines), most)


def _squeezed(widths: list[int], columns: Sequence[int], excess: int, least: int) -> list[int]:
    """Take the excess from the widest of these columns."""
    widths = list(widths)
    limit = max(widths[column] for column in columns)
    while limit > least and sum(max(0, widths[column] - limit) for column in columns) < excess:
        limit -= 1
    for column in columns:
        widths[column] = min(widths[column], limit)
    return widths


def _split(layout: Layout, widths: list[int], room: int) -> list[list[int]]:
    """Deal the columns into panels, keeping those under one heading together where they fit."""
    owner = {column: column for column in range(len(layout.stubs), len(widths))}
    for span in sorted(layout.spans, key=lambda span: -span.top):
        if span.left in owner and extent(widths[span.left : span.right]) <= room:
            owner.update(dict.fromkeys(range(span.left, span.right), span.left))
    parts: list[list[int]] = [[]]
    for _, together in groupby(owner, owner.get):
        group = list(together)
        if parts[-1] and extent(widths[column] for column in parts[-1] + group) > room:
            parts.append([])
        parts[-1] += group
    return parts
