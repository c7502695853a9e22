"""The sums over cases that every method starts from, and what every method ends with."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector

LinearMap = Callable[[Matrix], Matrix]


def scattered(rows: Matrix, where: Mask) -> Matrix:
    """The rows at these places, and zeros at the others."""
    if where.all():
        return rows
    whole = np.zeros((len(where), rows.shape[1]))
    whole[where] = rows
    return whole


@dataclass(frozen=True)
class Problem:
    """All categories with cases, active and supplementary, in the notation of the method page."""

    frequencies: Vector  # d
    weights: Vector  # v, of each category's variable; 1 if supplementary
    variables: Integers  # which variable each category is of
    active: Mask  # of an active variable
    kept: Mask  # active and not excluded
    products: Matrix | LinearMap  # the active columns of C = G′ W M*⁻¹ G, or their product
    diagonal: Vector  # of C
    total_weight: float  # n_w
    variable_weight: float  # m_w

    @cached_property
    def masses(self) -> Vector:
        """v d / tr(M* W)."""
        weighted = self.weights * self.frequencies
        return weighted / weighted[self.active].sum()

    @cached_property
    def inertias(self) -> Vector:
        """Of each category point: v C_rr / d − mass."""
        return self.weights * self.diagonal / self.frequencies - self.masses

    @property
    def variable_count(self) -> int:
        return len(set(self.variables[self.active].tolist()))

    @property
    def dense(self) -> bool:
        return isinstance(self.products, np.ndarray)

    @cached_property
    def scale(self) -> Vector:
        """√(v d / (n_w m_w)), which takes category points to where the problem is symmetric."""
        total = self.total_weight * self.variable_weight
        return np.sqrt(self.weights * self.frequencies / total)

    def without_empty(self) -> "Problem":
        """For a bootstrap replicate, which may lack a category."""
        assert isinstance(self.products, np.ndarray)
        if (present := self.frequencies > 0).all():
            return self
        per_category = ("frequencies", "weights", "variables", "active", "kept", "diagonal")
        products = self.products[np.ix_(present, present[self.active])]
        return replace(
            self, products=products, **{f: getattr(self, f)[present] for f in per_category}
        )

    def centroids(self, coefficients: Matrix) -> Matrix:
        """Y = D⁻¹ C V A, for the object scores X = M*⁻¹ G V A."""
        weighted = (self.weights[:, None] * coefficients).compress(self.active, axis=0)
        sums = self.products(weighted) if callable(self.products) else self.products @ weighted
        return sums / self.frequencies[:, None]

    def coefficients(self, axes: Matrix) -> Matrix:
        """A, centred, from vectors of the symmetric problem."""
        points = scattered(axes, self.kept) / self.scale[:, None]
        return points - np.outer(self.active, self.masses @ points)

    def times_residuals(self, axes: Matrix) -> Matrix:
        """The kept rows of `residuals`, times a matrix, without forming them."""
        centroids = self.centroids(self.coefficients(axes))
        return (self.scale[:, None] * centroids).compress(self.kept, axis=0)

    @cached_property
    def residuals(self) -> Matrix:
        """S′S for the standardized residuals S: all rows, and the kept columns.

        The eigenvalues of its kept rows are the inertias of the dimensions.
        """
        assert isinstance(self.products, np.ndarray)
        root = np.sqrt(self.weights / self.frequencies)
        trivial = np.sqrt(self.masses)
        scaled = root[:, None] * self.products[:, self.kept[self.active]] * root[self.kept]
        return scaled - np.outer(trivial, trivial[self.kept])


@dataclass(frozen=True)
class Solution:
    """Each matrix has a column per dimension, and a row per category of the problem."""

    coefficients: Matrix  # A: the standard object scores are M*⁻¹ G V A
    centroids: Matrix  # Y: the mean standard score of each category's cases
    standard: Matrix  # standard coordinates of the categories
    loadings: Matrix  # the same as unit vectors: a kept category's square is its contribution
    variances: Vector  # I, of the homogeneity analysis
    inertias: Vector  # the method's own
    total: float | None  # the inertia that percentages are of
    point_inertias: Vector  # each category's inertia, over all dimensions
    object_inertias: Vector  # the inertias that the objects' squared cosines refer to
    share: float | None = None  # JCA explains inertia with all its dimensions together
    history: Vector = field(default_factory=lambda: np.empty(0))  # the fit, from the start on
    converged: bool = True
    error: float = 0.0  # the largest distance of a printed figure from the optimum's
    # Where the eigenvalues are not the centroids' own sums of squares, what they are the sums of.
    restricted: Matrix | None = None
    values: Vector | None = None  # y, of the categories that have a scaling level; else NaN
    correlations: Matrix | None = None  # among the dimensions, after an oblique rotation

    @property
    def quantifications(self) -> Matrix:
        return self.centroids if self.restricted is None else self.restricted

    @property
    def explained(self) -> Vector:
        """Each dimension's part of the fit. The variances of correlated dimensions overlap."""
        return self.variances if self.correlations is None else self.inertias

    def mirrored(self, signs: Vector) -> "Solution":
        correlations = self.correlations
        return replace(
            self,
            correlations=None if correlations is None else correlations * np.outer(signs, signs),
            coefficients=self.coefficients * signs,
            centroids=self.centroids * signs,
            standard=self.standard * signs,
            loadings=self.loadings * signs,
            restricted=None if self.restricted is None else self.restricted * signs,
        )
