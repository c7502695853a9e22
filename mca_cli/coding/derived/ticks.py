"""`ticks`: a box that is filled is yes, and an empty one is no."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.blocks.column import Column
from mca_cli.blocks.step import Cache, RulesChange, Step
from mca_cli.blocks.value_sets import GAPS, VALID, GapRules, ValueSet, typed_number
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.gap_rules import ColumnRules
from mca_cli.coding.derived.yes_no import GAP, NO, UNANSWERED, YES, yes_or_no
from mca_cli.data.numbers import format_number
from mca_cli.errors import listed, quoted
from mca_cli.words import is_non_answer, tick_state


@dataclass(frozen=True)
class Ticks:
    name: str
    rules: GapRules
    non_answers: ValueSet
    labels: Mapping[str, str]  # the file's, by code
    # It says yes and no in words or codes. If not, a "Don't know" in it is the option itself.
    explicit: bool
    option: str = ""  # the text that it holds when it is ticked, if that is no word for yes

    @staticmethod
    def of(column: ColumnRules, sample: Column) -> "Ticks":
        rules = column.keeping_non_answers()
        labels = dict(column.info.value_labels)
        met = np.bincount(sample.codes, minlength=len(sample.numbers)) > 0
        texts = list(dict.fromkeys([*labels, *compress(sample.spellings(), met)]))
        if own := _own_text(column.options.name, texts):
            markers = tuple(marker for marker in rules.markers.values if marker != own)
            return Ticks(
                column.options.name,
                replace(rules, markers=ValueSet(markers)),
                non_answers=ValueSet(),
                labels={own: "Yes"},
                explicit=False,
            )
        said = {text: _says_yes(text, labels) for text in texts}
        if unticked := [text for text in texts if said[text] is False]:
            rules = _rules_beside_no(rules, unticked, column.options.missing_values)
        else:  # then -1 or -99 is how the platform writes an empty box
            labels |= {
                text: "No" for text in texts if typed_number(text) < 0 and text not in labels
            }
        explicit = any(state is not None for state in said.values())
        non_answers = column.non_answers() if explicit else ValueSet()
        step = Ticks(column.options.name, rules, non_answers, labels, explicit)
        ticked = compress(sample.spellings(), met & (step.states(sample) == YES))
        return replace(step, option=_option({labels.get(text, text) for text in ticked}))

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.name,)

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column:
        column = columns[self.name]
        return yes_or_no(self.states(column), column)

    def with_rules(self, change: RulesChange) -> "Ticks":
        return replace(self, rules=change(self.name, self.rules))

    def states(self, column: Column) -> Integers:
        pairs = zip(column.spellings(), column.numbers.tolist(), strict=True)
        states = np.array([self._state(*pair) for pair in pairs])
        kinds = self.rules.kinds(column)
        may_be_unanswered = (states != NO) & (column.numbers != 1)
        states[may_be_unanswered & self.non_answers.holds(column)] = UNANSWERED
        states[kinds != VALID] = GAP
        if "" not in self.rules.declared.values:
            states[kinds == GAPS.index("system_missing")] = NO
        return states

    def _state(self, text: str, number: float) -> int:
        code = text if math.isnan(number) or text in self.labels else format_number(number)
        if (said := _says_yes(code, self.labels)) is not None:
            return YES if said else NO
        refused = self.explicit and is_non_answer(self.labels.get(code, code))
        return GAP if refused or number < 0 else YES


def _own_text(name: str, texts: list[str]) -> str | None:
    """An option may be called "No" or "N/A". Then its box has that text or nothing."""
    filled = [text for text in texts if text]
    if len(filled) == 1 and name.endswith((f" - {filled[0]}", f"[{filled[0]}]")):
        return filled[0]
    return None


def _option(ticked: set[str]) -> str:
    """The one text that the ticked boxes hold, unless it is a mark or a word for yes."""
    text = ticked.pop() if len(ticked) == 1 else ""
    return text if sum(map(str.isalpha, text)) > 1 and tick_state(text) is None else ""


def with_option(label: str, step: Ticks, steps: Sequence[Step]) -> str:
    """A box that is headed by a code, such as Q4_1, is known by the text in its cells."""
    options = [other.option for other in steps if isinstance(other, Ticks)]
    means_yes = options.count(step.option) > max(1, len(options) / 2)
    if means_yes or step.option.casefold() in label.casefold():
        return label
    is_code = label == step.name and " " not in label and any(map(str.isdigit, label))
    return step.option if is_code else f"{label} - {step.option}"


def _rules_beside_no(rules: GapRules, unticked: list[str], typed: Collection[object]) -> GapRules:
    """Where no has a value, N/A is a gap. And no stays no, even if declared missing."""
    declared = (*rules.declared.values, *filter(None, rules.markers.values))
    declared_no = (text for text in unticked if rules.declares(text) and text not in typed)
    kept = (*rules.kept.values, *declared_no)
    return replace(
        rules,
        declared=replace(rules.declared, values=declared),
        kept=replace(rules.declared, values=kept),
    )


def _says_yes(code: str, labels: Mapping[str, str]) -> bool | None:
    """A label comes before its code: 1 may be "Not selected"."""
    said = tick_state(labels[code]) if code in labels else None
    return tick_state(code) if said is None else said


def doubts_about_ticks(ticks: Ticks, sample: Column) -> Iterator[DataWarning]:
    states = ticks.states(sample)
    name = quoted(ticks.name)
    met = np.bincount(sample.codes, minlength=len(states)) > 0
    codes = np.unique(sample.numbers[met & (states == YES) & np.isfinite(sample.numbers)])
    if len(codes) > 1:
        yield DataWarning(
            "codes",
            f"{name} has the codes {listed(list(map(format_number, codes)))}, and `ticks` takes "
            "them all for yes. Remove `ticks`, or list what is no answer under `missing_values`.",
        )
    empty = ticks.rules.kinds(sample) == GAPS.index("system_missing")
    has_no = (met & ~empty & (states == NO)).any()
    words = sorted(
        {*compress(sample.spellings(), met & (states == YES) & np.isnan(sample.numbers))}
    )
    odd = [word for word in words if not tick_state(word)]
    if has_no and odd and any(map(tick_state, words)):
        yield DataWarning(
            "words",
            f"{name} has {listed(odd)} beside yes and no, and `ticks` takes that for yes. Remove "
            "`ticks`, or list what is no answer under `missing_values`.",
        )
    if has_no and (met & empty & (states == NO)).any():
        yield DataWarning(
            "empty_ticks",
            f"{name} has empty cells beside a value for no, and `ticks` takes both for no. If "
            "those cases were not asked, give it the option below.",
            remedy='missing_values: [""]',
        )
