"""The way through, for `run` and `check` alike: code, sum and check; then solve and follow up."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mca_cli.coding.by import groups_of, unlike_cuts
from mca_cli.coding.dataset import Dataset, Loader, load_here
from mca_cli.coding.resolve.resolve_spec import analysed, resolve
from mca_cli.data.source import Source
from mca_cli.errors import AnalysisError, SpecError, listed
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.screen_sample import screened_sample
from mca_cli.followups import catalogue, diagnostics, significance, subclouds
from mca_cli.followups.clusters.as_variable import CLUSTER, ClusterUses
from mca_cli.followups.findings import Findings
from mca_cli.methods.registry import checked_solver, solve
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis
from mca_cli.report.choices import check_plots, note_unmet_tables, unheeded_options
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
    cuts: Mapping[str, tuple[float, ...]] = {}  # of each variable, to compare across `by` groups


class _Outcome(NamedTuple, Generic[T]):
    """What became of one analysis."""

    label: str  # of its group; empty without `by`
    notes: Notes
    result: T


def analyse(spec: Spec, source: Source) -> Analysis:
    if spec.by:
        raise SpecError(f"{spec.origin.of('by')}: `by` needs a YAML spec. `mca convert` gives one.")
    return analyses(spec, source)[0]


def analyses(spec: Spec, source: Source, load: Loader = load_here) -> list[Analysis]:
    """One analysis or, with `by`, one for each group."""
    done = []
    outcomes = _for_each_analysis(spec, source, load, _solve)
    for label, notes, analysis in outcomes:
        notes.put_first(Notes(source.warnings, source.advice))
        if label:
            analysis = replace(analysis, title=f"{analysis.title}: {label}")
        done.append(analysis)
    if len(done) > 1:
        from mca_cli.followups.mirrored_groups import mirrored_groups

        done[0].notes.advise(*mirrored_groups([outcome.label for outcome in outcomes], done))
    return done


def check(
    spec: Spec, source: Source, check_also: Callable[[Spec], None] = lambda _: None
) -> tuple[list[str], list[str]]:
    """Go as far as the solving. Gives a summary in lines, and the warnings."""

    def checked(ready: _Ready) -> list[str]:
        check_also(ready.spec)
        return ready.overview()

    summary = []
    warnings = []
    for label, notes, lines in _for_each_analysis(spec, source, load_here, checked):
        if label:
            lines = [f"{label}: {lines[0]}", *lines[1:]]
        summary += lines
        warnings += notes.warnings
    return summary, [*source.warnings, *warnings]


def _solve(ready: _Ready) -> Analysis:
    analysis = ready.solve()
    note_unmet_tables(analysis)
    analysis.notes.warn(*unheeded_options(analysis.spec))
    return analysis


def _for_each_analysis(
    spec: Spec, source: Source, load: Loader, work: Callable[[_Ready], T]
) -> list[_Outcome[T]]:
    """Prepare each analysis that the spec asks for, and do the work on it."""
    check_rules(spec)
    notes = Notes()
    if spec.data.layout == "table":
        from mca_cli.two_way import read_table

        ready = _prepare_two_way(spec, source, read_table(spec, source), notes)
        return [_Outcome("", notes, work(ready))]
    if spec.grid:
        return _for_each_grid(spec, source, load, work)
    uses = ClusterUses.of(spec, source)
    spec = resolve(uses.taken_from(spec), source, notes)
    if spec.data.layout == "burt":
        from mca_cli.fitting.burt_table import burt_sample

        ready = _prepare_multiple(spec, source, burt_sample(spec, source, notes))
        return [_Outcome("", notes, work(ready))]
    dataset = Dataset.read(spec, source, notes, load)
    return _for_each_group(dataset, partial(_prepare_cases, uses), work)


def _for_each_grid(
    spec: Spec, source: Source, load: Loader, work: Callable[[_Ready], T]
) -> list[_Outcome[T]]:
    from mca_cli.two_way.grid.respondents import read_respondents
    from mca_cli.two_way.grid.table import tabulate

    dataset, cells, reader = read_respondents(spec, source, Notes(), load)

    def prepare(group: Dataset) -> _Ready:
        as_written = replace(group.spec, variables=spec.variables)
        return _prepare_two_way(as_written, source, tabulate(group, cells, reader), group.notes)

    return _for_each_group(dataset, prepare, work)


def _for_each_group(
    dataset: Dataset, prepare: Callable[[Dataset], _Ready], work: Callable[[_Ready], T]
) -> list[_Outcome[T]]:
    """A group that cannot be analysed costs a warning, unless none can."""
    if not dataset.spec.by:
        return [_Outcome("", dataset.notes, work(prepare(dataset)))]
    done: list[_Outcome[T]] = []
    failures: dict[str, str] = {}
    cuts = []
    for label, group in groups_of(dataset):
        try:
            ready = prepare(group)
            done.append(_Outcome(label, group.notes, work(ready)))
            cuts.append(ready.cuts)
        except AnalysisError as error:
            failures[label] = str(error)
        group.notes.warnings = [f"{label}: {warning}" for warning in group.notes.warnings]
    if not done:
        raise AnalysisError(_describe_failures(failures))
    if failures:
        dataset.notes.warn(_describe_failures(failures))
    dataset.notes.advise(*unlike_cuts(cuts))
    done[0].notes.put_first(dataset.notes)
    return done


def _describe_failures(failures: dict[str, str]) -> str:
    (first, reason), *others = failures.items()
    also = f" Nor are {listed([label for label, _ in others])}." if others else ""
    return f"{first} is not analysed: {reason}{also}"


def _prepare_cases(uses: ClusterUses, dataset: Dataset) -> _Ready:
    if facts_of(dataset.spec).two_way:
        from mca_cli.two_way import cross

        return _prepare_two_way(dataset.spec, dataset.source, cross(dataset), dataset.notes)
    if uses.within:
        return _prepare_within_cluster(uses, dataset)
    return _prepare_multiple(uses.in_tables(dataset.spec), dataset.source, screened_sample(dataset))


def _prepare_within_cluster(uses: ClusterUses, dataset: Dataset) -> _Ready:
    """The whole sample gives the clusters, and then the class gets axes of its own."""
    from mca_cli.followups.clusters.as_class import class_of_clusters

    members, findings = class_of_clusters(dataset, uses.within)
    spec = uses.in_tables(members.spec)
    ready = _prepare_multiple(
        replace(spec, clusters=None), members.source, screened_sample(members), findings
    )

    def solved() -> Analysis:
        analysis = ready.solve()
        within = {**spec.within, CLUSTER: uses.within}
        return replace(analysis, spec=replace(analysis.spec, clusters=spec.clusters, within=within))

    return ready._replace(solve=solved)


def _prepare_multiple(
    spec: Spec, source: Source, sample: Sample, earlier: Findings | None = None
) -> _Ready:
    solver_input = SolverInput(spec, sample)
    check_plots(spec, [variable.name for variable in analysed(spec)])
    tested = None
    if spec.dimensions == AUTO:
        solver_input, tested = significance.with_dimensions(solver_input)
    solver = checked_solver(solver_input)
    for module in catalogue.load_wanted(catalogue.AFTER_MULTIPLE, spec):
        module.check(solver_input)

    def solved() -> Analysis:
        fit = _orient(replace(solve(solver), source=source))
        findings = diagnostics.run(fit, tested) + catalogue.follow_up_multiple(spec, fit)
        findings += earlier or Findings()
        fit = fit.extended(findings.columns, findings.model_parts)
        if fit.columns:  # only now can the clusters be subclouds
            findings += subclouds.run(fit)
        return findings.added_to(multiple.analysis_of(fit, source))

    cuts = {variable.name: variable.codebook.cuts for variable in sample.coder.variables}
    return _Ready(spec, sample.notes, lambda: overview.of_sample(sample), solved, cuts)


def _orient(fit: Fit) -> Fit:
    """Point the axes as `align_to` asks, then as `flip` does. A follow-up has the last word."""
    if fit.spec.align_to:
        from mca_cli.followups.alignment import align

        fit = fit.mirrored(align(fit).signs)
    flipped = np.isin(np.arange(fit.dimensions) + 1, fit.spec.flip)
    fit = fit.mirrored(np.where(flipped, -1.0, 1.0))
    return catalogue.orient_axes(fit)


def _prepare_two_way(spec: Spec, source: Source, crosstab: Crosstab, notes: Notes) -> _Ready:
    from mca_cli.followups.diagnostics.two_way_checks import run as diagnose
    from mca_cli.tables.two_way import analysis_of
    from mca_cli.two_way import TwoWaySolver

    check_plots(spec, [crosstab.rows.name, crosstab.columns.name, "rows", "columns"])
    if any(named.has for named in spec.names.dimensions.values()):
        from mca_cli.followups.two_way_names import oriented

        spec = oriented(spec, crosstab)
    solver = TwoWaySolver(spec, crosstab, notes)
    for module in catalogue.load_wanted(catalogue.AFTER_TWO_WAY, spec):
        module.check(spec, crosstab)

    def solved() -> Analysis:
        fit = solver.fit()
        findings = diagnose(fit) + catalogue.follow_up_two_way(spec, fit)
        return findings.added_to(analysis_of(fit, source))

    return _Ready(spec, notes, lambda: overview.of_table(crosstab), solved)
