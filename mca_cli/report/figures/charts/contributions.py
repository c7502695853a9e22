"""Bars of what makes a dimension, and of what it shows well."""

from collections.abc import Sequence

import numpy as np
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mca_cli.arrays import Vector
from mca_cli.report.author_names import named_text
from mca_cli.report.category_points import (
    Point,
    axis_title,
    dimension_name,
    per_dimension,
    plane_shares,
    point_names,
    records,
)
from mca_cli.report.figures.base.captions import describe, stems
from mca_cli.report.figures.base.chart import Chart, Hotspot, Key, Undrawable
from mca_cli.report.figures.base.editable import Bars
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import MUTED, NEUTRAL, Properties, look
from mca_cli.report.figures.base.thinning import shown_points, unhidden
from mca_cli.report.figures.charts.bars import MOST_BARS, named_bars
from mca_cli.report.formatting import percent_text
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import cells

_MOST_ASKED = 200  # bars


def contributions(request: FigureRequest) -> Chart:
    analysis = request.analysis
    axes = request.axes
    least = request.plot.min_cos2 or 0
    active = [p for p in request.points if not p.supplementary and np.isfinite(p.ctr[axes[0]])]
    if not active:
        raise Undrawable("this analysis has no contributions")
    if request.plot.of == "variables":
        return _variable_bars(request, active)
    average = float(plane_shares(analysis, active, axes).mean())
    points = [point for point in unhidden(request, active) if not point.cos2[axes].sum() < least]
    chart = _category_bars(
        request=request,
        title="Contributions to",
        points=points,
        shares=plane_shares(analysis, points, axes),
        average=average,
        among=len(active),
    )
    _label_in_percent(chart, request, average)
    return chart


def _variable_bars(request: FigureRequest, active: Sequence[Point]) -> Chart:
    sums: dict[ShownVariable, float] = {}
    shares = plane_shares(request.analysis, active, request.axes)
    for point, share in zip(active, shares.tolist(), strict=True):
        sums[point.variable] = sums.get(point.variable, 0) + share
    totals = np.array(list(sums.values()))
    kept = _largest(request, totals, totals.mean())
    names = [request.short_title(list(sums)[index]) for index in kept]
    tips = [
        [name, percent_text(100 * total)] for name, total in zip(names, totals[kept], strict=True)
    ]
    title = f"Contributions of the Variables to {_subject(request)}"
    chart = _two_sided_bars(title, names, totals[kept], tips)
    chart.sentences += _how_many(len(kept), len(sums))
    _label_in_percent(chart, request, totals.mean())
    return chart


def _subject(request: FigureRequest) -> str:
    return " and ".join(f"Dimension {axis + 1}" for axis in request.axes)


def squared_cosines(request: FigureRequest) -> Chart:
    axis = request.axes[0]
    least = request.plot.min_cos2 or 0
    defined = [point for point in shown_points(request) if np.isfinite(point.cos2[axis])]
    if not defined:
        raise Undrawable("this analysis has no squared cosines")
    average = float(np.mean([point.cos2[axis] for point in defined]))
    points = [point for point in defined if point.cos2[axis] >= least]
    shares = np.array([point.cos2[axis] for point in points])
    chart = _category_bars(
        request=request,
        title="Squared Cosines on",
        points=points,
        shares=shares,
        average=average,
        among=len(defined),
    )
    title = f"Squared cosine with dimension {axis + 1}"
    chart.axes.set_xlabel(named_text(request.analysis.spec.names, title))
    chart.axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{abs(share):g}"))
    chart.sentences.append(
        "A squared cosine is the share of a category's inertia that lies along the dimension."
    )
    return chart


def object_contributions(request: FigureRequest) -> Chart:
    analysis = request.analysis
    axis = request.axes[0]
    if analysis.objects is None or not (table := analysis.table("object_contributions")):
        raise Undrawable("this analysis has no cases")
    cases = np.empty(0, int)
    shares = np.empty(0)
    count = 0
    total = 0.0
    for block in table.blocks():  # keeping only the largest so far
        new = np.array(cells(block[f"ctr_{axis + 1}"]), float)
        active = new >= 0
        count = count + int(active.sum())
        total = total + float(new[active].sum())
        cases = np.r_[cases, np.array(cells(block["case"]))[active]]
        shares = np.r_[shares, new[active]]
        largest = np.argsort(-shares.round(14), kind="stable")[:_MOST_ASKED]
        cases = cases[largest]
        shares = shares[largest]
    if not count:
        raise Undrawable("no case is active")
    kept = _largest(request, shares, total / count)
    names, scores = _cases(request, cases[kept].tolist())
    title = f"Contributions of the Cases to Dimension {axis + 1}"
    tips = [
        [name, f"Contribution {percent_text(100 * s)}"]
        for name, s in zip(names, shares[kept], strict=True)
    ]
    chart = _two_sided_bars(title, names, np.copysign(shares[kept], scores), tips)
    chart.sentences.append("Bars point to the side on which a case lies.")
    chart.sentences += _how_many(len(kept), count)
    _label_in_percent(chart, request, total / count)
    return chart


