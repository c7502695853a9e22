"""`compute`: a variable from an SPSS expression."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from mca_cli.blocks.column import Column, read_column
from mca_cli.blocks.step import Cache, Misfit, RulesChange
from mca_cli.blocks.value_sets import GAPS, VALID, GapRules, column_of
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import SpecError, quoted
from mca_cli.expressions.expression import Expression
from mca_cli.expressions.values import Values, texts_of, to_arrow

_MOST_RETYPED = 50  # operands that are each tried as the other type


@dataclass(frozen=True)
class Operand:
    name: str
    rules: GapRules
    is_text: bool

    def values(self, column: Column) -> Values:
        """A user-missing value is left as it is, for VALUE and SYSMIS to see."""
        kinds = self.rules.kinds(column)
        blank = kinds == GAPS.index("system_missing")
        if self.is_text:
            texts = (
                "" if gap else text for text, gap in zip(column.spellings(), blank, strict=True)
            )
            return texts_of(column.codes, texts)
        words = (kinds == VALID) & np.isnan(column.numbers)
        if words.any() and words.take(column.codes).any():
            row = int(words.take(column.codes).argmax())
            word = column.texts[int(column.codes[row])]
            raise Misfit(
                row,
                f"`compute` needs numbers in {quoted(self.name)}, but it has {quoted(word)}. "
                "Correct it, or list it under `non_answers` or `data.na_values`.",
            )
        return np.where(blank, np.nan, column.numbers).take(column.codes)

    def info(self, column: Column) -> ColumnInfo:
        declared = self.rules.kinds(column) == GAPS.index("user_missing")
        if self.is_text:
            return ColumnInfo(missing_values=("", *compress(column.spellings(), declared)))
        return ColumnInfo(missing_values=self.rules.declared.as_ranges())


@dataclass(frozen=True)
class Compute:
    name: str
    expression: Expression
    operands: tuple[Operand, ...]

    @staticmethod
    def of(
        name: str,
        expression: Expression,
        rules: Mapping[str, GapRules],
        sample: Mapping[str, Column],
    ) -> "Compute":
        """A text file has no types, so they are told from the first rows and from their use."""
        errors = []
        for operands in _typings(rules, sample):
            step = Compute(name, expression, operands)
            try:
                step.check()
            except SpecError as error:
                errors.append(error)
            else:
                return step
        raise errors[0]

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(operand.name for operand in self.operands)

    @property
    def as_numbers(self) -> list[str]:
        return [operand.name for operand in self.operands if not operand.is_text]

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column:
        values = {each.name: each.values(columns[each.name]) for each in self.operands}
        info = {each.name: each.info(columns[each.name]) for each in self.operands}
        result = self.expression.evaluate(values, len(values[self.inputs[0]]), info)
        return read_column(to_arrow(result), NumberStyle())

    def check(self) -> None:
        """The types of the operands, tried on a case that has no answer."""
        self.column(dict.fromkeys(self.inputs, column_of([""])), {})

    def with_rules(self, change: RulesChange) -> "Compute":
        operands = (replace(each, rules=change(each.name, each.rules)) for each in self.operands)
        return replace(self, operands=tuple(operands))


def _typings(
    rules: Mapping[str, GapRules], sample: Mapping[str, Column]
) -> Iterator[tuple[Operand, ...]]:
    """The likeliest first; then with one column taken the other way; then with all as text."""
    likely = [Operand(name, own, _is_text(sample[name], own)) for name, own in rules.items()]
    yield tuple(likely)
    ambiguous = [each for each in likely if not each.is_text or _has_numbers(sample[each.name])]
    for one in ambiguous[:_MOST_RETYPED]:
        retyped = replace(one, is_text=not one.is_text)
        yield tuple(retyped if each is one else each for each in likely)
    numberless = {each.name for each in likely if not _has_numbers(sample[each.name])}
    yield tuple(replace(each, is_text=each.is_text or each.name in numberless) for each in likely)
    yield tuple(replace(each, is_text=True) for each in likely)


def _is_text(column: Column, rules: GapRules) -> bool:
    counts = np.bincount(column.codes, minlength=len(column.numbers))
    counts = counts * (rules.kinds(column) == VALID)
    words = np.isnan(column.numbers)
    return bool(counts[words].sum() > counts[~words].sum())


def _has_numbers(column: Column) -> bool:
    return bool(np.isfinite(column.numbers.take(column.codes)).any())
