"""The clusters of a cloud that is small enough to hold: their number, their cut and its worth."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.engine import kmeans
from mca_cli.engine.partitions import Cloud, Clustering, jaccards, silhouettes
from mca_cli.engine.statistics import ratio
from mca_cli.engine.ward import Tree, TreeTop, ward
from mca_cli.errors import AnalysisError
from mca_cli.followups.clusters.separation import Grain, Separation
from mca_cli.process.progress import step
from mca_cli.spec.model import Spec
from mca_cli.spec.segments import Clusters

FEWEST = 3
MOST = 10  # clusters that `auto` may choose
_LEAST_TYPE = 0.05  # of the weight: a smaller cluster is no reason to suggest another count
_LEAVES = 30  # of the top of the tree
_WHOLE_TREE = 50  # leaves, up to which all are shown


class Subject(NamedTuple):
    """What is clustered."""

    options: Clusters
    place: str  # in the spec
    scale: Vector  # from object scores to principal coordinates, on the dimensions used
    sampled: bool  # a weight stays with its case, and is no number of copies
    noun: str = "case"
    patterns: str = "answer patterns"
    grain: Grain | None = None

    @staticmethod
    def of(spec: Spec, scale: Vector, sampled: bool) -> "Subject":
        assert spec.clusters
        used = scale[: spec.clusters.dimensions]
        return Subject(spec.clusters, spec.origin.of("clusters"), used, sampled)


class Choice(NamedTuple):
    """A figure for each number of clusters that was tried."""

    counts: list[int]
    inertias: Vector  # within, before consolidation
    silhouettes: Vector
    total: float  # the inertia of the whole cloud


@dataclass(frozen=True)
class Quality:
    """All that is said of a partition but its sizes. It holds no case."""

    choice: Choice
    silhouettes: Vector  # of each cluster
    stabilities: Vector  # NaN unless they were asked for
    separation: Separation
    fewer: int  # a smaller number of clusters that all stand apart where these do not, or 0
    top: TreeTop | None


class Partition(NamedTuple):
    cut: Integers  # of each point, before consolidation
    labels: Integers
    quality: Quality


def search(cloud: Cloud, subject: Subject) -> Partition:
    options = subject.options
    size = len(cloud.points)
    asked = subject.options.count
    if size < (fewest := 2 if asked == "auto" else asked):
        remedy = "Ask for fewer." if size > 1 else "Use more dimensions."
        raise AnalysisError(
            f"{subject.place}: {fewest} clusters need as many different {subject.patterns}, and "
            f"the dimensions that are clustered tell only {size} apart. {remedy}"
        )
    counts = sorted({*range(2, min(MOST, size) + 1), fewest})
    tree = ward(cloud.points, cloud.weights) if options.method == "ward" else None
    cuts = [
        tree.cut(k) if tree else _clustering(options, k)(cloud.points, cloud.weights)
        for k in counts
    ]
    inertias = np.array([cloud.within_inertia(cut) for cut in cuts])
    count = _sharpest_fall(inertias, cloud.cases.sum()) if asked == "auto" else asked
    cut = cuts[counts.index(count)]
    labels = kmeans.lloyd(cloud.points, cloud.weights, cut) if options.consolidate else cut
    *tried, own = silhouettes(cloud, [*cuts, labels])
    means = np.average(tried, axis=1, weights=cloud.weights)
    separation = Separation.of(cloud, labels, subject.grain)
    coarser = [] if separation.apart.all() else cuts[: counts.index(count)]
    quality = Quality(
        choice=Choice(counts, inertias, means, cloud.within_inertia(0 * labels)),
        silhouettes=np.bincount(labels, cloud.weights * own) / cloud.weight_of(labels),
        stabilities=_stabilities(cloud, labels, subject, count),
        separation=separation,
        fewer=_most_apart(cloud, coarser, subject.grain),
        top=_top(tree, cloud, cut) if tree else None,
    )
    return Partition(cut, labels, quality)


def _sharpest_fall(inertias: Vector, cases: float) -> int:
    """The k with the least W(k) / W(k − 1), the inertias being those of k = 2, 3, ...

    Among very few cases W falls to 0, so a cluster must have two of them on average.
    """
    most = min(len(inertias) + 1, max(FEWEST, round(cases / 2)))
    falls = np.nan_to_num(ratio(inertias[1:], inertias[:-1]), nan=1)[: most - 2]
    return FEWEST + int(falls.round(9).argmin()) if len(falls) else 2


def _most_apart(cloud: Cloud, cuts: list[Integers], grain: Grain | None) -> int:
    """One cluster too many can sit in the gap between two real ones, and so seem to close it."""
    for cut in reversed(cuts):
        labels = kmeans.lloyd(cloud.points, cloud.weights, cut)
        shares = cloud.weight_of(labels) / cloud.weights.sum()
        if shares.min() >= _LEAST_TYPE and Separation.of(cloud, labels, grain).apart.all():
            return len(shares)
    return 0


def _clustering(options: Clusters, count: int) -> Clustering:
    """The whole procedure, for a given number of clusters."""

    def cluster(points: Matrix, weights: Vector) -> Integers:
        if len(points) <= count:
            return np.arange(len(points))
        if options.method == "kmeans":
            random = np.random.default_rng([options.seed, count])
            return kmeans.best_of_starts(points, weights, count, random)
        cut = ward(points, weights).cut(count)
        return kmeans.lloyd(points, weights, cut) if options.consolidate else cut

    return cluster


def _stabilities(cloud: Cloud, labels: Integers, subject: Subject, count: int) -> Vector:
    """A cluster of cases that a sample lacks counts as 0. A table's row may rightly be alone."""
    if not (options := subject.options).stability:
        return np.full(count, np.nan)
    sample = partial(jaccards, cloud, labels, _clustering(options, count))
    found = []
    with step("Resampling the clusters", options.stability) as advance:
        for seed in np.random.SeedSequence(options.seed).spawn(options.stability):
            found.append(sample(np.random.default_rng(seed)))
            advance(1)
    samples = len(found) if subject.noun == "case" else np.isfinite(found).sum(axis=0)
    return ratio(np.nansum(found, axis=0), samples)


def _top(tree: Tree, cloud: Cloud, cut: Integers) -> TreeTop:
    count = min(max(_LEAVES, int(cut.max()) + 2), len(cut))
    if len(cut) <= _WHOLE_TREE:
        count = len(cut)
    leaves = tree.cut(count)
    last = slice(len(cut) - count, None)
    clusters = np.empty(count, int)
    clusters[leaves] = cut
    pairs = np.column_stack([leaves[tree.kept[last]], leaves[tree.absorbed[last]]])
    return TreeTop(pairs, tree.costs[last], cloud.weight_of(leaves), clusters)
