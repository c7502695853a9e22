"""The map of the categories, drawn in characters."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.arrays import Integers, Matrix
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import (
    Point,
    axis_title,
    by_importance,
    category_points,
    normalization_note,
    point_names,
)
from mca_cli.report.formats.text_grid import BOLD, DIM, Page
from mca_cli.report.safe_text import width_of, wrapped

_MOST_COLUMNS = 120
_MOST_ROWS = 35
_LEAST_ROWS = 11
_MOST_LABELS = 150
_COLOURS = [f"\x1b[{code}m" for code in (34, 31, 32, 35, 33, 36)]


class _Screen:
    """Cells of text. A wide character leaves the cell after it empty."""

    def __init__(self, columns: int, rows: int) -> None:
        self.cells = [[" "] * columns for _ in range(rows)]
        self.taken = np.zeros((rows, columns), bool)

    def put(self, row: int, column: int, text: str, width: int = 1) -> None:
        self.cells[row][column : column + width] = [text] + [""] * (width - 1)
        self.taken[row, column : column + width] = True

    def room(self, row: int, column: int, width: int) -> tuple[int, int] | None:
        """Where a label fits next to a point, with a free cell at each end that is not by it."""
        rows, columns = self.taken.shape
        beside = [(row, column + 2), (row, column - 1 - width)]
        starts = (column - width // 2, column, column + 1 - width)
        for line, start in [*beside, *((row + step, at) for at in starts for step in (-1, 1))]:
            inside = 0 <= line < rows and 0 <= start <= columns - width
            if inside and not self.taken[line, max(0, start - 1) : start + width + 1].any():
                return line, start
        return None


def text_map(analysis: Analysis, page: Page) -> Iterator[str]:
    points = category_points(analysis)
    if not points or not analysis.axes:
        return
    axes = range(min(2, len(analysis.axes)))
    points = [points[index] for index in by_importance(analysis, points, axes)]
    columns = min(page.width, _MOST_COLUMNS) - 2
    cells, rows = _cells(_positions(analysis, points), columns)
    screen = _Screen(columns, rows)
    _draw_origin(screen, cells[-1, 0], cells[-1, 1], page)
    labelled = _draw_points(screen, analysis, points, cells[:-1], page)
    yield from ("", page.styled("Map of the Categories", BOLD))
    yield page.styled(f"┌{'─' * columns}┐", DIM)
    side = page.styled("│", DIM)
    yield from (side + "".join(line) + side for line in screen.cells)
    yield page.styled(f"└{'─' * columns}┘", DIM)
    notes = [
        f"{way}: {axis_title(analysis, s)}." for s, way in zip(axes, ("Across", "Up"), strict=False)
    ]
    notes.append(normalization_note(analysis))
    if any(point.supplementary for point in points):
        notes.append("o is supplementary.")
    if labelled < len(points):
        notes.append(f"{labelled} of {len(points):,} are labelled, the largest contributors first.")
    yield from (page.styled(line, DIM) for line in wrapped(" ".join(notes), page.width))


def _positions(analysis: Analysis, points: Sequence[Point]) -> Matrix:
    """With the origin last. On a single dimension the variables lie one under another."""
    if len(analysis.axes) > 1:
        return np.array([*(point.coordinates[:2] for point in points), (0, 0)])
    rows = {variable: row for row, variable in enumerate(analysis.variables, 1)}
    step = np.ptp([point.coordinates[0] for point in points]) / 12
    return np.array([*((p.coordinates[0], -step * rows[p.variable]) for p in points), (0, 0)])


def _cells(positions: Matrix, columns: int) -> tuple[Integers, int]:
    """Each position's row and column, on one scale: a cell is twice as tall as it is wide."""
    low = positions.min(axis=0)
    high = positions.max(axis=0)
    across, up = np.maximum(high - low, 1e-9)
    scale = min((columns - 17) / across, 2 * (_MOST_ROWS - 3) / up)
    rows = max(_LEAST_ROWS, round(up * scale / 2) + 3)
    x, y = ((positions - (low + high) / 2) * scale).T
    return np.rint(np.column_stack([(rows - 1 - y) / 2, (columns - 1) / 2 + x])).astype(int), rows


def _draw_origin(screen: _Screen, row: int, column: int, page: Page) -> None:
    screen.cells[row] = [page.styled("┈", DIM)] * len(screen.cells[row])
    for line in screen.cells:
        line[column] = page.styled("┊", DIM)
    screen.cells[row][column] = page.styled("┼", DIM)


def _draw_points(
    screen: _Screen, analysis: Analysis, points: Sequence[Point], cells: Integers, page: Page
) -> int:
    colours = {v: _COLOURS[index % len(_COLOURS)] for index, v in enumerate(analysis.variables)}
    placed = list(zip(points, cells.tolist(), strict=True))
    for point, (row, column) in reversed(placed):
        mark = "o" if point.supplementary else "•"
        screen.put(row, column, page.styled(mark, colours[point.variable]))
    labelled = 0
    for name, (point, (row, column)) in zip(
        point_names(points[:_MOST_LABELS], 20), placed, strict=False
    ):
        width = max(width_of(name), 1)
        if place := screen.room(row, column, width):
            screen.put(*place, page.styled(name, colours[point.variable]), width)
            labelled += 1
    return labelled
