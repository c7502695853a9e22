"""The figures that the checks of a multiple correspondence analysis share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.errors import listed, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.sample_size import effective_size
from mca_cli.followups.batteries import largest_battery
from mca_cli.followups.diagnostics.score_moments import ScoreMoments, glance
from mca_cli.tables import layout

_MOST_NAMED = 3
LONGEST_LIST = 90  # names, and characters


@dataclass(frozen=True)
class Evidence:
    """Vectors and masks have an entry for each point."""

    fit: Fit

    @cached_property
    def contributions(self) -> Matrix:
        squares = np.nan_to_num(self.fit.solution.loadings**2) * self.fit.problem.kept[:, None]
        return np.nan_to_num(ratio(squares, squares.sum(axis=0)))

    @cached_property
    def variable_contributions(self) -> Matrix:
        return self.per_variable(self.contributions)

    @cached_property
    def shares(self) -> Vector:
        return self.fit.problem.frequencies / self.fit.problem.total_weight

    @cached_property
    def counts(self) -> Vector:
        """How many cases have each, about."""
        sample = self.fit.sample
        size = sample.sums.counts.active.cases if sample.sampling.sampled else sample.total_weight
        return self.shares * size

    @cached_property
    def extra(self) -> Mask:
        """The categories that are made of gaps."""
        return self.fit.sample.coder.gaps[self.fit.points.point_slots]

    @cached_property
    def non_answers(self) -> Mask:
        """Known by their labels."""
        found = {
            (variable.name, category)
            for variable in self.fit.variables
            if variable.role == "active"
            for category in variable.apparent_non_answers
        }
        return np.array([key in found for key in self.fit.points.keys]) & ~self.extra

    @cached_property
    def unanswered(self) -> Mask:
        """For each slot: a gap or a non-answer of an active variable, with no point of its own
        that shapes the axes."""
        coder = self.fit.sample.coder
        points = self.fit.points
        own = points.spread((self.extra & points.kept).astype(float)) > 0
        set_aside = points.spread((self.non_answers & ~points.kept).astype(float)) > 0
        present = self.fit.sample.sums.frequencies > 0
        return coder.active & present & ((coder.gaps & ~own) | set_aside)

    @cached_property
    def unanswered_shares(self) -> Vector:
        """For each variable."""
        sample = self.fit.sample
        weights = sample.sums.frequencies * self.unanswered / sample.total_weight
        return group_sums(weights, sample.coder.slot_variables, len(sample.coder.variables))

    @cached_property
    def size(self) -> float:
        """The effective number of cases."""
        return effective_size(self.fit.sample, self.fit.points)

    @cached_property
    def battery(self) -> Integers | None:
        return largest_battery(self.fit)

    @cached_property
    def glance(self) -> ScoreMoments | None:
        return glance(self.fit, self.unanswered)

    def per_variable(self, per_point: Matrix) -> Matrix:
        return group_sums(per_point, self.fit.points.variables, len(self.fit.variables))

    def leading(self, chosen: Mask, s: int) -> Integers:
        """Those of the points that contribute to a dimension, the largest first."""
        order = np.argsort(-self.contributions[:, s].round(6), kind="stable")
        return order[chosen[order]]

    def named(self, points: Integers) -> str:
        """Such as `"Don't know" of "q1", "q2"; "Refused" of "q1" and 5 more`."""
        own = self.fit.points
        shown = layout.shown(self.fit.variables)
        first = points[:_MOST_NAMED]
        pairs = zip(own.variables[first], own.names(own.point_slots[first]), strict=True)
        names = [(shown[j].title, label) for j, (_, _, label) in pairs]
        while len(text := _by_label(names)) > LONGEST_LIST and len(names) > 1:
            names.pop()
        unnamed = len(points) - len(names)
        return f"{text} and {unnamed:,} more" if unnamed > 0 else text

    def names(self, variables: Sequence[int] | Integers) -> list[str]:
        return [self.fit.variables[j].name for j in variables]


def _by_label(names: Sequence[tuple[str, str]]) -> str:
    owners: dict[str, list[str]] = {}
    for variable, label in names:
        owners.setdefault(label, []).append(variable)
    return "; ".join(f"{quoted(label)} of {listed(own)}" for label, own in owners.items())
