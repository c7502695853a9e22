"""The inertias that unrelated variables give by chance: by a formula, and by permutation."""

from dataclasses import replace

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.problem import Problem
from mca_cli.engine.statistics import group_sums, ratio


def noise_inertias(count: int, free: float, variables: int, size: float, skew: float) -> Vector:
    """About the 95th percentile of each leading inertia, in units of 1/K.

    For many variables the first is (1 + √((J − K)/n))², the edge of Marchenko and Pastur's law,
    J − K being `free`. A variable's own block holds no noise, which matters when they are few.
    Later inertias follow the semicircle down. `skew` is Σw Σw³ / (Σw²)²: heavy cases add to all.
    """
    noisy = free * (variables - 1) / variables
    edge = 2 * np.sqrt(noisy) + 0.3 / noisy ** (1 / 6)  # and the spread of the largest about it
    angles = np.linspace(0, np.pi, 200)
    tails = (angles - np.sin(2 * angles) / 2) / np.pi
    quantiles = np.cos(np.interp(np.arange(count) / free, tails, angles))
    return 1 + quantiles * edge / np.sqrt(size) + skew * free * (1 - 2 / variables) / size


def apportioned(shares: Vector, size: int) -> Integers:
    """Whole counts in these proportions that sum to `size`, by the largest remainders."""
    exact = shares / shares.sum() * size
    counts = np.floor(exact + 1e-9).astype(int)
    counts[np.argsort(counts - exact.round(9), kind="stable")[: size - counts.sum()]] += 1
    return counts


def rescaled(problem: Problem, factor: float) -> Problem:
    """With the chance association between variables multiplied, as in a sample of another size."""
    assert isinstance(problem.products, np.ndarray)
    variables = problem.variables
    count = int(problem.variables.max()) + 1
    totals: Matrix = group_sums(group_sums(problem.products, variables, count).T, variables, count)
    shares = ratio(
        problem.frequencies, group_sums(problem.frequencies, variables, count)[variables]
    )
    expected = totals[np.ix_(variables, variables)] * np.outer(shares, shares)
    scaled = expected + factor * (problem.products - expected)
    own = variables[:, None] == variables
    return replace(problem, products=np.where(own, problem.products, scaled))
