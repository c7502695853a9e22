"""Linear discriminant analysis on questions, and the choice of the few that tell groups apart.

It needs only sums over the cases. An answer is coded by its centred indicators and a gap by zeros,
so that a question which is not answered speaks for no group.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.sums import Additive

POINTS = 100  # for a unit of the log odds. Whole points add up alike in any program.
_RIDGE = 2.0  # cases' worth of doubt in each answer, which tames the rare ones


@dataclass(frozen=True)
class GroupSums(Additive):
    """Weighted sums over some cases."""

    products: Matrix  # (answers, answers)
    by_group: Matrix  # (answers, groups)
    weights: Vector  # of the groups
    cases: float

    def without(self, part: "GroupSums") -> "GroupSums":
        return GroupSums(
            self.products - part.products,
            self.by_group - part.by_group,
            (self.weights - part.weights).clip(0),
            self.cases - part.cases,
        )

    @property
    def ridge(self) -> float:
        return _RIDGE * float(self.weights.sum()) / self.cases

    @property
    def inverse_weights(self) -> Vector:
        """0 for a group with no case here."""
        present = self.weights > 1e-9 * self.weights.sum()
        return present / np.where(present, self.weights, 1)


class Scores(NamedTuple):
    """A case goes to the first of the groups for which it has the most points."""

    answers: Integers
    points: Matrix  # (answers, groups)
    constants: Vector


def best_first(sums: GroupSums, questions: Sequence[Integers]) -> Iterator[int]:
    """Each question in turn is the one that adds most to Pillai's trace.

    `questions` has the answers of each. What so many answers would add by chance is taken off.
    """
    total = sums.weights.sum()
    means = sums.by_group.sum(axis=1) / total
    products = sums.products - total * np.outer(means, means) + sums.ridge * np.eye(len(means))
    crossed = (sums.by_group - np.outer(means, sums.weights)) * np.sqrt(sums.inverse_weights)
    unexplained = np.count_nonzero(sums.inverse_weights) - 1.0
    left = list(range(len(questions)))
    while left:
        gains = _gains(products, crossed, [questions[question] for question in left])
        chance = np.array([len(questions[q]) - 1 for q in left]) * unexplained / sums.cases
        best = int((gains - chance).round(10).argmax())
        own = questions[left[best]]
        yield left.pop(best)
        unexplained -= gains[best]
        slopes = np.linalg.solve(products[np.ix_(own, own)], products[own]).T
        crossed = crossed - slopes @ crossed[own]
        products = products - slopes @ products[own]


def _gains(products: Matrix, crossed: Matrix, questions: Sequence[Integers]) -> Vector:
    """Questions with as many answers are solved together."""
    sizes = np.array([len(answers) for answers in questions])
    gains = np.empty(len(questions))
    for size in set(sizes.tolist()):
        own = np.array([answers for answers in questions if len(answers) == size])
        solved = np.linalg.solve(products[own[:, :, None], own[:, None, :]], crossed[own])
        gains[sizes == size] = (solved * crossed[own]).sum(axis=(1, 2))
    return gains


def scores(sums: GroupSums, answers: Integers) -> Scores:
    """Fisher's classification functions, with the sizes of the groups as their priors."""
    total = sums.weights.sum()
    means = sums.by_group[answers] * sums.inverse_weights
    within = sums.products[np.ix_(answers, answers)] - means @ sums.by_group[answers].T
    slopes = total * np.linalg.solve(within + sums.ridge * np.eye(len(answers)), means)
    priors = np.log(np.maximum(sums.weights / total, 1e-300))
    constants = priors - (slopes * means).sum(axis=0) / 2
    return Scores(answers, POINTS * slopes, POINTS * constants)
