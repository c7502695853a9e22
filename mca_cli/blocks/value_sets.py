"""Values that a spec lists, and the kinds of gap."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.column import Column, number_in
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import NA_VALUES, ColumnInfo, clean
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Range
from mca_cli.words import is_non_answer

Gap = Literal["system_missing", "user_missing", "nonpositive", "unseen"]
GAPS: tuple[Gap, ...] = ("system_missing", "user_missing", "nonpositive", "unseen")
VALID = -1  # the kind of an entry that is no gap


@lru_cache(2**12)  # each variable of a battery, in each group of `by`, asks about the same few
def typed_number(text: str) -> float:
    """The number that a value in a spec spells, with either decimal mark; or NaN."""
    return number_in(text, NumberStyle(decimal=","))


def column_of(texts: Sequence[str]) -> Column:
    """Values named in a spec, or in a file's labels, as a column with a row for each."""
    numbers = np.array([typed_number(clean(text)) for text in texts], float)
    return Column(np.arange(len(texts)), numbers, dict(enumerate(map(clean, texts))))


def names_a_code(text: str, info: ColumnInfo) -> bool:
    """A number is never taken for a label, or "0", "1", "2" would be read in two ways."""
    return text in info.value_labels or not np.isnan(typed_number(text))


@dataclass(frozen=True)
class ValueSet:
    """A number matches however it is spelled; other text as it is, or in any letter case."""

    values: tuple[str | Range, ...] = ()
    fold_case: bool = False
    as_text: bool = False  # for a column that its file declares a string
    non_answers: bool = False  # also every text that is known as one

    def holds(self, column: Column) -> Mask:
        """For each entry of the column."""
        if self.as_text:
            found = self._in_ranges(column.numbers)
        else:
            found = self.holds_numbers(column.numbers)
        if self._words:
            fold = str.casefold if self.fold_case else str
            texts = enumerate(column.spellings()) if self.as_text else column.texts.items()
            found[[entry for entry, text in texts if fold(text) in self._words]] = True
        if self.non_answers:
            words = np.flatnonzero(np.isnan(column.numbers)).tolist()
            found[[entry for entry in words if is_non_answer(column.texts[entry])]] = True
        return found

    def covers(self, value: str | Range) -> bool:
        if isinstance(value, str):
            return bool(self.holds(column_of([value]))[0])
        return any(low <= value.low and value.high <= high for low, high in self.as_ranges())

    def as_ranges(self) -> tuple[Range, ...]:
        return (*self._ranges, *(Range(number, number) for number in self._numbers))

    def holds_numbers(self, numbers: Vector) -> Mask:
        found = self._in_ranges(numbers)
        return found | np.isin(numbers, self._numbers) if self._numbers else found

    def _in_ranges(self, numbers: Vector) -> Mask:
        found = np.zeros(len(numbers), bool)
        for low, high in self._ranges:
            found |= (low <= numbers) & (numbers <= high)
        return found

    def met_in(self, column: Column) -> list[str]:
        """Those of the listed texts that some row has."""
        present = np.bincount(column.codes, minlength=len(column.numbers)) > 0
        numbers = set(column.numbers[present & self.holds(column)].tolist())
        words = {self._folded(text) for entry, text in column.texts.items() if present[entry]}
        met = []
        for value in self.values:
            if isinstance(value, str):
                text = clean(value)
                if self._folded(text) in words or typed_number(text) in numbers:
                    met.append(value)
        return met

    def _folded(self, text: str) -> str:
        return text.casefold() if self.fold_case else text

    @cached_property
    def _ranges(self) -> list[Range]:
        return [value for value in self.values if isinstance(value, Range)]

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self._folded(clean(v)) for v in self.values if isinstance(v, str))

    @cached_property
    def _numbers(self) -> list[float]:
        return [number for number in map(typed_number, self._words) if not math.isnan(number)]


@lru_cache(16)
def _markers(texts: tuple[str, ...]) -> ValueSet:
    """Most columns have the same, and one set for them all is worked out once."""
    return ValueSet(texts)


@dataclass(frozen=True)
class GapRules:
    """Which values of a column are gaps, and of which kind.

    >>> rules = GapRules(markers=ValueSet(("", "NA")), declared=ValueSet(("9",)))
    >>> kinds = rules.kinds(column_of(["1", "NA", "9.0"]))
    >>> ["answer" if kind == VALID else GAPS[kind] for kind in kinds]
    ['answer', 'system_missing', 'user_missing']
    """

    markers: ValueSet
    declared: ValueSet = ValueSet()
    nonpositive: bool = False
    kept: ValueSet = ValueSet()  # codes that stay values, though a file declares them missing

    @staticmethod
    def of(
        data: DataSpec,
        info: ColumnInfo | None = None,
        typed: Iterable[str | Range] = (),
        named: Iterable[str] = (),
    ) -> "GapRules":
        """An empty cell is always a gap. NA is none if it is labelled, a level, or `named`."""
        info = info or ColumnInfo()
        answers = {*info.value_labels, *info.order, *named}
        usual = tuple(marker for marker in NA_VALUES if not marker or marker not in answers)
        markers = usual if data.na_values is None else ("", *data.na_values)
        declared = ValueSet((*info.missing_values, *typed), data.fold_case, info.is_string)
        return GapRules(_markers(markers), declared)

    def kinds(self, column: Column) -> Integers:
        """For each entry, its position in GAPS, or VALID."""
        kinds = np.full(len(column.numbers), VALID)
        if self.nonpositive:
            kinds[column.numbers < 1] = GAPS.index("nonpositive")
        kinds[self.markers.holds(column)] = GAPS.index("system_missing")
        if self.declared.values or self.declared.non_answers:
            declared = self.declared.holds(column)
            if self.kept.values:
                declared &= ~self.kept.holds(column)
            kinds[declared] = GAPS.index("user_missing")
        return kinds

    def declares(self, text: str) -> bool:
        """Whether a value named in a spec, or in a file's labels, is a gap."""
        return bool(self.kinds(column_of([text]))[0] != VALID)


@dataclass(frozen=True)
class Condition:
    """What a case must have in one column. A gap may be listed, but lies in no range."""

    wanted: ValueSet
    rules: GapRules

    def holds(self, column: Column) -> Mask:
        """For each row."""
        named = tuple(value for value in self.wanted.values if isinstance(value, str))
        found = replace(self.wanted, values=named).holds(column)
        if len(named) < len(self.wanted.values):
            found |= self.wanted.holds(column) & (self.rules.kinds(column) == VALID)
        return found.take(column.codes)
