"""Confidence ellipses and intervals around categories."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import Point, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.request import FigureRequest

MOST_REGIONS = 60
_USUAL_LEVEL = 0.95


def regions(
    request: FigureRequest, points: Sequence[Point], positions: Matrix, order: Sequence[int]
) -> dict[int, Matrix]:
    """For the first points that have one: an ellipse or, on one dimension, an interval's ends."""
    bootstrap = request.analysis.spec.bootstrap
    axes = request.axes
    keys = {i: (points[i].variable.name, points[i].category) for i in order[:MOST_REGIONS]}
    if request.plot.confidence and request.analysis.covariances_at and len(axes) == 2:
        covariances = request.analysis.covariances_at(request.analysis.powers)
        return _ellipses(covariances, keys, positions, axes, _USUAL_LEVEL)
    if not bootstrap or request.plot.confidence is False:
        return {}
    if len(axes) == 1:
        ends = {
            (row["variable"], row["category"]): np.array([row["lower"], row["upper"]], float)
            for row in records(request.analysis, "stability")
            if row["dimension"] == axes[0] + 1
        }
        return {
            index: np.column_stack([ends[key], np.full(2, positions[index, 1])])
            for index, key in keys.items()
            if np.isfinite(ends.get(key, np.nan)).all()
        }
    return _ellipses(request.analysis.covariances, keys, positions, axes, bootstrap.level)


def _ellipses(
    covariances: Mapping[tuple[str, str], Matrix],
    keys: Mapping[int, tuple[str, str]],
    positions: Matrix,
    axes: Sequence[int],
    level: float,
) -> dict[int, Matrix]:
    radius = math.sqrt(-2 * math.log1p(-level))
    outlines = {}
    for index, key in keys.items():
        whole = covariances.get(key)
        if whole is not None and np.isfinite(covariance := whole[np.ix_(axes, axes)]).all():
            outlines[index] = plane.ellipse(positions[index], covariance, radius)
    return outlines


def regions_note(request: FigureRequest, some: bool) -> str:
    bootstrap = request.analysis.spec.bootstrap
    if not bootstrap:
        return f"Ellipses are {_USUAL_LEVEL:.0%} confidence regions, by the delta method."
    shapes, kind = ("Bars", "intervals") if len(request.axes) == 1 else ("Ellipses", "regions")
    few = " of the largest contributors" if some else ""
    return (
        f"{shapes} are {bootstrap.level * 100:g}% confidence {kind}{few}, "
        f"from {bootstrap.samples:,} bootstrap samples."
    )
