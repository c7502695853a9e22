"""What a file and a spec together say of a column: its labels, and which values are gaps."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from mca_cli.blocks.value_sets import GapRules, ValueSet, names_a_code
from mca_cli.coding.categories import non_answers
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.spec.model import KNOWN, Range, Spec, VariableSpec
from mca_cli.words.answers import is_non_answer


@dataclass(frozen=True)
class ColumnRules:
    """For a column as the file has it."""

    options: VariableSpec
    spec: Spec
    info: ColumnInfo

    @cached_property
    def listed(self) -> tuple[str | Range, ...]:
        return non_answers.listed_for(self.options, self.spec)

    def non_answers(self, words: Iterable[str] | None = None) -> ValueSet:
        """Among all the column's words: those of its tally, or those that the spec has kept.

        Without a tally the set goes into a step, which a model replays on other words. It then
        also takes any text that is a non-answer whatever stands beside it.
        """
        if not self.listed:
            return self._value_set(())
        kept = self.spec.words.get(self.options.split_from or self.options.name)
        judged = sorted({*(kept or ()), *(words or ())} - {*self.plain().markers.values})
        values = non_answers.as_values(self.listed, self.info, judged)
        found = self._value_set(values)
        agrees = all(found.covers(word) for word in judged if is_non_answer(word)) if kept else True
        return replace(found, non_answers=words is None and KNOWN in self.listed and agrees)

    def keeping_non_answers(self) -> GapRules:
        """Non-answers are values, even if the file declares them missing."""
        rules = self.plain()
        in_file = self.info.missing_values
        if not self.listed or not in_file:
            return rules
        wanted = self.non_answers(value for value in in_file if isinstance(value, str))
        gaps = [value for value in in_file if not wanted.covers(value)]
        declared = self._value_set(in_file)
        typed = self._value_set(self._missing_codes)
        codes = dict.fromkeys([*wanted.values, *in_file, *self.info.value_labels])
        texts = (code for code in codes if isinstance(code, str))
        kept = [
            code
            for code in texts
            if declared.covers(code) and not typed.covers(code) and wanted.covers(code)
        ]
        return replace(
            rules,
            declared=self._value_set([*gaps, *self._missing_codes]),
            kept=self._value_set(kept),
        )

    def without_non_answers(self, words: Iterable[str] | None = None) -> GapRules:
        rules = self.plain()
        found = self.non_answers(words)
        values = (*rules.declared.values, *found.values)
        return replace(rules, declared=replace(found, values=tuple(dict.fromkeys(values))))

    def plain(self) -> GapRules:
        """With no regard to `non_answers`."""
        options = self.options
        merged = [part for parts in options.merge.values() for part in parts]
        named = [*options.order, *options.labels, *options.exclude, *merged, *options.options]
        named += [value for value in self.listed if isinstance(value, str)]
        return GapRules.of(self.spec.data, self.info, self._missing_codes, map(clean, named))

    @cached_property
    def _missing_codes(self) -> tuple[str | Range, ...]:
        return as_codes(self.options.missing_values, self.info)

    def _value_set(self, values: Iterable[str | Range]) -> ValueSet:
        return ValueSet(
            tuple(values),
            fold_case=self.spec.data.fold_case,
            as_text=self.info.is_string,
        )


def column_rules(options: VariableSpec, spec: Spec, source: Source) -> ColumnRules:
    """For the column that the analysis sees, which the spec may have made."""
    info = source.info.get(options.split_from or options.name, ColumnInfo())
    if not (options.is_option or options.is_new):
        return ColumnRules(options, spec, info)
    spec = replace(spec, data=replace(spec.data, na_values=()))
    if not options.is_option:
        return ColumnRules(options, spec, ColumnInfo(choices=bool(options.cross)))
    label = info.label
    if options.split_from:
        option = options.name[len(options.split_from) + 1 : -1]  # the Bus of travel[Bus]
        label = f"{label or options.split_from} [{info.value_labels.get(option, option)}]"
    # Its gaps and non-answers were told apart when it was made.
    listed = (non_answers.NO_ANSWER,) if non_answers.listed_for(options, spec) else ()
    options = replace(options, missing_values=(), non_answers=listed)
    return ColumnRules(options, spec, ColumnInfo(label, choices=True))


def options_of(names: Iterable[str], spec: Spec) -> list[VariableSpec]:
    listed = {variable.name: variable for variable in spec.variables}
    return [listed.get(name) or VariableSpec(name) for name in names]


def gap_rules(names: Iterable[str], spec: Spec, source: Source) -> dict[str, GapRules]:
    """For a condition or a number, in which a non-answer is a gap."""
    each = (column_rules(options, spec, source) for options in options_of(names, spec))
    return {rules.options.name: rules.without_non_answers() for rules in each}


def as_codes(values: tuple[str | Range, ...], info: ColumnInfo) -> tuple[str | Range, ...]:
    """A spec may name a value of a labelled file by its label."""
    codes: list[str | Range] = []
    for value in values:
        labelled = [code for code, label in info.value_labels.items() if label == value]
        if labelled and not names_a_code(str(value), info):
            codes += labelled
        else:
            codes.append(value)
    return tuple(codes)
