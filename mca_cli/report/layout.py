"""What every format for the eye does to a grid: spans, footnote letters and row groups."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Cell, Grid, Heading, Row, Style


class Label(NamedTuple):
    text: str
    marks: str = ""  # footnote letters, such as "a,b"

    def plain(self) -> str:
        return f"{self.text}({self.marks})" if self.marks else self.text


class Span(NamedTuple):
    """A cell of the headings. Columns count from the first stub; ends are exclusive."""

    label: Label
    left: int
    right: int
    top: int
    bottom: int


class Footnotes(dict[str, str]):
    """The letter of each note, given in the order of first use."""

    def mark(self, *notes: str | None) -> str:
        return ",".join(self.setdefault(harmless(n), _letters(len(self))) for n in notes if n)


@dataclass(frozen=True)
class Layout:
    """A grid ready to print. Its text is harmless, and its body is held by column."""

    title: Label
    spans: list[Span]
    depth: int  # rows of headings
    stubs: list[list[str]]  # blank where an outer label repeats
    runs: list[
        dict[int, int]
    ]  # for each outer stub, the end of the rows under each label, by start
    marks: dict[tuple[int, int], str]  # footnote letters, by row and stub column
    values: list[Sequence[Cell]]
    styles: list[Style]
    totals: set[int]
    strong: set[tuple[int, int]]  # cells that stand out, by row and column
    breaks: set[int]  # rows that start a group
    footnotes: Footnotes  # shared with the blocks that continue this one
    continued: bool

    @property
    def numeric(self) -> list[bool]:
        return [False] * len(self.stubs) + [style != "text" for style in self.styles]

    def texts(self, decimals: int) -> list[list[str]]:
        """Every column as text, stubs first."""
        pairs = zip(self.values, self.styles, strict=True)
        return [*map(list, self.stubs), *(formatted(c, style, decimals) for c, style in pairs)]

    def marked_texts(self, decimals: int) -> list[list[str]]:
        """`texts`, with the footnote letters written into the stubs, and stars for bold type."""
        columns = self.texts(decimals)
        for row, column in self.strong:
            columns[column][row] = f"*{columns[column][row]}"
        for (row, column), marks in self.marks.items():
            columns[column][row] = Label(columns[column][row], marks).plain()
        return columns


class Abridged(NamedTuple):
    layouts: list[Layout]
    note: str | None  # says so, if rows were left out


def layouts(grids: Iterable[Grid]) -> Iterator[Iterator[Layout]]:
    """The printed tables, each as its blocks. Footnotes are complete after the last block."""
    number = 0

    def table_number(grid: Grid) -> int:
        nonlocal number
        number += not grid.continued
        return number

    for _, blocks in groupby(grids, table_number):
        yield _laid_out(blocks)


def abridged(grids: Iterable[Grid], most_rows: int, most_cells: int) -> Abridged:
    """As much of a table as a page can hold: so many rows of each grid and so many cells in all."""
    kept: list[Grid] = []
    cut = False
    for grid in grids:
        if most_cells <= 0 or (cut and grid.continued):
            cut = True
            break
        room = most_rows - (len(kept[-1].rows) if grid.continued else 0)
        rows = grid.rows[: min(room, -(-most_cells // (len(grid.headings) + 1)))]
        most_cells -= len(rows) * (len(grid.headings) + 1)
        cut |= len(rows) < len(grid.rows)
        if grid.continued:
            grid = kept.pop()
            rows = [*grid.rows, *rows]
        kept.append(replace(grid, rows=rows))
    shown = sum(len(grid.rows) for grid in kept)
    note = f"This table is cut to {shown:,} rows. A CSV, JSON or Excel report has all of it."
    return Abridged([lay_out(grid, Footnotes()) for grid in kept], note if cut else None)


def _laid_out(blocks: Iterable[Grid]) -> Iterator[Layout]:
    footnotes = Footnotes()
    for grid in blocks:
        yield lay_out(grid, footnotes)


def lay_out(grid: Grid, footnotes: Footnotes) -> Layout:
    title = Label(harmless(grid.title), footnotes.mark(*grid.notes))
    stub = grid.stub or ("",)
    rows = grid.rows
    depth = max((len(heading.path) for heading in grid.headings), default=1)
    spans = [Span(Label(harmless(text)), at, at + 1, 0, depth) for at, text in enumerate(stub)]
    spans += _spans(grid.headings, len(stub), depth, footnotes)
    stubs = [_harmless_column(c) for c in _columns([row.stub for row in rows], len(stub), "")]
    marks = {
        (index, _last_label(row)): footnotes.mark(row.note)
        for index, row in enumerate(rows)
        if row.note
    }
    totals = {index for index, row in enumerate(rows) if row.total}
    runs = _blank_repeats(stubs)
    around_totals = {i for total in totals for i in (total, total + 1) if {i - 1, i} - totals}
    return Layout(
        title=title,
        spans=spans,
        depth=depth,
        stubs=stubs,
        runs=runs,
        marks=marks,
        values=_columns([row.cells for row in rows], len(grid.headings), None),
        styles=[heading.style for heading in grid.headings],
        totals=totals,
        strong={(at, len(stub) + cell) for at, row in enumerate(rows) for cell in row.strong},
        breaks=(set(runs[0]) if runs else around_totals) - {0, len(rows)},
        footnotes=footnotes,
        continued=grid.continued,
    )


def _columns(rows: Sequence[Sequence[Cell]], count: int, blank: Cell) -> list[Sequence[Cell]]:
    """Not `zip(*rows)`, whose iterator for each row keeps the garbage collector busy."""
    whole = [row if len(row) >= count else [*row, *[blank] * (count - len(row))] for row in rows]
    return [list(map(itemgetter(index), whole)) for index in range(count)]


def _harmless_column(column: Sequence[Cell]) -> list[str]:
    texts = list(map(str, column))
    return texts if "".join(texts).isprintable() else list(map(harmless, texts))


def _last_label(row: Row) -> int:
    return max((index for index, text in enumerate(row.stub) if text), default=0)


def _blank_repeats(stubs: list[list[str]]) -> list[dict[int, int]]:
    """Print each outer label once, and return its runs."""
    runs: list[dict[int, int]] = []
    for index, column in enumerate(stubs[:-1]):
        changes = (row for row in range(1, len(column)) if column[row] != column[row - 1])
        starts = sorted({0, *changes, *(runs[-1] if runs else ())}) if column else []
        runs.append(dict(pairwise([*starts, len(column)])))
        stubs[index] = [text if row in runs[-1] else "" for row, text in enumerate(column)]
    return runs


def _spans(
    headings: Sequence[Heading], left: int, depth: int, footnotes: Footnotes, level: int = 0
) -> Iterator[Span]:
    """The cells at one level of the paths and below. Each sits as low as its columns allow."""

    def shared(heading: Heading) -> str | None:
        return heading.path[level] if len(heading.path) > level + 1 else None

    for text, neighbours in groupby(headings, shared):
        group = list(neighbours)
        if text is None:
            for at, heading in enumerate(group, left):
                label = Label(harmless(heading.path[-1]), footnotes.mark(heading.note))
                yield Span(label, at, at + 1, level, depth)
        else:
            below = list(_spans(group, left, depth, footnotes, level + 1))
            spare = depth - max(len(heading.path) for heading in group)
            yield Span(Label(harmless(text)), left, left + len(group), level, level + 1 + spare)
            yield from _lowered(below, level + 1, level + 1 + spare)
        left += len(group)


def _lowered(spans: list[Span], top: int, new_top: int) -> Iterator[Span]:
    return (span._replace(top=new_top) if span.top == top else span for span in spans)


def _letters(index: int) -> str:
    """a to z, then aa, ab and so on."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)
