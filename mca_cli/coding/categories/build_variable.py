"""A variable made from its options and the tally of its values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse

from mca_cli.blocks.value_sets import GAPS, GapRules, ValueSet
from mca_cli.coding.categories.category import Categories, Category
from mca_cli.coding.categories.codebook import UNKNOWN, Codebook
from mca_cli.coding.categories.data_warnings import (
    DataWarning,
    DataWarnings,
    alphabetical,
    empty_categories,
    how_to_name,
    joined_codes,
    misspelt_gap,
)
from mca_cli.coding.categories.discover import Finder
from mca_cli.coding.categories.measurements import is_measurement, measurement_codebook
from mca_cli.coding.categories.merge_order_label import Arranger
from mca_cli.coding.categories.non_answers import treatment
from mca_cli.coding.categories.scale_order import scale_order
from mca_cli.coding.categories.shared_options import with_own_categories
from mca_cli.coding.categories.tally import Tally
from mca_cli.coding.categories.variable import Role, Variable
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import quoted
from mca_cli.spec.model import Discretize, Spec, VariableSpec


@dataclass
class Recipe:
    """Finds the categories, arranges them as the options say, and makes the codebook."""

    options: VariableSpec
    role: Role
    spec: Spec
    info: ColumnInfo
    rules: GapRules
    tally: Tally
    locate: Callable[[str], str]  # the place of the first case that has a word
    doubts: DataWarnings
    non_answers: ValueSet = field(default_factory=ValueSet)

    def variable(self) -> Variable:
        variable = self._variable()
        vouched = self.options.non_answers == () or self.options.order
        if variable.level not in ("nominal", "single") and not vouched:
            from mca_cli.coding.categories.stray_codes import doubts_about_amounts

            self._doubt(*doubts_about_amounts(variable, self.tally.numbers(), self.info))
        return variable

    def _variable(self) -> Variable:
        if is_measurement(self.options, self.tally, self.non_answers):
            book = measurement_codebook(self.options.name, self.rules, self.tally)
            variable = Variable.of(book, self.options, self.role, self.spec, self.info)
            return replace(variable, markers=self._markers)
        found, arranger = self._finder.found, self._arranger
        items = arranger.arranged()
        if unmet := arranger.unmet(items):
            self._doubt(empty_categories(self.options.name, unmet))
        self._doubt(*self._doubts_about_options())
        book = self._codebook(items, found)
        variable = Variable.of(book, self.options, self.role, self.spec, self.info)
        non_answers, method = self._unanswered(items), self._finder.method
        excluded = variable.excluded | arranger.excluded(items)
        if variable.ordinal and self.tally.words and not (method or arranger.options.order):
            book = self._codebook(items := self._in_scale_order(items, non_answers), found)
        return replace(
            variable,
            codebook=book,
            ordinal=variable.ordinal or method is not None,
            excluded=excluded | non_answers if treatment(self.spec) == "exclude" else excluded,
            discretize=method,
            bounds=tuple(item.bounds for item in items) if method else (),
            markers=self._markers,
            nonpositive=self._finder.nonpositive,
            unused=tuple(filterfalse(self.non_answers.covers, arranger.unused(items))),
            non_answers=non_answers,
        )

    def has(self, option: str, text: str) -> bool:
        """Whether it has a category that a pattern names under this option."""
        if option == "missing_values":
            return self._has_gap(text)
        if is_measurement(self.options, self.tally, self.non_answers):
            return False
        return self._namer.knows(text) or text in self._arranger.options.merge

    def categories(self) -> list[str]:
        if is_measurement(self.options, self.tally, self.non_answers):
            return []
        return [item.name for item in self._finder.found.items]

    def _unanswered(self, items: list[Category]) -> frozenset[str]:
        """The categories that hold nothing but non-answers."""
        keys = self._finder.unanswered
        return frozenset(item.name for item in items if keys.issuperset(item.members))

    def _in_scale_order(self, items: list[Category], last: frozenset[str]) -> list[Category]:
        """A file's own order of ordered levels holds. A merged category stands by its parts."""
        if self.info.ordinal and self.info.order:
            return items
        values = self._finder.found.items
        if order := scale_order(values, self._unanswered(values)) or scale_order(items, last):
            options = replace(self._arranger.options, order=order)
            return replace(self._arranger, options=options).arranged()
        answers = [item.name for item in items if item.name not in last]
        if len(answers) > 2 and answers == sorted(answers) and not self.info.value_labels:
            self._doubt(alphabetical(self.options.name, answers))
        return items

    def _doubt(self, *doubts: DataWarning) -> None:
        self.doubts.add(self.options.name, doubts)

    def _doubts_about_options(self) -> Iterator[DataWarning]:
        options, name = self._arranger.options, quoted(self.options.name)
        if options.missing == "listwise" and self.role != "active":
            text = f"{name} is supplementary, so its `missing: listwise` removes no case."
            yield DataWarning("listwise", text)
        names_categories = options.merge or options.exclude or options.order or options.labels
        method, ranking = self._finder.method, Discretize("ranking")
        ranked_unasked = options.discretize is None and method == ranking
        if names_categories and ranked_unasked:
            yield DataWarning(
                "ranks",
                f"{name} has fractions, so its categories are the ranks 1, 2, ..., and its options "
                "name those. Set `discretize: none` to name the values, or `ranking` to confirm.",
            )
        if method in (None, ranking) and not (self._finder.is_text or options.merge):
            yield from joined_codes(options.name, self.tally.spelled)
        for value in options.missing_values:
            if isinstance(value, str) and ("missing_values", value) not in options.shared:
                yield from self.doubts_about_gap(value)

    def _has_gap(self, value: str) -> bool:
        key = self._finder.spelling.key_of_typed
        labelled = value in self.info.value_labels
        return labelled or any(key(text) == key(value) for _, text in self.tally.gaps)

    def doubts_about_gap(self, value: str) -> Iterator[DataWarning]:
        name, labels = self.options.name, self.info.value_labels
        if self._has_gap(value):
            return
        if self._finder.numbers.moments.count and (remedy := how_to_name(value, self.info)):
            text = f"`missing_values` lists {quoted(value)}, not found in {quoted(name)}. {remedy}"
            yield DataWarning(f"misspelt {value}", text)
        elif value not in labels.values():
            valid = (label for code, label in labels.items() if not self.rules.declares(code))
            yield from misspelt_gap(name, value, [*self.tally.words, *valid])

    @cached_property
    def _finder(self) -> Finder:
        facts = self.options, self.role, self.spec, self.info, self.tally
        return Finder(*facts, self.locate, self.doubts, self.non_answers)

    @cached_property
    def _namer(self) -> Arranger:
        info, tally = self.info, self.tally
        if self._finder.method:  # its categories are codes, of which the file knows nothing
            info, tally = ColumnInfo(), replace(tally, filtered=frozenset())
        spelling, items = self._finder.spelling, self._finder.found.items
        return Arranger(self.options, self.spec, info, self.rules, tally, spelling, items)

    @cached_property
    def _arranger(self) -> Arranger:
        if not self.options.shared:
            return self._namer
        return replace(self._namer, options=with_own_categories(self.options, self._namer.knows))

    @property
    def _markers(self) -> tuple[str, ...]:
        return tuple(sorted(text for gap, text in self.tally.gaps if gap == "system_missing"))

    def _codebook(self, items: list[Category], found: Categories) -> Codebook:
        slots = {member: slot for slot, item in enumerate(items) for member in item.members}
        gaps = {gap for gap, _ in self.tally.gaps}
        if self._finder.nonpositive:
            gaps.add("nonpositive")
        codebook = Codebook(
            self.options.name,
            tuple(item.name for item in items),
            tuple(item.label for item in items),
            replace(self.rules, nonpositive=self._finder.drops_nonpositive),
            tuple(gap for gap in GAPS if gap in gaps),
            self._finder.spelling,
        )
        if found.cuts is None:
            return replace(codebook, lookup={str(key): slot for key, slot in slots.items()})
        groups = tuple(slots.get(group, UNKNOWN) for group in range(len(found.cuts) + 1))
        return replace(codebook, cuts=found.cuts, groups=groups)
