"""The cases that SELECT IF and FILTER keep, as YAML's `filter`: some values of some columns."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.data.source import ColumnInfo
from mca_cli.expressions.tokens import Command
from mca_cli.expressions.values import Values, among, as_text, distinct
from mca_cli.spec.model import Range
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.session import AnalysisJob
from mca_cli.syntax.interpreter.working_data import ScriptData, is_system_missing

Conditions = dict[str, tuple[str | Range, ...]]

_LONGEST_LIST = 4  # a longer run of neighbouring numbers is written as a range


def selecting_commands(dataset: ScriptData) -> list[Command]:
    commands = [command for command in dataset.reshaped_by if command.name != "SORT"]
    if dataset.filter and dataset.filter.changed_by:
        commands.append(dataset.filter.changed_by)
    return commands


def kept_in_file(dataset: ScriptData, file: FileColumns, passing: Mask | None = None) -> Mask:
    """For each row of the file, whether it is still there and passes; by default, the filter."""
    rows = dataset.rows[dataset.selected() if passing is None else passing]
    return np.isin(np.arange(file.count()), rows)


def as_filter(job: AnalysisJob, file: FileColumns) -> Conditions | None:
    """Conditions on the columns that the script selects by. None if they keep other cases."""
    dataset = job.dataset
    passing = dataset.selected()
    for variable in filter(None, map(dataset.get, job.spec.filter)):
        passing &= among(dataset.values(variable), job.spec.filter[variable.name])
    kept = kept_in_file(dataset, file, passing)

    words: list[str] = []
    for command in selecting_commands(dataset):
        words += [token.text for token in command.tokens if token.kind == "word"]
    variables = filter(None, map(dataset.get, [*words, *job.spec.filter]))
    conditions = {}
    chosen = np.ones(len(kept), bool)
    for column, variable in {v.column: v for v in variables if v.column}.items():
        values = file.column(column)
        in_file = file.source.info.get(column, ColumnInfo()).missing_values
        wanted = tuple(_values_kept(values, kept, (*in_file, *variable.info.missing_values)))
        matching = among(values, wanted)
        if matching[kept].all() and not matching[chosen].all():
            conditions[column] = wanted
            chosen &= matching
    return conditions if np.array_equal(chosen, kept) else None


def _values_kept(
    values: Values, kept: Mask, gaps: tuple[str | Range, ...]
) -> Iterator[str | Range]:
    """A filter's ranges hold no gaps, so those that are kept are listed."""
    levels, codes = distinct(values)
    positions = range(len(levels))
    is_kept = np.isin(positions, codes[kept])
    is_gap = np.isin(positions, codes[among(values, gaps)])
    filled = [at for at in positions if not is_system_missing(levels[at]) and levels[at] != ""]
    for (are_kept, are_gaps), group in groupby(filled, key=lambda at: (is_kept[at], is_gap[at])):
        if not are_kept:
            continue
        run = [levels[at] for at in group]
        if len(run) > _LONGEST_LIST and not (are_gaps or isinstance(run[0], str)):
            yield Range(run[0], run[-1])
        else:
            yield from map(as_text, run)
