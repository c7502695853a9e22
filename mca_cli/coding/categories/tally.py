"""A tally says which values a variable has, and how often: unweighted, among the kept cases.

It is the first pass over the data. Each block has its own tally, and tallies add:

>>> from mca_cli.blocks.value_sets import ValueSet, column_of
>>> rules = GapRules(markers=ValueSet(("NA",)))
>>> top = Tally.of(column_of(["yes", "no", "NA"]), rules, kept=None, ranked=False)
>>> bottom = Tally.of(column_of(["yes", "3"]), rules, kept=None, ranked=False)
>>> tally = top + bottom
>>> tally.count, tally.words, tally.spelled["yes", None]
(4, ['no', 'yes'], 2)
>>> set(tally.gaps)
{('system_missing', 'NA')}
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column
from mca_cli.blocks.selection import Selection
from mca_cli.blocks.value_sets import GAPS, VALID, Gap, GapRules, typed_number
from mca_cli.coding.categories.distribution import Distribution
from mca_cli.sums import Additive

_MOST_FILTERED = limits.CATEGORIES_PER_VARIABLE // 10  # entries; of more, no names are kept


@dataclass(frozen=True)
class Tally(Additive):
    spelled: Counter[tuple[str, float | None]]  # each text, with its number
    bare: Distribution  # values known only as numbers
    gaps: frozenset[tuple[Gap, str]]  # with how they are written
    filtered: frozenset[str]  # values that the filter leaves out

    @staticmethod
    def of(column: Column, rules: GapRules, kept: Mask | None, ranked: bool) -> "Tally":
        codes = column.codes if kept is None else column.codes[kept]
        counts = np.bincount(codes, minlength=len(column.numbers))
        kinds = rules.kinds(column)
        answers = (counts > 0) & (kinds == VALID)
        met = np.flatnonzero((counts > 0) & ~answers).tolist()
        gaps = frozenset((GAPS[kinds[entry]], column.texts.get(entry, "")) for entry in met)
        spelled: Counter[tuple[str, float | None]] = Counter()
        entries = [entry for entry in column.texts if answers[entry]]
        for entry, number, count in zip(
            entries, column.numbers[entries].tolist(), counts[entries].tolist(), strict=True
        ):
            spelled[column.texts[entry], None if math.isnan(number) else number] += count
        answers[entries] = False
        bare = Distribution.of(column.numbers[answers], counts[answers], ranked)
        return Tally(spelled, bare, gaps, _values_outside(column, kept))

    @cached_property
    def words(self) -> list[str]:
        return sorted(text for text, number in self.spelled if number is None)

    @property
    def all_words(self) -> list[str]:
        """With those of the cases that the filter leaves out, so that every group has the same."""
        others = [text for text in self.filtered if text and math.isnan(typed_number(text))]
        return sorted({*self.words, *others})

    @property
    def count(self) -> int:
        return self.spelled.total() + self.bare.moments.count

    def numbers(self) -> Distribution:
        found = [
            (number, count) for (_, number), count in self.spelled.items() if number is not None
        ]
        if not found:
            return self.bare.merged()
        values = np.array([number for number, _ in found])
        counts = np.array([count for _, count in found], int)
        return (self.bare + Distribution.of(values, counts)).merged()


@dataclass(frozen=True)
class Tallies:
    variables: Mapping[str, Tally]
    rows: int
    kept: int
    matched: frozenset[tuple[str, ...]]  # the values that the selection lists and the data has

    @staticmethod
    def of(
        rules: Mapping[str, GapRules], ranked: Collection[str], selection: Selection, block: Block
    ) -> "Tallies":
        """The `ranked` variables are to be cut at ranks."""
        kept = selection.kept(block)
        tallies = {
            name: Tally.of(block.columns[name], rules[name], kept, name in ranked) for name in rules
        }
        count = block.size if kept is None else int(kept.sum())
        return Tallies(tallies, block.size, count, selection.matched(block))

    def __add__(self, other: "Tallies") -> "Tallies":
        tallies = {name: tally + other.variables[name] for name, tally in self.variables.items()}
        rows = self.rows + other.rows
        kept = self.kept + other.kept
        return Tallies(tallies, rows, kept, self.matched | other.matched)


def _values_outside(column: Column, kept: Mask | None) -> frozenset[str]:
    if kept is None or len(column.numbers) > _MOST_FILTERED:
        return frozenset()
    counts = np.bincount(column.codes[~kept], minlength=len(column.numbers))
    return frozenset(text for text, n in zip(column.spellings(), counts, strict=True) if n)
