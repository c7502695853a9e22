"""A model: the coding and the solution of an analysis, which place new cases on its map."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection
from mca_cli.blocks.store import Store
from mca_cli.blocks.value_sets import GAPS, typed_number
from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.codebook import UNKNOWN, Codebook
from mca_cli.coding.categories.data_warnings import DataWarnings
from mca_cli.coding.categories.distribution import Distribution, Moments
from mca_cli.coding.categories.tally import Tallies
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Coder
from mca_cli.coding.waves import Wordings
from mca_cli.engine.projection import Projection
from mca_cli.fitting.fit import CaseColumn, Fit, ModelPart
from mca_cli.fitting.points import mode_of
from mca_cli.fitting.scorer import Scorer
from mca_cli.models import unscored
from mca_cli.models.imputation_rule import ImputationRule
from mca_cli.models.new_amounts import AmountScale
from mca_cli.models.typing_rule import typed_columns
from mca_cli.spec.author import Names
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Distance, Method, Range, Spec

Gaps = Literal["fill", "passive"]

_FILLING = ("mode", "extra", "exclude")


@dataclass(frozen=True)
class ModelVariable:
    """An active variable, with only the categories that active cases had."""

    codebook: Codebook
    label: str
    weight: float
    missing: str
    frequencies: Vector
    coordinates: Matrix
    coefficients: Matrix  # what each category adds to a case's normalized scores
    stated_gap: Vector | None = None  # what a gap added in the fit, where `usual_gap` cannot tell
    scale: AmountScale | None = None
    non_answers: tuple[str, ...] = ()  # kept only for `min_answers`

    def bridged(self, book: Codebook, shares: Matrix) -> "ModelVariable":
        """With further categories, which have these shares of its own."""
        return replace(
            self,
            codebook=book,
            frequencies=np.r_[self.frequencies, np.full(len(shares), self.frequencies.max())],
            coordinates=np.r_[self.coordinates, shares @ self.coordinates],
            coefficients=np.r_[self.coefficients, shares @ self.coefficients],
            stated_gap=self.gap,
        )

    @property
    def gap(self) -> Vector | None:
        """What a gap added to the scores in the fit, if it was filled."""
        return self.usual_gap() if self.stated_gap is None else self.stated_gap

    def usual_gap(self) -> Vector | None:
        """The coefficients of its mode, or of its extra category, as `missing` has it."""
        if self.missing == "mode":
            return self.coefficients[mode_of(self.frequencies)]
        book = self.codebook
        last = len(self.frequencies) - 1
        has_values = last in book.lookup.values() or last in book.groups or book.indicator
        extra = self.missing in _FILLING and EXTRA in book.categories[last] and not has_values
        return self.coefficients[last] if extra else None


@dataclass(frozen=True)
class Model:
    title: str | None
    method: Method
    distance: Distance
    normalization: str | float | None
    id: str | None
    inertias: Vector
    offset: Vector
    variables: list[ModelVariable]
    parts: Mapping[str, ModelPart] = field(default_factory=dict)  # of the follow-ups, by their keys
    imputation: ImputationRule | None = None
    analysis: str | None = None  # the method's name, where `method` and `distance` do not tell it
    min_answers: float = 0.0
    wordings: Wordings = field(default_factory=Wordings)
    gaps: Gaps | None = None  # the user's choice for new cases, which is not saved

    @staticmethod
    def of(fit: Fit) -> "Model":
        spec = fit.spec
        projection = fit.scorer.projection.scaled(fit.object_scale)
        active = [index for index, v in enumerate(fit.variables) if v.role == "active"]
        variables = []
        for index in active:
            variable = _variable(fit, index, projection.coefficients)
            gap = _unusual_gap(fit, index, variable, projection.coefficients)
            variables.append(
                replace(variable, stated_gap=gap, scale=AmountScale.of(fit.variables[index]))
            )
        plain = facts_of(Spec(method=spec.method, distance=spec.distance))
        return Model(
            title=spec.title,
            method=spec.method,
            distance=spec.distance,
            normalization=spec.normalization,
            id=spec.id,
            inertias=fit.solution.inertias,
            offset=np.zeros(fit.dimensions) + projection.offset,
            variables=variables,
            parts=fit.model_parts,
            min_answers=spec.min_answers,
            wordings=Wordings.of(spec),
            imputation=_imputation(fit, active),
            analysis=None if fit.method.title == plain.title else fit.method.heading,
        )

    def with_new_amounts(self, blocks: Store[Block]) -> tuple["Model", list[str]]:
        """With a category for each amount of these cases that it lacks; and the warnings."""
        rules = {each.codebook.name: each.codebook.rules for each in self.variables if each.scale}
        if not rules:
            return self, []
        tallies = blocks.fold(partial(Tallies.of, rules, (), Selection())).variables
        warnings = DataWarnings()
        variables = []
        all_shares = []
        for variable in self.variables:
            book = variable.codebook
            shares = np.zeros((0, len(book.categories)))
            if variable.scale:
                values = tallies[book.name].numbers()
                far = variable.scale.warning(book.name, _unlisted(values, book))
                warnings.add(book.name, [far] if far else [])
                book, shares = variable.scale.bridge(book, values)
            variables.append(variable.bridged(book, shares) if len(shares) else variable)
            all_shares.append(shares)
        imputation = self.imputation and self.imputation.bridged(all_shares)
        return replace(self, variables=variables, imputation=imputation), warnings.warnings()

    def coder(self) -> Coder:
        """Every new case is supplementary."""
        variables = [
            Variable(v.codebook, v.label, weight=v.weight, non_answers=frozenset(v.non_answers))
            for v in self.variables
        ]
        return Coder(variables, Selection(cases=[Range(1, 2**62)], min_answers=self.min_answers))

    def columns(self) -> tuple[CaseColumn, ...]:
        """What the parts give each case. A model's scorer gives object scores, with no scaling."""
        unscaled = np.ones(len(self.inertias))
        own = (column for part in self.parts.values() for column in part.columns(unscaled))
        return (*own, *typed_columns(self.parts.get("clusters"), self.coder()))

    @property
    def fills_gaps(self) -> bool:
        """By default with `missing: exclude`, and where a part must give what it gave the fit."""
        if self.gaps:
            return self.gaps == "fill"
        excludes = any(variable.missing == "exclude" for variable in self.variables)
        return bool(self.columns()) or excludes

    @property
    def names(self) -> Names:
        return Names(getattr(self.parts.get("names"), "dimensions", {}))

    def scorer(self, coder: Coder) -> Scorer:
        answers = ~coder.gaps
        answers[answers] = np.concatenate([v.frequencies for v in self.variables]) > 0
        coefficients = np.zeros((len(answers), len(self.inertias)))
        coefficients[~coder.gaps] = np.vstack([v.coefficients for v in self.variables])
        for index, variable in enumerate(self.variables if self.fills_gaps else ()):
            if (filling := variable.gap) is not None:
                gaps = _gap_slots(coder, index)
                answers[gaps] = True
                coefficients[gaps] = filling
        exponent = 0.5 if self.distance == "hellinger" else 1.0
        projection = Projection(coder.weights, coefficients, exponent, self.offset)
        if not (self.imputation and self.fills_gaps):
            return Scorer(projection, answers)
        imputed = np.zeros(len(answers), bool)
        for index, variable in enumerate(self.variables):
            imputed[_gap_slots(coder, index)] = variable.missing == "impute"
        filler = self.imputation.filler(coder, answers, imputed)
        return Scorer(projection, answers | imputed, filler=filler)

    def deleting(self, coder: Coder) -> Vector:
        """1 for each slot that costs a case its scores, as `missing: listwise` did in the fit."""
        slots = np.zeros(len(coder.gaps))
        for index, variable in enumerate(self.variables if self.fills_gaps else ()):
            slots[_gap_slots(coder, index)] = variable.missing == "listwise"
        return slots

    def passive_warnings(self, blocks: Store[Block]) -> list[str]:
        """On the values of new cases that do not count, where one might not expect it."""
        plain = [variable for variable in self.variables if not variable.codebook.indicator]
        imputed = [variable for variable in plain if variable.missing in (*_FILLING, "impute")]
        doubts = {}
        if self.fills_gaps:
            doubts[unscored.NEW_GAPS] = [
                v
                for v in imputed
                if v.gap is None and not (self.imputation and v.missing == "impute")
            ]
            doubts[unscored.DELETED] = [v for v in plain if v.missing == "listwise"]
        elif not self.gaps:
            doubts[unscored.NOT_FILLED] = imputed
        warnings = unscored.of_unseen_values([variable.codebook for variable in plain], blocks)
        warnings += unscored.of_empty_questions([v.codebook for v in plain], blocks)
        for text, variables in doubts.items():
            warnings += unscored.of_gaps(text, [v.codebook for v in variables], blocks)
        return warnings


