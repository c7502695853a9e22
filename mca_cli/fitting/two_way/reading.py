"""`layout: table`: the first column names the rows, and the others hold counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source
from mca_cli.errors import DataError, quoted
from mca_cli.fitting.crosstab import Crosstab, Side
from mca_cli.fitting.two_way.categories import positions, supplementary_masks
from mca_cli.fitting.two_way.cells import Cells, read_cells
from mca_cli.fitting.two_way.margins import without_total
from mca_cli.spec.model import Spec, VariableSpec


def read_table(spec: Spec, source: Source) -> Crosstab:
    """The table in a file, less its margins."""
    options = {
        source.resolve(variable.name, spec.origin.of("variables", variable.name)): variable
        for variable in spec.variables
    }
    columns = _column_side(spec, source, options)
    stub = source.resolve(source.columns[0], spec.origin.of("data"))
    na = NA_VALUES if spec.data.na_values is None else spec.data.na_values
    cells = read_cells(source, stub, columns.categories, na)
    rows = _row_side(spec, source, cells.stubs, options.get(stub, VariableSpec(stub)))

    active_rows, active_columns = (~mask for mask in supplementary_masks(spec, rows, columns))
    kept_rows, on_rows = without_total(cells.counts, rows, "row", active_rows, active_columns)
    kept_columns, on_columns = without_total(
        cells.counts.T, columns, "column", active_columns, active_rows
    )
    _check_row_names(source, cells, kept_rows)
    needed = np.outer(kept_rows, kept_columns) & (active_rows[:, None] | active_columns)
    on_blanks = _check_gaps(source, cells, columns.categories, needed)
    counts = np.where(needed, np.nan_to_num(cells.counts), cells.counts)
    return Crosstab(
        _only(rows, kept_rows),
        _only(columns, kept_columns),
        counts[np.ix_(kept_rows, kept_columns)],
        warnings=[*on_rows, *on_columns, *on_blanks],
    )


def _column_side(spec: Spec, source: Source, options: Mapping[str, VariableSpec]) -> Side:
    if len(source.columns) < 3:
        raise DataError(
            f"{source.name} has too few columns for `layout: table`, which needs the names of "
            "the rows and then at least two columns of counts."
        )
    names = [name for name in options if name != source.columns[0]] or [
        source.resolve(name, spec.origin.of("data")) for name in source.columns[1:]
    ]
    labels = [
        options.get(name, VariableSpec(name)).label or source.info.get(name, ColumnInfo()).label
        for name in names
    ]
    labelled = [label or name for name, label in zip(names, labels, strict=True)]
    title = spec.columns or "Column"
    return Side(title, title, names, labelled)


def _row_side(spec: Spec, source: Source, stubs: Sequence[str], options: VariableSpec) -> Side:
    if not stubs:
        raise DataError(f"{source.name} has no data rows. A table needs at least two.")
    first = source.columns[0]
    name = spec.rows or ("Row" if first in source.unnamed else first)
    info = source.info.get(first, ColumnInfo())
    labels = [info.value_labels.get(stub, stub) for stub in stubs]
    side = Side(name, options.label or info.label or name, stubs, labels, options.ordinal)
    place = spec.origin.of("variables", options.name, "labels")
    found = positions(side, list(options.labels), place)
    for position, label in zip(found, options.labels.values(), strict=True):
        labels[position] = label
    return replace(side, labels=labels)


def _check_row_names(source: Source, cells: Cells, kept: Mask) -> None:
    seen = set()
    for name, row in compress(zip(cells.stubs, cells.row_numbers.tolist(), strict=True), kept):
        if not name:
            raise DataError(f"{source.locate(row)}: this row has no name. Fill its first cell.")
        if name in seen:
            raise DataError(
                f"{source.locate(row)}: a second row is named {quoted(name)}. Rename it; or, if "
                "the rows are cases, remove `layout: table` and name `rows` and `columns`."
            )
        seen.add(name)


def _check_gaps(source: Source, cells: Cells, names: Sequence[str], needed: Mask) -> list[str]:
    """A pivot table leaves its zeros blank, but a count that is marked missing is unknown."""

    def first(gaps: Mask) -> str:
        row, column = np.argwhere(gaps)[0]
        return f"{source.locate(int(cells.row_numbers[row]))}, column {quoted(names[column])}"

    if (missing := cells.missing & needed).any():
        raise DataError(
            f"{first(missing)}: the count is missing. Fill it in, with 0 if there were none."
        )
    if (blank := np.isnan(cells.counts) & needed).any():
        return [f"blank cells are read as 0: {blank.sum():,}, the first at {first(blank)}."]
    return []


def _only(side: Side, kept: Mask) -> Side:
    categories, labels = list(compress(side.categories, kept)), list(compress(side.labels, kept))
    return replace(side, categories=categories, labels=labels)
