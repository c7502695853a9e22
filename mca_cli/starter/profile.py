"""What each column holds, from one pass over the whole file."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Vector
from mca_cli.data.arrow import from_numpy, to_numpy
from mca_cli.data.cells import as_text
from mca_cli.data.numbers import format_number
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, clean
from mca_cli.progress import step
from mca_cli.spec.model import DataSpec, Range

# Past this many different values a column is no variable as it stands, so counting stops.
MOST_COUNTED = 1_000


@dataclass
class Profile:
    name: str
    info: ColumnInfo
    gaps: int = 0  # user-missing values among them
    answers: int = 0
    numbers: Counter[float] = field(default_factory=Counter)
    texts: Counter[str] = field(default_factory=Counter)
    low: float = math.inf
    high: float = -math.inf
    total: float = 0.0
    fractional: bool = False

    @property
    def distinct(self) -> int:
        return len(self.numbers) + len(self.texts)

    @property
    def counted(self) -> int:
        """The answers that `numbers` and `texts` stand for: all, unless there are very many."""
        return self.numbers.total() + self.texts.total()

    def categories(self) -> dict[str, int]:
        """Each value with its count, in the order of the report."""
        counts = {format_number(number): count for number, count in sorted(self.numbers.items())}
        counts |= sorted(self.texts.items())
        return {value: counts[value] for value in self.info.order if value in counts} | counts


def profile_columns(source: Source, data: DataSpec) -> list[Profile]:
    profiles = [Profile(name, source.info.get(name, ColumnInfo())) for name in source.columns]
    tallies = [_Tally(profile, source, data) for profile in profiles]
    with step("Looking at the columns", source.row_estimate) as advance:
        for batch in source.batches(source.columns, source.columns):
            for tally, column in zip(tallies, batch.columns, strict=True):
                tally.add(column)
            advance(batch.num_rows)
    return profiles


class _Tally:
    def __init__(self, profile: Profile, source: Source, data: DataSpec) -> None:
        self._profile = profile
        self._style = source.numbers
        self._fold = data.fold_case
        declared = profile.info.missing_values
        na_values = NA_VALUES if data.na_values is None else data.na_values
        self._gaps = {"", *na_values, *(value for value in declared if isinstance(value, str))}
        points = [number for gap in self._gaps if not math.isnan(number := self._style.parse(gap))]
        self._ranges = [value for value in declared if isinstance(value, Range)]
        self._ranges += [Range(point, point) for point in points]

    def add(self, column: pa.Array) -> None:
        values, counts = _value_counts(column)
        self._profile.gaps += len(column) - int(counts.sum())
        if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
            self._add_numbers(to_numpy(values).astype(np.float64), counts)
            return
        numbers = self._style.parse_all(values.cast(pa.string()))
        is_text = np.isnan(numbers)
        self._add_numbers(numbers[~is_text], counts[~is_text])
        if is_text.any():
            self._add_texts(values.take(from_numpy(np.flatnonzero(is_text))), counts[is_text])

    def _add_numbers(self, numbers: Vector, counts: Integers) -> None:
        profile = self._profile
        valid = np.isfinite(numbers)
        for low, high in self._ranges:
            valid &= (numbers < low) | (numbers > high)
        profile.gaps += int(counts[~valid].sum())
        numbers, counts = numbers[valid], counts[valid]
        if not len(numbers):
            return
        profile.answers += int(counts.sum())
        profile.low = min(profile.low, float(numbers.min()))
        profile.high = max(profile.high, float(numbers.max()))
        profile.fractional |= bool((numbers % 1).any())
        with np.errstate(over="ignore", invalid="ignore"):
            profile.total += float(numbers @ counts)
        for number, count in zip(numbers.tolist(), counts.tolist(), strict=True):
            if len(profile.numbers) > MOST_COUNTED:
                break
            profile.numbers[number] += count

    def _add_texts(self, values: pa.Array, counts: Integers) -> None:
        profile = self._profile
        for value, count in zip(values.to_pylist(), counts.tolist(), strict=True):
            text = "" if value is None else clean(as_text(value))
            if text in self._gaps:
                profile.gaps += count
                continue
            profile.answers += count
            if len(profile.texts) <= MOST_COUNTED:
                profile.texts[text.casefold() if self._fold else text] += count


def _value_counts(column: pa.Array) -> tuple[pa.Array, Integers]:
    """The values that occur in a column, and how often."""
    if not pa.types.is_dictionary(column.type):
        column = column.dictionary_encode()
    indices = column.indices.drop_null() if column.indices.null_count else column.indices
    counts = np.bincount(to_numpy(indices).astype(np.intp), minlength=len(column.dictionary))
    met = np.flatnonzero(counts)
    return column.dictionary.take(from_numpy(met)), counts[met]
