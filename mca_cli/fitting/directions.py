"""The directions among the categories that an analysis may use."""

from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Matrix
from mca_cli.fitting.fit import Fit


class Directions(NamedTuple):
    columns: Matrix  # (kept points, directions), each of unit length
    variables: Integers  # of each direction

    @staticmethod
    def of(columns: Matrix, variables: Integers) -> "Directions":
        lengths = np.linalg.norm(columns, axis=0)
        left = lengths > 1e-12
        return Directions(columns[:, left] / lengths[left], variables[left])


def directions_of(fit: Fit) -> Directions:
    """One for each category of a nominal variable, and one for a variable with a level."""
    problem = fit.problem
    owners = problem.variables[problem.kept]
    if fit.solution.values is None:
        return Directions(np.eye(len(owners)), owners)
    quantified = (problem.scale * fit.solution.values)[problem.kept]
    is_nominal = np.isnan(quantified)
    scaled = np.unique(owners[~is_nominal])
    joined = np.nan_to_num(quantified)[:, None] * (owners[:, None] == scaled)
    columns = np.c_[np.eye(len(owners))[:, is_nominal], joined]
    return Directions.of(columns, np.r_[owners[is_nominal], scaled])
