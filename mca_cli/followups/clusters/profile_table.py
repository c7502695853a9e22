"""The table that a client gets: a column for each cluster, and a row for each answer."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import zip_longest
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix
from mca_cli.coding.coder import Cases
from mca_cli.engine.many_tests import LEVEL, two_sided_p
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import answers
from mca_cli.fitting.inference.design_tests import Split, spreads
from mca_cli.fitting.points import Points
from mca_cli.followups.clusters import sentences
from mca_cli.followups.clusters.contrasts import Contrasts, Labelling
from mca_cli.followups.clusters.segments import Sizes
from mca_cli.followups.profiles import Profiles, slot_counts
from mca_cli.report.table import Cell, Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_TITLE = "Profile of the Clusters"
_FEWEST = 10  # effective cases in a base, under which a percentage is not tested
_COLUMNS = ("variable", "category", "label", "cluster", "percent", "overall", "above", "base")
_READING = (
    "Percent of those who answer. A letter names a cluster that this one exceeds, at 5% with "
    "Bonferroni's correction for the pairs of its row. A marked figure is above the total. Active "
    "variables made the clusters, so their tests only describe them."
)


class Described(NamedTuple):
    """The clusters of a fit, with all that their profile needs."""

    fit: Fit
    titles: Sequence[str]
    sizes: Sizes
    contrasts: Contrasts
    labelling: Labelling


def cluster_profile(clusters: Described, choice: TableSpec) -> Table | None:
    profiles = clusters.contrasts.profiles
    wanted = layout.chosen(clusters.fit.variables, choice)[profiles.variables]
    rows = [row for row in profiles.shown.tolist() if wanted[row]]
    return _table(clusters, rows, _TITLE, with_bases=True) if rows else None


def brief_profile(clusters: Described) -> Table:
    """For slides: the answers for which each cluster stands out most."""
    rows = {
        row
        for cluster in range(len(clusters.titles))
        for part in sentences.named(clusters.contrasts, cluster)
        for row in part
    }
    return _table(clusters, sorted(rows), f"{_TITLE}, in Brief", with_bases=False)


def _table(clusters: Described, rows: list[int], title: str, with_bases: bool) -> Table:
    profiles = clusters.contrasts.profiles
    people, effective = _bases(clusters)
    exceeds = _exceeds(clusters, effective)
    percents = profiles.percents.tolist()
    overall = clusters.contrasts.overall_percents.tolist()
    records = [
        (
            *profiles.names[row],
            cluster + 1,
            percents[row][cluster],
            overall[row],
            " ".join(map(str, np.flatnonzero(exceeds[row, cluster]) + 1)) or None,
            int(people[row, cluster]),
        )
        for row in rows
        for cluster in range(len(clusters.titles))
    ]
    block = layout.as_columns(_COLUMNS, records)
    grid = partial(_grid, clusters, title, rows, people if with_bases else None, exceeds)
    return table_of("cluster_profile", title, block, lambda: [grid()])


def _bases(clusters: Described) -> tuple[Integers, Matrix]:
    """For each category and cluster: how many answer its variable, and their effective number."""
    fit = clusters.fit
    weights = clusters.contrasts.profiles.bases
    if not fit.sample.sampling.sampled:  # any weights are then so many people
        return weights.round().astype(int), weights
    sums = fit.sample.fold(partial(_powers, clusters.labelling, len(clusters.titles)))
    people, squares = (Profiles.of(fit, part).bases for part in sums)
    return people.round().astype(int), ratio(weights**2, squares)


def _powers(labelling: Labelling, count: int, cases: Cases) -> Matrix:
    labels = labelling(cases)
    return np.array([slot_counts(cases, labels, count, power) for power in (0, 2)])


def _exceeds(clusters: Described, effective: Matrix) -> Mask:
    """(categories, clusters, clusters): the first cluster has significantly more of it."""
    profiles = clusters.contrasts.profiles
    count = len(clusters.titles)
    shares = profiles.percents / 100
    differences = shares[:, :, None] - shares[:, None, :]
    if clusters.fit.sample.sampling.design:
        variances = _design_variances(clusters)
    else:
        pooled = ratio(_paired(profiles.counts), _paired(profiles.bases))
        variances = pooled * (1 - pooled) * _paired(ratio(1.0, effective))
    values = ratio(differences, np.sqrt(np.where(variances > 1e-20, variances, 0)))
    freedoms = np.full(len(values), clusters.fit.basis.freedom or np.inf)
    p = two_sided_p(values.reshape(len(values), -1), freedoms).reshape(values.shape)
    enough = effective >= _FEWEST
    pairs = count * (count - 1) / 2
    return (differences > 0) & (p < LEVEL / pairs) & enough[:, :, None] & enough[:, None, :]


def _paired(by_cluster: Matrix) -> Matrix:
    return by_cluster[:, :, None] + by_cluster[:, None, :]


def _design_variances(clusters: Described) -> Matrix:
    """Of the differences between the clusters' shares, from how the design's units vary."""
    fit = clusters.fit
    profiles = clusters.contrasts.profiles
    count = len(clusters.titles)
    shares = np.nan_to_num(profiles.percents / 100)
    own = {j: shares[profiles.variables == j] for j in np.unique(profiles.variables).tolist()}
    splits = partial(_deviations, fit.points, own, clusters.labelling)
    found = spreads(fit.sample, splits, [(np.zeros(len(each)), count) for each in own.values()])
    totals = np.concatenate([spread.covariances for spread in found])
    covariances = ratio(totals, profiles.bases[:, :, None] * profiles.bases[:, None, :])
    return _paired(np.diagonal(covariances, axis1=1, axis2=2)) - 2 * covariances


def _deviations(
    points: Points, shares: dict[int, Matrix], labelling: Labelling, cases: Cases
) -> Iterator[Split]:
    labels = labelling(cases)
    for variable, own in shares.items():
        given = answers(points, cases, variable)
        values = np.eye(len(own))[given] - own.T[labels]
        yield Split(np.where(given < 0, -1, labels), own.shape[1], values)


def _letter(cluster: int) -> str:
    """A to Z, and then A2 to Z2."""
    turn, place = divmod(cluster, len(ascii_uppercase))
    return ascii_uppercase[place] + (str(turn + 1) if turn else "")


def _grid(
    clusters: Described, title: str, rows: list[int], people: Integers | None, exceeds: Mask
) -> Grid:
    """With `people`, a variable that not everyone answers has a row for its own base."""
    fit, titles, sizes, contrasts, _ = clusters
    profiles = contrasts.profiles
    headings = [Heading(("Total", "%"), "tenths")]
    for cluster, name in enumerate(titles):
        headings.append(Heading((name, "%"), "tenths"))
        headings.append(Heading((name, f"({_letter(cluster)})"), "text"))
    questions = layout.block_labels(fit.variables, whole=True)
    above_total = [set(contrasts.strongest(cluster, 1).tolist()) for cluster in range(len(titles))]
    percents = profiles.percents.tolist()
    overall = contrasts.overall_percents.tolist()
    shares = 100 * sizes.weights / sizes.weights.sum()
    everyone = (sizes.cases if fit.sample.sampling.sampled else sizes.weights).round().astype(int)
    body = [
        Row(("All cases", "Size"), _cells(100.0, shares.tolist()), total=True),
        _base_row("All cases", everyone, total=True),
    ]
    for row, following in zip_longest(rows, rows[1:]):
        variable = profiles.variables[row]
        letters = ["".join(map(_letter, np.flatnonzero(own).tolist())) for own in exceeds[row]]
        marked = [1 + 2 * cluster for cluster, own in enumerate(above_total) if row in own]
        cells = _cells(overall[row], percents[row], letters)
        body.append(Row((questions[variable], profiles.names[row][2]), cells, strong=marked))
        is_last = following is None or profiles.variables[following] != variable
        if is_last and people is not None and (people[row] != everyone).any():
            body.append(_base_row(questions[variable], people[row]))
    notes = [f"{_READING} {fit.basis.text}", *layout.stem_notes(fit.variables)]
    return Grid(title, ("Variable", "Category"), headings, body, notes)


def _base_row(heading: str, people: Integers, total: bool = False) -> Row:
    cells = _cells(f"n={people.sum():,}", [f"n={count:,}" for count in people.tolist()])
    return Row((heading, "Base"), cells, total)


def _cells(total: Cell, figures: Sequence[Cell], letters: Sequence[str] = ()) -> list[Cell]:
    pairs = zip(figures, letters or [""] * len(figures), strict=True)
    return [total, *(cell for pair in pairs for cell in pair)]
