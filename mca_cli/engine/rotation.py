"""Rotations to simple structure. Each gives a matrix T with columns of unit length.

The rotated scores are X T, and T′T holds their correlations.
"""

from itertools import combinations

import numpy as np

from mca_cli.arrays import Matrix, Vector

_SWEEPS = 1_000
_PROMAX_POWER = 4
_DESCENTS = 5_000
_HALVINGS = 30


def varimax(loadings: Matrix, weights: Vector) -> Matrix:
    """The rotation R that gives the squares of `loadings` R the most variance in each column.

    Rows are first scaled to unit length, and a weight is a number of copies of its row. Each
    plane in turn takes its best angle, which cannot stall where a gradient method can.
    """
    rows = _unit_rows(loadings)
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


def promax(loadings: Matrix, weights: Vector) -> Matrix:
    """The pattern nearest to a power of the varimax loadings (Hendrickson and White, 1964)."""
    start = varimax(loadings, weights)
    simple = loadings @ start
    target = simple * np.abs(simple) ** (_PROMAX_POWER - 1)
    roots = np.sqrt(weights)[:, None]
    to_pattern = np.linalg.lstsq(roots * simple, roots * target)[0]
    return _unit_columns(start @ np.linalg.inv(to_pattern).T)


def oblimin(loadings: Matrix, weights: Vector) -> Matrix:
    """Direct oblimin with delta 0 and rows of unit length, by gradient projection (Jennrich, 2002).

    It starts from varimax, as the principal axes can be a stationary point.
    """
    rows = _unit_rows(loadings)
    rotation = varimax(loadings, weights)
    value, gradient = _quartimin(rows, weights, rotation)
    stride = 1.0
    for _ in range(_DESCENTS):
        slope = gradient - rotation * (rotation * gradient).sum(axis=0)
        steepness = float((slope**2).sum())
        stride *= 2
        for _ in range(_HALVINGS):
            trial = _unit_columns(rotation - stride * slope)
            trial_value, trial_gradient = _quartimin(rows, weights, trial)
            if value - trial_value > stride * steepness / 2:
                break
            stride /= 2
        else:  # no step gains more than rounding error
            break
        rotation = trial
        value = trial_value
        gradient = trial_gradient
    return rotation


ROTATIONS = {"varimax": varimax, "promax": promax, "oblimin": oblimin}


def pattern_of(structure: Matrix, correlations: Matrix | None) -> Matrix:
    """From the correlations of variables with the dimensions to their regression weights."""
    if correlations is None:
        return structure
    return np.asarray(np.linalg.solve(correlations, structure.T).T, float)


def _quartimin(rows: Matrix, weights: Vector, rotation: Matrix) -> tuple[float, Matrix]:
    """How much the variables load on two dimensions at once, and the gradient of that."""
    inverse = np.linalg.inv(rotation)
    pattern = rows @ inverse.T
    squares = pattern**2
    elsewhere = weights[:, None] * (squares.sum(axis=1, keepdims=True) - squares)
    gradient = -(pattern.T @ (pattern * elsewhere) @ inverse).T
    return float((squares * elsewhere).sum()) / 4, gradient


def _unit_rows(loadings: Matrix) -> Matrix:
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    return np.asarray(loadings / np.where(lengths > 1e-8, lengths, np.inf))


def _unit_columns(matrix: Matrix) -> Matrix:
    return np.asarray(matrix / np.linalg.norm(matrix, axis=0))


def _best_angle(pair: Matrix, shares: Vector) -> float:
    """A quarter of the argument of the variance of (x + iy)², or 0 if every angle is as good."""
    squares = (pair[:, 0] + 1j * pair[:, 1]) ** 2
    variance = shares @ squares**2 - (shares @ squares) ** 2
    return float(np.angle(variance)) / 4 if abs(variance) > 1e-13 else 0.0
