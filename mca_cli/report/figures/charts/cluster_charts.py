"""Charts of clusters: the top of their tree, the gains of each further one, and their profiles."""

from collections.abc import Sequence

import numpy as np

from mca_cli.engine.ward import TreeTop
from mca_cli.report.category_points import Record, cluster_name, point_names, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable, blank_axes
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import FAINT, INK, MUTED, NEUTRAL, WIDTH, Look, look
from mca_cli.report.figures.charts.bars import open_frame
from mca_cli.report.safe_text import clipped

_ROW = 13.5  # points
_MOST_ROWS = 42  # of the profile chart, which then fills a page
_MOST_TRAITS = 6


def tree(request: FigureRequest) -> Chart:
    clusters = _records(request, "cluster_summary")[:-1]
    top: TreeTop | None = request.analysis.exhibits["cluster_tree"]
    if top is None:
        raise Undrawable("k-means makes no tree")
    order = _leaf_order(top)
    count = len(clusters)
    axes = blank_axes(WIDTH - 90, (_ROW if top.names else 9.5) * (len(order) + 0.6))
    chart = Chart("Top of the Cluster Tree", axes)
    rows = np.argsort(order).astype(float)
    heights = np.zeros(len(order))
    for number, ((a, b), height) in enumerate(zip(top.joins, top.heights, strict=True)):
        inside = number <= len(top.heights) - count
        path = [(heights[a], rows[a]), (height, rows[a]), (height, rows[b]), (heights[b], rows[b])]
        shown = look(top.clusters[a]) if inside else Look(MUTED)
        series = f"series-{top.clusters[a]}" if inside else None
        plane.draw_lines(axes, [np.array(path)], shown, series, linewidth=1.2, alpha=1)
        rows[a] = (rows[a] + rows[b]) / 2
        heights[a] = height
    shares = 100 * top.weights / top.weights.sum()
    for row, leaf in enumerate(order):
        own = top.clusters[leaf]
        plane.draw_markers(axes, np.array([[0, row]]), look(own), False, f"series-{own}")
        lines = [
            f"{cluster_name(request.analysis, own)} of the cut",
            f"{shares[leaf]:.1f}% of the weight",
        ]
        chart.hotspots.append(Hotspot((0, row), lines))
    cut = np.r_[0, top.heights][-count:][:2].mean()
    axes.axvline(cut, color=INK, linewidth=0.7, linestyle=(0, (4, 3)))
    longest = top.heights[-1]
    axes.set(xlim=(-0.015 * longest, 1.03 * longest), ylim=(len(order) - 0.3, -0.7))
    axes.set_xlabel("Inertia between the two branches")
    axes.tick_params(axis="y", labelcolor=INK if top.names else MUTED, pad=5)
    axes.set_yticks(range(len(order)), [_leaf_name(top, leaf, shares[leaf]) for leaf in order])
    open_frame(axes, "x")
    chart.add_legend(
        [
            Key(plane.marker(look(c)), cluster_name(request.analysis, c), f"series-{c}")
            for c in range(count)
        ]
    )
    chart.sentences = _describe_cut(request, top, count, int(sum(row["cases"] for row in clusters)))
    return chart


def gains(request: FigureRequest) -> Chart:
    rows = [row for row in _records(request, "cluster_choice") if row["gain"] is not None]
    total = rows[0]["within_inertia"] + rows[0]["gain"]
    places = range(len(rows))
    shares = [100 * row["gain"] / total for row in rows]
    axes = blank_axes(min(WIDTH, 160 + 30 * len(rows)), 190)
    colours = [look(0).colour if row["chosen"] else FAINT for row in rows]
    bars = axes.bar(places, shares, 0.66, color=colours)
    axes.bar_label(bars, fmt="%.1f", padding=2, size="small", color=MUTED)
    axes.set_xticks(places, [f"{row['count']}\n({row['silhouette']:.2f})" for row in rows])
    axes.tick_params(axis="x", length=0, pad=4, labelcolor=INK)
    axes.set(xlabel="Number of clusters (silhouette)", ylabel="Gain, in % of the inertia")
    axes.margins(y=0.1)
    open_frame(axes, "y")
    chart = Chart("Gain of Each Further Cluster", axes)
    chart.sentences.append("A bar is what one more cluster adds to the inertia that is explained.")
    if any(row["chosen"] for row in rows):
        chart.sentences.append("The dark one is the number chosen.")
    for place, share, row in zip(places, shares, rows, strict=True):
        lines = [f"{row['count']} clusters", f"{row['explained']:.1f}% explained"]
        chart.hotspots.append(Hotspot((place, share), lines))
    return chart