def _unlisted(values: Distribution, book: Codebook) -> Moments:
    """Without the values that are categories of the model, as a code for no answer may be."""
    numbers, counts = values.table
    if not (book.lookup and len(numbers)):
        return values.moments
    is_new = ~np.isin(numbers, list(map(typed_number, book.lookup)))
    return Moments.of(numbers[is_new], counts[is_new])


def _gap_slots(coder: Coder, index: int) -> Integers:
    """A value that the model has not seen is no gap, and is never filled."""
    book = coder.variables[index].codebook
    first = coder.slots_of(index).start
    return first + len(book.categories) + np.flatnonzero(np.array(book.gaps) != "unseen")


def _unusual_gap(
    fit: Fit, index: int, variable: ModelVariable, coefficients: Matrix
) -> Vector | None:
    """What a gap added in the fit, where the variable's own entry does not tell."""
    span = fit.points.coder.slots_of(index)
    gap = span.start + len(fit.variables[index].codebook.categories)
    if variable.missing not in _FILLING or gap == span.stop or fit.points.slot_points[gap] < 0:
        return None
    usual = variable.usual_gap()
    return None if usual is not None and (usual == coefficients[gap]).all() else coefficients[gap]


def _imputation(fit: Fit, active: list[int]) -> ImputationRule | None:
    if fit.scorer.filler is None:
        return None
    spans = map(fit.points.coder.slots_of, active)
    gaps = fit.points.coder.gaps
    firsts = [span.start + int(gaps[span].argmax()) if gaps[span].any() else None for span in spans]
    return ImputationRule.of(fit.scorer.filler, [_slots(fit, index) for index in active], firsts)


