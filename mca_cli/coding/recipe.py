"""A variable made from its options and the tally of its values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from mca_cli.coding import categories as making
from mca_cli.coding import identifiers
from mca_cli.coding.categories import Categories, Category
from mca_cli.coding.codebook import UNKNOWN, Codebook, Spelling
from mca_cli.coding.discretize import Uncuttable
from mca_cli.coding.distribution import Distribution
from mca_cli.coding.doubts import doubts_about, empty_categories
from mca_cli.coding.tally import Tally
from mca_cli.coding.values import GAPS, GapRules, typed_number
from mca_cli.coding.variables import Variable, role_of
from mca_cli.data.source import ColumnInfo, clean
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.spec.model import Discretize, Spec, VariableSpec

_DEFAULT_GROUPS = 7


@dataclass
class Recipe:
    """Makes one Variable: categories from the data, then merged, ordered and labelled."""

    options: VariableSpec
    spec: Spec
    info: ColumnInfo
    rules: GapRules
    tally: Tally
    locate: Callable[[str], str]  # the place of the first case that has a word
    warnings: list[str]

    def variable(self) -> Variable:
        found = self._found()
        self._check_count(len(found.items))
        items = self._labelled(self._ordered(self._merged(found.items)))
        variable = Variable.of(self._codebook(items, found), self.options, self.spec, self.info)
        excluded = self._named(items, self.options.exclude, "exclude")
        return replace(
            variable,
            ordinal=variable.ordinal or self._method is not None,
            excluded=frozenset(item.name for item in excluded),
            discretize=self._method,
            bounds=tuple(item.bounds for item in items) if self._method else (),
            markers=tuple(sorted(t for gap, t in self.tally.gaps if gap == "system_missing")),
            nonpositive=self._nonpositive,
            unused=self._unused(found.items + items),
        )

    @cached_property
    def _spelling(self) -> Spelling:
        return Spelling(not self.tally.words, self.spec.data.fold_case)

    @cached_property
    def _numbers(self) -> Distribution:
        return self.tally.numbers()

    @cached_property
    def _method(self) -> Discretize | None:
        if (asked := self.options.discretize) is not None:
            return None if asked.method == "none" or not self.tally.count else asked
        if self.tally.words or not self._numbers.moments.fractional or self.options.merge:
            return None
        few = self._numbers.distinct < _DEFAULT_GROUPS
        return Discretize("ranking") if few else Discretize("normal", _DEFAULT_GROUPS)

    @cached_property
    def _values(self) -> list[Category]:
        """Each distinct value, labelled as the file labels it."""
        self._check_count(self._numbers.distinct)
        labels = {self._key(value): label for value, label in self.info.value_labels.items()}
        values = making.distinct_values(self.tally, self._spelling)
        if not labels:
            return values
        return [v._replace(label=labels.get(str(v.members[0])) or v.label) for v in values]

    @cached_property
    def _drops_nonpositive(self) -> bool:
        """Values below 1 are valid in a variable that is discretized, and in text."""
        return self.spec.nonpositive == "missing" and not self._method and not self.tally.words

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
        role = role_of(self.options.name, self.spec)
        # `discretize: none` vouches that these are categories.
        if self.options.discretize is None and role != "described":
            if role == "active":
                identifiers.check_repeats(
                    self._place(), self.options.name, len(values), self.tally.count
                )
            merged = {self._key(text) for texts in self.options.merge.values() for text in texts}
            unmerged = [value for value in values if value.members[0] not in merged]
            self.warnings += doubts_about(self.options.name, unmerged)
        return values

    def _words_to_group(self) -> list[Category]:
        name, words = quoted(self.options.name), self.tally.words
        if self._numbers.moments.count:
            raise DataError(
                f"{self.locate(words[0])}: {name} is to be discretized, but beside numbers it "
                f"has {listed(words)}. Correct the data, or list the words under `missing_values`."
            )
        self.warnings.append(f"{name} is text, so it is discretized by its alphabetical ranks.")
        return self._values

    def _check_count(self, count: int) -> None:
        at_least = bool(self._numbers.dropped_bits)
        identifiers.check_limit(self._place(), self.options.name, count, at_least)

    def _merged(self, items: list[Category]) -> list[Category]:
        """A merged category stands where the first of its parts stood."""
        targets: dict[str, str] = {}
        for name, texts in self.options.merge.items():
            for part in self._named(items, texts, "merge"):
                if targets.setdefault(part.name, clean(name)) != clean(name):
                    raise DataError(
                        f"{self._place('merge')}: {quoted(part.name)} is merged into two "
                        "categories. Keep it in one."
                    )
        parts: dict[str, list[Category]] = {}
        for item in items:
            parts.setdefault(targets.get(item.name, item.name), []).append(item)
        merged = set(targets.values())
        return [making.combined(p, n, n) if n in merged else p[0] for n, p in parts.items()]

    def _ordered(self, items: list[Category]) -> list[Category]:
        order = self.options.order or (() if self._method else self.info.order)
        if self.spec.method == "ca":  # as in SPSS, a table shows the empty categories too
            items = items + self._empty(items, self.options.order)
        first = {item.name: item for item in self._named(items, order)}
        return [*first.values(), *(item for item in items if item.name not in first)]

    def _empty(self, items: list[Category], texts: Iterable[str]) -> list[Category]:
        known = self._index(items)
        answers = {self._key(text): clean(text) for text in texts if not self.rules.declares(text)}
        labels = self.info.value_labels
        return [Category(t, labels.get(t, t), ()) for key, t in answers.items() if key not in known]

    def _labelled(self, items: list[Category]) -> list[Category]:
        if not self.options.labels:
            return items
        labels = {self._key(text): label for text, label in self.options.labels.items()}
        return [item._replace(label=labels.get(self._key(item.name), item.label)) for item in items]

    def _unused(self, items: list[Category]) -> tuple[str, ...]:
        """Warn of categories that the spec declares and no case has; a file's labels often do."""
        declared = [*self.options.order, *self.options.labels]
        declared += [] if self._method else self.info.order
        labelled = [] if self._method else list(self.info.value_labels)
        labelled += [] if self._method else sorted(self.tally.filtered)
        if not declared and not labelled:
            return ()
        known = set(self._index(items)) | {self._key(text) for _, text in self.tally.gaps}

        def absent(texts: Iterable[str]) -> list[str]:
            answers = (t for t in dict.fromkeys(texts) if not self.rules.declares(t))
            return [text for text in answers if self._key(text) not in known]

        if dropped := [text for text in absent(declared) if self._key(text) not in self._filtered]:
            self.warnings.append(empty_categories(self.options.name, dropped))
        return tuple(absent(declared + labelled))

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

    def _named(
        self, items: list[Category], texts: Iterable[str], option: str | None = None
    ) -> list[Category]:
        """The categories that the spec names. Under an `option`, an unknown name is an error."""
        named, index = [], self._index(items) if texts else {}
        for text in texts:
            if (key := self._key(text)) in index:
                named.append(index[key])
            elif option and key not in self._filtered and text not in self.info.value_labels:
                raise DataError(
                    f"{self._place(option)}: {quoted(self.options.name)} has no category "
                    f"{quoted(text)}. {suggestion(text, [item.name for item in items])}"
                )
        return named

    def _index(self, items: list[Category]) -> dict[str, Category]:
        """By name, and also by label where that is no other's name."""
        by_label = {self._key(item.label): item for item in items}
        return by_label | {self._key(item.name): item for item in items}

    @cached_property
    def _filtered(self) -> set[str]:
        return {self._key(text) for text in self.tally.filtered}

    def _key(self, typed: str) -> str:
        return self._spelling.key(clean(typed), typed_number(clean(typed)))

    def _place(self, *keys: str) -> str:
        return self.spec.origin.of("variables", self.options.name, *keys)
