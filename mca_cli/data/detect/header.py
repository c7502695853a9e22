"""Find the table in the first rows of a text file or a sheet: its header, and what is not data."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from mca_cli.data.detect.platform_headers import is_two_row_header, joined_names, qualtrics_rows
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, check_width, name_key
from mca_cli.errors import DataError, listed
from mca_cli.spec.data import DataSpec

# A sample ends once it has the fewest rows and enough cells, or else at the most rows.
_FEWEST_SAMPLE_ROWS = 40
_MOST_SAMPLE_ROWS = 500
_SAMPLE_CELLS = 10_000
_TITLE_ROWS = 30  # how far down the header is looked for
_UNREPEATED_SHARE = 0.8  # where more rows than this differ from a row, its copies are headers
_FEWEST_VALUES = 3  # with fewer, a column does not show what belongs in it
_CASES_PER_CATEGORY = 3  # values that come this often on average are categories
Place = Callable[[int], str]  # from a line's number to its place in a message


class Row(NamedTuple):
    line: int  # from 1
    cells: list[str]


@dataclass
class Header:
    """The row of column names, and what stands below it."""

    line: int  # 0 if the file has none
    names: list[str]  # of every field, "" where there is none
    body: list[Row]  # the first data rows
    labels: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)  # the lower of two rows that were joined
    warnings: list[str] = field(default_factory=list)

    @property
    def fields(self) -> list[int]:
        """The positions of the columns: those with neither a name nor a value are none."""
        used = _filled_in(self.body)
        return [index for index, name in enumerate(self.names) if name or index in used]

    def samples(self) -> list[list[str]]:
        """The first values of each of the `fields`."""
        return [_column(self.body, index) for index in self.fields]

    def describe(self, source: Source, fields: Sequence[int]) -> None:
        """Pass on to the source of these fields what was learnt about them."""
        source.warnings += self.warnings
        if self.line > 1:
            source.note(f"header in row {self.line}")
        if self.options:
            source.note("two header rows, joined")
            options = dict(enumerate(self.options))
            for position, index in enumerate(fields):
                alias = options.get(index) or f"column_{position + 1}"
                source.aliases.setdefault(name_key(alias), []).append(position)
        for name, index in zip(source.columns, fields, strict=True):
            if index < len(self.labels) and self.labels[index] not in ("", name):
                source.info[name] = ColumnInfo(label=" ".join(self.labels[index].split()))
        if unnamed := [name for name in source.columns[1:] if name in source.unnamed]:
            source.warn(
                f"{source.name} has values in columns without a name. They are analysed only "
                f"if the spec asks for them as {listed(unnamed)}."
            )


def read_sample(rows: Iterable[Row], spec: DataSpec) -> list[Row]:
    """The first rows, trimmed: enough to judge by, and few enough to cost no time."""
    taken: list[Row] = []
    cells = 0
    for row in rows:
        trimmed = [cell.strip() for cell in row.cells]
        if row.line < (spec.header_row or 1) or not any(trimmed):
            continue
        taken.append(Row(row.line, trimmed))
        cells += len(row.cells)
        count = len(taken) - (spec.skip_rows or 0)
        if count >= _MOST_SAMPLE_ROWS:
            break
        if count >= _FEWEST_SAMPLE_ROWS and cells > _SAMPLE_CELLS:
            break
    return taken


def find_header(rows: list[Row], spec: DataSpec, name: str, place: Place) -> Header:
    """`rows` is a sample without empty rows; `place` names one of them in a message.

    >>> lines = ["Pets of 2024,,", "id,pet,age", "1,cat,3", "2,dog,5", "3,cat,4"]
    >>> rows = [Row(line, text.split(",")) for line, text in enumerate(lines, 1)]
    >>> header = find_header(rows, DataSpec(), "pets.csv", str)
    >>> header.line, header.names, len(header.body)
    (2, ['id', 'pet', 'age'], 3)
    """
    if spec.header_row and (not rows or rows[0].line != spec.header_row):
        raise DataError(
            f"{place(spec.header_row)}: data.header_row names this row, but it is empty. "
            "Give the row that holds the column names."
        )
    if not rows:
        raise DataError(f"{name} is empty. Export the data again.")
    check_width(name, max(len(row.cells) for row in rows))
    if spec.header_row == 0:
        return _numbered(rows[spec.skip_rows or 0 :], name)
    of_cases = spec.layout == "cases"
    index = 0 if spec.header_row else _header_index(rows, of_cases)
    if of_cases and spec.skip_rows is None and (header := _of_two_rows(rows, index)):
        return header
    header = Header(rows[index].line, list(rows[index].cells), rows[index + 1 :])
    if spec.skip_rows is not None:
        skipped = [row.cells for row in header.body[: spec.skip_rows]]
        _, questions = qualtrics_rows(header.names, skipped)
        header.labels = list(questions)
        header.body = header.body[spec.skip_rows :]
    elif of_cases:
        _look_below_header(header, place)
    if not header.body:
        remedy = "Export the data again."
        if spec.skip_rows or any("\n" in column for column in header.names):
            remedy = "Check data.skip_rows, and look for an unclosed quote in the header."
        raise DataError(f"{name} has column names but no data rows. {remedy}")
    if of_cases and not spec.header_row and _is_data(rows[index], header.body, by_type=False):
        header.warnings.append(
            f"{place(header.line)}: this row was taken for the column names, but it looks like "
            "data. If the file has no names, add --set data.header_row=0"
        )
    return header


def _numbered(rows: list[Row], name: str) -> Header:
    """For a file without names, whose columns are called by their positions."""
    if not rows:
        raise DataError(f"{name} has no data rows. Check data.skip_rows.")
    width = max(_filled_in(rows)) + 1
    names = [f"column_{number}" for number in range(1, max(width, usual_width(rows)) + 1)]
    return Header(0, names, rows)


def usual_width(rows: Sequence[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _header_index(rows: list[Row], of_cases: bool) -> int:
    """Titles fill few columns. The header fills most of those that the rows below it use."""
    lower = rows[len(rows) // 2 :]
    width = usual_width(lower)
    used = _filled_in([row for row in lower if len(row.cells) == width])
    top = [_filled_in([row]) for row in rows[: min(_TITLE_ROWS, len(rows) - 1)]]
    # A header may lack the first name, or be shifted by its absence.
    lacks_first = [0 in used and 0 not in filled for filled in top]
    named = [len(filled) + int(lacks) for filled, lacks in zip(top, lacks_first, strict=True)]
    first = next((index for index, count in enumerate(named) if count > len(used) / 2), 0)
    full = next((index for index, count in enumerate(named) if count >= len(used)), first)
    if full > first and _is_heading(rows[full], rows[full + 1 :], of_cases):
        return full
    if first and _is_data(rows[first], rows[first + 1 :], by_type=of_cases):
        return max(range(first), key=lambda index: len(rows[index].cells))
    return first


def _of_two_rows(rows: list[Row], index: int) -> Header | None:
    """The row at `index` may be the upper or the lower of the two."""
    for upper in range(max(index - 1, 0), min(index + 1, len(rows) - 2)):
        (line, questions), (_, options), *body = rows[upper:]
        if is_two_row_header(questions, options, columns_of(body)):
            return Header(line, joined_names(questions, options), body, options=options)
    return None


def _is_heading(row: Row, below: list[Row], of_cases: bool) -> bool:
    """No cell is a number or comes again in its column, while the rows below are of that kind."""
    cells = [(index, cell) for index, cell in enumerate(row.cells) if cell]
    if any(is_number(cell) or _is_answer(cell, below, index) for index, cell in cells):
        return False
    return not of_cases or _is_data(below[0], below[1:], by_type=True)


def _is_data(row: Row, below: list[Row], by_type: bool) -> bool:
    """Most cells come again in their columns or, `by_type`, are numbers."""
    others = [other for other in below if other.cells[1:] != row.cells[1:]]
    if len(others) > _UNREPEATED_SHARE * len(below):  # a header may be repeated
        below = others
    cells = [(index, cell) for index, cell in enumerate(row.cells) if cell]
    alike = sum(
        (by_type and is_number(cell)) or _is_answer(cell, below, index) for index, cell in cells
    )
    return alike > len(cells) / 2


def _is_answer(cell: str, below: list[Row], index: int) -> bool:
    """It comes again in its column. But a column "tea" may well hold "tea" and "no tea"."""
    values = _column(below, index)
    return cell in values and any(cell not in value for value in values if value not in NA_VALUES)


def _look_below_header(header: Header, place: Place) -> None:
    """Survey tools put the questions, and more, between the names and the data."""
    body = header.body
    count, questions = qualtrics_rows(header.names, [row.cells for row in body[:2]])
    if count:
        header.labels = list(questions)
        header.body = body[count:]
        header.warnings.append(
            f"{place(body[0].line)}: skipped the extra header rows of a Qualtrics export. "
            f"Set data.skip_rows to {count} to confirm that."
        )
        return
    for count in (2, 1):
        misfits = [_misfit_texts(row, body[count:]) for row in body[:count]]
        if misfits and all(misfits):
            if count == 1:
                rows = "this row looks like a second header"
            else:
                rows = "this row and the next look like more headers"
            examples = listed(misfits[0], 2)
            header.warnings.append(
                f"{place(body[0].line)}: {rows} ({examples}), and will be read as data. "
                f"Set data.skip_rows to {count} to skip, or to 0 to confirm."
            )
            return


def _misfit_texts(row: Row, below: list[Row]) -> list[str]:
    """The row's texts, if none of them belongs in its column of numbers or of few categories."""
    misfits = []
    for index, cell in enumerate(row.cells):
        values = [value for value in _column(below, index) if value not in NA_VALUES]
        if cell in NA_VALUES or len(values) < _FEWEST_VALUES:
            continue
        if is_number(cell) or cell in values:
            return []
        if len(set(values)) * _CASES_PER_CATEGORY <= len(values) or all(map(is_number, values)):
            misfits.append(cell)
    return misfits if len(misfits) > 1 else []


def _column(rows: Sequence[Row], index: int) -> list[str]:
    return [row.cells[index] for row in rows if index < len(row.cells)]


def columns_of(rows: Sequence[Row]) -> list[tuple[str, ...]]:
    return list(zip_longest(*(row.cells for row in rows), fillvalue=""))


def _filled_in(rows: Sequence[Row]) -> set[int]:
    return {index for index, cells in enumerate(columns_of(rows)) if any(cells)}


def is_number(text: str) -> bool:
    return not math.isnan(NumberStyle(",").parse(text))
