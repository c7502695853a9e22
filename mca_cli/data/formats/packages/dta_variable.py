"""A column as a Stata variable: its type, its name, its labels and its missing values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mca_cli.arrays import Vector
from mca_cli.data.arrow import to_numpy
from mca_cli.data.formats.packages import calendars
from mca_cli.data.formats.packages.observed_column import ObservedColumn
from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import OutputError, quoted
from mca_cli.spec.model import Range

MOST_TEXT_BYTES = 2045
NAME_LENGTH = 32
LABEL_LENGTH = 80
_EXACT_INTEGERS = 2**53  # below this, a float holds every whole number
_MOST_TAGS = 26  # .a to .z
_RESERVED = re.compile(
    r"_(all|b|coef|cons|n|N|pi|pred|rc|se|skip)|byte|double|float|if|in|int|long|str(L|\d+)|using"
    r"|with"
)


class Storage(NamedTuple):
    code: int  # in the file
    dtype: str
    largest: float  # of the valid values
    missing: float  # the dot
    step: float  # from there to .a, and on
    format: str


_LONG = Storage(65528, "<i4", 2_147_483_620, 2_147_483_621, 1, "%12.0g")
_WHOLE = (
    Storage(65530, "<i1", 100, 101, 1, "%8.0g"),
    Storage(65529, "<i2", 32_740, 32_741, 1, "%8.0g"),
    _LONG,
)
_DOUBLE = Storage(65526, "<f8", 2.0**1023, 2.0**1023, 2.0**1011, "%10.0g")


@dataclass
class DtaVariable(ObservedColumn):
    """What the header must know of a column's values before any is written."""

    def observe(self, column: pa.Array) -> None:
        super().observe(column)
        if self.width > MOST_TEXT_BYTES:
            raise OutputError(
                f"column {quoted(self.original)} has a text longer than the {MOST_TEXT_BYTES:,} "
                "bytes of a Stata string. Save only the scores, or save the data as .csv."
            )

    @property
    def storage(self) -> Storage:
        if not self.numeric:
            return Storage(self.width, f"S{self.width}", 0, 0, 0, f"%{self.width}s")
        fitting = (kind for kind in _WHOLE if self.largest <= kind.largest and not self.fractions)
        storage = next(fitting, _DOUBLE)
        return storage._replace(format=self._date_format or storage.format)

    def cells(self, column: pa.Array) -> NDArray[Any]:
        storage = self.storage
        if not self.numeric:
            texts = column.cast(pa.string()).fill_null("").cast(pa.binary())
            return np.array(texts.to_pylist(), storage.dtype)
        numbers = self._numbers(column)
        assert numbers is not None
        cells = np.where(np.isnan(numbers), storage.missing, numbers)
        for tag, span in self._declared():
            cells[(span.low <= numbers) & (numbers <= span.high)] = (
                storage.missing + tag * storage.step
            )
        return cells.astype(storage.dtype)

    def value_labels(self) -> dict[int, str]:
        """Stata labels whole numbers, and the missing values that stand for declared codes."""
        labels: dict[int, str] = {}
        declared = self._declared()
        for text, label in self.info.value_labels.items() if self.numeric else ():
            code = _code(text)
            if tags := [tag for tag, span in declared if span.low <= code <= span.high]:
                labels.setdefault(int(_LONG.missing) + tags[-1], label)
            elif code % 1 == 0 and abs(code) <= _LONG.largest:
                labels[int(code)] = label
        return dict(sorted(labels.items()))

    def notes(self) -> list[str]:
        """What no label of Stata holds: a long one in full, and those of text or of fractions."""
        label = self.info.label or ""
        notes = [label] if len(label) > LABEL_LENGTH else []
        unlabelled = [
            f"{text} = {own}"
            for text, own in self.info.value_labels.items()
            if not self.numeric or _code(text) % 1 > 0
        ]
        return [*notes, "; ".join(unlabelled)] if unlabelled else notes

    def _declared(self) -> list[tuple[int, Range]]:
        """Each missing value of the source with its tag, from 1 for .a. A labelled code in a
        missing range has a tag of its own."""
        declared = self.info.missing_values
        ranges = [value for value in declared if isinstance(value, Range)]
        codes = [_code(value) for value in declared if isinstance(value, str)]
        labelled = map(_code, self.info.value_labels)
        codes += [code for code in labelled if any(low <= code <= high for low, high in ranges)]
        spans = [*ranges, *(Range(code, code) for code in sorted(set(filter(np.isfinite, codes))))]
        return [(min(tag, _MOST_TAGS), span) for tag, span in enumerate(spans, 1)]

    @property
    def _date_format(self) -> str | None:
        calendar = calendars.calendar_of(self.info.format, calendars.SPSS)
        if calendar is None:
            return None
        if calendar.epoch is None:
            return "%tcHH:MM:SS"
        return "%tc" if re.match("DATETIME|YMDHMS", self.info.format or "") else "%td"

    def _numbers(self, column: pa.Array) -> Vector | None:
        """None if Stata cannot hold these values as numbers."""
        kind = column.type
        if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind):
            numbers = to_numpy(column.cast(pa.float64(), safe=False))
            rounded = pa.types.is_integer(kind) and (np.abs(numbers) >= _EXACT_INTEGERS).any()
            return None if rounded else np.where(np.abs(numbers) < _DOUBLE.largest, numbers, np.nan)
        if calendar := calendars.calendar_of(self._date_format, calendars.STATA):
            with suppress(ValueError):
                return calendar.numbers(column.cast(pa.string()).to_pylist())
        return None


def _code(text: str) -> float:
    """NaN for a word."""
    return NumberStyle().parse(text)


def stata_names(names: Sequence[str]) -> list[str]:
    """Stata takes letters, digits and _, after a first sign that is no digit, and no keyword.

    >>> stata_names(["Wr.Hnd", "2nd job", "in", "Wr Hnd"])
    ['Wr_Hnd', '_2nd_job', '_in', 'Wr_Hnd_2']
    """
    taken: dict[str, None] = {}
    for name in names:
        name = re.sub(r"\W+", "_", name) or "_"
        if not name.isidentifier() or _RESERVED.fullmatch(name):
            name = f"_{name}"
        suffixes = chain([""], (f"_{number}" for number in count(2)))
        candidates = (name[: NAME_LENGTH - len(suffix)] + suffix for suffix in suffixes)
        taken[next(candidate for candidate in candidates if candidate not in taken)] = None
    return list(taken)
