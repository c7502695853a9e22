"""`clusters.typing`: choose a few questions that recover the clusters, and see how well they do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import islice
from operator import add
from typing import NamedTuple

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.coding.coder import Cases, Coder
from mca_cli.engine.discriminant import GroupSums, Scores, best_first, scores
from mca_cli.engine.statistics import ratio
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.clusters.contrasts import Labelling
from mca_cli.followups.profiles import slot_counts
from mca_cli.models.typing_rule import Question, TypingRule, typed
from mca_cli.phrases import counted
from mca_cli.spec.model import Spec

FOLDS = 10
GOOD = 0.8  # the hit rate that `auto` seeks
_FIRST_TRY = 8  # questions, after which `auto` doubles their number
_MOST = 100
_FEWEST_CASES = 2 * FOLDS
_MOST_ANSWERS = limits.DENSE_CATEGORIES // 2  # each fold holds their products


class Typing(NamedTuple):
    rule: TypingRule
    confusions: Matrix  # (questions, true cluster, typed cluster): weights of the held-out cases

    @property
    def hit_rates(self) -> Vector:
        return _hit_rates(self.confusions)


@dataclass(frozen=True)
class _Coding:
    """The answers that a tool may ask for: the categories that active cases have."""

    variables: list[int]
    questions: list[Integers]  # the answers of each
    slots: Mask  # those that are answers
    shares: Vector  # of each answer, among those to its question

    @staticmethod
    def of(fit: Fit) -> "_Coding":
        coder = fit.sample.coder
        by_variable = candidates(fit.points)
        slots = np.concatenate(list(by_variable.values()))
        ends = np.cumsum([len(own) for own in by_variable.values()])
        frequencies = [fit.sample.sums.frequencies[own] for own in by_variable.values()]
        return _Coding(
            variables=list(by_variable),
            questions=np.split(np.arange(len(slots)), ends[:-1]),
            slots=np.isin(np.arange(len(coder.gaps)), slots),
            shares=np.concatenate([own / own.sum() for own in frequencies]),
        )

    def centred(self, by_answer: Matrix) -> Matrix:
        """From sums of indicators to sums of centred ones."""
        totals = np.add.reduceat(by_answer, [own[0] for own in self.questions])
        sizes = [len(own) for own in self.questions]
        return by_answer - self.shares[:, None] * totals.repeat(sizes, axis=0)

    def sums(self, raw: GroupSums) -> GroupSums:
        products = self.centred(self.centred(raw.products).T)
        return GroupSums(products, self.centred(raw.by_group), raw.weights, raw.cases)

    def fitted(self, sums: GroupSums, chosen: Sequence[int]) -> Scores:
        """In whole points for each answer as it is given, and so none for a gap."""
        found = scores(sums, np.concatenate([self.questions[question] for question in chosen]))
        ends = np.cumsum([len(self.questions[question]) for question in chosen])
        parts = zip(chosen, np.split(found.points, ends[:-1]), strict=True)
        points = np.vstack([own - self.shares[self.questions[q]] @ own for q, own in parts])
        return Scores(found.answers, points.round() + 0.0, found.constants.round() + 0.0)


def candidates(points: Points) -> dict[int, Integers]:
    """The slots of each active variable's answers. An uncut measurement has no list of them."""
    coder = points.coder
    found = {}
    for index, variable in enumerate(coder.variables):
        slots = points.point_slots[(points.variables == index) & ~coder.gaps[points.point_slots]]
        if variable.role == "active" and not variable.codebook.fractional and len(slots) > 1:
            found[index] = slots
    return found


def check(spec: Spec, points: Points, cases: int) -> None:
    assert spec.clusters
    wanted = spec.clusters.typing
    place = spec.origin.of("clusters", "typing")
    found = candidates(points)
    if len(found) < (wanted if isinstance(wanted, int) else 1):
        raise AnalysisError(
            f"{place}: a typing tool asks active variables that have a list of answers, and there "
            f"{'is' if len(found) == 1 else 'are'} {len(found)}. Ask for fewer, or discretize the "
            "measurements."
        )
    if (answers := sum(map(len, found.values()))) > _MOST_ANSWERS:
        raise AnalysisError(
            f"{place}: the questions have {answers:,} answers, and a typing tool chooses among at "
            f"most {_MOST_ANSWERS:,}. Merge categories, or leave variables out."
        )
    if cases < _FEWEST_CASES:
        raise AnalysisError(
            f"{place}: a typing tool cannot be tested on {counted(cases, 'case')}: it takes "
            f"{_FEWEST_CASES}. Remove `typing`."
        )


