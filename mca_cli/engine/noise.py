"""The inertias that unrelated variables give by chance: by a formula, and by permutation."""

from dataclasses import replace

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.problem import Problem
from mca_cli.engine.statistics import group_sums, ratio

_ROUNDS = 12  # of fitting the earlier axes; the blocks within variables settle quickly
_LEAST_UNIQUE = 0.05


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


def pattern_inertias(problem: Problem) -> Vector:
    """The inertias that the pattern of passive gaps gives alone, falling; one for each variable.

    They are those of the table of who answers what, with each variable as a single category.
    """
    assert isinstance(problem.products, np.ndarray)
    _, owners = np.unique(problem.variables[problem.active], return_inverse=True)
    count = int(owners.max()) + 1
    both = group_sums(group_sums(problem.products[problem.active], owners, count).T, owners, count)
    frequencies = np.bincount(owners, problem.frequencies[problem.active])
    weights = np.bincount(owners, problem.weights[problem.active]) / np.bincount(owners)
    roots = np.sqrt(weights / frequencies)
    return np.linalg.eigvalsh(roots[:, None] * both * roots)[-2::-1].astype(
        float
    )  # the largest is trivial


def given_earlier(matrix: Matrix, variables: Integers, s: int) -> float:
    """The inertia of axis `s` of a symmetric matrix once the axes before it are allowed for, in
    units in which unrelated variables give 1. It is 0 if what is left lies along another axis.

    A strong first axis takes inertia from the second, so that a real trait that correlates with
    the first can fall below the noise of unrelated variables. As in factor analysis, the earlier
    axes are fitted to the blocks between the variables, and what they leave is standardized.
    """
    own = variables[:, None] == variables
    axis = np.linalg.eigh(matrix)[1][:, -1 - s]
    common = np.zeros_like(matrix)
    for round_number in range(_ROUNDS):
        reduced = np.where(own & (round_number > 0), common, matrix)
        values, vectors = np.linalg.eigh(reduced)
        common = vectors[:, -s:] * values[-s:].clip(0) @ vectors[:, -s:].T
    left = matrix - common
    values, vectors = np.linalg.eigh(left * own)
    # A variable that the earlier axes leave next to nothing of must not be blown up.
    floor = _LEAST_UNIQUE * np.linalg.eigvalsh(matrix * own)[-1]
    root = vectors / np.sqrt(values.clip(floor)) @ vectors.T
    values, vectors = np.linalg.eigh(root @ left @ root)
    direction = root @ vectors[:, -1]
    is_this_axis = (direction @ axis) ** 2 > direction @ direction / 2
    return float(values[-1]) if is_this_axis else 0.0
