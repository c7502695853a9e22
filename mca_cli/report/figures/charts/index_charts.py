"""Charts of an index: its distribution with the groups, and the answers in each group."""

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.patches import Patch

from mca_cli.report.category_points import Record, point_names, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable, blank_axes
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import INK, WIDTH, Look, ramp
from mca_cli.report.figures.charts.bars import open_frame

_BINS = 40
_MOST_KEYS = 10
_MOST_ROWS = 30
_MOST_NUMBERED = 12  # groups whose cells have room for a figure


def distribution(request: FigureRequest) -> Chart:
    groups = _records(request, "index_groups")
    values, percents, labels = request.analysis.exhibits["index_distribution"]
    width = 100 / _BINS
    axes = blank_axes(WIDTH - 30, 200)
    bins = (values // width).astype(int).clip(0, _BINS - 1)
    middles = width * (np.arange(_BINS) + 0.5)
    chart = Chart("Distribution of the Index", axes)
    stacked = np.zeros(_BINS)
    keys = []
    for number, row in enumerate(groups):
        heights = np.bincount(bins, percents * (labels == number), _BINS)
        colour = ramp(faintest=True)(0.12 + 0.88 * number / (len(groups) - 1))
        series = f"series-{number}"
        drawn = heights > 0
        axes.bar(
            middles[drawn], heights[drawn], 0.9 * width, stacked[drawn], color=colour, gid=series
        )
        stacked += heights
        keys.append(Key(Patch(color=colour), f"Group {number + 1} ({row['percent']:.0f}%)", series))
    for middle, height in zip(middles[stacked > 0], stacked[stacked > 0], strict=True):
        span = f"Index {middle - width / 2:g} to {middle + width / 2:g}"
        chart.hotspots.append(Hotspot((middle, height), [span, f"{height:.1f}% of the cases"]))
    axes.set(
        xlim=(-1, 101), ylim=(0, 1.05 * stacked.max()), xlabel="Index", ylabel="% of the cases"
    )
    open_frame(axes, "y")
    chart.add_legend(keys if len(keys) <= _MOST_KEYS else [keys[0], keys[-1]])
    chart.sentences.append(
        f"The weighted active cases, in steps of {width:g} points. Darker is a higher group."
    )
    return chart


def profile(request: FigureRequest) -> Chart:
    points = {(point.variable.name, point.category): point for point in request.points}
    shares: dict[tuple[str, str], list[float]] = {}
    for cell in _records(request, "index_profile"):
        key = cell["variable"], cell["category"]
        if key in points and not points[key].excluded:  # a non-answer is no third answer
            percent = np.nan if cell["percent"] is None else cell["percent"]
            shares.setdefault(key, []).append(percent)
    if not shares:
        raise Undrawable("none of its variables has answers")
    keys, telling = _choose_categories(shares)
    cells = np.array([shares[key] for key in keys])
    names = point_names([points[key] for key in keys], request.plot.label_length, prefix=True)
    count = cells.shape[1]
    shades = ramp(faintest=True)
    height = 19 if any("\n" in name for name in plane.row_names(names)) else 14.5
    axes = blank_axes(min(WIDTH - 150, 50 * count), height * len(keys))
    edges = np.arange(count + 1) + 0.5, np.arange(len(keys) + 1) - 0.5
    axes.pcolormesh(*edges, cells, cmap=shades, vmin=0, vmax=100, edgecolors="white", linewidth=0.6)
    axes.set(ylim=(len(keys) - 0.5, -0.5), xlabel="Group of the index, from low to high")
    axes.set_xticks(range(1, count + 1, -(-count // _MOST_NUMBERED)))
    axes.tick_params(axis="x", length=0, labelcolor=INK)
    axes.spines[:].set_visible(False)
    plane.name_rows(axes, names)
    chart = Chart("Answers by Group of the Index", axes)
    for row, group in np.argwhere(~np.isnan(cells)).tolist():
        share = cells[row, group]
        if count <= _MOST_NUMBERED:
            colour = Look(to_hex(shades(share / 100))).contrast
            axes.text(group + 1, row, f"{share:.0f}", ha="center", va="center", color=colour)
        lines = [names[row], f"{share:.1f}% of group {group + 1}"]
        chart.hotspots.append(Hotspot((group + 1, row), lines))
    chart.sentences.append(
        "The percentage of each group that gives an answer; darker is more. The answers that rise "
        "most come first. Of a variable with two, only the one that rises is shown."
    )
    if len(keys) < telling:
        chart.sentences.append(f"These are the {len(keys)} of {telling:,} that change most.")
    return chart


def _records(request: FigureRequest, table: str) -> list[Record]:
    if request.analysis.spec.index is None:
        raise Undrawable("it needs `index`")
    return records(request.analysis, table)


def _choose_categories(
    shares: dict[tuple[str, str], list[float]],
) -> tuple[list[tuple[str, str]], int]:
    """The categories to draw, by falling rise, and how many there were to choose from."""
    rises = {}
    by_variable = dict[str, list[tuple[str, str]]]()
    for key, percents in shares.items():
        known = [percent for percent in percents if percent == percent]
        rises[key] = round(known[-1] - known[0], 9)
        by_variable.setdefault(key[0], []).append(key)
    keys = []
    for own in by_variable.values():
        keys += [max(own, key=rises.__getitem__)] if len(own) == 2 else own
    largest = sorted(keys, key=lambda key: -abs(rises[key]))[:_MOST_ROWS]
    return sorted(largest, key=lambda key: -rises[key]), len(keys)
