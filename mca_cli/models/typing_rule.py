"""The typing tool's rule: points for the answers to a few questions, which give the cluster."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix, Vector
from mca_cli.coding.coder import Cases, Coder
from mca_cli.errors import DataError
from mca_cli.fitting.fit import CaseColumn
from mca_cli.models.file.json_fields import get, items, numbers, require


class Question(NamedTuple):
    position: int  # among the active variables, whose names a new file may spell otherwise
    name: str
    points: Mapping[str, Vector]  # for each category, and then for each cluster


@dataclass(frozen=True)
class TypingRule:
    questions: Sequence[Question]
    constants: Vector  # the points that everyone starts with
    titles: tuple[str, ...]  # of the clusters

    def column(self, coder: Coder) -> CaseColumn:
        active = [j for j, variable in enumerate(coder.variables) if variable.role == "active"]
        self.check(len(active))
        per_slot = np.zeros((len(coder.gaps), len(self.constants) + 1))
        for question in self.questions:
            index = active[question.position]
            categories = coder.variables[index].codebook.categories
            for slot, category in enumerate(categories, coder.slots_of(index).start):
                if category in question.points:
                    per_slot[slot] = [*question.points[category], 1]
        values = partial(_numbers, per_slot, self.constants)
        return CaseColumn("typed_cluster", "Cluster by the typing tool", values, self.titles)

    def check(self, variables: int) -> None:
        if any(question.position >= variables for question in self.questions):
            raise DataError("the model's typing tool is damaged. Save the model again.")

    def renumbered(self) -> "TypingRule":
        """For a model that has only these questions, in this order."""
        questions = [each._replace(position=at) for at, each in enumerate(self.questions)]
        return replace(self, questions=questions)

    def to_json(self) -> dict[str, Any]:
        questions = [
            {
                "position": position + 1,
                "name": name,
                "answers": [{"category": c, "points": own.tolist()} for c, own in points.items()],
            }
            for position, name, points in self.questions
        ]
        return {"constants": self.constants.tolist(), "questions": questions}

    @staticmethod
    def read(entry: dict[str, Any], titles: tuple[str, ...]) -> "TypingRule":
        questions = []
        for question in items(entry, "questions", dict):
            points = {
                get(answer, "category", str): numbers(answer, "points", len(titles))
                for answer in items(question, "answers", dict)
            }
            position = get(question, "position", int) - 1
            require(position >= 0, "position")
            questions.append(Question(position, get(question, "name", str), points))
        require(bool(questions), "questions")
        return TypingRule(questions, numbers(entry, "constants", len(titles)), titles)


@dataclass(frozen=True)
class ToolAlone:
    """Stands in for the clusters of a model, whose own rule needs every question."""

    typing: TypingRule
    names: tuple[str, ...]

    def columns(self, to_scores: Vector) -> tuple[CaseColumn, ...]:
        return ()

    def to_json(self) -> dict[str, Any]:
        return {"typing": self.typing.to_json()}


def typed_columns(clusters: Any, coder: Coder) -> tuple[CaseColumn, ...]:
    """The tool's cluster, given that part of a model. Where it has no other, it is the cluster."""
    if not (clusters and clusters.typing):
        return ()
    column = clusters.typing.column(coder)
    if not isinstance(clusters, ToolAlone):
        return (column,)
    number = column._replace(name="cluster")
    name = column._replace(name="cluster_name", label="Cluster name", as_text=True)
    return (number, name) if clusters.names else (number,)


def typed(per_slot: Matrix, constants: Vector, cases: Cases) -> Integers:
    """From 0, and −1 for a case that answers none. The last column of `per_slot` marks answers."""
    sums = cases.indicators.times(per_slot)
    return np.where(sums[:, -1] > 0, (sums[:, :-1] + constants).argmax(axis=1), -1)


def _numbers(per_slot: Matrix, constants: Vector, cases: Cases, standard: Matrix) -> Vector:
    labels = typed(per_slot, constants, cases)
    return np.where((labels < 0) | ~cases.included, np.nan, labels + 1.0)