def profile(request: FigureRequest) -> Chart:
    clusters = _records(request, "cluster_summary")[:-1][: _MOST_ROWS // 3]
    each = min(_MOST_TRAITS, _MOST_ROWS // len(clusters) - 1)
    points = {(point.variable.name, point.category): point for point in request.points}
    traits = [
        row
        for row in _records(request, "cluster_description")
        if (row["vtest"] or 0) > request.analysis.exhibits["cluster_critical_value"]
        and (row["variable"], row["category"]) in points
    ]
    lines: list[Record] = []
    for cluster in clusters:
        lines += [cluster, *[row for row in traits if row["cluster"] == cluster["cluster"]][:each]]
    shown = list(dict.fromkeys((r["variable"], r["category"]) for r in lines if "vtest" in r))
    if not shown:
        raise Undrawable("no category stands out in any cluster")
    prefix = not request.analysis.method.two_way
    texts = point_names([points[key] for key in shown], request.plot.label_length, prefix)
    names = dict(zip(shown, texts, strict=True))
    rows = [names[r["variable"], r["category"]] if "vtest" in r else "" for r in lines]
    end = 10 * np.ceil(max(line.get("percent_in_cluster", 0) for line in lines) / 10)
    axes = plane.strip_axes("% in the category", rows, np.array([0, end]), _ROW)
    axes.set_xlim(-0.02 * end, 1.02 * end)
    axes.grid(False, axis="y")
    chart = Chart("What Sets the Clusters Apart", axes)
    for place, line in enumerate(lines):
        if "vtest" in line:
            _draw_trait(chart, place, line, names[line["variable"], line["category"]])
    _head_rows(chart, request, lines)
    open_frame(axes, "x")
    chart.add_legend(
        [
            Key(plane.marker(NEUTRAL), "Overall", "series-all"),
            Key(plane.marker(Look(INK)), "In the cluster"),
        ]
    )
    chart.sentences.append(
        f"For each cluster, up to {each} categories that are more common in it than overall, "
        "in the order of their test values."
    )
    if len(clusters) < len(_records(request, "cluster_summary")) - 1:
        chart.sentences.append(f"Only the {len(clusters)} largest clusters are shown.")
    return chart


def _records(request: FigureRequest, table: str) -> list[Record]:
    if request.analysis.spec.clusters is None:
        raise Undrawable("it needs `clusters`")
    return records(request.analysis, table)


def _leaf_order(top: TreeTop) -> list[int]:
    """Of two branches, the one with the larger cluster, or else the heavier, comes first."""
    branches = {leaf: [leaf] for leaf in range(len(top.weights))}
    for kept, absorbed in top.joins.tolist():
        first, second = sorted(
            (branches[kept], branches.pop(absorbed)),
            key=lambda leaves: (top.clusters[leaves].min(), -top.weights[leaves].sum()),
        )
        branches[kept] = first + second
    return branches.popitem()[1]


def _leaf_name(top: TreeTop, leaf: int, share: float) -> str:
    return clipped(top.names[leaf], 32) if top.names else f"{share:.1f}%"


def _describe_cut(request: FigureRequest, top: TreeTop, count: int, cases: int) -> list[str]:
    options = request.analysis.spec.clusters
    noun = options.of if options and request.analysis.method.two_way else "cases"
    sentences = [f"The dashed line cuts Ward's tree into {count} clusters."]
    if not top.names:
        sentences.append(f"Each end is a group of {noun}, with its share of the weight.")
    if top.moved is not None:
        moved = f"{top.moved:,}" if top.moved else "none"
        sentences.append(f"Consolidation then moved {moved} of the {cases:,} {noun}.")
    return sentences


def _draw_trait(chart: Chart, place: int, trait: Record, name: str) -> None:
    cluster, inside, overall = (
        trait[k] for k in ("cluster", "percent_in_cluster", "percent_overall")
    )
    shown = look(cluster - 1)
    series = f"series-{cluster - 1}"
    ends = np.array([[overall, place], [inside, place]])
    plane.draw_lines(chart.axes, [ends], shown, series, linewidth=1.6, alpha=0.5)
    plane.draw_markers(
        chart.axes, ends[:1], NEUTRAL._replace(size=0.85 * look(0).size), False, "series-all"
    )
    plane.draw_markers(chart.axes, ends[1:], look(0)._replace(colour=shown.ink), False, series)
    lines = [name, f"{inside:.1f}% of the cluster", f"{overall:.1f}% overall"]
    chart.hotspots.append(Hotspot(ends[1], [*lines, f"Test value {trait['vtest']:.1f}"]))


def _head_rows(chart: Chart, request: FigureRequest, lines: Sequence[Record]) -> None:
    for place, line in enumerate(lines):
        if "vtest" not in line:
            name = cluster_name(request.analysis, line["cluster"] - 1)
            chart.axes.annotate(
                f"{name} ({line['percent']:.{int(line['percent'] < 1)}f}%)",
                (0, place),
                (-5, 0),
                xycoords=("axes fraction", "data"),
                textcoords="offset points",
                ha="right",
                va="center",
                weight="bold",
                color=look(line["cluster"] - 1).ink,
            )
            if place:
                chart.axes.axhline(place - 0.55, color=FAINT, linewidth=0.6)
