"""A fitted two-way table, category by category."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine import two_way_confidence
from mca_cli.engine.independence import ChiSquare, remaining_p
from mca_cli.engine.sparse_table import is_sparse, permutation_p
from mca_cli.engine.two_way import Metric
from mca_cli.errors import AnalysisError
from mca_cli.notes import Notes
from mca_cli.spec.model import Spec
from mca_cli.two_way.crosstab import Crosstab


@dataclass(frozen=True)
class SidePoints:
    """The categories of one side. An empty one has mass 0 and NaN for the rest."""

    supplementary: Mask
    active: Mask  # neither supplementary nor empty
    constrained: Mask  # shares its scores with another
    positions: Integers  # of the active ones in the sample, where an equality set is one category
    masses: Vector
    inertias: Vector
    scores: Matrix
    contributions: Matrix
    squared_cosines: Matrix


@dataclass(frozen=True)
class TwoWayFit:
    spec: Spec
    crosstab: Crosstab
    metric: Metric
    rows: SidePoints
    columns: SidePoints
    powers: tuple[float, float]  # of the singular values, in the rows' and the columns' scores
    sample: two_way_confidence.TwoWaySample
    distinct: Mask  # for each dimension kept: its singular value is not tied
    notes: Notes
    chi_square: Callable[[], ChiSquare]  # the test of independence

    @property
    def dimensions(self) -> int:
        return len(self.distinct)

    @property
    def singular_values(self) -> Vector:
        return self.sample.singular_values

    @property
    def percents(self) -> Vector:
        """Every dimension's share of the total inertia."""
        inertias = self.singular_values**2
        return 100 * inertias / float(inertias.sum())

    def remaining_p(self) -> Vector:
        return remaining_p(self.chi_square(), self.singular_values, self.sample.shares.shape)

    @cached_property
    def permuted_p(self) -> float | None:
        """Of independence, for a table of plain counts that is too sparse for the usual test."""
        counts = self.sample.shares * self.sample.size
        is_counted = self.crosstab.survey is None and np.allclose(counts, counts.round(), atol=1e-6)
        if self.metric == "chi_square" and is_counted and is_sparse(counts):
            return permutation_p(counts.round().astype(np.int64))
        return None

    def singular_value_confidence(self) -> tuple[Vector, Matrix]:
        """Standard deviations and correlations."""
        covariance = two_way_confidence.singular_value_covariance(self.sample, self.distinct)
        return two_way_confidence.deviations_and_correlations(covariance)

    def score_confidence(self, axis: int) -> tuple[Matrix, Matrix]:
        """Standard deviations and correlations of each active row's (0) or column's (1) scores."""
        covariances = self.score_covariances(axis, self.powers[axis])
        return two_way_confidence.deviations_and_correlations(covariances)

    def score_covariances(self, axis: int, power: float) -> Matrix:
        """(active points, dimensions, dimensions), under this power of the singular values."""
        sample = self.sample.transposed() if axis else self.sample
        work = len(sample.shares) * sample.shares.size * self.dimensions**2
        if work > limits.TWO_WAY_CONFIDENCE:
            raise AnalysisError(
                f"the table is too large for {('row', 'column')[axis]}_confidence: points x "
                f"cells x dimensions squared is {work:,}, and the limit is "
                f"{limits.TWO_WAY_CONFIDENCE:,}. Choose other tables."
            )
        covariances = two_way_confidence.row_covariances(sample, self.distinct, power)
        return covariances[(self.rows, self.columns)[axis].positions]
