"""A block is some consecutive rows of the data, reduced to what the analysis needs of them.

The file is read once, into blocks, and every later pass works on one block at a time. Here are
cases 1-2 and case 3, each with one categorical column and a weight:

>>> from mca_cli.blocks.value_sets import column_of
>>> top = Block(1, 2, {"Sex": column_of(["f", "m"])}, {"w": np.array([1.0, 2.0])}, ids=None)
>>> bottom = Block(3, 1, {"Sex": column_of(["f"])}, {"w": np.array([0.5])}, ids=None)
>>> both = Block.joined([top, bottom])
>>> both.cases.tolist(), both.numbers["w"].tolist()
([1, 2, 3], [1.0, 2.0, 0.5])
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pyarrow as pa

from mca_cli import limits
from mca_cli.arrays import Integers, Vector
from mca_cli.blocks import identifier_guard
from mca_cli.blocks.column import Column, read_column
from mca_cli.blocks.step import Misfit, Step, made, needed
from mca_cli.blocks.value_sets import VALID, GapRules
from mca_cli.data.arrow import decoded, from_numpy, from_texts, text_scalar, to_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.source import Source
from mca_cli.errors import DataError, quoted
from mca_cli.process.threads import ordered_map
from mca_cli.spec.case_id import JOINER, JointId, columns_of_id

FAIR_ROWS = 48_000  # smaller blocks are joined, since each pass has a cost per block
_MOST_VALUES = 5_000  # a column with more holds no answers to a closed question
_SUM_TOLERANCE = 0.0101  # of a row of indicators: thirds typed to two decimals sum to 0.99
_CELL_FLOOR = -0.5  # a table that was imputed elsewhere has cells a little below 0
_MOST_CELLS_SHOWN = 12  # in an error


@dataclass(frozen=True)
class Block:
    first: int  # the number of its first case
    size: int
    columns: Mapping[str, Column]
    numbers: Mapping[str, Vector]  # NaN in gaps
    ids: pa.Array | None
    # In a block gathered for one group of `by`: the numbers of its cases, and the count and the
    # weight of the rows between them, which the filter would have left out.
    gathered: Integers | None = None
    passed_over: tuple[int, float] = (0, 0.0)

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

    def with_steps(self, steps: Iterable[Step]) -> "Block":
        return replace(self, columns=made(steps, self.columns))

    def take(self, rows: Integers) -> "Block":
        """Some of its rows, without their ids."""
        return Block(
            self.first,
            len(rows),
            {name: replace(own, codes=own.codes[rows]) for name, own in self.columns.items()},
            {name: numbers[rows] for name, numbers in self.numbers.items()},
            ids=None,
            gathered=self.cases[rows],
        )

    @property
    def cases(self) -> np.ndarray:
        if self.gathered is not None:
            return self.gathered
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
    steps: Sequence[Step] = ()  # that make some of the categorical and numeric columns

    @cached_property
    def derived_numbers(self) -> set[str]:
        return {step.name for step in self.steps} & set(self.numeric)

    @cached_property
    def coded(self) -> list[str]:
        """The columns of the file that are categorical, or that steps start from."""
        inputs = [name for step in self.steps for name in step.inputs]
        _, in_file = needed(self.steps, [*self.categorical, *self.id_parts, *inputs])
        return in_file

    @property
    def id_parts(self) -> tuple[str, ...]:
        """The columns of a joint id are kept each by itself too, so that files can be merged."""
        return self.id.columns if isinstance(self.id, JointId) else ()

    @property
    def columns(self) -> list[str]:
        numeric = (name for name in self.numeric if name not in self.derived_numbers)
        return list(dict.fromkeys([*self.coded, *numeric, *columns_of_id(self.id)]))


def first_rows(source: Source, names: Sequence[str]) -> dict[str, Column]:
    for batch in source.batches(names, names):
        if batch.num_rows:
            return {name: read_column(batch[name], source.numbers) for name in names}
    raise no_rows(source)


def values_anywhere(source: Source, names: Sequence[str]) -> dict[str, Column]:
    """Of each column, a row for each value that it has anywhere. It takes a pass over the file.

    What a value means may depend on the others, and a sample would depend on the order of the
    rows. Only a measurement or free text has too many values to keep them all.
    """
    found: dict[str, dict[str, float]] = {name: {} for name in names}
    rows = 0
    for batch in source.batches(names, names):
        rows += batch.num_rows
        for name, known in found.items():
            if batch.num_rows:
                known |= _values_in(read_column(batch[name], source.numbers), len(known))
    if not rows:
        raise no_rows(source)
    return {name: _sorted_column(known) for name, known in found.items()}


def _values_in(column: Column, known: int) -> dict[str, float]:
    """The text and the number of each value. Of many numbers, only those that could be codes."""
    entries = np.flatnonzero(np.bincount(column.codes))
    if known + len(entries) > _MOST_VALUES:
        numbers = column.numbers[entries]
        entries = entries[np.isnan(numbers) | (numbers % 1 == 0)]
        entries = entries[: max(limits.CATEGORIES_PER_VARIABLE - known, 0)]
    numbers = column.numbers[entries]
    return {
        column.texts[entry] if entry in column.texts else format_number(number): number
        for entry, number in zip(entries.tolist(), numbers.tolist(), strict=True)
    }


def _sorted_column(values: Mapping[str, float]) -> Column:
    texts = sorted(values)
    numbers = np.array([values[text] for text in texts], float)
    return Column(np.arange(len(texts)), numbers, dict(enumerate(texts)))


def no_rows(source: Source) -> DataError:
    return DataError(f"{source.name} has column names but no data rows. Check the file.")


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
    def numbered() -> Iterator[tuple[int, pa.RecordBatch]]:
        first = 1
        for batch in source.batches(reading.columns, reading.coded):
            if batch.num_rows:
                yield first, batch
                first += batch.num_rows

    try:
        yield from _join_small_blocks(
            ordered_map(partial(_read_block, source, reading), numbered())
        )
    except identifier_guard.TooManyCategories as found:
        (name,) = found.args
        raise identifier_guard.counted_refusal(reading.bounded[name], name, source) from None


def _join_small_blocks(blocks: Iterable[Block]) -> Iterator[Block]:
    """Wide rows come few at a time, and crossing each pair of variables has a cost per block."""
    waiting: list[Block] = []
    for block in blocks:
        waiting.append(block)
        if sum(part.size for part in waiting) >= FAIR_ROWS:
            yield Block.joined(waiting)
            waiting = []
    if waiting:
        yield Block.joined(waiting)


def _read_block(source: Source, reading: Reading, item: tuple[int, pa.RecordBatch]) -> Block:
    first, batch = item
    strings = {name for name, info in source.info.items() if info.is_string}
    strings.update(name for step in reading.steps for name in getattr(step, "as_text", ()))
    columns = {
        name: read_column(batch[name], source.numbers, name in strings) for name in reading.coded
    }
    for name in reading.bounded:
        if identifier_guard.overflows(columns[name]):
            raise identifier_guard.TooManyCategories(name)
    try:
        columns = made(reading.steps, columns)
    except Misfit as misfit:
        raise misfit.error(source, first) from None
    dummies = {name for members in reading.indicators.values() for name in members}
    numbers = {}
    for name, rules in reading.numeric.items():
        array = _as_array(columns[name]) if name in reading.derived_numbers else batch[name]
        if name in dummies:
            array = _truths_to_digits(array)
        numbers[name] = _read_numbers(array, name, rules, source, first)
    for name, members in reading.indicators.items():
        _check_indicators(name, members, numbers, source, first)
    ids = _joined_ids([_read_ids(batch[name], source) for name in columns_of_id(reading.id)])
    categorical = {name: columns[name] for name in (*reading.categorical, *reading.id_parts)}
    return Block(first, batch.num_rows, categorical, numbers, ids)


def _as_array(column: Column) -> pa.Array:
    """Its numbers or, if it has words to be refused or taken for gaps, its texts."""
    words = (text for entry, text in column.texts.items() if np.isnan(column.numbers[entry]))
    if not any(words):
        return from_numpy(column.numbers.take(column.codes))
    texts = [
        text if math.isnan(number) else repr(number)
        for text, number in zip(column.spellings(), column.numbers.tolist(), strict=True)
    ]
    return from_texts(texts).take(from_numpy(column.codes))


def _truths_to_digits(array: pa.Array) -> pa.Array:
    """Dummies as pandas and R write them in a text file."""
    import pyarrow.compute as pc

    array = decoded(array)
    if not pa.types.is_string(array.type):
        return array
    for word, digit in (("true", "1"), ("false", "0")):
        array = pc.replace_substring_regex(array, f"(?i)^ *{word} *$", digit)
    return array


def _read_numbers(
    array: pa.Array, name: str, rules: GapRules, source: Source, first: int
) -> Vector:
    array = decoded(array)
    if pa.types.is_string(array.type) or pa.types.is_large_string(array.type):
        numbers = source.numbers.parse_all(array)
    elif pa.types.is_float64(array.type) or pa.types.is_integer(array.type):
        numbers = to_numpy(array).astype(float)  # a cast would import all of Arrow's functions
    else:
        numbers = to_numpy(array.cast(pa.float64(), safe=False))
    unparsed = np.flatnonzero(~np.isfinite(numbers))
    if len(unparsed):
        column = read_column(array.take(from_numpy(unparsed)), source.numbers)
        words = np.flatnonzero(rules.kinds(column)[column.codes] == VALID)
        if len(words):
            word = column.texts[int(column.codes[words[0]])]
            remedy = "Correct it, or list it under `data.na_values`."
            if len(unparsed) == len(numbers):
                remedy = "Weights, scores and `supplementary.numeric` take no categories."
            place = source.locate(first + int(unparsed[words[0]]))
            raise DataError(
                f"{place}: column {quoted(name)} must hold numbers, but has {quoted(word)}. "
                f"{remedy}"
            )
    gaps = rules.markers.holds_numbers(numbers) | rules.declared.holds_numbers(numbers)
    return np.where(gaps | np.isinf(numbers), np.nan, numbers)


def _check_indicators(
    name: str, members: Sequence[str], numbers: Mapping[str, Vector], source: Source, first: int
) -> None:
    cells = np.nan_to_num([numbers[member] for member in members])
    sums = cells.sum(axis=0)
    is_off = (np.abs(sums - 1) > _SUM_TOLERANCE) & (sums != 0)
    wrong = (cells <= _CELL_FLOOR).any(axis=0) | is_off
    if wrong.any():
        row = int(wrong.argmax())
        found = " + ".join(f"{cell:g}" for cell in cells[:_MOST_CELLS_SHOWN, row])
        raise DataError(
            f"{source.locate(first + row)}: the columns of {quoted(name)} hold {found} = "
            f"{sums[row]:g}. They must sum to 1, or to 0 for a gap, and lie above -0.5. "
            "Correct the row, or the variable's `columns`."
        )


def _read_ids(array: pa.Array, source: Source) -> pa.Array:
    """As trimmed text, or null."""
    import pyarrow.compute as pc

    array = decoded(array)
    if pa.types.is_floating(array.type):  # Arrow would spell a large whole number as 1e+10
        column = read_column(array, source.numbers)
        array = from_texts(column.spellings()).take(from_numpy(column.codes))
    texts = pc.utf8_trim_whitespace(array.cast(pa.string()))
    present = to_numpy(pc.binary_length(texts), null=0) > 0
    return texts if present.all() else texts.take(from_numpy(np.arange(len(texts)), present))


def _joined_ids(parts: Sequence[pa.Array]) -> pa.Array | None:
    """Null for a case that lacks any part."""
    if len(parts) < 2:
        return next(iter(parts), None)
    import pyarrow.compute as pc

    return pc.binary_join_element_wise(*parts, text_scalar(JOINER))
