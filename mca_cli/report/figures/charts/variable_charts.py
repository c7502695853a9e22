"""Figures of variables: discrimination, numeric correlations and transformations."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import (
    USUAL_LABEL,
    dimension_name,
    normalization_note,
    per_dimension,
    point_names,
    records,
)
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.captions import describe, stems
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable, blank_axes
from mca_cli.report.figures.base.colours import MOST_VARIABLES, set_of, sets_of, usual_basis
from mca_cli.report.figures.base.fonts import text_width
from mca_cli.report.figures.base.point_labels import MOST_LABELS, Tag, draw_labels
from mca_cli.report.figures.base.request import FigureRequest, variable_named
from mca_cli.report.figures.base.style import (
    FAINT,
    INK,
    NEUTRAL,
    WIDTH,
    Look,
    Properties,
    look,
    sheet,
)
from mca_cli.report.figures.charts.bars import ranked_bars
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.safe_text import clipped

_VALUES = "The number that stands for each answer, the same on every dimension."
_SIDE = 400.0
_MOST_TICKS = 30
_MOST_RAYS = 12
_ROOM_TO_WRAP = 55  # points; names with less are slanted


def discrimination(request: FigureRequest) -> Chart:
    wanted = {variable.name: variable for variable in request.variables}
    rows = [r for r in records(request.analysis, "discrimination") if r["variable"] in wanted]
    measures = per_dimension(request.analysis, rows, "dim")[:, request.axes]
    sets = _sets(request)
    tags = _longest_first(
        [
            Tag(
                position,
                _item(request, variable) if sets else request.short_title(variable),
                _look(request, variable, sets),
                italic=row["role"] != "active",
            )
            for row, position in zip(rows, measures, strict=True)
            if (variable := wanted[row["variable"]])
        ]
    )
    title = "Discrimination Measures"
    note = "The share of a dimension's variance that lies between the categories of a variable."
    tags, left_out = _top(request, tags)
    note = " ".join([*stems(request, request.variables), note, *left_out])
    if len(request.axes) == 1:
        return ranked_bars(request, title, note, tags)
    reach = np.max([tag.position for tag in tags], axis=0)
    high = np.maximum(reach, np.array([0.9, 0.6]) * reach.max()) + 0.14 * reach.max() + 1e-3
    scale = _SIDE / high.max()
    axes = plane.scaled_axes(request.analysis, request.axes, -16 / scale * np.ones(2), high, scale)
    chart = Chart(title, axes, [note])
    rays: list[Matrix] = []
    alike: dict[tuple[Look, bool], list[int]] = {}
    for index, tag in enumerate(tags[:MOST_LABELS]):
        alike.setdefault((tag.look, tag.italic), []).append(index)
    for (shown, hollow), members in alike.items():
        tips = np.array([tags[index].position for index in members])
        plane.draw_markers(axes, tips, shown, hollow, None)
        if paths := [np.array([(0, 0), tip]) for tip in tips[np.less(members, _MOST_RAYS)]]:
            style = "--" if hollow else "-"
            rays.append(plane.draw_lines(axes, paths, shown, None, linestyle=style, alpha=0.4))
    rest = np.reshape([tag.position for tag in tags[MOST_LABELS:]], (-1, 2))
    plane.draw_markers(axes, rest, Look(FAINT, size=3.6), False, None)
    if any(tag.italic for tag in tags):
        chart.sentences.append("Hollow markers with italic labels are supplementary.")
    _label_variables(chart, request, tags, rays)
    if sets:
        chart.add_legend([Key(plane.marker(look(n)), name) for n, name in enumerate(sets)])
    return chart


def _sets(request: FigureRequest) -> list[str]:
    """The headings or batteries, if a map of the categories is coloured by them."""
    by_set = len(request.axes) == 2 and usual_basis(request, request.points) == "heading"
    return sets_of(request) if by_set else []


def _look(request: FigureRequest, variable: ShownVariable, sets: Sequence[str]) -> Look:
    if sets:
        own = set_of(request, variable)
        return look(sets.index(own)) if own else NEUTRAL
    # Among many variables, colours would only repeat.
    return request.look(variable) if len(request.variables) <= MOST_VARIABLES else look(0)


def _item(request: FigureRequest, variable: ShownVariable) -> str:
    """Under a legend of the batteries, only an item that two of them have needs its own."""
    twice = sum(other.short == variable.short for other in request.variables) > 1
    return request.short_title(variable if twice else variable._replace(topic=""))


def _top(request: FigureRequest, tags: list[Tag]) -> tuple[list[Tag], list[str]]:
    """Those that `top` leaves, in their order. A variable contributes the sum of its measures."""
    sums = np.array([tag.position.sum() for tag in tags])
    top = request.plot.top
    if top in (None, "all"):
        return tags, []
    count = top if isinstance(top, int) else int((sums >= sums.mean() - 1e-12).sum())
    kept = [tags[i] for i in sorted(np.argsort(-sums.round(12), kind="stable")[:count])]
    return kept, [f"Shown are the {len(kept)} of {len(tags):,} variables that count most."]


def correlation_circle(request: FigureRequest) -> Chart:
    wanted = {variable.name: variable for variable in request.variables}
    table = records(request.analysis, "numeric_correlations")
    rows = [row for row in table if variable_named(row["variable"], wanted)]
    correlations = per_dimension(request.analysis, rows, "dim")[:, request.axes]
    pairs = zip(rows, correlations, strict=True)
    tags = _longest_first(
        [Tag(r, clipped(row["variable"], USUAL_LABEL), look(0)) for row, r in pairs]
    )
    title = "Numeric Supplementary Variables"
    note = "Correlations with the object scores."
    if len(request.axes) == 1:
        return ranked_bars(request, title, note, tags)
    corner = np.full(2, 1.12)
    axes = plane.scaled_axes(request.analysis, request.axes, -corner, corner, _SIDE / 2.24)
    plane.draw_origin(axes)
    axes.add_artist(Circle((0, 0), 1, fill=False, edgecolor=INK, linewidth=0.7))
    for tag in tags:
        style: Properties = {"arrowstyle": "-|>", "mutation_scale": 8, "shrinkA": 0, "shrinkB": 0}
        axes.add_artist(
            FancyArrowPatch((0, 0), tuple(tag.position), color=tag.look.colour, **style)
        )
    chart = Chart(title, axes, [note, "An arrow that nears the circle lies close to this plane."])
    shafts = [np.linspace((0, 0), tag.position, 24) for tag in tags]
    _label_variables(chart, request, tags, shafts)
    return chart


def _longest_first(tags: Sequence[Tag]) -> list[Tag]:
    defined = [tag for tag in tags if np.isfinite(tag.position).all()]
    if not defined:
        raise Undrawable("this analysis has no such variables")
    return sorted(defined, key=lambda tag: -np.linalg.norm(tag.position))


def _label_variables(
    chart: Chart, request: FigureRequest, tags: Sequence[Tag], detail: Sequence[Matrix]
) -> None:
    for tag in tags[: plane.MOST_HOTSPOTS]:
        chart.hotspots.append(plane.hotspot(tag.position, [tag.text], request.axes))
    if (labelled := len(draw_labels(chart, tags, detail))) < len(tags):
        chart.sentences.append(
            f"{labelled} of {len(tags):,} variables are labelled, the outermost first."
        )


def transformation(request: FigureRequest) -> Chart:
    if not request.points:
        raise Undrawable("no category has coordinates")
    name = request.title(request.variables[0])
    points = request.points
    values = None
    if scaled := _category_values(request):
        points = [point for point in points if scaled.get(point.category) is not None]
        values = np.array([scaled[point.category] for point in points], float)
    axes = blank_axes(min(WIDTH, 220 + 36 * len(points)), 190)
    note = _VALUES if values is not None else normalization_note(request.analysis)
    chart = Chart(f"Transformation: {name}", axes, [note])
    keys = []
    for axis in request.axes if values is None else [0]:
        heights = np.array([p.coordinates[axis] for p in points]) if values is None else values
        path = np.column_stack([np.arange(len(points)), heights])
        series = f"series-{axis}"
        joined = path[[not point.excluded for point in points]]
        plane.draw_lines(axes, [joined], look(axis), series, linewidth=1.3, alpha=0.9)
        plane.draw_markers(axes, path, look(axis), False, series)
        keys.append(Key(plane.marker(look(axis)), dimension_name(request.analysis, axis), series))
        for position, point in zip(path[: plane.MOST_HOTSPOTS], points, strict=False):
            chart.hotspots.append(Hotspot(position, describe(point, [axis])))
    axes.axhline(0, **plane.ZERO_LINE)
    axes.margins(y=0.1)
    axes.autoscale_view()
    axes.set(xlim=(-0.5, len(points) - 0.5), xlabel=clipped(name, 60), ylabel="Quantification")
    axes.grid(True, axis="y")
    name_columns(axes, point_names(points, request.plot.label_length))
    if values is None:
        chart.add_legend(keys)
    return chart


def _category_values(request: FigureRequest) -> dict[str, float | None]:
    """Of a variable that has a scaling level, which is one transformation for all dimensions."""
    rows = records(request.analysis, "category_values")
    return {r["category"]: r["value"] for r in rows if r["variable"] == request.variables[0].name}


def name_columns(axes: Axes, names: Sequence[str]) -> None:
    places = range(0, len(names), -(-len(names) // _MOST_TICKS))
    room = axes.bbox.width / len(places)
    size = sheet().font_size
    shown = [names[place] for place in places]
    if room > _ROOM_TO_WRAP:
        shown = [
            textwrap.fill(name, int(room / (0.65 * size)), break_long_words=False) for name in shown
        ]
    axes.set_xticks(places, shown, color=INK, size=size)
    if max(text_width(line, size) for line in "\n".join(shown).split("\n")) + 4 > room:
        for label in axes.get_xticklabels():
            label.set(rotation=45, ha="right", rotation_mode="anchor")
