"""The tables that describe the clusters by variables, categories and measurements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.followups.clusters.contrasts import Contrasts, Measure
from mca_cli.followups.profiles import measured
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.table import Grid, Heading, Row, Table, table_of
from mca_cli.spec.model import TableSpec
from mca_cli.tables import layout

_MOST_ABOVE = 8
_MOST_BELOW = 4  # categories of a cluster, in a brief table
RANKS_ONLY = "Active variables made the clusters, so their tests only rank them."


class _Trait(NamedTuple):
    cluster: int
    variable: str
    category: str
    label: str
    role: str
    percent_in_cluster: float
    percent_overall: float
    percent_of_category: float
    vtest: float


def cluster_variables(fit: Fit, contrasts: Contrasts, choice: TableSpec) -> Table:
    strengths = np.nan_to_num([test.cramers_v for test in contrasts.chi_squares], nan=-1)
    order = np.argsort(-strengths.round(9), kind="stable")
    order = order[layout.chosen(fit.variables, choice)[order] & ~measured(fit)[order]]
    tests = [contrasts.chi_squares[index] for index in order]
    columns: Columns = [
        layout.variable_stub(fit.variables, order),
        Column("role", [fit.variables[index].role for index in order]),
        Column("cramers_v", [test.cramers_v for test in tests], "Cramér's V"),
        Column("chi_square", [test.statistic for test in tests], "Chi-Square", "percent"),
        Column("df", [test.df for test in tests], "df", "count"),
        Column("p", [test.p for test in tests], "Sig.", "p"),
    ]
    notes = [f"{RANKS_ONLY} {fit.basis.text}", *layout.stem_notes(fit.variables)]
    return Declaration("Variables by Cluster", columns, notes).table("cluster_variables")


def cluster_description(
    contrasts: Contrasts, titles: Sequence[str], basis: str, choice: TableSpec
) -> Table:
    """`titles` are those of the variables. The eye gets only the categories that stand out."""
    profiles = contrasts.profiles
    title = "What Sets the Clusters Apart"
    wanted = [not choice.variables or name in choice.variables for name, _, _ in profiles.names]
    clusters = range(profiles.counts.shape[1])
    percents = profiles.percents
    shares = 100 * ratio(profiles.counts, profiles.counts.sum(axis=1, keepdims=True))
    overall = contrasts.overall_percents
    roles = layout.roles(profiles.active)

    def trait(cluster: int, row: int) -> _Trait:
        figures = percents[row, cluster], overall[row], shares[row, cluster]
        cells = map(float, (*figures, contrasts.test_values[row, cluster]))
        return _Trait(cluster + 1, *profiles.names[row], roles[row], *cells)

    def ranked(cluster: int) -> list[int]:
        values = np.nan_to_num(contrasts.test_values[profiles.shown, cluster]).round(9)
        return [r for r in profiles.shown[np.argsort(-values, kind="stable")] if wanted[r]]

    def striking(cluster: int) -> list[int]:
        above, below = ([r for r in contrasts.strongest(cluster, s) if wanted[r]] for s in (1, -1))
        if choice.brief:
            above = above[:_MOST_ABOVE]
            below = below[:_MOST_BELOW]
        return above + below[::-1]

    def grids() -> list[Grid]:
        rows = [
            Row((str(c + 1), titles[profiles.variables[r]], profiles.names[r][2]), trait(c, r)[5:])
            for c in clusters
            for r in striking(c)
        ]
        headings = [
            Heading(("% in Cluster",), "percent"),
            Heading(("% Overall",), "percent"),
            Heading(("% of Category",), "percent"),
            Heading(("Test Value",), "percent"),
        ]
        shown = f"Categories whose test value is beyond ±{contrasts.critical_value:.2f}"
        if contrasts.borne_out is not None:
            shown += " (a supplementary one only if its variable passes Holm's correction)"
        if choice.brief:
            shown += f": for each cluster, at most {_MOST_ABOVE} above and {_MOST_BELOW} below"
        reading = "“% of Category” is the part of the category that lies in the cluster."
        notes = [f"{shown}. {reading} {basis}"]
        return [Grid(title, ("Cluster", "Variable", "Category"), headings, rows, notes)]

    traits = [trait(cluster, row) for cluster in clusters for row in ranked(cluster)]
    return table_of("cluster_description", title, layout.as_columns(_Trait._fields, traits), grids)


def cluster_numeric(measures: Sequence[Measure], basis: str, choice: TableSpec) -> Table | None:
    chosen = [each for each in measures if not choice.variables or each.name in choice.variables]
    if not chosen:
        return None
    count = len(chosen[0].means)
    rows = chosen * count  # the measurements of cluster 1, then those of cluster 2, ...

    def by_cluster(figures: Sequence[Vector]) -> list[float]:
        return np.transpose(figures).ravel().tolist()

    columns: Columns = [
        Stub("cluster", np.arange(1, count + 1).repeat(len(chosen)), "Cluster"),
        Stub("variable", [row.name for row in rows], "Variable", [row.label for row in rows]),
        Column("mean", by_cluster([each.means for each in chosen]), "Mean", "measure"),
        Column("overall_mean", [row.overall for row in rows], "Overall Mean", "measure"),
        Column("sd", by_cluster([each.deviations for each in chosen]), "Std. Dev.", "measure"),
        Column("vtest", by_cluster([each.test_values for each in chosen]), "Test Value", "percent"),
    ]
    return Declaration("Measurements by Cluster", columns, [basis]).table("cluster_numeric")
