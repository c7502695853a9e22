"""What each scaling level allows a variable's values to be, as a weighted regression."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector

# From a target and the weights of its entries to the nearest values that are allowed.
Regression = Callable[[Vector, Vector], Vector]


def free(target: Vector, weights: Vector) -> Vector:
    return target


def linear(numbers: Vector, target: Vector, weights: Vector) -> Vector:
    shares = weights / weights.sum()
    centred = numbers - shares @ numbers
    variance = shares @ centred**2
    return shares @ target + centred * (shares @ (centred * target) / variance if variance else 0)


def monotone(target: Vector, weights: Vector) -> Vector:
    """Pool adjacent violators. SciPy's version takes longer to import than a whole fit takes."""
    pools: list[tuple[float, float, int]] = []
    for mean, weight in zip(target.tolist(), weights.tolist(), strict=True):
        size = 1
        while pools and pools[-1][0] > mean:
            earlier, its_weight, its_size = pools.pop()
            mean = (mean * weight + earlier * its_weight) / (weight + its_weight)
            weight = weight + its_weight
            size = size + its_size
        pools.append((mean, weight, size))
    return np.array([mean for mean, _, size in pools for _ in range(size)])


def spline(numbers: Vector, weights: Vector, degree: int, knots: int, rising: bool) -> Regression:
    """The numbers are in rising order, and there are at least two."""
    return partial(
        _on_basis, i_splines(numbers, quantile_knots(numbers, weights, knots), degree), rising
    )


def quantile_knots(numbers: Vector, weights: Vector, count: int) -> Vector:
    """Those that coincide count once, and one at either end is no interior knot."""
    shares = np.cumsum(weights) / weights.sum()
    places = np.searchsorted(shares, np.arange(1, count + 1) / (count + 1) - 1e-12)
    return numbers[sorted(set(places.tolist()) - {0, len(numbers) - 1})]


def i_splines(numbers: Vector, knots: Vector, degree: int) -> Matrix:
    """Each column rises from 0 to 1: it is the sum of the B-splines from one of them on."""
    from scipy.interpolate import BSpline

    sequence = np.r_[[numbers[0]] * (degree + 1), knots, [numbers[-1]] * (degree + 1)]
    b_splines = BSpline.design_matrix(numbers, sequence, degree).toarray()
    return np.cumsum(b_splines[:, ::-1], axis=1)[:, -2::-1]


def _on_basis(basis: Matrix, rising: bool, target: Vector, weights: Vector) -> Vector:
    """The constant is free, so it is taken out first."""
    from scipy.optimize import nnls

    shares = weights / weights.sum()
    centred = basis - shares @ basis
    mean = shares @ target
    roots = np.sqrt(shares)
    system = roots[:, None] * centred, roots * (target - mean)
    slopes = nnls(*system, maxiter=1000)[0] if rising else np.linalg.lstsq(*system, rcond=1e-10)[0]
    return mean + centred @ slopes
