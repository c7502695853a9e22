"""The dictionary of an SPSS file: names, labels, missing values and formats, within its limits."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import category

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from mca_cli.arrays import Vector
from mca_cli.data.arrow import to_numpy
from mca_cli.data.formats.packages.calendars import SPSS, calendar_of
from mca_cli.data.formats.packages.observed_column import ObservedColumn
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import unique_names
from mca_cli.errors import OutputError, listed, quoted
from mca_cli.limits import STRING_WIDTH
from mca_cli.spec.model import Range

_RESERVED = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}
# What SPSS holds at most.
_NAME_BYTES = 64
_LABEL_BYTES = 255
_VALUE_LABEL_BYTES = 120
_MISSING_TEXT_BYTES = 8
_MISSING_VALUES = 3
_FORMAT_WIDTH = 40

_DEFAULT_WIDTH = 8  # of SPSS's own format for numbers
_DECIMALS = 4  # shown of a variable that has fractions
_SUFFIX_BYTES = 6  # room for the number that makes a name unique, as in _12345
_EXACT_INTEGERS = 2**53  # below this, a float holds every whole number


@dataclass
class SavVariable(ObservedColumn):
    """A column, and what the dictionary must know of its values before any is written."""

    def observe(self, column: pa.Array) -> None:
        super().observe(column)
        self.width = max(self.width, self.info.string_width or 0)
        if self.width > STRING_WIDTH:
            raise OutputError(
                f"column {quoted(self.original)} has a text longer than the {STRING_WIDTH:,} bytes "
                "that SPSS holds. Save the data as .csv or .parquet."
            )

    def cells(self, column: pa.Array) -> Vector | pa.Array:
        """Finite floats or NaN, or strings without nulls."""
        return self._numbers(column) if self.numeric else column.cast(pa.string()).fill_null("")

    def _numbers(self, column: pa.Array) -> Vector | None:
        """None if SPSS cannot hold these values as numbers."""
        kind = column.type
        if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind):
            numbers = to_numpy(column.cast(pa.float64(), safe=False))
            rounded = pa.types.is_integer(kind) and (np.abs(numbers) >= _EXACT_INTEGERS).any()
            return None if rounded else np.where(np.isfinite(numbers), numbers, np.nan)
        if calendar := calendar_of(self.info.format, SPSS):
            with suppress(ValueError):
                return calendar.numbers(column.cast(pa.string()).to_pylist())
        return None

    def code(self, text: str) -> str | float | None:
        """A value as this variable stores it, or None if it cannot."""
        if not self.numeric:
            return text
        number = NumberStyle().parse(text)
        return None if math.isnan(number) else number


def write_dictionary(path: Path, columns: list[SavVariable]) -> list[str]:
    """Gives what did not fit. pyreadstat is slow with cases, so it gets one, to size strings."""
    names = _spss_names([column.original for column in columns])
    variables = dict(zip(names, columns, strict=True))
    zipped = path.suffix.lower() == ".zsav"
    series = {}
    labels = []
    value_labels = {}
    missing = {}
    measures = {}
    formats = {}
    for name, variable in variables.items():
        if variable.numeric:
            series[name] = pd.Series([0.0])
            formats[name] = _format(variable)
        else:
            series[name] = pd.Series(["x" * variable.width], dtype=object)
        labels.append(_cut(_label(name, variable), _LABEL_BYTES) or None)
        if own_labels := _value_labels(variable):
            value_labels[name] = own_labels
        if own_missing := _missing_values(variable):
            missing[name] = own_missing
        measures[name] = _measure(variable)
    try:
        pyreadstat.write_sav(
            pd.DataFrame(series, copy=False),
            path,
            compress=zipped,
            row_compress=not zipped,
            column_labels=labels,
            variable_value_labels=value_labels,
            missing_ranges=missing,
            variable_measure=measures,
            variable_format=formats,
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise OSError(str(error).replace(str(path), "the file")) from error
    return list(_losses(variables))


def _losses(variables: Mapping[str, SavVariable]) -> Iterator[str]:
    def overlong(texts: Iterable[str], size: int) -> bool:
        return any(len(text.encode()) > size for text in texts)

    named = variables.items()
    # SPSS itself takes such names, so a script that reads the file may count on them.
    renamed = [name for name, variable in named if variable.original.startswith("@")]
    if renamed:
        yield f"a name that starts with @ cannot be written, so it is saved as {listed(renamed)}."
    cut = [name for name, variable in named if overlong([_label(name, variable)], _LABEL_BYTES)]
    if cut:
        yield f"SPSS holds {_LABEL_BYTES} bytes of a label, so it is cut for {listed(cut)}."
    cut = [
        name
        for name, variable in named
        if overlong(variable.info.value_labels.values(), _VALUE_LABEL_BYTES)
    ]
    if cut:
        yield (
            f"SPSS holds {_VALUE_LABEL_BYTES} bytes of a value label, so some are cut for "
            f"{listed(cut)}."
        )
    cut = [name for name, variable in named if _missing_values(variable) != _declared(variable)]
    if cut:
        yield (
            "SPSS holds three short missing values, or a range and one value, so some are "
            f"saved as valid for {listed(cut)}. Recode them to fewer."
        )


def _spss_names(names: list[str]) -> list[str]:
    """SPSS takes letters, digits and . _ $ # @ after a first letter, and no keyword.

    >>> _spss_names(["Dim 1", "2nd job", "by", "dim_1"])
    ['Dim_1', 'v_2nd_job', 'v_by', 'dim_1_2']
    """
    legal = []
    for name in names:
        kept = (
            c if c in ".$#@_" or category(c).startswith(("L", "M", "Nd")) else " " for c in name
        )
        name = "_".join("".join(kept).split()).lstrip("._")
        if not name[:1].isalpha() or name.upper() in _RESERVED:
            name = f"v_{name}".rstrip("_")
        legal.append(_cut(name, _NAME_BYTES).rstrip("."))
    unique = unique_names(legal)
    if any(len(name.encode()) > _NAME_BYTES for name in unique):  # make room for the numbers
        shortened = [
            name if name == numbered else _cut(name, _NAME_BYTES - _SUFFIX_BYTES)
            for name, numbered in zip(legal, unique, strict=True)
        ]
        unique = unique_names(shortened)
    return unique


def _label(name: str, variable: SavVariable) -> str:
    """A column that had to be renamed keeps its name as its label."""
    return variable.info.label or (variable.original if name != variable.original else "")


def _value_labels(variable: SavVariable) -> dict[Any, str]:
    return {
        code: _cut(label, _VALUE_LABEL_BYTES)
        for text, label in variable.info.value_labels.items()
        if (code := variable.code(text)) is not None
    }


def _declared(variable: SavVariable) -> list[Any]:
    """The missing ranges, then the missing values, that this variable's cells can hold."""
    declared = variable.info.missing_values
    codes = [variable.code(value) for value in declared if isinstance(value, str)]
    ranges = []
    if variable.numeric:
        ranges = [{"lo": span.low, "hi": span.high} for span in declared if isinstance(span, Range)]
    return [*ranges, *(code for code in codes if code is not None)]


def _missing_values(variable: SavVariable) -> list[Any]:
    """As many as SPSS allows: three values, or a range and one value."""
    declared = _declared(variable)
    if not variable.numeric:
        short = [code for code in declared if len(code.encode()) <= _MISSING_TEXT_BYTES]
        return short[:_MISSING_VALUES]
    ranges = [value for value in declared if isinstance(value, dict)]
    values = declared[len(ranges) :]
    if ranges:
        return ranges[:1] + values[:1]
    return values[:_MISSING_VALUES]


def _measure(variable: SavVariable) -> str:
    if variable.info.level:
        return variable.info.level
    if variable.info.ordinal:
        return "ordinal"
    return "scale" if variable.numeric and not variable.info.value_labels else "nominal"


def _format(variable: SavVariable) -> str:
    known = variable.info.format
    if known and not re.fullmatch("A(HEX)?[0-9]+", known):
        return known
    digits = len(f"{variable.largest:.0f}")
    decimals = _DECIMALS if variable.fractions else 0
    width = digits + decimals + 2  # with a sign and a point
    return f"F{min(max(width, _DEFAULT_WIDTH), _FORMAT_WIDTH)}.{decimals}"


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")
