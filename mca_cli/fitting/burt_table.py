"""A ready Burt table as the sample: it holds all the sums, though no case."""

from functools import partial

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.blocks.block import Reading, read_blocks
from mca_cli.blocks.selection import CaseCounts, Count, Selection
from mca_cli.blocks.value_sets import GapRules
from mca_cli.coding.coder import Coder
from mca_cli.coding.dataset import indicator_variable, no_rows
from mca_cli.data.source import Source, name_key
from mca_cli.errors import DataError, quoted
from mca_cli.fitting.sample import Sample, Sums
from mca_cli.fitting.screen_sample import without_constants
from mca_cli.notes import Notes
from mca_cli.spec.model import Spec

# Tables of weighted counts are printed rounded.
_TOLERANCE = 1e-6


def burt_sample(spec: Spec, source: Source, notes: Notes) -> Sample:
    names = [name for variable in spec.variables for name in variable.columns]
    table = _read(names, spec, source)
    _check(table, names, spec, source)
    coder = Coder([indicator_variable(v, spec) for v in spec.variables], Selection())
    return without_constants(coder, partial(_sample, table, notes), spec)


def _sample(table: Matrix, notes: Notes, coder: Coder) -> Sample:
    burt = np.zeros((len(coder.slot_variables),) * 2)
    burt[np.ix_(~coder.gaps, ~coder.gaps)] = table
    frequencies = burt.diagonal()
    total = float(frequencies[coder.slots_of(0)].sum())
    variables = coder.variable_weight
    sums = Sums(
        CaseCounts(Count(round(total), total)),
        frequencies=frequencies,
        before_deletion=frequencies,
        supplementary=0 * frequencies,
        diagonal=frequencies / variables,
        products=burt[:, coder.active] / variables,
        squared_weights=total,
    )
    return Sample(coder, sums, None, notes, burt)


def _read(names: list[str], spec: Spec, source: Source) -> Matrix:
    """Rows are found by the labels in the first column or, without those, by position."""
    first = source.columns[0]
    label = None if first in names else first
    reading = Reading(numeric=dict.fromkeys(names, GapRules.of(spec.data)), id=label)
    if not (blocks := list(read_blocks(source, reading))):
        raise no_rows(source)
    table = np.vstack([np.column_stack([b.numbers[name] for name in names]) for b in blocks])
    labels = [name_key(text or "") for b in blocks if b.ids for text in b.ids.to_pylist()]
    if all(labels.count(name_key(name)) == 1 for name in names):
        return table[[labels.index(name_key(name)) for name in names]]
    columns = list(source.columns[len(source.columns) > len(table) :])
    if len(columns) != len(table) or not set(names) <= set(columns):
        raise DataError(
            f"{source.name} is not a Burt table: it has {len(table):,} rows for "
            f"{len(columns):,} columns. Give a row for each column, labelled with its name."
        )
    return table[[columns.index(name) for name in names]]


def _check(table: Matrix, names: list[str], spec: Spec, source: Source) -> None:
    def refuse(wrong: np.ndarray, problem: str) -> None:
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise DataError(
                f"{source.name}: row {quoted(names[row])}, column {quoted(names[column])} holds "
                f"{table[row, column]:g}, but {problem}. Correct the table, or the `columns`."
            )

    owners = np.repeat(np.arange(len(spec.variables)), [len(v.columns) for v in spec.variables])
    refuse(~(table >= 0), "every cell of a Burt table is a count")
    slack = _TOLERANCE * table.max()
    refuse(abs(table - table.T) > slack, "its mirror image differs, and a Burt table is symmetric")
    within = (owners[:, None] == owners) & ~np.eye(len(names), dtype=bool)
    refuse(within & (table > slack), "no case has two categories of one variable")
    for index, variable in enumerate(spec.variables):
        sums = table[:, owners == index].sum(axis=1)
        wrong_rows = np.flatnonzero(abs(sums - table.diagonal()) > slack * len(names))
        if wrong_rows.size:
            row = wrong_rows[0]
            raise DataError(
                f"{source.name}: in the block of {quoted(spec.variables[owners[row]].name)} with "
                f"{quoted(variable.name)}, row {quoted(names[row])} sums to {sums[row]:g}, not to "
                f"its frequency {table[row, row]:g}. Correct the table, or the `columns`."
            )
