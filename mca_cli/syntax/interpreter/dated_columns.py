"""A script holds dates and times as SPSS does: as numbers of seconds.

Readers give them as text, such as 2024-02-29, and tables and saved files show them so. These
functions turn a column and its dictionary one way as it enters a script, and back as it leaves.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.data.source import ColumnInfo
from mca_cli.expressions import dates
from mca_cli.expressions.formats import InputFormat
from mca_cli.expressions.scope import Declared
from mca_cli.expressions.values import Texts, Values, distinct, texts_of
from mca_cli.syntax.interpreter.file_columns import FileColumns


def date_format(file: FileColumns, column: str) -> str | None:
    """For a file that has types but not SPSS's formats, by the values that its reader gives."""
    info = file.source.info.get(column, ColumnInfo())
    is_declared = info.stored_as_text or info.order or file.formats.get(column, InputFormat()).width
    if is_declared or not file.source.has_types:
        return None
    values = file.column(column)
    return dates.format_for(distinct(values)[0]) if isinstance(values, Texts) else None


def in_seconds(file: FileColumns, column: str) -> Values:
    """The values of a column of the file, in which dates are numbers."""
    values = file.column(column)
    if column in file.dated and isinstance(values, Texts):
        seconds = dates.from_texts(values)
        return values if seconds is None else seconds
    return values


def spelled(variable: Declared, values: Values) -> Values:
    if variable.is_date and not isinstance(values, Texts):
        return dates.as_texts(values, variable.info.format)
    return values


def codes_in_seconds(info: ColumnInfo) -> ColumnInfo:
    def convert(code: str) -> str:
        seconds = dates.from_texts(texts_of(np.zeros(1, int), [code]))
        return code if seconds is None or not code else format_number(seconds[0])

    return _with_codes(info, convert)


def codes_spelled(info: ColumnInfo) -> ColumnInfo:
    def convert(code: str) -> str:
        seconds = NumberStyle().parse(code)
        if math.isnan(seconds):
            return code
        return str(distinct(dates.as_texts(np.array([seconds]), info.format))[0][0])

    return _with_codes(info, convert)


def _with_codes(info: ColumnInfo, convert: Callable[[str], str]) -> ColumnInfo:
    if not dates.is_date_format(info.format):
        return info
    gaps = (convert(gap) if isinstance(gap, str) else gap for gap in info.missing_values)
    labels = {convert(code): label for code, label in info.value_labels.items()}
    return replace(info, value_labels=labels, missing_values=tuple(gaps))
