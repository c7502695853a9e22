"""Tell from a sample how a file writes its numbers.

A numeral is a cell that spells a number with more than digits, such as 1,5 or 1.200. Only
numerals show the style.
"""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from mca_cli.data.detect.code_lists import holds_choices, may_hold_choices
from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source
from mca_cli.errors import quoted
from mca_cli.spec.data import DataSpec

MOST_TABLE_ROWS = 50  # of a file that is taken for a table of counts unasked
_ROWS_SEARCHED_FOR_LISTS = 50_000  # bounds the reading that opening a file may cost
_NUMERAL = re.compile(r"[+-]?[0-9.,][0-9.,'’ \u00a0\u202f]*([eE][+-]?[0-9]+)?")
_STYLES = [NumberStyle(mark, other) for mark in ".," for other in ".,' " if other != mark]
_OTHER = {".": ",", ",": "."}
_TWO_ANSWERS = re.compile(r"[1-9](,[1-9])?")


def settle_numbers(
    source: Source, columns: Sequence[Collection[str]], spec: DataSpec, delimiter: str | None
) -> None:
    """Set `source.numbers`, with a warning where the sample can be read in two ways.

    `columns` has a sample of each of the source's columns.
    """
    numerals = []
    for name, column in zip(source.columns, columns, strict=True):
        if spec.layout == "cases" and holds_choices(column, only_if_certain=spec.decimal == ","):
            _mark_as_lists(source, name)
        elif spec.layout == "table":
            numerals += _numerals([cell.rstrip("% \u00a0\u202f") for cell in column])
        else:
            numerals += _numerals(column)
    of_counts = spec.layout == "table" or _shows_grouped_counts(columns)
    if of_counts and delimiter != "," and not (spec.decimal or spec.thousands):
        spec = replace(spec, thousands=_thousands_of_counts(source, columns[1:]))
    marks = [mark for mark in ".," if any(_is_decimal(numeral, mark) for numeral in numerals)]
    decimal = _decimal_mark(spec, marks, delimiter)
    style = NumberStyle(decimal, spec.thousands or _thousands(numerals, decimal, marks, spec))
    source.numbers = style
    source.numbers_seen = bool(numerals)
    _note_style(source, numerals, marks)
    is_declared = spec.decimal or spec.thousands
    unsure = None if is_declared else _ambiguous_numeral(numerals, style, marks, delimiter)
    if unsure:
        source.warn(
            f"{source.name}: {quoted(unsure)} was read as the number "
            f"{format_number(style.parse(unsure))}. Set data.decimal to confirm or correct that."
        )
    if spec.layout == "cases" and style.decimal == ",":
        _look_further_for_lists(source, columns, only_if_certain=spec.decimal == ",")


def _decimal_mark(spec: DataSpec, marks: list[str], delimiter: str | None) -> str:
    """`marks` are those that some numeral proves to be decimal marks."""
    if spec.decimal:
        return spec.decimal
    if spec.thousands in _OTHER:
        return _OTHER[spec.thousands]
    if delimiter == "," and "." in marks:
        return "."
    if marks:
        return marks[-1]
    # Excel separates with semicolons where the comma is the decimal mark.
    return "," if delimiter == ";" else "."


def _note_style(source: Source, numerals: list[str], marks: list[str]) -> None:
    style = source.numbers
    if style.decimal in marks and style.decimal != ".":
        source.note("decimal comma")
    if any(map(style.is_grouped, numerals)):
        source.note(f"thousands separated by {quoted(style.thousands)}")


def _mark_as_lists(source: Source, name: str) -> None:
    source.info[name] = replace(source.info.get(name, ColumnInfo()), choices=True)
    source.note(f"lists of codes in {quoted(name)}")


