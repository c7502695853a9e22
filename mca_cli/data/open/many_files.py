"""Several files with the same columns, read one after the other."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.errors import DataError, listed, quoted


class Parts(Source):
    """Columns are matched by name, and what the files say about them is merged."""

    def __init__(self, name: str, parts: Sequence[Source]) -> None:
        first = parts[0]
        super().__init__(name, first.columns, [path for part in parts for path in part.paths])
        self._parts = parts
        self.unnamed = first.unnamed
        self.aliases = first.aliases
        self.index = first.index
        self.weight = first.weight
        self.numbers = _common_style(parts)
        if all(part.row_estimate is not None for part in parts):
            self.row_estimate = sum(part.row_estimate or 0 for part in parts)
        for part in parts:
            _check_alike(first, part)
            part.numbers = self.numbers
            self._take_warnings(part)
            self.advice += part.advice
            for column, position in zip(self.columns, part.positions(self.columns), strict=True):
                if info := part.info.get(part.columns[position]):
                    self.info[column] = _merged(self.info.get(column, info), info, part.name)
        for name in (name for name, info in self.info.items() if info.choices):
            for part in parts:  # a part with single answers alone gives no sign of it
                own = part.columns[part.positions([name])[0]]
                part.info[own] = replace(part.info.get(own, ColumnInfo()), choices=True)
        self.note(f"{len(parts):,} files")

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        for part in self._parts:
            yield from part.batches(columns, categorical)
            self._take_warnings(part)

    def locate(self, row: int) -> str:
        remaining = row
        for part in self._parts:
            rows = 0
            for batch in part.batches(part.columns[:1]):
                rows += batch.num_rows
                if remaining <= rows:
                    return part.locate(remaining)
            remaining -= rows
        return super().locate(row)

    def parts(self) -> Sequence[Source]:
        return self._parts

    def _take_warnings(self, part: Source) -> None:
        for warning in part.warnings:
            self.warn(warning)


def _check_alike(first: Source, part: Source) -> None:
    for one, other in ((first, part), (part, first)):
        surplus = Counter(map(name_key, one.columns)) - Counter(map(name_key, other.columns))
        if names := [name for name in one.columns if name_key(name) in surplus]:
            raise DataError(
                f"{other.name} lacks {listed(names)} of the columns of {one.name}. "
                "Files that are read together need the same columns."
            )
    if name_key(first.weight or "") != name_key(part.weight or ""):
        raise DataError(
            f"{first.name} and {part.name} were not saved with the same weight. "
            "Save them alike, with the weight on or off."
        )


def _common_style(parts: Sequence[Source]) -> NumberStyle:
    """A style that reads every part rightly. A part of whole numbers gives no sign of its own."""
    telling = [part for part in parts if part.numbers_seen]
    for part in telling[1:]:
        if part.numbers.decimal != telling[0].numbers.decimal:
            raise DataError(
                f"{telling[0].name} and {part.name} write numbers with different decimal marks. "
                "Save them alike."
            )
    styles = [part.numbers for part in telling or parts]
    return next((style for style in styles if style.thousands is not None), styles[0])


def _merged(known: ColumnInfo, more: ColumnInfo, file: str) -> ColumnInfo:
    return replace(
        known,
        conflict=known.conflict or _conflict(known, more, file),
        choices=known.choices or more.choices,
        value_labels={**more.value_labels, **known.value_labels},
        missing_values=tuple(dict.fromkeys(known.missing_values + more.missing_values)),
        order=tuple(dict.fromkeys(known.order + more.order)),
    )


def _conflict(known: ColumnInfo, more: ColumnInfo, file: str) -> str | None:
    for code, label in more.value_labels.items():
        earlier = known.value_labels.get(code, label)
        if name_key(earlier) != name_key(label):
            return (
                f"code {code} is {quoted(label)} in {file}, but {quoted(earlier)} before it. "
                "Cases are pooled by their codes, so recode the files if these differ in meaning."
            )
    if set(known.missing_values) != set(more.missing_values):
        return (
            f"{file} declares other missing values than the files before it. "
            "A value that is missing in any file is missing in all."
        )
    return None
