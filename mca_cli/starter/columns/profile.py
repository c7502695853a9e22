"""What each column holds, from one pass over the whole file."""

import math
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.column import Column, is_padded, read_column
from mca_cli.blocks.value_sets import VALID, Condition, GapRules
from mca_cli.data.arrow import from_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.process.progress import step
from mca_cli.spec.data import DataSpec
from mca_cli.starter.columns.reasons import MOST_CATEGORIES
from mca_cli.words import in_scale_order, non_answers_among

# Past this many different values a column is no variable as it stands, so counting stops.
MOST_COUNTED = 1_000
# How columns go together is judged on evenly spaced rows: this many, or fewer if they are wide.
_SAMPLE_ROWS = 8_000
_SAMPLE_CELLS = 2**23


@dataclass
class Profile:
    name: str
    info: ColumnInfo
    gaps: int = 0  # user-missing values among them
    answers: int = 0
    numbers: Counter[float] = field(default_factory=Counter)
    texts: Counter[str] = field(default_factory=Counter)
    padded: Counter[str] = field(default_factory=Counter)  # those of `numbers` written as 01
    blanks: set[str] = field(default_factory=set)  # how its gaps are written, as "" or "N/A"
    low: float = math.inf
    high: float = -math.inf
    total: float = 0.0
    fractional: bool = False
    codes: tuple[str, ...] = ()  # that mean no answer, as only the other columns can show
    _sampled: list[Vector] = field(default_factory=list)

    @property
    def cases(self) -> int:
        return self.answers + self.gaps

    @property
    def distinct(self) -> int:
        return len(self.numbers) + len(self.texts)

    @property
    def counted(self) -> int:
        """The answers that `numbers` and `texts` stand for: all, unless there are very many."""
        return self.numbers.total() + self.texts.total()

    @cached_property
    def categories(self) -> dict[str, int]:
        """Each value with its count, in the order of the report."""
        spelled = Counter({(n, format_number(n)): count for n, count in self.numbers.items()})
        for text, count in self.padded.items():
            spelled[float(text), format_number(float(text))] -= count
            spelled[float(text), text] = count
        counts = {text: count for (_, text), count in sorted(spelled.items()) if count > 0}
        counts |= sorted(self.texts.items())
        return {value: counts[value] for value in self.info.order if value in counts} | counts

    @property
    def in_order(self) -> list[str]:
        """The values, with the texts of a known answer scale in its order."""
        is_plain_text = self.texts and not (self.info.order or self.info.value_labels)
        return (is_plain_text and in_scale_order(self.categories)) or list(self.categories)

    def label_of(self, value: str) -> str:
        return self.info.value_labels.get(value) or value

    @cached_property
    def non_answers(self) -> dict[str, int]:
        """The values that their labels or texts show to be no answer, with their counts."""
        if not self.texts and not self.info.value_labels:
            return {}
        least = 2 if len(self.texts) > MOST_CATEGORIES else 1  # free text is slow to look up
        usual = (value for value, count in self.categories.items() if count >= least)
        known = set(non_answers_among(map(self.label_of, usual)))
        return {v: count for v, count in self.categories.items() if self.label_of(v) in known}

    @cached_property
    def sample(self) -> Vector:
        """For each sampled row its number, a number that stands for its text, or NaN in a gap."""
        return np.concatenate(self._sampled)

    @property
    def silent(self) -> set[str]:
        return {*self.non_answers, *self.codes}

    @property
    def answer_counts(self) -> dict[str, int]:
        """The categories, without the non-answers."""
        silent = self.silent
        return {value: count for value, count in self.categories.items() if value not in silent}

    @property
    def answered(self) -> Mask:
        """For each sampled row, whether it has more than a gap or a non-answer."""
        return ~np.isnan(self.sample) & ~self.has(self.silent)

    def has(self, values: Iterable[str]) -> Mask:
        """For each sampled row, whether it has one of these categories."""
        found = np.zeros(len(self.sample), bool)
        for value in values:
            found |= self.sample == (_key(value) if value in self.texts else float(value))
        return found

    def add(self, column: Column, rules: GapRules, fold_case: bool, rows: slice) -> None:
        counts = np.bincount(column.codes, minlength=len(column.numbers))
        answered = (counts > 0) & (rules.kinds(column) == VALID)
        self.answers += (answers := int(counts[answered].sum()))
        self.gaps += len(column.codes) - answers
        is_text = np.isnan(column.numbers) | self.info.is_string
        self._add_numbers(column.numbers[answered & ~is_text], counts[answered & ~is_text])
        keys = np.where(answered, np.nan_to_num(column.numbers), np.nan)
        for entry in np.flatnonzero(answered & is_text).tolist():
            if len(self.texts) > MOST_COUNTED:
                break
            text = column.texts.get(entry) or format_number(column.numbers[entry])
            text = text.casefold() if fold_case else text
            self.texts[text] += int(counts[entry])
            keys[entry] = _key(text)
        unanswered = np.flatnonzero((counts > 0) & ~answered & is_text).tolist()
        self.blanks.update(column.texts.get(entry, "") for entry in unanswered)
        for entry, text in column.texts.items():
            if len(self.padded) > MOST_COUNTED:
                break
            if is_padded(text) and answered[entry] and not is_text[entry]:
                self.padded[text] += int(counts[entry])
        self._sampled.append(keys[column.codes[rows]])

    def add_unread(self, array: pa.Array, rows: slice) -> None:
        """More of a column whose texts all differ: reading them is slow, and would tell nothing."""
        self.answers += len(array) - array.null_count
        self.gaps += array.null_count
        self._sampled.append(np.zeros(len(range(len(array))[rows])))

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


def profile_columns(
    source: Source,
    data: DataSpec,
    names: Sequence[str],
    filter: Mapping[str, Condition] | None = None,
) -> list[Profile]:
    profiles = [Profile(name, source.info.get(name, ColumnInfo())) for name in names]
    shared: dict[GapRules, GapRules] = {}  # equal rules work out their values only once
    gap_rules = [shared.setdefault(r := GapRules.of(data, p.info), r) for p in profiles]
    wanted = [*names, *(name for name in filter or () if name not in names)]
    room = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(names))
    seen = 0
    sampled = 0
    spacing = max((source.row_estimate or 0) // room, 1)
    with step("Looking at the columns", source.row_estimate) as advance:
        for batch in source.batches(wanted, wanted):
            kept = _kept(batch, filter, source) if filter else batch
            # Where the file is longer than it seemed, the later rows are taken more thinly.
            rows = slice(-seen % (every := spacing * 2 ** (sampled // room // 2)), None, every)
            for profile, rules, array in zip(profiles, gap_rules, kept.columns, strict=False):
                if len(profile.texts) == profile.counted > MOST_COUNTED:
                    profile.add_unread(array, rows)
                    continue
                column = read_column(array, source.numbers, profile.info.is_string)
                profile.add(column, rules, data.fold_case, rows)
            seen += kept.num_rows
            sampled += len(range(kept.num_rows)[rows])
            advance(batch.num_rows)
    return profiles


def _kept(batch: pa.RecordBatch, filter: Mapping[str, Condition], source: Source) -> pa.RecordBatch:
    keep = np.ones(batch.num_rows, bool)
    for name, condition in filter.items():
        is_string = source.info.get(name, ColumnInfo()).is_string
        keep &= condition.holds(read_column(batch[name], source.numbers, is_string))
    return batch.take(from_numpy(np.flatnonzero(keep)))


def _key(text: str) -> float:
    return zlib.crc32(text.encode(errors="replace")) + 0.5
