"""`clusters`: segments of the cases, from their principal coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.patterns import snapped
from mca_cli.engine.ward import TreeTop
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.clusters import contrast_tables, partition_tables, sentences
from mca_cli.followups.clusters.cluster_rule import ClusterRule
from mca_cli.followups.clusters.contrasts import Labelling, contrasts, measures, with_holm
from mca_cli.followups.clusters.examples import cluster_examples
from mca_cli.followups.clusters.large_data import Placed
from mca_cli.followups.clusters.naming import cluster_names
from mca_cli.followups.clusters.profile_table import Described, brief_profile, cluster_profile
from mca_cli.followups.clusters.scale_points import scale_points
from mca_cli.followups.clusters.search import Subject
from mca_cli.followups.clusters.segments import Segments, Sizes, find
from mca_cli.followups.clusters.separation import Grain
from mca_cli.followups.findings import Findings
from mca_cli.followups.named_point import named_points
from mca_cli.followups.profiles import Profiles, short_names, slot_counts
from mca_cli.methods.solver_input import SolverInput
from mca_cli.report.analysis import Objects
from mca_cli.report.case_tables import Identity
from mca_cli.report.table import TableKind
from mca_cli.spec.model import Spec
from mca_cli.spec.plots import PlotSpec
from mca_cli.sums import Additive
from mca_cli.tables import layout, objects

_MOST_NAMED = 200  # cases, past which the leaves of a tree are no single ones


@dataclass(frozen=True)
class _Sums(Additive):
    sizes: Matrix
    slots: Matrix


def check(solver_input: SolverInput) -> None:
    options = solver_input.spec.clusters
    cases = solver_input.sample.sums.counts.active.cases
    assert options
    if options.count != "auto" and options.count > cases:
        raise AnalysisError(
            f"{solver_input.spec.origin.of('clusters')}: {options.count} clusters need as many "
            f"different answer patterns, and there are only {cases:,} cases. Ask for fewer."
        )
    _marks(solver_input.spec, solver_input.points)
    if options.typing:
        from mca_cli.followups.clusters import typing_search

        typing_search.check(solver_input.spec, solver_input.points, cases)


def run(fit: Fit) -> Findings:
    assert fit.source
    principal = fit.object_scale if fit.fixed else np.sqrt(fit.solution.inertias)
    subject = Subject.of(fit.spec, principal / fit.object_scale, fit.sample.sampling.sampled)
    if not fit.fixed:
        subject = subject._replace(grain=Grain.of(fit, subject.scale))
    scores = partial(_scores, fit.scorer, fit.object_scale)
    segments = find(subject, fit.sample.derive(partial(_placed, scores, subject.scale)))
    rule = segments.rule
    labelling = partial(_labels, scores, segments.rule)
    sums = fit.sample.fold(partial(_sums, scores, rule), "Describing the clusters")
    sizes = Sizes.of(rule, sums.sizes)
    found = contrasts(fit, Profiles.of(fit, sums.slots), labelling)
    marks = _marks(fit.spec, fit.points)
    shares = {name: found.profiles.percents[rows].mean(axis=0) for name, rows in marks.items()}
    segments = segments.named(cluster_names(fit.spec, segments.count, shares))
    rule = segments.rule
    numbers = measures(fit, labelling, segments.count)
    found, numbers = with_holm(fit, found, numbers)
    fit.notes.advise(*sentences.advice(segments, sizes), *scale_points(fit, found.profiles))
    titles = layout.block_labels(fit.variables)
    basis = fit.basis.text
    named = (rows for c in range(segments.count) for rows in sentences.named(found, c))
    names = short_names(fit, chain.from_iterable(named))
    described = Described(fit, rule.titles, sizes, found, labelling)
    tables = {
        **partition_tables.kinds(segments, sizes, layout.normalization_note(fit)),
        "cluster_variables": TableKind(
            partial(contrast_tables.cluster_variables, fit, found), ("variables",), True
        ),
        "cluster_description": TableKind(
            partial(
                contrast_tables.cluster_description,
                found,
                titles,
                f"{contrast_tables.RANKS_ONLY} {basis}",
            ),
            ("variables", "brief"),
            True,
        ),
        "cluster_numeric": TableKind(
            partial(contrast_tables.cluster_numeric, numbers, basis),
            ("variables",),
            True,
            lacking="" if numbers else "it needs `supplementary.numeric`",
        ),
        "cluster_examples": _examples(fit, rule, Identity.of(fit.spec.id, fit.source)),
        "cluster_profile": TableKind(partial(cluster_profile, described), ("variables",), True),
    }
    portraits = sentences.portraits(segments, sizes, found, names, numbers)
    findings = Findings(
        tables=tables,
        columns=rule.columns(fit.object_scale),
        model_parts={"clusters": rule},
        statements=(sentences.overview(segments, sizes), *portraits),
        methods=(sentences.method(segments),),
        plots=plots_of(segments),
        exhibits={
            "cluster_names": rule.names,
            "brief_cluster_profile": partial(brief_profile, described),
            "cluster_tree": _named_tree(fit, segments),
            "cluster_critical_value": found.critical_value,
        },
    )
    return findings + _typing(fit, rule, labelling)


def _typing(fit: Fit, rule: ClusterRule, labelling: Labelling) -> Findings:
    assert fit.spec.clusters
    if not fit.spec.clusters.typing:
        lacking = TableKind(lacking="it needs `clusters.typing`")
        return Findings(dict.fromkeys(("typing_questions", "typing_confusion"), lacking))
    from mca_cli.followups.clusters import typing_report, typing_search

    typing = typing_search.search(fit, labelling, rule.titles)
    part = Findings(model_parts={"clusters": replace(rule, typing=typing.rule)})
    return typing_report.findings(fit, typing) + part


def plots_of(segments: Segments) -> tuple[PlotSpec, ...]:
    tree = [] if segments.quality.top is None else ["cluster_tree"]
    return tuple(map(PlotSpec, ["clusters", "cluster_profile", *tree, "cluster_gains"]))


def _marks(spec: Spec, points: Points) -> dict[str, list[int]]:
    """The points by which each of the author's names finds its cluster."""
    return {
        name: named_points(spec, points, marks, ("names", "clusters", name))
        for name, marks in spec.names.clusters.items()
        if marks
    }


