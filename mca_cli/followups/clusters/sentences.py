"""What is said of the clusters: in footnotes, in the opening summary, and as advice."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Mask
from mca_cli.followups.clusters.contrasts import Contrasts, Measure
from mca_cli.followups.clusters.segments import Segments, Sizes
from mca_cli.followups.clusters.separation import DENSE
from mca_cli.notes import Advice
from mca_cli.phrases import counted, enumerated, plural
from mca_cli.report.analysis import Statement
from mca_cli.report.safe_text import harmless
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.spec.writer import to_yaml

UNSTABLE = 0.6  # Hennig's bound, below which a cluster should not be trusted
_TINY = 0.02  # of the weight
_MOST_TRAITS = 3
_MOST_SUPPLEMENTARY = 2
_MOST_MEASURES = 2
_MOST_SENTENCES = 12
# A large sample makes any difference significant, so a sentence also asks for so much:
_LEAST_POINTS = 5
_LEAST_DEVIATIONS = 0.2

SILHOUETTE = "From 0, where clusters overlap, to 1, where they are far apart."
BORDER = (
    "The density of cases at its most crowded border, over that at the centres. "
    f"Under {DENSE} it stands apart; from about 1 it is cut from a smooth cloud."
)


def procedure(segments: Segments) -> str:
    subject = segments.subject
    used = len(segments.subject.scale)
    space = f"the principal coordinates of {counted(used, 'dimension')}"
    if subject.options.method == "kmeans":
        text = f"The best of several starts of k-means on {space}."
    elif subject.options.consolidate:
        moved = counted(segments.moved, subject.noun) if segments.moved else f"no {subject.noun}"
        text = f"Ward's tree on {space}, then k-means, which moved {moved}."
    else:
        text = f"The cut of Ward's tree on {space}."
    if segments.groups:
        text += (
            f" There are over {limits.TREE_PATTERNS:,} {subject.patterns}, so the search starts "
            f"from {segments.groups:,} groups of them, and silhouettes are estimates."
        )
    return text


def method(segments: Segments) -> str:
    """For a paper."""
    steps = procedure(segments).replace("Ward's tree", "Ward's tree (Ward, 1963)")
    how = (
        "was chosen by the loss of inertia"
        if segments.subject.options.count == "auto"
        else "was set"
    )
    found = steps if steps.startswith("Ward") else steps[0].lower() + steps[1:]
    return f"The clusters come from {found} Their number, {segments.count}, {how}."


def stability_note(segments: Segments) -> str:
    subject = segments.subject
    drawn = "the groups of patterns" if segments.groups else f"single {subject.noun}s"
    return (
        f"The mean overlap (Jaccard) with the best match in {subject.options.stability:,} "
        f"bootstrap samples of {drawn}. Under {UNSTABLE} is unstable."
    )


def overview(segments: Segments, sizes: Sizes) -> Statement:
    subject = segments.subject
    quality = segments.quality
    explained = 100 * (1 - sizes.inertias.sum() / quality.choice.total)
    silhouette = np.average(quality.silhouettes, weights=sizes.weights)
    text = (
        f"The {subject.noun}s are divided into {segments.count} clusters, which hold "
        f"{explained:.0f}% of the inertia of {counted(len(subject.scale), 'dimension')}. "
        f"Their silhouette is {silhouette:.2f}."
    )
    sentences = [text, *_of_borders(segments)]
    if segments.groups:
        sentences.append(
            f"The search starts from {segments.groups:,} groups of {subject.patterns}."
        )
    return Statement("Clusters", " ".join(sentences))


def named(contrasts: Contrasts, cluster: int) -> tuple[list[int], list[int]]:
    """The categories that its sentences name: the strongest of all, then supplementary ones."""
    profiles = contrasts.profiles
    rows = contrasts.strongest(cluster, 1).tolist()
    excess = profiles.percents[:, cluster] - contrasts.overall_percents
    extra = [
        r for r in rows[_MOST_TRAITS:] if not profiles.active[r] and excess[r] >= _LEAST_POINTS
    ]
    return rows[:_MOST_TRAITS], extra[:_MOST_SUPPLEMENTARY]


def portraits(
    segments: Segments,
    sizes: Sizes,
    contrasts: Contrasts,
    names: Sequence[str] | Mapping[int, str],
    measures: Sequence[Measure] = (),
    members: Sequence[str] = (),
) -> Iterator[Statement]:
    """`names` are those of the categories, and `members` says what is in each cluster."""
    percents = contrasts.profiles.percents
    overall = contrasts.overall_percents
    for cluster in range(min(segments.count, _MOST_SENTENCES)):
        share = _percent(100 * sizes.weights[cluster] / sizes.weights.sum())
        size = members[cluster] if members else counted(int(sizes.cases[cluster]), "case")
        traits, extras = (
            [
                f"“{harmless(names[row])}” ({_percent(percents[row, cluster])} against "
                f"{_percent(overall[row])}{' overall' if place == 0 else ''})"
                for place, row in enumerate(rows)
            ]
            for rows in named(contrasts, cluster)
        )
        sentences = [f"It has {size} ({share})."]
        sentences.append(
            f"It stands out for {enumerated(traits)}." if traits else "No category stands out."
        )
        if extras:
            sentences.append(f"Of the supplementary categories, it has more {enumerated(extras)}.")
        sentences += _of_measures(measures, cluster, contrasts.critical_value)
        if np.isfinite(stability := segments.quality.stabilities[cluster]):
            sentences.append(f"Its stability is {stability:.2f}.")
        yield Statement(harmless(segments.rule.titles[cluster]), " ".join(sentences))


def advice(segments: Segments, sizes: Sizes) -> Iterator[Advice]:
    quality = segments.quality
    options = segments.subject.options
    if len(weak := np.flatnonzero(quality.stabilities < UNSTABLE)):
        which = enumerated(
            [f"{_called(segments, c)} ({min(quality.stabilities[c], 0.59):.2f})" for c in weak]
        )
        subject = f"Cluster {which} is" if len(weak) == 1 else f"Clusters {which} are"
        yield Advice(
            "unstable_clusters",
            f"{subject} unstable: other samples would mostly be divided otherwise. Try another "
            "number of clusters, or do not report these as types.",
        )
    small = sizes.weights < _TINY * sizes.weights.sum()
    yield from _of_gaps(segments, small)
    tiny = np.flatnonzero(small)
    if len(tiny) and segments.subject.noun == "case" and options.count == "auto":
        which = enumerated(
            [f"{_called(segments, c)} ({counted(int(sizes.cases[c]), 'case')})" for c in tiny]
        )
        subject = f"Cluster {which} has" if len(tiny) == 1 else f"Clusters {which} each have"
        yield Advice(
            "small_clusters",
            f"{subject} under {_TINY:.0%} of the weight. Rare categories and non-answers make "
            "such clusters: see whether they do here.",
        )


def _called(segments: Segments, cluster: int | np.integer) -> str:
    """As it stands after the word "cluster"."""
    names = segments.rule.names
    return f"“{harmless(names[cluster])}”" if names else str(cluster + 1)


def _of_borders(segments: Segments) -> Iterator[str]:
    quality = segments.quality
    separation = quality.separation
    apart = [_called(segments, cluster) for cluster in np.flatnonzero(separation.apart)]
    subject = "The others" if apart else "They"
    if separation.apart.all():
        yield "Few cases lie between them."
    elif apart:
        yield f"Few cases lie around {plural('cluster', len(apart))} {enumerated(apart)}."
    if quality.fewer:
        yield f"With only {quality.fewer} clusters, each would stand apart."
    elif separation.joins(~separation.apart):
        yield f"{subject} are parts of one cloud, with no gap between them."
    elif separation.joins_by_steps(~separation.apart):
        yield f"{subject} are parted only by the step from one answer to another."


def _of_gaps(segments: Segments, small: Mask) -> Iterator[Advice]:
    quality = segments.quality
    clusters = "The large clusters" if small.any() else "The clusters"
    if quality.fewer:
        options = replace(segments.subject.options, count=quality.fewer)
        yield Advice(
            "fewer_clusters",
            f"Not all of these {segments.count} clusters stand apart, but with {quality.fewer} "
            "there is a gap around each. Those are the better candidates for separate types.",
            to_yaml(Spec(DataSpec(), clusters=options)).strip(),
        )
    elif quality.separation.joins(~small):
        yield Advice(
            "smooth_cloud",
            f"{clusters} run into each other, with no gap between them. They can summarize the "
            "data, but are no evidence of separate types.",
        )
    elif quality.separation.joins_by_steps(~small):
        yield Advice(
            "smooth_cloud",
            f"{clusters} are parted only by the step from one answer to another, as even random "
            "answers would be. They can summarize the data, but are no evidence of separate types.",
        )


def _of_measures(measures: Sequence[Measure], cluster: int, critical: float) -> Iterator[str]:
    notable = [
        m
        for m in measures
        if abs(m.test_values[cluster]) > critical
        and (m.borne_out is None or m.borne_out[cluster])
        and abs(m.means[cluster] - m.overall) > _LEAST_DEVIATIONS * m.deviations[cluster]
    ]
    for m in sorted(notable, key=lambda m: -abs(m.test_values[cluster]))[:_MOST_MEASURES]:
        mean, overall = _told_apart(m.means[cluster], m.overall)
        yield f"Its mean of “{harmless(m.label)}” is {mean}, against {overall} overall."


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """With the decimals that show their difference to two digits."""
    decimals = max(0, 1 - int(np.floor(np.log10(abs(first - second)))))
    return f"{first:,.{decimals}f}", f"{second:,.{decimals}f}"


def _percent(value: float) -> str:
    near_an_end = 0 < value < 1 or 99 < value < 100 - 1e-9
    return f"{value:.{int(near_an_end)}f}%"
