"""Figures of `compare`: paths on the map, scores and shares against time, and a panel for each."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.patches import FancyArrowPatch

from mca_cli.report.category_points import axis_title, dimension_name
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import (
    Chart,
    Hotspot,
    Key,
    Undrawable,
    blank_axes,
    exact_axes,
)
from mca_cli.report.figures.base.colours import MOST_VARIABLES
from mca_cli.report.figures.base.editable import Dot, DotSeries, Lines, Scatter
from mca_cli.report.figures.base.point_labels import Tag, draw_labels
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import FAINT, INK, WIDTH, Look, Properties, look, sheet
from mca_cli.report.figures.charts.bars import open_frame
from mca_cli.report.figures.charts.variable_charts import name_columns
from mca_cli.report.figures.maps.poles import poles
from mca_cli.report.group_exhibits import Panels, Paths
from mca_cli.report.safe_text import clipped, harmless

_INTERVALS = "Upright lines are 95% intervals."
_MOST_PATHS = 14
_MOST_PANELS = 24
_MOST_LABELLED = 30  # points; with more, a path is labelled only at its ends
_DODGE = 0.07  # between the intervals of one group, in groups
_ARROW: Properties = {"arrowstyle": "-|>", "mutation_scale": 9, "shrinkA": 3, "shrinkB": 3}


def paths(request: FigureRequest) -> Chart:
    found = _exhibit(request, "paths")
    if len(request.axes) == 1:
        raise Undrawable("a map needs two dimensions")
    means = found.means[:, :, request.axes]
    ends = poles(request)
    known = means[~np.isnan(means[:, :, 0])]
    axes = plane.map_axes(request.analysis, request.axes, known, 30, ends.bands)
    chart = Chart(f"Mean Points by {clipped(found.title, 60)}", axes)
    tags = []
    shafts = []
    editable = []
    for number, name in enumerate(found.names):
        groups = np.flatnonzero(~np.isnan(means[:, number, 0])).tolist()
        points = means[groups, number]
        shown = look(number)
        series = f"series-{number}"
        plane.draw_markers(axes, points, shown, False, series)
        if request.plot.lines is not False:
            for start, end in pairwise(points):
                style: Properties = {"color": shown.colour, "linewidth": 1, "gid": series}
                axes.add_artist(FancyArrowPatch(tuple(start), tuple(end), **_ARROW, **style))
                shafts.append(np.linspace(start, end, 8))
        dots = []
        for group, point in zip(groups, points, strict=True):
            is_labelled = len(known) <= _MOST_LABELLED or group in (groups[0], groups[-1])
            label = clipped(found.groups[group], 24)
            tags += [Tag(point, label, shown, series)] if is_labelled else []
            dots.append(Dot(point[0], point[1], label if is_labelled else ""))
            chart.hotspots.append(plane.hotspot(point, [f"{name} {label}".strip()], request.axes))
        editable.append(DotSeries(harmless(name), shown, dots, request.plot.lines is not False))
    draw_labels(chart, tags, shafts)
    ends.draw(chart)
    _add_legend(chart, found)
    chart.editable = Scatter(editable)
    chart.sentences.append("Each point is the mean of a group's object scores.")
    return chart


def trend(request: FigureRequest) -> Chart:
    found = _exhibit(request, "paths")
    axis = request.axes[0]
    title = f"Dimension {axis + 1} by {clipped(found.title, 60)}"
    chart = _against_time(request, found, axis, title, "0.00")
    name = dimension_name(request.analysis, axis)
    high = request.analysis.spec.names.of_dimension(axis + 1).high
    chart.axes.set_ylabel(f"{name} ({harmless(high)} →)" if high else name)
    chart.axes.axhline(0, **plane.ZERO_LINE)
    chart.sentences += ["Mean object scores.", _INTERVALS]
    chart.drawn_only.append(_INTERVALS)
    return chart


def shares(request: FigureRequest) -> Chart:
    found = _exhibit(request, "shares")
    if not found.names:
        raise Undrawable("it needs `clusters` or `index`")
    chart = _against_time(request, found, 0, f"Segments by {clipped(found.title, 60)}", "0")
    chart.axes.set(ylabel="% of the group", ylim=(0, None))
    chart.sentences += ["Shares of each group's cases.", _INTERVALS]
    chart.drawn_only.append(_INTERVALS)
    return chart


def panels(request: FigureRequest) -> Chart:
    found: Panels | None = request.analysis.exhibits.get("panels")
    if found is None or len(request.axes) == 1:
        raise Undrawable("it needs `compare`, and two dimensions")
    solved = np.flatnonzero(~np.isnan(found.congruences[:, 0])).tolist()
    if not 0 < len(solved) <= _MOST_PANELS:
        raise Undrawable(
            f"it would have {len(solved):,} panels, and has room for 1 to {_MOST_PANELS}"
        )
    of_map = found.of_map[:, request.axes]
    of_groups = found.of_groups[:, :, request.axes]
    reach = 1.1 * np.nanmax(np.abs([of_map, *of_groups[solved]]))
    columns = min(len(solved), max(3, math.ceil(math.sqrt(len(solved)))))
    rows = math.ceil(len(solved) / columns)
    side = sheet().area / columns
    band = 2 * sheet().font_size  # for a panel's title
    frame = exact_axes(sheet().area, rows * (side + band))
    frame.set(xticks=[], yticks=[], frame_on=False)
    frame.set_xlabel(axis_title(request.analysis, request.axes[0]))
    frame.set_ylabel(axis_title(request.analysis, request.axes[1]))
    for place, group in enumerate(solved):
        row, column = divmod(place, columns)
        height = side / (side + band) / rows
        axes = frame.inset_axes(
            (column / columns, 1 - (row + 1) / rows, 0.97 / columns, 0.97 * height)
        )
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xticks=[], yticks=[])
        worst = found.congruences[group, request.axes].min()
        axes.set_title(f"{clipped(found.groups[group], 20)} ({worst:.2f})", size="medium", pad=3)
        plane.draw_origin(axes)
        present = ~np.isnan(of_groups[group, :, 0])
        moves = list(np.stack([of_map, of_groups[group]], axis=1)[present])
        plane.draw_lines(axes, moves, look(0)._replace(colour=INK), None, linewidth=0.5)
        axes.scatter(of_map[:, 0], of_map[:, 1], 5, FAINT, linewidth=0)
        colours = [look(variable).colour for variable in found.variables[present]]
        x, y = of_groups[group, present].T
        axes.scatter(x, y, 10, colours, linewidth=0, zorder=3)
    caption = (
        "Each group's own categories, turned onto the map, on the same axes. A line leads to the "
        "category's place on the map. In brackets is the lower of the two congruences."
    )
    chart = Chart("The Map in Each Group", frame, [caption])
    variables = [request.analysis.variables[index] for index in dict.fromkeys(found.variables)]
    if len(variables) <= MOST_VARIABLES:
        chart.add_legend(
            [
                Key(plane.marker(Look(request.look(v).colour)), request.short_title(v))
                for v in variables
            ]
        )
    return chart


def _exhibit(request: FigureRequest, name: str) -> Paths:
    found: Paths | None = request.analysis.exhibits.get(name)
    if found is None:
        raise Undrawable("it needs `compare`")
    if len(found.names) > _MOST_PATHS:
        raise Undrawable(f"{len(found.names):,} lines are too many to tell apart")
    return found


def _against_time(
    request: FigureRequest, found: Paths, axis: int, title: str, number_format: str
) -> Chart:
    count = len(found.groups)
    axes = blank_axes(min(WIDTH, 220 + 40 * count), 190)
    chart = Chart(title, axes)
    for number, name in enumerate(found.names):
        shown = look(number)
        series = f"series-{number}"
        places = np.arange(count) + _DODGE * (number - (len(found.names) - 1) / 2)
        points = np.column_stack([places, found.means[:, number, axis]])
        points = points[~np.isnan(points[:, 1])]
        if request.plot.lines is not False and len(points) > 1:
            plane.draw_lines(axes, [points], shown, series, linewidth=1.3, alpha=0.9)
        plane.draw_markers(axes, points, shown, False, series)
        ends = found.lower[:, number, axis], found.upper[:, number, axis]
        axes.vlines(places, *ends, color=shown.colour, linewidth=0.8, gid=series)
        for point in points:
            group = harmless(f"{name} {found.groups[round(point[0])]}".strip())
            chart.hotspots.append(Hotspot(point, [group, f"{point[1]:.3g}"]))
    axes.margins(y=0.08)
    axes.autoscale_view()
    axes.set(xlim=(-0.5, count - 0.5), xlabel=clipped(found.title, 60))
    name_columns(axes, [clipped(group, 24) for group in found.groups])
    open_frame(axes, "y")
    _add_legend(chart, found)
    looks = [look(number) for number in range(len(found.names))]
    values = found.means[:, :, axis].T
    names = list(map(harmless, found.names))
    chart.editable = Lines(list(map(harmless, found.groups)), names, looks, values, number_format)
    return chart


def _add_legend(chart: Chart, found: Paths) -> None:
    if len(found.names) > 1:
        names = enumerate(found.names)
        chart.add_legend([Key(plane.marker(look(k)), name, f"series-{k}") for k, name in names])
