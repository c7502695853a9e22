"""What is drawn around a group of cases."""

import math
from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.report.figures.base import plane
from mca_cli.report.figures.base.density import Cloud
from mca_cli.report.figures.base.request import FigureRequest

_LEVEL = 0.95
_HELD = (0.5, 0.9)  # by the contours
_FEW_GROUPS = 3  # more get the inner contour only
_GRID = 120

NOTES = {
    "concentration": "An ellipse of concentration holds about 86% of a normal cloud.",
    "confidence": (
        f"An ellipse is the {_LEVEL:.0%} confidence region of a mean point, with the axes taken as "
        "given. It does not show the spread of the cases."
    ),
    "hull": "An outline is the smallest convex shape that holds all the active cases of its group.",
    "contours": "Contours enclose the densest {} of the smoothed cloud of each group.",
    "none": "",
}


def outlines(
    request: FigureRequest, cloud: Cloud, kind: str, groups: Sequence[int]
) -> tuple[dict[int, list[Matrix]], str]:
    """The closed shapes of each group, and a sentence on them."""
    held = _HELD if len(groups) <= _FEW_GROUPS else _HELD[:1]
    shapes: dict[int, list[Matrix]] = {group: [] for group in groups}
    if kind == "concentration":
        shapes = {g: [plane.ellipse(cloud.mean(g), cloud.covariance(g), 2)] for g in groups}
    elif kind == "confidence":
        shapes = _confidence(request, cloud, groups)
    elif kind == "hull":
        shapes = _hulls(cloud, groups)
    elif kind == "contours":
        shapes = _contours(cloud, groups, held)
    return shapes, NOTES[kind].format(" and ".join(f"{share:.0%}" for share in held))


def _confidence(
    request: FigureRequest, cloud: Cloud, groups: Sequence[int]
) -> dict[int, list[Matrix]]:
    """Hotelling's region. A weighted mean has the variance Σw²dd' / (Σw)², d being a deviation."""
    scatter = np.zeros((max(groups) + 1, 2, 2))
    squares = np.zeros(max(groups) + 1)
    whole = True
    for group, scores, weights in cloud.members(groups):
        deviations = (scores - cloud.mean(group)) * weights[:, None]
        scatter[group] += deviations.T @ deviations
        squares[group] += weights @ weights
        whole = whole and not (weights % 1).any()
    kind = request.analysis.spec.weight and request.analysis.spec.weight.kind
    copies = kind == "frequency" or (kind is None and whole)
    shapes: dict[int, list[Matrix]] = {}
    for group in groups:
        total = cloud.total(group)
        size = total if copies else total**2 / squares[group]
        covariance = cloud.covariance(group) / total if copies else scatter[group] / total**2
        shapes[group] = []
        if size >= 3:  # F with 2 degrees of freedom above has this closed form
            radius = math.sqrt(size * ((1 - _LEVEL) ** (-2 / (size - 2)) - 1))
            shapes[group] = [plane.ellipse(cloud.mean(group), covariance, radius)]
    return shapes


def _hulls(cloud: Cloud, groups: Sequence[int]) -> dict[int, list[Matrix]]:
    from scipy.spatial import ConvexHull

    corners = {group: np.empty((0, 2)) for group in groups}
    for group, scores, _ in cloud.members(groups):
        points = np.vstack([corners[group], scores])
        # Joggling lets points that lie on one line have a hull too.
        corners[group] = (
            points[ConvexHull(points, qhull_options="QJ").vertices] if len(points) > 2 else points
        )
    return {group: [points] for group, points in corners.items()}


def _contours(
    cloud: Cloud, groups: Sequence[int], held: Sequence[float]
) -> dict[int, list[Matrix]]:
    """Of a Gaussian kernel density with Scott's bandwidth, counted on a grid."""
    from contourpy import contour_generator

    room = 0.3 * np.maximum(cloud.high - cloud.low, 1e-6)
    edges = np.linspace(cloud.low - room, cloud.high + room, _GRID + 1).T
    centres = (edges[:, 1:] + edges[:, :-1]) / 2
    counts = {g: np.zeros((_GRID, _GRID)) for g in groups}
    sizes = dict.fromkeys(groups, 0)
    for group, scores, weights in cloud.members(groups):
        counts[group] += np.histogram2d(scores[:, 0], scores[:, 1], list(edges), weights=weights)[0]
        sizes[group] += len(scores)
    shapes = {}
    for group in groups:
        widths = np.sqrt(cloud.covariance(group).diagonal().clip(0)) * sizes[group] ** (-1 / 6)
        # Answers take few values, so a narrow kernel would trace their lattice.
        widths = np.maximum(widths, 2.5 * (centres[:, 1] - centres[:, 0]))
        across, up = (
            np.exp(-0.5 * ((c - c[:, None]) / w) ** 2) for c, w in zip(centres, widths, strict=True)
        )
        density = across @ counts[group] @ up
        density[[0, -1]] = density[:, [0, -1]] = 0  # so that every line closes
        falling = np.sort(density, axis=None)[::-1]
        levels = falling[np.searchsorted(falling.cumsum() / falling.sum(), held)]
        tracer = contour_generator(centres[0], centres[1], density.T, line_type="Separate")
        shapes[group] = [np.asarray(line) for level in levels for line in tracer.lines(level)]
    return shapes
