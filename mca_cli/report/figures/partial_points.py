"""The map of partial points: each category as a star, with a ray for each heading."""

from collections import defaultdict

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.figures import plane
from mca_cli.report.figures.chart import Chart, Key, Undrawable
from mca_cli.report.figures.request import FigureRequest
from mca_cli.report.figures.style import INK, Look, look
from mca_cli.report.labels import harmless
from mca_cli.report.points import (
    by_importance,
    normalization_note,
    per_dimension,
    point_names,
    records,
)

_USUAL_STARS = 10


def partial_map(request: FigureRequest) -> Chart:
    if len(request.axes) < 2:
        raise Undrawable("it needs two dimensions")
    headings, stars = _stars(request)
    points = [p for p in request.points if (p.variable.name, p.category) in stars]
    order = by_importance(request.analysis, points, request.axes)
    top = request.plot.top if isinstance(request.plot.top, int) else _USUAL_STARS
    shown = [points[index] for index in order[:top]]
    ends = np.array([stars[point.variable.name, point.category] for point in shown])
    centres, names = ends.mean(axis=1), point_names(shown, request.plot.label_length)
    axes = plane.map_axes(request.analysis, request.axes, ends.reshape(-1, 2))
    chart = Chart("Partial Points", axes, _caption(request, len(shown), len(points)))
    keys, rays = [], []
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
    tags = [plane.Tag(centre, name, Look(INK)) for centre, name in zip(centres, names, strict=True)]
    plane.draw_labels(chart, tags, rays)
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


def _caption(request: FigureRequest, shown: int, count: int) -> list[str]:
    sentences = [
        "A full point is the mean of a category's cases, and each ray ends where one heading "
        "alone puts them. A long ray shows that the headings disagree.",
        normalization_note(request.analysis),
    ]
    if shown < count:
        sentences.append(f"The {shown} of {count:,} categories that matter most are drawn.")
    return sentences
