"""A fitted multiple correspondence analysis, and the numbers that follow from it.

docs/formulas.md gives the formulas. A matrix has a column for each dimension, and a row for each
point unless it says otherwise.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Cases
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.engine import statistics
from mca_cli.engine.many_tests import findings, two_sided_p
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import Spectrum
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.inference.category_tests import category_tests
from mca_cli.fitting.inference.sample_size import Basis, basis
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.scorer import Scorer
from mca_cli.notes import Notes
from mca_cli.spec import normalization
from mca_cli.spec.methods import MethodFacts, facts_of
from mca_cli.spec.model import Spec

# A unit of the fourth decimal, and so safe for the three that are printed.
PRINTED_PRECISION = 1e-4
# A point with less inertia than this lies at the centre, but for rounding error.
_NO_INERTIA = 1e-13


class CaseColumn(NamedTuple):
    """What a follow-up gives each case, beside its scores."""

    name: str
    label: str
    # From a block and its standard scores, NaN where they are. It may be sent to another machine.
    values: Callable[[Cases, Matrix], Vector]
    categories: tuple[str, ...] = ()  # the labels of the values 1, 2, ..., unless it is a measure
    as_text: bool = False  # the labels stand in place of the values

    @property
    def style(self) -> Literal["text", "count", "figure"]:
        """How a table prints it."""
        if self.as_text:
            return "text"
        return "count" if self.categories else "figure"


class ModelPart(Protocol):
    """What a follow-up keeps in a saved model, to give new cases what it gave the fit's own."""

    def columns(self, to_scores: Vector) -> tuple[CaseColumn, ...]:
        """`to_scores` turns what a scorer gives into the object scores."""

    def to_json(self) -> dict[str, Any]:
        """Its entry in the file. The follow-up's `read_part` reads it back."""


class CategoryStatistics(NamedTuple):
    """Every category that is shown: the points, and those that only supplementary cases use.

    Mass, inertia and contribution are those of one copy of a weighted variable.
    """

    slots: Integers
    variables: Integers
    names: list[tuple[str, str, str]]  # variable, category, label
    active: Mask
    copies: Vector
    frequencies: Vector
    coordinates: Matrix
    test_values: Matrix
    freedoms: Vector  # of the test values
    masses: Vector
    inertias: Vector
    contributions: Matrix
    squared_cosines: Matrix

    def findings(self) -> Mask:
        """For each dimension, the categories outside the axes that clearly lie off its centre."""
        found = np.zeros(self.test_values.shape, bool)
        tested = ~self.active & ~np.isnan(self.test_values).all(axis=1)
        if tested.any():
            p = two_sided_p(self.test_values[tested], self.freedoms[tested])
            found[tested] = findings(p, self.variables[tested])
        return found


