"""The labels of points: how they break into lines, how many a map holds, and their drawing."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.fonts import text_width
from mca_cli.report.figures.base.label_placement import LabelPosition, position_labels
from mca_cli.report.figures.base.style import Look, Properties, sheet

_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}  # by the side of its point that a label is on
MOST_LABELS = 90  # on one figure
LINE_PITCH = 1.12  # of the font's size
_MOST_STACKED = 10  # labels in one column
_MOST_SHARE = 0.45  # of a map's area, that labels may cover
_MOST_DETAIL = 2000  # lesser things that labels avoid; of more, a sample is taken
_ONE_LINE = 26  # characters of a label that needs no break
_UNBROKEN = 30  # characters of an item that needs none
# On a crowded map a minor point is better left bare than labelled from afar.
_CROWD = 34  # labels
_MAJOR_SHARE = 0.4  # of a crowd, that are labelled at any cost
_MINOR_COST = 36  # the most that the position of any other may cost


class Tag(NamedTuple):
    """A label that wants a position."""

    position: Vector
    text: str
    look: Look
    series: str | None = None
    italic: bool = False
    side: str | None = None  # that the author asked for


def label_area(text: str) -> float:
    """In square points."""
    return float(_sizes(text, sheet().font_size).prod(axis=1).min())


def label_width(text: str) -> float:
    return float(_sizes(text, sheet().font_size)[:, 0].min())


def draw_labels(chart: Chart, tags: Sequence[Tag], detail: Sequence[Matrix] = ()) -> list[int]:
    """Label as many points as can be read, the first tags first, and return which."""
    tags = tags[:MOST_LABELS]
    major = len(tags) * (1 if len(tags) <= _CROWD else _MAJOR_SHARE)
    limits = np.where(np.arange(len(tags)) < major, np.inf, _MINOR_COST)
    positions = find_positions(chart.axes, tags, detail, limits)
    write_labels(chart, tags, positions)
    return list(positions)


def find_positions(
    axes: Axes,
    tags: Sequence[Tag],
    detail: Sequence[Matrix],
    limits: Vector,
    bands: tuple[float, float] = (0, 0),
) -> dict[int, LabelPosition]:
    """`limits` bound the cost of each position. `bands` are kept free at the bottom and the top."""
    if not tags:
        return {}
    width, height = axes.bbox.size
    areas = np.cumsum([label_area(tag.text) for tag in tags])
    count = int((areas <= _MOST_SHARE * width * height).sum())
    sizes = [_sizes(tag.text, sheet().font_size) for tag in tags[:count]]
    to_points = axes.transData.transform
    points = to_points([tag.position for tag in tags])
    stacks = _stacks(points[:count])
    lesser = np.vstack([np.empty((0, 2)), *detail])
    lesser = np.vstack(
        [to_points(lesser[:: len(lesser) // _MOST_DETAIL + 1]), _along_zero_lines(axes)]
    )
    frame = np.array([0, bands[0], width, height - bands[1]])
    firsts = [stack[0] for stack in stacks]
    columns = [_column_sizes([sizes[index] for index in stack]) for stack in stacks]
    anchors = np.vstack([points[firsts], points[count:]])
    positions: dict[int, LabelPosition] = {}
    sides = [tags[first].side for first in firsts]
    found = position_labels(anchors, columns, frame, lesser, limits[firsts], sides)
    for at, column in found.items():
        positions.update(_rows(column, stacks[at], sizes))
    return {index: positions[index] for index in sorted(positions)}


def _stacks(points: Matrix) -> list[list[int]]:
    """Points that coincide are labelled in one column, as leader lines could not part them.

    >>> _stacks(np.array([[1.0, 2], [5, 5], [1, 2]]))
    [[0, 2], [1]]
    """
    stacks: dict[tuple[float, ...], list[int]] = {}
    for index, point in enumerate(points.round(3).tolist()):
        stacks.setdefault(tuple(point), []).append(index)
    return [stack[:_MOST_STACKED] for stack in stacks.values()]


def _column_sizes(sizes: Sequence[Matrix]) -> Matrix:
    """A lone label keeps all its shapes. A column has one, with each label in its first."""
    if len(sizes) == 1:
        return sizes[0]
    widths, heights = np.array([own[0] for own in sizes]).T
    return np.array([[widths.max(), heights.sum()]])


def _rows(
    position: LabelPosition, stack: list[int], sizes: Sequence[Matrix]
) -> Iterator[tuple[int, LabelPosition]]:
    left, _, right, top = position.box
    for index in stack:
        bottom = top - sizes[index][position.shape, 1]
        box = np.array([left, bottom, right, top])
        leader = position.leader and index == stack[0]
        yield index, position._replace(box=box, leader=leader)
        top = bottom


def write_labels(chart: Chart, tags: Sequence[Tag], positions: dict[int, LabelPosition]) -> None:
    axes = chart.axes
    to_data = chart.axes.transData.inverted().transform
    for index, (anchor, side, box, leader, shape) in positions.items():
        tag = tags[index]
        x, y = to_data((anchor[0] + side, (box[1] + box[3]) / 2))
        style: Properties = {"color": tag.look.ink, "gid": tag.series, "in_layout": False}
        label = axes.text(x, y, shapes_of(tag.text)[shape], va="center", zorder=5, **style)
        label.set(horizontalalignment=_ALIGNMENTS[side])
        label.set_fontstyle("italic" if tag.italic else "normal")
        label.set_linespacing(LINE_PITCH)
        chart.labels.append(label)
        if leader:
            ends = np.array([tag.position, to_data(anchor)]).T
            axes.add_artist(Line2D(*ends, linewidth=0.45, alpha=0.7, zorder=3, **style))
    corners = [[0, 1], [2, 1], [2, 3], [0, 3]]  # of a box that holds left, bottom, right, top
    boxes = [to_data(position.box[corners]) for position in positions.values()]
    veils = PolyCollection(boxes, facecolor="white", alpha=0.72, linewidth=0, zorder=2.5)
    veils.set(in_layout=False, gid="veils")
    axes.add_collection(veils, autolim=False)  # lines fade where they pass under a label


@lru_cache(maxsize=1024)
def shapes_of(text: str) -> list[str]:
    r"""The ways to set a label, the best first.

    >>> shapes_of("Local police: Quite a lot")
    ['Local police: Quite a lot', 'Local police:\nQuite a lot']
    """
    item, colon, answer = text.rpartition(": ")
    if len(text) <= _ONE_LINE and not (colon and len(text) > _ONE_LINE * 2 // 3):
        return [text]
    if not colon:
        return [text, _break_in_half(text)]
    shapes = []
    if len(text) <= _ONE_LINE + _UNBROKEN // 2:
        shapes.append(text)
    shapes.append(f"{item}:\n{answer}")
    if len(item) > _UNBROKEN:
        shapes.append(f"{_break_in_half(item)}:\n{answer}")
    if len(answer) > _ONE_LINE * 3 // 4:
        shapes.append(shapes[-1].removesuffix(answer) + _break_in_half(answer))
    return shapes


def _break_in_half(text: str) -> str:
    spaces = [at for at, character in enumerate(text) if character == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(text)), default=None)
    return text if at is None else f"{text[:at]}\n{text[at + 1 :]}"


@lru_cache(maxsize=1024)
def _sizes(text: str, size: float) -> Matrix:
    shapes = [shape.split("\n") for shape in shapes_of(text)]
    widths = [max(text_width(line, size) for line in lines) + 3 for lines in shapes]
    # More room between labels than between the lines of one, so that each reads as a whole.
    heights = [
        size * (LINE_PITCH * len(lines) + (0.5 if len(lines) > 1 else 0.16)) for lines in shapes
    ]
    return np.column_stack([widths, heights])


def _along_zero_lines(axes: Axes) -> Matrix:
    """In points. A line through the length of a label would seem to strike it out."""
    x, y = axes.transData.transform((0, 0))
    across = [(along, y) for along in range(0, int(axes.bbox.width), 30)]
    return np.array(across + [(x, along) for along in range(0, int(axes.bbox.height), 20)])
