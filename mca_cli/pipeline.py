"""The way through, for `run` and `check` alike: code, sum and check; then solve and follow up."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from mca_cli.coding.by import groups_of, unlike_cuts
from mca_cli.coding.dataset import Dataset, Loader, load_here
from mca_cli.coding.resolve.resolve_spec import analysed, resolve
from mca_cli.data.source import Source
from mca_cli.errors import AnalysisError, SpecError, listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.screen_sample import screened_sample
from mca_cli.followups import diagnostics, significance
from mca_cli.followups.catalogue import AFTER_MULTIPLE, AFTER_TWO_WAY, follow_up, modules
from mca_cli.methods.registry import checked_solver, solve
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.report.choices import check_plots, note_unmet_tables
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules import check_rules
from mca_cli.tables import multiple, overview
from mca_cli.two_way.crosstab import Crosstab

T = TypeVar("T")


class _Ready(NamedTuple):
    """An analysis that has passed every check that needs no solution."""

    spec: Spec
    notes: Notes
    overview: Callable[[], list[str]]
    solve: Callable[[], Analysis]
    cuts: Mapping[str, tuple[float, ...]] = {}


def analyse(spec: Spec, source: Source) -> Analysis:
    if spec.by:
        raise SpecError(f"{spec.origin.of('by')}: `by` needs a YAML spec. `mca convert` gives one.")
    return analyses(spec, source)[0]


def analyses(spec: Spec, source: Source, load: Loader = load_here) -> list[Analysis]:
    """One analysis or, with `by`, one for each group."""
    done = []
    for label, notes, analysis in _each(spec, source, load, _solved):
        notes.put_first(Notes(source.warnings, source.advice))
        done.append(replace(analysis, title=f"{analysis.title}: {label}") if label else analysis)
    return done


def check(
    spec: Spec, source: Source, check_also: Callable[[Spec], None] = lambda _: None
) -> tuple[list[str], list[str]]:
    """Go as far as the solving. Gives a summary in lines, and the warnings."""

    def checked(ready: _Ready) -> list[str]:
        check_also(ready.spec)
        return ready.overview()

    summary, warnings = [], []
    for label, notes, lines in _each(spec, source, load_here, checked):
        summary += [f"{label}: {lines[0]}", *lines[1:]] if label else lines
        warnings += notes.warnings
    return summary, [*source.warnings, *warnings]


def _solved(ready: _Ready) -> Analysis:
    note_unmet_tables(analysis := ready.solve())
    return analysis


def _each(
    spec: Spec, source: Source, load: Loader, work: Callable[[_Ready], T]
) -> list[tuple[str, Notes, T]]:
    """For each analysis: the label of its group, its notes, and the result of the work."""
    check_rules(spec)
    notes = Notes()
    if spec.data.layout == "table":
        from mca_cli.two_way import read_table

        return [("", notes, work(_two_way(spec, source, read_table(spec, source), notes)))]
    spec = resolve(spec, source, notes)
    if spec.data.layout == "burt":
        from mca_cli.fitting.burt_table import burt_sample

        return [("", notes, work(_multiple(spec, source, burt_sample(spec, source, notes))))]
    dataset = Dataset.read(spec, source, notes, load)
    return _each_group(dataset, work) if spec.by else [("", notes, work(_of_cases(dataset)))]


def _each_group(dataset: Dataset, work: Callable[[_Ready], T]) -> list[tuple[str, Notes, T]]:
    """A group that cannot be analysed costs a warning, unless none can."""
    done: list[tuple[str, Notes, T]] = []
    failures: dict[str, str] = {}
    cuts = []
    for label, group in groups_of(dataset):
        try:
            done.append((label, group.notes, work(ready := _of_cases(group))))
            cuts.append(ready.cuts)
        except AnalysisError as error:
            failures[label] = str(error)
        group.notes.warnings = [f"{label}: {warning}" for warning in group.notes.warnings]
    if not done:
        raise AnalysisError(_not_analysed(failures))
    if failures:
        dataset.notes.warn(_not_analysed(failures))
    dataset.notes.advise(*unlike_cuts(cuts))
    _, first_notes, _ = done[0]
    first_notes.put_first(dataset.notes)
    return done


def _not_analysed(failures: dict[str, str]) -> str:
    (first, reason), *others = failures.items()
    also = f" Nor are {listed([label for label, _ in others])}." if others else ""
    return f"{first} is not analysed: {reason}{also}"


def _of_cases(dataset: Dataset) -> _Ready:
    if facts_of(dataset.spec).two_way:
        from mca_cli.two_way import cross

        return _two_way(dataset.spec, dataset.source, cross(dataset), dataset.notes)
    return _multiple(dataset.spec, dataset.source, screened_sample(dataset))


def _multiple(spec: Spec, source: Source, sample: Sample) -> _Ready:
    solver_input = SolverInput(spec, sample)
    check_plots(spec, [variable.name for variable in analysed(spec)])
    tested = None
    if spec.dimensions == AUTO:
        solver_input, tested = significance.with_dimensions(solver_input)
    solver = checked_solver(solver_input)
    for module in modules(AFTER_MULTIPLE, spec):
        module.check(solver_input)

    def solved() -> Analysis:
        fit = _turned(replace(solve(solver), source=source))
        findings = diagnostics.run(fit, tested) + follow_up(AFTER_MULTIPLE, spec, fit)
        fit = fit.extended(findings.columns, findings.model_parts)
        return findings.added_to(multiple.analysis_of(fit, source))

    cuts = {variable.name: variable.codebook.cuts for variable in sample.coder.variables}
    return _Ready(spec, sample.notes, lambda: overview.of_sample(sample), solved, cuts)


def _turned(fit: Fit) -> Fit:
    """With the axes pointing as `align_to`, `flip` and `index.high` ask."""
    if fit.spec.align_to:
        from mca_cli.models.alignment import align

        fit = fit.mirrored(align(fit).signs)
    fit = fit.mirrored(np.where(np.isin(np.arange(fit.dimensions) + 1, fit.spec.flip), -1.0, 1.0))
    if fit.spec.index and fit.spec.index.high:
        from mca_cli.followups.index import oriented

        fit = oriented(fit)
    return fit


def _two_way(spec: Spec, source: Source, crosstab: Crosstab, notes: Notes) -> _Ready:
    from mca_cli.followups.diagnostics.two_way_checks import run as diagnose
    from mca_cli.tables.two_way import analysis_of
    from mca_cli.two_way import TwoWaySolver

    check_plots(spec, [crosstab.rows.name, crosstab.columns.name, "rows", "columns"])
    solver = TwoWaySolver(spec, crosstab, notes)
    for module in modules(AFTER_TWO_WAY, spec):
        module.check(spec, crosstab)

    def solved() -> Analysis:
        fit = solver.fit()
        findings = diagnose(fit) + follow_up(AFTER_TWO_WAY, spec, fit)
        return findings.added_to(analysis_of(fit, source))

    return _Ready(spec, notes, lambda: overview.of_table(crosstab), solved)
