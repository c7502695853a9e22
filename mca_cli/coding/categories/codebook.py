"""A codebook says in which of its variable's slots each value belongs. A saved model holds them.

Slots are counted from 0 within the variable. Here "daily" and "weekly" are merged, and the empty
cell goes to the slot after the categories:

>>> from mca_cli.blocks.value_sets import ValueSet, column_of
>>> book = Codebook(
...     name="Smoke",
...     categories=("no", "yes"),
...     labels=("No", "Yes"),
...     rules=GapRules(markers=ValueSet(("",))),
...     gaps=("system_missing",),
...     lookup={"no": 0, "daily": 1, "weekly": 1},
... )
>>> book.slots(column_of(["daily", "no", "", "weekly"])).tolist()
[1, 0, 2, 1]
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mca_cli.arrays import Integers, Matrix
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column, is_padded
from mca_cli.blocks.step import Step
from mca_cli.blocks.value_sets import GAPS, VALID, Gap, GapRules, typed_number
from mca_cli.data.numbers import format_number
from mca_cli.data.source import clean

UNKNOWN = -1  # in place of the slot of a value that is in no category


@dataclass(frozen=True)
class Spelling:
    """Which differences between two values do not make two categories."""

    numeric: bool = False  # 1 and 1.0; but not 01, which may be a code in its own right
    fold_case: bool = False

    def key(self, text: str, number: float | None) -> str:
        if self.numeric and number is not None and not math.isnan(number) and not is_padded(text):
            return format_number(number)
        return text.casefold() if self.fold_case else text

    def key_of_typed(self, text: str) -> str:
        """For a value named in a spec, or in a file's labels."""
        text = clean(text)
        return self.key(text, typed_number(text) if self.numeric else None)


@dataclass(frozen=True)
class Codebook:
    """A variable has a slot for each of its categories, then one for each kind of gap."""

    name: str
    categories: tuple[str, ...]
    labels: tuple[str, ...]
    rules: GapRules
    gaps: tuple[Gap, ...] = ()
    spelling: Spelling = Spelling()
    lookup: Mapping[str, int] = field(default_factory=dict)  # from the key of a value
    cuts: tuple[float, ...] = ()
    groups: tuple[int, ...] = ()  # of a measurement: the category below each cut, and above all
    indicator: bool = False  # its categories are columns of an indicator table
    deviation: float = 0.0  # of an uncut measurement, whose one cut is its mean
    steps: tuple[Step, ...] = ()  # that make its column, if the file does not have it as it is

    @property
    def fractional(self) -> bool:
        """Whether a case is shared among its categories, so that `cells` says more than `slots`."""
        return self.indicator or self.deviation > 0

    @property
    def size(self) -> int:
        return max(len(self.categories) + len(self.gaps), 1)

    def slots(self, column: Column) -> Integers:
        """For each row."""
        return self.entry_slots(column).take(column.codes)

    def entry_slots(self, column: Column) -> Integers:
        """For each entry. A value with no slot is only in excluded cases, and gets the first."""
        slots = self._category_slots(column)
        kinds = self.rules.kinds(column)
        kinds[(kinds == VALID) & (slots == UNKNOWN)] = GAPS.index("unseen")
        first_gap = len(self.categories)
        gap_slots = [first_gap + self.gaps.index(gap) if gap in self.gaps else 0 for gap in GAPS]
        slots = np.where(kinds == VALID, slots, np.array(gap_slots)[kinds])
        return slots.astype(np.min_scalar_type(self.size))

    def cells(self, block: Block) -> Matrix:
        """(rows, slots): its columns of an indicator table, and one for the rows with all empty."""
        if not self.indicator:
            return self._measurement_cells(block.columns[self.name])
        cells = np.zeros((block.size, self.size))
        for slot, name in enumerate(self.categories):
            cells[:, slot] = np.nan_to_num(block.numbers[name])
        cells[:, len(self.categories)] = ~cells.any(axis=1)
        return cells / cells.sum(axis=1, keepdims=True)

    def _measurement_cells(self, column: Column) -> Matrix:
        """A measurement has the cells (1 ∓ z) / 2."""
        cells = np.eye(self.size)[self.entry_slots(column)]
        if self.deviation:
            # A kind of gap that only filtered cases have has no slot, and stands in the first.
            valid = cells[:, :2].any(axis=1) & (self.rules.kinds(column) == VALID)
            valid &= ~np.isnan(column.numbers)
            standard = (column.numbers[valid] - self.cuts[0]) / self.deviation
            cells[valid, :2] = (1 + np.outer(standard, [-1, 1])) / 2
        return cells.take(column.codes, axis=0)

    def _category_slots(self, column: Column) -> Integers:
        if self.groups:
            groups = np.take(self.groups, np.searchsorted(self.cuts, column.numbers, "right"))
            return np.where(np.isnan(column.numbers), UNKNOWN, groups)
        keys = map(self.spelling.key, column.spellings(), column.numbers.tolist())
        return np.array([self.lookup.get(key, UNKNOWN) for key in keys], int)
