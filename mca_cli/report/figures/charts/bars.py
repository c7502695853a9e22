"""Bar charts: the scree, and the parts that others share."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mca_cli.arrays import Vector
from mca_cli.report.category_points import Record, axis_title, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import (
    Chart,
    Hotspot,
    Key,
    Undrawable,
    blank_axes,
    exact_axes,
)
from mca_cli.report.figures.base.editable import Bars
from mca_cli.report.figures.base.fonts import text_width
from mca_cli.report.figures.base.point_labels import Tag
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import (
    FAINT,
    INK,
    MUTED,
    WIDTH,
    Look,
    Properties,
    look,
    sheet,
)
from mca_cli.report.formatting import formatted, percent_text

MOST_BARS = 20
_BAR_HEIGHT = 14.5
_CORRECTED = {"benzecri_percent": "Benzécri's rate", "greenacre_percent": "Greenacre's rate"}


def scree(request: FigureRequest) -> Chart:
    spectrum = [r for r in records(request.analysis, "eigenvalues") if r["percent"] is not None]
    if not spectrum:
        raise Undrawable("this analysis has no spectrum")
    rows = spectrum[:MOST_BARS]
    if request.plot.cumulative or request.analysis.table("rates"):
        return _one_rate(request, rows)
    return _all_rates(request, rows, len(spectrum))


def _all_rates(request: FigureRequest, rows: Sequence[Record], dimensions: int) -> Chart:
    kept = len(request.analysis.axes)
    places = np.arange(1, len(rows) + 1)
    axes = blank_axes(min(WIDTH, 240 + 22 * len(rows)), 200)
    chart = Chart("Scree Plot", axes, ["Dark bars are the dimensions of the solution."])
    if not request.analysis.method.nested:
        chart.sentences = ["The rates are those of the ordinary MCA, not of the joint analysis."]
        kept = len(rows)
    raw = [row["percent"] for row in rows]
    dark = look(0).colour
    colours = [dark if place <= kept else FAINT for place in places]
    chart.editable = Bars(list(map(str, places)), raw, colours, "0.0", is_upright=True)
    noise = _noise_rates(request, rows)
    axes.bar(places, raw, 0.66, color=colours, gid="series-raw")
    keys = [Key(Patch(color=dark), "Raw rate", "series-raw")]
    for index, (column, name) in enumerate(_CORRECTED.items(), 1):
        rates = np.array([row.get(column) for row in rows], float)
        if (rates > 0).any():
            path = np.column_stack([places, rates])[rates > 0]
            series = f"series-{index}"
            plane.draw_lines(axes, [path], look(index), series, linewidth=1.2, alpha=0.9)
            plane.draw_markers(axes, path, look(index), False, series)
            keys.append(Key(plane.marker(look(index)), name, series))
    if len(keys) > 1:
        chart.sentences.append(
            "Raw rates understate the fit of an MCA. The corrected rates discount the inertia that "
            "coding alone creates: Benzécri's is the generous one, Greenacre's the cautious one."
        )
    else:
        if not request.analysis.method.two_way:
            chart.sentences.append("This analysis has no corrected rates.")
        _write_rates(axes, raw, noise)
    if len(keys) > 1:  # a chart of plain bars would lack the corrected rates
        chart.editable = None
    keys += _draw_noise(chart, noise[np.isfinite(noise)])
    if len(keys) > 1:
        chart.add_legend(keys)
    for place, row in enumerate(rows, 1):
        named = {"percent": "Raw rate"} | _CORRECTED
        lines = [
            f"{name} {percent_text(row[c])}" for c, name in named.items() if row.get(c) is not None
        ]
        chart.hotspots.append(Hotspot((place, row["percent"]), [f"Dimension {place}", *lines]))
    if len(rows) < dimensions:
        chart.sentences.append(f"Only the first {len(rows)} dimensions are shown.")
    axes.margins(y=0.1)
    step = 1 if len(rows) <= 12 else 2
    axes.set(
        xticks=places[::step],
        xlim=(0.3, len(rows) + 0.7),
        xlabel="Dimension",
        ylabel="% of inertia",
    )
    open_frame(axes, "y")
    return chart


def _one_rate(request: FigureRequest, rows: Sequence[Record]) -> Chart:
    """The scree of the rate that stands on the axes, added up if the plot asks for that."""
    rate = request.analysis.axes[0].rate
    chosen = (column for column, name in _CORRECTED.items() if name.split()[0] in rate)
    column = next(chosen, "burt_percent" if "Burt" in rate else "percent")
    rates = np.array([row[column] for row in rows if row[column]], float)
    if request.plot.cumulative:
        rates = rates.cumsum()
    places = np.arange(1, len(rates) + 1)
    colours = [look(0).colour if place <= len(request.analysis.axes) else FAINT for place in places]
    axes = blank_axes(min(WIDTH, 240 + 22 * len(rates)), 170)
    bars = axes.bar(places, rates, 0.66, color=colours)
    axes.bar_label(bars, fmt="%.1f", padding=2, size="small", color=MUTED)
    axes.margins(y=0.1)
    title = f"{'Cumulative ' if request.plot.cumulative else ''}% of {rate or 'inertia'}"
    axes.set(xticks=places, xlabel="Dimension", ylabel=title)
    open_frame(axes, "y")
    chart = Chart("Scree Plot", axes, ["Dark bars are the dimensions of the solution."])
    chart.editable = Bars(list(map(str, places)), rates.tolist(), colours, "0.0", is_upright=True)
    return chart


def _write_rates(axes: Axes, rates: Sequence[float], noise: Vector) -> None:
    tops = np.fmax(rates, noise) + 0.015 * rates[0]  # the noise line would strike out a figure
    for place, (rate, top) in enumerate(zip(rates, tops, strict=True), 1):
        text = f"{rate:.1f}" if rates[0] > 1 else f"{rate:.2g}"
        axes.text(place, top, text, ha="center", size="small", color=MUTED)


def _noise_rates(request: FigureRequest, rows: Sequence[Record]) -> Vector:
    """One for each row, or NaN past the last that is known."""
    known = np.array(request.analysis.exhibits.get("noise", ()), float)
    inertias = np.r_[known, np.full(len(rows), np.nan)][: len(rows)]
    return np.asarray(inertias.clip(max=1) * rows[0]["percent"] / rows[0]["inertia"])


def _draw_noise(chart: Chart, rates: Vector) -> list[Key]:
    if not len(rates):
        return []
    edges = np.arange(len(rates) + 1) + 0.5
    style: Properties = {"color": INK, "linewidth": 0.9, "linestyle": (0, (4, 2))}
    chart.axes.step(edges, [*rates, rates[-1]], where="post", gid="series-noise", **style)
    chart.sentences.append(
        "With unrelated variables, a raw rate stays below the dashed line 19 times in 20."
    )
    chart.drawn_only.append(chart.sentences[-1])
    return [Key(Line2D([], [], **style), "Noise", "series-noise")]


def ranked_bars(request: FigureRequest, title: str, note: str, tags: Sequence[Tag]) -> Chart:
    """What a map of variables becomes on a single dimension."""
    shown = tags[: 2 * MOST_BARS]
    names = [tag.text + (" (supplementary)" if tag.italic else "") for tag in shown]
    values = [float(tag.position[0]) for tag in shown]
    axes = named_bars(names, values, [tag.look for tag in shown])
    axes.set_xlabel(axis_title(request.analysis, request.axes[0]))
    chart = Chart(title, axes, [note])
    chart.editable = Bars(names, values, [tag.look.colour for tag in shown])
    for row, (name, text) in enumerate(zip(names, formatted(values, "figure", 3), strict=True)):
        chart.hotspots.append(Hotspot((values[row], row), [name, text]))
    if len(shown) < len(tags):
        chart.sentences.append(f"These are the {len(shown)} largest of {len(tags):,}.")
    return chart


def named_bars(
    names: Sequence[str],
    values: Sequence[float] = (),
    looks: Sequence[Look] = (),
    row_height: float = _BAR_HEIGHT,
) -> Axes:
    """Axes with a row for each name, and bars if there are values."""
    rows = plane.row_names(names)
    size = sheet().font_size
    widest = max(text_width(line, size) for row in rows for line in row.split("\n"))
    height = max(row_height, 19 * any("\n" in row for row in rows)) * (len(names) + 0.4)
    height = sheet().height or height * sheet().type_scale
    axes = exact_axes(max(sheet().area + 3.5 * size - widest, 30), height)
    if values:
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
