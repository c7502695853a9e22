"""A two-way table of counts, whether it was read as one or counted from cases."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from mca_cli.arrays import Integers, Matrix
from mca_cli.blocks.selection import CaseCounts
from mca_cli.coding.survey_design import Sampling
from mca_cli.engine.design import Spread


@dataclass(frozen=True)
class Side:
    """The variable that forms the rows, or the one that forms the columns."""

    name: str
    label: str
    categories: Sequence[str]  # supplementary and empty ones too
    labels: Sequence[str]
    ordinal: bool = False


@dataclass(frozen=True)
class Survey:
    """What the tests need beside weighted counts. Supplementary cells have no part in it."""

    cases: int
    squared_weights: Matrix  # their sum in each cell
    spread: Spread | None  # of the counts, row after row, under strata or primary units
    basis: str  # in words
    units: float | None = None  # of a grid: the effective number of respondents or primary units


@dataclass(frozen=True)
class Percentages:
    """Of the respondents who were asked about each cell of a grid."""

    observed: Matrix
    expected: Matrix
    test_values: Matrix
    bases: Integers  # unweighted


@dataclass(frozen=True)
class Crosstab:
    rows: Side
    columns: Side
    counts: Matrix  # NaN only where a supplementary row meets a supplementary column
    cases: CaseCounts | None = None  # None for a table that was read as one
    survey: Survey | None = None  # under sampling weights
    sampling: Sampling = field(default_factory=Sampling)
    warnings: Sequence[str] = ()
    percentages: Percentages | None = None  # of a grid
