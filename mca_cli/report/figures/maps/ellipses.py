"""The bootstrap's ellipses and intervals around categories."""

import math
from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.category_points import Point, records
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.request import FigureRequest

MOST_REGIONS = 60


def regions(
    request: FigureRequest, points: Sequence[Point], positions: Matrix, order: Sequence[int]
) -> dict[int, Matrix]:
    """For the first points that have one: an ellipse or, on one dimension, an interval's ends."""
    bootstrap = request.analysis.spec.bootstrap
    axes = request.axes
    if not bootstrap or request.plot.confidence is False:
        return {}
    keys = {i: (points[i].variable.name, points[i].category) for i in order[:MOST_REGIONS]}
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
    radius = math.sqrt(-2 * math.log1p(-bootstrap.level))
    outlines = {}
    for index, key in keys.items():
        whole = request.analysis.covariances.get(key)
        if whole is not None and np.isfinite(covariance := whole[np.ix_(axes, axes)]).all():
            outlines[index] = plane.ellipse(positions[index], covariance, radius)
    return outlines


def regions_note(request: FigureRequest, some: bool) -> str:
    bootstrap = request.analysis.spec.bootstrap
    assert bootstrap
    shapes, kind = ("Bars", "intervals") if len(request.axes) == 1 else ("Ellipses", "regions")
    few = " of the largest contributors" if some else ""
    return (
        f"{shapes} are {bootstrap.level * 100:g}% confidence {kind}{few}, "
        f"from {bootstrap.samples:,} bootstrap samples."
    )
