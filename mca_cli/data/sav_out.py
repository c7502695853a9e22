"""Cases as an SPSS file, with their labels, missing values, formats and weight."""

import math
import re
from collections.abc import Mapping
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
from mca_cli.data.calendars import SPSS, calendar_of
from mca_cli.data.numbers import NumberStyle
from mca_cli.data.sav_cases import packed
from mca_cli.data.source import ColumnInfo, unique_names
from mca_cli.data.spss_header import finish_header, read_layout
from mca_cli.errors import OutputError, quoted
from mca_cli.limits import STRING_WIDTH
from mca_cli.spec.model import Range

_RESERVED = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}
_BLOCK_SLOTS = 2**20
_NAME_BYTES = 64
_LABEL_BYTES = 255
_VALUE_LABEL_BYTES = 120
_MISSING_TEXT_BYTES = 8


@dataclass(frozen=True)
class _Variable:
    original: str
    info: ColumnInfo
    values: pa.ChunkedArray  # numbers or strings

    @property
    def numeric(self) -> bool:
        return not pa.types.is_string(self.values.type)

    def cells(self, start: int = 0, count: int | None = None) -> Vector | pa.Array:
        """Finite floats or NaN, or strings without nulls."""
        values = self.values.slice(start, count).combine_chunks()
        if not self.numeric:
            return values.fill_null("")
        numbers = to_numpy(values).astype(np.float64)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def code(self, text: str) -> str | float | None:
        """A value as this variable stores it, or None if it cannot."""
        if not self.numeric:
            return text
        number = NumberStyle().parse(text)
        return None if math.isnan(number) else number


def write_sav(
    path: Path, table: pa.Table, info: Mapping[str, ColumnInfo], weight: str | None
) -> None:
    variables = {
        name: _variable(original, info.get(original, ColumnInfo()), column)
        for name, original, column in zip(
            _spss_names(table.column_names), table.column_names, table.columns, strict=True
        )
    }
    zipped = path.suffix.lower() == ".zsav"
    _write_with_pyreadstat(path, variables, zipped)
    weights = (n for n, v in enumerate(variables.values()) if v.numeric and v.original == weight)
    with path.open("rb+") as written:
        layout = read_layout(written)
        if not zipped:
            written.truncate(written.seek(layout.start))
            count = max(_BLOCK_SLOTS // layout.slots, 1)
            for start in range(0, table.num_rows, count):
                written.write(packed([v.cells(start, count) for v in variables.values()], layout))
        finish_header(written, layout, table.num_rows, next(weights, None))


def _write_with_pyreadstat(path: Path, variables: Mapping[str, _Variable], zipped: bool) -> None:
    """It is slow, so of a plain .sav it writes the dictionary, and one case to size the strings."""
    series = {
        name: pd.Series(v.cells() if zipped else [0.0], dtype=float)
        if v.numeric
        else pd.Series(v.cells().tolist() if zipped else ["x" * _width(v.values)], dtype=object)
        for name, v in variables.items()
    }
    try:
        pyreadstat.write_sav(
            pd.DataFrame(series, copy=False),
            path,
            compress=zipped,
            row_compress=not zipped,
            column_labels=[_label(name, variable) for name, variable in variables.items()],
            variable_value_labels={n: x for n, v in variables.items() if (x := _value_labels(v))},
            missing_ranges={n: m for n, v in variables.items() if (m := _missing_values(v))},
            variable_measure={n: _measure(v) for n, v in variables.items()},
            variable_format={n: _format(v) for n, v in variables.items() if v.numeric},
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise OSError(str(error).replace(str(path), "the file")) from error


def _spss_names(names: list[str]) -> list[str]:
    """SPSS takes letters, digits and . _ $ # @ after a first letter, and no keyword."""
    legal = []
    for name in names:
        kept = (
            c if c in ".$#@_" or category(c).startswith(("L", "M", "Nd")) else " " for c in name
        )
        name = "_".join("".join(kept).split()).lstrip("._")
        if not (name[:1].isalpha() or name.startswith("@")) or name.upper() in _RESERVED:
            name = f"v_{name}".rstrip("_")
        legal.append(_cut(name, _NAME_BYTES).rstrip("."))
    unique = unique_names(legal)
    if any(len(name.encode()) > _NAME_BYTES for name in unique):  # make room for the numbers
        roomy = (
            _cut(a, _NAME_BYTES - 6) if a != b else a for a, b in zip(legal, unique, strict=True)
        )
        unique = unique_names(list(roomy))
    return unique


def _variable(name: str, info: ColumnInfo, column: pa.ChunkedArray) -> _Variable:
    if pa.types.is_boolean(column.type):
        labelled = ColumnInfo(info.label, {"0": "false", "1": "true"})
        return _Variable(name, labelled, column.cast(pa.float64()))
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        numbers = _Variable(name, info, column)
        if pa.types.is_floating(column.type) or not (np.abs(numbers.cells()) >= 2**53).any():
            return numbers
    texts = column.cast(pa.string())
    if calendar := calendar_of(info.format, SPSS):
        with suppress(ValueError):
            return _Variable(name, info, pa.chunked_array([calendar.numbers(texts.to_pylist())]))
    if _width(texts) > STRING_WIDTH:
        raise OutputError(
            f"column {quoted(name)} has a text longer than the {STRING_WIDTH:,} bytes that SPSS "
            "holds. Save the data as .csv or .parquet."
        )
    return _Variable(name, info, texts)


def _width(texts: pa.ChunkedArray) -> int:
    return int(pc.max(pc.binary_length(texts)).as_py() or 1)


def _label(name: str, variable: _Variable) -> str | None:
    """A column that had to be renamed keeps its name as its label."""
    label = variable.info.label or (variable.original if name != variable.original else None)
    return label and _cut(label, _LABEL_BYTES)


def _value_labels(variable: _Variable) -> dict[Any, str]:
    return {
        code: _cut(label, _VALUE_LABEL_BYTES)
        for text, label in variable.info.value_labels.items()
        if (code := variable.code(text)) is not None
    }


def _missing_values(variable: _Variable) -> list[Any]:
    """As many as SPSS allows: three values, or a range and one value."""
    declared = variable.info.missing_values
    codes = [variable.code(value) for value in declared if isinstance(value, str)]
    if not variable.numeric:
        return [code for code in codes if len(str(code).encode()) <= _MISSING_TEXT_BYTES][:3]
    ranges = [{"lo": v.low, "hi": v.high} for v in declared if isinstance(v, Range)][:1]
    return ranges + [code for code in codes if code is not None][: 1 if ranges else 3]


def _measure(variable: _Variable) -> str:
    if variable.info.ordinal:
        return "ordinal"
    return "scale" if variable.numeric and not variable.info.value_labels else "nominal"


def _format(variable: _Variable) -> str:
    known = variable.info.format
    if known and not re.fullmatch("A(HEX)?[0-9]+", known):
        return known
    numbers = variable.cells()
    digits = len(f"{np.nanmax(np.abs(numbers), initial=0):.0f}")
    decimals = 4 if (np.floor(numbers) < numbers).any() else 0
    return f"F{min(max(digits + decimals + 2, 8), 40)}.{decimals}"


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")
