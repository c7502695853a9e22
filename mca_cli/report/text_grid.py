"""One table as lines of text."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mca_cli.report.labels import width_of, wrapped
from mca_cli.report.layout import Layout
from mca_cli.report.panels import GAP, INDENT, Panel, extent, panels, widest

BOLD, DIM, RESET = "\x1b[1m", "\x1b[2m", "\x1b[0m"


class Page(NamedTuple):
    width: int
    colour: bool

    def styled(self, text: str, style: str) -> str:
        return f"{style}{text}{RESET}" if self.colour else text


def table_text(blocks: Iterable[Layout], page: Page, decimals: int) -> Iterator[str]:
    """A table's text, a block at a time. Headings return only when the columns must change."""
    needs: list[int] = []
    shown: Panel | None = None
    for layout in blocks:
        columns = layout.marked_texts(decimals)
        widths = list(map(widest, columns))
        needs = list(map(max, needs, widths)) if needs else widths
        lines = []
        for panel in panels(layout, needs, page.width):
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


def _rule(panel: Panel, page: Page) -> str:
    return page.styled("─" * extent(panel.values()), DIM)


def _heading(layout: Layout, panel: Panel, page: Page) -> list[str]:
    starts, offset = {}, 0
    for column, width in panel.items():
        starts[column], offset = offset, offset + width + GAP
    numeric = layout.numeric
    # Headings are stacked from the bottom up: each lies on the tallest of those under it.
    heights = dict.fromkeys(panel, 0)
    pieces: dict[int, list[tuple[int, int, str]]] = {}
    visible = [s for s in layout.spans if s.left in panel or s.bottom < layout.depth]
    for span in sorted(visible, key=lambda span: -span.bottom):
        under = [column for column in panel if span.left <= column < span.right]
        if not under or not span.label.plain():
            continue
        width = extent(panel[column] for column in under)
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
        if numeric[column] or ("".join(texts).isascii() and widest(texts) <= width):
            fields.append(f"%{width if numeric[column] else -width}s")
            shown.append(texts)
            continue
        cells = [_hanging(text, width) for text in texts]
        fields.append("%s")
        shown.append([_padded(cell[0], width) for cell in cells])
        for row, cell in enumerate(cells):
            if len(cell) > 1:
                overflow.setdefault(row, {})[column] = cell[1:]
    template = (" " * GAP).join(fields)
    lines = [(template % row).rstrip() for row in zip(*shown, strict=True)]
    for row, rest in overflow.items():
        lines[row] = "\n".join([lines[row], *_further_lines(rest, panel)])
    rule = _rule(panel, page)
    for row in layout.breaks:
        lines[row] = f"{rule}\n{lines[row]}"
    return lines


def _hanging(text: str, width: int) -> list[str]:
    if width_of(text) <= width:
        return [text]
    first, *rest = wrapped(text, width - INDENT)
    return [first, *(" " * INDENT + line for line in rest)]


def _further_lines(rest: dict[int, list[str]], panel: Panel) -> Iterator[str]:
    for index in range(max(map(len, rest.values()))):
        texts = {column: lines[index] for column, lines in rest.items() if index < len(lines)}
        cells = (_padded(texts.get(column, ""), width) for column, width in panel.items())
        yield (" " * GAP).join(cells).rstrip()


def _padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def _footnotes(layout: Layout, page: Page) -> Iterator[str]:
    for note, letter in layout.footnotes.items():
        lead = f"{letter}. "
        for line in wrapped(note, page.width - len(lead)):
            yield page.styled(lead + line, DIM)
            lead = " " * len(lead)
