"""Which figures an analysis gets, and the drawing of them all."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from matplotlib.text import Text

from mca_cli.errors import SpecError, listed
from mca_cli.report.analysis import Analysis, ShownVariable
from mca_cli.report.category_points import Point, category_points
from mca_cli.report.figures.base.chart import Chart, Undrawable
from mca_cli.report.figures.base.fonts import undrawable
from mca_cli.report.figures.base.page_size import on_sheet
from mca_cli.report.figures.base.request import FigureRequest, variable_named
from mca_cli.report.safe_text import distinct
from mca_cli.spec.plots import KINDS, PlotKind, PlotSpec

_TWO_WAY_MAPS: dict[tuple[float, float], PlotKind] = {
    (1, 1): "symmetric",
    (1, 0): "row_asymmetric",
    (0, 1): "column_asymmetric",
}
_LEAST_APART, _MOST_TOGETHER = 4, 45  # categories
_MOST_CHARACTERS = 1_000  # of all their names


class Gallery(NamedTuple):
    charts: list[Chart]
    notes: list[str]  # on figures that were asked for and could not be drawn, and on fonts


def draw_gallery(analysis: Analysis, prefix: str = "", own_fonts: bool = False) -> Gallery:
    """The figures that the spec chose, or the default ones. `prefix` starts their names.

    `own_fonts` is for formats whose text is drawn here, and not by the reader's program.
    """
    chosen = analysis.spec.plots
    points = [] if chosen == () else category_points(analysis)
    plots = _default_plots(analysis, points) if chosen is None else chosen
    charts, notes = [], []
    for index, plot in enumerate(plots):
        place = analysis.spec.origin.of("plots", index)
        plot = plot.with_defaults(analysis.spec.plot_defaults)
        for name, request in _requests(analysis, plot, points, place):
            try:
                charts.append(_drawn(request, prefix + name))
            except Undrawable as reason:
                notes.append(f"The figure {name} is not drawn, because {reason}.")
    for chart, name in zip(charts, distinct([c.name for c in charts], "{}-{}"), strict=True):
        chart.name = name
    notes = [*(notes if chosen else ()), *(_font_notes(charts) if own_fonts else ())]
    analysis.figure_warnings.extend(notes)
    return Gallery(charts, notes)


def _font_notes(charts: Sequence[Chart]) -> Iterator[str]:
    texts = (text.get_text() for chart in charts for text in chart.figure.findobj(Text))
    if missing := sorted(undrawable("".join(texts))):
        yield (
            f"No installed font has {listed(missing, 5)}, so the figures show boxes in their "
            "place. Install a font for that script, or use SVG or HTML."
        )


def _drawn(request: FigureRequest, name: str) -> Chart:
    if (highest := max(request.axes, default=0) + 1) > len(request.analysis.axes):
        raise Undrawable(f"the data has no dimension {highest}")
    kind = KINDS[request.plot.kind]
    module, function = kind.drawn_by.rsplit(".", 1)
    chart = on_sheet(getattr(import_module(f"{__package__}.{module}"), function), request)
    chart.name = name
    if kind.dimensions != "together" and "Dimension" not in chart.title:
        numbers = " and ".join(str(axis + 1) for axis in request.axes)
        if request.axes != [0, 1] and len(request.analysis.axes) > 1:
            chart.title += f", Dimension{'s' * (len(request.axes) > 1)} {numbers}"
    return chart


def _default_plots(analysis: Analysis, points: Sequence[Point]) -> list[PlotSpec]:
    count = len(analysis.axes)
    first: PlotKind = "joint_categories"
    others: list[PlotKind] = ["discrimination", "objects", "numeric"]
    if analysis.method.two_way:
        first = _TWO_WAY_MAPS.get(analysis.powers, "biplot")
        others = [kind for kind in _TWO_WAY_MAPS.values() if kind != first]
    shown = [point for point in points if not point.excluded]
    maps = [PlotSpec(first, variables=names) for names in _uncrowded(analysis, shown)]
    if count > 2:
        maps.append(replace(maps[0], dimensions=(1, 3) if count == 3 else (3, 4)))
    shares = PlotSpec("contributions", tuple(range(1, min(count, 4) + 1)))
    plots = [*maps, *map(PlotSpec, others), shares, PlotSpec("scree"), *analysis.further_plots]
    return sorted(plots, key=lambda plot: not KINDS[plot.kind].leads)


def _uncrowded(analysis: Analysis, points: Sequence[Point]) -> list[tuple[str, ...]]:
    """The variables of each default map. Many supplementary categories get one of their own."""
    active = dict.fromkeys(point.variable.name for point in points if not point.supplementary)
    others = [point.variable.name for point in points if point.variable.name not in active]
    characters = sum(len(point.variable.short) + len(point.label) for point in points)
    crowded = len(points) > _MOST_TOGETHER or characters > _MOST_CHARACTERS
    if "show" in analysis.spec.plot_defaults:
        return [()]
    if active and len(others) >= _LEAST_APART and crowded:
        return [tuple(active), tuple(dict.fromkeys(others))]
    return [()]


def _requests(
    analysis: Analysis, plot: PlotSpec, points: Sequence[Point], place: str
) -> Iterator[tuple[str, FigureRequest]]:
    """Each figure that one item of `plots` stands for, with its name."""
    kind = KINDS[plot.kind]
    chosen = _variables(analysis, plot)
    apart = kind.per_variable or (kind.dimensions == "each" and analysis.method.two_way)
    for group in [[variable] for variable in chosen] if apart else [chosen]:
        members = set(group)
        theirs = [point for point in points if point.variable in members]
        subject = group[0].name if apart else plot.by or ""
        if plot.kind == "joint_categories" and all(point.supplementary for point in theirs):
            subject = "supplementary"
        for axes in _axes(analysis, plot, place):
            usual = kind.dimensions != "each" and not plot.dimensions
            numbers = "" if usual else "-".join(str(axis + 1) for axis in axes)
            parts = (plot.kind, re.sub(r"\W+", "_", subject).strip("_")[:40], numbers)
            yield (
                "-".join(filter(None, parts)),
                FigureRequest(analysis, plot, axes, group, theirs, points),
            )


def _axes(analysis: Analysis, plot: PlotSpec, place: str) -> list[list[int]]:
    count = len(analysis.axes)
    for dimension in plot.dimensions:
        if not 1 <= dimension <= max(count, analysis.spec.dimensions):
            raise SpecError(
                f"{place}: the {plot.kind} plot asks for dimension {dimension}, but the solution "
                f"has {count}. Plot a lower one, or raise `dimensions`."
            )
    first, *later = [d - 1 for d in dict.fromkeys(plot.dimensions)] or [0, 1][: max(count, 1)]
    match KINDS[plot.kind].dimensions:
        case "pairs" if later:
            return [[first, axis] for axis in later]
        case "each":
            return [[axis] for axis in (first, *later)]
    return [[first, *later]]


def _variables(analysis: Analysis, plot: PlotSpec) -> list[ShownVariable]:
    known = {variable.name: variable for variable in analysis.variables}
    if plot.kind == "numeric":
        known = {name: ShownVariable(name, name) for name in analysis.spec.supplementary.numeric}
    if analysis.method.two_way:
        known |= dict(zip(("rows", "columns"), analysis.variables, strict=True))
    names = {"row_points": ("rows",), "column_points": ("columns",)}.get(plot.kind, plot.variables)
    chosen = [variable for name in names if (variable := variable_named(name, known))]
    return list(dict.fromkeys(chosen or known.values()))
