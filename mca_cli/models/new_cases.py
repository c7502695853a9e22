"""Read new cases as a model's own were coded."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mca_cli.coding.blocks import Block, Reading
from mca_cli.coding.codebook import Codebook
from mca_cli.coding.dataset import load_here, warn_of_conflicts
from mca_cli.coding.store import Store
from mca_cli.coding.values import ValueSet
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.errors import listed, quoted
from mca_cli.models.model import Model
from mca_cli.spec.data import DataSpec


class NewCases(NamedTuple):
    model: Model  # with the new file's spelling of its columns
    id: str | None
    blocks: Store[Block]
    warnings: list[str]


def read_new_cases(model: Model, place: str, source: Source, data: DataSpec) -> NewCases:
    books = [_for_source(variable.codebook, place, source, data) for variable in model.variables]
    variables = [replace(v, codebook=book) for v, book in zip(model.variables, books, strict=True)]
    model = replace(model, variables=variables)
    has_id = model.id and name_key(model.id) in map(name_key, source.columns)
    id = source.resolve(model.id, place) if model.id and has_id else None
    reading = _reading(books, id)
    warn_of_conflicts(reading, source)
    blocks = load_here(source, reading)
    doubts = [*_recoded(books, source), *_newly_missing(books), *model.passive_warnings(blocks)]
    return NewCases(model, id, blocks, doubts)


def _for_source(book: Codebook, place: str, source: Source, data: DataSpec) -> Codebook:
    """With the new file's spelling of its columns, and with the gaps that the file declares."""
    if book.indicator:
        return replace(book, categories=tuple(source.resolve(c, place) for c in book.categories))
    name = source.resolve(book.name, place)
    extra = source.info.get(name, ColumnInfo()).missing_values
    declared = replace(book.rules.declared, values=(*book.rules.declared.values, *extra))
    markers = book.rules.markers if data.na_values is None else ValueSet(("", *data.na_values))
    return replace(book, name=name, rules=replace(book.rules, markers=markers, declared=declared))


def _recoded(books: list[Codebook], source: Source) -> Iterator[str]:
    """A label may be reworded, but one that has moved to another code shows a recoding."""
    for book in books:
        known = list(map(name_key, book.labels))
        for code, label in source.info.get(book.name, ColumnInfo()).value_labels.items():
            slot = book.lookup.get(book.spelling.key_of_typed(code))
            if slot is None or book.labels[slot] == book.categories[slot]:
                continue
            if name_key(label) in known and name_key(label) != known[slot]:
                yield (
                    f"{quoted(book.name)}: code {code} is {quoted(label)} in {source.name}, but "
                    f"{quoted(book.labels[slot])} in the model. Cases are scored by their codes, "
                    "so recode the file to match."
                )
                break


def _newly_missing(books: list[Codebook]) -> Iterator[str]:
    for book in (book for book in books if book.rules.declared.values):
        values = (key if isinstance(key, str) else format_number(key) for key in book.lookup)
        if lost := list(filter(book.rules.declares, values)):
            yield (
                f"the file declares {listed(lost)} missing in {quoted(book.name)}, so cases with "
                "that answer are not scored on it, though the model has it as a category."
            )


def _reading(books: list[Codebook], id: str | None) -> Reading:
    if not books[0].indicator:
        return Reading([book.name for book in books], id=id)
    cells = {column: book.rules for book in books for column in book.categories}
    return Reading((), cells, id, {book.name: book.categories for book in books})
