"""Results as data: new variables for SAVE, and data sets for OUTFILE and MATRIX."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mca_cli.data.source import ColumnInfo, MemorySource
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.values import Values, texts_of
from mca_cli.report.analysis import Analysis
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.session import Session
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable


class Root(NamedTuple):
    """The start of the names of saved variables, and how many dimensions to save."""

    name: Token
    dimensions: int | None = None


class SavedResult(NamedTuple):
    name: str
    label: str
    values: Values


def parse_root(cursor: Cursor, default: Token, length: int, bare: bool = False) -> Root:
    """`(root(2))`, however the parentheses are set; with `bare`, also `root(2)`."""
    names: list[Token] = []
    dimensions = None
    depth = 0
    while depth or cursor.at("(") or (bare and cursor.in_subcommand):
        if cursor.at("(") or (depth and cursor.at(")")):
            depth += 1 if cursor.take().key == "(" else -1
        elif cursor.at_number:
            dimensions = cursor.integer()
        elif not cursor.accept(","):
            names.append(cursor.name())
    name = names[0] if names else default
    return Root(name._replace(text=name.text[:length]), dimensions)


def parse_outfiles(
    cursor: Cursor, keywords: Collection[str], bare: str | None = None
) -> dict[str, Token]:
    """`KEYWORD('file')`, once for each. `bare` is meant by a file without a keyword."""
    files: dict[str, Token] = {}
    while not files or cursor.in_subcommand:
        keyword = bare if bare and cursor.peek().kind != "word" else cursor.keyword(keywords)
        cursor.accept("=")
        file = cursor.parenthesized(Cursor.file) if cursor.at("(") else cursor.file()
        if any(other.text.casefold() == file.text.casefold() for other in files.values()):
            raise file.error("this file is named twice. Give each keyword its own.")
        files[keyword] = file
    return files


def scores(analysis: Analysis, root: Root) -> list[SavedResult]:
    columns = _case_columns(analysis, "object_scores")
    return [
        SavedResult(
            f"{root.name.text}{s}", f"Object scores dimension {s}", columns.column(f"dim_{s}")
        )
        for s in _dimensions(analysis, root)
    ]


def quantified(
    analysis: Analysis, root: Root, variables: Sequence[ScriptVariable]
) -> list[SavedResult]:
    """A nominal variable has values for each dimension, and any other just one set."""
    columns = _case_columns(analysis, "transformed")
    saved = []
    levels = {options.name: options.level for options in analysis.spec.variables}
    for position, variable in enumerate(variables, 1):
        name = variable.name
        label = f"{variable.info.label or variable.name} Quantification"
        if levels[name] != "nominal":
            saved.append(
                SavedResult(f"{root.name.text}{position}", label, columns.column(f"{name}_1"))
            )
            continue
        for s in _dimensions(analysis, root):
            new = f"{root.name.text[:3]}{position}_{s}"
            saved.append(SavedResult(new, f"{label} dimension {s}", columns.column(f"{name}_{s}")))
    return saved


def discretized(analysis: Analysis, variables: Sequence[ScriptVariable]) -> list[SavedResult]:
    columns = _case_columns(analysis, "discretized")
    return [SavedResult(v.name, v.info.label or "", columns.column(v.name)) for v in variables]


def _dimensions(analysis: Analysis, root: Root) -> range:
    return range(1, len(analysis.axes) + 1)[: root.dimensions]


def _case_columns(analysis: Analysis, kind: str) -> FileColumns:
    assert analysis.case_data is not None
    source = MemorySource(kind, pa.Table.from_batches(analysis.case_data(kind)))
    return FileColumns(source, None, analysis.spec.origin.name)


def add_variables(session: Session, seen: ScriptData, results: Sequence[SavedResult]) -> None:
    """Add results for the cases of `seen` to the active data set, under the next free number."""
    dataset = session.permanent
    command = session.command
    number = next(
        n
        for n in count(dataset.saves[command.name] + 1)
        if not any(dataset.get(f"{result.name}_{n}") for result in results)
    )
    dataset.saves[command.name] = number
    cases = dataset.positions(seen)
    for name, label, values in results:
        variable = dataset.add(command.start._replace(text=f"{name}_{number}"), command)
        variable.info = ColumnInfo(label)
        variable.values = np.full(len(dataset.rows), np.nan)
        variable.values[cases] = np.asarray(values)


def dataset_of(results: Sequence[SavedResult], command: Command) -> ScriptData:
    variables = [
        ScriptVariable(name, ColumnInfo(label or None), values=values, changed_by=command)
        for name, label, values in results
    ]
    return ScriptData(variables, command, None, np.arange(len(results[0].values)))


def matrix_dataset(
    texts: Sequence[str],
    rows: Sequence[tuple[Sequence[str], Sequence[Any]]],
    analysis: Analysis,
    command: Command,
) -> ScriptData:
    """String variables with these names, then DIM1, DIM2, ... Each row is (strings, numbers)."""
    dimensions = len(analysis.axes)
    numbers = np.array([figures for _, figures in rows], float).reshape(len(rows), dimensions)
    strings = [
        SavedResult(name, "", texts_of(np.arange(len(rows)), (row[index] for row, _ in rows)))
        for index, name in enumerate(texts)
    ]
    figures = [SavedResult(f"DIM{s + 1}", "", numbers[:, s]) for s in range(dimensions)]
    return dataset_of([*strings, *figures], command)


def records(analysis: Analysis, name: str) -> list[dict[str, Any]]:
    table = analysis.table(name)
    return table.records() if table else []


def coordinates(analysis: Analysis, record: Mapping[str, Any]) -> list[Any]:
    return [record[f"dim_{s + 1}"] for s in range(len(analysis.axes))]