def search(fit: Fit, labelling: Labelling, titles: tuple[str, ...]) -> Typing:
    assert fit.spec.clusters
    wanted = fit.spec.clusters.typing
    coding = _Coding.of(fit)
    summing = partial(_fold_sums, fit.sample.coder.active, coding.slots, labelling, len(titles))
    folds = [coding.sums(raw) for raw in fit.sample.fold(summing, "Choosing questions")]
    whole = reduce(add, folds)
    tested = partial(_cross_validate, fit, coding, labelling, [whole.without(f) for f in folds])
    if isinstance(wanted, int):
        confusions = tested(wanted)
    else:
        most = min(len(coding.questions), _MOST)
        confusions = tested(min(_FIRST_TRY, most))
        while _hit_rates(confusions).max() < GOOD and len(confusions) < most:
            confusions = tested(min(2 * len(confusions), most))
        # The first to reach the goal or, if none does, the best.
        confusions = confusions[: np.minimum(_hit_rates(confusions), GOOD).argmax() + 1]
    chosen = list(islice(best_first(whole, coding.questions), len(confusions)))
    return Typing(_rule(fit.sample.coder, coding, chosen, whole, titles), confusions)


def _hit_rates(confusions: Matrix) -> Vector:
    return np.nan_to_num(ratio(np.trace(confusions, axis1=1, axis2=2), confusions.sum(axis=(1, 2))))


def _folds_of(cases: Cases) -> Integers:
    """By the golden ratio, so that no rhythm in the order of the rows can fill one fold."""
    return (cases.block.cases * 0.6180339887498949 % 1 * FOLDS).astype(int)


class _Folds(tuple[GroupSums, ...]):
    """They add fold by fold."""

    def __add__(self, other: object) -> "_Folds":
        assert isinstance(other, _Folds)
        return _Folds(map(add, self, other))


def _fold_sums(active: Mask, slots: Mask, labelling: Labelling, count: int, cases: Cases) -> _Folds:
    labels = np.where(cases.active, labelling(cases), -1)
    folds = _folds_of(cases)
    found = []
    for fold in range(FOLDS):
        own = (folds == fold) & (labels >= 0)
        products = cases.indicators.cross(cases.weights * own, active)
        found.append(
            GroupSums(
                products=products[np.ix_(slots, slots[active])],
                by_group=slot_counts(cases, np.where(own, labels, -1), count)[slots],
                weights=np.bincount(labels[own], cases.weights[own], count).astype(float),
                cases=float(own.sum()),
            )
        )
    return _Folds(found)


def _cross_validate(
    fit: Fit, coding: _Coding, labelling: Labelling, trainings: list[GroupSums], most: int
) -> Matrix:
    """Each fold is typed by questions and points that were chosen without it."""
    rules = []
    for sums in trainings:
        chosen = list(islice(best_first(sums, coding.questions), most))
        rules.append([coding.fitted(sums, chosen[:count]) for count in range(1, most + 1)])
    testing = partial(_confusions, np.flatnonzero(coding.slots), labelling, rules)
    return fit.sample.fold(testing, "Testing the typing tool")


def _confusions(
    slots: Integers, labelling: Labelling, rules: list[list[Scores]], cases: Cases
) -> Matrix:
    labels = labelling(cases)
    folds = np.where(cases.active & (labels >= 0), _folds_of(cases), -1)
    count = len(rules[0][0].constants)
    confusions = np.zeros((len(rules[0]), count * count))
    size = len(cases.indicators.sums(cases.weights))
    for fold, own in enumerate(rules):
        for step, rule in enumerate(own):
            per_slot = np.zeros((size, count + 1))
            per_slot[slots[rule.answers]] = np.c_[rule.points, np.ones(len(rule.points))]
            given = typed(per_slot, rule.constants, cases)
            rows = (folds == fold) & (given >= 0)
            pairs = labels[rows] * count + given[rows]
            confusions[step] += np.bincount(pairs, cases.weights[rows], count * count)
    return confusions.reshape(-1, count, count)


def _rule(
    coder: Coder, coding: _Coding, chosen: list[int], sums: GroupSums, titles: tuple[str, ...]
) -> TypingRule:
    found = coding.fitted(sums, chosen)
    points = dict(zip(np.flatnonzero(coding.slots)[found.answers], found.points, strict=True))
    active = [j for j, variable in enumerate(coder.variables) if variable.role == "active"]
    questions = []
    for index in (coding.variables[question] for question in chosen):
        book = coder.variables[index].codebook
        slots = enumerate(book.categories, coder.slots_of(index).start)
        own = {category: points[slot] for slot, category in slots if slot in points}
        questions.append(Question(active.index(index), book.name, own))
    return TypingRule(questions, found.constants, titles)
