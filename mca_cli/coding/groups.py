"""The groups into which a column divides the cases, as `by` takes them."""

from functools import partial
from typing import NamedTuple

from mca_cli import limits
from mca_cli.coding.categories.category import distinct_values
from mca_cli.coding.categories.category_values import values_by_category
from mca_cli.coding.categories.codebook import Spelling
from mca_cli.coding.categories.gap_rules import gap_rules, options_of
from mca_cli.coding.categories.tally import Tallies, Tally
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.dataset import Dataset
from mca_cli.errors import DataError, quoted
from mca_cli.spec.model import Range, VariableSpec


class Group(NamedTuple):
    name: str  # a value of the column, or a category of its variable
    label: str
    values: tuple[str | Range, ...]  # of the column, as a filter would list them


def groups_in(dataset: Dataset, name: str, *keys: str) -> list[Group]:
    """In their order. `keys` lead to where the spec names the column."""
    spec = dataset.spec
    rules = gap_rules([name], spec, dataset.source)
    tallies = dataset.blocks.fold(partial(Tallies.of, rules, (), dataset.selection()))
    tally = tallies.variables[name]
    (options,) = options_of([name], spec)
    if options.is_regrouped or options.order:
        groups = _categories(dataset.alone(name))
        count = len(groups)
    else:
        count = len(tally.words) + tally.numbers().distinct
        groups = _values(tally, options, dataset) if count <= limits.GROUPS else []
    if not 0 < count <= limits.GROUPS:
        raise DataError(
            f"{spec.origin.of(*keys)}: {quoted(name)} has {count:,} values in the kept cases, and "
            f"`{keys[0]}` takes from 1 to {limits.GROUPS:,}. Choose another column, or another "
            "filter."
        )
    if ungrouped := tallies.kept - tally.count:
        dataset.notes.warn(
            f"{quoted(name)} is missing in {ungrouped:,} of the cases, which are in no group."
        )
    return groups


def _categories(variable: Variable) -> list[Group]:
    book = variable.codebook
    groups = map(Group, book.categories, book.labels, values_by_category(variable))
    return [group for group in groups if group.values and group.name not in variable.non_answers]


def _values(tally: Tally, options: VariableSpec, dataset: Dataset) -> list[Group]:
    info = dataset.info(options.name)
    numeric = not (tally.words or info.is_string)
    spelling = Spelling(numeric, dataset.spec.data.fold_case)
    # Except in a string, a filter takes a number however it is spelled: each makes one group.
    by_key: dict[str | float, str] = {}
    for category in distinct_values(tally, spelling):
        key = category.name if info.is_string or category.number is None else category.number
        by_key[key] = category.name
    typed = {spelling.key_of_typed(value): label for value, label in options.labels.items()}
    groups = []
    for value in by_key.values():
        label = typed.get(spelling.key_of_typed(value)) or info.value_labels.get(value, value)
        groups.append(Group(value, label, (value,)))
    return groups
