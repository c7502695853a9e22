"""The mean of each cell and its sampling error, by linearization (Lumley, 2010).

Means are cells × columns, and their covariances columns × cells × cells. Without a survey design
the cells are independent, and so the covariances are diagonal.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.coding.survey_design import Design
from mca_cli.engine.design import Totals
from mca_cli.engine.many_tests import holm
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.sample import Sample
from mca_cli.followups.compare.cells import Cells
from mca_cli.sums import Additive

LEVEL = 0.95
_FEW = 10  # cases: a smaller cell takes the variance that is usual within the cells


@dataclass(frozen=True)
class _Sums(Additive):
    """For each cell, the sums of 1, y and y², weighted by w (plain) and by w² (heavy)."""

    cases: Vector
    plain: Matrix  # (3, cells, columns)
    heavy: Matrix


class Change(NamedTuple):
    differences: Matrix
    p: Matrix


class Means(NamedTuple):
    cases: Vector
    weights: Vector
    sizes: Vector  # of a simple random sample that is as precise, but for any design
    means: Matrix
    variances: Matrix  # among the cases
    covariances: Matrix  # among the means
    freedoms: Vector

    @staticmethod
    def of(sample: Sample, cells: Cells) -> "Means":
        sums = sample.fold(partial(_sums, cells), "Placing the groups")
        weights = sums.plain[0, :, 0]
        means = ratio(sums.plain[1], sums.plain[0])
        centres = np.nan_to_num(means)
        variances = np.nan_to_num(ratio(sums.plain[2], sums.plain[0]) - centres**2).clip(0)
        if sample.sampling.sampled:
            sizes = np.nan_to_num(ratio(weights**2, sums.heavy[0, :, 0]))
            scatter = sums.heavy[2] - 2 * centres * sums.heavy[1] + centres**2 * sums.heavy[0]
            factors = ratio(sums.cases, (sums.cases - 1) * weights**2)
            errors = scatter.clip(0) * factors[:, None]
        else:
            sizes = weights
            errors = ratio(variances, (weights[:, None] - 1).clip(0))
        covariances = np.array([np.diag(column) for column in np.nan_to_num(errors).T])
        freedoms = sizes - 1
        if design := sample.sampling.design:
            totals = sample.fold(partial(_totals, design, cells, centres, weights))
            spread = design.units.spread(totals)
            covariances = spread.covariances
            freedoms = np.fmin(freedoms, _freedoms_of_cells(design, totals))
        return Means(
            cases=sums.cases,
            weights=weights,
            sizes=sizes,
            means=means,
            variances=variances,
            covariances=covariances,
            freedoms=freedoms,
        )

    @property
    def errors(self) -> Matrix:
        """NaN where nothing shows how the cases vary."""
        squares = np.diagonal(self.covariances, axis1=1, axis2=2).T
        return np.where(self.freedoms[:, None] > 0, np.sqrt(squares.clip(0)), np.nan)

    @property
    def critical_values(self) -> Vector:
        from scipy.special import stdtrit

        return stdtrit(np.where(self.freedoms > 0, self.freedoms, np.nan), (1 + LEVEL) / 2)

    def changes(self, references: Mask) -> Change:
        """Each cell against the pooled cells of its row in `references`, by Welch's test."""
        from scipy.special import stdtr

        pooling = references * self.weights
        pooling = ratio(pooling, pooling.sum(axis=1, keepdims=True))
        contrasts = np.eye(len(self.weights)) - pooling
        differences = contrasts @ np.nan_to_num(self.means) + 0 * self.means
        variances = np.array(
            [((contrasts @ each) * contrasts).sum(1) for each in self.covariances]
        ).T
        parts = contrasts[:, :, None] ** 2 * np.nan_to_num(self.errors) ** 2
        spread = np.einsum("ijk,j->ik", parts**2, 1 / self.freedoms.clip(1e-9))
        freedoms = ratio(parts.sum(axis=1) ** 2, spread)
        values = ratio(np.abs(differences), np.sqrt(np.where(variances > 1e-20, variances, 0)))
        is_estimated = (self.freedoms > 0) & (references @ self.freedoms.clip(0) > 0)
        return Change(
            differences, np.where(is_estimated[:, None], 2 * stdtr(freedoms, -values), np.nan)
        )

    def share_intervals(self) -> tuple[Matrix, Matrix]:
        """Wilson's, at the size that gives the same error, so that they stay within 0 and 1."""
        shares = self.means.clip(0, 1)
        sizes = ratio(shares * (1 - shares), self.errors**2 * (self.errors > 1e-9))
        sizes = np.where(np.isnan(sizes), self.sizes[:, None], sizes)
        pull = ratio(self.critical_values[:, None] ** 2, sizes)
        middle = (shares + pull / 2) / (1 + pull)
        half = np.sqrt(pull * shares * (1 - shares) + pull**2 / 4) / (1 + pull)
        return (middle - half).clip(0), (middle + half).clip(max=1)

    def steadied(self, column: int) -> Matrix:
        """The covariances of one column, for a joint test that one tiny cell must not decide."""
        usual = np.average(self.variances[:, column], weights=self.weights)
        covariances = self.covariances[column].copy()
        for cell in np.flatnonzero((self.cases > 0) & (self.cases < _FEW)):
            covariances[cell, cell] = max(covariances[cell, cell], usual / self.sizes[cell])
        return covariances


def borne_out(p: Matrix) -> Mask:
    """The tests that pass Holm's correction, among those that could be made."""
    passed = np.zeros(p.shape, bool)
    passed[np.isfinite(p)] = holm(p[np.isfinite(p)])
    return passed


def _sums(cells: Cells, cases: Cases) -> _Sums:
    _, members, weights, values = cells.rows(cases)

    def powers(amounts: Vector) -> Matrix:
        totals = np.bincount(members, amounts, cells.count)[:, None].repeat(values.shape[1], axis=1)
        sums = [
            np.column_stack([np.bincount(members, amounts * y, cells.count) for y in own.T])
            for own in (values, values**2)
        ]
        return np.array([totals, *sums], float)

    counts = np.bincount(members, minlength=cells.count).astype(float)
    return _Sums(counts, powers(weights), powers(weights**2))


def _totals(design: Design, cells: Cells, means: Matrix, totals: Vector, cases: Cases) -> Totals:
    positions, members, weights, values = cells.rows(cases)
    terms = (weights / totals[members])[:, None] * (values - means[members])
    sites = design.sites(cases.block)[positions]
    return design.units.totals(sites, members, cells.count, terms, weights)


def _freedoms_of_cells(design: Design, totals: Totals) -> Vector:
    """The units that hold a cell's cases, less their strata (Korn and Graubard, 1999)."""
    if not design.units.clustered:
        return np.full(totals.weights.shape[1], np.inf)
    pairs = [design.units.occupied(column) for column in totals.weights.T]
    return np.array([units - strata for units, strata in pairs], float)
