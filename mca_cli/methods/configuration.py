"""Object scores from a file, to start the iterations from or to hold fixed."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.block import Reading, read_blocks
from mca_cli.blocks.value_sets import GapRules
from mca_cli.coding.coder import Cases
from mca_cli.coding.dataset import no_rows
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import Source, name_key
from mca_cli.engine.homogeneity import inverse_root
from mca_cli.errors import DataError, SpecError
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer
from mca_cli.methods.solver_input import SolverInput
from mca_cli.spec.data import DataSpec

_SAVED_SCORE = re.compile(r"dim_\d+|obsco\d+_\d+")


class GivenScores(NamedTuple):
    scorer: Scorer
    centroids: Matrix  # of the standard scores
    deviations: Vector  # of its columns, as given


def read_configuration(solver_input: SolverInput, key: str, dimensions: int) -> GivenScores:
    spec = solver_input.spec
    points = solver_input.points
    problem = solver_input.problem
    path = getattr(spec.configuration, key)
    place = spec.origin.of("configuration", key)
    standard, deviations = _standardized(path, place, solver_input.sample, dimensions)
    scorer = Scorer.of(points, problem, np.zeros((len(points), dimensions)))
    scorer = replace(scorer, given=standard)
    sums = points.gathered(scorer.slot_sums(solver_input.sample))
    return GivenScores(scorer, sums / problem.frequencies[:, None], deviations)


def _standardized(path: Path, place: str, sample: Sample, dimensions: int) -> tuple[Matrix, Vector]:
    """Centred and orthonormal, with a row for each row of the data; and the deviations as given."""
    if sample.blocks and not sample.blocks.local:
        raise SpecError(
            f"{place}: `configuration` holds a row for each case, which does not go with "
            "--scheduler. Remove one of the two."
        )
    source = open_source(DataSpec(path), place)
    scores = _scores(source, place, sample.sums.counts.total.cases, dimensions)
    unscored = sample.fold(partial(_unscored, scores))
    if unscored:
        case = unscored[0]
        raise DataError(
            f"{place}: {source.name} has no scores for case {case}, which is active. "
            "Complete the file, or leave the case out."
        )
    scores -= np.nanmean(scores, axis=0)  # so that the sums of squares below lose no digits
    moments = sample.fold(partial(_moments, scores))
    mean = moments[0, 1:] / moments[0, 0]
    gram = moments[1:, 1:] - moments[0, 0] * np.outer(mean, mean)
    gram /= sample.total_weight * sample.coder.variable_weight
    if np.linalg.matrix_rank(gram, rtol=1e-12) < dimensions:
        raise DataError(
            f"{place}: the scores in {source.name} do not span {dimensions} dimensions: a column "
            "is constant, or follows from the others. Give other scores, or fewer `dimensions`."
        )
    return (scores - mean) @ inverse_root(gram), np.sqrt(gram.diagonal())


def _scores(source: Source, place: str, rows: int, dimensions: int) -> Matrix:
    """By the `case` column if there is one, else row for row."""
    names = _score_columns(source, place, dimensions)
    case = [name for name in source.columns if name_key(name) == "case"][:1]
    reading = Reading(numeric=dict.fromkeys([*names, *case], GapRules.of(DataSpec())))
    if not (blocks := list(read_blocks(source, reading))):
        raise no_rows(source)
    table = np.vstack([np.column_stack([b.numbers[n] for n in reading.numeric]) for b in blocks])
    if not case and len(table) != rows:
        raise DataError(
            f"{place}: {source.name} has {len(table):,} rows, and the data {rows:,}. "
            "Give a row for each case, or a `case` column of row numbers."
        )
    cases = table[:, -1] if case else np.arange(1, rows + 1)
    wrong = ~np.isin(cases, np.arange(1, rows + 1)) | ~np.isin(
        np.arange(len(cases)), np.unique(cases, return_index=True)[1]
    )
    if np.any(wrong):
        row = np.flatnonzero(wrong)[0]
        raise DataError(
            f"{source.locate(int(row) + 1)}: case {cases[row]:g} is repeated, or is not one of "
            f"the data's {rows:,} rows. Give scores that were saved from this data."
        )
    scores = np.full((rows, dimensions), np.nan)
    scores[cases.astype(int) - 1] = table[:, :dimensions]
    return scores


def _score_columns(source: Source, place: str, dimensions: int) -> list[str]:
    others = [name for name in source.columns if name not in source.unnamed]
    others = [name for name in others if name_key(name) not in ("case", "id", "role")]
    names = [name for name in others if _SAVED_SCORE.fullmatch(name_key(name))] or others
    if len(names) < dimensions:
        raise DataError(
            f"{place}: {source.name} has scores for {len(names)} of the {dimensions} dimensions. "
            "Give it a column for each, or lower `dimensions`."
        )
    return names[:dimensions]


def _unscored(scores: Matrix, cases: Cases) -> list[int]:
    numbers = cases.block.cases
    return list(numbers[cases.active & np.isnan(scores[numbers - 1]).any(axis=1)][:1])


def _moments(scores: Matrix, cases: Cases) -> Matrix:
    """[u X]′ M* W [u X]."""
    columns = np.nan_to_num(np.c_[np.ones(cases.block.size), scores[cases.block.cases - 1]])
    return columns.T @ ((cases.weights * cases.answered)[:, None] * columns)
