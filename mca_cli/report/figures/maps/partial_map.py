"""The map of partial points: each category as a star, with a ray for each heading."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import normalization_note, per_dimension, point_names, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Key, Undrawable
from mca_cli.report.figures.base.point_labels import Tag, draw_labels
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import INK, Look, look
from mca_cli.report.figures.base.thinning import Choice, chosen_points
from mca_cli.report.safe_text import harmless

_USUAL_STARS = 10
_READING = (
    "A full point is the mean of a category's cases, and each ray ends where one heading alone "
    "puts them. A long ray shows that the headings disagree."
)


def partial_map(request: FigureRequest) -> Chart:
    if len(request.axes) < 2:
        raise Undrawable("it needs two dimensions")
    headings, stars = _stars(request)
    shown, sentences = _chosen(request, stars)
    ends = np.array([stars[point.variable.name, point.category] for point in shown])
    centres = ends.mean(axis=1)
    names = point_names(shown, request.plot.label_length)
    axes = plane.map_axes(request.analysis, request.axes, ends.reshape(-1, 2))
    chart = Chart(
        "Partial Points", axes, [_READING, normalization_note(request.analysis), *sentences]
    )
    keys = []
    rays = []
    for h, heading in enumerate(headings):
        series = f"series-{h}"
        rays.append(
            plane.draw_lines(axes, list(np.stack([centres, ends[:, h]], 1)), look(h), series)
        )
        plane.draw_markers(axes, ends[:, h], look(h), True, series)
        keys.append(Key(plane.marker(look(h), True), harmless(heading), series))
        for name, end in zip(names, ends[:, h], strict=True):
            chart.hotspots.append(plane.hotspot(end, [name, harmless(heading)], request.axes))
    plane.draw_markers(axes, centres, Look(INK), False, None)
    tags = [Tag(centre, name, Look(INK)) for centre, name in zip(centres, names, strict=True)]
    draw_labels(chart, tags, rays)
    chart.add_legend(keys)
    return chart


def _stars(request: FigureRequest) -> tuple[list[str], dict[tuple[str, str], Matrix]]:
    """The headings, and for each category its place by each of them."""
    if not (rows := records(request.analysis, "partial_points")):
        raise Undrawable("it needs `balance`")
    places = defaultdict(list)
    for row, place in zip(rows, per_dimension(request.analysis, rows, "dim"), strict=True):
        places[row["variable"], row["category"]].append(place[request.axes])
    headings = list(dict.fromkeys(row["heading"] for row in rows))
    return headings, {key: np.array(star) for key, star in places.items()}


def _chosen(request: FigureRequest, placed: Container[tuple[str, str]]) -> Choice:
    """Supplementary categories get a star only if the plot names their variable."""
    plot = request.plot
    named = bool(request.plot.variables)
    points = [p for p in request.points if (p.variable.name, p.category) in placed]
    points = [point for point in points if named or not point.supplementary]
    if plot.top is None and len(points) > _USUAL_STARS:
        plot = replace(plot, top=_USUAL_STARS)
    return chosen_points(replace(request, plot=plot, points=points))
