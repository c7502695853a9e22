"""Frequencies of the categories and gaps, and the ranges of discretized categories."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mca_cli.coding.categories import discretize
from mca_cli.coding.categories.variable import Variable
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import mode_of
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables.layout import as_columns, block_labels, chosen, stem_notes

_STRATEGIES = {
    "passive": "Missing values are passive: the case counts for its other variables.",
    "mode": "Missing values are given the mode.",
    "extra": "Missing values form an extra category.",
    "exclude": "Missing values form an extra category, which is kept out of the axes.",
    "listwise": "Cases with a missing value are deleted listwise.",
    "impute": "Missing values are imputed from the case's other answers.",
}
_GAPS = {"system_missing": "System", "user_missing": "User-defined", "nonpositive": "Below 1"}


class _Line(NamedTuple):
    variable: str
    category: str | None
    label: str
    status: str
    frequency: float
    percent: float
    mode: bool


def descriptives(fit: Fit, choice: TableSpec) -> Table:
    variables = fit.sample.coder.variables
    names = choice.variables or (*(v.name for v in fit.variables), *fit.spec.describe)
    wanted = [index for index, variable in enumerate(variables) if variable.name in names]
    lines = {index: list(_lines(fit, index)) for index in wanted}

    def grids() -> list[Grid]:
        labels = block_labels(variables, whole=True)
        rows = [row for j in wanted for row in _rows(variables[j], labels[j], lines[j])]
        headings = [Heading(("Frequency",), "count"), Heading(("Percent",), "percent")]
        notes = (
            ["Weighted counts of the active cases."] if fit.sample.coder.selection.weight else []
        )
        notes += stem_notes(variables)
        return [Grid("Descriptive Statistics", ("Variable", "", "Category"), headings, rows, notes)]

    block = as_columns(_Line._fields, [line for index in wanted for line in lines[index]])
    return table_of("descriptives", "Descriptive Statistics", block, grids)


def discretization(fit: Fit, choice: TableSpec) -> Table | None:
    coder = fit.sample.coder
    sums = fit.sample.sums
    labels = block_labels(coder.variables)
    wanted = chosen(coder.variables, choice)
    records = []
    rows = []
    for index, variable in enumerate(coder.variables):
        if not variable.discretize or not wanted[index]:
            continue
        book = variable.codebook
        frequencies = sums.frequencies[coder.slots_of(index)].tolist()
        for slot, (category, bounds) in enumerate(
            zip(book.categories, variable.bounds, strict=True)
        ):
            lower, upper = (bound if math.isfinite(bound) else None for bound in bounds)
            records.append((variable.name, category, lower, upper, frequencies[slot]))
            note = None if slot else f"Discretized {discretize.in_words(variable.discretize)}."
            rows.append(Row((labels[index], category), records[-1][2:], note=note))
    if not records:
        return None
    headings = [Heading(("Range", end), "measure") for end in ("From", "Up to")]
    headings.append(Heading(("Frequency",), "count"))
    note = "A group includes the lower end of its range. Cuts come from the unweighted values."
    grid = Grid("Discretization", ("Variable", "Category"), headings, rows, [note])
    columns = ("variable", "category", "lower", "upper", "frequency")
    return table_of("discretization", grid.title, as_columns(columns, records), lambda: [grid])


def _lines(fit: Fit, index: int) -> Iterator[_Line]:
    variable = fit.sample.coder.variables[index]
    slots = fit.sample.coder.slots_of(index)
    book = variable.codebook
    frequencies = fit.sample.sums.frequencies[slots]
    count = len(book.categories)
    to_percent = 100 / fit.sample.total_weight
    mode = mode_of(frequencies[:count]) if count else None
    if book.deviation:  # a measurement has one line for all its values
        valid = float(frequencies[:count].sum())
        frequencies = np.r_[0, 0, frequencies[count:]]
        label = f"Mean {book.cuts[0]:.5g}, SD {book.deviation:.4g}"
        yield _Line(
            variable=book.name,
            category=None,
            label=label,
            status="valid",
            frequency=valid,
            percent=valid * to_percent,
            mode=False,
        )
    for slot, frequency in enumerate(frequencies.tolist()[: count + len(book.gaps)]):
        if not frequency:
            continue
        if slot < count:
            named = book.categories[slot], book.labels[slot], "valid"
            yield _Line(book.name, *named, frequency, frequency * to_percent, slot == mode)
        else:
            gap = book.gaps[slot - count]
            label = _GAPS[gap] + (_markers(variable) if gap == "system_missing" else "")
            yield _Line(
                variable=book.name,
                category=None,
                label=label,
                status=gap,
                frequency=frequency,
                percent=frequency * to_percent,
                mode=False,
            )


def _markers(variable: Variable) -> str:
    written = [marker or "empty" for marker in variable.markers]
    return f" ({', '.join(written)})" if written else ""


def _rows(variable: Variable, label: str, lines: list[_Line]) -> Iterator[Row]:
    def total(stub: tuple[str, ...], part: list[_Line], note: str | None = None) -> Row:
        cells = [sum(line.frequency for line in part), sum(line.percent for line in part)]
        return Row((label, *stub), cells, True, note)

    valid = [line for line in lines if line.status == "valid"]
    for line in valid:
        yield Row((label, "Valid", line.label), line[4:6], note=_about(variable, line))
    yield total(("Valid", "Total"), valid, _remarks(variable))
    if gaps := lines[len(valid) :]:
        strategy = _STRATEGIES["exclude" if variable.excludes_gaps else variable.missing]
        note = strategy if variable.role != "described" else None
        yield from (Row((label, "Missing", gap.label), gap[4:6], note=note) for gap in gaps)
        yield total(("Total", ""), lines)


def _about(variable: Variable, line: _Line) -> str | None:
    remarks = ["Mode."] if line.mode else []
    if line.category in variable.joined:
        remarks.append("Joins categories that were rare on their own.")
    if line.category in variable.rare:
        remarks.append("Rare, and kept out of the axes.")
    elif line.category in variable.non_answers & variable.excluded:
        remarks.append("A non-answer, kept out of the axes.")
    return " ".join(remarks) or None


def _remarks(variable: Variable) -> str | None:
    remarks = [_STRATEGIES["listwise"]] if variable.missing == "listwise" else []
    if "0" in variable.codebook.categories and variable.codebook.spelling.numeric:
        remarks.append("The code 0 is a category here; SPSS would count it as missing.")
    if variable.codebook.deviation:
        remarks.append("A measurement. Its points Low and High are 1 SD from its mean.")
    if not variable.ordinal:
        remarks += [f"{name} holds {_some(parts)}." for name, parts in variable.joined.items()]
    if variable.unused:
        remarks.append(f"Dropped, as no analysed case has them: {_some(variable.unused)}.")
    return " ".join(remarks) or None


def _some(names: tuple[str, ...]) -> str:
    return ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")
