"""The index as points for each answer, and the ordinal variables whose points run against it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.errors import listed
from mca_cli.fitting.fit import Fit
from mca_cli.followups.index.index_rule import IndexRule
from mca_cli.notes import Advice
from mca_cli.spec import snippets
from mca_cli.spec.rules.relations import could_have
from mca_cli.tables import layout

if TYPE_CHECKING:
    from mca_cli.followups.index.fit_areas import AreaFit

PER_UNIT = "(per unit)"
_MOST_NAMED = 5
_SLIGHT = 0.05  # of a variable's range of points: a smaller step back is not worth advice


def trend(values: Vector, slight: float) -> str:
    """A step back of no more than a `slight` part of their range does not count."""
    least = slight * np.ptp(values)
    if (np.maximum.accumulate(values) - values).max() <= least:
        return "rises"
    return "mixed" if (values - np.minimum.accumulate(values)).max() > least else "falls"


class Scorecard(NamedTuple):
    rows: Integers  # the active points of the fit
    names: list[tuple[str, str, str]]  # variable, category, label
    points: Vector
    area: "AreaFit | None" = None

    @staticmethod
    def of_area(whole: Fit, area: "AreaFit", rule: IndexRule) -> "Scorecard":
        """Its rows are points of the whole fit."""
        lowest, highest = (np.array([rule.lowest, rule.highest]) - area.intercept) / area.slope
        card = Scorecard.of(area.fit, replace(rule, lowest=lowest, highest=highest))
        places = {key: point for point, key in enumerate(whole.points.keys)}
        rows = np.array([places[area.fit.points.keys[row]] for row in card.rows])
        return card._replace(rows=rows, area=area)

    @staticmethod
    def of(fit: Fit, rule: IndexRule) -> "Scorecard":
        """Each variable's lowest answer gets an equal part of the lowest possible index."""
        projection = fit.scorer.projection.scaled(fit.object_scale)
        axis = rule.dimension
        rows = np.flatnonzero(fit.points.active)
        unit = 100 / (rule.highest - rule.lowest)
        divisor = fit.points.coder.variable_weight**projection.exponent
        points = unit * projection.coefficients[fit.points.point_slots[rows], axis] / divisor
        offset = (np.zeros(fit.dimensions) + projection.offset)[axis]
        _, owners = np.unique(fit.points.variables[rows], return_inverse=True)
        names = fit.points.names(fit.points.point_slots[rows])
        slopes = np.zeros(len(rows))
        for index, variable in enumerate(fit.variables):
            if variable.role == "active" and (deviation := variable.codebook.deviation):
                # Its two points lie a standard deviation below and above its mean.
                low, high = np.flatnonzero(fit.points.variables[rows] == index)[:2]
                slopes[high] = (points[high] - points[low]) / (2 * deviation)
                points[[low, high]] = (
                    points[[low, high]].mean() - slopes[high] * variable.codebook.cuts[0]
                )
                names[low] = variable.name, "(start)", "To start with"
                names[high] = variable.name, PER_UNIT, "For each unit"
        least = np.full(owners.max() + 1, np.inf)
        np.minimum.at(least, owners, points)
        floor = least.sum() - unit * (offset + rule.lowest)
        points = (points - least[owners] + floor / len(least)).round(10) + 0.0
        return Scorecard(rows, names, np.where([n[1] == PER_UNIT for n in names], slopes, points))

    def advice(self, fit: Fit, axis: int) -> Iterator[Advice]:
        answers = (
            fit.points.kept[self.rows] & ~fit.points.coder.gaps[fit.points.point_slots[self.rows]]
        )
        owners = fit.points.variables[self.rows]
        trends = {
            index: trend(points[::-1] if variable.reverse else points, _SLIGHT)
            for index, variable in enumerate(fit.variables)
            if variable.ordinal
            and not variable.codebook.deviation
            and len(points := self.points[answers & (owners == index)]) > 1
        }
        falling, uneven = ([n for n, t in trends.items() if t == way] for way in ("falls", "mixed"))
        titles = [variable.title for variable in layout.shown(fit.variables)] if trends else []

        def named(variables: list[int]) -> str:
            return listed([titles[index] for index in variables], _MOST_NAMED)

        if falling:
            message = (
                f"The later categories of {named(falling)} lower the index. That is right only "
                "if they are ordered from high to low: check their `order`, and `high`."
            )
            yield Advice("index_order", message, dimension=axis + 1)
        if uneven:
            message = (
                f"The points of {named(uneven)} do not follow the order of the categories, so a "
                "step up can lower the index. Merge the categories that are out of order"
            )
            if could_have(fit.spec, "level"):
                message += ", or hold them in order."
                names = [fit.variables[index].name for index in uneven[:_MOST_NAMED]]
                remedy = snippets.variable_options({name: {"level": "ordinal"} for name in names})
            else:
                message += "."
                remedy = ""
            yield Advice("index_order", message, remedy, axis + 1)
