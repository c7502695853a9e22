"""A variable made from its options and the tally of its values."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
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
from mca_cli.coding.categories.tally import Tally
from mca_cli.coding.categories.variable import Role, Variable
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import quoted
from mca_cli.spec.model import ORDERED_LEVELS, Discretize, Spec, VariableSpec
from mca_cli.words import in_scale_order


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
    warnings: DataWarnings
    non_answers: ValueSet = field(default_factory=ValueSet)

    def variable(self) -> Variable:
        variable = self._variable()
        if variable.level in ORDERED_LEVELS and (moments := self.tally.numbers().moments).count:
            variable = replace(variable, extent=(moments.low, moments.high))
        is_confirmed = self.options.non_answers == () or self.options.order
        if variable.level not in ("nominal", "single") and not is_confirmed:
            from mca_cli.coding.categories.stray_codes import warnings_about_stray_codes

            self._warn(*warnings_about_stray_codes(variable, self.tally.numbers(), self.info))
        return variable

    def _variable(self) -> Variable:
        if is_measurement(self.options, self.tally, self.non_answers):
            book = measurement_codebook(self.options.name, self.rules, self.tally)
            variable = Variable.of(book, self.options, self.role, self.spec, self.info)
            return replace(variable, markers=self._markers)
        found = self._finder.found
        arranger = self._arranger
        items = arranger.arranged()
        if unmet := arranger.unmet(items):
            self._warn(empty_categories(self.options.name, unmet))
        self._warn(*self._warnings_about_options())
        book = self._codebook(items, found)
        variable = Variable.of(book, self.options, self.role, self.spec, self.info)
        non_answers = self._unanswered(items)
        method = self._finder.method
        excluded = variable.excluded | arranger.excluded(items)
        if variable.ordinal and self.tally.words and not (method or arranger.options.order):
            items = self._in_scale_order(items, non_answers)
            book = self._codebook(items, found)
        if treatment(self.spec) == "exclude":
            excluded |= non_answers
        return replace(
            variable,
            codebook=book,
            ordinal=variable.ordinal or method is not None,
            excluded=excluded,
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
        return self._base_arranger.knows(text) or text in self._arranger.options.merge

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
        order = _scale_order(values, self._unanswered(values)) or _scale_order(items, last)
        if order:
            options = replace(self._arranger.options, order=order)
            return replace(self._arranger, options=options).arranged()
        answers = [item.name for item in items if item.name not in last]
        if len(answers) > 2 and answers == sorted(answers) and not self.info.value_labels:
            self._warn(alphabetical(self.options.name, answers))
        return items

    def _warn(self, *warnings: DataWarning) -> None:
        self.warnings.add(self.options.name, warnings)

    def _warnings_about_options(self) -> Iterator[DataWarning]:
        options = self._arranger.options
        name = quoted(self.options.name)
        if options.missing == "listwise" and self.role != "active":
            text = f"{name} is supplementary, so its `missing: listwise` removes no case."
            yield DataWarning("listwise", text)
        names_categories = options.merge or options.exclude or options.order or options.labels
        method = self._finder.method
        ranking = Discretize("ranking")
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
                yield from self.warnings_about_gap(value)

    def _has_gap(self, value: str) -> bool:
        key = self._finder.spelling.key_of_typed
        labelled = value in self.info.value_labels
        return labelled or any(key(text) == key(value) for _, text in self.tally.gaps)

    def warnings_about_gap(self, value: str) -> Iterator[DataWarning]:
        name = self.options.name
        labels = self.info.value_labels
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
        return Finder(
            options=self.options,
            role=self.role,
            spec=self.spec,
            info=self.info,
            tally=self.tally,
            locate=self.locate,
            warnings=self.warnings,
            non_answers=self.non_answers,
        )

    @cached_property
    def _base_arranger(self) -> Arranger:
        """With all the options, even those that a pattern meant for other variables."""
        info = self.info
        tally = self.tally
        if self._finder.method:  # its categories are codes, of which the file knows nothing
            info = ColumnInfo()
            tally = replace(tally, filtered=frozenset())
        return Arranger(
            options=self.options,
            spec=self.spec,
            info=info,
            rules=self.rules,
            tally=tally,
            spelling=self._finder.spelling,
            found=self._finder.found.items,
        )

    @cached_property
    def _arranger(self) -> Arranger:
        """With the options that concern this variable."""
        if not self.options.shared:
            return self._base_arranger
        return replace(
            self._base_arranger,
            options=_with_own_categories(self.options, self._base_arranger.knows),
        )

    @property
    def _markers(self) -> tuple[str, ...]:
        return tuple(sorted(text for gap, text in self.tally.gaps if gap == "system_missing"))

    def _codebook(self, items: list[Category], found: Categories) -> Codebook:
        slots = {member: slot for slot, item in enumerate(items) for member in item.members}
        gaps = {gap for gap, _ in self.tally.gaps}
        if self._finder.nonpositive:
            gaps.add("nonpositive")
        codebook = Codebook(
            name=self.options.name,
            categories=tuple(item.name for item in items),
            labels=tuple(item.label for item in items),
            rules=replace(self.rules, nonpositive=self._finder.drops_nonpositive),
            gaps=tuple(gap for gap in GAPS if gap in gaps),
            spelling=self._finder.spelling,
        )
        if found.cuts is None:
            return replace(codebook, lookup={str(key): slot for key, slot in slots.items()})
        groups = tuple(slots.get(group, UNKNOWN) for group in range(len(found.cuts) + 1))
        return replace(codebook, cuts=found.cuts, groups=groups)


def _scale_order(items: Sequence[Category], last: Collection[str]) -> tuple[str, ...] | None:
    """The names by a known answer scale, or by the numbers in their ranges; else None."""
    answers = [item for item in items if item.name not in last]
    names = [item.name for item in answers]
    labels = [item.label for item in answers]
    for texts in (names, labels):
        name_of = dict(zip(texts, names, strict=True))
        if len(name_of) == len(answers) and (ordered := in_scale_order(texts)):
            return tuple(name_of[text] for text in ordered)
    return None


def _with_own_categories(options: VariableSpec, has: Callable[[str], bool]) -> VariableSpec:
    """Without the names, from a pattern or `defaults`, that this variable does not have."""

    def own(option: str, texts: Iterable[str], merged: Collection[str] = ()) -> tuple[str, ...]:
        return tuple(
            text
            for text in texts
            if (option, text) not in options.shared or text in merged or has(text)
        )

    merge = {}
    for name, texts in options.merge.items():
        if parts := own("merge", texts):
            merge[name] = parts
    return replace(
        options,
        merge=merge,
        order=own("order", options.order, merge),
        exclude=own("exclude", options.exclude, merge),
        labels={text: options.labels[text] for text in own("labels", options.labels, merge)},
    )
