"""The lines that join the categories of an ordinal variable."""

from collections.abc import Mapping, Sequence

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import Point
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.label_placement import crossings
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import NEUTRAL, Look
from mca_cli.report.naming.variable_names import ShownVariable

# How often lines may cross and still be drawn in full, and at all.
_FEW_CROSSINGS = 8
_MOST_CROSSINGS = 24
_MOST_SEGMENTS = 60
_UNORDERED = ("(missing)", "((missing))", "(other)")


def ordinal_paths(request: FigureRequest, points: Sequence[Point]) -> list[list[int]]:
    """The categories of each variable that is drawn whole: part of a line would mislead."""
    if request.plot.lines is False or len(request.axes) == 1:
        return []
    places = {(point.variable, point.category): index for index, point in enumerate(points)}
    runs: dict[tuple[ShownVariable, str], list[int]] = {}
    for point in request.points:
        ordered = point.variable.ordinal and point.category not in _UNORDERED
        if ordered and not point.excluded and point.frequency != 0:
            index = places.get((point.variable, point.category), -1)
            # Of a crossed variable, a line follows the last part within each group of the others.
            group = point.category.rpartition(" x ")[0] if point.variable.is_crossed else ""
            runs.setdefault((point.variable, group), []).append(index)
    return [run for run in runs.values() if len(run) > 1 and -1 not in run]


def strength(request: FigureRequest, paths: Sequence[Matrix]) -> float:
    """The opacity of the lines: they fade as they tangle, and go unless they were asked for."""
    least = 0.25 if request.plot.lines else 0.0
    if not 0 < sum(len(path) - 1 for path in paths) <= _MOST_SEGMENTS:
        return least if paths else 0.0
    starts = np.vstack([p[:-1] for p in paths])
    ends = np.vstack([p[1:] for p in paths])
    count = crossings(starts, ends, starts, ends).sum() // 2
    if count <= _FEW_CROSSINGS or len(paths) == 1:
        return 0.6
    return 0.25 if count <= _MOST_CROSSINGS else least


def draw_paths(
    chart: Chart,
    request: FigureRequest,
    points: Sequence[Point],
    positions: Matrix,
    looks: Mapping[int, Look],
    gids: Mapping[int, str],
    named: Sequence[int],
) -> list[Matrix]:
    """Returns places along them, for labels to avoid. `named` are the points that get labels."""
    runs = ordinal_paths(request, points)
    alpha = strength(request, [positions[run] for run in runs])
    if not request.plot.lines:  # a line between bare dots says nothing
        runs = [run for run in runs if 2 * np.isin(run, named).sum() >= len(run)]
    if not (alpha and runs):
        return []
    alike: dict[tuple[Look, str, bool], list[Matrix]] = {}
    for run in runs:
        plain = all(looks[index] == looks[run[0]] for index in run)
        shown, series = (looks[run[0]], gids[run[0]]) if plain else (NEUTRAL, "series-lines")
        alike.setdefault((shown, series, points[run[0]].supplementary), []).append(positions[run])
    chart.sentences.append("Lines join ordered categories.")
    detail = [
        plane.draw_lines(
            chart.axes, paths, shown, f"{series} line", alpha=alpha, linestyle="--" if dash else "-"
        )
        for (shown, series, dash), paths in alike.items()
    ]
    return detail if alpha > 0.5 else []
