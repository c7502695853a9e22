"""Object scores, as a look-up of each case's answers."""

from dataclasses import dataclass, replace

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.engine.indicators import Indicators
from mca_cli.engine.statistics import ratio


@dataclass(frozen=True)
class Projection:
    """x = Σ coefficients / m*^exponent − offset, summed over the columns of G that a case has.

    The exponent is 1 under the chi-square distance and 1/2 under Hellinger's.
    """

    weights: Vector  # what each column adds to m*
    coefficients: Matrix
    exponent: float = 1.0
    offset: Vector | float = 0.0
    shifts: Matrix | None = None  # a further offset, by the columns that a case has

    def answered(self, indicators: Indicators) -> Vector:
        return indicators.times(self.weights)

    def scores(self, indicators: Indicators, answered: Vector) -> Matrix:
        """NaN for a case with no valid answer."""
        sums = indicators.power(self.exponent).times(self.coefficients)
        scores = ratio(sums, answered[:, None] ** self.exponent) - self.offset
        return scores if self.shifts is None else scores - indicators.times(self.shifts)

    def only(self, columns: Mask) -> "Projection":
        coefficients = self.coefficients * columns[:, None]
        return replace(self, weights=self.weights * columns, coefficients=coefficients)

    def scaled(self, factors: Vector) -> "Projection":
        return replace(
            self,
            coefficients=self.coefficients * factors,
            offset=self.offset * factors,
            shifts=None if self.shifts is None else self.shifts * factors,
        )


@dataclass(frozen=True)
class Distance:
    """The squared distance of a case from the centre, expanded so that it too is a look-up."""

    squares: Vector
    products: Vector
    centre: float
    exponent: float = 1.0

    def squared(self, indicators: Indicators, answered: Vector, columns: Mask) -> Vector:
        scale = ratio(1.0, answered**self.exponent)
        squares = indicators.power(2 * self.exponent).times(self.squares * columns) * scale**2
        products = indicators.power(self.exponent).times(self.products * columns) * scale
        return np.maximum(squares - 2 * products + self.centre, 0)


@dataclass(frozen=True)
class QuantifiedDistance:
    """A variable with a scaling level counts by its one value, and not by its categories."""

    nominal: Distance
    values: Matrix  # a column for each such variable
    centres: Vector

    def squared(self, indicators: Indicators, answered: Vector, columns: Mask) -> Vector:
        values = ratio(indicators.times(self.values * columns[:, None]), answered[:, None])
        scaled = ((values - self.centres) ** 2).sum(axis=1)
        return self.nominal.squared(indicators, answered, columns) + scaled
