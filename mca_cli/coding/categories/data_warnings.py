"""Warnings about categories that may not be what the researcher meant."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from mca_cli.blocks.value_sets import names_a_code
from mca_cli.coding.categories.category import Category
from mca_cli.data.source import ColumnInfo
from mca_cli.errors import listed, quoted
from mca_cli.notes import Advice, Notes
from mca_cli.spec.snippets import variable_options

# A column with this many distinct numbers and only a few words was meant to be numbers.
_MANY_NUMBERS = 15
_FEW_WORDS = 3
# What a spreadsheet shows for a failed formula.
_NOT_ANSWERS = ("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!")
_RANGE = re.compile(r"(?i)[<>]=? *[-\d.]+|([-\d.]+|lo\w*) *([-\u2013:]|to|thru) *([-\d.]+|hi\w*)")
_LIST = re.compile(r"-?\d+([,; ] *-?\d+)+")
_MOST_OTHERS_NAMED = 5  # variables, after "Likewise"
_MOST_IN_ORDER = 30  # categories in the `order` that a remedy offers
_NEAR_MATCH = 0.85  # difflib's similarity, from which a word counts as a misspelling


class DataWarning(NamedTuple):
    kind: str
    text: str  # about one variable
    remedy: str | None = None  # if it has one, even an empty one, it is only advice


@dataclass
class DataWarnings:
    """Those of one kind are said once, of the first variable, with the names of the others."""

    _found: dict[str, dict[str, DataWarning]] = field(default_factory=dict)

    def add(self, name: str, warnings: Iterable[DataWarning]) -> None:
        for warning in warnings:
            own = self._found.setdefault(warning.kind, {})
            own.setdefault(name, warning)

    def warnings(self) -> list[str]:
        return [warning.text for warning in self._one_of_each_kind() if warning.remedy is None]

    def tell(self, notes: Notes) -> None:
        notes.warn(*self.warnings())
        advice = (warning for warning in self._one_of_each_kind() if warning.remedy is not None)
        notes.advise(
            *(Advice(warning.kind, warning.text, warning.remedy or "") for warning in advice)
        )

    def _one_of_each_kind(self) -> Iterator[DataWarning]:
        for by_variable in self._found.values():
            (_, first), *others = by_variable.items()
            also = (
                f" Likewise {listed([name for name, _ in others], _MOST_OTHERS_NAMED)}."
                if others
                else ""
            )
            yield first._replace(text=first.text + also)


def warnings_about_values(name: str, values: list[Category]) -> Iterator[DataWarning]:
    variable = quoted(name)
    words = [value.name for value in values if value.number is None]
    numbers = [value for value in values if value.number is not None]
    if twins := alike(words, map(str.casefold, words)):
        yield DataWarning(
            "case",
            f"{variable} has categories that differ only in letter case: {listed(twins)}. "
            "They stay apart; `data: {fold_case: true}` merges them.",
        )
    elif twins := alike(words, map(_bare, words)):
        yield DataWarning(
            "spacing",
            f"{variable} has categories that differ only in spacing, a final stop or the width of "
            f"letters: {listed(twins)}. They stay apart; `merge` joins them.",
        )
    if errors := [word for word in words if word.upper() in _NOT_ANSWERS]:
        yield DataWarning(
            "errors",
            f"{variable} has {listed(errors)} among its categories. If that is no answer, list it "
            "under `missing_values`; if it is one, set `discretize: none`.",
        )
    if twins := alike([v.name for v in numbers], (v.number for v in numbers)):
        yield DataWarning(
            "spellings",
            f"{variable} has categories that spell the same number: {listed(twins)}. "
            "They stay apart; `merge` joins them.",
        )
    if negative := [value.name for value in numbers if (value.number or 0) < 0]:
        yield DataWarning(
            "negative",
            f"{variable} has negative codes, kept as categories: {listed(negative)}. If they "
            "mean no answer, list them under `missing_values`; if not, set `discretize: none`.",
        )
    if len(numbers) >= _MANY_NUMBERS and 0 < len(words) <= _FEW_WORDS:
        yield DataWarning(
            "words",
            f"{variable} holds numbers except for {listed(words)}, so each of its {len(values):,} "
            "values is a category. If the words mean no answer, list them under `missing_values`.",
        )


def joined_codes(name: str, spelled: Iterable[tuple[str, float | None]]) -> Iterator[DataWarning]:
    """1.0 is surely 1, but in a classification 1.10 is not 1.1."""
    fractions = {
        text.replace(",", "."): number for text, number in sorted(spelled) if number and number % 1
    }
    if twins := alike(list(fractions), fractions.values()):
        yield DataWarning(
            "joined_codes",
            f"{quoted(name)} has {listed(twins)}, and equal numbers are one category. If they are "
            "different codes, rename one in the data; if not, confirm that under `merge`.",
        )


def empty_categories(name: str, categories: list[str]) -> DataWarning:
    text = f"{quoted(name)} has empty categories, which are dropped: {listed(categories)}."
    return DataWarning("empty", text)


def alphabetical(name: str, categories: list[str]) -> DataWarning:
    return DataWarning(
        "order",
        f"{quoted(name)} is ordinal, but its answers are no known scale, so they stand "
        "alphabetically. Give it an `order`, from low to high.",
        variable_options({name: {"order": categories[:_MOST_IN_ORDER]}}),
    )


def how_to_name(typed: str, info: ColumnInfo) -> str | None:
    """The remedy, if a value that matches nothing was surely meant in another way."""
    if codes := [code for code, label in info.value_labels.items() if label == typed]:
        if not names_a_code(typed, info):
            return None
        return f"A number names a code, and {quoted(typed)} is the label of code {codes[0]}."
    if _RANGE.fullmatch(typed):
        return "Write a range as {from: 18, to: 25}, leaving out an open end."
    return "Write several values as [8, 9]." if _LIST.fullmatch(typed) else None


def misspelt_gap(name: str, listed_value: str, words: list[str]) -> Iterator[DataWarning]:
    """A missing value that never occurs is no matter, unless a category is nearly the same."""
    from difflib import get_close_matches

    by_bare = {_bare(word): word for word in words}
    for near in get_close_matches(_bare(listed_value), by_bare, n=1, cutoff=_NEAR_MATCH):
        yield DataWarning(
            f"misspelt {listed_value}",
            f"`missing_values` lists {quoted(listed_value)}, which {quoted(name)} never has, so "
            f"{quoted(by_bare[near])} stays a category. Correct the spelling if it is meant.",
        )


@lru_cache(2**12)  # a battery has the same answers, and so has each group of `by`
def _bare(word: str) -> str:
    return "".join(unicodedata.normalize("NFKC", word).casefold().split()).rstrip(".")


def alike(names: list[str], keys: Iterable[Hashable]) -> list[str]:
    """The names that share their key with another."""
    keys = list(keys)
    if len(set(keys)) == len(keys):
        return []
    uses = Counter(keys)
    return [name for name, key in zip(names, keys, strict=True) if uses[key] > 1]
