"""What is said of the clusters: in footnotes, in the opening summary, and as advice."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Matrix
from mca_cli.followups.clusters.contrasts import Contrasts, Measure
from mca_cli.followups.clusters.segments import Segments, Sizes
from mca_cli.notes import Advice
from mca_cli.report.analysis import Statement
from mca_cli.report.labels import harmless

UNSTABLE = 0.6  # Hennig's bound, below which a cluster should not be trusted
DENSE = 0.5  # a border with at least this part of the density at the centres is no gap
_TINY = 0.02  # of the weight
_MOST_TRAITS, _MOST_MEASURES, _MOST_SENTENCES = 3, 2, 12

SILHOUETTE = "From 0, where clusters overlap, to 1, where they are far apart."
BORDER = (
    "The density of cases at its most crowded border, over that at the centres. "
    f"Under {DENSE} it stands apart; from about 1 it is cut from a smooth cloud."
)


def procedure(segments: Segments) -> str:
    subject, used = segments.subject, len(segments.subject.scale)
    space = f"the principal coordinates of {_count(used, 'dimension')}"
    if subject.options.method == "kmeans":
        text = f"The best of several starts of k-means on {space}."
    elif subject.options.consolidate:
        moved = _count(segments.moved, subject.noun) if segments.moved else f"no {subject.noun}"
        text = f"Ward's tree on {space}, then k-means, which moved {moved}."
    else:
        text = f"The cut of Ward's tree on {space}."
    if segments.groups:
        text += (
            f" There are over {limits.TREE_PATTERNS:,} {subject.patterns}, so the search starts "
            f"from {segments.groups:,} groups of them, and silhouettes are estimates."
        )
    return text


def stability_note(segments: Segments) -> str:
    subject = segments.subject
    drawn = "the groups of patterns" if segments.groups else f"single {subject.noun}s"
    return (
        f"The mean overlap (Jaccard) with the best match in {subject.options.stability:,} "
        f"bootstrap samples of {drawn}. Under {UNSTABLE} is unstable."
    )


def overview(segments: Segments, sizes: Sizes) -> Statement:
    subject, quality = segments.subject, segments.quality
    explained = 100 * (1 - sizes.inertias.sum() / quality.choice.total)
    silhouette = np.average(quality.silhouettes, weights=sizes.weights)
    text = (
        f"The {subject.noun}s are divided into {segments.count} clusters, which hold "
        f"{explained:.0f}% of the inertia of {_count(len(subject.scale), 'dimension')}. "
        f"Their silhouette is {silhouette:.2f}."
    )
    sentences = [text, *_of_borders(quality.borders)]
    if segments.groups:
        sentences.append(
            f"The search starts from {segments.groups:,} groups of {subject.patterns}."
        )
    return Statement("Clusters", " ".join(sentences))


def named(contrasts: Contrasts, cluster: int) -> list[int]:
    """The categories that its sentence names."""
    return list(contrasts.strongest(cluster, 1)[:_MOST_TRAITS].tolist())


def portraits(
    segments: Segments,
    sizes: Sizes,
    contrasts: Contrasts,
    names: Sequence[str] | Mapping[int, str],
    measures: Sequence[Measure] = (),
    members: Sequence[str] = (),
) -> Iterator[Statement]:
    """`names` are those of the categories, and `members` says what is in each cluster."""
    percents, overall = contrasts.profiles.percents, contrasts.overall_percents
    for cluster in range(min(segments.count, _MOST_SENTENCES)):
        share = _percent(100 * sizes.weights[cluster] / sizes.weights.sum())
        size = members[cluster] if members else _count(int(sizes.cases[cluster]), "case")
        traits = [
            f"“{harmless(names[row])}” ({_percent(percents[row, cluster])}"
            + (f" against {_percent(overall[row])}{' overall' * (place == 0)})")
            for place, row in enumerate(named(contrasts, cluster))
        ]
        sentences = [f"It has {size} ({share})."]
        sentences.append(
            f"It stands out for {enumerated(traits)}." if traits else "No category stands out."
        )
        sentences += _of_measures(measures, cluster, contrasts.critical_value)
        if np.isfinite(stability := segments.quality.stabilities[cluster]):
            sentences.append(f"Its stability is {stability:.2f}.")
        yield Statement(f"Cluster {cluster + 1}", " ".join(sentences))


def advice(segments: Segments, sizes: Sizes) -> Iterator[Advice]:
    quality, options = segments.quality, segments.subject.options
    if len(weak := np.flatnonzero(quality.stabilities < UNSTABLE)):
        which = enumerated([f"{c + 1} ({min(quality.stabilities[c], 0.59):.2f})" for c in weak])
        subject = f"Cluster {which} is" if len(weak) == 1 else f"Clusters {which} are"
        yield Advice(
            "unstable_clusters",
            f"{subject} unstable: other samples would mostly be divided otherwise. Try another "
            "number of clusters, or do not report these as types.",
        )
    small = sizes.weights < _TINY * sizes.weights.sum()
    if len(large := np.flatnonzero(~small)) > 1 and _all_joined(quality.borders, large):
        yield Advice(
            "smooth_cloud",
            f"The {'large ' * bool(small.any())}clusters run into each other, with no gap between "
            "them. They can summarize the data, but are no evidence of separate types.",
        )
    tiny = np.flatnonzero(small)
    if len(tiny) and segments.subject.noun == "case" and options.count == "auto":
        which = enumerated([f"{c + 1} ({_count(int(sizes.cases[c]), 'case')})" for c in tiny])
        subject = f"Cluster {which} has" if len(tiny) == 1 else f"Clusters {which} each have"
        yield Advice(
            "small_clusters",
            f"{subject} under {_TINY:.0%} of the weight. Rare categories and non-answers make "
            "such clusters: see whether they do here.",
        )


def enumerated(texts: Sequence[str]) -> str:
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last


def _of_borders(borders: Matrix) -> Iterator[str]:
    apart = [str(cluster + 1) for cluster in np.flatnonzero(borders.max(axis=1) < DENSE)]
    rest = np.flatnonzero(~(borders.max(axis=1) < DENSE))
    if len(apart) == len(borders):
        yield "Few cases lie between them."
    elif apart:
        yield f"Few cases lie around cluster{'s' * (len(apart) > 1)} {enumerated(apart)}."
    if len(rest) > 1 and _all_joined(borders, rest):
        subject = "The others" if apart else "They"
        yield f"{subject} are parts of one cloud, with no gap between them."


def _all_joined(borders: Matrix, clusters: Integers) -> bool:
    """Whether one can get from any of these clusters to any other across dense borders."""
    borders = borders[np.ix_(clusters, clusters)]
    reached = np.arange(len(borders)) == 0
    for _ in borders:
        reached |= (borders[reached] >= DENSE).any(axis=0)
    return bool(reached.all())


def _of_measures(measures: Sequence[Measure], cluster: int, critical: float) -> Iterator[str]:
    notable = [m for m in measures if abs(m.test_values[cluster]) > critical]
    for m in sorted(notable, key=lambda m: -abs(m.test_values[cluster]))[:_MOST_MEASURES]:
        mean, overall = _told_apart(m.means[cluster], m.overall)
        yield f"Its mean of “{harmless(m.label)}” is {mean}, against {overall}."


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """With the decimals that show their difference to two digits."""
    decimals = max(0, 1 - int(np.floor(np.log10(abs(first - second)))))
    return f"{first:,.{decimals}f}", f"{second:,.{decimals}f}"


def _percent(value: float) -> str:
    near_an_end = 0 < value < 1 or 99 < value < 100 - 1e-9
    return f"{value:.{int(near_an_end)}f}%"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