def _named_tree(fit: Fit, segments: Segments) -> TreeTop | None:
    """Where each leaf is one place on the map, it gets the ids of the cases there."""
    top = segments.tree_top
    if not (top and fit.source and fit.spec.id and objects.has_cases(fit)):
        return top
    if fit.sample.sums.counts.active.cases > _MOST_NAMED:
        return top
    ids: dict[tuple[float, ...], list[str]] = {}
    for block in objects.objects(fit, Identity.of(fit.spec.id, fit.source), None):
        assert block.ids is not None
        places = segments.rule.coordinates(block.scores).tolist()
        for place, id, is_active in zip(places, block.ids.to_pylist(), block.active, strict=True):
            if is_active:
                ids.setdefault(tuple(place), []).append(str(id))
    if len(ids) != len(top.weights):
        return top
    return top._replace(names=[", ".join(ids[place]) for place in sorted(ids)])


def _examples(fit: Fit, rule: ClusterRule, identity: Identity) -> TableKind:
    if not objects.has_cases(fit):
        return TableKind(lacking="with --scheduler the cases stay on the cluster")

    def blocks() -> Iterator[Objects]:
        return objects.objects(fit, Identity(), None)

    return TableKind(lambda _: cluster_examples(rule, blocks(), identity))


def _scores(scorer: Scorer, scale: Vector, cases: Cases) -> Matrix:
    return scorer.standard(cases) * scale


def _placed(scores: partial[Matrix], scale: Vector, cases: Cases) -> Placed:
    points = scores(cases)[:, : len(scale)]
    rows = cases.active & ~np.isnan(points[:, 0])
    return Placed.of(snapped(points.compress(rows, axis=0) * scale), cases.weights[rows])


def _labels(scores: partial[Matrix], rule: ClusterRule, cases: Cases) -> Integers:
    return rule.labels(scores(cases))


def _sums(scores: partial[Matrix], rule: ClusterRule, cases: Cases) -> _Sums:
    labels = rule.labels(own := scores(cases))
    rows = cases.active & (labels >= 0)
    sizes = Sizes.sums(rule, labels[rows], cases.weights[rows], own.compress(rows, axis=0))
    return _Sums(sizes, slot_counts(cases, labels, len(rule.centres)))
