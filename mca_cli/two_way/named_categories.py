"""Find the categories of a two-way table that a spec names."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from mca_cli.arrays import Integers, Mask
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import clean, name_key
from mca_cli.errors import DataError, SpecError, quoted, suggestion
from mca_cli.spec.model import Spec
from mca_cli.two_way.crosstab import Side


def positions(side: Side, wanted: Sequence[str], place: str) -> list[int]:
    """Each is found as written, else as the same number, in another letter case, or by label."""
    if not wanted:
        return []
    indexes = [(key, _index(side.categories, key)) for key in (clean, _number, name_key)]
    words = [label if isinstance(_number(label), str) else "" for label in side.labels]
    indexes.append((name_key, _index(words, name_key)))
    found = []
    for category in wanted:
        matches = (index.get(key(category), []) for key, index in indexes)
        match = next((match for match in matches if len(match) == 1), None)
        if match is None:
            raise DataError(
                f"{place}: {quoted(side.name)} has no category {quoted(category)}. "
                + suggestion(category, side.categories)
            )
        found += match
    return found


def supplementary_masks(spec: Spec, rows: Side, columns: Side) -> tuple[Mask, Mask]:
    def mask(side: Side, wanted: Sequence[str], key: str) -> Mask:
        found = positions(side, wanted, spec.origin.of("supplementary", key))
        return np.isin(np.arange(len(side.categories)), found)

    named = spec.supplementary
    return mask(rows, named.rows, "rows"), mask(columns, named.columns, "columns")


def equality_sets(
    side: Side, sets: Sequence[Sequence[str]], supplementary: Mask, place: str
) -> Integers:
    """A number for each category, shared by the members of a set."""
    numbers = np.arange(len(side.categories))
    taken = supplementary.copy()
    for members in sets:
        found = positions(side, members, place)
        if len(found) < 2:
            raise SpecError(f"{place}: a set under `equal` needs at least two categories.")
        for position in found:
            if taken[position]:
                raise SpecError(
                    f"{place}: {quoted(side.categories[position])} is "
                    f"{'supplementary' if supplementary[position] else 'already in a set'}, "
                    "so it cannot be named under `equal` here. Remove one of the two."
                )
            taken[position] = True
        numbers[found] = min(found)
    return numbers


def _index(names: Sequence[str], key: Callable[[str], Hashable]) -> dict[Hashable, list[int]]:
    index: dict[Hashable, list[int]] = {}
    for position, name in enumerate(names):
        index.setdefault(key(name), []).append(position)
    return index


def _number(text: str) -> float | str:
    number = NumberStyle().parse(clean(text))
    return text if math.isnan(number) else number
