"""One table as lines of text, in panels where it is wider than the page."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from mca_cli.report.labels import width_of, wrapped
from mca_cli.report.layout import Layout, Span

BOLD, DIM, RESET = "\x1b[1m", "\x1b[2m", "\x1b[0m"
_GAP = 2
_TEXT_WIDTH = 24  # labels are wrapped down to this before a table is split into panels


class Page(NamedTuple):
    width: int
    colour: bool

    def styled(self, text: str, style: str) -> str:
        return f"{style}{text}{RESET}" if self.colour else text


Panel = dict[int, int]  # the width of each column shown


def table_text(blocks: Iterable[Layout], page: Page, decimals: int) -> Iterator[str]:
    """A table's text, a block at a time. Headings return only when the columns must change."""
    needs: list[int] = []
    shown: Panel | None = None
    for layout in blocks:
        columns = layout.marked_texts(decimals)
        widths = list(map(_widest, columns))
        needs = list(map(max, needs, widths)) if needs else widths
        lines = []
        for panel in _panels(layout, needs, page.width):
            if panel != shown:
                title = layout.title.plain() + (" (continued)" if shown else "")
                lines += [_rule(shown, page), ""] if shown else []
                lines += [page.styled(line, BOLD) for line in wrapped(title, page.width)]
                lines += _heading(layout, panel, page)
            lines += _body(layout, columns, panel, page)
            shown = panel
        yield "\n".join([*lines, ""])
    if shown:
        yield "\n".join([_rule(shown, page), *_footnotes(layout, page), ""])


def _widest(texts: Sequence[str]) -> int:
    return max(map(len if "".join(texts).isascii() else width_of, texts), default=0)


def _extent(widths: Iterable[int]) -> int:
    return sum(width + _GAP for width in widths) - _GAP


def _panels(layout: Layout, needs: list[int], page_width: int) -> list[Panel]:
    """Wrap headings, then labels, and only then split the table."""
    for lines in (1, 2, 3):
        widths = _under_headings(layout.spans, needs, lines, page_width // 3)
        if _extent(widths) <= page_width:
            return [dict(enumerate(widths))]
    texts = [column for column, numeric in enumerate(layout.numeric) if not numeric]
    stubs = range(len(layout.stubs))
    squeezed = _squeezed(widths, texts, _extent(widths) - page_width, _TEXT_WIDTH * 2 // 3)
    if _extent(squeezed) <= page_width:
        return [dict(enumerate(squeezed))]
    widths = _squeezed(widths, texts, _extent(widths), min(_TEXT_WIDTH, page_width // 3))
    widths = _squeezed(widths, stubs, _extent(widths[: len(stubs)]) - page_width * 5 // 9, 4)
    room = page_width - _extent(widths[: len(stubs)]) - _GAP
    return [{c: widths[c] for c in (*stubs, *part)} for part in _split(layout, widths, room)]


def _under_headings(spans: Sequence[Span], needs: list[int], lines: int, most: int) -> list[int]:
    """Column widths that let every heading fit in so many lines."""
    widths = list(needs)
    for span in sorted(spans, key=lambda span: -span.bottom):
        count = span.right - span.left
        wanted = _narrowest(span.label.plain(), lines, most)
        short = wanted - _extent(widths[span.left : span.right])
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
        if span.left in owner and _extent(widths[span.left : span.right]) <= room:
            owner.update(dict.fromkeys(range(span.left, span.right), span.left))
    parts: list[list[int]] = [[]]
    for _, together in groupby(owner, owner.get):
        group = list(together)
        if parts[-1] and _extent(widths[column] for column in parts[-1] + group) > room:
            parts.append([])
        parts[-1] += group
    return parts


def _rule(panel: Panel, page: Page) -> str:
    return page.styled("─" * _extent(panel.values()), DIM)


def _heading(layout: Layout, panel: Panel, page: Page) -> list[str]:
    starts, offset = {}, 0
    for column, width in panel.items():
        starts[column], offset = offset, offset + width + _GAP
    numeric = layout.numeric
    # Headings are stacked from the bottom up: each lies on the tallest of those under it.
    heights = dict.fromkeys(panel, 0)
    pieces: dict[int, list[tuple[int, int, str]]] = {}
    visible = [s for s in layout.spans if s.left in panel or s.bottom < layout.depth]
    for span in sorted(visible, key=lambda span: -span.bottom):
        under = [column for column in panel if span.left <= column < span.right]
        if not under or not span.label.plain():
            continue
        width = _extent(panel[column] for column in under)
        lines = wrapped(span.label.plain(), width)
        if span.bottom < layout.depth:
            lines = [" " * ((width - width_of(line)) // 2) + line for line in lines]
            lines.append("─" * width)
        elif numeric[span.left]:
            lines = [" " * (width - width_of(line)) + line for line in lines]
        floor = max(heights[column] for column in under)
        heights.update(dict.fromkeys(under, floor + len(lines)))
        for height, line in enumerate(reversed(lines), floor):
            shown = page.styled(line, DIM) if line.startswith("─") else line
            pieces.setdefault(height, []).append((starts[under[0]], width_of(line), shown))
    rule = _rule(panel, page)
    lines = [_placed(pieces[height]) for height in sorted(pieces, reverse=True)]
    return [rule, *lines, rule] if lines else [rule]


def _placed(pieces: Iterable[tuple[int, int, str]]) -> str:
    line, used = "", 0
    for start, width, text in sorted(pieces):
        line, used = line + " " * (start - used) + text, start + width
    return line


def _body(layout: Layout, columns: list[list[str]], panel: Panel, page: Page) -> list[str]:
    overflow: dict[int, dict[int, list[str]]] = {}  # further lines, by row and column
    numeric = layout.numeric
    fields, shown = [], []
    for column, width in panel.items():
        texts = columns[column]
        if numeric[column] or ("".join(texts).isascii() and _widest(texts) <= width):
            fields.append(f"%{width if numeric[column] else -width}s")
            shown.append(texts)
            continue
        cells = [wrapped(text, width) for text in texts]
        fields.append("%s")
        shown.append([_padded(cell[0], width) for cell in cells])
        for row, cell in enumerate(cells):
            if len(cell) > 1:
                overflow.setdefault(row, {})[column] = cell[1:]
    template = (" " * _GAP).join(fields)
    lines = [(template % row).rstrip() for row in zip(*shown, strict=True)]
    for row, rest in overflow.items():
        lines[row] = "\n".join([lines[row], *_further_lines(rest, panel)])
    rule = _rule(panel, page)
    for row in layout.breaks:
        lines[row] = f"{rule}\n{lines[row]}"
    return lines


def _further_lines(rest: dict[int, list[str]], panel: Panel) -> Iterator[str]:
    for index in range(max(map(len, rest.values()))):
        texts = {column: lines[index] for column, lines in rest.items() if index < len(lines)}
        cells = (_padded(texts.get(column, ""), width) for column, width in panel.items())
        yield (" " * _GAP).join(cells).rstrip()


def _padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def _footnotes(layout: Layout, page: Page) -> Iterator[str]:
    for note, letter in layout.footnotes.items():
        lead = f"{letter}. "
        for line in wrapped(note, page.width - len(lead)):
            yield page.styled(lead + line, DIM)
            lead = " " * len(lead)
