"""The cases that SELECT IF and FILTER keep, as YAML's `filter`: some values of some columns."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.spec.model import Range
from mca_cli.syntax.dataset import Dataset
from mca_cli.syntax.loading import FileColumns
from mca_cli.syntax.session import Job
from mca_cli.syntax.splitting import Command
from mca_cli.syntax.values import Values, among, as_text, distinct

Conditions = dict[str, tuple[str | Range, ...]]

_LONGEST_LIST = 4  # a longer run of neighbouring numbers is written as a range


def selecting_commands(dataset: Dataset) -> list[Command]:
    commands = [command for command in dataset.reshaped_by if command.name != "SORT"]
    if dataset.filter and dataset.filter.changed_by:
        commands.append(dataset.filter.changed_by)
    return commands


def as_filter(job: Job, file: FileColumns) -> Conditions | None:
    """Conditions on the columns that the script selects by. None if they keep other cases."""
    dataset = job.dataset
    passing = dataset.selected()
    for variable in filter(None, map(dataset.get, job.spec.filter)):
        passing &= among(dataset.values(variable), job.spec.filter[variable.name])
    kept = np.isin(np.arange(file.count()), dataset.rows[passing])

    words = [t.text for c in selecting_commands(dataset) for t in c.tokens if t.kind == "word"]
    variables = filter(None, map(dataset.get, [*words, *job.spec.filter]))
    conditions, chosen = {}, np.ones(len(kept), bool)
    for column in dict.fromkeys(filter(None, (variable.column for variable in variables))):
        values = file.column(column)
        wanted = tuple(_values_kept(values, kept))
        matching = among(values, wanted)
        if matching[kept].all() and not matching[chosen].all():
            conditions[column] = wanted
            chosen &= matching
    return conditions if np.array_equal(chosen, kept) else None


def _values_kept(values: Values, kept: Mask) -> Iterator[str | Range]:
    levels, codes = distinct(values)
    occurs = np.isin(np.arange(len(levels)), codes[kept])
    pairs = ((x, bool(o)) for x, o in zip(levels, occurs, strict=True) if x == x and x != "")
    for is_kept, group in groupby(pairs, key=lambda pair: pair[1]):
        run = [level for level, _ in group] if is_kept else []
        if len(run) > _LONGEST_LIST and not isinstance(run[0], str):
            yield Range(run[0], run[-1])
        else:
            yield from map(as_text, run)
