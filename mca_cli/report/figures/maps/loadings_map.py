"""The map of loadings: an arrow for each variable that has a scaling level."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from mca_cli.arrays import Matrix, Vector
from mca_cli.report.category_points import per_dimension, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.arrow_labels import Fan, fan_out
from mca_cli.report.figures.base.chart import Chart, Key, Undrawable
from mca_cli.report.figures.base.colours import Colouring, set_of, sets_of
from mca_cli.report.figures.base.fonts import break_lines, text_width
from mca_cli.report.figures.base.point_labels import (
    LINE_PITCH,
    MOST_LABELS,
    Tag,
    draw_labels,
    label_width,
)
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import FAINT, NEUTRAL, Look, Properties, look, ramp, sheet
from mca_cli.report.figures.charts.bars import ranked_bars
from mca_cli.report.figures.maps.arrow_titles import arrow_title
from mca_cli.spec.methods import is_oblique

_TITLE = "Component Loadings"
_NOTE = "The correlation of each quantified variable with the dimensions."
_PATTERN = "The pattern. The dimensions correlate, though they are drawn at right angles."
_READING = "Arrows that point the same way go together, and one that nears the circle fits well."
_ARROW: Properties = {"arrowstyle": "-|>", "mutation_scale": 7, "shrinkA": 0, "shrinkB": 0}
_VEIL: Properties = {"facecolor": "white", "alpha": 0.72, "linewidth": 0, "pad": 0}
_LINE_WIDTHS = (0.34, 0.25)  # of the map's width
_LONG_WORD = 10  # times the size of the font
_BESIDE = 6.5  # points
_FARTHEST = 0.22  # of a stacked label from its tip, in loadings; else each goes where it fits


def loadings_map(request: FigureRequest) -> Chart:
    tags, keys = _tags(request)
    tags, left_out = _top(request, tags)
    tags, scale = _shaded(request, tags)
    note = _PATTERN if is_oblique(request.analysis.spec) else _NOTE
    if len(request.axes) == 1:
        return ranked_bars(request, _TITLE, note, tags)
    tips = np.array([tag.position for tag in tags])
    tried = [_fan(tips, tags, share) for share in _LINE_WIDTHS if len(tags) <= MOST_LABELS]
    fan, texts = max(tried, key=lambda pair: pair[0].scale if pair[0] else 0, default=(None, []))
    if fan:
        axes = _axes_around(request, fan)
    else:
        width = float(np.median([label_width(tag.text) for tag in tags]))
        axes = plane.map_axes(request.analysis, request.axes, tips * 1.1, label_width=width + 10)
    axes.add_artist(Circle((0, 0), 1, fill=False, edgecolor=FAINT, linewidth=0.9, in_layout=False))
    chart = Chart(_TITLE, axes, [note, _READING, *left_out])
    for tag in tags[: plane.MOST_HOTSPOTS]:
        style: Properties = {"color": tag.look.colour, "linestyle": "--" if tag.italic else "-"}
        style |= {"linewidth": 0.8, "gid": tag.series}
        axes.add_artist(FancyArrowPatch((0, 0), tuple(tag.position), **_ARROW, **style))
        chart.hotspots.append(plane.hotspot(tag.position, [tag.text], request.axes))
    if any(tag.italic for tag in tags):
        chart.sentences.append("Dashed arrows with italic labels are supplementary.")
    if fan:
        for tag, text, anchor in zip(tags, texts, fan.anchors, strict=True):
            _write(chart, tag._replace(text=text), anchor, fan.scale)
    else:
        shafts = [np.linspace((0, 0), tip, 24) for tip in tips]
        if (labelled := len(draw_labels(chart, tags, shafts))) < len(tags):
            chart.sentences.append(f"{labelled} of {len(tags):,} are labelled, the longest first.")
    if scale:
        scale.add_scale(chart)
    elif keys:
        chart.add_legend(keys)
    return chart


def _top(request: FigureRequest, tags: list[Tag]) -> tuple[list[Tag], list[str]]:
    """The tags are in the order of their lengths, and so of their contributions."""
    top = request.plot.top
    if top in (None, "all"):
        return tags, []
    squares = np.array([tag.position @ tag.position for tag in tags])
    count = top if isinstance(top, int) else int((squares >= squares.mean() - 1e-12).sum())
    return tags[:count], [f"Shown are the {len(tags[:count])} longest of {len(tags):,}."]


def _shaded(request: FigureRequest, tags: list[Tag]) -> tuple[list[Tag], Colouring | None]:
    """A squared loading is a variable's squared cosine. Over their sum it is its contribution."""
    basis = request.plot.color
    if basis not in ("cos2", "contribution"):
        return tags, None
    values = np.array([tag.position @ tag.position for tag in tags])
    if basis == "contribution":
        rows = [
            row for row in records(request.analysis, "discrimination") if row["role"] == "active"
        ]
        values = values / per_dimension(request.analysis, rows, "dim")[:, request.axes].sum()
    colours = ramp()(values / (values.max() or 1))
    shaded = [
        tag._replace(look=Look(to_hex(colour)), series=None)
        for tag, colour in zip(tags, colours, strict=True)
    ]
    return shaded, Colouring(basis, [], values)


