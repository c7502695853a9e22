"""Maps of categories: together, for one variable, and for the two sides of a table."""

from dataclasses import replace

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import axis_title, joint_fit, normalization_note
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.captions import cautions
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.maps.category_layer import CategoryLayer
from mca_cli.report.figures.maps.poles import poles

_MOST_RAYS = 8

# The title, the powers of the singular value for rows and for columns, and how to read the map.
_TWO_WAY = {
    "symmetric": (
        "Symmetric Map",
        (1, 1),
        "Rows and columns in principal coordinates: compare rows with rows and columns with "
        "columns. The distance from a row to a column has no meaning.",
    ),
    "row_asymmetric": (
        "Asymmetric Map of the Rows",
        (1, 0),
        "Rows in principal and columns in standard coordinates: each row is drawn towards the "
        "columns that weigh most in its profile.",
    ),
    "column_asymmetric": (
        "Asymmetric Map of the Columns",
        (0, 1),
        "Columns in principal and rows in standard coordinates: each column is drawn towards the "
        "rows that weigh most in its profile.",
    ),
}


def joint_map(request: FigureRequest) -> Chart:
    simple = request.analysis.method.two_way
    title = "Row and Column Points" if simple else "Joint Plot of Category Points"
    if not simple and all(point.supplementary for point in request.points):
        title = "Joint Plot of Supplementary Category Points"
    if not simple and request.analysis.is_paper:
        title = "Supplementary Categories" if "Supplementary" in title else "The Map of Categories"
    return _map(request, title, normalization_note(request.analysis))


def variable_map(request: FigureRequest) -> Chart:
    name = request.title(request.variables[0])
    titles = {"row_points": "Row Points for", "column_points": "Column Points for"}
    title = f"{titles.get(request.plot.kind, 'Category Points:')} {name}"
    return _map(request, title, normalization_note(request.analysis))


def two_way_map(request: FigureRequest) -> Chart:
    title, powers, reading = _TWO_WAY[request.plot.kind]
    singular_values = np.sqrt([axis.inertia for axis in request.analysis.axes])
    factors = [singular_values ** (powers[s] - request.analysis.powers[s]) for s in (0, 1)]
    points = [p._replace(coordinates=p.coordinates * factors[p.side]) for p in request.points]
    analysis = replace(request.analysis, powers=powers)
    vertices = powers.index(0) if 0 in powers else None
    return _map(replace(request, analysis=analysis, points=points), title, reading, vertices)


def _map(request: FigureRequest, title: str, note: str, ray_side: int | None = None) -> Chart:
    layer = CategoryLayer(request)
    ends = poles(request)
    if len(request.axes) == 2:
        axes = plane.map_axes(
            request.analysis, request.axes, layer.extent, layer.label_width, ends.bands
        )
    else:
        names = [series.name for series in layer.colouring.series]
        crowd = max(len(series.members) for series in layer.colouring.series)
        height = min(30 + (12 if layer.regions else 5) * crowd, 110, max(34, 600 / len(names)))
        x_title = axis_title(request.analysis, request.axes[0])
        axes = plane.strip_axes(x_title, names, layer.extent[:, 0], height)
    chart = Chart(title, axes)
    keys = layer.draw(chart, detail=_draw_rays(chart, layer, ray_side), bands=ends.bands)
    ends.draw(chart)
    chart.sentences += [*cautions(request), note, *joint_fit(request.analysis)]
    if len(request.axes) == 2 and len(keys) > 1:
        chart.add_legend(keys)
    return chart


def _draw_rays(chart: Chart, layer: CategoryLayer, side: int | None) -> list[Matrix]:
    """From the origin to the side of a table that is in standard coordinates."""
    tips = [i for i, p in enumerate(layer.points) if p.side == side and not p.supplementary]
    if len(layer.request.axes) == 1 or not 0 < len(tips) <= _MOST_RAYS:
        return []
    rays = [np.array([(0, 0), position]) for position in layer.positions[tips]]
    gid = f"{layer.gids[tips[0]]} line"
    return [plane.draw_lines(chart.axes, rays, layer.looks[tips[0]], gid, alpha=0.3)]
