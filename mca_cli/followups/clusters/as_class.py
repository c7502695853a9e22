"""`within: {cluster: ...}`: cluster the whole sample, and keep the result as a column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column
from mca_cli.blocks.value_sets import ValueSet
from mca_cli.coding.coder import Cases, Coder
from mca_cli.coding.dataset import Dataset
from mca_cli.data.source import name_key
from mca_cli.errors import AnalysisError, SpecError, quoted, suggestion
from mca_cli.fitting.fit import CaseColumn, Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.fitting.screen_sample import screened_sample
from mca_cli.followups import significance
from mca_cli.followups.clusters import of_cases
from mca_cli.followups.clusters.as_variable import CLUSTER
from mca_cli.followups.findings import Findings
from mca_cli.methods.registry import checked_solver, solve
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.spec.model import AUTO, Range
from mca_cli.spec.rules import check_rules


def class_of_clusters(dataset: Dataset, wanted: Sequence[str | Range]) -> tuple[Dataset, Findings]:
    """The data with its class chosen, and what was found of the clusters."""
    spec = dataset.spec
    check_rules(replace(spec, within={CLUSTER: tuple(wanted)}))
    for index, plot in enumerate(spec.plots or ()):
        if plot.kind == "clusters":
            raise SpecError(
                f"{spec.origin.of('plots', index)}: the clusters lie on the whole sample's map, "
                "and `within` draws that of the class. Remove one of the two."
            )
    fit = _whole_fit(dataset)
    of_the_fit = len(fit.notes.advice)
    findings = of_cases.run(fit)
    dataset.notes.advise(*fit.notes.advice[of_the_fit:])
    column = findings.columns[0]
    numbers = tuple(_numbers(wanted, column.categories, spec.origin.of("within", CLUSTER)))
    blocks = dataset.blocks.derive(partial(_with_cluster, fit.sample.coder, fit.scorer, column))
    members = replace(spec, within={**spec.within, CLUSTER: numbers})
    # The class has other axes, so the rule cannot be replayed on its scores.
    own = (each for each in findings.columns if each.name.startswith(CLUSTER))
    columns = tuple(each._replace(values=_stored) for each in own)
    findings = replace(findings, columns=columns, model_parts={}, plots=())
    return replace(dataset, spec=members, blocks=blocks), findings


def _whole_fit(dataset: Dataset) -> Fit:
    """Its warnings are those that the class will give again."""
    spec = replace(dataset.spec, within={})
    solver_input = SolverInput(spec, screened_sample(replace(dataset, spec=spec, notes=Notes())))
    if spec.dimensions == AUTO:
        solver_input, _ = significance.with_dimensions(solver_input)
    solver = checked_solver(solver_input)
    of_cases.check(solver_input)
    return replace(solve(solver), source=dataset.source)


def _numbers(wanted: Sequence[str | Range], titles: Sequence[str], place: str) -> Iterator[str]:
    for value in wanted:
        found = [
            str(number)
            for number, title in enumerate(titles, 1)
            if ValueSet((value,)).covers(str(number)) or name_key(str(value)) == name_key(title)
        ]
        if not found:
            choices = [*map(str, range(1, len(titles) + 1)), *titles]
            raise AnalysisError(
                f"{place}: there is no cluster {quoted(value)}. {suggestion(str(value), choices)}"
            )
        yield from found


def _with_cluster(coder: Coder, scorer: Scorer, column: CaseColumn, block: Block) -> Block:
    cases = coder(block)
    codes = np.nan_to_num(column.values(cases, scorer.standard(cases))).astype(np.uint8)
    numbers = np.r_[np.nan, 1 : len(column.categories) + 1]
    return replace(block, columns={**block.columns, CLUSTER: Column(codes, numbers, {0: ""})})


def _stored(cases: Cases, standard: Matrix) -> Vector:
    column = cases.block.columns[CLUSTER]
    return column.numbers[column.codes]
