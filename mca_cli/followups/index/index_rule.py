"""The rule that gives any case its index, percentile and group."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import CaseColumn
from mca_cli.models.file.json_fields import get, number, numbers, require

FINE_STEP = 1e-8  # indices that are closer than this differ only by rounding
_SLACK = 2e-10  # a little more than the last digit of an index


def rescaled(scores: Vector, lowest: float, highest: float) -> Vector:
    """100 (x − min) / (max − min), without the digits in which a model differs from its fit."""
    return np.round(100 * (scores - lowest) / (highest - lowest), 10) + 0.0


@dataclass(frozen=True)
class IndexRule:
    dimension: int  # from 0
    lowest: float  # the object scores that are 0 and 100
    highest: float
    step: float  # the values are multiples of this
    values: Vector  # of the index among the active cases, rising
    cumulative: Vector  # the percentage of the weight at or below each
    cuts: Vector  # the upper end of every group but the last

    def index(self, scores: Matrix) -> Vector:
        return rescaled(scores[:, self.dimension], self.lowest, self.highest)

    def percentile(self, index: Vector) -> Vector:
        """The weight below, plus half the weight tied."""
        reach = self.step / 2 + _SLACK
        shares = np.r_[0.0, self.cumulative]
        below, up_to = (np.searchsorted(self.values, index + end) for end in (-reach, reach))
        return np.where(np.isnan(index), np.nan, (shares[below] + shares[up_to]) / 2)

    def groups(self, index: Vector) -> Integers:
        """From 0, and −1 for a case with no score. Ties go to the lower group."""
        groups = np.searchsorted(self.cuts + (FINE_STEP / 2 + _SLACK), index)
        return np.where(np.isnan(index), -1, groups)

    def columns(self, to_scores: Vector) -> tuple[CaseColumn, ...]:
        """`to_scores` turns what a scorer gives into the object scores."""
        middle = [f"Group {number}" for number in range(2, len(self.cuts) + 1)]
        names = ("Group 1 (lowest)", *middle, f"Group {len(self.cuts) + 1} (highest)")
        values = partial(partial, self._column, to_scores)
        return (
            CaseColumn("index", "Index", values("index")),
            CaseColumn("percentile", "Percentile of the index", values("percentile")),
            CaseColumn("group", "Group of the index", values("group"), names),
        )

    def _column(self, to_scores: Vector, name: str, cases: Cases, standard: Matrix) -> Vector:
        index = self.index(standard * to_scores)
        if name == "group":
            return np.where(np.isnan(index), np.nan, self.groups(index) + 1.0)
        return index if name == "index" else self.percentile(index)

    def to_json(self) -> dict[str, Any]:
        return {
            "dimension": self.dimension + 1,
            "lowest": self.lowest,
            "highest": self.highest,
            "cuts": self.cuts.tolist(),
            "step": self.step,
            "values": self.values.tolist(),
            "cumulative": self.cumulative.tolist(),
        }

    @staticmethod
    def read(entry: dict[str, Any], dimensions: int) -> "IndexRule":
        dimension = get(entry, "dimension", int)
        require(1 <= dimension <= dimensions, "dimension")
        lowest, highest, step = (number(entry, key) for key in ("lowest", "highest", "step"))
        require(lowest < highest, "highest")
        require(step > 0, "step")
        values, cumulative, cuts = (_rising(entry, k) for k in ("values", "cumulative", "cuts"))
        require(len(cumulative) == len(values), "cumulative")
        return IndexRule(
            dimension=dimension - 1,
            lowest=lowest,
            highest=highest,
            step=step,
            values=values,
            cumulative=cumulative,
            cuts=cuts,
        )


def _rising(entry: dict[str, Any], key: str) -> Vector:
    values = numbers(entry, key)
    require(len(values) > 0 and bool((np.diff(values) >= 0).all()), key)
    return values
