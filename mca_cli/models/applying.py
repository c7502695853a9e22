"""Score new cases with a saved model, exactly as supplementary cases are scored."""

from functools import partial

import numpy as np

from mca_cli.data.source import Source
from mca_cli.fitting import case_data
from mca_cli.models.model import Model
from mca_cli.models.new_cases import read_new_cases
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.report.case_tables import Identity, scores_table
from mca_cli.report.table import TableKind
from mca_cli.spec import normalization
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec


def apply_model(model: Model, place: str, source: Source, data: DataSpec) -> Analysis:
    """`place` names the model in messages. Its id column is used if the data has it."""
    model, id, blocks, doubts = read_new_cases(model, place, source, data)
    coder = model.coder()
    scores = partial(case_data.object_scores, model.scorer(coder), np.ones(len(model.inertias)))
    batches = partial(blocks.map, lambda block: scores(coder(block)), "Scoring the cases")
    scaling = normalization.in_words(model.normalization, simple=False)
    table = scores_table(
        batches, len(model.inertias), Identity.of(id, source), f"{scaling}. Scored by {place}."
    )
    return Analysis(
        title=f"{model.title or 'Multiple Correspondence Analysis'}: New Cases",
        spec=Spec(
            data,
            method=model.method,
            distance=model.distance,
            id=id,
            normalization=model.normalization,
            plots=(),
        ),
        source=source,
        notes=Notes([*source.warnings, *doubts]),
        catalogue={table.name: TableKind(lambda _: table, default=True)},
        normalization=scaling,
        case_data=lambda _: batches(),
    )
