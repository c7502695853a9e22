"""The few special functions that common runs need. SciPy's take a quarter second to import."""

import math
from statistics import NormalDist

import numpy as np

from mca_cli.arrays import Matrix, Vector

_LEAST_LOG = -700  # of a probability that a float still holds


def log_gamma(values: Matrix) -> Matrix:
    return np.reshape([math.lgamma(value) for value in values.ravel().tolist()], values.shape)


def normal_quantiles(log_tails: Vector) -> Vector:
    """The z whose upper tail has this logarithm."""
    return np.array([_normal_quantile(log_tail) for log_tail in log_tails.tolist()])


def chi_square_tail(df: int, statistic: float) -> float:
    """Σ e⁻ˣ xᵏ / k! over k = df/2 − 1, df/2 − 2, ... down to 0 or ½, with x half the statistic."""
    if df < 1 or math.isnan(x := statistic / 2):
        return math.nan
    if x <= 0:
        return 1.0
    powers = np.arange(df % 2 / 2, df / 2 - 0.5)
    terms = np.exp(powers * math.log(x) - x - log_gamma(powers + 1))
    return min(float(terms.sum()) + df % 2 * math.erfc(math.sqrt(x)), 1.0)


def _normal_quantile(log_tail: float) -> float:
    if log_tail > _LEAST_LOG:
        return -NormalDist().inv_cdf(math.exp(log_tail))
    z = math.sqrt(-2 * log_tail)
    for _ in range(5):  # so far out the tail is φ(z) / z × (1 − 1/z² + 3/z⁴), to eight digits
        mills = (1 - z**-2 + 3 * z**-4) / z
        z = math.sqrt(2 * (math.log(mills) - log_tail) - math.log(2 * math.pi))
    return z
