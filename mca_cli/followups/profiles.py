"""How groups of cases, such as clusters, share the categories of every variable."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import answering
from mca_cli.report.category_points import sentence_length
from mca_cli.report.naming.category_names import category_names
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.tables import layout


class Profiles(NamedTuple):
    """A row for each category and a column for each group, over the base of its variable."""

    names: list[tuple[str, str, str]]  # variable, category, label
    variables: Integers
    active: Mask
    counts: Matrix
    bases: Matrix  # the weight of each group's cases that answer the category's variable

    @staticmethod
    def of(fit: Fit, per_slot: Matrix) -> "Profiles":
        """From the sum of `slot_counts`. The rows are the points; a measurement's are empty."""
        points = fit.points
        slots = answering(points) & ~measured(fit)[points.coder.slot_variables]
        counts = points.gathered(per_slot * slots[:, None])
        bases = group_sums(counts, points.variables, len(fit.variables))[points.variables]
        return Profiles(
            points.names(points.point_slots), points.variables, points.active, counts, bases
        )

    @property
    def percents(self) -> Matrix:
        return 100 * ratio(self.counts, self.bases)

    @property
    def shown(self) -> Integers:
        """The rows that have cases in their base."""
        return np.flatnonzero(self.counts.any(axis=1))


def measured(fit: Fit) -> Mask:
    """The variables that are uncut measurements, whose two points are no categories."""
    return np.array([variable.codebook.deviation > 0 for variable in fit.sample.coder.variables])


def slot_counts(cases: Cases, labels: Integers, count: int, power: int = 1) -> Matrix:
    """For each slot and group, the sum of its active cases' weights to this power."""
    weights = cases.weights**power * cases.active
    return np.column_stack([cases.indicators.sums(weights * (labels == g)) for g in range(count)])


class _Category(NamedTuple):
    variable: ShownVariable
    category: str
    label: str


def short_names(fit: Fit, rows: Iterable[int]) -> dict[int, str]:
    """Of these points, for a sentence."""
    variables = layout.shown(fit.variables)
    names = fit.points.names(fit.points.point_slots)
    categories = {r: _Category(variables[fit.points.variables[r]], *names[r][1:]) for r in rows}
    length = sentence_length(fit.spec)
    return dict(zip(categories, category_names(list(categories.values()), length), strict=True))
