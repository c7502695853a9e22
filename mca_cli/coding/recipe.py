"""A variable made from its options and the tally of its values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from mca_cli.coding import categories as making
from mca_cli.coding import identifiers
from mca_cli.coding.arranging import Arranger
from mca_cli.coding.categories import Categories, Category
from mca_cli.coding.codebook import UNKNOWN, Codebook, Spelling
from mca_cli.coding.discretize import Uncuttable
from mca_cli.coding.distribution import Distribution
from mca_cli.coding.doubts import (
    doubts_about,
    empty_categories,
    how_to_name,
    joined_codes,
    misspelt_gap,
)
from mca_cli.coding.measurements import is_measurement, measurement_codebook
from mca_cli.coding.tally import Tally
from mca_cli.coding.values import GAPS, GapRules
from mca_cli.coding.variables import Role, Variable
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import DataError, listed, quoted
from mca_cli.notes import Notes
from mca_cli.spec.model import Discretize, Spec, VariableSpec

_DEFAULT_GROUPS = 7


@dataclass
class Recipe:
    """Decides whether the values are the categories or must be grouped, and makes the codebook."""

    options: VariableSpec
    role: Role
    spec: Spec
    info: ColumnInfo
    rules: GapRules
    tally: Tally
    locate: Callable[[str], str]  # the place of the first case that has a word
    notes: Notes

    def variable(self) -> Variable:
        if is_measurement(self.options, self.tally):
            book = measurement_codebook(self.options.name, self.rules, self.tally)
            variable = Variable.of(book, self.options, self.role, self.spec, self.info)
            return replace(variable, markers=self._markers)
        found, arranger = self._found(), self._arranger()
        self._check_count(len(found.items))
        items = arranger.arranged(found.items)
        if unmet := arranger.unmet(found.items + items):
            self.notes.warn(empty_categories(self.options.name, unmet))
        self.notes.warn(*self._doubts_about_options())
        codebook = self._codebook(items, found)
        variable = Variable.of(codebook, self.options, self.role, self.spec, self.info)
        return replace(
            variable,
            ordinal=variable.ordinal or self._method is not None,
            excluded=variable.excluded | arranger.excluded(items),
            discretize=self._method,
            bounds=tuple(item.bounds for item in items) if self._method else (),
            markers=self._markers,
            nonpositive=self._nonpositive,
            unused=tuple(arranger.unused(found.items + items)),
        )

    def _doubts_about_options(self) -> Iterator[str]:
        options, name = self.options, quoted(self.options.name)
        if options.missing == "listwise" and self.role != "active":
            yield f"{name} is supplementary, so its `missing: listwise` removes no case."
        names_categories = options.merge or options.exclude or options.order or options.labels
        ranked_unasked = options.discretize is None and self._method == Discretize("ranking")
        if names_categories and ranked_unasked:
            yield (
                f"{name} has fractions, so its categories are the ranks 1, 2, ..., and its options "
                "name those. Set `discretize: none` to name the values, or `ranking` to confirm."
            )
        if self._method in (None, Discretize("ranking")) and not (self._is_text or options.merge):
            yield from joined_codes(options.name, self.tally.spelled)
        for value in options.missing_values:
            if isinstance(value, str):
                yield from self._doubts_about_gap(value)

    def _doubts_about_gap(self, value: str) -> Iterator[str]:
        name, key, labels = self.options.name, self._spelling.key_of_typed, self.info.value_labels
        if value in labels or any(key(text) == key(value) for _, text in self.tally.gaps):
            return
        if self._numbers.moments.count and (remedy := how_to_name(value, self.info)):
            yield f"`missing_values` lists {quoted(value)}, not found in {quoted(name)}. {remedy}"
        elif value not in labels.values():
            valid = (label for code, label in labels.items() if not self.rules.declares(code))
            yield from misspelt_gap(name, value, [*self.tally.words, *valid])

    def _arranger(self) -> Arranger:
        info, tally = self.info, self.tally
        if self._method:  # its categories are codes, of which the file knows nothing
            info, tally = ColumnInfo(), replace(tally, filtered=frozenset())
        return Arranger(self.options, self.spec, info, self.rules, tally, self._spelling)

    @property
    def _markers(self) -> tuple[str, ...]:
        return tuple(sorted(text for gap, text in self.tally.gaps if gap == "system_missing"))

    @cached_property
    def _is_text(self) -> bool:
        return bool(self.tally.words) or self.info.is_string

    @cached_property
    def _spelling(self) -> Spelling:
        return Spelling(not self._is_text, self.spec.data.fold_case)

    @cached_property
    def _numbers(self) -> Distribution:
        return self.tally.numbers()

    @cached_property
    def _method(self) -> Discretize | None:
        if (asked := self.options.discretize) is not None:
            return None if asked.method == "none" or not self.tally.count else asked
        if self._is_text or self.options.level == "numeric" or not self._numbers.moments.fractional:
            return None
        few = self._numbers.distinct < _DEFAULT_GROUPS
        return Discretize("ranking") if few else Discretize("normal", _DEFAULT_GROUPS)

    @cached_property
    def _values(self) -> list[Category]:
        """Each distinct value, labelled as the file labels it."""
        self._check_count(self._numbers.distinct)
        labels = {
            self._spelling.key_of_typed(value): label
            for value, label in self.info.value_labels.items()
        }
        values = making.distinct_values(self.tally, self._spelling)
        if not labels:
            return values
        return [v._replace(label=labels.get(str(v.members[0])) or v.label) for v in values]

    @cached_property
    def _drops_nonpositive(self) -> bool:
        """Values below 1 are valid in a variable that is discretized, and in text."""
        return self.spec.nonpositive == "missing" and not self._method and not self._is_text

    @cached_property
    def _nonpositive(self) -> int:
        ((values, counts),) = self._numbers.parts
        return int(counts[values < 1].sum()) if self._drops_nonpositive else 0

    def _found(self) -> Categories:
        if self._method is None:
            return Categories(self._plain_values())
        if self._method.method == "ranking":
            return making.ranked(self._values)
        try:
            if not self.tally.words:
                return making.grouped(self._method, self._numbers)
            return making.grouped_words(self._method, self._words_to_group())
        except Uncuttable as reason:
            raise DataError(
                f"{self._place('discretize')}: {quoted(self.options.name)} cannot be "
                f"discretized: {reason}. Choose another method, or check its `missing_values`."
            ) from None

    def _plain_values(self) -> list[Category]:
        values = self._values
        if self._drops_nonpositive:
            values = [value for value in values if (value.number or 0) >= 1]
        # `discretize: none` vouches that these are categories.
        if self.options.discretize is None and self.role != "described":
            if self.role == "active" and self.options.level != "numeric":
                identifiers.check_repeats(
                    self._place(), self.options.name, len(values), self.tally.count
                )
            merged = {
                self._spelling.key_of_typed(text)
                for texts in self.options.merge.values()
                for text in texts
            }
            unmerged = [value for value in values if value.members[0] not in merged]
            self.notes.warn(*doubts_about(self.options.name, unmerged))
        return values

    def _words_to_group(self) -> list[Category]:
        name, words = quoted(self.options.name), self.tally.words
        if self._numbers.moments.count:
            raise DataError(
                f"{self.locate(words[0])}: {name} is to be discretized, but beside numbers it "
                f"has {listed(words)}. Correct the data, or list the words under `missing_values`."
            )
        self.notes.warn(f"{name} is text, so it is discretized by its alphabetical ranks.")
        return self._values

    def _check_count(self, count: int) -> None:
        at_least = bool(self._numbers.dropped_bits)
        identifiers.check_limit(self._place(), self.options.name, count, at_least)

    def _codebook(self, items: list[Category], found: Categories) -> Codebook:
        slots = {member: slot for slot, item in enumerate(items) for member in item.members}
        gaps = {gap for gap, _ in self.tally.gaps}
        if self._nonpositive:
            gaps.add("nonpositive")
        codebook = Codebook(
            self.options.name,
            tuple(item.name for item in items),
            tuple(item.label for item in items),
            replace(self.rules, nonpositive=self._drops_nonpositive),
            tuple(gap for gap in GAPS if gap in gaps),
            self._spelling,
        )
        if found.cuts is None:
            return replace(codebook, lookup={str(key): slot for key, slot in slots.items()})
        groups = tuple(slots.get(group, UNKNOWN) for group in range(len(found.cuts) + 1))
        return replace(codebook, cuts=found.cuts, groups=groups)

    def _place(self, *keys: str) -> str:
        return self.spec.origin.of("variables", self.options.name, *keys)