@dataclass(frozen=True)
class Fit:
    spec: Spec
    sample: Sample
    points: Points
    problem: Problem
    spectrum: Spectrum
    solution: Solution
    scorer: Scorer
    held_deviations: Vector | None = None  # of a fixed configuration
    source: Source | None = None  # for its labels; given before the follow-ups run
    columns: tuple[CaseColumn, ...] = ()
    model_parts: Mapping[str, ModelPart] = field(default_factory=dict)

    @property
    def method(self) -> MethodFacts:
        return facts_of(self.spec)

    @property
    def notes(self) -> Notes:
        return self.sample.notes

    @property
    def dimensions(self) -> int:
        return len(self.solution.inertias)

    @property
    def fixed(self) -> bool:
        return self.held_deviations is not None

    @property
    def variables(self) -> list[Variable]:
        """Those analysed. The ones that are only described come after them in the coder."""
        return [
            variable for variable in self.sample.coder.variables if variable.role != "described"
        ]

    @property
    def numeric_labels(self) -> dict[str, str]:
        """Of the supplementary measurements, by name."""
        typed = {variable.name: variable.label for variable in self.spec.variables}
        info = self.source.info if self.source else {}
        return {
            name: typed.get(name) or info.get(name, ColumnInfo()).label or name
            for name in self.spec.supplementary.numeric
        }

    @property
    def has_passive_gaps(self) -> bool:
        return bool(self.sample.with_passive_gaps)

    @property
    def sampled(self) -> bool:
        """Whether the spec calls its weights sampling weights. Tests go by `sample.sampling`."""
        return self.spec.weight is not None and self.spec.weight.kind == "sampling"

    @cached_property
    def basis(self) -> Basis:
        return basis(self.sample)

    @property
    def powers(self) -> tuple[float, float]:
        """Of the singular values, in the object scores and in the category coordinates."""
        return normalization.powers(self.spec.normalization, simple=False)

    @property
    def object_scale(self) -> Vector:
        """From standard to normalized object scores."""
        if self.held_deviations is not None:
            return self.held_deviations
        return self.solution.inertias ** (self.powers[0] / 2)

    @property
    def category_scale(self) -> Vector:
        """From standard to normalized category coordinates; in proportion to held scores."""
        object_power, category_power = self.powers
        inertias = self.solution.inertias
        if self.held_deviations is not None:
            return self.held_deviations * inertias ** ((category_power - object_power) / 2)
        return inertias ** (category_power / 2)

    @property
    def coordinates(self) -> Matrix:
        """Of the points."""
        return self.solution.standard * self.category_scale

    @property
    def real_frequencies(self) -> Vector:
        """Of the points. The two of a measurement are no groups of cases, and have none."""
        is_measured = np.array([variable.codebook.deviation > 0 for variable in self.variables])
        return np.where(is_measured[self.points.variables], np.nan, self.problem.frequencies)

    def discrimination(self) -> Matrix:
        return statistics.discrimination(
            self.solution.quantifications, self.problem, len(self.variables)
        )

    def mirrored(self, signs: Vector) -> "Fit":
        solution = self.solution.mirrored(signs)
        scorer = self.scorer.mirrored(signs)
        return replace(self, solution=solution, scorer=scorer)

    def extended(
        self, columns: tuple[CaseColumn, ...], model_parts: Mapping[str, ModelPart]
    ) -> "Fit":
        """With what the follow-ups add. Without any it is this fit, and keeps its cache."""
        if not (columns or model_parts):
            return self
        return replace(self, columns=columns, model_parts=model_parts)

    @cached_property
    def categories(self) -> CategoryStatistics:
        problem = self.problem
        solution = self.solution
        points = self.points
        unseen = self._unseen()
        coordinates = points.spread(self.coordinates, np.nan)
        if unseen.any():
            means = self.scorer.supplementary_means(self.sample)[unseen]
            coordinates[unseen] = ratio(means, self._centroid_scale) * self.category_scale
        absent = self._absent()
        coordinates[absent] = 0.0
        slots = np.sort(np.r_[points.point_slots, np.flatnonzero(unseen | absent)])

        def shown(per_point: Matrix, blank: float = np.nan) -> Matrix:
            return points.spread(per_point, blank)[slots]

        active = problem.kept & (not self.fixed)
        squares = solution.loadings**2
        along_axes = solution.inertias if solution.correlations is None else solution.variances
        inertias = solution.point_inertias
        copies = points.coder.copies[points.point_slots]
        contributions = np.where(active[:, None], squares / copies[:, None], np.nan)
        # A category that every case has lies at the centre, and makes no angle with any axis.
        lengths = np.where(inertias > _NO_INERTIA, inertias, np.nan)[:, None]
        tests = category_tests(self.sample, points, self.scorer, solution.centroids)
        return CategoryStatistics(
            slots=slots,
            variables=points.coder.slot_variables[slots],
            names=points.names(slots),
            active=(shown(active.astype(float), 0) > 0) | absent[slots],
            copies=points.coder.copies[slots],
            frequencies=shown(self.real_frequencies, 0),
            coordinates=coordinates[slots],
            test_values=shown(tests.values),
            freedoms=shown(tests.freedoms, np.inf),
            masses=shown(problem.masses / copies, 0),
            inertias=np.where(absent[slots], 0.0, shown(inertias / copies)),
            contributions=np.where(absent[slots, None], 0.0, shown(contributions)),
            squared_cosines=shown(squares * along_axes / lengths),
        )

    def _unseen(self) -> Mask:
        """The slots of categories that only supplementary cases use."""
        coder = self.sample.coder
        analysed = (coder.slot_variables < len(self.variables)) & ~coder.gaps
        return analysed & (self.points.slot_points < 0) & (self.sample.sums.supplementary > 0)

    def _absent(self) -> Mask:
        """The slots of the whole sample's active categories that no case of its class has."""
        absent = np.zeros(len(self.points.slot_points), bool)
        if whole := self.sample.whole:
            points = Points.of(whole.coder, whole.sums)
            absent[points.point_slots[points.kept]] = True
        return absent & (self.points.slot_points < 0)

    @property
    def _centroid_scale(self) -> Vector:
        """A centroid over its standard coordinate, for a category that took no part in the fit."""
        solution = self.solution
        if not self.method.nested:
            return np.sqrt(solution.inertias / solution.object_inertias)
        return np.sqrt(solution.variances if self.method.chi_square else solution.inertias)
