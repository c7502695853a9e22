"""The map of the clusters: of cases, or of the rows or columns of a table."""

from dataclasses import replace

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import (
    Point,
    axis_title,
    by_importance,
    cluster_name,
    normalization_note,
    point_names,
    records,
)
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable
from mca_cli.report.figures.base.point_labels import Tag, draw_labels
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import look
from mca_cli.report.figures.maps.object_map import object_map

_MOST_ROWS = 60  # on a single dimension


def cluster_map(request: FigureRequest) -> Chart:
    if (options := request.analysis.spec.clusters) is None:
        raise Undrawable("it needs `clusters`")
    if request.analysis.method.two_way:
        chart = _members(request, int(options.of == "columns"))
        chart.title = f"{options.of.capitalize()} by Cluster"
    else:
        chart = object_map(replace(request, plot=replace(request.plot, by="cluster")))
        chart.title = "Cases by Cluster"
    used = min(options.dimensions or len(request.analysis.axes), len(request.analysis.axes))
    if set(range(used)) - set(request.axes):
        chart.sentences.append(
            "The clusters rest on dimensions that this map lacks, so they may overlap here."
        )
    return chart


def _members(request: FigureRequest, side: int) -> Chart:
    analysis = request.analysis
    clusters = {r["category"]: r["cluster"] - 1 for r in records(analysis, "cluster_members")}
    points = [p for p in request.points if p.side == side and p.category in clusters]
    if not points:
        raise Undrawable("its `variables` are not the ones that are clustered")
    points = [points[i] for i in by_importance(analysis, points, request.axes)]
    chart, positions = (_plane if len(request.axes) > 1 else _strip)(request, points)
    labels = np.array([clusters[point.category] for point in points])
    hollow = np.array([point.supplementary for point in points])
    keys = []
    for cluster in np.unique(labels).tolist():
        shown = look(cluster)
        series = f"series-{cluster}"
        for extra in np.unique(hollow[labels == cluster]).tolist():
            chosen = (labels == cluster) & (hollow == extra)
            plane.draw_markers(chart.axes, positions[chosen], shown, extra, series)
        keys.append(Key(plane.marker(shown), cluster_name(analysis, cluster), series))
    if len(request.axes) > 1:
        names = point_names(points, request.plot.label_length, prefix=False)
        tags = [
            Tag(positions[i], names[i], look(c), f"series-{c}", points[i].supplementary)
            for i, c in enumerate(labels.tolist())
        ]
        if len(draw_labels(chart, tags, [positions])) < len(tags):
            chart.sentences.append("Only the points that contribute most are labelled.")
    for point, position, cluster in list(zip(points, positions, labels, strict=True))[
        : plane.MOST_HOTSPOTS
    ]:
        chart.hotspots.append(Hotspot(position, [point.full_name, cluster_name(analysis, cluster)]))
    if hollow.any():
        chart.sentences.append("Hollow points are supplementary, and go to the nearest centre.")
    chart.add_legend(keys)
    return chart


def _plane(request: FigureRequest, points: list[Point]) -> tuple[Chart, Matrix]:
    positions = np.array([point.coordinates[request.axes] for point in points])
    axes = plane.map_axes(request.analysis, request.axes, positions)
    return Chart("", axes, [normalization_note(request.analysis)]), positions


def _strip(request: FigureRequest, points: list[Point]) -> tuple[Chart, Matrix]:
    """A row for each point, in the order of their scores."""
    scores = np.array([point.coordinates[request.axes[0]] for point in points])
    order = np.argsort(-scores, kind="stable")
    named = len(points) <= _MOST_ROWS
    names = point_names([points[i] for i in order], request.plot.label_length, prefix=False)
    title = axis_title(request.analysis, request.axes[0])
    axes = plane.strip_axes(title, names if named else [""] * 20, scores, 14.5)
    rows = np.argsort(order) * (1 if named else 19 / len(points))
    return Chart("", axes, [normalization_note(request.analysis)]), np.column_stack([scores, rows])
