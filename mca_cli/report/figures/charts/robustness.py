"""How well each dimension comes back when the analysis is varied."""

import numpy as np

from mca_cli.report.category_points import dimension_name
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable, blank_axes
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import MUTED, WIDTH, look

_MOST_ROWS = 24
_MOST_DIMENSIONS = 6
_ROW_HEIGHT = 13  # points


def robustness(request: FigureRequest) -> Chart:
    found = request.analysis.exhibits.get("robustness")
    if not found:
        raise Undrawable("it needs `robustness: true`")
    labels, correlations, holds_from = found
    correlations = correlations[:, :_MOST_DIMENSIONS]
    rows = np.argsort(correlations.min(axis=1).round(9), kind="stable")[:_MOST_ROWS]
    names = [labels[row] for row in rows]
    axes = blank_axes(WIDTH - 170, _ROW_HEIGHT * len(rows) + 8)
    lowest = min(0.75, float(correlations.min()) - 0.05)
    axes.set(xlim=(max(lowest, 0), 1.01), ylim=(len(rows) - 0.4, -0.6))
    axes.set_xlabel("Correlation with the closest dimension of the variation")
    axes.axvline(holds_from, color=MUTED, linewidth=0.6, linestyle="--")
    axes.hlines(range(len(rows)), 0, 1.01, color=MUTED, linewidth=0.3, alpha=0.3)
    plane.name_rows(axes, names)
    chart = Chart("Robustness of the Dimensions", axes)
    keys = []
    for axis, values in enumerate(correlations[rows].T):
        series = f"series-{axis}"
        dots = plane.marker(look(axis), gid=series)
        dots.set_data(values, np.arange(len(rows)))
        axes.add_line(dots)
        name = dimension_name(request.analysis, axis)
        keys.append(Key(plane.marker(look(axis)), name, series))
        for row, value in enumerate(values):
            chart.hotspots.append(Hotspot((value, row), [names[row], f"{name}: r = {value:.2f}"]))
    chart.add_legend(keys)
    chart.sentences.append(
        "Each row is the analysis solved again with one change. To the right of the dashed line a "
        "dimension holds."
    )
    if len(rows) < len(labels):
        chart.sentences.append(f"These are the {len(rows)} of {len(labels)} that change most.")
    return chart
