"""Blocks of rows, reduced to what the analysis needs of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Vector
from mca_cli.coding import identifiers
from mca_cli.coding.columns import Column, read_column
from mca_cli.coding.values import VALID, GapRules
from mca_cli.data.arrow import decoded, from_numpy, from_texts, to_numpy
from mca_cli.data.source import Source
from mca_cli.errors import DataError, quoted
from mca_cli.threads import ordered_map

FAIR_ROWS = 48_000


@dataclass(frozen=True)
class Block:
    first: int  # the number of its first case
    size: int
    columns: Mapping[str, Column]
    numbers: Mapping[str, Vector]  # NaN in gaps
    ids: pa.Array | None

    @staticmethod
    def joined(parts: Sequence["Block"]) -> "Block":
        if len(parts) == 1:
            return parts[0]
        first = parts[0]
        return Block(
            first.first,
            sum(part.size for part in parts),
            {name: Column.joined([part.columns[name] for part in parts]) for name in first.columns},
            {
                name: np.concatenate([part.numbers[name] for part in parts])
                for name in first.numbers
            },
            None if first.ids is None else pa.concat_arrays([part.ids for part in parts]),
        )

    def after(self, rows: int) -> "Block":
        """Numbered as if so many rows stood before its file."""
        return replace(self, first=self.first + rows)

    @property
    def cases(self) -> np.ndarray:
        return np.arange(self.first, self.first + self.size)


@dataclass(frozen=True)
class Reading:
    """Which columns to read, and as what."""

    categorical: Sequence[str] = ()
    numeric: Mapping[str, GapRules] = field(default_factory=dict)
    id: str | None = None
    # The columns of each variable of an indicator table, which must sum to 1 in every row.
    indicators: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The variables that must not be identifiers, with where the spec names them.
    bounded: Mapping[str, str] = field(default_factory=dict)


def read_blocks(source: Source, reading: Reading) -> Iterator[Block]:
    """No block spans two files, so a cluster that reads a file on each worker has the same ones."""
    rows = 0
    for part in source.parts():
        before = rows
        for block in _blocks_of_part(part, reading):
            rows += block.size
            yield block.after(before)
        for warning in list(part.warnings):
            source.warn(warning)


def _blocks_of_part(source: Source, reading: Reading) -> Iterator[Block]:
    names = [*reading.categorical, *reading.numeric, *([reading.id] if reading.id else [])]
    names = list(dict.fromkeys(names))

    def numbered() -> Iterator[tuple[int, pa.RecordBatch]]:
        first = 1
        for batch in source.batches(names, reading.categorical):
            if batch.num_rows:
                yield first, batch
                first += batch.num_rows

    try:
        yield from _of_fair_size(ordered_map(partial(_block, source, reading), numbered()))
    except identifiers.Found as found:
        (name,) = found.args
        raise identifiers.counted_refusal(reading.bounded[name], name, source) from None


def _of_fair_size(blocks: Iterable[Block]) -> Iterator[Block]:
    """Wide rows come few at a time, and crossing each pair of variables has a cost per block."""
    waiting: list[Block] = []
    for block in blocks:
        waiting.append(block)
        if sum(part.size for part in waiting) >= FAIR_ROWS:
            yield Block.joined(waiting)
            waiting = []
    if waiting:
        yield Block.joined(waiting)


def _block(source: Source, reading: Reading, item: tuple[int, pa.RecordBatch]) -> Block:
    first, batch = item
    strings = {name for name, info in source.info.items() if info.is_string}
    columns = {n: read_column(batch[n], source.numbers, n in strings) for n in reading.categorical}
    for name in reading.bounded:
        if identifiers.overflows(columns[name]):
            raise identifiers.Found(name)
    numbers = {
        name: _numbers(batch[name], name, rules, source, first)
        for name, rules in reading.numeric.items()
    }
    for name, members in reading.indicators.items():
        _check_indicators(name, members, numbers, source, first)
    ids = _ids(batch[reading.id], source) if reading.id else None
    return Block(first, batch.num_rows, columns, numbers, ids)


def _numbers(array: pa.Array, name: str, rules: GapRules, source: Source, first: int) -> Vector:
    array = decoded(array)
    if pa.types.is_string(array.type) or pa.types.is_large_string(array.type):
        numbers = source.numbers.parse_all(array)
    else:
        numbers = to_numpy(array.cast(pa.float64(), safe=False))
    if len(odd := np.flatnonzero(~np.isfinite(numbers))):
        column = read_column(array.take(from_numpy(odd)), source.numbers)
        if len(words := np.flatnonzero(rules.kinds(column)[column.codes] == VALID)):
            word = column.texts[int(column.codes[words[0]])]
            remedy = "Correct it, or list it under `data.na_values`."
            if len(odd) == len(numbers):
                remedy = "Weights, scores and `supplementary.numeric` take no categories."
            raise DataError(
                f"{source.locate(first + int(odd[words[0]]))}: column {quoted(name)} must hold "
                f"numbers, but has {quoted(word)}. {remedy}"
            )
    gaps = rules.markers.holds_numbers(numbers) | rules.declared.holds_numbers(numbers)
    return np.where(gaps | np.isinf(numbers), np.nan, numbers)


def _check_indicators(
    name: str, members: Sequence[str], numbers: Mapping[str, Vector], source: Source, first: int
) -> None:
    cells = np.nan_to_num([numbers[member] for member in members])
    sums = cells.sum(axis=0)
    # Thirds typed to two decimals sum to 0.99.
    # A table that was imputed elsewhere has cells a little below 0.
    wrong = (cells < -0.5).any(axis=0) | ((np.abs(sums - 1) > 0.0101) & (sums != 0))
    if wrong.any():
        row = int(wrong.argmax())
        found = " + ".join(f"{cell:g}" for cell in cells[:12, row])
        raise DataError(
            f"{source.locate(first + row)}: the columns of {quoted(name)} hold {found} = "
            f"{sums[row]:g}. They must sum to 1, or to 0 for a gap, with none under -0.5. "
            "Correct the row, or the variable's `columns`."
        )


def _ids(array: pa.Array, source: Source) -> pa.Array:
    """As trimmed text, or null."""
    import pyarrow.compute as pc

    array = decoded(array)
    if pa.types.is_floating(array.type):  # Arrow would spell a large whole number as 1e+10
        column = read_column(array, source.numbers)
        array = from_texts(column.spellings()).take(from_numpy(column.codes))
    texts = pc.utf8_trim_whitespace(array.cast(pa.string()))
    present = to_numpy(pc.binary_length(texts), null=0) > 0
    return texts if present.all() else texts.take(from_numpy(np.arange(len(texts)), present))
