"""Which figures an analysis gets, and the drawing of them all."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from matplotlib.text import Text

from mca_cli.errors import SpecError, listed, quoted
from mca_cli.phrases import plural
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Point, category_points, dimension_name
from mca_cli.report.figures.author_words import font_of, reword
from mca_cli.report.figures.base.chart import Chart, Undrawable
from mca_cli.report.figures.base.fonts import installed_as, missing_characters
from mca_cli.report.figures.base.page_size import draw_on_sheet
from mca_cli.report.figures.base.request import FigureRequest, variable_named
from mca_cli.report.figures.drawings import LOADERS
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.safe_text import distinct
from mca_cli.spec.plots import KINDS, PlotKind, PlotSpec

# By the powers of the singular values that scale the rows and the columns.
_TWO_WAY_MAPS: dict[tuple[float, float], PlotKind] = {
    (1, 1): "symmetric",
    (1, 0): "row_asymmetric",
    (0, 1): "column_asymmetric",
}
_FOR_THE_ANALYST = ("cluster_tree", "cluster_gains", "heading_contributions")
_MOST_TOGETHER = 45  # categories on a default map, before it counts as crowded
_MOST_CHARACTERS = 1_000  # of all their names, likewise
_LEAST_APART = 4  # supplementary categories that are worth a map of their own
_MOST_CONTRIBUTION_CHARTS = 4  # by default; each is of one dimension
_LONGEST_SUBJECT = 40  # characters of a variable's name in the name of a file


class Gallery(NamedTuple):
    charts: list[Chart]
    notes: list[str]  # on figures that were asked for and could not be drawn, and on fonts


def draw_gallery(
    analysis: Analysis, prefix: str = "", own_fonts: bool = False, for_readers: bool = False
) -> Gallery:
    """The figures that the spec chose, or the default ones. `prefix` starts their names.

    `own_fonts` is for formats whose text is drawn here, and not by the reader's program.
    A deck is `for_readers`, as a paper is, and by default has none of the analyst's figures.
    """
    chosen = analysis.spec.plots
    points = [] if chosen == () else category_points(analysis)
    for_readers = for_readers or analysis.is_paper
    plots = _default_plots(analysis, points, for_readers) if chosen is None else chosen
    font = font_of(analysis.spec, must_have=own_fonts and bool(plots))
    charts = []
    notes = []
    for index, plot in enumerate(plots):
        place = analysis.spec.origin.of("plots", index)
        plot = plot.with_defaults(analysis.spec.plot_defaults)
        for name, request in _requests(analysis, plot, points, place):
            try:
                charts.append(_draw(request, prefix + name, font))
            except Undrawable as reason:
                notes.append(f"The figure {name} is not drawn, because {reason}.")
    for chart, name in zip(charts, distinct([c.name for c in charts], "{}-{}"), strict=True):
        chart.name = name
    if not chosen:  # nobody asked for a default figure, so nobody misses it
        notes = []
    if own_fonts:
        notes.extend(_font_notes(charts))
    elif (wanted := analysis.spec.report.font) and not installed_as(wanted):
        notes.append(f"The font {quoted(wanted)} is not installed here. Check its name.")
    analysis.figure_warnings.extend(notes)
    return Gallery(charts, notes)


def _font_notes(charts: Sequence[Chart]) -> Iterator[str]:
    texts = (text.get_text() for chart in charts for text in chart.figure.findobj(Text))
    if missing := sorted(missing_characters("".join(texts))):
        yield (
            f"No installed font has {listed(missing, 5)}, so the figures show boxes in their "
            "place. Install a font for that script, or use SVG or HTML."
        )


def _draw(request: FigureRequest, name: str, font: str) -> Chart:
    highest = max(request.axes, default=0) + 1
    if highest > len(request.analysis.axes):
        raise Undrawable(f"the data has no dimension {highest}")
    kind = KINDS[request.plot.kind]
    drawing = LOADERS[request.plot.kind]()
    chart = draw_on_sheet(drawing, request, font)
    chart.name = name
    chart.kind = request.plot.kind
    chart.dimensions = request.axes
    if kind.dimensions != "together" and "Dimension" not in chart.title:
        numbers = " and ".join(str(axis + 1) for axis in request.axes)
        if request.axes != [0, 1] and len(request.analysis.axes) > 1:
            names = [dimension_name(request.analysis, axis) for axis in request.axes]
            if request.analysis.spec.names.dimensions:
                chart.title += f": {' and '.join(names)}"
            else:
                chart.title += f", {plural('Dimension', len(request.axes))} {numbers}"
    reword(chart, request)
    return chart


def _default_plots(
    analysis: Analysis, points: Sequence[Point], for_readers: bool
) -> list[PlotSpec]:
    count = len(analysis.axes)
    first: PlotKind = "joint_categories"
    others: list[PlotKind] = ["discrimination", "objects", "numeric"]
    if analysis.method.two_way:
        first = _TWO_WAY_MAPS.get(analysis.powers, "biplot")
        others = [kind for kind in _TWO_WAY_MAPS.values() if kind != first]
    shown = [point for point in points if not point.excluded]
    maps = [PlotSpec(first, variables=names) for names in _split_crowd(analysis, shown)]
    if count > 2:
        maps.append(replace(maps[0], dimensions=(1, 3) if count == 3 else (3, 4)))
    if for_readers:
        return _readers_plots(analysis, maps)
    leading = range(1, min(count, _MOST_CONTRIBUTION_CHARTS) + 1)
    contributions = PlotSpec("contributions", tuple(leading))
    plots = [*maps, *map(PlotSpec, others), contributions, PlotSpec("scree")]
    plots.extend(analysis.further_plots)
    return sorted(plots, key=lambda plot: not KINDS[plot.kind].leads)


def _readers_plots(analysis: Analysis, maps: list[PlotSpec]) -> list[PlotSpec]:
    further = [plot for plot in analysis.further_plots if plot.kind not in _FOR_THE_ANALYST]
    kinds = {plot.kind for plot in further}
    if "loadings" in kinds:  # the categories of such variables only lie along their arrows
        planes = [plot.dimensions for plot in maps if plot.dimensions]
        maps = [PlotSpec("loadings"), *(PlotSpec("loadings", pair) for pair in planes)]
        return maps + [plot for plot in further if plot.kind not in ("loadings", "contributions")]
    if analysis.method.two_way and analysis.spec.title:  # its one map is the whole finding
        maps[0] = replace(maps[0], title=analysis.spec.title)
    has_cloud = analysis.method.two_way or kinds & {"clusters", "paths"}
    return [*maps, *([] if has_cloud else [PlotSpec("objects")]), *further]


def _split_crowd(analysis: Analysis, points: Sequence[Point]) -> list[tuple[str, ...]]:
    """The variables of each default map, where () stands for all of them.

    Many supplementary categories get a map of their own.
    """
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
    groups = [[variable] for variable in chosen] if apart else [chosen]
    for group in groups:
        members = set(group)
        theirs = [point for point in points if point.variable in members]
        subject = group[0].name if apart else plot.by or ""
        if plot.kind == "joint_categories" and all(point.supplementary for point in theirs):
            subject = "supplementary"
        for axes in _axes(analysis, plot, place):
            request = FigureRequest(
                analysis, plot, axes, group, points=theirs, all_points=points, place=place
            )
            yield _figure_name(plot, subject, axes), request


def _figure_name(plot: PlotSpec, subject: str, axes: Sequence[int]) -> str:
    """A name that is safe for a file or a link.

    >>> _figure_name(PlotSpec("categories", (1, 3)), "Do you smoke?", [0, 2])
    'categories-Do_you_smoke-1-3'
    """
    safe_subject = re.sub(r"\W+", "_", subject).strip("_")[:_LONGEST_SUBJECT]
    parts = [plot.kind, safe_subject]
    if plot.dimensions or KINDS[plot.kind].dimensions == "each":
        parts.append("-".join(str(axis + 1) for axis in axes))
    return "-".join(filter(None, parts))


def _axes(analysis: Analysis, plot: PlotSpec, place: str) -> list[list[int]]:
    """The axes of each figure of a plot, counted from 0."""
    count = len(analysis.axes)
    for dimension in plot.dimensions:
        if not 1 <= dimension <= max(count, analysis.spec.dimensions):
            raise SpecError(
                f"{place}: the {plot.kind} plot asks for dimension {dimension}, but the solution "
                f"has {count}. Plot a lower one, or raise `dimensions`."
            )
    asked = [dimension - 1 for dimension in dict.fromkeys(plot.dimensions)]
    usual = [0, 1] if count > 1 else [0]
    first, *later = asked or usual
    match KINDS[plot.kind].dimensions:
        case "pairs" if later:
            return [[first, axis] for axis in later]
        case "each" if not plot.plane:
            return [[axis] for axis in (first, *later)]
    return [[first, *later]]


def _variables(analysis: Analysis, plot: PlotSpec) -> list[ShownVariable]:
    known = {variable.name: variable for variable in analysis.variables}
    if plot.kind == "numeric":
        known = {name: ShownVariable(name, name) for name in analysis.spec.supplementary.numeric}
    if analysis.method.two_way:
        known |= dict(zip(("rows", "columns"), analysis.variables, strict=True))
    names = {"row_points": ("rows",), "column_points": ("columns",)}.get(plot.kind, plot.variables)
    found = (variable_named(name, known) for name in names)
    chosen = [variable for variable in found if variable]
    return list(dict.fromkeys(chosen or known.values()))
