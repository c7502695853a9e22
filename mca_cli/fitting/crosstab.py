"""A two-way table of counts, whether it was read as one or counted from cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mca_cli.arrays import Matrix

if TYPE_CHECKING:
    from mca_cli.coding.roles import CaseCounts


@dataclass(frozen=True)
class Side:
    """The variable that forms the rows, or the one that forms the columns."""

    name: str
    label: str
    categories: Sequence[str]  # supplementary and empty ones too
    labels: Sequence[str]
    ordinal: bool = False


@dataclass(frozen=True)
class Crosstab:
    rows: Side
    columns: Side
    counts: Matrix  # NaN only where a supplementary row meets a supplementary column
    cases: "CaseCounts | None" = None  # None for a table that was read as one
    # Under sampling weights, each cell's sum of squared weights. Kish's effective size is taken
    # over the active cells, which are known only to the fit.
    squared_weights: Matrix | None = None
    warnings: Sequence[str] = ()
