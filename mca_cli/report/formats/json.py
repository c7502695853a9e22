"""JSON, streamed a block at a time with a row on each line."""

import json
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mca_cli.data.arrow import from_numpy, from_texts, to_numpy
from mca_cli.process.threads import ordered_map
from mca_cli.report.analysis import Analysis
from mca_cli.report.options import Options
from mca_cli.report.table import Block, Table, cells

SCHEMA = 1

_encode = json.JSONEncoder(ensure_ascii=False, default=lambda number: number.item()).encode


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    for piece in _document(analyses):
        stream.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)


def _document(analyses: Sequence[Analysis]) -> Iterator[str | memoryview]:
    yield f'{{"schema": {SCHEMA}, "analyses": ['
    for index, analysis in enumerate(analyses):
        yield (
            f'{"," if index else ""}\n {{"title": {_encode(analysis.title)},'
            f'\n  "method": {_encode(analysis.spec.method)},'
            f'\n  "warnings": {_encode(analysis.warnings)},'
            '\n  "tables": {'
        )
        by_name: dict[str, list[Table]] = {}
        for table in analysis.tables():
            by_name.setdefault(table.name, []).append(table)
        for position, (name, tables) in enumerate(by_name.items()):
            yield f"{',' if position else ''}\n   {_encode(name)}: ["
            yield from _rows(tables)
            yield "\n   ]"
        preface = analysis.notes.preface
        yield f'\n  }},\n  "preface": {_encode(preface)}}}' if preface else "\n  }}"
    yield "\n]}\n"


def _rows(tables: Sequence[Table]) -> Iterator[memoryview]:
    comma = 1  # every row starts with one, which the first must lose
    for table in tables:
        for lines in ordered_map(partial(_lines, table.columns), table.blocks()):
            if lines:
                yield lines[comma:]
                comma = 0


def _lines(columns: Sequence[str], block: Block) -> memoryview:
    parts = []
    for index, name in enumerate(columns):
        opening = ", " if index else ",\n    {"
        parts += [_scalar(f"{opening}{_encode(name)}: "), _literals(block[name])]
    rows = pc.binary_join_element_wise(
        *parts, _scalar("}"), _scalar(""), null_handling="replace", null_replacement="null"
    )
    if not len(rows):
        return memoryview(b"")
    _, offsets, text = rows.buffers()
    return memoryview(text)[: np.frombuffer(offsets, np.int32)[len(rows)]]


def _literals(column: Any) -> pa.Array:
    """Each cell as JSON text, or null. Arrow does the long columns, free of the GIL."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        return from_numpy(column, np.isfinite(column)).cast(pa.string())
    if isinstance(column, pa.DictionaryArray):
        return _literals(column.dictionary).take(column.indices)
    if isinstance(column, pa.Array):
        if pa.types.is_floating(column.type):
            return _literals(to_numpy(column))
        if pa.types.is_integer(column.type) or column.null_count == len(column):
            return column.cast(pa.string())
        if pa.types.is_string(column.type) and not _needs_escapes(column):
            return pc.binary_join_element_wise(_scalar('"'), column, _scalar('"'), _scalar(""))
    return from_texts([None if _undefined(cell) else _encode(cell) for cell in cells(column)])


def _needs_escapes(texts: pa.Array) -> bool:
    return bool(pc.match_substring_regex(texts, r'["\\\x00-\x1f]').true_count)


def _undefined(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and math.isinf(cell))


def _scalar(text: str) -> pa.Scalar:
    return from_texts([text])[0]
