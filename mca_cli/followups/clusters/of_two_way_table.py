"""`clusters` with `method: ca`: segments of the rows, or of the columns."""

from functools import partial

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.blocks.store import LocalStore
from mca_cli.data.arrow import from_texts
from mca_cli.engine.kmeans import sums_by
from mca_cli.engine.patterns import snapped
from mca_cli.engine.ward import TreeTop
from mca_cli.errors import AnalysisError
from mca_cli.followups.clusters import contrast_tables, partition_tables, sentences
from mca_cli.followups.clusters.contrasts import Contrasts, exact_test_values
from mca_cli.followups.clusters.examples import cluster_examples
from mca_cli.followups.clusters.large_data import Placed
from mca_cli.followups.clusters.naming import cluster_names
from mca_cli.followups.clusters.of_cases import plots_of
from mca_cli.followups.clusters.search import Subject
from mca_cli.followups.clusters.segments import Segments, Sizes, find
from mca_cli.followups.findings import Findings
from mca_cli.followups.profiles import Profiles
from mca_cli.followups.two_way_names import find_category
from mca_cli.phrases import counted, enumerated
from mca_cli.report.analysis import Objects
from mca_cli.report.case_tables import Identity
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Grid, Heading, Row, Table, TableKind, table_of
from mca_cli.spec import normalization
from mca_cli.spec.model import Spec
from mca_cli.tables import layout
from mca_cli.two_way import SidePoints, TwoWayFit
from mca_cli.two_way.crosstab import Crosstab, Side

_MOST_NAMED = 5
_CRITICAL = 1.959963984540054
_BASIS = "The table made the clusters, so the test values only rank."


def check(spec: Spec, crosstab: Crosstab) -> None:
    assert spec.clusters
    count = spec.clusters.count
    of = spec.clusters.of
    size = len(getattr(crosstab, of).categories)
    if count != "auto" and count > size:
        raise AnalysisError(
            f"{spec.origin.of('clusters')}: {count} clusters need as many different {of}, and "
            f"the table has only {size}. Ask for fewer."
        )


def run(fit: TwoWayFit) -> Findings:
    assert fit.spec.clusters
    of = fit.spec.clusters.of
    table = fit.crosstab
    axis = int(of == "columns")
    sides = (table.rows, table.columns)
    both = (fit.rows, fit.columns)
    side = sides[axis]
    other = sides[1 - axis]
    points = both[axis]
    across = both[1 - axis]
    counts = (table.counts.T if axis else table.counts)[points.active]
    total = counts[:, across.active].sum()
    scale = fit.singular_values[: fit.dimensions] ** (1 - fit.powers[axis])
    subject = Subject.of(fit.spec, scale, sampled=True)._replace(noun=of[:-1], patterns=of)
    scores = points.scores[points.active]
    weights = points.masses[points.active] * total
    placed = Placed.of(snapped(scores[:, : len(subject.scale)] * subject.scale), weights)
    segments = find(subject, LocalStore([placed]))
    rule = segments.rule
    labels = segments.rule.labels(points.scores)
    own = labels[points.active]
    sizes = Sizes.of(rule, Sizes.sums(rule, own, weights, scores))
    found = _contrasts(other, across, counts, own, fit.sample.size / total)
    shares = _shares_of_marks(fit, axis, labels, found)
    segments = segments.named(cluster_names(fit.spec, segments.count, shares))
    fit.notes.advise(*sentences.advice(segments, sizes))
    scaling = f"{normalization.in_words(fit.spec.normalization, simple=True)}."
    objects = Objects(
        cases=np.arange(len(labels)) + 1,
        ids=from_texts(side.categories),
        scores=np.nan_to_num(points.scores),
        weights=points.masses,
        active=points.active,
        groups=None,
        group_labels=(),
    )
    identity = Identity(side.label, dict(zip(side.categories, side.labels, strict=True)))
    describe = partial(contrast_tables.cluster_description, found, [other.label], _BASIS)
    tables = {
        **partition_tables.kinds(segments, sizes, scaling),
        "cluster_description": TableKind(describe, ("brief",), True),
        "cluster_examples": TableKind(lambda _: cluster_examples(rule, [objects], identity)),
        "cluster_members": TableKind(lambda _: _members(side, points, labels), default=True),
    }
    members = [_named(side, points, labels == c, subject.noun) for c in range(segments.count)]
    portraits = sentences.portraits(segments, sizes, found, other.labels, members=members)
    return Findings(
        tables,
        statements=(sentences.overview(segments, sizes), *portraits),
        methods=(sentences.method(segments),),
        plots=plots_of(segments),
        exhibits={
            "cluster_names": segments.rule.names,
            "cluster_tree": _named_tree(segments, side, points),
            "cluster_critical_value": _CRITICAL,
        },
    )


