"""A variable's values: numbers, with NaN for system-missing, or strings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.data.arrow import from_codes, from_numpy
from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.spec.model import Range

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Texts:
    """Strings as codes into their distinct values, so that work is done once for each of those."""

    codes: Integers
    levels: Sequence[str]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Integers | Mask) -> "Texts":
        return Texts(self.codes[rows], self.levels)

    def map(self, function: Callable[[str], str]) -> "Texts":
        return texts_of(self.codes, map(function, self.levels))


Values = Vector | Texts


def texts_of(codes: Integers, levels: Iterable[str]) -> Texts:
    """`levels[code]`, where the levels may repeat."""
    distinct: dict[str, int] = {}
    merged = np.array([distinct.setdefault(text, len(distinct)) for text in levels], np.int32)
    return Texts(codes if len(distinct) == len(merged) else merged[codes], list(distinct))


def constant(value: float | str, count: int) -> Values:
    if isinstance(value, str):
        return Texts(np.broadcast_to(np.int32(0), count), [value])
    return np.broadcast_to(np.float64(value), count)


def blank(like: Values) -> float | str:
    """What a case has where it has no value."""
    return "" if isinstance(like, Texts) else np.nan


def choose(where: Mask, chosen: Values, other: Values) -> Values:
    """`np.where` for two columns of one type."""
    if isinstance(chosen, Texts):
        assert isinstance(other, Texts)
        codes = np.where(where, chosen.codes + len(other.levels), other.codes)
        return texts_of(codes, [*other.levels, *chosen.levels])
    assert not isinstance(other, Texts)
    return np.where(where, chosen, other)


def joined(parts: Sequence[Values]) -> Values:
    """Columns of one type, end to end."""
    texts = [part for part in parts if isinstance(part, Texts)]
    if not texts:
        return np.concatenate([np.asarray(part) for part in parts])
    starts = np.cumsum([0, *(len(part.levels) for part in texts)]).tolist()
    codes = np.concatenate([part.codes + at for part, at in zip(texts, starts, strict=False)])
    return texts_of(codes, (level for part in texts for level in part.levels))


def picked(values: Values, rows: Integers) -> Values:
    """The values of these rows, with a blank for row -1."""
    return joined([values, constant(blank(values), 1)])[rows]


def distinct(values: Values) -> tuple[list[Any], Integers]:
    """The values that occur, in rising order with NaN last, and each case's position among them."""
    if not isinstance(values, Texts):
        numbers, codes = np.unique(values, return_inverse=True)
        return numbers.tolist(), codes
    used = sorted(np.flatnonzero(np.bincount(values.codes)).tolist(), key=values.levels.__getitem__)
    positions = np.zeros(len(values.levels), np.intp)
    positions[used] = np.arange(len(used))
    return [values.levels[code] for code in used], positions[values.codes]


def per_combination(
    function: Callable[..., T], columns: Sequence[Values]
) -> tuple[list[T], Integers]:
    """A function of single values, called once for each combination of them that occurs."""
    factors = [distinct(column) for column in columns]
    combined: Integers = np.zeros(len(columns[0]), np.intp)
    for levels, codes in factors:
        if len(levels) > 1:
            combined = np.unique(combined * len(levels) + codes, return_inverse=True)[1]
    examples = np.unique(combined, return_index=True)[1]
    arguments = [[levels[code] for code in codes[examples].tolist()] for levels, codes in factors]
    return list(map(function, *arguments)), combined


def as_text(value: float | str) -> str:
    """A value as the Spec and the labels name it."""
    return value if isinstance(value, str) else format_number(value)


def among(values: Values, wanted: Sequence[str | Range]) -> Mask:
    """True where a value is one of those wanted, or lies in one of the ranges."""
    texts = {item for item in wanted if isinstance(item, str)}
    if isinstance(values, Texts):
        return np.array([level in texts for level in values.levels], bool)[values.codes]
    found = np.isin(values, [NumberStyle().parse(text) for text in texts])
    for item in wanted:
        if isinstance(item, Range):
            found |= (values >= item.low) & (values <= item.high)
    return found


def to_arrow(values: Values) -> pa.Array:
    if isinstance(values, Texts):
        return from_codes(values.codes, values.levels)
    return from_numpy(values)


def same(one: Values, other: Values) -> bool:
    """Whether two columns of one type are equal in every case."""
    if isinstance(one, Texts):
        assert isinstance(other, Texts)
        codes = {text: code for code, text in enumerate(other.levels)}
        translated = np.array([codes.get(text, -1) for text in one.levels], np.intp)
        return np.array_equal(translated[one.codes], other.codes)
    assert not isinstance(other, Texts)
    return np.array_equal(one, other, equal_nan=True)
