"""Each group's own cross-products, and the axes that it would have alone.

Vectors and matrices are over the active points of the map. With levels, a group keeps the map's
quantifications, and only its axes are its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.compare.cells import Cells
from mca_cli.sums import Additive


@dataclass(frozen=True)
class GroupSums(Additive):
    """A row for each group."""

    cases: Vector
    weights: Vector
    squared_weights: Vector
    of_slots: Matrix  # the weighted frequencies, with gaps and with answers that the map lacks
    products: Matrix  # G′ W M*⁻¹ G, among the active points

    @staticmethod
    def of(fit: Fit, cells: Cells) -> "GroupSums":
        return fit.sample.fold(partial(_sums, cells, fit.points), "Crossing within the groups")


class Axes(NamedTuple):
    inertias: Vector
    centroids: Matrix  # NaN for a category that nobody has


@dataclass(frozen=True)
class Space:
    """What every group shares with the map."""

    weights: Vector  # of each point's variable
    variables: Integers
    kept: Mask
    values: Vector  # the quantifications; NaN for a nominal variable
    frequencies: Vector  # the map's

    @staticmethod
    def of(fit: Fit) -> "Space":
        problem = fit.problem
        active = problem.active
        values = fit.solution.values
        return Space(
            weights=problem.weights[active],
            variables=problem.variables[active],
            kept=problem.kept[active],
            values=np.full(active.sum(), np.nan) if values is None else values[active],
            frequencies=problem.frequencies[active],
        )

    def solved(self, products: Matrix, dimensions: int) -> Axes:
        """With fewer dimensions, if it has no more."""
        frequencies = products @ self.weights
        masses = self.weights * frequencies
        roots = np.sqrt(masses / masses.sum())
        scale = np.nan_to_num(ratio(self.weights, np.sqrt(masses)))
        matrix = scale[:, None] * products * scale - np.outer(roots, roots)
        if np.isnan(self.values).all():
            toward = matrix[:, self.kept]
            inertias, vectors = np.linalg.eigh(toward[self.kept])
        else:
            directions = self._directions(roots)
            toward = matrix @ directions
            inertias, vectors = np.linalg.eigh(directions.T @ toward)
        count = min(dimensions, int((inertias > 1e-9).sum()))
        inertias = inertias[::-1][:count]
        spread = toward @ vectors[:, ::-1][:, :count] / np.sqrt(inertias)
        return Axes(inertias, ratio(spread, roots[:, None]))

    def turned(self, centroids: Matrix, target: Matrix) -> tuple[Matrix, Vector]:
        """The centroids after Procrustes rotation, and Tucker's congruence on each dimension."""
        rows = self.kept & ~np.isnan(centroids[:, 0] + target[:, 0])
        roots = np.sqrt(self.frequencies[rows])[:, None]
        own = roots * centroids[rows]
        other = roots * target[rows]
        left, _, right = np.linalg.svd(own.T @ other)
        own = own @ left @ right
        lengths = np.linalg.norm(own, axis=0) * np.linalg.norm(other, axis=0)
        return centroids @ left @ right, ratio((own * other).sum(axis=0), lengths)

    def _directions(self, roots: Vector) -> Matrix:
        nominal = np.isnan(self.values) & self.kept
        scaled = np.unique(self.variables[~np.isnan(self.values)])
        joined = (np.nan_to_num(self.values) * roots * self.kept)[:, None]
        columns = np.c_[
            np.eye(len(roots))[:, nominal], joined * (self.variables[:, None] == scaled)
        ]
        return np.nan_to_num(ratio(columns, np.linalg.norm(columns, axis=0)))


def members_of(cells: Cells, cases: Cases) -> Sequence[Integers]:
    """The rows of each group, and last those that do not count."""
    groups = cells.by.of_cases(cases)
    groups = np.where((groups < 0) | (cells.weights(cases) <= 0), len(cells.by), groups)
    ends = np.bincount(groups, minlength=len(cells.by) + 1).cumsum()
    return np.split(np.argsort(groups, kind="stable"), ends[:-1])


def _sums(cells: Cells, points: Points, cases: Cases) -> GroupSums:
    coder = points.coder
    count = len(cells.by)
    size = int(points.active.sum())
    weights = cells.weights(cases)
    answered = cases.indicators.times(coder.weights * coder.active * (points.slot_points >= 0))
    shares = weights / np.where(answered > 1e-9, answered, np.inf)
    totals = np.zeros((3, count))
    of_slots = np.zeros((count, len(coder.gaps)))
    products = np.zeros((count, size, size))
    for group, rows in enumerate(members_of(cells, cases)[:count]):
        if len(rows):
            own = cases.indicators.take(rows)
            totals[:, group] = len(rows), weights[rows].sum(), weights[rows] @ weights[rows]
            of_slots[group] = own.sums(weights[rows])
            products[group] = points.both(own.cross(shares[rows], coder.active))[points.active]
    return GroupSums(totals[0], totals[1], totals[2], of_slots, products)
