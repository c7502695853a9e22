"""Maps of categories: together, for one variable, and for the two sides of a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.analysis import ShownVariable
from mca_cli.report.figures import plane
from mca_cli.report.figures.chart import Chart, Hotspot, Key, Undrawable
from mca_cli.report.figures.request import FigureRequest
from mca_cli.report.figures.style import DISTINCT_LOOKS, NEUTRAL, Look, look
from mca_cli.report.formatting import formatted, percent_text
from mca_cli.report.points import (
    Point,
    axis_title,
    by_importance,
    joint_fit,
    named_in,
    normalization_note,
    point_names,
    records,
)

_KEYS_AMONG_MANY = 14
_MOST_ELLIPSES = 60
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
    analysis = replace(request.analysis, covariances={})  # they belong to the table's scale
    vertices = powers.index(0) if 0 in powers else None
    return _map(replace(request, analysis=analysis, points=points), title, reading, vertices)


def _map(request: FigureRequest, title: str, note: str, ray_side: int | None = None) -> Chart:
    layer = CategoryLayer(request)
    if len(request.axes) == 2:
        axes = plane.map_axes(request.analysis, request.axes, layer.extent)
    else:
        names = [series.name for series in layer.series]
        crowd = max(len(series.members) for series in layer.series)
        height = min(30 + (12 if layer.regions else 5) * crowd, 110, max(34, 600 / len(names)))
        x_title = axis_title(request.analysis, request.axes[0])
        axes = plane.strip_axes(x_title, names, layer.extent[:, 0], height)
    chart = Chart(title, axes, [note, *joint_fit(request.analysis)])
    keys = layer.draw(chart, ray_side)
    if len(request.axes) == 2 and len(keys) > 1:
        chart.add_legend(keys)
    return chart


@dataclass(frozen=True)
class _Series:
    gid: str
    name: str
    look: Look
    members: list[int]
    ordinal: bool = False


class CategoryLayer:
    """The categories of a request, measured before there are axes to draw them on."""

    def __init__(self, request: FigureRequest) -> None:
        if not request.points:
            raise Undrawable("no category has coordinates")
        self.request, self.points = request, request.points
        self.order = by_importance(request.analysis, self.points, request.axes)
        first = [self.points[index] for index in self.order[: plane.MOST_LABELS]]
        prefix = None if len(request.axes) == 2 else False
        self.names = point_names(first, request.plot.label_length, prefix)
        self.series = self._series(named_in(first, self.names))
        self.series_of = {index: series for series in self.series for index in series.members}
        self.hollow = np.array([point.supplementary for point in self.points])
        self.positions = np.array([point.coordinates[request.axes] for point in self.points])
        if len(request.axes) == 1:
            rows = [self.series.index(self.series_of[i]) for i in range(len(self.points))]
            self.positions = np.column_stack([self.positions, rows])
        self.regions: dict[int, Matrix] = {}
        if (bootstrap := request.analysis.spec.bootstrap) and request.plot.confidence is not False:
            flat = len(request.axes) == 1
            self.regions = self._intervals() if flat else self._ellipses(bootstrap.level)
        # A rare category's ellipse may run off the map, but must not shrink all the others.
        crowded = len(request.axes) == 2 and len(self.regions) > plane.FEW_ELLIPSES
        reach = 0.2 * np.ptp(self.positions, axis=0).max() if crowded else np.inf
        low, high = self.positions.min(axis=0) - reach, self.positions.max(axis=0) + reach
        self.extent: Matrix = np.vstack([self.positions, *self.regions.values()]).clip(low, high)

    def draw(
        self, chart: Chart, ray_side: int | None = None, further: Sequence[plane.Tag] = ()
    ) -> list[Key]:
        """Draw, with rays to one side of a table and further labels, and return the keys."""
        detail = [self.positions]
        for series in self.series:
            detail += self._draw_series(chart, series, ray_side)
        for index, outline in self.regions.items():
            series = self.series_of[index]
            if len(self.request.axes) == 2:
                plane.draw_ellipse(chart.axes, outline, series.look, series.gid, len(self.regions))
            else:
                plane.draw_interval(chart.axes, outline, series.look, series.gid)
                detail.append(np.linspace(outline[0], outline[1], 24))
        chart.hotspots += [
            Hotspot(self.positions[index], describe(self.points[index], self.request.axes))
            for index in self.order[: plane.MOST_HOTSPOTS]
        ]
        tags = self._tags()
        placed = plane.draw_labels(chart, [*tags, *further], detail)
        chart.sentences += self._caption(sum(index < len(tags) for index in placed))
        return [
            Key(plane.marker(s.look, bool(self.hollow[s.members].all())), s.name, s.gid)
            for s in self.series
        ]

    def _series(self, named: Sequence[ShownVariable]) -> list[_Series]:
        members: dict[ShownVariable, list[int]] = {}
        for index, point in enumerate(self.points):
            members.setdefault(point.variable, []).append(index)
        if len(self.request.analysis.variables) <= DISTINCT_LOOKS:
            looks = {variable: self.request.look(variable) for variable in members}
        else:
            ranked = list(dict.fromkeys(self.points[index].variable for index in self.order))
            looks = {v: look(rank) for rank, v in enumerate(ranked[:_KEYS_AMONG_MANY])}
        titles = {v: self.request.short_title(v, v in named) for v in looks}
        series = [
            _Series(f"series-{n}", titles[v], looks[v], members[v], v.ordinal)
            for n, v in enumerate(looks)
        ]
        if rest := [i for v, indices in members.items() if v not in looks for i in indices]:
            series.append(_Series("series-other", "Other variables", NEUTRAL, rest))
        return series

    def _ellipses(self, level: float) -> dict[int, Matrix]:
        axes, covariances = self.request.axes, self.request.analysis.covariances
        radius, outlines = math.sqrt(-2 * math.log1p(-level)), {}  # by chi-square with 2 df
        for index in self.order[:_MOST_ELLIPSES]:
            point = self.points[index]
            whole = covariances.get((point.variable.name, point.category))
            if whole is not None and np.isfinite(covariance := whole[np.ix_(axes, axes)]).all():
                outlines[index] = plane.ellipse(self.positions[index], covariance, radius)
        return outlines

    def _intervals(self) -> dict[int, Matrix]:
        """The ends of those in the stability table. Each category moves to a line of its own."""
        for series in self.series:
            steps = np.arange(len(series.members)) - (len(series.members) - 1) / 2
            self.positions[series.members, 1] += 0.75 * steps / len(steps)
        rows = {
            (row["variable"], row["category"]): np.array([row["lower"], row["upper"]], float)
            for row in records(self.request.analysis, "stability")
            if row["dimension"] == self.request.axes[0] + 1
        }
        return {
            index: np.column_stack([ends, np.full(2, self.positions[index, 1])])
            for index in self.order[:_MOST_ELLIPSES]
            if (point := self.points[index])
            and np.isfinite(ends := rows.get((point.variable.name, point.category), np.nan)).all()
        }

    def _draw_series(self, chart: Chart, series: _Series, ray_side: int | None) -> list[Matrix]:
        positions, hollow = self.positions[series.members], self.hollow[series.members]
        shown = series.look
        if len(self.points) > 4 * plane.MOST_LABELS:
            shown = shown._replace(size=shown.size * 0.65)
        for kind in np.unique(hollow):
            markers = plane.draw_markers(
                chart.axes, positions[hollow == kind], shown, kind, series.gid
            )
            markers.set_rasterized(len(self.points) > plane.MOST_VECTORS)
        if len(self.request.axes) == 1:
            return []
        lines = []
        ranked = [i for i in series.members if self.points[i].category != "(missing)"]
        if series.ordinal and len(ranked) > 1:
            style = "--" if hollow.all() else "-"
            path = [self.positions[ranked]]
            lines.append(plane.draw_lines(chart.axes, path, shown, series.gid, linestyle=style))
        if self.points[series.members[0]].side == ray_side and 0 < sum(~hollow) <= _MOST_RAYS:
            rays = [np.array([(0, 0), position]) for position in positions[~hollow]]
            lines.append(plane.draw_lines(chart.axes, rays, shown, series.gid, alpha=0.3))
        return lines

    def _tags(self) -> list[plane.Tag]:
        first = self.order[: plane.MOST_LABELS]
        return [
            plane.Tag(self.positions[i], name, s.look, s.gid, self.points[i].supplementary)
            for i, name in zip(first, self.names, strict=True)
            if (s := self.series_of[i])
        ]

    def _caption(self, labelled: int) -> list[str]:
        sentences = []
        if len(self.request.axes) == 2 and any(series.ordinal for series in self.series):
            sentences.append("Lines join ordered categories.")
        if self.hollow.any():
            sentences.append("Hollow markers with italic labels are supplementary.")
        if self.regions and (bootstrap := self.request.analysis.spec.bootstrap):
            flat = len(self.request.axes) == 1
            shapes, kind = ("Bars", "intervals") if flat else ("Ellipses", "regions")
            few = " of the largest contributors" if len(self.points) > _MOST_ELLIPSES else ""
            sentences.append(
                f"{shapes} are {bootstrap.level * 100:g}% confidence {kind}{few}, "
                f"from {bootstrap.samples:,} bootstrap samples."
            )
        if labelled < len(self.points):
            first = "best represented on" if self.hollow.all() else "largest contributors to"
            sentences.append(
                f"{labelled} of {len(self.points):,} categories are labelled: the {first} "
                "these dimensions, as far as there is room."
            )
        return sentences


def describe(point: Point, axes: Sequence[int]) -> list[str]:
    """A category's figures, for a reader who points at it."""
    if point.frequency is None:
        size = f"Mass {formatted([point.mass], 'figure', 3)[0]}"
    else:
        size = f"Frequency {formatted([point.frequency], 'count', 1)[0]}"
    lines = [point.full_name, size + (", supplementary" if point.supplementary else "")]
    for axis in axes:
        place, cos2 = formatted([point.coordinates[axis], point.cos2[axis]], "figure", 3)
        parts = [f"Dimension {axis + 1}: {place}"]
        if not point.supplementary and np.isfinite(point.ctr[axis]):
            parts.append(f"contribution {percent_text(100 * point.ctr[axis])}")
        lines.append(", ".join([*parts, f"cos² {cos2}"] if cos2 else parts))
    return lines
