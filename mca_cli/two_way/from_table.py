"""`layout: table`: the first column names the rows, and the others hold counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask, Matrix
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, name_key
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.two_way.count_cells import Cells, read_cells
from mca_cli.two_way.crosstab import Crosstab, Side
from mca_cli.two_way.margins import without_summaries, without_total
from mca_cli.two_way.named_categories import positions, supplementary_masks
from mca_cli.two_way.row_labels import find_stub, row_labels


def read_table(spec: Spec, source: Source) -> Crosstab:
    """The table in a file, less its margins."""
    options = {
        source.resolve(variable.name, spec.origin.of("variables", variable.name)): variable
        for variable in spec.variables
    }
    stub, on_stub = find_stub(spec, source, options)
    columns = _column_side(spec, source, options, stub)
    na = NA_VALUES if spec.data.na_values is None else spec.data.na_values
    cells = read_cells(source, stub, columns.categories, na)
    rows = _row_side(spec, source, cells.stubs, options, stub)

    active_rows, active_columns = (~mask for mask in supplementary_masks(spec, rows, columns))
    kept_rows, kept_columns, on_totals = _without_totals(
        spec=spec,
        counts=cells.counts,
        rows=rows,
        columns=columns,
        active_rows=active_rows,
        active_columns=active_columns,
    )
    _check_row_names(source, cells, kept_rows)
    needed = np.outer(kept_rows, kept_columns) & (active_rows[:, None] | active_columns)
    on_blanks = _check_gaps(source, cells, columns.categories, needed)
    on_percents = _check_percents(
        source, cells, np.outer(kept_rows & active_rows, kept_columns & active_columns)
    )
    counts = np.where(needed, np.nan_to_num(cells.counts), cells.counts)
    return Crosstab(
        _only(rows, kept_rows),
        _only(columns, kept_columns),
        counts[np.ix_(kept_rows, kept_columns)],
        warnings=[*on_stub, *on_totals, *on_blanks, *on_percents],
    )


def _without_totals(
    spec: Spec, counts: Matrix, rows: Side, columns: Side, active_rows: Mask, active_columns: Mask
) -> tuple[Mask, Mask, list[str]]:
    """Which rows and which columns to keep, and the warnings."""
    keep = set(map(name_key, spec.data.keep))
    names = [*rows.categories, *columns.categories]
    if absent := [n for n in spec.data.keep if name_key(n) not in set(map(name_key, names))]:
        raise DataError(
            f"{spec.origin.of('data', 'keep')}: no row or column is named {quoted(absent[0])}. "
            + suggestion(absent[0], names)
        )
    real_rows, on_rows = without_summaries(rows, "row", active_rows, keep)
    real_columns, on_columns = without_summaries(columns, "column", active_columns, keep)
    counts = np.where(np.outer(real_rows, real_columns), counts, 0)
    active_rows = active_rows & real_rows
    active_columns = active_columns & real_columns
    kept_rows, on_foot = without_total(
        counts=counts, side=rows, kind="row", rows=active_rows, columns=active_columns, keep=keep
    )
    kept_columns, on_side = without_total(
        counts=counts.T,
        side=columns,
        kind="column",
        rows=active_columns,
        columns=active_rows,
        keep=keep,
    )
    warnings = [*on_rows, *on_columns, *on_foot, *on_side]
    return kept_rows & real_rows, kept_columns & real_columns, warnings


def _column_side(
    spec: Spec, source: Source, options: Mapping[str, VariableSpec], stub: Sequence[str]
) -> Side:
    labelling = {*stub, *row_labels(source)}
    others = [name for name in source.columns if name not in labelling]
    if len(others) < 2:
        raise DataError(
            f"{source.name} has too few columns for `layout: table`, which needs the names of "
            "the rows and then at least two columns of counts."
        )
    names = [name for name in options if name not in stub] or [
        source.resolve(name, spec.origin.of("data")) for name in others
    ]
    labels = [
        options.get(name, VariableSpec(name)).label or source.info.get(name, ColumnInfo()).label
        for name in names
    ]
    labelled = [label or name for name, label in zip(names, labels, strict=True)]
    title = spec.columns or "Column"
    return Side(title, title, names, labelled)


def _row_side(
    spec: Spec,
    source: Source,
    stubs: Sequence[str],
    given: Mapping[str, VariableSpec],
    stub: Sequence[str],
) -> Side:
    if not stubs:
        raise DataError(f"{source.name} has no data rows. A table needs at least two.")
    first = source.resolve(stub[0], spec.origin.of("data")) if len(stub) == 1 else ""
    options = given.get(first, VariableSpec(first))
    name = spec.rows or (first if first and first not in source.unnamed else "Row")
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


def _check_percents(source: Source, cells: Cells, active: Mask) -> list[str]:
    if not (cells.percents & active).any():
        return []
    if len(bare := np.argwhere(active & ~cells.percents & (cells.counts > 0))):
        raise DataError(
            f"{source.locate(int(cells.row_numbers[bare[0][0]]))}: this row has a count, where "
            "other cells have percentages. Give all cells in one unit, or make it supplementary."
        )
    return [
        "the cells are percentages. The map holds, but the chi-square test and the standard "
        "deviations need counts, so do not quote them."
    ]


def _only(side: Side, kept: Mask) -> Side:
    categories = list(compress(side.categories, kept))
    labels = list(compress(side.labels, kept))
    return replace(side, categories=categories, labels=labels)
