"""Point the axes the way a saved model's point, so that maps do not mirror from run to run."""

from dataclasses import dataclass

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.data.source import name_key
from mca_cli.engine.axes import congruence
from mca_cli.errors import DataError
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.points import Points
from mca_cli.followups.catalogue import read_model
from mca_cli.spec.model import Spec

# Lorenzo-Seva and ten Berge (2006) find no likeness of meaning below this.
_UNLIKE = 0.85


@dataclass(frozen=True)
class Alignment:
    signs: Vector
    own: Vector  # congruence with the model's dimension of the same number, once aligned
    closest: Integers
    best: Vector
    shared: int  # categories

    def warnings(self) -> list[str]:
        shown = self.own.clip(max=_UNLIKE - 0.01)  # rounding must not lift it to the threshold
        return [
            f"dimension {s + 1} is unlike the saved model's (congruence {shown[s]:.2f})"
            + (f", and closer to its dimension {other + 1}." if other != s else ".")
            for s, other in enumerate(self.closest)
            if self.own[s] < _UNLIKE
        ]


def shared_points(spec: Spec, points: Points) -> dict[int, Vector]:
    """The active points that the model has too, with its coordinates of them."""
    assert spec.align_to is not None
    model = read_model(spec.align_to)
    # Names match whatever their letter case, unless that is all that tells two of them apart.
    names = [variable.codebook.name for variable in model.variables]
    match = name_key if len(set(map(name_key, names))) == len(names) else str
    saved = {
        (match(variable.codebook.name), category): coordinates
        for variable in model.variables
        for category, coordinates in zip(
            variable.codebook.categories, variable.coordinates, strict=True
        )
    }
    keys = [(match(variable), category) for variable, category in points.keys]
    shared = {p: saved[key] for p, key in enumerate(keys) if key in saved and points.kept[p]}
    if len(shared) < 2:
        raise DataError(
            f"{spec.origin.of('align_to')}: {spec.align_to} has no active categories in "
            "common with this analysis. Give a model of the same variables."
        )
    return shared


def align(fit: Fit) -> Alignment:
    saved = shared_points(fit.spec, fit.points)
    shared = list(saved)
    target = np.array(list(saved.values()))
    matrix = congruence(fit.coordinates[shared], target, fit.problem.masses[shared])
    own = np.full(fit.dimensions, np.nan)  # the model may have fewer dimensions
    own[: len(matrix.diagonal())] = matrix.diagonal()
    likeness = np.abs(matrix)
    signs = np.where(own < 0, -1.0, 1.0)
    return Alignment(signs, np.abs(own), likeness.argmax(axis=1), likeness.max(axis=1), len(shared))
