"""Bar charts: the scree, and what contributes to a dimension."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from mca_cli.report.figures import plane
from mca_cli.report.figures.categories import describe
from mca_cli.report.figures.chart import WIDTH, Chart, Hotspot, Key, Undrawable, blank_axes
from mca_cli.report.figures.request import FigureRequest
from mca_cli.report.figures.style import FAINT, MUTED, Look, look
from mca_cli.report.formatting import formatted, percent_text
from mca_cli.report.labels import clipped, harmless
from mca_cli.report.points import axis_title, by_importance, named_in, point_names, records

_MOST_BARS = 20
_BAR_HEIGHT = 14.5
_CORRECTED = {"benzecri_percent": "Benzécri's rate", "greenacre_percent": "Greenacre's rate"}


def scree(request: FigureRequest) -> Chart:
    spectrum = [r for r in records(request.analysis, "eigenvalues") if r["percent"] is not None]
    if not spectrum:
        raise Undrawable("this analysis has no spectrum")
    rows, kept = spectrum[:_MOST_BARS], len(request.analysis.axes)
    places = np.arange(1, len(rows) + 1)
    axes = blank_axes(min(WIDTH, 240 + 22 * len(rows)), 200)
    chart = Chart("Scree Plot", axes, ["Dark bars are the dimensions of the solution."])
    if not request.analysis.method.nested:
        chart.sentences = ["The rates are those of the ordinary MCA, not of the joint analysis."]
        kept = len(rows)
    raw, dark = [row["percent"] for row in rows], look(0).colour
    colours = [dark if place <= kept else FAINT for place in places]
    columns = axes.bar(places, raw, 0.66, color=colours, gid="series-raw")
    keys = [Key(Patch(color=dark), "Raw rate", "series-raw")]
    for index, (column, name) in enumerate(_CORRECTED.items(), 1):
        rates = np.array([row.get(column) for row in rows], float)
        if (rates > 0).any():
            path, series = np.column_stack([places, rates])[rates > 0], f"series-{index}"
            plane.draw_lines(axes, [path], look(index), series, linewidth=1.2, alpha=0.9)
            plane.draw_markers(axes, path, look(index), False, series)
            keys.append(Key(plane.marker(look(index)), name, series))
    if len(keys) > 1:
        chart.add_legend(keys)
        chart.sentences.append(
            "Raw rates understate the fit of an MCA. The corrected rates discount the inertia that "
            "coding alone creates: Benzécri's is the generous one, Greenacre's the cautious one."
        )
    else:
        if not request.analysis.method.two_way:
            chart.sentences.append("This analysis has no corrected rates.")
        axes.bar_label(
            columns, fmt="%.1f" if raw[0] > 1 else "%.2g", padding=2, size=7, color=MUTED
        )
    for place, row in enumerate(rows, 1):
        named = {"percent": "Raw rate"} | _CORRECTED
        lines = [
            f"{name} {percent_text(row[c])}" for c, name in named.items() if row.get(c) is not None
        ]
        chart.hotspots.append(Hotspot((place, row["percent"]), [f"Dimension {place}", *lines]))
    if len(rows) < len(spectrum):
        chart.sentences.append(f"Only the first {len(rows)} dimensions are shown.")
    axes.margins(y=0.1)
    axes.set(xticks=places, xlim=(0.3, len(rows) + 0.7), xlabel="Dimension", ylabel="% of inertia")
    open_frame(axes, "y")
    return chart


def contributions(request: FigureRequest) -> Chart:
    axis = request.axes[0]
    active = [p for p in request.points if not p.supplementary and np.isfinite(p.ctr[axis])]
    if not active:
        raise Undrawable("this analysis has no contributions")
    largest = [active[i] for i in by_importance(request.analysis, active, [axis])[:_MOST_BARS]]
    shares = [100 * np.copysign(point.ctr[axis], point.coordinates[axis]) for point in largest]
    ranked = sorted(zip(shares, largest, strict=True), key=lambda pair: -pair[0])
    shares, points = [share for share, _ in ranked], [point for _, point in ranked]
    names = point_names(points, request.plot.label_length, prefix=len(request.variables) > 1)
    axes = _bars(names, shares, [look(int(share < 0)) for share in shares])
    axes.set_xlabel(f"Contribution to {axis_title(request.analysis, axis)}")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{abs(share):g}%"))
    title = f"Contributions to Dimension {axis + 1}"
    if request.analysis.method.two_way:
        title += f": {request.title(request.variables[0])}"
    chart = Chart(title, axes, ["Bars point to the side on which a category lies."])
    average = 100 * float(np.mean([point.ctr[axis] for point in active]))
    for line in (-average, average):
        axes.axvline(line, color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)), zorder=0.9)
    chart.sentences.append(f"Dashed lines mark the average contribution, {average:.2g}%.")
    if len(points) < len(active):
        chart.sentences.append(f"These are the {len(points)} largest of {len(active):,}.")
    if named := named_in(points, names):
        keys = (f"{harmless(v.name)} = {clipped(v.label, 60)}" for v in named)
        chart.sentences.append(f"Variables: {'; '.join(keys)}.")
    for row, (share, point) in enumerate(ranked):
        chart.hotspots.append(Hotspot((share, row), describe(point, [axis])))
    return chart


def ranked_bars(request: FigureRequest, title: str, note: str, tags: Sequence[plane.Tag]) -> Chart:
    """What a map of variables becomes on a single dimension."""
    shown = tags[: 2 * _MOST_BARS]
    names = [tag.text + (" (supplementary)" if tag.italic else "") for tag in shown]
    values = [float(tag.position[0]) for tag in shown]
    axes = _bars(names, values, [tag.look for tag in shown])
    axes.set_xlabel(axis_title(request.analysis, request.axes[0]))
    chart = Chart(title, axes, [note])
    for row, (name, text) in enumerate(zip(names, formatted(values, "figure", 3), strict=True)):
        chart.hotspots.append(Hotspot((values[row], row), [name, text]))
    if len(shown) < len(tags):
        chart.sentences.append(f"These are the {len(shown)} largest of {len(tags):,}.")
    return chart


def _bars(names: Sequence[str], values: Sequence[float], looks: Sequence[Look]) -> Axes:
    axes = blank_axes(WIDTH - 120, _BAR_HEIGHT * (len(names) + 0.4))
    axes.barh(range(len(names)), values, 0.68, color=[shown.colour for shown in looks])
    axes.axvline(0, **plane.ZERO_LINE)
    axes.set_ylim(len(names) - 0.3, -0.7)
    plane.name_rows(axes, names)
    open_frame(axes, "x")
    return axes


def open_frame(axes: Axes, gridded: Literal["x", "y"]) -> None:
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.grid(True, axis=gridded)