def _look_further_for_lists(
    source: Source, columns: Sequence[Collection[str]], only_if_certain: bool
) -> None:
    """Where few people tick two boxes, the sample may have single codes alone."""
    samples = {
        name: column
        for name, column in zip(source.columns, columns, strict=True)
        if may_hold_choices(column) and not source.info.get(name, ColumnInfo()).choices
    }
    if not samples:
        return
    seen: dict[str, set[str]] = {name: set() for name in samples}
    rows = 0
    for batch in source.batches(list(samples), samples):
        for values, array in zip(seen.values(), batch.columns, strict=True):
            cells = getattr(array, "dictionary", array).to_pylist()
            values.update(cell.strip() for cell in cells if isinstance(cell, str))
        rows += batch.num_rows
        if rows >= _ROWS_SEARCHED_FOR_LISTS:
            break
    for name, sample in samples.items():
        if holds_choices([*sample, *seen[name].difference(sample)], only_if_certain):
            _mark_as_lists(source, name)


def _shows_grouped_counts(columns: Sequence[Collection[str]]) -> bool:
    """A few named rows with 2.000 above 263, which a first look may take for a table."""
    names = columns[0] if columns else ()
    are_few_and_distinct = len(set(names)) == len(names) <= MOST_TABLE_ROWS
    if not are_few_and_distinct or all(map(_NUMERAL.fullmatch, names)):
        return False
    return any(
        any(cell.endswith(".000") for cell in column)
        and any(cell.isdigit() and cell != "0" for cell in column)
        for column in columns[1:]
    )


def _thousands_of_counts(source: Source, columns: Sequence[Collection[str]]) -> str | None:
    """Where 263 stands beside 1.198, and nothing is 1198 or 1.5, the point groups digits."""
    cells = {cell for column in columns for cell in column} - set(NA_VALUES)
    grouped = sorted(filter(NumberStyle(",", ".").is_grouped, cells))
    others = [cell for cell in cells.difference(grouped) if _NUMERAL.fullmatch(cell)]
    are_below_thousand = all(cell.isdigit() and len(cell) <= 3 for cell in others)
    if not (grouped and set(others) - {"0"} and are_below_thousand):
        return None
    # A program that writes 263 for 263.000 writes 2 for 2.000.
    if not any(numeral.endswith("0") or numeral.count(".") > 1 for numeral in grouped):
        source.warn(
            f"{source.name}: {quoted(grouped[0])} was read as the count "
            f"{grouped[0].replace('.', '')}. Set data.decimal to confirm or correct that."
        )
    return "."


def _numerals(column: Collection[str]) -> list[str]:
    """The values that are more than digits, from a column that is all or nearly all numbers."""
    values = [value for value in dict.fromkeys(column) if value not in NA_VALUES]
    numerals = [value for value in values if _NUMERAL.fullmatch(value)]
    if len(numerals) * 2 <= len(values):
        return []
    numerals = [numeral for numeral in numerals if not numeral.lstrip("+-").isdigit()]
    # Dates, and lists of answers such as 1,2,5, are numbers in no style.
    return numerals if all(map(_is_readable, numerals)) else []


def _is_readable(numeral: str) -> bool:
    return any(not math.isnan(style.parse(numeral)) for style in _STYLES)


def _is_decimal(numeral: str, mark: str) -> bool:
    """Whether a numeral proves the decimal mark.

    >>> [_is_decimal(numeral, ",") for numeral in ("1,5", "1.000.000", "1,125")]
    [True, True, False]
    """
    if numeral.count(_OTHER[mark]) > 1:
        return True
    return mark in numeral and not NumberStyle(_OTHER[mark], mark).is_grouped(numeral)


def _thousands(numerals: list[str], decimal: str, marks: list[str], spec: DataSpec) -> str | None:
    for mark in " '":
        if any(map(NumberStyle(decimal, mark).is_grouped, numerals)):
            return mark
    other = _OTHER.get(decimal)
    if other in marks:
        return None
    if other == ".":  # without any sign of a decimal comma, 1.125 is what it seems
        return other if spec.decimal or decimal in marks else None
    return other if any(map(NumberStyle(decimal, other).is_grouped, numerals)) else None


def _ambiguous_numeral(
    numerals: list[str], style: NumberStyle, marks: list[str], delimiter: str | None
) -> str | None:
    """A numeral that the file gives no way to read with certainty."""
    if delimiter == ",":
        two_answers = marks == [","] and all(map(_TWO_ANSWERS.fullmatch, numerals))
        return numerals[0] if two_answers else None
    if marks:
        return None
    unusual = "." if style.decimal == "," else ","
    return next((numeral for numeral in numerals if unusual in numeral), None)
