"""Read new cases as a model's own were coded."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from mca_cli.blocks.block import Block, Reading
from mca_cli.blocks.column import Column
from mca_cli.blocks.step import Cache, RulesChange, Step, needed
from mca_cli.blocks.store import Store
from mca_cli.blocks.value_sets import GapRules, ValueSet
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.data_warnings import DataWarning, DataWarnings
from mca_cli.coding.dataset import load_here, warn_of_conflicts
from mca_cli.coding.derived.cross import Cross
from mca_cli.coding.derived.split import Lists, SplitOption
from mca_cli.coding.derived.ticks import Ticks
from mca_cli.coding.waves import Wave, alike
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.errors import listed, quoted
from mca_cli.models import unscored
from mca_cli.models.inner_models import choosing_columns, with_inner_models
from mca_cli.models.model import Model
from mca_cli.spec.case_id import columns_of_id, id_of
from mca_cli.spec.data import DataSpec

_TRUTHS = (("True", "true", "TRUE"), ("False", "false", "FALSE"))


class NewCases(NamedTuple):
    model: Model  # with the new file's spelling of its columns
    id: str | None
    blocks: Store[Block]
    warnings: list[str]


@dataclass(frozen=True)
class _Respelled:
    """A column of the new file, under the name that the model's steps know it by."""

    name: str
    inputs: tuple[str, ...]

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column:
        return columns[self.inputs[0]]

    def with_rules(self, change: RulesChange) -> "_Respelled":
        return self


def read_new_cases(
    model: Model, place: str, source: Source, data: DataSpec, kept: Sequence[str] = ()
) -> NewCases:
    """`kept` are further columns to read."""
    if model.wordings and not isinstance(source.parts()[0], Wave):
        (source,) = alike(model.wordings, [source])
    choosing = choosing_columns(model)
    steps = _steps([*(each.codebook for each in model.variables), *choosing], place, source, data)
    for_source = partial(_for_source, place=place, source=source, data=data)
    books = [_for_source(variable.codebook, place, source, data) for variable in model.variables]
    variables = [replace(v, codebook=book) for v, book in zip(model.variables, books, strict=True)]
    model = replace(model, variables=variables)
    id_columns = columns_of_id(model.id)
    has_id = set(map(name_key, id_columns)) <= set(map(name_key, source.columns))
    id = id_of([source.resolve(name, place) for name in id_columns]) if has_id else None
    parts = [part for step in steps if isinstance(step, Cross) for part in step.parts]
    parts += map(for_source, choosing)
    splits = _open_splits(steps)
    reading = _reading([*books, *parts], [*(lists.name for lists in splits), *kept], id, steps)
    warn_of_conflicts(reading, source)
    blocks = load_here(source, reading)
    doubts = DataWarnings()
    made = {step.name for step in steps}
    for book in (book for book in [*books, *parts] if book.name not in made):
        doubts.add(book.name, [*_recoded(book, source), *_newly_missing(book)])
    for lists, options in splits.items():
        doubts.add(lists.name, _new_options(lists, options, blocks))
    model, on_amounts = with_inner_models(model, for_source, blocks).with_new_amounts(blocks)
    warnings = [*doubts.warnings(), *on_amounts, *model.passive_warnings(blocks)]
    warnings += unscored.of_unseen_values(parts, blocks) if parts else ()
    return NewCases(model, id, blocks, list(dict.fromkeys(warnings)))


def _open_splits(steps: list[Step]) -> dict[Lists, set[str]]:
    """The options that the model has, of each column of which it was to have all."""
    splits: dict[Lists, set[str]] = {}
    by_column: dict[str, Lists] = {}
    for step in steps:
        if isinstance(step, SplitOption) and not step.lists.chosen:
            lists = by_column.setdefault(step.lists.name, step.lists)
            splits.setdefault(lists, set()).add(lists.key(step.option))
    return splits


def _new_options(lists: Lists, known: set[str], blocks: Store[Block]) -> Iterator[DataWarning]:
    if new := [
        option for option, _ in blocks.fold(lists.counts).most_common() if option not in known
    ]:
        yield DataWarning(
            "options",
            f"{quoted(lists.name)} has options that the model does not have, which do not count: "
            f"{listed(new)}.",
        )


