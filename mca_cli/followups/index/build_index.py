"""`index`: one dimension as a score from 0 to 100, with percentiles and quantile groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.findings import Findings
from mca_cli.followups.index import direction, index_tables
from mca_cli.followups.index.index_rule import IndexRule
from mca_cli.followups.index.percentiles import Scores, index_rule
from mca_cli.followups.index.scorecard import Scorecard
from mca_cli.followups.profiles import Profiles, short_names, slot_counts
from mca_cli.methods.solver_input import SolverInput
from mca_cli.notes import Advice
from mca_cli.report.analysis import Statement
from mca_cli.report.category_points import category_points
from mca_cli.report.poles import ends
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import TableKind
from mca_cli.spec.plots import PlotSpec
from mca_cli.tables.multiple import analysis_of

_UNEQUAL = 0.5  # a group may be this much above or below its equal share without advice
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Sums:
    totals: Matrix  # for each group: its cases, their weight, and the weighted sum of their index
    ends: Matrix  # its highest index, and the negative of its lowest
    slots: Matrix

    def __add__(self, other: "_Sums") -> "_Sums":
        ends = np.maximum(self.ends, other.ends)
        return _Sums(self.totals + other.totals, ends, self.slots + other.slots)

    def groups(self) -> index_tables.Groups:
        cases, weighted, sums = self.totals
        upper, lower = np.where(cases > 0, self.ends, np.nan)
        return index_tables.Groups(
            0.0 - lower, upper, cases.astype(int), weighted, ratio(sums, weighted)
        )


def check(solver_input: SolverInput) -> None:
    direction.high_points(solver_input.spec, solver_input.points)


def run(fit: Fit) -> Findings:
    assert fit.spec.index
    axis = direction.dimension_of(fit)
    scale = fit.object_scale
    scores = fit.sample.derive(partial(_active_scores, fit.scorer, scale, axis))
    rule = index_rule(scores, axis, fit.spec.index.groups)
    sums = fit.sample.fold(partial(_sums, fit.scorer, scale, rule), "Describing the groups")
    groups = sums.groups()
    profiles = Profiles.of(fit, sums.slots)
    fit.notes.advise(*direction.doubts(fit), *_of_ties(rule, groups))
    points = TableKind(lacking="the scores are held fixed, so no answer adds to them")
    if not fit.fixed:
        card = Scorecard.of(fit, rule)
        fit.notes.advise(*card.advice(fit, axis))
        points = TableKind(partial(index_tables.index_points, fit, card), ("variables",), True)
    kinds = {
        "index_groups": TableKind(lambda _: index_tables.index_groups(groups, axis), default=True),
        "index_points": points,
        "index_profile": TableKind(
            partial(index_tables.index_profile, fit, profiles), ("variables",), True
        ),
    }
    return Findings(
        tables=kinds,
        columns=rule.columns(scale),
        model_parts={"index": rule},
        statements=(_statement(fit, axis, groups, profiles),),
        plots=(PlotSpec("index_distribution"), PlotSpec("index_profile")),
        exhibits={
            "index_distribution": (
                rule.values,
                np.diff(rule.cumulative, prepend=0),
                rule.groups(rule.values),
            )
        },
    )


def _active_scores(scorer: Scorer, scale: Vector, axis: int, cases: Cases) -> Scores:
    scores = scorer.standard(cases)[:, axis] * scale[axis]
    rows = cases.active & ~np.isnan(scores)
    return scores[rows], cases.weights[rows]


def _sums(scorer: Scorer, scale: Vector, rule: IndexRule, cases: Cases) -> _Sums:
    index = rule.index(scorer.standard(cases) * scale)
    count = len(rule.cuts) + 1
    groups = rule.groups(index)
    rows = cases.active & (groups >= 0)
    own = groups[rows]
    index = index[rows]
    weights = cases.weights[rows]
    totals = [np.bincount(own, amounts, count) for amounts in (None, weights, weights * index)]
    ends = np.full((2, count), -np.inf)
    for end, values in zip(ends, (index, -index), strict=True):
        np.maximum.at(end, own, values)
    return _Sums(np.array(totals, float), ends, slot_counts(cases, groups, count))


def _of_ties(rule: IndexRule, groups: index_tables.Groups) -> Iterator[Advice]:
    percents = 100 * groups.weighted / groups.weighted.sum()
    equal = 100 / len(percents)
    if (abs(percents - equal) > _UNEQUAL * equal).any():
        tied = np.diff(rule.cumulative, prepend=0)
        yield Advice(
            "index_ties",
            f"The groups of the index hold from {percents.min():.0f}% to {percents.max():.0f}% of "
            f"the weight, not {equal:.3g}% each, because {tied.max():.0f}% have the same index "
            f"({rule.values[tied.argmax()]:.1f}). Use fewer groups, or add variables that tell "
            "those cases apart.",
            dimension=rule.dimension + 1,
        )


def _statement(fit: Fit, axis: int, groups: index_tables.Groups, profiles: Profiles) -> Statement:
    filled = np.flatnonzero(groups.cases)
    mean = np.average(groups.mean[filled], weights=groups.weighted[filled])
    text = f"Dimension {axis + 1} is scaled from 0 to 100, with a mean of {mean:.1f}."
    low, high = profiles.percents[:, filled[[0, -1]]].T
    # The same categories as the summary has at the dimension's upper end.
    assert fit.source is not None
    analysis = analysis_of(fit, fit.source)
    _, upper = ends(analysis, category_points(analysis), axis, _MOST_NAMED)
    rows = [fit.points.keys.index((point.variable.name, point.category)) for point in upper]
    if rows := [row for row in rows if high[row] > low[row]]:
        names = short_names(fit, rows)
        parts = [f"“{harmless(names[r])}” from {low[r]:.0f}% to {high[r]:.0f}%" for r in rows]
        text += (
            f" From the lowest of its {len(groups.cases)} groups to the highest, these rise: "
            f"{'; '.join(parts)}."
        )
    return Statement("Index", text)