def heading_contributions(request: FigureRequest) -> Chart:
    rows = [r for r in records(request.analysis, "heading_contributions") if r["ctr_1"] is not None]
    if not rows:
        raise Undrawable("it needs `headings` with active variables")
    shares = per_dimension(request.analysis, rows, "ctr")[:, request.axes]
    order = list(request.analysis.spec.headings)
    names = [dimension_name(request.analysis, axis) for axis in request.axes]
    chart = Chart("Contributions of the Headings", named_bars(names, row_height=24))
    keys: list[Key] = []
    for row, own, start in zip(rows, shares, shares.cumsum(axis=0) - shares, strict=True):
        heading = harmless(row["heading"])
        series = f"series-{len(keys)}"
        shown = look(order.index(row["heading"])) if row["heading"] in order else NEUTRAL
        style: Properties = {"color": shown.colour, "edgecolor": "white", "gid": series}
        bars = chart.axes.barh(range(len(own)), own, 0.68, start, **style)
        texts = [
            f"{share:.0%}" if share * chart.axes.bbox.width > 3 * chart.sheet.font_size else ""
            for share in own
        ]
        chart.axes.bar_label(bars, texts, label_type="center", color=shown.contrast)
        keys.append(Key(Patch(color=shown.colour), heading, series))
        for place, (share, left) in enumerate(zip(own, start, strict=True)):
            lines = [heading, f"{names[place]}: {percent_text(100 * share)}"]
            chart.hotspots.append(Hotspot((left + share / 2, place), lines))
    chart.axes.set(xlim=(0, 1), xticks=[], xlabel="Share of the dimension's inertia")
    chart.add_legend(keys)
    chart.sentences.append("A heading's contribution is the sum of those of its categories.")
    return chart


def _cases(request: FigureRequest, numbers: list[int]) -> tuple[list[str], Vector]:
    """The name of each of these cases, and its score."""
    assert request.analysis.objects
    found = {}
    for block in request.analysis.objects(None):
        for row in np.flatnonzero(np.isin(block.cases, numbers)).tolist():
            case = int(block.cases[row])
            id = block.ids[row].as_py() if block.ids else None
            found[case] = (
                f"Case {case}" if id is None else str(id),
                block.scores[row, request.axes[0]],
            )
    return [harmless(found[n][0]) for n in numbers], np.array([found[n][1] for n in numbers])


def _category_bars(
    request: FigureRequest,
    title: str,
    points: Sequence[Point],
    shares: Vector,
    average: float,
    among: int,
) -> Chart:
    axis = request.axes[0]
    kept = _largest(request, shares, average)
    points = [points[index] for index in kept]
    names = point_names(points, request.plot.label_length, prefix=len(request.variables) > 1)
    names = [name + " (suppl.)" * p.supplementary for name, p in zip(names, points, strict=True)]
    title += f" {_subject(request)}"
    if request.analysis.method.two_way:
        title += f": {request.title(request.variables[0])}"
    signed = shares[kept]
    if len(request.axes) == 1:  # a plane has no sides
        signed = np.copysign(signed, [point.coordinates[axis] for point in points])
    chart = _two_sided_bars(title, names, signed, [describe(point, [axis]) for point in points])
    chart.sentences += stems(request, (point.variable for point in points))
    if len(request.axes) == 1:
        chart.sentences.append("Bars point to the side on which a category lies.")
    chart.sentences += _how_many(len(kept), among)
    if least := request.plot.min_cos2:
        chart.sentences.append(f"Those with a squared cosine below {least:g} are left out.")
    return chart


def _largest(request: FigureRequest, shares: Vector, average: float) -> list[int]:
    top = request.plot.top or MOST_BARS
    order = np.argsort(-shares.round(12), kind="stable")
    if top == "average":
        order = order[shares[order] >= average - 1e-12]
    if not len(order):
        raise Undrawable("no category meets its `min_cos2` and `top`")
    return list(order[: min(top, _MOST_ASKED) if isinstance(top, int) else _MOST_ASKED].tolist())


def _two_sided_bars(
    title: str, names: Sequence[str], values: Vector, tips: Sequence[Sequence[str]]
) -> Chart:
    order = np.argsort(-values.round(12), kind="stable").tolist()
    looks = [look(int(values[index] < 0)) for index in order]
    chart = Chart(title, named_bars([names[i] for i in order], values[order].tolist(), looks))
    chart.hotspots += [Hotspot((values[i], row), tips[i]) for row, i in enumerate(order)]
    colours = [shown.colour for shown in looks]
    chart.editable = Bars([names[i] for i in order], values[order].tolist(), colours, "0.0%;0.0%")
    ticks = max(2, int(chart.axes.bbox.width / (7 * chart.sheet.font_size)))
    chart.axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    return chart


def _label_in_percent(chart: Chart, request: FigureRequest, average: float) -> None:
    axes = chart.axes
    axis = request.axes[0]
    roomy = axes.bbox.width > 30 * chart.sheet.font_size and len(request.axes) == 1
    axes.set_xlabel(
        f"Contribution to {axis_title(request.analysis, axis)}" if roomy else "Contribution"
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{abs(100 * share):g}%"))
    for line in (-average, average) if axes.get_xlim()[0] < 0 else (average,):
        axes.axvline(line, color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)), zorder=0.9)
    percent = round(100 * average, 9)  # or the last bit would decide a tie such as 6.25
    chart.sentences.append(f"Dashed lines mark the average contribution, {percent:.2g}%.")
    chart.drawn_only.append(chart.sentences[-1])


def _how_many(shown: int, among: int) -> list[str]:
    return [f"These are the {shown} largest of {among:,}."] if shown < among else []
