"""Tell from a sample how a file writes its numbers."""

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
_ROWS_SEARCHED_FOR_LISTS = 50_000
_FIGURE = re.compile(r"[+-]?[0-9.,][0-9.,'’ \u00a0\u202f]*([eE][+-]?[0-9]+)?")
_STYLES = [NumberStyle(mark, other) for mark in ".," for other in ".,' " if other != mark]
_OTHER = {".": ",", ",": "."}
_TWO_ANSWERS = re.compile(r"[1-9](,[1-9])?")


def settle_numbers(
    source: Source, columns: Sequence[Collection[str]], spec: DataSpec, delimiter: str | None
) -> None:
    """Set `source.numbers`, with a warning where the sample can be read in two ways.

    `columns` has a sample of each of the source's columns.
    """
    figures = []
    for name, column in zip(source.columns, columns, strict=True):
        if spec.layout == "cases" and holds_choices(column, only_if_certain=spec.decimal == ","):
            _mark_as_lists(source, name)
        elif spec.layout == "table":
            figures += _figures([cell.rstrip("% \u00a0\u202f") for cell in column])
        else:
            figures += _figures(column)
    of_counts = spec.layout == "table" or _shows_grouped_counts(columns)
    if of_counts and delimiter != "," and not (spec.decimal or spec.thousands):
        spec = replace(spec, thousands=_thousands_of_counts(source, columns[1:]))
    marks = [mark for mark in ".," if any(_is_decimal(figure, mark) for figure in figures)]
    if spec.decimal or spec.thousands in _OTHER:
        decimal = spec.decimal or _OTHER[spec.thousands or ""]
    elif marks:
        decimal = "." if delimiter == "," and "." in marks else marks[-1]
    else:  # Excel separates with semicolons where the comma is the decimal mark
        decimal = "," if delimiter == ";" else "."
    style = NumberStyle(decimal, spec.thousands or _thousands(figures, decimal, marks, spec))
    source.numbers, source.numbers_seen = style, bool(figures)
    _note_style(source, figures, marks)
    if not (spec.decimal or spec.thousands) and (doubt := _doubt(figures, style, marks, delimiter)):
        source.warn(
            f"{source.name}: {quoted(doubt)} was read as the number "
            f"{format_number(style.parse(doubt))}. Set data.decimal to confirm or correct that."
        )
    if spec.layout == "cases" and style.decimal == ",":
        _look_further_for_lists(source, columns, only_if_certain=spec.decimal == ",")


def _note_style(source: Source, figures: list[str], marks: list[str]) -> None:
    style = source.numbers
    if style.decimal in marks and style.decimal != ".":
        source.note("decimal comma")
    if any(map(style.is_grouped, figures)):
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
    seen: dict[str, set[str]] = {name: set() for name in samples}
    rows = 0
    for batch in source.batches(list(samples), samples) if samples else ():
        for values, array in zip(seen.values(), batch.columns, strict=True):
            cells = getattr(array, "dictionary", array).to_pylist()
            values.update(cell.strip() for cell in cells if isinstance(cell, str))
        if (rows := rows + batch.num_rows) >= _ROWS_SEARCHED_FOR_LISTS:
            break
    for name, sample in samples.items():
        if holds_choices([*sample, *seen[name].difference(sample)], only_if_certain):
            _mark_as_lists(source, name)


def _shows_grouped_counts(columns: Sequence[Collection[str]]) -> bool:
    """A few named rows with 2.000 above 263, which a first look may take for a table."""
    names = columns[0] if columns else ()
    if not len(set(names)) == len(names) <= MOST_TABLE_ROWS or all(map(_FIGURE.fullmatch, names)):
        return False
    return any(
        any(cell.endswith(".000") for cell in column)
        and any(c.isdigit() for c in {*column} - {"0"})
        for column in columns[1:]
    )


def _thousands_of_counts(source: Source, columns: Sequence[Collection[str]]) -> str | None:
    """Where 263 stands beside 1.198, and nothing is 1198 or 1.5, the point groups digits."""
    cells = {cell for column in columns for cell in column} - set(NA_VALUES)
    grouped = sorted(filter(NumberStyle(",", ".").is_grouped, cells))
    others = [cell for cell in cells.difference(grouped) if _FIGURE.fullmatch(cell)]
    if not (grouped and set(others) - {"0"} and all(c.isdigit() and len(c) < 4 for c in others)):
        return None
    # A program that writes 263 for 263.000 writes 2 for 2.000.
    if not any(figure.endswith("0") or figure.count(".") > 1 for figure in grouped):
        source.warn(
            f"{source.name}: {quoted(grouped[0])} was read as the count "
            f"{grouped[0].replace('.', '')}. Set data.decimal to confirm or correct that."
        )
    return "."


def _figures(column: Collection[str]) -> list[str]:
    """The values that are more than digits, from a column that is all or nearly all numbers."""
    values = [value for value in dict.fromkeys(column) if value not in NA_VALUES]
    figures = [value for value in values if _FIGURE.fullmatch(value)]
    if len(figures) * 2 <= len(values):
        return []
    figures = [figure for figure in figures if not figure.lstrip("+-").isdigit()]
    # Dates, and lists of answers such as 1,2,5, are numbers in no style.
    readable = all(any(not math.isnan(s.parse(figure)) for s in _STYLES) for figure in figures)
    return figures if readable else []


def _is_decimal(figure: str, mark: str) -> bool:
    """Whether a figure proves the decimal mark. 1,5 and 1.000.000 prove a comma; 1,125 does not."""
    if figure.count(_OTHER[mark]) > 1:
        return True
    return mark in figure and not NumberStyle(_OTHER[mark], mark).is_grouped(figure)


def _thousands(figures: list[str], decimal: str, marks: list[str], spec: DataSpec) -> str | None:
    for mark in " '":
        if any(map(NumberStyle(decimal, mark).is_grouped, figures)):
            return mark
    other = _OTHER.get(decimal)
    if other in marks:
        return None
    if other == ".":  # without any sign of a decimal comma, 1.125 is what it seems
        return other if spec.decimal or decimal in marks else None
    return other if any(map(NumberStyle(decimal, other).is_grouped, figures)) else None


def _doubt(
    figures: list[str], style: NumberStyle, marks: list[str], delimiter: str | None
) -> str | None:
    """A figure that the file gives no way to read with certainty."""
    if delimiter == ",":
        two_answers = marks == [","] and all(map(_TWO_ANSWERS.fullmatch, figures))
        return figures[0] if two_answers else None
    if marks:
        return None
    unusual = "." if style.decimal == "," else ","
    return next((figure for figure in figures if unusual in figure), None)
