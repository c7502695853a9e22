"""Deal the rows out to the groups of `by` once, so that no group passes over all the cases."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column
from mca_cli.blocks.store import LocalStore, Store, size_of
from mca_cli.blocks.value_sets import Condition
from mca_cli.data.arrow import from_numpy
from mca_cli.process.threads import ordered_map

R = TypeVar("R")

_SLAB_BYTES = 32 * 2**20  # dealt at a time, so that each group gets few and large blocks
_FEW_ENTRIES = 5_000  # a column with more is a measurement
_REPEAT_SEARCH_FACTOR = 20  # times as many entries, and a search for repeats would not pay


@dataclass(frozen=True)
class GroupStore(Store[Block]):
    """Sums go over the group's own rows. Results for each case are row for row with the input."""

    whole: Store[Block]
    own: Store[Block]

    def map(self, function: Callable[[Block], R], description: str | None = None) -> Iterator[R]:
        return self.whole.map(function, description)

    def derive(self, function: Callable[[Block], R]) -> Store[R]:
        return self.own.derive(function)

    def fold(self, function: Callable[[Block], R], description: str | None = None) -> R:
        return self.own.fold(function, description)


def partition(
    blocks: Store[Block], by: str, groups: Sequence[Condition], weight: str | None
) -> list[GroupStore]:
    """A store for each group. Each slab gives one block to each, so their blocks alternate."""
    slabs = _slabs(blocks.map(lambda block: block, "Sorting the cases into groups"))
    dealt = LocalStore(piece for slab in slabs for piece in _deal(slab, by, groups, weight))
    count = len(groups)
    return [GroupStore(blocks, dealt.only(slice(group, None, count))) for group in range(count)]


def _slabs(blocks: Iterable[Block]) -> Iterator[Block]:
    """Blocks joined into larger ones."""
    waiting = []
    held = 0
    for block in blocks:
        waiting.append(block)
        held += size_of(block)
        if held >= _SLAB_BYTES:
            yield Block.joined(waiting)
            waiting = []
            held = 0
    if waiting:
        yield Block.joined(waiting)


def _deal(slab: Block, by: str, groups: Sequence[Condition], weight: str | None) -> Iterator[Block]:
    """A block for each group.

    It also has a row for each value that any other group has. The filter leaves those out, and
    they show that a category which the spec names, and this group lacks, is no slip.
    """
    columns = {name: _without_repeats(column) for name, column in slab.columns.items()}
    examples = [_a_row_for_each_entry(column) for column in columns.values()]
    example_rows = np.unique(np.concatenate(examples))
    weights = np.fmax(slab.numbers[weight], 0) if weight else np.ones(slab.size)
    total = weights.sum()

    def gather(members: Integers) -> Block:
        others = np.setdiff1d(example_rows, members, assume_unique=True)
        rows = np.sort(np.r_[members, others], kind="stable")
        return Block(
            slab.first,
            len(rows),
            {name: _rows_of(column, rows) for name, column in columns.items()},
            {name: numbers[rows] for name, numbers in slab.numbers.items()},
            None if slab.ids is None else slab.ids.take(from_numpy(rows)),
            gathered=slab.first + rows,
            passed_over=(slab.size - len(rows), float(total - weights[rows].sum())),
        )

    return ordered_map(gather, _members(columns[by], groups))


def _members(column: Column, groups: Sequence[Condition]) -> Sequence[Integers]:
    """The rows of each group, rising."""
    entries = Column(np.arange(len(column.numbers)), column.numbers, column.texts)
    group_of_entry = np.full(len(column.numbers), len(groups), np.uint16)
    for number, condition in enumerate(groups):
        group_of_entry[condition.holds(entries)] = number
    group_of_row = group_of_entry.take(column.codes)
    ends = np.cumsum(np.bincount(group_of_row, minlength=len(groups)))
    return np.split(np.argsort(group_of_row, kind="stable"), ends)[: len(groups)]


def _without_repeats(column: Column) -> Column:
    """Joined blocks keep an entry each for a value, and every pass pays for each entry."""
    if (
        len(column.texts) < len(column.numbers)
        and len(column.numbers) > _REPEAT_SEARCH_FACTOR * _FEW_ENTRIES
    ):
        return column
    firsts: dict[str | float, int] = {}
    keys = (column.texts.get(entry, number) for entry, number in enumerate(column.numbers.tolist()))
    entries = [firsts.setdefault(key, entry) for entry, key in enumerate(keys)]
    kept, recoding = np.unique(entries, return_inverse=True)
    codes = recoding.astype(np.min_scalar_type(len(kept)))[column.codes]
    return _with_entries(column, kept, codes)


def _a_row_for_each_entry(column: Column) -> Integers:
    if len(column.numbers) > _FEW_ENTRIES:
        return np.zeros(1, np.intp)
    rows = np.zeros(len(column.numbers), np.intp)
    rows[column.codes] = np.arange(len(column.codes))
    return rows


def _rows_of(column: Column, rows: Integers) -> Column:
    codes = column.codes.take(rows)
    if len(column.numbers) <= _FEW_ENTRIES:
        return Column(codes, column.numbers, column.texts)
    return _with_entries(column, *np.unique(codes, return_inverse=True))


def _with_entries(column: Column, entries: Integers, codes: Integers) -> Column:
    renumbered = enumerate(entries.tolist() if column.texts else ())
    texts = {new: column.texts[old] for new, old in renumbered if old in column.texts}
    return Column(codes, column.numbers[entries], texts)
