"""Score new cases with a saved model, exactly as supplementary cases are scored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa

from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Status
from mca_cli.data.source import Source, unique_names
from mca_cli.fitting import case_results
from mca_cli.models.kept_columns import kept_columns
from mca_cli.models.model import Model
from mca_cli.models.new_cases import read_new_cases
from mca_cli.models.short_form import for_file
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.report.case_tables import Identity, scores_table
from mca_cli.report.table import TableKind
from mca_cli.spec import normalization
from mca_cli.spec.data import DataSpec
from mca_cli.spec.methods import MethodFacts, facts_of
from mca_cli.spec.model import Spec


@dataclass(frozen=True, kw_only=True)
class _Applied(Analysis):
    """Its spec has only what scoring needs, which may not tell the model's method."""

    facts: MethodFacts

    @property
    def method(self) -> MethodFacts:
        return self.facts


def apply_model(
    model: Model, place: str, source: Source, data: DataSpec, keep: Sequence[str] = ()
) -> Analysis:
    """`place` names the model in messages. Its id column is used if the data has it."""
    model = for_file(model, source)
    kept = kept_columns(source, keep)
    names = [column.name for column in kept]
    model, id, blocks, doubts = read_new_cases(model, place, source, data, names)
    coder = model.coder()
    scorer = model.scorer(coder)
    deleting = model.deleting(coder)
    columns = model.columns()

    def scores(block: Block) -> pa.RecordBatch:
        cases = coder(block)
        if deleting.any():
            deleted = cases.indicators.times(deleting) > 0
            cases = replace(cases, statuses=np.where(deleted, Status.LISTWISE, cases.statuses))
        batch = case_results.object_scores(scorer, np.ones(len(model.inertias)), columns, cases)
        arrays = [*batch.columns, *(column.of(block) for column in kept)]
        return pa.RecordBatch.from_arrays(arrays, unique_names([*batch.schema.names, *names]))

    batches = partial(blocks.map, scores, "Scoring the cases")
    spec = Spec(
        data,
        method=model.method,
        distance=model.distance,
        id=id,
        normalization=model.normalization,
        plots=(),
        names=model.names,
    )
    facts = facts_of(spec)
    if model.analysis:
        facts = replace(facts, title=model.analysis.capitalize(), heading=model.analysis)
    scaling = normalization.in_words(model.normalization, simple=False)
    note = ". ".join(filter(None, [scaling, facts.caption, f"Scored by {place}."]))
    if not len(model.inertias):
        note = f"Assigned by the typing tool of {place}, since the file has only its questions."
    added = [(column.name, column.style) for column in columns]
    table = scores_table(batches, len(model.inertias), Identity.of(id, source), note, added, names)
    return _Applied(
        title=f"{model.title or facts.heading}: New Cases",
        spec=spec,
        facts=facts,
        source=source,
        notes=Notes([*source.warnings, *doubts]),
        catalogue={table.name: TableKind(lambda _: table, default=True)},
        normalization=scaling,
        case_data=lambda _: batches(),
    )
