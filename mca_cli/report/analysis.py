"""A finished analysis, as renderers and figures see it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.notes import Advice, Notes
from mca_cli.report.author_names import named_grid
from mca_cli.report.for_readers import without_keys
from mca_cli.report.naming.variable_names import ShownVariable as ShownVariable
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Table, TableKind
from mca_cli.spec import tables
from mca_cli.spec.methods import MethodFacts, facts_of
from mca_cli.spec.model import Spec, TableSpec
from mca_cli.spec.plots import PlotSpec

if TYPE_CHECKING:
    import pyarrow as pa

    from mca_cli.data.source import Source


class Axis(NamedTuple):
    inertia: float  # principal coordinates are standard ones times its square root
    percent: float | None
    rate: str  # what the percentage is of, such as "raw inertia"


class Statement(NamedTuple):
    topic: str
    text: str

    @property
    def in_full(self) -> str:
        return harmless(f"{self.topic}. {self.text}" if self.topic else self.text)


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
    notes: Notes
    catalogue: Mapping[str, TableKind]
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
    # The same for a two-way table, on a map that has the given powers.
    covariances_at: Callable[[tuple[float, float]], Mapping[tuple[str, str], Matrix]] | None = None
    summarized: bool = False  # as a first look is
    statements: Sequence[Statement] = ()  # of the follow-ups, for the opening summary
    methods: Sequence[str] = ()  # what they did, for a paper
    further_plots: Sequence[PlotSpec] = ()  # theirs, among the default figures
    exhibits: Mapping[str, Any] = field(default_factory=dict)  # for those, beside the tables
    # Streams "object_scores", "transformed" or "discretized", row for row with the input.
    case_data: Callable[[str], Iterator["pa.RecordBatch"]] | None = None
    # Filled as figures are drawn, which only some formats do.
    figure_warnings: list[str] = field(default_factory=list)

    @property
    def method(self) -> MethodFacts:
        return facts_of(self.spec)

    @property
    def warnings(self) -> list[str]:
        return self.notes.warnings

    @property
    def advice(self) -> list[Advice]:
        """Without what the spec accepts."""
        return self.notes.heeded(self.spec.accept)

    @property
    def opens_with_summary(self) -> bool:
        """In text and Markdown, which otherwise hold the tables alone, as SPSS's output does."""
        return (self.spec.tables is None and bool(self.statements and self.axes)) or self.summarized

    @property
    def table_names(self) -> list[str]:
        """In the order of a report."""
        order = tables.SIMPLE if self.method.two_way else tables.MULTIPLE
        places = {name: place for place, name in enumerate(order)}
        return sorted(self.catalogue, key=lambda name: places.get(name, len(places)))

    @property
    def defaults(self) -> list[TableSpec]:
        names = sorted(self.table_names, key=lambda name: name not in self._leading)
        kinds = ((name, self.catalogue[name]) for name in names)
        return [TableSpec(name, brief="brief" in k.options) for name, k in kinds if k.default]

    @property
    def _leading(self) -> tuple[str, ...]:
        """After the number of cases, what a client looks for in a segmentation or a brand map."""
        own = ("grid_percent",) if self.method.two_way else ("cluster_summary", "cluster_profile")
        return ("rates", "case_processing", *own)

    def choosing(self, names: Sequence[str]) -> "Analysis":
        """With those of these tables that it has, in brief, unless the spec chose its own."""
        if self.spec.tables is not None:
            return self
        kinds = {name: self.catalogue[name] for name in names if name in self.catalogue}
        tables = tuple(
            TableSpec(name, brief="brief" in kind.options)
            for name, kind in kinds.items()
            if not (kind.lacking or kind.empty)
        )
        return replace(self, spec=replace(self.spec, tables=tables))

    def table(self, name: str) -> Table | None:
        """A table by name, or None where this analysis has no rows for it."""
        return self._build(TableSpec(name))

    def tables(self) -> list[Table]:
        """The tables that the spec chose, or those of the default report."""
        chosen = self.defaults if self.spec.tables is None else self.spec.tables
        if every := next((choice for choice in chosen if choice.name == "all"), None):
            chosen = [replace(every, name=name) for name in self.table_names]
        built = [table for choice in chosen if (table := self._build(choice))]
        names = {table.name for table in built}
        return [replace(t, grids=list) if t.part_of in names else t for t in built]

    @property
    def is_paper(self) -> bool:
        return self.spec.report.style == "paper"

    @property
    def cluster_names(self) -> Sequence[str]:
        """The author's, if there are any."""
        return self.exhibits.get("cluster_names", ())

    def _build(self, choice: TableSpec) -> Table | None:
        table = self.catalogue.get(choice.name, TableKind()).build(choice)
        if table and (self.spec.names.dimensions or self.cluster_names):
            table = table.with_grids(partial(named_grid, self.spec.names, self.cluster_names))
        if table and (self.is_paper or self.spec.origin.is_script):
            table = table.with_grids(without_keys)
        return table
