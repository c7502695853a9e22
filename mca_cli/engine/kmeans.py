"""Weighted k-means."""

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine.statistics import case_sums

_STARTS = 10
_MOST_ROUNDS = 1_000  # every round lowers the inertia, so only rounding could make them endless
_NUDGE = 1e-12


def nearest(points: Matrix, centres: Matrix) -> Integers:
    """A point midway between two centres goes the same way, whatever their order."""
    nudge = _NUDGE / np.sqrt(np.arange(centres.shape[1]) + np.pi)
    closeness = centres @ points.T
    closeness -= ((centres / 2 - nudge) * centres).sum(axis=1)[:, None]
    best = closeness[0]
    labels = np.zeros(len(points), np.intp)
    for number, row in enumerate(closeness[1:], 1):  # argmax is slow along so short an axis
        np.maximum(labels, number * (row > best), out=labels)
        np.maximum(best, row, out=best)
    return labels


def sums_by(labels: Integers, count: int, weights: Vector, points: Matrix) -> Matrix:
    """For each cluster: its weight, then the weighted sums of its coordinates."""
    columns = (weights, *(weights * column for column in points.T))
    return case_sums(columns, labels, count)


def centres_of(points: Matrix, weights: Vector, labels: Integers) -> Matrix:
    sums = sums_by(labels, int(labels.max()) + 1, weights, points)
    return sums[:, 1:] / sums[:, :1]


def within_inertia(points: Matrix, weights: Vector, labels: Integers) -> float:
    squares = (points - centres_of(points, weights, labels)[labels]) ** 2
    return float(weights @ squares.sum(axis=1) / weights.sum())


def lloyd(points: Matrix, weights: Vector, labels: Integers) -> Integers:
    """Move each point to its nearest centre, and each centre to its mean, until nothing moves."""
    for _ in range(_MOST_ROUNDS):
        centres = centres_of(points, weights, labels)
        moved = _none_empty(points, weights, nearest(points, centres), centres)
        if (moved == labels).all():
            break
        labels = moved
    return labels


def best_of_starts(
    points: Matrix, weights: Vector, count: int, random: np.random.Generator
) -> Integers:
    starts = (_spread_centres(points, weights, count, random) for _ in range(_STARTS))
    firsts = (_none_empty(points, weights, nearest(points, start), start) for start in starts)
    results = (lloyd(points, weights, labels) for labels in firsts)
    return min(results, key=lambda labels: within_inertia(points, weights, labels))


def _spread_centres(
    points: Matrix, weights: Vector, count: int, random: np.random.Generator
) -> Matrix:
    """k-means++: a point is drawn by its weight times its squared distance from those before."""
    chosen = []
    chances = weights
    squares = np.full(len(points), np.inf)
    for _ in range(count):
        chosen.append(random.choice(len(points), p=chances / chances.sum()))
        squares = np.minimum(squares, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
        chances = weights * squares
    return points[chosen]


def _none_empty(points: Matrix, weights: Vector, labels: Integers, centres: Matrix) -> Integers:
    """A cluster that has lost every point takes the one that fits worst elsewhere."""
    for empty in np.flatnonzero(np.bincount(labels, minlength=len(centres)) == 0):
        misfits = weights * ((points - centres[labels]) ** 2).sum(axis=1)
        labels[np.where(np.bincount(labels)[labels] > 1, misfits, -1).argmax()] = empty
    return labels
