"""What each column holds, from one pass over the whole file."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.coding.columns import Column, is_padded, read_column
from mca_cli.coding.values import VALID, GapRules
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.progress import step
from mca_cli.spec.data import DataSpec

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
    padded: Counter[str] = field(default_factory=Counter)  # those of `numbers` written as 01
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
        spelled = Counter({(n, format_number(n)): count for n, count in self.numbers.items()})
        for text, count in self.padded.items():
            spelled[float(text), format_number(float(text))] -= count
            spelled[float(text), text] = count
        counts = {text: count for (_, text), count in sorted(spelled.items()) if count > 0}
        counts |= sorted(self.texts.items())
        return {value: counts[value] for value in self.info.order if value in counts} | counts

    def add(self, column: Column, rules: GapRules, fold_case: bool) -> None:
        counts = np.bincount(column.codes, minlength=len(column.numbers))
        answered = (counts > 0) & (rules.kinds(column) == VALID)
        self.answers += int(counts[answered].sum())
        self.gaps += int(counts[~answered].sum())
        is_text = np.isnan(column.numbers) | self.info.is_string
        self._add_numbers(column.numbers[answered & ~is_text], counts[answered & ~is_text])
        for entry in np.flatnonzero(answered & is_text).tolist():
            if len(self.texts) > MOST_COUNTED:
                break
            text = column.texts.get(entry) or format_number(column.numbers[entry])
            self.texts[text.casefold() if fold_case else text] += int(counts[entry])
        for entry, text in column.texts.items():
            if len(self.padded) > MOST_COUNTED:
                break
            if is_padded(text) and answered[entry] and not is_text[entry]:
                self.padded[text] += int(counts[entry])

    def _add_numbers(self, numbers: Vector, counts: Integers) -> None:
        self.low = float(numbers.min(initial=self.low))
        self.high = float(numbers.max(initial=self.high))
        self.fractional |= bool((numbers % 1).any())
        with np.errstate(over="ignore", invalid="ignore"):
            self.total += float(numbers @ counts)
        for number, count in zip(numbers.tolist(), counts.tolist(), strict=True):
            if len(self.numbers) > MOST_COUNTED:
                break
            self.numbers[number] += count


def profile_columns(source: Source, data: DataSpec) -> list[Profile]:
    profiles = [Profile(name, source.info.get(name, ColumnInfo())) for name in source.columns]
    gap_rules = [GapRules.of(data, profile.info) for profile in profiles]
    with step("Looking at the columns", source.row_estimate) as advance:
        for batch in source.batches(source.columns, source.columns):
            for profile, rules, array in zip(profiles, gap_rules, batch.columns, strict=True):
                column = read_column(array, source.numbers, profile.info.is_string)
                profile.add(column, rules, data.fold_case)
            advance(batch.num_rows)
    return profiles
