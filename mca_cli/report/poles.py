"""The one reading of a dimension: which categories stand at each of its ends.

The opening summary, the arrows on a map and the description of the dimensions all go by it.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.report.category_points import Point


def pooled_contributions(
    contributions: Vector, coordinates: Vector, variables: Sequence[Hashable], is_amount: Mask
) -> Vector:
    """An amount spreads its share over its values. Each side's goes to its strongest value.

    >>> pooled_contributions(
    ...     np.array([0.25, 0.125, 0.25]), np.array([-2, -1, 1]), ["kids"] * 3, np.ones(3, bool)
    ... ).tolist()
    [0.375, 0.0, 0.25]
    """
    pooled = np.nan_to_num(contributions)
    sides: dict[tuple[Hashable, bool], list[int]] = {}
    for row in np.flatnonzero(is_amount).tolist():
        sides.setdefault((variables[row], bool(coordinates[row] > 0)), []).append(row)
    for rows in sides.values():
        total = pooled[rows].sum()
        strongest = rows[int(pooled[rows].round(12).argmax())]
        pooled[rows] = 0.0
        pooled[strongest] = total
    return pooled


def weighed(points: Sequence[Point], axis: int) -> list[Point]:
    """The active points that count in the reading of an axis, the largest contributor first."""
    active = [point for point in points if not point.supplementary and point.ctr[axis] >= 0]
    shares = pooled_contributions(
        np.array([point.ctr[axis] for point in active]),
        np.array([point.coordinates[axis] for point in active]),
        [point.variable for point in active],
        np.array([point.variable.is_amount for point in active], bool),
    )
    pooled = []
    for point, share in zip(active, shares.tolist(), strict=True):
        if share or not point.variable.is_amount:
            contributions = point.ctr.copy()
            contributions[axis] = share
            pooled.append(point._replace(ctr=contributions))
    return sorted(pooled, key=lambda point: -round(point.ctr[axis], 12))


def ends(points: Sequence[Point], axis: int, most: int) -> list[list[Point]]:
    """At the negative and at the positive end: those that contribute more than the average."""
    found: list[list[Point]] = [[], []]
    for side in (0, 1):  # of a two-way table, the rows and then the columns
        active = [point for point in points if point.side == side and not point.supplementary]
        ranked = weighed(active, axis)
        average = sum(point.ctr[axis] for point in ranked) / max(1, len(active))
        for positive, end in enumerate(found):
            members = [point for point in ranked if (point.coordinates[axis] > 0) == positive]
            large = [point for point in members if point.ctr[axis] >= average - 1e-12]
            end += (large or members[:1])[:most]
    return found