def _slots(fit: Fit, index: int) -> Integers:
    """An indicator table keeps its empty columns, since each row must still sum to 1."""
    book = fit.variables[index].codebook
    points = fit.points
    if book.indicator:
        return points.coder.slots_of(index).start + np.arange(len(book.categories))
    return points.point_slots[points.variables == index]


def _variable(fit: Fit, index: int, coefficients: Matrix) -> ModelVariable:
    variable = fit.variables[index]
    points = fit.points
    book = variable.codebook
    span = points.coder.slots_of(index)
    slots = _slots(fit, index)
    places = {slot - span.start: place for place, slot in enumerate(slots.tolist())}
    names = points.names(slots)
    codebook = replace(
        book,
        categories=tuple(name for _, name, _ in names),
        labels=tuple(label for _, _, label in names),
        gaps=GAPS,
        lookup={key: places[slot] for key, slot in sorted(book.lookup.items()) if slot in places},
        groups=tuple(places.get(slot, UNKNOWN) for slot in book.groups),
    )
    frequencies = points.spread(fit.problem.frequencies)[slots]
    figures = frequencies, points.spread(fit.coordinates)[slots], coefficients[slots]
    missing = "exclude" if variable.excludes_gaps else variable.missing
    saved = ModelVariable(codebook, variable.label, variable.weight, missing, *figures)
    if fit.spec.min_answers:
        # The category that gaps form is no answer either.
        silent = variable.non_answers | {EXTRA}
        saved = replace(saved, non_answers=tuple(c for c in codebook.categories if c in silent))
    return saved
