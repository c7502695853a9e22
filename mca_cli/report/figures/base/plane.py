"""The parts that maps share: axes, markers, ellipses and labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MultipleLocator, NullLocator
from matplotlib.transforms import offset_copy

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import axis_title
from mca_cli.report.figures.base.chart import Hotspot, blank_axes, exact_axes
from mca_cli.report.figures.base.fonts import break_lines, cut_to_width
from mca_cli.report.figures.base.style import GRID, WIDTH, Look, Properties, sheet
from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import clipped_apart

MOST_HOTSPOTS = 1_500  # each adds to the size of a page
MOST_VECTORS = 4_000  # more markers than this are drawn as one image
FEW_ELLIPSES = 8  # more are drawn without a tint
LINE_SAMPLES = 24  # positions along a line, for labels to avoid
TWO_LINE_ROW = 19  # points: the least height of a row whose name is broken
_LONGEST_ROW_NAME = 120  # characters
_ELLIPSE_CORNERS = 72
_NARROW_ZOOM = 0.45  # about that of a figure in one column of a journal
ZERO_LINE: Properties = {"color": "#a0a0a0", "linewidth": 0.6, "zorder": 1}


def map_axes(
    analysis: Analysis,
    pair: Sequence[int],
    extent: Matrix,
    label_width: float = 50,
    bands: tuple[float, float] = (0, 0),
) -> Axes:
    """Axes on one scale, so that distances can be read, around the origin and these points.

    There is room for the outermost labels, and for `bands` of text at the bottom and the top.
    """
    width = sheet().area
    line = sheet().font_size
    low = np.minimum(extent.min(axis=0), 0)
    high = np.maximum(extent.max(axis=0), 0)
    span = np.maximum(high - low, 1e-9)
    margins = np.array([min(2.3 * label_width, 0.32 * width), 5 * line + sum(bands)])
    least, most = map_heights()
    room = np.maximum((width, most) - margins, 0.3 * min(width, most))
    scale = (room / span).min()
    size = np.maximum(span * scale + margins, (width, least))
    middle = (low + high) / 2 + (0, (bands[1] - bands[0]) / 2 / scale)
    half = size / scale / 2
    axes = scaled_axes(analysis, pair, middle - half, middle + half, scale / sheet().zoom)
    draw_origin(axes)
    return axes


def map_heights() -> tuple[float, float]:
    """The least and the most. A narrow map may grow taller, having no other room for labels."""
    width = sheet().area
    if height := sheet().height:
        return height, height
    return _by_zoom(narrow=1, usual=0.62) * width, _by_zoom(narrow=1.35, usual=0.95) * width


def _by_zoom(narrow: float, usual: float) -> float:
    """A value between those for a narrow sheet and for the usual one."""
    return float(np.interp(sheet().zoom, (_NARROW_ZOOM, 1), (narrow, usual)))


def room_for_labels() -> float:
    """The area, in square points, past which labels would hide the shape of a map."""
    return sheet().area ** 2 * _by_zoom(narrow=0.42, usual=0.25)


def draw_origin(axes: Axes) -> None:
    axes.axhline(0, **ZERO_LINE)
    axes.axvline(0, **ZERO_LINE)


def scaled_axes(
    analysis: Analysis, pair: Sequence[int], low: Vector, high: Vector, scale: float
) -> Axes:
    """Axes between two corners, at `scale` points to the unit of the usual sheet, with a grid."""
    span = high - low
    scale = min(scale * sheet().zoom, (sheet().height or np.inf) / span[1])
    low = _round_corner(low, span)
    high = _round_corner(high, span)
    axes = exact_axes(*(high - low) * scale)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set(xlabel=axis_title(analysis, pair[0]), ylabel=axis_title(analysis, pair[1]))
    # Both axes get the smallest round step that keeps the ticks apart.
    least = max(4.5 * sheet().font_size, sheet().area / 8) / scale
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(steps[steps >= least][0]))
    axes.grid(True)
    return axes


def _round_corner(corner: Vector, span: Vector) -> Vector:
    """Without the last bits, which differ between processors."""
    return corner.round(8 - int(np.log10(span.max())))


def strip_axes(title: str, names: Sequence[str], extent: Vector, row_height: float) -> Axes:
    """Axes for a single dimension, with a row for each name. Row r lies at height r."""
    if any("\n" in row for row in row_names(names)):
        row_height = max(row_height, TWO_LINE_ROW)
    axes = blank_axes(WIDTH - 70, row_height * (len(names) + 0.2))
    low = min(extent.min(), 0)
    high = max(extent.max(), 0)
    margin = 0.1 * (high - low) or 1
    axes.set(xlim=(low - margin, high + margin), ylim=(len(names) - 0.4, -0.6), xlabel=title)
    name_rows(axes, names)
    axes.grid(True)
    across = axes.get_yaxis_transform()
    axes.hlines(range(len(names)), 0, 1, GRID, linewidth=0.6, transform=across, zorder=0.5)
    axes.axvline(0, **ZERO_LINE)
    return axes


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """As plain texts, a line each: ticks take several times as long to make and draw."""
    axes.yaxis.set_major_locator(NullLocator())
    assert isinstance(axes.figure, Figure)
    for row, name in enumerate(row_names(names)):
        lines = name.split("\n")
        for number, line in enumerate(lines):
            up = ((len(lines) - 1) / 2 - number) * 1.08 - 0.33
            shifted = offset_copy(
                axes.get_yaxis_transform(), axes.figure, -4, up * sheet().font_size, "points"
            )
            axes.text(0, row, line, transform=shifted, ha="right", gid="row")


def row_names(names: Sequence[str]) -> list[str]:
    """Long names break into two lines, and take little more than half of the sheet."""
    room = 0.58 * sheet().page
    return [
        _row_name(name, sheet().font_size, room) for name in clipped_apart(names, _LONGEST_ROW_NAME)
    ]


def _row_name(name: str, size: float, room: float) -> str:
    """What must be cut is the end of the item, and never the answer."""
    lines = break_lines(name, size, room)
    if len(lines) > 2:
        item, colon, answer = name.rpartition(": ")
        lines = [item + colon.strip(), answer] if colon else [lines[0], " ".join(lines[1:])]
    return "\n".join(cut_to_width(line, size, room) for line in lines)


def marker(look: Look, hollow: bool = False, **options: Any) -> Line2D:
    """Markers with no data yet, which also serve as a legend's key."""
    face, edge = ("white", look.colour) if hollow else (look.colour, "white")
    style: Properties = {
        "mfc": face,
        "mec": edge,
        "mew": 1.0 if hollow else 0.4,
        "linestyle": "none",
    }
    size = look.size * (1 if hollow else 1.08)
    return Line2D([], [], marker=look.marker, markersize=size, **style | options)


