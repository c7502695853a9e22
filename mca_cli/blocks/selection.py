"""Which cases are analysed, which are supplementary, and what each weighs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import reduce

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.value_sets import Condition
from mca_cli.data.arrow import from_texts, to_numpy
from mca_cli.data.source import clean
from mca_cli.spec.model import Range
from mca_cli.sums import Additive


class Status(IntEnum):
    """What became of a case, in the order of the fields of CaseCounts."""

    COMPLETE = 0
    WITH_MISSING = 1
    SUPPLEMENTARY = 2
    UNANSWERED = 3
    FILTERED = 4
    WEIGHTLESS = 5
    LISTWISE = 6
    OUTSIDE = 7  # not in the class of a class-specific analysis
    FEW_ANSWERS = 8


@dataclass(frozen=True)
class Count(Additive):
    cases: int = 0
    weighted: float = 0.0


@dataclass(frozen=True)
class CaseCounts(Additive):
    """Every row of the data, counted once."""

    complete: Count = Count()
    with_missing: Count = Count()
    supplementary: Count = Count()
    unanswered: Count = Count()  # reported as supplementary
    filtered: Count = Count()
    weightless: Count = Count()
    listwise: Count = Count()
    outside: Count = Count()
    few_answers: Count = Count()

    @staticmethod
    @np.errstate(over="ignore")  # absurd weights are refused later
    def of(statuses: Integers, weights: Vector) -> "CaseCounts":
        if not statuses.any():
            return CaseCounts(Count(len(statuses), float(weights.sum())))
        cases = np.bincount(statuses)
        weighted = np.bincount(statuses, weights)
        return CaseCounts(*map(Count, cases.tolist(), weighted.tolist()))

    @property
    def active(self) -> Count:
        return self.complete + self.with_missing

    @property
    def excluded(self) -> Count:
        return self.filtered + self.weightless + self.listwise + self.outside + self.few_answers

    @property
    def total(self) -> Count:
        return self.active + self.supplementary + self.unanswered + self.excluded


@dataclass(frozen=True)
class Selection:
    """The spec's choice of cases. A case meets conditions when it meets every one of them."""

    filter: Mapping[str, Condition] = field(default_factory=dict)
    weight: str | None = None
    where: Mapping[str, Condition] = field(default_factory=dict)
    cases: Sequence[Range] = ()
    ids: Sequence[str] = ()
    within: Mapping[str, Condition] = field(default_factory=dict)
    min_answers: float = 0.0  # a share of the active variables

    def in_class(self, block: Block) -> Mask:
        """It is no part of `statuses`, since a class is measured against the whole sample."""
        return _meets_all(self.within, block)

    def kept(self, block: Block) -> Mask | None:
        """None when there is no filter."""
        return _meets_all(self.filter, block) if self.filter else None

    def supplementary(self, block: Block) -> Mask:
        chosen = _meets_all(self.where, block) if self.where else np.zeros(block.size, bool)
        for low, high in self.cases:
            start = max(int(low) - block.first, 0)
            stop = max(int(high) + 1 - block.first, 0)
            chosen[start:stop] = True
        if self.ids:
            chosen |= self._listed_ids(block) >= 0
        return chosen

    def statuses(self, block: Block) -> tuple[Integers, Vector]:
        """Each case's status before its answers are looked at, and its weight."""
        statuses = np.zeros(block.size, np.uint8)
        weights = np.fmax(block.numbers[self.weight], 0) if self.weight else np.ones(block.size)
        if self.weight:
            statuses[weights == 0] = Status.WEIGHTLESS
        statuses[self.supplementary(block)] = Status.SUPPLEMENTARY
        if (kept := self.kept(block)) is not None:
            statuses[~kept] = Status.FILTERED
        return statuses, weights

    def matched(self, block: Block) -> frozenset[tuple[str, ...]]:
        """The listed values that occur here, each as its keys in the spec and its text."""
        found: set[tuple[str, ...]] = set()
        if self.ids:
            listed = np.unique(self._listed_ids(block))
            found |= {("ids", self.ids[index]) for index in listed[listed >= 0]}
        listed_by_key = {"filter": self.filter, "where": self.where, "within": self.within}
        for key, conditions in listed_by_key.items():
            for name, condition in conditions.items():
                present = condition.wanted.met_in(block.columns[name])
                found |= {(key, name, value) for value in present}
        return frozenset(found)

    def _listed_ids(self, block: Block) -> Integers:
        """For each case, where its id stands in the list, or −1."""
        import pyarrow.compute as pc

        ids = block.ids
        assert ids is not None
        if not all(text.isascii() for text in self.ids):
            # Not Arrow's utf8_normalize: before version 26 it leaves accents uncomposed.
            accented = pc.invert(pc.string_is_ascii(ids))
            cleaned = [clean(text) for text in ids.filter(accented).to_pylist()]
            ids = pc.replace_with_mask(ids, accented, from_texts(cleaned))
        return to_numpy(pc.index_in(ids, from_texts(self.ids)).cast(pa.int64()), null=-1)


def _meets_all(conditions: Mapping[str, Condition], block: Block) -> Mask:
    met = (condition.holds(block.columns[name]) for name, condition in conditions.items())
    return reduce(np.logical_and, met)
