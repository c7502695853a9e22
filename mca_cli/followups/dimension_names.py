"""`names.dimensions`: point each named axis its way, and keep the names in a model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.errors import AnalysisError
from mca_cli.fitting.fit import CaseColumn, Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.findings import Findings
from mca_cli.followups.named_point import AT_THE_CENTRE, in_words, named_points
from mca_cli.methods.solver_input import SolverInput
from mca_cli.models.file.json_fields import Entry, get
from mca_cli.spec.author import DimensionName
from mca_cli.spec.model import Spec

_WORDS = ("name", "low", "high")


@dataclass(frozen=True)
class SavedNames:
    dimensions: Mapping[str, DimensionName]

    def columns(self, to_scores: Vector) -> tuple[CaseColumn, ...]:
        return ()

    def to_json(self) -> dict[str, Any]:
        return {
            number: {key: getattr(named, key) for key in _WORDS}
            for number, named in self.dimensions.items()
        }

    @staticmethod
    def read(entry: Entry, dimensions: int) -> "SavedNames":
        names = {}
        for number in entry:
            words = get(entry, number, dict)
            name, low, high = (get(words, key, str) for key in _WORDS)
            names[number] = DimensionName(name, low, high)
        return SavedNames(names)


def check(solver_input: SolverInput) -> None:
    for number in solver_input.spec.names.dimensions:
        _high_points(solver_input.spec, solver_input.points, number)


def run(fit: Fit) -> Findings:
    return Findings(model_parts={"names": SavedNames(fit.spec.names.dimensions)})


def orient(fit: Fit) -> Fit:
    """With the categories of `has` on the positive side."""
    signs = np.ones(fit.dimensions)
    for number in fit.spec.names.dimensions:
        axis = int(number) - 1
        high = _high_points(fit.spec, fit.points, number)
        if axis >= fit.dimensions or not high:
            continue
        marks = [in_words(fit.points, point) for point in high]
        signs[axis] = sign_of(fit.spec, number, marks, fit.solution.centroids[high, axis])
        index = fit.spec.index
        if signs[axis] < 0 and index and index.high and index.dimension == axis + 1:
            raise AnalysisError(
                f"{fit.spec.origin.of('names', 'dimensions', number, 'has')}: {marks[0]} lies at "
                "the other end from `index.high`. Name the same end in both."
            )
    return fit.mirrored(signs)


def sign_of(spec: Spec, number: str, marks: list[str], positions: Vector) -> float:
    """The side on which all the marks of a dimension lie."""
    place = spec.origin.of("names", "dimensions", number, "has")
    for mark, position in zip(marks, positions, strict=True):
        if not abs(position) >= AT_THE_CENTRE:
            raise AnalysisError(
                f"{place}: {mark} lies at the centre of dimension {number}, so it marks neither "
                "end. Name another category."
            )
        if position * positions[0] < 0:
            raise AnalysisError(
                f"{place}: {marks[0]} and {mark} lie at opposite ends of dimension {number}. "
                "Keep one, and see whether the name still fits."
            )
    return float(np.sign(positions[0]))


def _high_points(spec: Spec, points: Points, number: str) -> list[int]:
    keys = ("names", "dimensions", number, "has")
    return named_points(spec, points, spec.names.dimensions[number].has, keys)
