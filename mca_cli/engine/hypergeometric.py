"""Test values of the cells of a two-way table, from the hypergeometric distribution."""

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.tails import log_gamma, normal_quantiles

# Past this many cases the logarithms of factorials lose their digits, and a normal limit is exact.
_MOST_EXACT = 1e9
_TERMS = 2**18  # of all the tails, at a time


def test_values(both: Matrix, rows: Matrix, columns: Matrix, total: Matrix) -> Matrix:
    """The signed normal quantile of the mid-p, 2 min(P(H < x), P(H > x)) + P(H = x).

    `both` is x, and the others are its margins. Counts are rounded. NaN where x cannot vary.
    """
    cells = np.broadcast_arrays(
        both, rows - both, columns - both, total - rows - columns + both, subok=False
    )
    a, b, c, d = np.rint(cells).clip(0).reshape(4, -1)
    values = np.full(len(a), np.nan)
    above = a * d >= b * c
    varies = np.min([a + b, c + d, a + c, b + d], axis=0) > 0
    # Swapping the columns makes every tail an upper one.
    tables = np.where(above, [a, b, c, d], [b, a, d, c])
    exact = varies & (tables.sum(axis=0) <= _MOST_EXACT)
    half = _log_half_mid_p(*tables[:, exact])
    values[exact] = np.abs(normal_quantiles(half))
    values[varies & ~exact] = _root_deviance(tables[:, varies & ~exact])
    return (values * np.sign(a * d - b * c) + 0.0).reshape(cells[0].shape)


def _log_half_mid_p(a: Vector, b: Vector, c: Vector, d: Vector) -> Vector:
    """log(P(H > a) + P(H = a) / 2). Each term of the tail is the one before times a ratio."""
    margins = np.array([a + b, c + d, a + c, b + d])
    cells = np.array([a, b, c, d, a + b + c + d])
    at_a = log_gamma(margins + 1).sum(axis=0) - log_gamma(cells + 1).sum(axis=0)
    tails = np.full(len(a), 0.5)
    last = np.ones(len(a))
    live = np.arange(len(a))
    done = 0
    while len(live):
        steps = done + np.arange(np.clip(_TERMS // len(live), 1, 512))[:, None]
        falling = (b[live] - steps).clip(0) * (c[live] - steps).clip(0)
        terms = last[live] * np.cumprod(falling / (a[live] + steps + 1) / (d[live] + steps + 1), 0)
        tails[live] += terms.sum(axis=0)
        last[live] = terms[-1]
        done = done + len(steps)
        live = live[last[live] > 1e-17 * tails[live]]
    return at_a + np.log(tails)


def _root_deviance(tables: Matrix) -> Vector:
    """√G², by the cells' relative excesses, which keep their digits in a huge table."""
    a, b, c, d = tables / tables.sum(axis=0)
    expected = np.array([a + b, a + b, c + d, c + d]) * np.array([a + c, b + d, a + c, b + d])
    excesses = (np.outer([1, -1, -1, 1], a * d - b * c) / expected).clip(-1)
    logs = np.log1p(np.where(excesses > -1, excesses, 0))  # an empty cell has 0 log 0 = 0
    terms = expected * ((1 + excesses) * logs - excesses)
    return np.sqrt(2 * tables.sum(axis=0) * terms.sum(axis=0).clip(0))
