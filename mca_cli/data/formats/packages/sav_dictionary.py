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
import pyarrow.compute as pc
import pyreadstat

from mca_cli.arrays import Vector
from mca_cli.data.arrow import to_numpy
from mca_cli.data.formats.packages.calendars import SPSS, calendar_of
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.source import ColumnInfo, unique_names
from mca_cli.errors import OutputError, listed, quoted
from mca_cli.limits import STRING_WIDTH
from mca_cli.spec.model import Range

_RESERVED = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}
_NAME_BYTES = 64
_LABEL_BYTES = 255
_VALUE_LABEL_BYTES = 120
_MISSING_TEXT_BYTES = 8


@dataclass
class SavVariable:
    """A column, and what the dictionary must know of its values before any is written."""

    original: str
    info: ColumnInfo
    numeric: bool = True
    width: int = 1  # as text, in bytes
    largest: float = 0.0
    fractions: bool = False

    def observe(self, column: pa.Array) -> None:
        if pa.types.is_boolean(column.type):
            self.info = ColumnInfo(self.info.label, {"0": "False", "1": "True"})
        numbers = self._numbers(column) if self.numeric else None
        if numbers is None:
            self.numeric = False
        else:
            self.largest = np.nanmax(np.abs(numbers), initial=self.largest)
            self.fractions |= bool((np.floor(numbers) < numbers).any())
        if not pa.types.is_floating(column.type):
            lengths = pc.binary_length(column.cast(pa.string()))
            self.width = max(self.width, pc.max(lengths).as_py() or 0)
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
            rounded = pa.types.is_integer(kind) and (np.abs(numbers) >= 2**53).any()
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
    variables = dict(zip(_spss_names([v.original for v in columns]), columns, strict=True))
    zipped = path.suffix.lower() == ".zsav"
    series = {
        name: pd.Series([0.0]) if v.numeric else pd.Series(["x" * v.width], dtype=object)
        for name, v in variables.items()
    }
    try:
        pyreadstat.write_sav(
            pd.DataFrame(series, copy=False),
            path,
            compress=zipped,
            row_compress=not zipped,
            column_labels=[_cut(_label(n, v), _LABEL_BYTES) or None for n, v in variables.items()],
            variable_value_labels={n: x for n, v in variables.items() if (x := _value_labels(v))},
            missing_ranges={n: m for n, v in variables.items() if (m := _missing_values(v))},
            variable_measure={n: _measure(v) for n, v in variables.items()},
            variable_format={n: _format(v) for n, v in variables.items() if v.numeric},
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise OSError(str(error).replace(str(path), "the file")) from error
    return list(_losses(variables))


def _losses(variables: Mapping[str, SavVariable]) -> Iterator[str]:
    def overlong(texts: Iterable[str], size: int) -> bool:
        return any(len(text.encode()) > size for text in texts)

    named = variables.items()
    # SPSS itself takes such names, so a script that reads the file may count on them.
    if renamed := [n for n, v in named if v.original.startswith("@")]:
        yield f"a name that starts with @ cannot be written, so it is saved as {listed(renamed)}."
    if cut := [n for n, v in named if overlong([_label(n, v)], _LABEL_BYTES)]:
        yield f"SPSS holds {_LABEL_BYTES} bytes of a label, so it is cut for {listed(cut)}."
    if cut := [n for n, v in named if overlong(v.info.value_labels.values(), _VALUE_LABEL_BYTES)]:
        yield (
            f"SPSS holds {_VALUE_LABEL_BYTES} bytes of a value label, so some are cut for "
            f"{listed(cut)}."
        )
    if cut := [n for n, v in named if _missing_values(v) != _declared(v)]:
        yield (
            "SPSS holds three short missing values, or a range and one value, so some are "
            f"saved as valid for {listed(cut)}. Recode them to fewer."
        )


def _spss_names(names: list[str]) -> list[str]:
    """SPSS takes letters, digits and . _ $ # @ after a first letter, and no keyword."""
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
        roomy = (
            _cut(a, _NAME_BYTES - 6) if a != b else a for a, b in zip(legal, unique, strict=True)
        )
        unique = unique_names(list(roomy))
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
    ranges = [{"lo": v.low, "hi": v.high} for v in declared if isinstance(v, Range)]
    return [*(ranges if variable.numeric else ()), *(code for code in codes if code is not None)]


def _missing_values(variable: SavVariable) -> list[Any]:
    """As many as SPSS allows: three values, or a range and one value."""
    declared = _declared(variable)
    if not variable.numeric:
        return [code for code in declared if len(code.encode()) <= _MISSING_TEXT_BYTES][:3]
    ranges = [value for value in declared if isinstance(value, dict)]
    return ranges[:1] + declared[len(ranges) :][: 1 if ranges else 3]


def _measure(variable: SavVariable) -> str:
    if variable.info.level or variable.info.ordinal:
        return variable.info.level or "ordinal"
    return "scale" if variable.numeric and not variable.info.value_labels else "nominal"


def _format(variable: SavVariable) -> str:
    known = variable.info.format
    if known and not re.fullmatch("A(HEX)?[0-9]+", known):
        return known
    digits, decimals = len(f"{variable.largest:.0f}"), 4 if variable.fractions else 0
    return f"F{min(max(digits + decimals + 2, 8), 40)}.{decimals}"


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")
