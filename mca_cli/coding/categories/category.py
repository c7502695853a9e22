"""A variable's categories as the data gives them: its distinct values, their ranks, or groups."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mca_cli.coding.categories.codebook import Spelling
from mca_cli.coding.categories.discretize import grouping_of
from mca_cli.coding.categories.distribution import Distribution
from mca_cli.coding.categories.tally import Tally
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo
from mca_cli.spec.model import Discretize

EXTRA = "(missing)"  # the category that gaps form


class Category(NamedTuple):
    name: str
    label: str
    members: tuple[str | int, ...]  # the keys of its values, or the numbers of its groups
    number: float | None = None
    cases: int = 0
    bounds: tuple[float, float] = (math.nan, math.nan)


@dataclass(frozen=True)
class Categories:
    items: list[Category]
    cuts: tuple[float, ...] | None = None


def distinct_values(tally: Tally, spelling: Spelling) -> list[Category]:
    """In the natural order: numbers by size, then words by code point."""
    found = tally.spelled
    if tally.bare.moments.count:
        found = Counter(found)
        values, counts = tally.bare.merged().table
        for value, count in zip(values.tolist(), counts.tolist(), strict=True):
            found[format_number(value), value] += count
    by_key: dict[str, Category] = {}
    # The commonest spelling comes first, and names the category.
    for (text, number), count in sorted(found.items(), key=lambda item: (-item[1], item[0][0])):
        key = spelling.key(text, number)
        if known := by_key.get(key):
            by_key[key] = known._replace(cases=known.cases + count)
        else:
            name = key if spelling.numeric else text
            by_key[key] = Category(name, name, (key,), number, count)
    return sorted(by_key.values(), key=lambda c: (c.number is None, c.number or 0, c.name))


def has_fractions(numbers: Distribution, info: ColumnInfo) -> bool:
    """Codes such as 1.1 and 1.2 are no measurement, if all the values are labelled."""
    if not numbers.moments.fractional or numbers.distinct > len(info.value_labels):
        return numbers.moments.fractional
    values, _ = numbers.table
    return not all(format_number(value) in info.value_labels for value in values.tolist())


def rank_values(values: Iterable[Category]) -> Categories:
    def bounds(value: Category) -> tuple[float, float]:
        return (math.nan, math.nan) if value.number is None else (value.number, value.number)

    return Categories(
        [
            value._replace(name=str(rank), number=rank, bounds=bounds(value))
            for rank, value in enumerate(values, 1)
        ]
    )


def group_numbers(method: Discretize, distribution: Distribution) -> Categories:
    """An empty group makes no category, and its code stays unused."""
    grouping = grouping_of(method, distribution)
    values, _ = distribution.table
    if distribution.dropped_bits:  # then only the next pass can tell which groups are empty
        extremes = np.array([distribution.moments.low, distribution.moments.high])
        lowest, highest = grouping.groups_of(extremes)
        used = list(range(lowest, highest + 1))
    else:
        used = np.flatnonzero(np.bincount(grouping.groups_of(values))).tolist()
    items = []
    for group, label in zip(used, grouping.labels(used), strict=True):
        code = grouping.code(group)
        items.append(Category(code, label, (group,), int(code), bounds=grouping.bounds(group)))
    return Categories(items, tuple(grouping.cuts.tolist()))


def group_words(method: Discretize, words: list[Category]) -> Categories:
    """Text is grouped by its ranks, as in SPSS."""
    ranks = np.arange(1.0, len(words) + 1)
    groups = group_numbers(method, Distribution.of(ranks, np.array([word.cases for word in words])))
    items = []
    for group in groups.items:
        inside = (group.bounds[0] <= ranks) & (ranks < group.bounds[1])
        members = [words[index] for index in np.flatnonzero(inside)]
        label = " to ".join(dict.fromkeys([members[0].label, members[-1].label]))
        items.append(combine(members, group.name, label)._replace(number=group.number))
    return Categories(items)


def combine(parts: list[Category], name: str, label: str) -> Category:
    members = tuple(member for part in parts for member in part.members)
    bounds = min(part.bounds[0] for part in parts), max(part.bounds[1] for part in parts)
    cases = sum(part.cases for part in parts)
    return Category(name, label, members, cases=cases, bounds=bounds)
