"""Kaiser's varimax rotation."""

from itertools import combinations

import numpy as np

from mca_cli.arrays import Matrix, Vector

_SWEEPS = 1_000


def varimax(loadings: Matrix, weights: Vector) -> Matrix:
    """The rotation R that gives the squares of `loadings` R the most variance in each column.

    Rows are first scaled to unit length, and a weight is a number of copies of its row. Each
    plane in turn takes its best angle, which cannot stall where a gradient method can.
    """
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    rows = loadings / np.where(lengths > 1e-8, lengths, np.inf)
    shares = weights / weights.sum()
    rotation = np.eye(loadings.shape[1])
    for _ in range(_SWEEPS):
        largest = 0.0
        for plane in map(list, combinations(range(len(rotation)), 2)):
            angle = _best_angle(rows @ rotation[:, plane], shares)
            cosine = np.cos(angle)
            sine = np.sin(angle)
            rotation[:, plane] = rotation[:, plane] @ np.array([[cosine, -sine], [sine, cosine]])
            largest = max(largest, abs(angle))
        if largest < 1e-11:
            break
    return rotation


def _best_angle(pair: Matrix, shares: Vector) -> float:
    """A quarter of the argument of the variance of (x + iy)², or 0 if every angle is as good."""
    squares = (pair[:, 0] + 1j * pair[:, 1]) ** 2
    variance = shares @ squares**2 - (shares @ squares) ** 2
    return float(np.angle(variance)) / 4 if abs(variance) > 1e-13 else 0.0
