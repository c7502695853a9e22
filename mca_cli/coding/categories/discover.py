"""Whether the values of a variable are its categories, or must be ranked or grouped."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

from mca_cli.blocks import identifier_guard
from mca_cli.blocks.value_sets import ValueSet, column_of
from mca_cli.coding.categories import category
from mca_cli.coding.categories.category import Categories, Category
from mca_cli.coding.categories.codebook import Spelling
from mca_cli.coding.categories.data_warnings import DataWarning, DataWarnings, warnings_about_values
from mca_cli.coding.categories.discretize import Uncuttable
from mca_cli.coding.categories.distribution import Distribution
from mca_cli.coding.categories.tally import Tally
from mca_cli.coding.categories.variable import Role
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import DataError, listed, quoted
from mca_cli.spec.model import Discretize, Spec, VariableSpec

_DEFAULT_GROUPS = 7  # for a column with fractions, as in SPSS


@dataclass
class Finder:
    """Finds one variable's categories, before any option merges, orders or labels them."""

    options: VariableSpec
    role: Role
    spec: Spec
    info: ColumnInfo
    tally: Tally
    locate: Callable[[str], str]
    warnings: DataWarnings
    non_answers: ValueSet

    @cached_property
    def found(self) -> Categories:
        found = self._categories()
        self._check_count(len(found.items))
        return found

    @cached_property
    def method(self) -> Discretize | None:
        if (asked := self.options.discretize) is not None:
            return None if asked.method == "none" or not self.tally.count else asked
        if self.is_text or self.options.level == "numeric":
            return None
        if not category.has_fractions(self.numbers, self.info):
            return None
        few = self.numbers.distinct < _DEFAULT_GROUPS
        return Discretize("ranking") if few else Discretize("normal", _DEFAULT_GROUPS)

    @cached_property
    def is_text(self) -> bool:
        return bool(self.tally.words) or self.info.is_string

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(numeric=not self.is_text, fold_case=self.spec.data.fold_case)

    @cached_property
    def numbers(self) -> Distribution:
        return self.tally.numbers()

    @cached_property
    def unanswered(self) -> set[str | int]:
        """The keys of the values that are non-answers."""
        if self.method or not self.non_answers.values:
            return set()
        found = self.non_answers.holds(column_of([value.name for value in self._values]))
        return {value.members[0] for value in compress(self._values, found)}

    @cached_property
    def drops_nonpositive(self) -> bool:
        """Values below 1 are valid in a variable that is discretized, and in text."""
        return self.spec.nonpositive == "missing" and not self.method and not self.is_text

    @cached_property
    def nonpositive(self) -> int:
        values, counts = self.numbers.table
        return int(counts[values < 1].sum()) if self.drops_nonpositive else 0

    @cached_property
    def _values(self) -> list[Category]:
        """Each distinct value, labelled as the file labels it."""
        self._check_count(self.numbers.distinct)
        labels = {
            self.spelling.key_of_typed(value): label
            for value, label in self.info.value_labels.items()
        }
        values = category.distinct_values(self.tally, self.spelling)
        if not labels:
            return values
        return [
            value._replace(label=labels.get(str(value.members[0])) or value.label)
            for value in values
        ]

    def _categories(self) -> Categories:
        if self.method is None:
            return Categories(self._plain_values())
        if self.method.method == "ranking":
            return category.rank_values(self._values)
        try:
            if not self.tally.words:
                return category.group_numbers(self.method, self.numbers)
            return category.group_words(self.method, self._words_to_group())
        except Uncuttable as reason:
            raise DataError(
                f"{self._place('discretize')}: {quoted(self.options.name)} cannot be "
                f"discretized: {reason}. Choose another method, or check its `missing_values`."
            ) from None

    def _plain_values(self) -> list[Category]:
        values = self._values
        if self.drops_nonpositive:
            values = [value for value in values if (value.number or 0) >= 1]
        # `discretize: none` vouches that these are categories.
        if self.options.discretize is None and self.role != "described":
            if self.role == "active" and self.options.level != "numeric":
                identifier_guard.check_repeats(
                    self._place(), self.options.name, len(values), self.tally.count
                )
            merged = {
                self.spelling.key_of_typed(text)
                for texts in self.options.merge.values()
                for text in texts
            }
            settled = self.unanswered | merged
            others = [value for value in values if value.members[0] not in settled]
            self.warnings.add(self.options.name, warnings_about_values(self.options.name, others))
        return values

    def _words_to_group(self) -> list[Category]:
        name = quoted(self.options.name)
        words = self.tally.words
        if self.numbers.moments.count:
            raise DataError(
                f"{self.locate(words[0])}: {name} is to be discretized, but beside numbers it "
                f"has {listed(words)}. Correct the data, or list the words under `missing_values`."
            )
        text = f"{name} is text, so it is discretized by its alphabetical ranks."
        self.warnings.add(self.options.name, [DataWarning("text", text)])
        return self._values

    def _check_count(self, count: int) -> None:
        at_least = bool(self.numbers.dropped_bits)
        identifier_guard.check_limit(self._place(), self.options.name, count, at_least)

    def _place(self, *keys: str) -> str:
        return self.spec.origin.of("variables", self.options.name, *keys)
