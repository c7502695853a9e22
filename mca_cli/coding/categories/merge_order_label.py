"""The options that name categories: `merge`, `order`, `labels` and `exclude`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from mca_cli.blocks.value_sets import GapRules, names_a_code
from mca_cli.coding.categories.category import EXTRA, Category, combine
from mca_cli.coding.categories.codebook import Spelling
from mca_cli.coding.categories.data_warnings import how_to_name
from mca_cli.coding.categories.tally import Tally
from mca_cli.data.source import ColumnInfo, clean
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.spec.model import Spec, VariableSpec


@dataclass
class Arranger:
    """Merges, orders and labels the categories that were found for one variable."""

    options: VariableSpec
    spec: Spec
    info: ColumnInfo
    rules: GapRules
    tally: Tally
    spelling: Spelling
    found: list[Category]

    def knows(self, text: str) -> bool:
        """Whether a text names a category, or one that the filter or the sample lacks."""
        if text == EXTRA:
            return (self.options.missing or self.spec.missing) in ("extra", "exclude")
        key = self._key(text)
        return key in self._keys or key in self._filtered or text in self.info.value_labels

    def arranged(self) -> list[Category]:
        found = self.found
        if self.spec.rows:  # as in SPSS, a two-way table shows its empty categories too
            labels = self.info.value_labels
            empty = self._absent(self.options.order, found, self.options.merge)
            found = found + [
                Category(clean(text), labels.get(text, clean(text)), ()) for text in empty
            ]
        targets = self._merge_targets(found)
        merged = _merge(found, targets)
        return self._label(self._order(merged, found, targets))

    def excluded(self, items: list[Category]) -> frozenset[str]:
        if self.knows(EXTRA):
            items = [*items, Category(EXTRA, EXTRA, ())]
        return frozenset(item.name for item in self._named(items, self.options.exclude, "exclude"))

    def unmet(self, items: list[Category]) -> list[str]:
        """What the spec, or a categorical's levels, declare and the data never has."""
        shared = {text for _, text in self.options.shared}  # another variable may have those
        own = (text for text in self._declared if text not in shared)
        absent = self._absent(own, self.found + items)
        return [text for text in absent if self._key(text) not in self._filtered]

    def unused(self, items: list[Category]) -> list[str]:
        """Those, with the labelled or filtered values that no kept case has."""
        others = [*self.info.value_labels, *sorted(self.tally.filtered - {""})]
        return self._absent([*self._declared, *others], self.found + items)

    def _merge_targets(self, items: list[Category]) -> dict[str, str]:
        """For each category that is merged, the name of the category that it goes into."""
        targets: dict[str, str] = {}
        for name, texts in self.options.merge.items():
            for part in self._named(items, texts, "merge"):
                if targets.setdefault(part.name, clean(name)) != clean(name):
                    raise DataError(
                        f"{self._place('merge')}: {quoted(part.name)} is merged into two "
                        "categories. Keep it in one."
                    )
        # The category that already bears the new name joins in, be it by its label.
        for name in map(clean, self.options.merge):
            for part in self._named(items, [name]):
                targets.setdefault(part.name, name)
        return targets

    def _order(
        self, items: list[Category], parts: list[Category], targets: dict[str, str]
    ) -> list[Category]:
        """Naming a part of a merged category places the whole."""
        named = self._named(parts + items, self.options.order or self.info.order)
        by_name = {item.name: item for item in items}
        first = [targets.get(item.name, item.name) for item in named]
        return [by_name[name] for name in dict.fromkeys([*first, *by_name])]

    def _label(self, items: list[Category]) -> list[Category]:
        if not self.options.labels:
            return items
        labels = {self._key(text): label for text, label in self.options.labels.items()}
        return [item._replace(label=labels.get(self._key(item.name), item.label)) for item in items]

    def _named(
        self, items: list[Category], texts: Iterable[str], option: str | None = None
    ) -> list[Category]:
        """Under an `option`, a name that is nowhere in the file is an error."""
        named = []
        index = self._index(items) if texts else {}
        for text in texts:
            if (key := self._key(text)) in index:
                named += index[key]
            elif option and key not in self._filtered and text not in self.info.value_labels:
                names = [item.name for item in items]
                raise DataError(
                    f"{self._place(option)}: {quoted(self.options.name)} has no category "
                    f"{quoted(text)}. {how_to_name(text, self.info) or suggestion(text, names)}"
                )
        return named

    def _absent(
        self, texts: Iterable[str], items: list[Category], others: Iterable[str] = ()
    ) -> list[str]:
        """Those of the texts that name no category, and no gap."""
        names = {item.name for item in items}
        by_key = {self._key(text): text for text in texts if text not in names}
        if not by_key:
            return []
        known = {*self._index(items), *map(self._key, others), EXTRA}
        return [
            text
            for key, text in by_key.items()
            if key not in known and not self.rules.declares(text)
        ]

    def _index(self, items: list[Category]) -> dict[str, list[Category]]:
        """By name, and also by label where that is no other's name. Several may share a label."""
        by_label: dict[str, list[Category]] = {}
        for item in items:
            if not (self.info.value_labels and names_a_code(item.label, self.info)):
                by_label.setdefault(self._key(item.label), []).append(item)
        return by_label | {self._key(item.name): [item] for item in items}

    @property
    def _declared(self) -> list[str]:
        return [*self.options.order, *self.options.labels, *self.info.order]

    @cached_property
    def _keys(self) -> set[str]:
        return set(self._index(self.found))

    @cached_property
    def _filtered(self) -> set[str]:
        return {self._key(text) for text in self.tally.filtered}

    def _key(self, typed: str) -> str:
        return self.spelling.key_of_typed(typed)

    def _place(self, option: str) -> str:
        return self.spec.origin.of("variables", self.options.name, option)


def _merge(items: list[Category], targets: dict[str, str]) -> list[Category]:
    """A merged category stands where the first of its parts stood."""
    parts: dict[str, list[Category]] = {}
    for item in items:
        parts.setdefault(targets.get(item.name, item.name), []).append(item)
    merged = set(targets.values())
    return [combine(own, name, name) if name in merged else own[0] for name, own in parts.items()]
