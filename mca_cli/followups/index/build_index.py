"""`index`: one dimension as a score from 0 to 100, with percentiles and quantile groups."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.statistics import ratio
from mca_cli.errors import AnalysisError, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scorer import Scorer
from mca_cli.followups.findings import Findings
from mca_cli.followups.index import direction, index_tables
from mca_cli.followups.index.index_rule import IndexRule, combined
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
from mca_cli.spec.segments import Index
from mca_cli.tables.multiple import analysis_of

if TYPE_CHECKING:
    from mca_cli.followups.index.area_scores import Areas
    from mca_cli.followups.index.fit_areas import AreaFit

_UNEQUAL = 0.5  # a group may be this much above or below its share without advice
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
    spec = solver_input.spec
    assert spec.index
    direction.high_points(spec, solver_input.points)
    if spec.index.areas:
        from mca_cli.followups.index import fit_areas

        fit_areas.check(solver_input)
    if spec.index.weight:
        _check_weight(solver_input, spec.index.weight)


def run(fit: Fit) -> Findings:
    plan = fit.spec.index
    assert plan
    axis = direction.dimension_of(fit)
    scale = fit.object_scale
    areas = None
    area_fits: Sequence[AreaFit] = ()
    if plan.areas:
        from mca_cli.followups.index.fit_areas import fit_areas

        areas, area_fits = fit_areas(fit, axis)
    scores = fit.sample.derive(partial(_active_scores, fit.scorer, scale, axis, areas, plan.weight))
    rule = replace(index_rule(scores, axis, plan.shares), name=plan.name, areas=areas)
    summing = partial(_sums, fit.scorer, scale, rule, plan.weight)
    sums = fit.sample.fold(summing, "Describing the groups")
    groups = sums.groups()
    profiles = Profiles.of(fit, sums.slots)
    fit.notes.advise(*direction.doubts(fit), *_of_ties(rule, groups, plan))
    kinds = {
        "index_groups": TableKind(lambda _: index_tables.index_groups(groups, plan), default=True),
        "index_points": _points_kind(fit, rule, area_fits),
        "index_profile": TableKind(
            partial(index_tables.index_profile, fit, profiles), ("variables",), True
        ),
        "index_areas": TableKind(lacking="it needs `index.areas`"),
    }
    if area_fits:
        table = partial(index_tables.index_areas, area_fits, rule)
        kinds["index_areas"] = TableKind(lambda _: table(), default=True)
    return Findings(
        tables=kinds,
        columns=rule.columns(scale),
        model_parts={"index": rule},
        statements=(_statement(fit, axis, groups, profiles),),
        methods=tuple(_methods(plan)),
        plots=(PlotSpec("index_distribution"), PlotSpec("index_profile")),
        exhibits={
            "index_distribution": (
                rule.values,
                np.diff(rule.cumulative, prepend=0),
                rule.groups(rule.values),
            )
        },
    )


def _points_kind(fit: Fit, rule: IndexRule, area_fits: Sequence["AreaFit"]) -> TableKind:
    if fit.fixed:
        return TableKind(lacking="the scores are held fixed, so no answer adds to them")
    card = Scorecard.of(fit, rule)
    fit.notes.advise(*card.advice(fit, rule.dimension))
    cards = [Scorecard.of_area(fit, area, rule) for area in area_fits] or [card]
    return TableKind(partial(index_tables.index_points, fit, cards), ("variables",), True)


def _check_weight(solver_input: SolverInput, column: str) -> None:
    positive, invalid = solver_input.sample.fold(partial(_usable_weights, column))
    if not positive:
        raise AnalysisError(
            f"{solver_input.spec.origin.of('index', 'weight')}: no active case has a positive "
            f"{quoted(column)}. Choose another column."
        )
    if invalid:
        solver_input.sample.notes.warn(
            f"{quoted(column)} is negative or empty in {invalid:,} of the active cases. They get "
            "an index and a group, but do not count in the sizes of the groups."
        )


def _usable_weights(column: str, cases: Cases) -> Integers:
    given = cases.block.numbers[column][cases.active]
    return np.array([np.sum(given > 0), np.sum(~(given >= 0))])


def _group_weights(column: str | None, cases: Cases) -> Vector:
    return cases.weights * np.fmax(cases.block.numbers[column], 0) if column else cases.weights


def _methods(plan: Index) -> Iterator[str]:
    if plan.areas:
        yield (
            f"Each area of “{plan.areas}” was also analysed alone, without the variables that are "
            "constant there. The common score was regressed on the area's own, and the fitted "
            "values take its place in the index (Rutstein, 2008)."
        )
    if plan.weight:
        yield f"In the groups of the index, the weight of a case is multiplied by “{plan.weight}”."


def _active_scores(
    scorer: Scorer,
    scale: Vector,
    axis: int,
    areas: "Areas | None",
    weight: str | None,
    cases: Cases,
) -> Scores:
    scores = combined(cases.block, scorer.standard(cases) * scale, axis, areas)
    rows = cases.active & ~np.isnan(scores)
    return scores[rows], _group_weights(weight, cases)[rows]


def _sums(
    scorer: Scorer, scale: Vector, rule: IndexRule, weight: str | None, cases: Cases
) -> _Sums:
    index = rule.index(cases.block, scorer.standard(cases) * scale)
    count = len(rule.cuts) + 1
    groups = rule.groups(index)
    rows = cases.active & (groups >= 0)
    own = groups[rows]
    index = index[rows]
    weights = _group_weights(weight, cases)[rows]
    totals = [np.bincount(own, amounts, count) for amounts in (None, weights, weights * index)]
    ends = np.full((2, count), -np.inf)
    for end, values in zip(ends, (index, -index), strict=True):
        np.maximum.at(end, own, values)
    return _Sums(np.array(totals, float), ends, slot_counts(cases, groups, count))


def _of_ties(rule: IndexRule, groups: index_tables.Groups, plan: Index) -> Iterator[Advice]:
    percents = 100 * groups.weighted / groups.weighted.sum()
    wanted = 100 * np.array(plan.shares)
    if (abs(percents - wanted) > _UNEQUAL * wanted).any():
        meant = f"{wanted[0]:.3g}% each" if isinstance(plan.groups, int) else "the shares asked for"
        tied = np.diff(rule.cumulative, prepend=0)
        yield Advice(
            "index_ties",
            f"The groups of the index hold from {percents.min():.0f}% to {percents.max():.0f}% of "
            f"the weight, not {meant}, because {tied.max():.0f}% have the same index "
            f"({rule.values[tied.argmax()]:.1f}). Use fewer groups, or add variables that tell "
            "those cases apart.",
            dimension=rule.dimension + 1,
        )


def _statement(fit: Fit, axis: int, groups: index_tables.Groups, profiles: Profiles) -> Statement:
    filled = np.flatnonzero(groups.weighted)
    mean = np.average(groups.mean[filled], weights=groups.weighted[filled])
    by_areas = ", found in each area and joined," if fit.spec.index and fit.spec.index.areas else ""
    text = f"Dimension {axis + 1}{by_areas} is scaled from 0 to 100, with a mean of {mean:.1f}."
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