def _fan(tips: Matrix, tags: list[Tag], share: float) -> tuple[Fan | None, list[str]]:
    """With the labels broken into lines of this share of the map's width."""
    size = sheet().font_size
    width = sheet().area
    lines = [
        break_lines(tag.text, size, max(share * width, _LONG_WORD * size)) or [""] for tag in tags
    ]
    widths = [max(text_width(line, size) for line in text) for text in lines]
    heights = [size * (LINE_PITCH * len(text) + 0.35) for text in lines]
    fan = fan_out(tips, np.c_[widths, heights], np.array([width, plane.map_heights()[1]]))
    if fan and np.hypot(*(fan.anchors / fan.scale - tips).T).max() > _FARTHEST:
        fan = None
    return fan, ["\n".join(text) for text in lines]


def _axes_around(request: FigureRequest, fan: Fan) -> Axes:
    middle = (fan.low + fan.high) / 2
    least = sheet().area, sheet().height or 0.62 * sheet().area
    half = np.maximum(fan.high - fan.low, least) / 2
    low = (middle - half) / fan.scale
    high = (middle + half) / fan.scale
    axes = plane.scaled_axes(request.analysis, request.axes, low, high, fan.scale / sheet().zoom)
    plane.draw_origin(axes)
    return axes


def _write(chart: Chart, tag: Tag, anchor: Vector, scale: float) -> None:
    """With a dotted line from the tip, unless it stands right beside it."""
    style: Properties = {"color": tag.look.ink, "gid": tag.series, "in_layout": False}
    x, y = anchor / scale
    label = chart.axes.text(x, y, tag.text, va="center", zorder=5, **style)
    label.set(ha="left" if anchor[0] > 0 else "right", linespacing=LINE_PITCH, bbox=_VEIL)
    label.set_fontstyle("italic" if tag.italic else "normal")
    chart.labels.append(label)
    if np.linalg.norm(anchor - tag.position * scale) > _BESIDE:
        ends = np.array([tag.position, (anchor - (np.sign(anchor[0]), 0)) / scale]).T
        chart.axes.add_artist(Line2D(*ends, linewidth=0.6, linestyle=":", zorder=3, **style))


def _tags(request: FigureRequest) -> tuple[list[Tag], list[Key]]:
    """The longest first. Colour shows the heading or the battery, if there are several."""
    wanted = {variable.name: variable for variable in request.variables}
    rows = [row for row in records(request.analysis, "loadings") if row["variable"] in wanted]
    if not rows:
        raise Undrawable("no variable has a `level` other than nominal")
    met = {set_of(request, wanted[row["variable"]]) for row in rows}
    sets = {name: index for index, name in enumerate(sets_of(request)) if name in met}
    sets = sets if len(sets) > 1 else {}
    positions = per_dimension(request.analysis, rows, "dim")[:, request.axes]
    tags = []
    for row, position in zip(rows, positions, strict=True):
        variable = wanted[row["variable"]]
        italic = row["role"] != "active"
        own = NEUTRAL if sets else look(0)
        series = None
        if (index := sets.get(set_of(request, variable))) is not None:
            own = look(index)
            series = f"series-{index}"
        tags.append(Tag(position, arrow_title(request, variable), own, series, italic))
    keys = [
        Key(plane.marker(Look(look(i).colour, ">")), name, f"series-{i}")
        for name, i in sets.items()
    ]
    return sorted(tags, key=lambda tag: -np.linalg.norm(tag.position).round(9)), keys
