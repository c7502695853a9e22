"""Arithmetic and logic on columns, with SPSS's rules for missing values."""

from collections.abc import Callable

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector

# SPSS lets a number fall this many bits short of a rounding boundary and still reach it.
_FUZZ_BITS = 6.0


def finite(numbers: Vector) -> Vector:
    return np.where(np.isinf(numbers), np.nan, numbers)


def truth(true: Mask, unknown: Mask) -> Vector:
    return np.where(unknown, np.nan, true)


def logical(numbers: Vector) -> Vector:
    """1, 0 or missing. Any other number is false."""
    return truth(numbers == 1, np.isnan(numbers))


def both(one: Vector, other: Vector) -> Vector:
    return times(logical(one), logical(other))


def either(one: Vector, other: Vector) -> Vector:
    return 1 - times(1 - logical(one), 1 - logical(other))


def times(one: Vector, other: Vector) -> Vector:
    return np.where((one == 0) | (other == 0), 0.0, one * other)


def divide(one: Vector, other: Vector) -> Vector:
    return np.where((one == 0) & np.isnan(other), 0.0, one / other)


def modulo(one: Vector, other: Vector) -> Vector:
    return np.where((one == 0) & np.isnan(other), 0.0, np.fmod(one, other))


def power(base: Vector, exponent: Vector) -> Vector:
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent == 0))
    return np.where(undefined, np.nan, base**exponent)


def rounder(offset: float) -> Callable[..., Vector]:
    """RND, with an offset of a half, or TRUNC. Both are symmetric about zero."""

    def rounded(x: Vector, unit: Vector | float = 1.0, fuzz: Vector | float = _FUZZ_BITS) -> Vector:
        whole = np.floor(np.abs(x / unit) + (offset + np.exp2(fuzz - 53)))
        return np.asarray(np.sign(x / unit) * whole * unit + 0.0)

    return rounded


def valid_count(rows: Matrix) -> Vector:
    return np.asarray((~np.isnan(rows)).sum(axis=0), float)


def total(rows: Matrix) -> Vector:
    return np.asarray(np.nansum(rows, axis=0))


def mean(rows: Matrix) -> Vector:
    return total(rows) / valid_count(rows)


def variance(rows: Matrix) -> Vector:
    return total((rows - mean(rows)) ** 2) / (valid_count(rows) - 1)


def median(rows: Matrix) -> Vector:
    ordered = np.sort(rows, axis=0)
    cases = np.arange(rows.shape[1])  # NaN sorts last
    count = valid_count(rows).astype(np.intp)
    return np.asarray((ordered[(count - 1) // 2, cases] + ordered[count // 2, cases]) / 2)


def any_of(test: Vector, *choices: Vector) -> Vector:
    rows = np.array(choices)
    return truth(np.sum(rows == test, axis=0) > 0, np.isnan(test) | (valid_count(rows) == 0))


def in_ranges(test: Vector, *bounds: Vector) -> Vector:
    lows = np.array(bounds[::2])
    highs = np.array(bounds[1::2])
    inside = np.sum((lows <= test) & (test <= highs), axis=0) > 0
    return truth(inside, np.isnan(test) | (valid_count(lows + highs) == 0))
