"""The rule that gives any case its index, percentile and group."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import CaseColumn
from mca_cli.models.file.json_fields import get, number, numbers, require
from mca_cli.spec.segments import index_columns

if TYPE_CHECKING:
    from mca_cli.followups.index.area_scores import Areas
    from mca_cli.models.model import Model

FINE_STEP = 1e-8  # indices that are closer than this differ only by rounding
_SLACK = 2e-10  # a little more than the last digit of an index


def rescaled(scores: Vector, lowest: float, highest: float) -> Vector:
    """100 (x − min) / (max − min), without the digits in which a model differs from its fit."""
    return np.round(100 * (scores - lowest) / (highest - lowest), 10) + 0.0


def combined(block: Block, scores: Matrix, dimension: int, areas: "Areas | None") -> Vector:
    """What the index rescales: one dimension's object scores, or those that the areas give."""
    common = scores[:, dimension]
    return areas.scores(block, common, dimension) if areas else common


@dataclass(frozen=True)
class IndexRule:
    dimension: int  # from 0
    lowest: float  # the object scores that are 0 and 100
    highest: float
    step: float  # the values are multiples of this
    values: Vector  # of the index among the active cases, rising
    cumulative: Vector  # the percentage of the weight at or below each
    cuts: Vector  # the upper end of every group but the last

    name: str | None = None  # of its columns
    areas: "Areas | None" = None

    def index(self, block: Block, scores: Matrix) -> Vector:
        own = combined(block, scores, self.dimension, self.areas)
        return rescaled(own, self.lowest, self.highest)

    @property
    def codebooks(self) -> list[Codebook]:
        return [self.areas.column] if self.areas else []

    def adapted(
        self, book: Callable[[Codebook], Codebook], model: Callable[["Model"], "Model"]
    ) -> "IndexRule":
        return replace(self, areas=self.areas and self.areas.adapted(book, model))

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
        index, percentile, group = index_columns(self.name)
        subject = f"index “{self.name}”" if self.name else "index"
        return (
            CaseColumn(index, f"I{subject[1:]}", values("index")),
            CaseColumn(percentile, f"Percentile of the {subject}", values("percentile")),
            CaseColumn(group, f"Group of the {subject}", values("group"), names),
        )

    def _column(self, to_scores: Vector, name: str, cases: Cases, standard: Matrix) -> Vector:
        index = self.index(cases.block, standard * to_scores)
        if name == "group":
            return np.where(np.isnan(index), np.nan, self.groups(index) + 1.0)
        return index if name == "index" else self.percentile(index)

    def to_json(self) -> dict[str, Any]:
        entry: dict[str, Any] = {
            "dimension": self.dimension + 1,
            "lowest": self.lowest,
            "highest": self.highest,
            "cuts": self.cuts.tolist(),
            "step": self.step,
            "values": self.values.tolist(),
            "cumulative": self.cumulative.tolist(),
        }
        if self.name:
            entry["name"] = self.name
        if self.areas:
            entry["areas"] = self.areas.to_json()
        return entry

    @staticmethod
    def read(entry: dict[str, Any], dimensions: int) -> "IndexRule":
        dimension = get(entry, "dimension", int)
        require(1 <= dimension <= dimensions, "dimension")
        lowest, highest, step = (number(entry, key) for key in ("lowest", "highest", "step"))
        require(lowest < highest, "highest")
        require(step > 0, "step")
        values, cumulative, cuts = (_rising(entry, k) for k in ("values", "cumulative", "cuts"))
        require(len(cumulative) == len(values), "cumulative")
        areas = None
        if "areas" in entry:
            from mca_cli.followups.index.area_scores import Areas

            areas = Areas.read(get(entry, "areas", dict), dimension - 1)
        return IndexRule(
            dimension=dimension - 1,
            lowest=lowest,
            highest=highest,
            step=step,
            values=values,
            cumulative=cumulative,
            cuts=cuts,
            name=get(entry, "name", str) if "name" in entry else None,
            areas=areas,
        )


def _rising(entry: dict[str, Any], key: str) -> Vector:
    values = numbers(entry, key)
    require(len(values) > 0 and bool((np.diff(values) >= 0).all()), key)
    return values
