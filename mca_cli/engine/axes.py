"""The direction of axes, which an eigendecomposition leaves open."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mca_cli.arrays import Matrix, Vector

# Wider than the error of a converged iteration, so that no solver tips the choice.
_NEAR_TIE = 1e-4
_TIE = 1e-9


def orientation(coordinates: Matrix, masses: Vector, names: Sequence[Any]) -> Vector:
    """Signs that make each dimension's largest contributor positive; near-ties go by name."""
    signs = []
    for column in coordinates.T:
        contributions = masses * column**2
        leaders = np.flatnonzero(contributions >= contributions.max() * (1 - _NEAR_TIE))
        signs.append(-1.0 if column[min(leaders.tolist(), key=names.__getitem__)] < 0 else 1.0)
    return np.array(signs)


def tied(values: Vector) -> list[int]:
    """The dimensions, from 1, whose value equals the next one's. Values are in falling order."""
    return [int(s) + 1 for s in np.flatnonzero(-np.diff(values) <= _TIE * values[:-1])]


def procrustes(moving: Matrix, target: Matrix, weights: Vector) -> Matrix:
    """The rotation or reflection R that brings `moving` R closest to `target`."""
    left, _, right = np.linalg.svd(moving.T @ (weights[:, None] * target))
    return left @ right


def congruence(first: Matrix, second: Matrix, weights: Vector) -> Matrix:
    """Tucker's coefficient: the weighted cosine of each column of one with each of the other."""
    lengths = np.sqrt(np.outer(weights @ first**2, weights @ second**2))
    return first.T @ (weights[:, None] * second) / np.maximum(lengths, 1e-300)


def matching(moving: Matrix, target: Matrix, weights: Vector) -> Matrix:
    """The R that only reorders and mirrors, so that each column of `moving` R is like `target`'s.

    >>> matching(np.array([[0.0, -1.0], [1.0, 0.1]]), np.eye(2), np.ones(2)).tolist()
    [[0.0, 1.0], [-1.0, 0.0]]
    """
    likeness = congruence(moving, target, weights)
    free = np.abs(likeness)
    matched = np.zeros_like(likeness)
    for _ in range(len(matched)):
        own, other = np.unravel_index(free.argmax(), free.shape)
        matched[own, other] = np.copysign(1, likeness[own, other])
        free[own, :] = -1
        free[:, other] = -1
    return matched
