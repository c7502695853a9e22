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
from mca_cli.report.figures.base.label_placement import Place, place_labels
from mca_cli.report.figures.base.style import Look, Properties, sheet

MOST_LABELS = 90
LINE_PITCH = 1.12  # of the font's size
_MOST_STACKED = 10
_MOST_SHARE = 0.45  # of a map's area
_ONE_LINE, _UNBROKEN = 26, 30  # characters: of a label, and of its item
# On a crowded map a minor point is better left bare than labelled from afar.
_CROWD, _MAJOR_SHARE, _MINOR_COST = 34, 0.4, 36


class Tag(NamedTuple):
    """A label that wants a place."""

    position: Vector
    text: str
    look: Look
    series: str | None = None
    italic: bool = False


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
    places = find_places(chart.axes, tags, detail, limits)
    write_labels(chart, tags, places)
    return list(places)


def find_places(
    axes: Axes,
    tags: Sequence[Tag],
    detail: Sequence[Matrix],
    limits: Vector,
    bands: tuple[float, float] = (0, 0),
) -> dict[int, Place]:
    """`limits` bound the cost of each place. `bands` are kept free at the bottom and the top."""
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
    lesser = np.vstack([to_points(lesser[:: len(lesser) // 2000 + 1]), _along_zero_lines(axes)])
    frame = np.array([0, bands[0], width, height - bands[1]])
    firsts = [stack[0] for stack in stacks]
    blocks = [_block([sizes[index] for index in stack]) for stack in stacks]
    anchors = np.vstack([points[firsts], points[count:]])
    places = place_labels(anchors, blocks, frame, lesser, limits[firsts])
    rows = (row for at, place in places.items() for row in _rows(place, stacks[at], sizes))
    return dict(sorted(rows, key=lambda row: row[0]))


def _stacks(points: Matrix) -> list[list[int]]:
    """Points at one place are labelled in one column, as leader lines could not part them."""
    stacks: dict[tuple[float, ...], list[int]] = {}
    for index, point in enumerate(points.round(3).tolist()):
        stacks.setdefault(tuple(point), []).append(index)
    return [stack[:_MOST_STACKED] for stack in stacks.values()]


def _block(sizes: Sequence[Matrix]) -> Matrix:
    widths, heights = np.array([own[0] for own in sizes]).T
    return sizes[0] if len(sizes) == 1 else np.array([[widths.max(), heights.sum()]])


def _rows(place: Place, stack: list[int], sizes: Sequence[Matrix]) -> Iterator[tuple[int, Place]]:
    left, _, right, top = place.box
    for index in stack:
        bottom = top - sizes[index][place.shape, 1]
        box, leader = np.array([left, bottom, right, top]), place.leader and index == stack[0]
        yield index, place._replace(box=box, leader=leader)
        top = bottom


def write_labels(chart: Chart, tags: Sequence[Tag], places: dict[int, Place]) -> None:
    axes, to_data = chart.axes, chart.axes.transData.inverted().transform
    for index, (anchor, side, box, leader, shape) in places.items():
        tag = tags[index]
        x, y = to_data((anchor[0] + side, (box[1] + box[3]) / 2))
        style: Properties = {"color": tag.look.ink, "gid": tag.series, "in_layout": False}
        label = axes.text(x, y, _shapes(tag.text)[shape], va="center", zorder=5, **style)
        label.set_horizontalalignment(("right", "center", "left")[side + 1])
        label.set_fontstyle("italic" if tag.italic else "normal")
        label.set_linespacing(LINE_PITCH)
        chart.labels.append(label)
        if leader:
            ends = np.array([tag.position, to_data(anchor)]).T
            axes.add_artist(Line2D(*ends, linewidth=0.45, alpha=0.7, zorder=3, **style))
    boxes = [to_data(place.box[[[0, 1], [2, 1], [2, 3], [0, 3]]]) for place in places.values()]
    veils = PolyCollection(boxes, facecolor="white", alpha=0.72, linewidth=0, zorder=2.5)
    veils.set(in_layout=False, gid="veils")
    axes.add_collection(veils, autolim=False)  # lines fade where they pass under a label


@lru_cache(maxsize=1024)
def _shapes(text: str) -> list[str]:
    """The ways to set a label, the best first."""
    item, colon, answer = text.rpartition(": ")
    if len(text) <= _ONE_LINE and not (colon and len(text) > _ONE_LINE * 2 // 3):
        return [text]
    if not colon:
        return [text, _halved(text)]
    shapes = [text] * (len(text) <= _ONE_LINE + _UNBROKEN // 2) + [f"{item}:\n{answer}"]
    if len(item) > _UNBROKEN:
        shapes += [f"{_halved(item)}:\n{answer}"]
    if len(answer) > _ONE_LINE * 3 // 4:
        shapes += [f"{shapes[-1].removesuffix(answer)}{_halved(answer)}"]
    return shapes


def _halved(text: str) -> str:
    spaces = [at for at, character in enumerate(text) if character == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(text)), default=None)
    return text if at is None else f"{text[:at]}\n{text[at + 1 :]}"


@lru_cache(maxsize=1024)
def _sizes(text: str, size: float) -> Matrix:
    shapes = [shape.split("\n") for shape in _shapes(text)]
    widths = [max(text_width(line, size) for line in lines) + 3 for lines in shapes]
    # More room between labels than between the lines of one, so that each reads as a whole.
    heights = [size * (LINE_PITCH * len(s) + (0.5 if len(s) > 1 else 0.16)) for s in shapes]
    return np.column_stack([widths, heights])


def _along_zero_lines(axes: Axes) -> Matrix:
    """In points. A line through the length of a label would seem to strike it out."""
    x, y = axes.transData.transform((0, 0))
    across = [(along, y) for along in range(0, int(axes.bbox.width), 30)]
    return np.array(across + [(x, along) for along in range(0, int(axes.bbox.height), 20)])
