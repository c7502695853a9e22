"""The parts that maps share: axes, markers, ellipses and labels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MultipleLocator

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.analysis import Analysis
from mca_cli.report.figures.chart import WIDTH, Chart, Hotspot, blank_axes
from mca_cli.report.figures.fonts import text_width
from mca_cli.report.figures.placement import place_labels
from mca_cli.report.figures.style import INK, LABEL_SIZE, Look, Properties
from mca_cli.report.formatting import formatted
from mca_cli.report.labels import clipped_apart
from mca_cli.report.points import axis_title

MOST_LABELS = 90
MOST_HOTSPOTS = 1_500
MOST_VECTORS = 4_000  # more markers than this are drawn as one image
FEW_ELLIPSES = 8
_LABELLED_SHARE = 0.2  # of a map's area, past which labels hide its shape
_LINE_HEIGHT = 1.28 * LABEL_SIZE
ZERO_LINE: Properties = {"color": "#98a2ad", "linewidth": 0.6, "zorder": 1}


class Tag(NamedTuple):
    """A label that wants a place."""

    position: Vector
    text: str
    look: Look
    series: str | None = None
    italic: bool = False


def map_axes(analysis: Analysis, pair: Sequence[int], extent: Matrix) -> Axes:
    """Axes on one scale, so that distances can be read, around the origin and these points."""
    low, high = np.minimum(extent.min(axis=0), 0), np.maximum(extent.max(axis=0), 0)
    span = np.maximum(high - low, 1e-9)
    margins = np.array([100.0, 50.0])  # room for the outermost labels
    scale = ((WIDTH - margins) / span).min()
    size = np.maximum(span * scale + margins, (WIDTH, 0.58 * WIDTH))
    middle, half = (low + high) / 2, size / scale / 2
    axes = scaled_axes(analysis, pair, middle - half, middle + half, scale)
    draw_origin(axes)
    return axes


def draw_origin(axes: Axes) -> None:
    axes.axhline(0, **ZERO_LINE)
    axes.axvline(0, **ZERO_LINE)


def scaled_axes(
    analysis: Analysis, pair: Sequence[int], low: Vector, high: Vector, scale: float
) -> Axes:
    """Axes between two corners, at `scale` points to the unit, with a square grid."""
    axes = blank_axes(*(high - low) * scale)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set(xlabel=axis_title(analysis, pair[0]), ylabel=axis_title(analysis, pair[1]))
    least = 42 / scale
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(steps[steps >= least][0]))
    axes.grid(True)
    return axes


def strip_axes(title: str, names: Sequence[str], extent: Vector, row_height: float) -> Axes:
    """Axes for a single dimension, with a row for each name. Row r lies at height r."""
    axes = blank_axes(WIDTH - 70, row_height * (len(names) + 0.2))
    low, high = min(extent.min(), 0), max(extent.max(), 0)
    margin = 0.1 * (high - low) or 1
    axes.set(xlim=(low - margin, high + margin), ylim=(len(names) - 0.4, -0.6), xlabel=title)
    name_rows(axes, names)
    axes.grid(True)
    axes.axvline(0, **ZERO_LINE)
    return axes


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), clipped_apart(names, 44))
    axes.tick_params(axis="y", length=0, labelcolor=INK, labelsize=LABEL_SIZE, pad=5)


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
    """A hollow marker lies under a full one at the same place, which it would otherwise hide."""
    markers = marker(look, hollow, gid=series, zorder=3.9 if hollow else 4, in_layout=False)
    markers.set_data(positions.T)
    return axes.add_line(markers)


def draw_lines(
    axes: Axes, paths: Sequence[Matrix], look: Look, series: str | None, **style: Any
) -> Matrix:
    """Draw faint lines, and return places along them for labels to avoid."""
    style = {"linewidth": 0.9, "alpha": 0.6, "zorder": 2} | style
    axes.add_collection(LineCollection(paths, color=look.colour, gid=series, **style), False)
    steps = np.linspace(0, 1, 24)[:, None, None]
    return np.vstack([(p[:-1] + steps * np.diff(p, axis=0)).reshape(-1, 2) for p in paths])


def ellipse(centre: Vector, covariance: Matrix, radius: float) -> Matrix:
    """The outline at a Mahalanobis distance from the centre."""
    variances, directions = np.linalg.eigh(covariance)
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centre + radius * circle * np.sqrt(variances.clip(0)) @ directions.T)


def draw_ellipse(axes: Axes, outline: Matrix, look: Look, series: str, among: int) -> None:
    """One among many is only a thin line, or their tints would add up to mud."""
    few = among <= FEW_ELLIPSES
    edge, face = to_rgba(look.colour, 0.75 if few else 0.55), to_rgba(look.colour, 0.07 * few)
    width = 1.1 if few else 0.6
    axes.add_artist(Polygon(outline, ec=edge, fc=face, linewidth=width, zorder=2, gid=series))


def draw_interval(axes: Axes, ends: Matrix, look: Look, series: str) -> None:
    style: Properties = {"marker": "|", "markersize": 4, "linewidth": 0.8, "alpha": 0.7}
    axes.add_line(Line2D(*ends.T, color=look.colour, zorder=2, gid=series, **style))


def draw_labels(chart: Chart, tags: Sequence[Tag], detail: Sequence[Matrix] = ()) -> list[int]:
    """Label as many points as can be read, the first tags first, and return which."""
    if not tags:
        return []
    axes, tags = chart.axes, tags[:MOST_LABELS]
    sizes = np.array([(text_width(tag.text, LABEL_SIZE) + 2, _LINE_HEIGHT) for tag in tags])
    frame = np.array(axes.bbox.size)
    count = int((sizes.prod(axis=1).cumsum() <= _LABELLED_SHARE * frame.prod()).sum())
    to_points, to_data = axes.transData.transform, axes.transData.inverted().transform
    positions = to_points(np.array([tag.position for tag in tags]))
    lesser = np.vstack([np.empty((0, 2)), *detail])
    lesser = to_points(lesser[:: len(lesser) // 5000 + 1])
    lesser = np.vstack([lesser, _along_zero_lines(axes)])
    places = place_labels(positions[:count], sizes[:count], frame, lesser)
    for index, (anchor, side, box, leader) in places.items():
        tag = tags[index]
        x, y = to_data((anchor[0] + side, box[1] + 0.33 * LABEL_SIZE))
        style: Properties = {"color": tag.look.ink, "gid": tag.series, "in_layout": False}
        align = ("right", "center", "left")[side + 1]
        slant = "italic" if tag.italic else "normal"
        chart.labels.append(axes.text(x, y, tag.text, ha=align, style=slant, zorder=5, **style))
        if leader:
            ends = to_data(np.array([positions[index], anchor])).T
            axes.add_line(Line2D(*ends, linewidth=0.45, alpha=0.7, zorder=3, **style))
    boxes = [to_data(place.box[[[0, 1], [2, 1], [2, 3], [0, 3]]]) for place in places.values()]
    veils = PolyCollection(boxes, facecolor="white", alpha=0.72, linewidth=0, zorder=2.5)
    axes.add_collection(veils, autolim=False)  # lines fade where they pass under a label
    return list(places)


def _along_zero_lines(axes: Axes) -> Matrix:
    """In points. A line through the length of a label would seem to strike it out."""
    x, y = axes.transData.transform((0, 0))
    across = [(along, y) for along in range(0, int(axes.bbox.width), 12)]
    return np.array(across + [(x, along) for along in range(0, int(axes.bbox.height), 10)])


def hotspot(position: Vector, lines: Sequence[str], axes: Sequence[int]) -> Hotspot:
    """Some lines about a point, and then its coordinates."""
    pairs = zip(axes, formatted(position.tolist(), "figure", 3), strict=True)
    places = [f"Dimension {axis + 1}: {text}" for axis, text in pairs]
    return Hotspot(position, [*lines, *places])