def _steps(books: list[Codebook], place: str, source: Source, data: DataSpec) -> list[Step]:
    steps = list({step.name: step for book in books for step in book.steps}.values())
    _, columns = needed(steps, [step.name for step in steps])
    spelled = {name: source.resolve(name, place) for name in columns}
    fitted: list[Step] = [_Respelled(name, (own,)) for name, own in spelled.items() if own != name]

    def change(name: str, rules: GapRules) -> GapRules:
        return _rules_in(source, data, spelled[name], rules) if name in spelled else rules

    for step in steps:
        if isinstance(step, Ticks) and (info := source.info.get(spelled.get(step.name, ""))):
            step = replace(step, labels={**step.labels, **info.value_labels})
        if isinstance(step, Cross):
            step = replace(step, parts=tuple(map(_with_truths, step.parts)))
        fitted.append(step.with_rules(change))
        spelled.pop(step.name, None)  # from here on it is no longer the file's
    return fitted


def _for_source(book: Codebook, place: str, source: Source, data: DataSpec) -> Codebook:
    """With the new file's spelling of its columns, and with the gaps that the file declares."""
    if data.fold_case:
        book = _folded(book)
    if book.steps:
        return book
    if book.indicator:
        return replace(book, categories=tuple(source.resolve(c, place) for c in book.categories))
    name = source.resolve(book.name, place)
    return _with_truths(replace(book, name=name, rules=_rules_in(source, data, name, book.rules)))


def _folded(book: Codebook) -> Codebook:
    """Unless the model itself tells two answers apart by their letter case."""
    lookup = {key.casefold(): slot for key, slot in book.lookup.items()}
    if any(lookup[key.casefold()] != slot for key, slot in book.lookup.items()):
        return book
    return replace(book, lookup=lookup, spelling=replace(book.spelling, fold_case=True))


def _rules_in(source: Source, data: DataSpec, name: str, rules: GapRules) -> GapRules:
    extra = source.info.get(name, ColumnInfo()).missing_values
    declared = replace(rules.declared, values=(*rules.declared.values, *extra))
    markers = rules.markers if data.na_values is None else ValueSet(("", *data.na_values))
    return replace(rules, markers=markers, declared=declared)


def _with_truths(book: Codebook) -> Codebook:
    """Python, R, Excel and JSON each spell a truth in their own way."""
    lookup = dict(book.lookup)
    for spellings in _TRUTHS:
        if len(slots := {lookup[text] for text in spellings if text in lookup}) == 1:
            lookup |= dict.fromkeys(spellings, *slots)
    return replace(book, lookup=lookup)


def _recoded(book: Codebook, source: Source) -> Iterator[DataWarning]:
    """A label may be reworded, but one that has moved to another code shows a recoding."""
    known = list(map(name_key, book.labels))
    for code, label in source.info.get(book.name, ColumnInfo()).value_labels.items():
        slot = book.lookup.get(book.spelling.key_of_typed(code))
        if slot is None or book.labels[slot] == book.categories[slot]:
            continue
        if name_key(label) in known and name_key(label) != known[slot]:
            yield DataWarning(
                "recoded",
                f"{quoted(book.name)}: code {code} is {quoted(label)} in {source.name}, but "
                f"{quoted(book.labels[slot])} in the model. Cases are scored by their codes, "
                "so recode the file to match.",
            )


def _newly_missing(book: Codebook) -> Iterator[DataWarning]:
    if book.rules.declared.values and (lost := list(filter(book.rules.declares, book.lookup))):
        yield DataWarning(
            "missing",
            f"the file declares {listed(lost)} missing in {quoted(book.name)}, so cases with "
            "that answer are not scored on it, though the model has it as a category.",
        )


def _reading(
    books: list[Codebook], others: list[str], id: str | None, steps: list[Step]
) -> Reading:
    plain = list(dict.fromkeys([*(book.name for book in books if not book.indicator), *others]))
    tables = [book for book in books if book.indicator]
    cells = {column: book.rules for book in tables for column in book.categories}
    return Reading(plain, cells, id, {book.name: book.categories for book in tables}, steps=steps)
