"""From the categories of a cut, merged or labelled variable back to the values of its column.

Cases are chosen by their values, before any variable is made. So where `filter`, `where`, `within`
or `by` names a category, it is spelled out here as the values that it holds.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.categories.codebook import UNKNOWN
from mca_cli.coding.categories.variable import Variable
from mca_cli.data.source import clean
from mca_cli.spec.model import Discretize, Range, Spec, VariableSpec

Listed = tuple[str | Range, ...]
Conditions = Mapping[str, Listed]


def values_by_category(variable: Variable) -> list[Listed]:
    """For each category: the ranges of a cut measurement, or else its values."""
    book = variable.codebook
    found: list[list[str | Range]] = [[] for _ in book.categories]
    for key, slot in book.lookup.items():
        number = typed_number(key)
        # The name of a rank is a number too, so a ranked value is told from it as a range.
        is_ranked = variable.discretize and not math.isnan(number)
        found[slot].append(Range(number, number) if is_ranked else key)
    ends = pairwise([-math.inf, *book.cuts, math.inf])
    for slot, (low, high) in zip(book.groups, ends, strict=False):
        if slot != UNKNOWN:
            below = high if math.isinf(high) else math.nextafter(high, -math.inf)
            found[slot].append(Range(low, below))
    return [tuple(values) for values in found]


def with_conditions_as_values(spec: Spec, variable_of: Callable[[str], Variable]) -> Spec:
    entries = {entry.name: entry for entry in spec.variables if entry.is_regrouped or entry.labels}
    named = {*spec.filter, *spec.within, *spec.supplementary.where}
    variables = {name: variable_of(name) for name in entries if name in named}
    if not variables:
        return spec

    def spelled(conditions: Conditions) -> Conditions:
        return {
            name: _as_values(values, variables[name]) if name in variables else values
            for name, values in conditions.items()
        }

    kept = spelled(spec.filter)
    for name, values in kept.items():
        if values != spec.filter[name]:
            entries[name] = with_fixed_cuts(entries[name], variables[name])
    return replace(
        spec,
        filter=kept,
        within=spelled(spec.within),
        supplementary=replace(spec.supplementary, where=spelled(spec.supplementary.where)),
        variables=tuple(entries.get(entry.name, entry) for entry in spec.variables),
    )


def _as_values(listed: Listed, variable: Variable) -> Listed:
    """A range, and a text that names no category, stay values of the column."""
    book = variable.codebook
    held = values_by_category(variable)
    words = (
        (label, values)
        for label, values in zip(book.labels, held, strict=True)
        if math.isnan(typed_number(label))  # a number is never taken for a label
    )
    categories = dict(words) | dict(zip(book.categories, held, strict=True))
    texts = [clean(value) for value in listed if isinstance(value, str)]
    # The groups of a cut are numbered from 1, so [2, 30, 45] must be about the values.
    if variable.discretize and not all(text in categories for text in texts):
        return listed
    spelled: list[str | Range] = []
    for value in listed:
        spelled += (isinstance(value, str) and categories.get(clean(value))) or [value]
    return tuple(spelled)


def with_fixed_cuts(entry: VariableSpec, variable: Variable) -> VariableSpec:
    """Or the cases that one of its groups keeps would be cut into groups again."""
    if not (entry.discretize and variable.codebook.cuts):
        return entry
    has_outer_cut = entry.discretize.method in ("interval", "multiplying")
    breaks = variable.codebook.cuts[1:] if has_outer_cut else variable.codebook.cuts
    return replace(entry, discretize=Discretize("breaks", breaks=breaks))