def draw_markers(
    axes: Axes, positions: Matrix, look: Look, hollow: bool, series: str | None
) -> Line2D:
    """A hollow marker lies under a full one at the same position, which it would otherwise hide."""
    markers = marker(look, hollow, gid=series, zorder=3.9 if hollow else 4, in_layout=False)
    markers.set_data(positions.T)
    return axes.add_line(markers)


def draw_lines(
    axes: Axes, paths: Sequence[Matrix], look: Look, series: str | None, **style: Any
) -> Matrix:
    """Draw faint lines, and return positions along them for labels to avoid."""
    style = {"linewidth": 0.9, "alpha": 0.6, "zorder": 2} | style
    axes.add_collection(LineCollection(paths, color=look.colour, gid=series, **style), False)
    steps = np.linspace(0, 1, LINE_SAMPLES)[:, None, None]
    return np.vstack([(p[:-1] + steps * np.diff(p, axis=0)).reshape(-1, 2) for p in paths])


def ellipse(centre: Vector, covariance: Matrix, radius: float) -> Matrix:
    """The outline at a Mahalanobis distance from the centre."""
    variances, directions = np.linalg.eigh(covariance)
    angles = np.linspace(0, 2 * np.pi, _ELLIPSE_CORNERS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centre + radius * circle * np.sqrt(variances.clip(0)) @ directions.T)


def draw_ellipse(axes: Axes, outline: Matrix, look: Look, series: str, among: int) -> None:
    """One among many is only a thin line, or their tints would add up to mud."""
    few = among <= FEW_ELLIPSES
    edge = to_rgba(look.colour, 0.75 if few else 0.55)
    face = to_rgba(look.colour, 0.07 if few else 0.0)
    width = 1.1 if few else 0.6
    axes.add_artist(Polygon(outline, ec=edge, fc=face, linewidth=width, zorder=2, gid=series))


def draw_interval(axes: Axes, ends: Matrix, look: Look, series: str) -> None:
    style: Properties = {"marker": "|", "markersize": 4, "linewidth": 0.8, "alpha": 0.7}
    axes.add_line(Line2D(*ends.T, color=look.colour, zorder=2, gid=series, **style))


def hotspot(position: Vector, lines: Sequence[str], axes: Sequence[int]) -> Hotspot:
    """Some lines about a point, and then its coordinates."""
    pairs = zip(axes, formatted(position.tolist(), "figure", 3), strict=True)
    coordinates = [f"Dimension {axis + 1}: {text}" for axis, text in pairs]
    return Hotspot(position, [*lines, *coordinates])
