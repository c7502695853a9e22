"""A finished analysis, as renderers and figures see it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.report.table import Table
from mca_cli.spec.model import Spec, TableSpec

if TYPE_CHECKING:
    import pyarrow as pa

    from mca_cli.data.source import Source


class ShownVariable(NamedTuple):
    name: str
    label: str
    ordinal: bool = False


class Axis(NamedTuple):
    inertia: float  # principal coordinates are standard ones times its square root
    percent: float | None
    rate: str  # what the percentage is of, such as "raw inertia"


class Objects(NamedTuple):
    """A block of the cases that have scores, as in the `object_scores` table."""

    cases: Integers
    ids: "pa.Array | None"
    scores: Matrix
    weights: Vector
    active: Mask
    groups: Integers | None  # index into `group_labels`; -1 where missing
    group_labels: Sequence[str]


@dataclass(frozen=True)
class Analysis:
    title: str
    spec: Spec  # resolved: it names every variable and repeats the run
    source: "Source"
    warnings: list[str]
    builders: Mapping[str, Callable[[TableSpec], Table | None]]  # in the order of a report
    defaults: Sequence[TableSpec]
    variables: Sequence[ShownVariable] = ()  # of a two-way table: its rows, then its columns
    axes: Sequence[Axis] = ()
    joint_percent: float | None = None  # of a joint analysis, whose axes have none of their own
    normalization: str = ""  # in words, for captions
    # The powers (a, b) of the singular value in the objects' (rows') and categories' (columns')
    # coordinates: 0 is standard and 1 principal.
    powers: tuple[float, float] = (0.0, 1.0)
    # Streams the cases, grouped by an analysed variable or by a column that a plot names.
    objects: Callable[[str | None], Iterator[Objects]] | None = None
    # Bootstrap covariance of the coordinates of each (variable, category).
    covariances: Mapping[tuple[str, str], Matrix] = field(default_factory=dict)
    # Streams "object_scores", "transformed" or "discretized", row for row with the input.
    case_data: Callable[[str], Iterator["pa.RecordBatch"]] | None = None
    # Filled as figures are drawn, which only some formats do.
    figure_warnings: list[str] = field(default_factory=list)

    def table(self, name: str) -> Table | None:
        """A table by name, or None where this analysis has no rows for it."""
        return self._build(TableSpec(name))

    def tables(self) -> list[Table]:
        """The tables that the spec chose, or those of the default report."""
        chosen = self.defaults if self.spec.tables is None else self.spec.tables
        if any(choice.name == "all" for choice in chosen):
            chosen = [TableSpec(name) for name in self.builders]
        tables = [table for choice in chosen if (table := self._build(choice))]
        names = {table.name for table in tables}
        return [replace(t, grids=list) if t.part_of in names else t for t in tables]

    def _build(self, choice: TableSpec) -> Table | None:
        builder = self.builders.get(choice.name)
        return builder(choice) if builder else None
