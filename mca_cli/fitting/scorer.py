"""The scores of the cases in a block."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.coding.coder import Cases
from mca_cli.engine.imputation import Filler
from mca_cli.engine.indicators import Indicators, column_sums
from mca_cli.engine.problem import Problem
from mca_cli.engine.projection import Distance, Projection, QuantifiedDistance
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample


@dataclass(frozen=True)
class Scorer:
    projection: Projection
    answers: Mask  # the slots that count for a supplementary case, whose gaps are never filled
    distance: Distance | QuantifiedDistance | None = None  # a saved model has none
    given: Matrix | None = None  # a configuration: the scores of every row of the data
    filler: Filler | None = None  # imputes the gaps of active cases, and those among `answers`

    @staticmethod
    def of(points: Points, problem: Problem, coefficients: Matrix) -> "Scorer":
        """Under the chi-square distance."""
        weights = problem.weights * problem.active
        kept = problem.weights * problem.kept
        projection = Projection(
            points.bridged(weights), points.bridged(weights[:, None] * coefficients)
        )
        squares = kept**2 / problem.masses
        centre = float(problem.masses[problem.kept].sum())
        distance = Distance(points.spread(squares), points.spread(kept), centre)
        return Scorer(projection, ~points.coder.gaps, distance)

    def answered(self, cases: Cases) -> Vector:
        """m*."""
        if not (supplementary := cases.supplementary).any():
            return cases.answered
        answered = self.projection.only(self.answers).answered(cases.indicators)
        return np.where(supplementary, answered, cases.answered)

    def standard(self, cases: Cases) -> Matrix:
        """X, with NaN for a case that is excluded or has no valid answer."""
        supplementary = cases.supplementary
        answered = self.answered(cases)
        if self.given is not None:
            scores = self.given[cases.block.cases - 1]
        else:
            scores = np.empty((cases.block.size, self.projection.coefficients.shape[1]))
            if cases.active.any():
                scores = self.projection.scores(self.filled(cases), answered)
            if supplementary.any():
                passive = self._supplementary_scores(cases.indicators, answered)
                scores = np.where(supplementary[:, None], passive, scores)
        scores[~(cases.active | supplementary)] = np.nan
        return scores

    def squared_distances(self, cases: Cases) -> Vector:
        assert self.distance is not None
        squared = partial(self.distance.squared, answered=self.answered(cases))
        passive = squared(cases.indicators, columns=self.answers)
        return np.where(
            cases.supplementary, passive, squared(self.filled(cases), columns=self.answers | True)
        )

    def filled(self, cases: Cases) -> Indicators:
        """What the active cases are scored on."""
        return self.filler(cases.indicators) if self.filler else cases.indicators

    def mirrored(self, signs: Vector) -> "Scorer":
        given = None if self.given is None else self.given * signs
        return replace(self, projection=self.projection.scaled(signs), given=given)

    def slot_sums(self, sample: Sample) -> Matrix:
        """G′WX."""
        return sample.fold(self._weighted_sums, "Averaging the scores")

    def supplementary_means(self, sample: Sample) -> Matrix:
        """For each slot, the mean score of the supplementary cases that use it."""
        sums = sample.fold(self._supplementary_sums, "Placing supplementary categories")
        return sums[:, 1:] / np.where(sums[:, :1] > 0, sums[:, :1], np.nan)

    def _supplementary_scores(self, indicators: Indicators, answered: Vector) -> Matrix:
        projection = self.projection.only(self.answers)
        if self.filler is None or not (self.filler.gaps & self.answers).any():
            return projection.scores(indicators, answered)
        real = indicators.times((self.answers & ~self.filler.gaps).astype(float)) > 1e-9
        return projection.scores(self.filler(indicators), answered * real)

    def _weighted_sums(self, cases: Cases) -> Matrix:
        scores = np.nan_to_num(self.standard(cases))
        return column_sums(cases.indicators, cases.weights[:, None] * scores)

    def _supplementary_sums(self, cases: Cases) -> Matrix:
        scores = self.standard(cases)
        counted = cases.supplementary & ~np.isnan(scores[:, 0])
        columns = np.column_stack([counted, np.where(counted[:, None], scores, 0.0)])
        return column_sums(cases.indicators, columns)
