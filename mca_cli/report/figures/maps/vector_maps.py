"""Loadings as arrows, with what shares their space: category centroids, and the cases."""

import numpy as np
from matplotlib.patches import FancyArrowPatch

from mca_cli.engine.statistics import ratio
from mca_cli.report.category_points import Record, normalization_note, per_dimension, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable
from mca_cli.report.figures.base.density import Cloud
from mca_cli.report.figures.base.point_labels import Tag, draw_labels, label_width
from mca_cli.report.figures.base.request import FigureRequest, variable_named
from mca_cli.report.figures.base.style import INK, Look, Properties, look
from mca_cli.report.figures.maps.arrow_titles import arrow_title
from mca_cli.report.figures.maps.object_map import draw_backdrop
from mca_cli.report.naming.category_names import answer_names, category_names
from mca_cli.spec.methods import has_levels

_ARROW: Properties = {"arrowstyle": "-|>", "mutation_scale": 7, "shrinkA": 0, "shrinkB": 0}
_CENTROIDS = "A point is the mean of the cases in a category of a nominal variable."


def loadings_centroids(request: FigureRequest) -> Chart:
    return _vector_map(request, "Component Loadings and Centroids", None)


def triplot(request: FigureRequest) -> Chart:
    title = "Triplot" if _centroids(request) else "Biplot of Objects and Loadings"
    return _vector_map(request, title, Cloud(request.analysis, request.axes, request.plot.by))


def _vector_map(request: FigureRequest, title: str, cloud: Cloud | None) -> Chart:
    if len(request.axes) == 1:
        raise Undrawable("arrows and points need two dimensions to share a map")
    arrows = _arrows(request)
    if not arrows:
        raise Undrawable("no variable has a `level` other than nominal")
    centroids = _centroids(request)
    sentences = ["An arrow shows a variable's loadings.", *([_CENTROIDS] if centroids else [])]
    extent = np.array([(0, 0), *(tag.position for tag in centroids)])
    if cloud:
        # Loadings are under 1, and would hide in the middle of the cases.
        extent = np.vstack([extent, cloud.low, cloud.high])
        longest = max(np.linalg.norm(tag.position) for tag in arrows)
        factor = max(round(0.8 * np.maximum(-cloud.low, cloud.high).min() / longest), 1)
        arrows = [tag._replace(position=factor * tag.position) for tag in arrows]
        if factor > 1:
            sentences.append(f"The arrows are drawn {factor} times as long.")
    tags = [*arrows, *centroids]
    extent = np.vstack([extent, [1.1 * tag.position for tag in arrows]])
    width = float(np.median([label_width(tag.text) for tag in tags]))
    chart = Chart(title, plane.map_axes(request.analysis, request.axes, extent, width), sentences)
    keys = draw_backdrop(chart, request, cloud) if cloud else []
    for tag in arrows:
        style: Properties = {"color": INK, "linestyle": "--" if tag.italic else "-", "zorder": 3}
        chart.axes.add_artist(FancyArrowPatch((0, 0), tuple(tag.position), **_ARROW, **style))
    for tag in centroids:
        plane.draw_markers(chart.axes, tag.position[None], tag.look, tag.italic, "series-centroids")
    chart.hotspots += [
        plane.hotspot(tag.position, [tag.text], request.axes) for tag in tags[: plane.MOST_HOTSPOTS]
    ]
    shafts = [np.linspace((0, 0), tag.position, 24) for tag in arrows]
    if (labelled := len(draw_labels(chart, tags, shafts))) < len(tags):
        chart.sentences.append(f"{labelled} of {len(tags):,} are labelled, the arrows first.")
    if keys:
        chart.add_legend(keys)
    chart.sentences.append(normalization_note(request.analysis))
    return chart


def projected_centroids(request: FigureRequest) -> Chart:
    """The categories of the first variable that the plot names, along the arrows of the others."""
    known = {variable.name: variable for variable in request.variables}
    subject = variable_named(request.plot.variables[0], known) if request.plot.variables else None
    rows = [
        row
        for row in _loadings(request)
        if subject and row["variable"] in known and row["variable"] != subject.name
    ]
    if not (subject and rows):
        raise Undrawable("its `variables` must name one, and then others that have loadings")
    points = [point for point in request.points if point.variable.name == subject.name]
    places = request.analysis.exhibits["centroids"]
    points = [point for point in points if (subject.name, point.category) in places]
    directions = per_dimension(request.analysis, rows, "dim")
    directions = ratio(directions, np.linalg.norm(directions, axis=1, keepdims=True))
    heights = np.array([places[subject.name, point.category] for point in points]) @ directions.T
    names = [arrow_title(request, known[row["variable"]]) for row in rows]
    axes = plane.strip_axes("Projected centroid", names, heights.ravel(), 44)
    chart = Chart(f"Projected Centroids of {request.title(subject)}", axes)
    tags = []
    for number, name in enumerate(answer_names(points, request.plot.label_length)):
        positions = np.c_[heights[number], np.arange(len(rows))]
        series = f"series-{number}"
        plane.draw_markers(axes, positions, look(number), False, series)
        tags.append(Key(plane.marker(look(number)), name, series))
        chart.hotspots += [Hotspot(at, [name, f"{at[0]:.3f}"]) for at in positions]
    chart.add_legend(tags)
    chart.sentences.append(
        "The mean of each category's cases, projected on the loadings of each variable in all "
        "dimensions. Further right goes with higher values of that variable."
    )
    return chart


def _loadings(request: FigureRequest) -> list[Record]:
    return records(request.analysis, "loadings") if has_levels(request.analysis.spec) else []


def _arrows(request: FigureRequest) -> list[Tag]:
    wanted = {variable.name: variable for variable in request.variables}
    rows = [row for row in _loadings(request) if row["variable"] in wanted]
    if not rows:
        return []
    tips = per_dimension(request.analysis, rows, "dim")[:, request.axes]
    titles = [arrow_title(request, wanted[row["variable"]]) for row in rows]
    return [
        Tag(tip, title, Look(INK), None, row["role"] != "active")
        for row, tip, title in zip(rows, tips, titles, strict=True)
    ]


def _centroids(request: FigureRequest) -> list[Tag]:
    scaled = {row["variable"] for row in _loadings(request)}
    points = [point for point in request.points if point.variable.name not in scaled]
    names = category_names(points, request.plot.label_length) if points else []
    return [
        Tag(p.coordinates[request.axes], name, request.look(p.variable), None, p.supplementary)
        for p, name in zip(points, names, strict=True)
    ]
