"""The follow-up: place the groups, solve each alone, and look for drift."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mca_cli import limits
from mca_cli.coding.baseline import baseline_slots
from mca_cli.coding.coder import Coder
from mca_cli.coding.resolve.resolve_spec import is_added
from mca_cli.errors import AnalysisError, SpecError, listed, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.followups.compare import group_tables, sentences
from mca_cli.followups.compare.alone import GroupSums
from mca_cli.followups.compare.cells import Cells, Grouping
from mca_cli.followups.compare.drift import faults
from mca_cli.followups.compare.drift_words import in_words
from mca_cli.followups.compare.group_tables import Placed
from mca_cli.followups.compare.interaction import effects
from mca_cli.followups.compare.means import Means
from mca_cli.followups.compare.structure import FEWEST_CASES, structures
from mca_cli.followups.findings import Findings
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.phrases import enumerated
from mca_cli.report.analysis import Statement
from mca_cli.report.group_exhibits import Panels, Paths
from mca_cli.report.table import TableKind
from mca_cli.spec.plots import PlotSpec

_MOST_CELLS = 1_000
_MOST_DRIFT = 5  # messages in the summary


def check(solver_input: SolverInput) -> None:
    spec = solver_input.spec
    assert spec.compare
    coder = solver_input.sample.coder
    place = spec.origin.of("compare")
    if spec.compare.by in (spec.compare.across, spec.group_column):
        raise SpecError(
            f"{place}: {quoted(spec.compare.by)} is named twice. Choose another column."
        )
    by = _grouping(coder, spec.compare.by)
    # A tracker starts with its baseline alone.
    if len(by) < (1 if spec.compare.baseline else 2):
        raise AnalysisError(
            f"{place}: {quoted(by.name)} has {'only one group' if len(by) else 'no group'}, so "
            "there is nothing to compare. Add a wave, or choose another column."
        )
    count = len(by)
    if spec.compare.across and not is_added(spec, spec.compare.across):
        count *= len(_grouping(coder, spec.compare.across))
    if not 0 < count <= _MOST_CELLS:
        raise AnalysisError(
            f"{place}: there are {count:,} groups, and `compare` takes from 1 to {_MOST_CELLS:,}. "
            "Join some with `merge` or `discretize`."
        )


def run(fit: Fit) -> Findings:
    assert fit.spec.compare
    coder = fit.sample.coder
    by = _grouping(coder, fit.spec.compare.by)
    assert by.book
    slots = baseline_slots(fit.spec, by.book)
    baseline = [group for group, slot in enumerate(by.slots) if slot in slots]
    segments = [column for column in fit.columns if column.style == "count"]
    cells = Cells(
        by,
        across=None,
        selection=coder.selection,
        scorer=fit.scorer,
        scale=fit.object_scale,
        segments=segments,
    )
    means = Means.of(fit.sample, cells)
    reference = baseline or np.flatnonzero(means.cases)[:1].tolist()
    if len(by) == 1:
        fit.notes.advise(Advice("option", f"{quoted(by.name)} has only its baseline so far."))
    return (
        _where(fit, _placed(cells, means, reference), reference)
        + _within_groups(fit, cells, baseline, reference)
        + Findings(methods=(_method(fit, by, baseline),))
    )


def _grouping(coder: Coder, name: str) -> Grouping:
    return Grouping.of_variable(next(each for each in coder.variables if each.name == name))


def _placed(cells: Cells, means: Means, reference: Sequence[int]) -> Placed:
    """A cell's reference has the same group of `across`."""
    groups, others = np.divmod(np.arange(cells.count), cells.count // len(cells.by))
    references = np.isin(groups, reference) & (others[:, None] == others)
    words = cells.by.called(reference[0])
    return Placed(
        cells, means, means.changes(references), "the baseline" if reference[1:] else words
    )


def _where(fit: Fit, whole: Placed, reference: Sequence[int]) -> Findings:
    assert fit.spec.compare
    text = [*sentences.of_positions(fit, whole)]
    tables = {
        "group_shares": TableKind(lacking="it needs `clusters` or `index`"),
        "interaction": TableKind(lacking="it needs `compare.across`"),
    }
    plots = [PlotSpec("paths"), PlotSpec("trend", tuple(range(1, min(fit.dimensions, 3) + 1)))]
    exhibits = {}
    if whole.cells.segments:
        text += sentences.of_shares(fit, whole)
        tables["group_shares"] = TableKind(lambda _: group_tables.shares(fit, whole), default=True)
        plots.append(PlotSpec("shares"))

    finest = whole
    if name := fit.spec.compare.across:
        added = next((each for each in fit.columns if each.name == name), None)
        if added and is_added(fit.spec, name):
            across = Grouping.of_added(added)
        else:
            across = _grouping(fit.sample.coder, name)
        cells = replace(whole.cells, across=across, segments=())
        finest = _placed(cells, Means.of(fit.sample, cells), reference)
        found = list(effects(cells, finest.means, fit.dimensions, fit.sample.sampling))
        text += sentences.of_interaction(fit, cells, found)
        tables["interaction"] = TableKind(
            lambda _: group_tables.interaction(cells, found), (), True
        )
    tables["group_positions"] = TableKind(lambda _: group_tables.positions(fit, finest), (), True)
    exhibits["paths"] = _paths(fit, finest)
    exhibits["shares"] = _shares(fit, whole)
    statement = Statement("Groups", " ".join(text) if len(whole.cells.by) > 1 else "")
    return Findings(tables, statements=(statement,), plots=tuple(plots), exhibits=exhibits)


def _paths(fit: Fit, placed: Placed) -> Paths:
    cells, means, _, _ = placed
    shape = len(cells.by), -1, fit.dimensions
    scores = means.means[:, : fit.dimensions].reshape(shape)
    reach = (means.errors[:, : fit.dimensions] * means.critical_values[:, None]).reshape(shape)
    names = cells.across.labels if cells.across else [""]
    return Paths(
        cells.by.title, cells.by.labels, names, scores, lower=scores - reach, upper=scores + reach
    )


def _shares(fit: Fit, placed: Placed) -> Paths:
    cells, means, _, _ = placed
    names = [label for column in cells.segments for label in column.categories]
    percents, lower, upper = (
        100 * each[:, fit.dimensions :, None] for each in (means.means, *means.share_intervals())
    )
    return Paths(cells.by.title, cells.by.labels, names, percents, lower=lower, upper=upper)


def _within_groups(
    fit: Fit, cells: Cells, baseline: Sequence[int], reference: Sequence[int]
) -> Findings:
    by = cells.by
    size = int(fit.problem.active.sum())
    if size > limits.DENSE_CATEGORIES // 2 or len(by) * size**2 > 2 * limits.DENSE_CELLS:
        reason = f"{len(by):,} groups of {size:,} categories are too many to solve alone"
        fit.notes.warn(f"drift is not looked for: {reason}. Merge groups, or use fewer variables.")
        return Findings(dict.fromkeys(("group_structure", "drift"), TableKind(empty=reason)))

    sums = GroupSums.of(fit, cells)
    present = np.flatnonzero(sums.cases).tolist()
    found = structures(fit, cells, sums, baseline)
    if unsolved := [by.labels[group] for group in present if np.isnan(found[group].inertias[0])]:
        message = (
            f"{listed(unsolved)} of {quoted(by.name)} cannot be solved alone, which takes "
            f"{FEWEST_CASES} cases that differ enough. The position is still given."
        )
        fit.notes.advise(Advice("option", message))

    drift = [in_words(fit, by, fault) for fault in faults(fit, sums, reference)]
    # A fault that lasts is told once, of the latest group that has it.
    lasting = {(each.variable, each.kind): each for each in drift}.values()
    fit.notes.advise(*(Advice("drift", each.message, each.remedy) for each in lasting))
    latest = [each for each in drift if each.group == by.groups[present[-1]]]
    statements = [Statement("Structure", " ".join(sentences.of_structure(fit, by, found)))]
    if drift:
        names = [f"“{name}”" for name in dict.fromkeys(each.variable for each in drift)]
        text = f"Some groups may have been asked otherwise in {enumerated(names[:_MOST_DRIFT])}"
        others = " and others" if names[_MOST_DRIFT:] else ""
        statements.append(
            Statement("Drift", f"{text}{others}, so their differences may not be real.")
        )
    return Findings(
        {
            "group_structure": TableKind(
                lambda _: group_tables.structure(by, found, present), (), True
            ),
            "drift": TableKind(lambda _: group_tables.drift(by, drift), default=True),
        },
        statements=tuple(statements),
        exhibits={
            "latest_drift": [
                "\n    ".join([each.message, *each.remedy.splitlines()]) for each in latest
            ],
            "panels": Panels(
                [by.labels[group] for group in present],
                fit.solution.centroids[fit.problem.active],
                np.array([found[group].centroids for group in present]),
                np.array([found[group].congruences for group in present]),
                fit.problem.variables[fit.problem.active],
            ),
        },
    )


def _method(fit: Fit, by: Grouping, baseline: Sequence[int]) -> str:
    made = f"All {len(by)} groups of “{by.title}” made the map"
    if baseline:
        names = enumerated([by.called(group) for group in baseline])
        made = f"The map was made from {names}, and the other groups were placed on it"
    return (
        f"{made}. Changes in their mean scores were tested by Welch's test, and corrected for "
        "their number (Holm, 1979). Each group was also solved alone and turned onto the map by "
        "Procrustes rotation; from a congruence of .95 a dimension was taken to mean the same "
        "(Lorenzo-Seva & ten Berge, 2006)."
    )
