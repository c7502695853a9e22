"""Cut points for grouping a measurement. A group includes its lower cut point."""

import math

import numpy as np

from mca_cli.arrays import Integers, Vector


def max_thresholds(groups: int) -> Vector:
    """Boundaries of the Lloyd-Max quantizer of a standard normal variable.

    Each lies midway between the means of its two groups. Newton's method finds them, since
    Lloyd's own iteration takes thousands of steps when there are many groups.
    """
    from statistics import NormalDist

    cuts = np.array([NormalDist(0, 3**0.5).inv_cdf(k / groups) for k in range(1, groups)])
    for _ in range(12):
        density = np.exp(-(cuts**2) / 2) / math.sqrt(2 * math.pi)
        shares = np.diff([0, *(math.erfc(-cut / 2**0.5) / 2 for cut in cuts), 1])
        means = -np.diff(np.r_[0, density, 0]) / shares
        # How the mean below and the mean above each cut move with it.
        below = density * (cuts - means[:-1]) / shares[:-1]
        above = density * (means[1:] - cuts) / shares[1:]
        slopes = np.diag(2 - below - above) - np.diag(above[:-1], -1) - np.diag(below[1:], 1)
        cuts = cuts - np.linalg.solve(slopes, 2 * cuts - means[:-1] - means[1:])
    return (cuts - cuts[::-1]) / 2


def quantiles(values: Vector, counts: Integers, groups: int) -> Vector:
    """The sample quantiles at 1/k, 2/k, ..., interpolated as by R and NumPy."""
    ends = np.cumsum(counts)
    whole, part = np.divmod((ends[-1] - 1) * np.arange(1, groups), groups)
    low = values[np.searchsorted(ends, whole, side="right")]
    high = values[np.searchsorted(ends, whole + (part > 0), side="right")]
    return low + (high - low) * part / groups


def uniform(values: Vector, counts: Integers, groups: int) -> Vector:
    """The lowest values of groups 2 to k, such that sizes are nearest to equal by least squares.

    The sizes have a fixed sum, so this minimizes the sum of their squares, whatever the target.
    """
    if len(values) <= groups:
        return values[1:]
    ends = np.r_[0, np.cumsum(counts)]
    # Neighbouring groups of an optimum differ by at most the largest tie, or moving one value
    # across would improve it. So each cut lies within a known reach of its ideal place.
    reach = groups**2 * int(counts.max())
    places = np.zeros(1, int)
    costs = np.zeros(1, int)
    steps = []
    for k in range(1, groups + 1):
        low, high = np.searchsorted(ends, ends[-1] * k // groups + np.array([-reach, reach + 1]))
        last = len(values) - (groups - k)
        next_places = np.arange(last if k == groups else max(low, k), min(high, last + 1))
        costs, chosen = _best_starts(ends[places], costs, ends[next_places])
        steps.append((places, chosen))
        places = next_places
    cuts = []
    index = 0
    for starts, chosen in reversed(steps[1:]):
        index = chosen[index]
        cuts.append(starts[index])
    return values[cuts[::-1]]


def _best_starts(starts: Integers, costs: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """For each end, the earlier start with the least cost + (end − start)², and that total.

    The best start never falls as the end rises, so each solved end narrows its neighbours' search.
    """
    best = np.zeros(len(ends), int)
    totals = np.zeros(len(ends), int)
    latest = np.searchsorted(starts, ends) - 1
    stride = 1 << len(ends).bit_length()
    while stride := stride // 2:
        rows = np.arange(stride - 1, len(ends), 2 * stride)
        low = np.where(rows >= stride, best[np.maximum(rows - stride, 0)], 0)
        after = best[np.minimum(rows + stride, len(ends) - 1)]
        high = np.minimum(np.where(rows + stride < len(ends), after, len(starts)), latest[rows])
        widths = high - low + 1
        firsts = np.cumsum(widths) - widths
        tried = np.arange(widths.sum()) + np.repeat(low - firsts, widths)
        total = costs[tried] + (np.repeat(ends[rows], widths) - starts[tried]) ** 2
        totals[rows] = np.minimum.reduceat(total, firsts)
        winners = np.where(total == np.repeat(totals[rows], widths), tried, len(starts))
        best[rows] = np.minimum.reduceat(winners, firsts)
    return totals, best
