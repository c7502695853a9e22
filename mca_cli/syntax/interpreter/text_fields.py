"""Text data without a header: lines cut into fields, freely or by columns."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from mca_cli.data.arrow import from_texts
from mca_cli.data.source import MemorySource
from mca_cli.errors import DataError
from mca_cli.expressions.formats import InputFormat
from mca_cli.expressions.tokens import Line, Token
from mca_cli.limits import SCRIPT_FIELDS


class Field(NamedTuple):
    name: Token
    format: InputFormat
    record: int = 0  # in fixed columns: the line of the case, and the first column, from 0
    start: int = 0


class Case(NamedTuple):
    line: Line
    texts: Sequence[str]


@dataclass(frozen=True)
class FieldLayout:
    kind: str  # FIXED; LIST, with a line for each case; or FREE, where lines do not matter
    fields: Sequence[Field]
    delimiters: str = ""  # none: blanks or a comma
    quotes: str = "'\""
    records: int = 1
    skip: int = 0


class FieldSource(MemorySource):
    def __init__(self, name: str, lines: Sequence[Line], layout: FieldLayout, decimal: str) -> None:
        problems: list[tuple[Line, str]] = []
        lines = lines[layout.skip :]
        size = len(lines) // layout.records * len(layout.fields)
        if layout.kind != "FREE" and size > SCRIPT_FIELDS:
            raise DataError(
                f"{name} has more than {SCRIPT_FIELDS:,} values, the limit for text without a line "
                "of names. Give it as a CSV file with such a line."
            )
        if layout.kind == "FIXED":
            cases = list(_fixed(lines, layout, problems))
        else:
            cases = list(_delimited(lines, layout, decimal, problems))
        columns = [
            from_texts([case.texts[index] for case in cases]) for index in range(len(layout.fields))
        ]
        names = [field.name.text for field in layout.fields]
        super().__init__(name, pa.Table.from_arrays(columns, names))
        self._lines = [case.line for case in cases]
        if problems:
            (line, problem) = problems[0]
            more = len(problems) - 1
            others = f" Lines that do not fit after it: {more:,}." if more else ""
            self.warn(f"{line.file}:{line.number}: {problem}{others}")

    def locate(self, row: int) -> str:
        return f"{self._lines[row - 1].file}:{self._lines[row - 1].number}"


_PARTIAL = "the data ends in the middle of a case, which is left out."


def _fixed(
    lines: Sequence[Line], layout: FieldLayout, problems: list[tuple[Line, str]]
) -> Iterator[Case]:
    spans = [
        (field.record, slice(field.start, field.start + (field.format.width or 1)))
        for field in layout.fields
    ]
    if len(lines) % layout.records:
        problems.append((lines[-1], _PARTIAL))
    for first in range(0, len(lines) - layout.records + 1, layout.records):
        yield Case(lines[first], [lines[first + record].text[span] for record, span in spans])


def _delimited(
    lines: Sequence[Line], layout: FieldLayout, decimal: str, problems: list[tuple[Line, str]]
) -> Iterator[Case]:
    split = _splitter(layout, decimal)
    count = len(layout.fields)
    waiting: list[str] = []
    for line in lines:
        text = line.text if layout.delimiters.strip(" ") else line.text.strip()
        if not text:
            continue
        waiting += split(text)
        if layout.kind == "FREE" and not waiting[-1] and text[-1] not in layout.quotes:
            waiting.pop()  # a delimiter at the end of a line opens no field
        if layout.kind == "LIST" and len(waiting) != count:
            if len(waiting) < count or any(text.strip() for text in waiting[count:]):
                fate = "The rest are missing." if len(waiting) < count else "The rest are ignored."
                problems.append((line, f"{len(waiting)} values for {count} variables. {fate}"))
            waiting = (waiting + [""] * count)[:count]
        whole = len(waiting) - len(waiting) % count
        yield from (Case(line, waiting[at : at + count]) for at in range(0, whole, count))
        del waiting[:whole]
    if waiting:
        problems.append((lines[-1], _PARTIAL))


def _splitter(layout: FieldLayout, decimal: str) -> Callable[[str], list[str]]:
    """A function from a line to its fields.

    >>> _splitter(FieldLayout("LIST", ()), decimal=".")("1,2 'New York'")
    ['1', '2', 'New York']
    >>> _splitter(FieldLayout("LIST", ()), decimal=",")("1,2 'New York'")
    ['1,2', 'New York']
    """
    # As patterns: the signs that end a field, what parts two fields, and what may flank quotes.
    if layout.delimiters:
        stops = re.escape(layout.delimiters)
        between = f"[{stops}]"
        padding = "" if " " in layout.delimiters else " *+"
    elif decimal == ",":
        stops = r"\s"
        between = r"\s+"
        padding = ""
    else:
        stops = r"\s,"
        between = r"\s*+,\s*|\s+"
        padding = ""
    quotes = map(re.escape, layout.quotes)
    quoted = "".join(f"{padding}{q}(?:[^{q}]|{q}{q})*+{q}{padding}|" for q in quotes)
    field = re.compile(f"({quoted}[^{stops}]*+)(?:({between})|$)")
    delimiter = re.compile(between)

    def split(text: str) -> list[str]:
        if not any(quote in text for quote in layout.quotes):
            return delimiter.split(text)
        fields = []
        for match in field.finditer(text):
            fields.append(_unquoted(match[1], layout.quotes))
            if not match[2]:
                break
        return fields

    return split


def _unquoted(field: str, quotes: str) -> str:
    text = field.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in quotes:
        return text[1:-1].replace(text[0] * 2, text[0])
    return field
