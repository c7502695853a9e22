"""The functions of AGGREGATE, each on all the groups at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.expressions.functions import ranked
from mca_cli.expressions.values import Texts, Values, constant, distinct, picked
from mca_cli.syntax.interpreter.case_groups import first_rows


class Members(NamedTuple):
    """The cases that a function takes in."""

    values: Values
    weights: Vector
    groups: Integers
    size: int  # how many groups there are
    bounds: Sequence[float | str] = ()

    def only(self, where: Mask) -> "Members":
        values = self.values[where]
        weights = self.weights[where]
        groups = self.groups[where]
        return self._replace(values=values, weights=weights, groups=groups)

    def total(self, terms: Vector | Mask | float = 1.0) -> Vector:
        return np.bincount(self.groups, self.weights * terms, self.size).astype(float)

    @property
    def numbers(self) -> Vector:
        return np.asarray(self.values)


def mean(cases: Members) -> Vector:
    return cases.total(cases.numbers) / cases.total()


def deviation(cases: Members) -> Vector:
    squares = cases.total((cases.numbers - mean(cases)[cases.groups]) ** 2)
    weight = cases.total()
    return np.where(weight > 1, np.sqrt(squares / (weight - 1)), np.nan)


def _sum(cases: Members) -> Vector:
    return np.where(cases.total() > 0, cases.total(cases.numbers), np.nan)


def _median(cases: Members) -> Vector:
    """Midway between the values at which half the weight is reached, and passed."""
    order = np.lexsort((cases.numbers, cases.groups))
    weight = cases.total()
    reached = np.cumsum(cases.weights[order])
    half = np.cumsum(weight) - weight / 2
    slack = np.minimum(weight * 1e-9, 1e-3)
    ordered = np.append(cases.numbers[order], np.nan)
    low, high = (ordered[np.searchsorted(reached, half + side * slack)] for side in (-1, 1))
    return np.where(weight > 0, (low + high) / 2, np.nan)


def _extreme(function: np.ufunc) -> Callable[[Members], Values]:
    def extreme(cases: Members) -> Values:
        result = np.full(cases.size, np.nan)
        if not isinstance(cases.values, Texts):
            function.at(result, cases.groups, cases.values)
            return result
        levels, codes = distinct(cases.values)
        function.at(result, cases.groups, codes.astype(float))
        rows = np.nan_to_num(result, nan=-1).astype(np.intp)
        return picked(Texts(np.arange(len(levels)), levels), rows)

    return extreme


def _first(cases: Members) -> Values:
    return picked(cases.values, first_rows(cases.groups, cases.size))


def _last(cases: Members) -> Values:
    rows = np.full(cases.size, -1)
    np.maximum.at(rows, cases.groups, np.arange(len(cases.groups)))
    return picked(cases.values, rows)


def _unweighted(cases: Members) -> Vector:
    return np.bincount(cases.groups, minlength=cases.size).astype(float)


def _share(test: str, unit: str) -> Callable[[Members], Vector]:
    def share(cases: Members) -> Vector:
        x, *bounds = ranked([cases.values, *(constant(bound, 1) for bound in cases.bounds)])
        below = x < np.min(bounds)
        above = x > np.max(bounds)
        hits = {"GT": above, "LT": below, "OUT": below | above, "IN": ~(below | above)}[test]
        scale = 1 if unit == "C" else cases.total() / (100 if unit == "P" else 1)
        return cases.total(hits) / scale

    return share


OF_NUMBERS = {"SUM": _sum, "MEAN": mean, "MEDIAN": _median, "SD": deviation}
# These give one of the values, so the result keeps the labels and missing values.
PICKING = {"MIN": _extreme(np.fmin), "MAX": _extreme(np.fmax), "FIRST": _first, "LAST": _last}
COUNTING: dict[str, Callable[[Members], Values]] = {
    "N": Members.total,
    "NU": _unweighted,
    "NMISS": Members.total,
    "NUMISS": _unweighted,
}
BOUNDS = {
    unit + test: 1 if test in ("GT", "LT") else 2
    for unit in "PFC"
    for test in ("GT", "LT", "IN", "OUT")
}
FUNCTIONS: dict[str, Callable[[Members], Values]] = {
    **OF_NUMBERS,
    **PICKING,
    **COUNTING,
    **{name: _share(name[1:], name[0]) for name in BOUNDS},
}