def _contrasts(
    other: Side, across: SidePoints, counts: Matrix, labels: Integers, factor: float
) -> Contrasts:
    """A supplementary category is tested as if it were added to the active ones."""
    sums = sums_by(labels, int(labels.max()) + 1, np.ones(len(labels)), counts)[:, 1:].T
    names = [(other.name, *pair) for pair in zip(other.categories, other.labels, strict=True)]
    bases = sums[across.active].sum(axis=0) + sums * across.supplementary[:, None]
    profiles = Profiles(names, np.zeros(len(names), int), ~across.supplementary, sums, bases)
    return Contrasts(profiles, exact_test_values(profiles, factor), (), _CRITICAL)


def _shares_of_marks(
    fit: TwoWayFit, axis: int, labels: Integers, found: Contrasts
) -> dict[str, Vector]:
    """A name goes by a member of its cluster, or by a category of the other side."""
    percents = found.profiles.percents
    shares: dict[str, Vector] = {}
    for name, marks in fit.spec.names.clusters.items():
        for mark in marks.items():
            side, row = find_category(fit.spec, fit.crosstab, ("names", "clusters", name), *mark)
            membership = (
                100.0 * (np.arange(percents.shape[1]) == labels[row]) if side == axis else None
            )
            shares[name] = shares.get(name, 0) + (
                percents[row] if membership is None else membership
            )
    return shares


def _members(side: Side, points: SidePoints, labels: Integers) -> Table:
    rows = [row for row in np.argsort(labels, kind="stable").tolist() if labels[row] >= 0]
    roles = layout.roles(~points.supplementary)
    title = "Members of the Clusters"
    records = [(int(labels[r]) + 1, side.categories[r], side.labels[r], roles[r]) for r in rows]
    extra = "Supplementary: it goes to the nearest centre."
    lines = [
        Row(
            (str(labels[r] + 1), side.labels[r]),
            [points.masses[r]],
            note=None if points.active[r] else extra,
        )
        for r in rows
    ]
    grid = Grid(title, ("Cluster", side.label), [Heading(("Mass",))], lines)
    block = layout.as_columns(("cluster", "category", "label", "role"), records)
    return table_of("cluster_members", title, block, lambda: [grid])


def _named(side: Side, points: SidePoints, members: Mask, noun: str) -> str:
    rows = np.flatnonzero(members & points.active)
    rows = rows[np.argsort(-points.masses[rows].round(12), kind="stable")]
    names = [f"“{harmless(side.labels[row])}”" for row in rows[:_MOST_NAMED]]
    rest = len(rows) - len(names)
    if rest > 0:
        names.append(counted(rest, f"more {noun}"))
    return enumerated(names)


def _named_tree(segments: Segments, side: Side, points: SidePoints) -> TreeTop | None:
    """Where each leaf is one row, it gets its name. Leaves stand in the order of coordinates."""
    top = segments.tree_top
    rows = np.flatnonzero(points.active)
    if top is None or len(top.weights) != len(rows):
        return top
    order = np.lexsort(segments.rule.coordinates(points.scores[rows]).T[::-1])
    return top._replace(names=[side.labels[row] for row in rows[order]])
