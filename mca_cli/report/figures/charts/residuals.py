"""Object scores on one dimension, spread out in a row for each group."""

import numpy as np

from mca_cli.report.category_points import axis_title, normalization_note
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Undrawable, blank_axes
from mca_cli.report.figures.base.density import Cloud
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import INK, WIDTH, Look, Properties, look
from mca_cli.report.figures.charts.bars import open_frame
from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import harmless

_MOST_ROWS = 60
_MOST_VECTORS = 500  # a report may have one of these figures for every variable
_BINS = 48
_GOLDEN = (5**0.5 - 1) / 2  # its multiples scatter evenly, with no random numbers


def residuals(request: FigureRequest) -> Chart:
    variable = request.variables[0]
    cloud = Cloud(request.analysis, request.axes, variable.name)
    title = f"Residuals: {request.title(variable)}"
    chart = score_strips(request, cloud, title, request.look(variable))
    chart.sentences.append("A case's residual is its distance from the mean of its category.")
    return chart


def histogram(request: FigureRequest, cloud: Cloud, title: str) -> Chart:
    bins = int(np.clip(2 * cloud.count ** (1 / 3), 9, _BINS))
    centres, counts = cloud.histograms(bins)
    axes = blank_axes(WIDTH - 70, 190)
    axes.bar(centres, counts.sum(axis=0), 0.94 * (centres[1] - centres[0]), color=look(0).colour)
    axes.set(xlabel=axis_title(request.analysis, request.axes[0]), ylabel="Cases")
    open_frame(axes, "y")
    return Chart(title, axes, [normalization_note(request.analysis)])


def score_strips(
    request: FigureRequest, cloud: Cloud, title: str, shown: Look | None = None
) -> Chart:
    groups = np.flatnonzero(cloud.weights).tolist()
    if not 0 < len(groups) <= _MOST_ROWS:
        raise Undrawable(f"it would have {len(groups):,} rows, and has room for 1 to {_MOST_ROWS}")
    names = [harmless(cloud.groups[group]) for group in groups]
    x_title = axis_title(request.analysis, request.axes[0])
    height = float(np.clip(220 / len(groups), 16, 130))
    axes = plane.strip_axes(x_title, names, np.append(cloud.low, cloud.high), height)
    chart = Chart(title, axes, [normalization_note(request.analysis)])
    colour = (shown or look(0)).colour
    if cloud.cases:
        for row, group in enumerate(groups):
            scores = cloud.cases.positions[cloud.cases.groups == group, 0]
            jitter = (0.5 + np.arange(len(scores)) * _GOLDEN) % 1 - 0.5
            [dots] = axes.plot(scores, row + 0.6 * jitter, "o", ms=3.4, mew=0, color=colour)
            dots.set(alpha=0.55, rasterized=cloud.count > _MOST_VECTORS)
        chart.sentences.append("Each dot is a case, moved up or down to keep it in view.")
    else:
        centres, counts = cloud.histograms(_BINS)
        for row, group in enumerate(groups):
            half = 0.42 * counts[group] / counts[group].max()
            style: Properties = {"color": colour, "alpha": 0.55, "linewidth": 0}
            axes.fill_between(centres, row - half, row + half, step="mid", **style)
        chart.sentences.append("The width of a band shows the share of its cases at each score.")
    _draw_means(chart, cloud, groups, names)
    return chart


def _draw_means(chart: Chart, cloud: Cloud, groups: list[int], names: list[str]) -> None:
    means = np.array([(cloud.mean(group)[0], row) for row, group in enumerate(groups)])
    plane.draw_markers(chart.axes, means, Look(INK, "D", 6), False, "series-means")
    texts = formatted(means[:, 0].tolist(), "figure", 3)
    for mean, name, text in zip(means, names, texts, strict=True):
        chart.hotspots.append(Hotspot(mean, [name, f"Mean score {text}"]))
    chart.sentences.append("Diamonds are the means of the active cases.")
