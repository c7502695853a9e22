"""One table as lines of text."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mca_cli.report.layout import Layout
from mca_cli.report.panels import GAP, INDENT, Panel, extent, panels, widest
from mca_cli.report.safe_text import width_of, wrapped

BOLD = "\x1b[1m"
DIM = "\x1b[2m"
RESET = "\x1b[0m"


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
    starts = {}
    offset = 0
    for column, width in panel.items():
        starts[column] = offset
        offset = offset + width + GAP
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
    line = ""
    used = 0
    for start, width, text in sorted(pieces):
        line = line + " " * (start - used) + text
        used = start + width
    return line


def _body(layout: Layout, columns: list[list[str]], panel: Panel, page: Page) -> list[str]:
    numeric = layout.numeric
    texts = {column: columns[column] for column in panel}
    fields = {column: f"%{w if numeric[column] else -w}s" for column, w in panel.items()}
    # Python's own padding is the fast way, but serves only where a character is a column.
    cells = {
        column: [_hanging(text, width) for text in texts[column]]
        for column, width in panel.items()
        if not numeric[column] and not _fits(texts[column], width)
    }
    heights = _flow_outer_labels(cells, layout.runs)
    for column, wrapped_cells in cells.items():
        fields[column] = "%s"
        texts[column] = [_padded(cell[0], panel[column]) for cell in wrapped_cells]
    template = (" " * GAP).join(fields.values())
    lines = [(template % row).rstrip() for row in zip(*texts.values(), strict=True)]
    for row, height in enumerate(heights):
        for index in range(1, height):
            further = {c: cells[c][row][index] for c in cells if index < len(cells[c][row])}
            padded = (_padded(further.get(column, ""), width) for column, width in panel.items())
            lines[row] += "\n" + (" " * GAP).join(padded).rstrip()
    rule = _rule(panel, page)
    for row in layout.breaks:
        lines[row] = f"{rule}\n{lines[row]}"
    return lines


def _fits(texts: list[str], width: int) -> bool:
    return "".join(texts).isascii() and max(map(len, texts), default=0) <= width


def _hanging(text: str, width: int) -> list[str]:
    if width_of(text) <= width:
        return [text]
    first, *rest = wrapped(text, width - INDENT)
    return [first, *(" " * INDENT + line for line in rest)]


def _flow_outer_labels(cells: dict[int, list[list[str]]], runs: list[dict[int, int]]) -> list[int]:
    """Let an outer label run down beside its rows, and return how many lines each row takes."""
    heights = [1] * max(map(len, cells.values()), default=0)
    for column in sorted(cells, reverse=True):
        for start, end in runs[column].items() if column < len(runs) else ():
            rest = cells[column][start]
            for row in range(start, end):
                taken = heights[row] if row < end - 1 else len(rest)
                cells[column][row] = rest[:taken] or [""]
                rest = rest[taken:]
        heights = list(map(max, heights, map(len, cells[column])))
    return heights


def _padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def _footnotes(layout: Layout, page: Page) -> Iterator[str]:
    for note, letter in layout.footnotes.items():
        lead = f"{letter}. "
        for line in wrapped(note, page.width - len(lead)):
            yield page.styled(lead + line, DIM)
            lead = " " * len(lead)
