"""The way through: Spec and Source, coded cases, sums, solution, tables."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from mca_cli.coding.by import groups_of
from mca_cli.coding.dataset import Dataset, Loader, load_here
from mca_cli.coding.resolve import resolve
from mca_cli.data.source import Source
from mca_cli.errors import AnalysisError, SpecError, listed
from mca_cli.fitting.burt_table import burt_sample
from mca_cli.fitting.crosstab import Crosstab
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.screening import screened_sample
from mca_cli.followups.bootstrap import bootstrap
from mca_cli.methods.solving import check_method, solve
from mca_cli.models.alignment import align
from mca_cli.models.model_file import read_model
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Spec
from mca_cli.spec.rules import check_rules
from mca_cli.tables import multiple, overview

T = TypeVar("T")


def analyse(spec: Spec, source: Source) -> Analysis:
    if spec.by:
        raise SpecError(f"{spec.origin.of('by')}: `by` needs a YAML spec. `mca convert` gives one.")
    return analyses(spec, source)[0]


def analyses(spec: Spec, source: Source, load: Loader = load_here) -> list[Analysis]:
    """One analysis or, with `by`, one for each group."""
    spec, notes = _prepared(spec, source)
    if spec.data.layout == "table":
        return [_two_way(spec, source, _table(spec, source))]
    if spec.data.layout == "burt":
        return [_multiple(spec, source, burt_sample(spec, source, notes), notes)]
    dataset = Dataset.read(spec, source, load)
    return _by_group(dataset, notes) if spec.by else [_of_cases(dataset, notes)]


def check(spec: Spec, source: Source) -> tuple[list[str], list[str]]:
    """Read and code the data without solving. Gives a summary in lines, and the warnings."""
    spec, notes = _prepared(spec, source)
    if spec.align_to and not spec.by:  # each group may have a model of its own
        read_model(spec.align_to)
    if spec.data.layout == "table":
        lines = _check_table(spec, _table(spec, source), notes)
    elif spec.data.layout == "burt":
        lines = _check_sample(spec, burt_sample(spec, source, notes))
    elif spec.by:
        lines = _check_groups(Dataset.read(spec, source), notes)
    else:
        lines = _check_cases(Dataset.read(spec, source), notes)
    return lines, [*source.warnings, *notes]


def _check_groups(dataset: Dataset, notes: list[str]) -> list[str]:
    def checked(group: Dataset) -> tuple[list[str], list[str]]:
        warnings: list[str] = []
        return _check_cases(group, warnings), warnings

    summary = []
    for label, (lines, warnings) in _each_group(dataset, checked, notes):
        summary += [f"{label}: {lines[0]}", *lines[1:]]
        notes += _labelled(warnings, label, shared=[])
    return summary


def _check_cases(dataset: Dataset, notes: list[str]) -> list[str]:
    if dataset.spec.method == "ca":
        from mca_cli.fitting.two_way import cross

        return _check_table(dataset.spec, cross(dataset), notes)
    return _check_sample(dataset.spec, screened_sample(dataset, notes, crossed=False))


def _check_sample(spec: Spec, sample: Sample) -> list[str]:
    check_method(spec, sample, Points.of(sample.coder, sample.sums))
    return overview.of_sample(sample)


def _check_table(spec: Spec, crosstab: Crosstab, notes: list[str]) -> list[str]:
    from mca_cli.fitting import two_way

    notes += two_way.check(spec, crosstab)
    return overview.of_table(crosstab)


def _prepared(spec: Spec, source: Source) -> tuple[Spec, list[str]]:
    check_rules(spec)
    notes: list[str] = []
    return spec if spec.data.layout == "table" else resolve(spec, source, notes), notes


def _of_cases(dataset: Dataset, notes: list[str]) -> Analysis:
    spec, source = dataset.spec, dataset.source
    if spec.method == "ca":
        from mca_cli.fitting.two_way import cross

        crosstab = cross(dataset)
        return _two_way(spec, source, replace(crosstab, warnings=[*notes, *crosstab.warnings]))
    return _multiple(spec, source, screened_sample(dataset, notes), notes)


def _multiple(spec: Spec, source: Source, sample: Sample, notes: list[str]) -> Analysis:
    fit = solve(spec, sample)
    alignment = align(fit, read_model(spec.align_to)) if spec.align_to else None
    if alignment:
        fit = fit.mirrored(alignment.signs)
        fit.warnings.extend(alignment.warnings())
    fit = fit.mirrored(np.where(np.isin(np.arange(fit.dimensions) + 1, spec.flip), -1.0, 1.0))
    stability = bootstrap(fit, spec.bootstrap) if spec.bootstrap else None
    warnings = [*source.warnings, *notes, *fit.warnings]
    return multiple.analysis_of(fit, source, warnings, alignment, stability)


def _table(spec: Spec, source: Source) -> Crosstab:
    from mca_cli.fitting.two_way import read_table

    return read_table(spec, source)


def _two_way(spec: Spec, source: Source, crosstab: Crosstab) -> Analysis:
    from mca_cli.fitting.two_way import fit
    from mca_cli.tables.two_way import analysis_of

    return analysis_of(fit(spec, crosstab), spec, source)


def _by_group(dataset: Dataset, notes: list[str]) -> list[Analysis]:
    done: list[Analysis] = []
    for label, analysis in _each_group(dataset, lambda group: _of_cases(group, []), notes):
        warnings = _labelled(analysis.warnings, label, shared=dataset.source.warnings)
        done.append(replace(analysis, title=f"{analysis.title}: {label}", warnings=list(warnings)))
    done[0].warnings[:0] = notes
    return done


def _each_group(
    dataset: Dataset, work: Callable[[Dataset], T], notes: list[str]
) -> list[tuple[str, T]]:
    """A group that cannot be analysed costs a warning, unless none can."""
    done: list[tuple[str, T]] = []
    failures: dict[str, str] = {}
    for label, spec in groups_of(dataset, notes):
        try:
            done.append((label, work(replace(dataset, spec=spec))))
        except AnalysisError as error:
            failures[label] = str(error)
    if not done:
        raise AnalysisError(_not_analysed(failures))
    notes += [_not_analysed(failures)] if failures else []
    return done


def _not_analysed(failures: dict[str, str]) -> str:
    (first, reason), *others = failures.items()
    also = f" Nor are {listed([label for label, _ in others])}." if others else ""
    return f"{first} is not analysed: {reason}{also}"


def _labelled(warnings: list[str], label: str, shared: list[str]) -> Iterator[str]:
    return (warning if warning in shared else f"{label}: {warning}" for warning in warnings)
