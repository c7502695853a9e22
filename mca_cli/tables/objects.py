"""The tables with a row for each case, made block by block."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers
from mca_cli.coding.coder import Cases
from mca_cli.data.arrow import from_codes, from_numpy, to_numpy
from mca_cli.fitting import case_results
from mca_cli.fitting.fit import Fit
from mca_cli.report.analysis import Objects
from mca_cli.report.case_tables import IDENTITY, Identity, case_grids, case_table, scores_table
from mca_cli.report.table import Grid, Row, Table
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout


def object_scores(fit: Fit, id: Identity, choice: TableSpec) -> Table | None:
    if not has_cases(fit):
        return None
    scores = case_results.maker(fit, "object_scores")
    shown = choice.variables

    def with_categories(cases: Cases) -> pa.RecordBatch:
        batch = scores(cases)
        for name in shown:
            groups, labels = _groups(fit, name, cases)
            batch = batch.append_column(name, from_codes(groups.clip(0), labels, groups >= 0))
        return _included(batch, cases)

    batches = partial(fit.sample.map, with_categories, "Scoring the cases")
    added = [(column.name, column.style) for column in fit.columns]
    return scores_table(
        batches=batches,
        dimensions=fit.dimensions,
        id=id,
        note=layout.normalization_note(fit),
        added=added,
        shown=shown,
    )


def object_contributions(fit: Fit, id: Identity, choice: TableSpec) -> Table | None:
    if not (has_cases(fit) and fit.scorer.distance):
        return None
    count = fit.dimensions
    title = "Object Contributions"

    def batches() -> Iterator[pa.RecordBatch]:
        return fit.sample.map(lambda c: _included(case_results.object_contributions(fit, c), c))

    def with_totals() -> Iterator[pa.RecordBatch]:
        for batch in batches():
            total = np.sum([to_numpy(column) for column in batch.columns[-count:]], axis=0)
            yield batch.append_column("total", from_numpy(total))

    copies = fit.spec.weight is not None and not fit.sampled
    notes = ["A row is one copy of a weighted case; the total counts all."] * copies
    stub = (id.heading,)
    headings = layout.contribution_headings(count)
    total = [1.0, fit.spectrum.total, *[1.0] * count, *[None] * (count + 1)]
    template = Grid(title, stub, headings, [Row(("Active Total",), total, True)], notes)
    figures = [f"{prefix}_{s + 1}" for prefix in ("ctr", "cos2") for s in range(count)]
    columns = [*IDENTITY, "mass", "inertia", *figures]
    return case_table(
        "object_contributions",
        title,
        columns,
        batches,
        partial(case_grids, id, with_totals, template),
    )


def objects(fit: Fit, id: Identity, by: str | None) -> Iterator[Objects]:
    """For the figures."""
    added = next((c for c in fit.columns if c.name == by and c.categories), None)

    def block(cases: Cases) -> Objects:
        standard = fit.scorer.standard(cases)
        scores = standard * fit.object_scale
        rows = np.flatnonzero(~np.isnan(scores[:, 0]))
        ids = cases.block.ids
        groups, labels = _groups(fit, by, cases) if by and not added else (None, [])
        if added:
            groups = np.nan_to_num(added.values(cases, standard)).astype(int) - 1
            labels = added.categories
        return Objects(
            cases=cases.block.cases[rows],
            ids=None if ids is None else id.labelled(ids.take(from_numpy(rows))),
            scores=scores[rows],
            weights=cases.weights[rows],
            active=cases.active[rows],
            groups=None if groups is None else groups[rows],
            group_labels=labels,
        )

    return fit.sample.map(block)


def has_cases(fit: Fit) -> bool:
    return fit.sample.blocks is not None and fit.sample.blocks.local


def _groups(fit: Fit, name: str, cases: Cases) -> tuple[Integers, Sequence[str]]:
    """Each case's category, or −1, and the labels of the categories."""
    book = next(v.codebook for v in fit.sample.coder.variables if v.name == name)
    if book.indicator:
        slots = book.cells(cases.block).argmax(axis=1)
    else:
        slots = book.slots(cases.block.columns[name]).astype(int)
    return np.where(slots < len(book.categories), slots, -1), book.labels or [""]


def _included(batch: pa.RecordBatch, cases: Cases) -> pa.RecordBatch:
    included = cases.included
    return batch if included.all() else batch.take(from_numpy(np.flatnonzero(included)))
