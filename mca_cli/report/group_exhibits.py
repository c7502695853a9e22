"""What the figures of `compare` draw."""

from collections.abc import Sequence
from typing import NamedTuple

from mca_cli.arrays import Integers, Matrix


class Paths(NamedTuple):
    """The matrices are groups × paths × dimensions. NaN is a cell without cases."""

    title: str  # of the grouping
    groups: Sequence[str]
    names: Sequence[str]  # of the paths
    means: Matrix
    lower: Matrix
    upper: Matrix


class Panels(NamedTuple):
    groups: Sequence[str]
    of_map: Matrix  # points × dimensions
    of_groups: Matrix  # groups × points × dimensions
    congruences: Matrix
    variables: Integers  # of each point
