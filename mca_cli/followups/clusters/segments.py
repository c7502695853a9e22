"""From the coordinates of the cases to the rule that gives each its cluster."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.store import Store
from mca_cli.engine.kmeans import centres_of, nearest, sums_by
from mca_cli.engine.patterns import Patterns, fingerprints, snapped
from mca_cli.engine.statistics import ratio
from mca_cli.engine.ward import TreeTop
from mca_cli.followups.clusters import large_data
from mca_cli.followups.clusters.cluster_rule import ClusterRule
from mca_cli.followups.clusters.large_data import Placed
from mca_cli.followups.clusters.search import Quality, Subject, search


@dataclass(frozen=True)
class Segments:
    subject: Subject
    rule: ClusterRule
    quality: Quality
    moved: int  # cases that consolidation took from the cut
    groups: int = 0  # that the tree was built on, where it is not exact

    @property
    def count(self) -> int:
        return len(self.rule.centres)

    @property
    def tree_top(self) -> TreeTop | None:
        moved = self.moved if self.subject.options.consolidate else None
        top = self.quality.top
        return top and top._replace(moved=moved)

    def named(self, names: tuple[str, ...]) -> "Segments":
        return replace(self, rule=replace(self.rule, names=names))

    def by_falling_weight(self, weights: Vector) -> "Segments":
        shares = (weights / weights.sum()).round(10)
        order = np.lexsort((*self.rule.centres.T[::-1], -shares))
        quality = self.quality
        top = self.quality.top
        quality = replace(
            quality,
            silhouettes=quality.silhouettes[order],
            stabilities=quality.stabilities[order],
            separation=quality.separation.in_order(order),
            top=top and top._replace(clusters=np.argsort(order)[top.clusters]),
        )
        return replace(self, rule=self.rule.in_order(order), quality=quality)


class Sizes(NamedTuple):
    """Of each cluster's active cases."""

    cases: Vector
    weights: Vector
    centres: Matrix  # the mean object scores
    inertias: Vector  # its part of the within inertia

    @staticmethod
    def sums(rule: ClusterRule, labels: Integers, weights: Vector, scores: Matrix) -> Matrix:
        """They add across blocks."""
        count = len(rule.centres)
        squares = scores[:, : len(rule.scale)] ** 2 @ rule.scale**2
        counts = [np.bincount(labels, amounts, count) for amounts in (None, weights * squares)]
        return np.column_stack([*counts, sums_by(labels, count, weights, scores)])

    @staticmethod
    def of(rule: ClusterRule, sums: Matrix) -> "Sizes":
        cases, squares, weights = sums[:, :3].T
        centres = ratio(sums[:, 3:], weights[:, None])
        between = weights * (centres[:, : len(rule.scale)] ** 2 @ rule.scale**2)
        return Sizes(cases, weights, centres, (squares - between).clip(0) / weights.sum())


def find(subject: Subject, store: Store[Placed]) -> Segments:
    """The patterns are clustered where they are summed, so none leaves a cluster of machines."""
    exact = store.conclude(_patterns, partial(_of_patterns, subject), "Clustering")
    segments = exact or _of_groups(subject, store)
    return segments.by_falling_weight(store.fold(partial(_weights, segments.rule)))


def _patterns(block: Placed) -> Patterns:
    return Patterns.of(block.points, block.amounts, limits.TREE_PATTERNS)


def _weights(rule: ClusterRule, block: Placed) -> Vector:
    return np.bincount(rule.of_points(block.points), block.weights, len(rule.centres)).astype(float)


def _of_patterns(subject: Subject, patterns: Patterns) -> Segments | None:
    if patterns.too_many:
        return None
    points, amounts = patterns.in_order()
    cloud = large_data.cloud_of(points, amounts, np.zeros(len(points)), subject.sampled)
    cut, labels, quality = search(cloud, subject)
    centres = centres_of(points, cloud.weights, labels)
    astray = nearest(points, centres) != labels
    marks = fingerprints(points[astray])
    order = np.argsort(marks)
    rule = ClusterRule(subject.scale, centres, marks[order], labels[astray][order])
    return Segments(subject, rule, quality, int(cloud.cases[cut != labels].sum()))


def _of_groups(subject: Subject, store: Store[Placed]) -> Segments:
    groups = large_data.grouped(store, subject.sampled)
    cloud = groups.cloud
    cut, labels, quality = search(cloud, subject._replace(patterns="groups of patterns"))
    centres = snapped(centres_of(cloud.points, cloud.weights, labels))
    if not subject.options.consolidate:
        rule = ClusterRule(subject.scale, centres, groups.boxes, labels, groups.halvings)
        return Segments(subject, rule, quality, 0, len(labels))
    centres = large_data.settled(groups, centres)
    moved = large_data.moved_cases(groups, cut, centres)
    return Segments(subject, ClusterRule(subject.scale, centres), quality, moved, len(labels))
