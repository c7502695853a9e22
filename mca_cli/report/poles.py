"""The one reading of a dimension: which categories stand at each of its ends.

The opening summary, the arrows on a map and the description of the dimensions all go by it.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Point
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.naming.words import is_yes_or_no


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


def answers_alike(points: Sequence[Point], by_heading: bool) -> dict[int, tuple[int, ...]]:
    """For each category, those that are the same answer to the other items of its set.

    Outside a set, a word such as "None" means the same only on the same scale, and a code never.
    """
    scales: dict[ShownVariable, set[str]] = {}
    for point in points:
        scales.setdefault(point.variable, set()).add(point.label)
    alike: dict[object, list[int]] = {}
    for index, point in enumerate(points):
        variable = point.variable
        among = (variable.heading if by_heading else variable.battery) or frozenset(
            scales[variable]
        )
        bare = not any(map(str.isalpha, point.label)) and not variable.stem
        key = index if bare or is_yes_or_no(point.label) else (among, point.label)
        alike.setdefault(key, []).append(index)
    return {index: members for members in map(tuple, alike.values()) for index in members}


class Theme(NamedTuple):
    """One answer at one end of an axis, to one item or to several of a set."""

    points: list[Point]  # the largest contributor first
    offered: list[Point]  # that answer to every item of the set, wherever it lies
    share: float


def themes(points: Sequence[Point], axis: int, by_heading: bool) -> list[list[Theme]]:
    """At the negative and at the positive end, the largest first."""
    ranked = weighed(points, axis)
    alike = answers_alike(ranked, by_heading)
    found = []
    for positive in (False, True):
        groups: dict[tuple[int, ...], list[Point]] = {}
        for index, point in enumerate(ranked):
            if (point.coordinates[axis] > 0) == positive and point.ctr[axis] > 0:
                groups.setdefault(alike[index], []).append(point)
        end = [
            Theme(group, [ranked[index] for index in offered], share_of(group, axis))
            for offered, group in groups.items()
        ]
        found.append(sorted(end, key=lambda theme: -theme.share))
    return found


def share_of(points: Sequence[Point], axis: int) -> float:
    return round(float(sum(point.ctr[axis] for point in points)), 12)


def ends(analysis: Analysis, points: Sequence[Point], axis: int, most: int) -> list[list[Point]]:
    """So many categories at the negative and at the positive end, in the order of their themes.

    Each theme that contributes more than the average category gives its leader first.
    """
    found: list[list[Point]] = [[], []]
    for side in (0, 1):  # of a two-way table, the rows and then the columns
        active = [point for point in points if point.side == side and not point.supplementary]
        average = share_of(weighed(active, axis), axis) / max(1, len(active)) - 1e-12
        by_end = themes(active, axis, bool(analysis.spec.headings))
        for end, own in zip(found, by_end, strict=True):
            large = [theme for theme in own if theme.share >= average] or own[:1]
            leaders = [theme.points[0] for theme in large]
            others = [p for theme in large for p in theme.points[1:] if p.ctr[axis] >= average]
            end += [*leaders, *sorted(others, key=lambda p: -round(p.ctr[axis], 12))][:most]
    return found
