"""The Spec. YAML and SPSS syntax both yield one, and nothing downstream knows which.

Fields are named as their YAML keys. Category values are always text, as typed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from mca_cli.notes import Acceptance
from mca_cli.spec.author import Names, Report
from mca_cli.spec.compare import Compare
from mca_cli.spec.data import DataSpec
from mca_cli.spec.grid import GridSpec
from mca_cli.spec.nodes import KeyPath
from mca_cli.spec.plots import PlotSpec
from mca_cli.spec.segments import Clusters, Index
from mca_cli.spec.weight import WeightSpec

Method = Literal["mca", "burt", "adjusted", "jca", "ca"]
Missing = Literal["passive", "mode", "extra", "listwise", "impute", "exclude"]
Level = Literal["nominal", "single", "ordinal", "spline", "numeric"]
ORDERED_LEVELS = ("ordinal", "spline", "numeric")  # those that keep the order of the categories
Rotation = Literal["none", "varimax", "promax", "oblimin"]
Distance = Literal["chi_square", "hellinger", "euclidean"]
Standardize = Literal["rcmean", "rmean", "cmean", "rsum", "csum"]
Discretization = Literal[
    "none", "multiplying", "ranking", "normal", "uniform", "interval", "quantiles", "breaks"
]
AUTO = 0  # as `dimensions`: the pipeline puts the number that the data supports in its place
KNOWN = "auto"  # among non-answers: those that the word lists know


class Range(NamedTuple):
    """Numbers from `low` to `high`, both included."""

    low: float
    high: float


@dataclass(frozen=True)
class Origin:
    """Where each key was written, so that any later error can point at it."""

    name: str = "spec"
    places: Mapping[KeyPath, str] = field(default_factory=dict)
    path: Path | None = None

    def of(self, *keys: str | int) -> str:
        """`file:line` of a key, or of the nearest enclosing key that has a place."""
        for length in range(len(keys), 0, -1):
            if keys[:length] in self.places:
                return self.places[keys[:length]]
        return self.name

    @property
    def is_script(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".sps"


@dataclass(frozen=True)
class Discretize:
    method: Discretization
    groups: int = 7  # normal, uniform, quantiles
    size: float = 1.0  # interval
    breaks: tuple[float, ...] = ()


@dataclass(frozen=True)
class NonAnswers:
    values: tuple[str | Range, ...] = (KNOWN,)  # codes and labels
    as_: Literal["exclude", "missing", "category"] = "exclude"


@dataclass(frozen=True)
class Rare:
    below: float = 0.05  # of the weighted active cases
    as_: Literal["exclude", "merge"] = "exclude"


@dataclass(frozen=True)
class VariableSpec:
    name: str  # or, until the spec is resolved, a pattern or a range
    label: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    ordinal: bool = False
    weight: float = 1.0
    missing: Missing | None = None  # None: the spec's default
    missing_values: tuple[str | Range, ...] = ()
    correlation_fill: Literal["mode", "extra"] = "mode"
    exclude: tuple[str, ...] = ()
    merge: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    discretize: Discretize | None = None  # None: only if the column has fractions
    columns: tuple[str, ...] = ()  # indicator and Burt layouts
    short: str | None = None  # its name on maps
    level: Level = "nominal"
    degree: int = 2  # of a spline, as are the next two
    knots: int = 2
    monotone: bool = True
    non_answers: tuple[str | Range, ...] | None = None  # None: the spec's
    split: str | None = None  # what separates the options in a cell
    options: tuple[str, ...] = ()  # of a split; empty: all that the data has
    ticks: bool = False
    cross: tuple[str, ...] = ()
    compute: str | None = None
    reverse: bool = False
    aliases: tuple[str, ...] = ()  # other names that its column may have
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The rest are no keys. An option that is `given` at its default still undoes an earlier entry.
    given: frozenset[str] = field(default=frozenset(), compare=False)
    split_from: str | None = None  # once resolved: the column of which it is an option
    # The categories that a pattern or `defaults` names, by (option, category), with the place.
    shared: Mapping[tuple[str, str], str] = field(default_factory=dict, compare=False)

    @property
    def is_computed(self) -> bool:
        """Whether its entry makes it, so that it may be there for another role alone."""
        return bool(self.cross or self.compute)

    @property
    def is_regrouped(self) -> bool:
        """Whether its categories are other than the values of its column."""
        return bool(self.merge or (self.discretize and self.discretize.method != "none"))

    @property
    def is_new(self) -> bool:
        """Whether it is made from columns that have other names."""
        return bool(self.split or self.cross or self.compute)

    @property
    def is_option(self) -> bool:
        """Whether it is the yes or no to one option of a question."""
        return bool(self.split or self.ticks)


@dataclass(frozen=True)
class Supplementary:
    variables: tuple[str, ...] = ()
    numeric: tuple[str, ...] = ()
    cases: tuple[Range, ...] = ()
    ids: tuple[str, ...] = ()
    where: Mapping[str, tuple[str | Range, ...]] = field(default_factory=dict)
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Equal:
    """Sets of categories of a two-way table that must share their scores."""

    rows: tuple[tuple[str, ...], ...] = ()
    columns: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Configuration:
    initial: Path | None = None
    fixed: Path | None = None


@dataclass(frozen=True)
class Solver:
    method: Literal["als", "exact"] = "als"
    max_iterations: int = 10_000
    convergence: float = 1e-13
    seed: int = 0


@dataclass(frozen=True)
class Bootstrap:
    samples: int = 500
    seed: int = 0
    level: float = 0.95


@dataclass(frozen=True)
class TableSpec:
    name: str
    variables: tuple[str, ...] = ()  # only these; in object_scores, their categories as columns
    brief: bool = False  # for the eye, only the rows that matter most
    dimensions: int = 1  # how many orderings the `permuted` table shows
    sorted: bool = False  # for the eye, loadings by the dimension on which each is largest


@dataclass(frozen=True)
class Save:
    object_scores: Path | None = None
    transformed: Path | None = None
    discretized: Path | None = None
    data: Path | None = None
    model: Path | None = None
    typing_tool: Path | None = None


@dataclass(frozen=True)
class Spec:
    data: DataSpec = field(default_factory=DataSpec)
    title: str | None = None
    method: Method = "mca"
    id: str | None = None
    weight: WeightSpec | None = None  # None: the weight saved in the file, if any
    filter: Mapping[str, tuple[str | Range, ...]] = field(default_factory=dict)
    by: str | None = None
    variables: tuple[VariableSpec, ...] = ()  # empty: every column with no other role
    defaults: VariableSpec = field(default_factory=lambda: VariableSpec(""))  # of active variables
    non_answers: NonAnswers | None = None
    rare: Rare | None = None
    describe: tuple[str, ...] = ()  # counted in the descriptives, not analysed
    missing: Missing = "passive"
    nonpositive: Literal["category", "missing"] = "category"
    supplementary: Supplementary = field(default_factory=Supplementary)
    rows: str | None = None
    columns: str | None = None
    equal: Equal = Equal()
    distance: Distance = "chi_square"
    standardize: Standardize = "rcmean"
    dimensions: int = 2
    normalization: str | float | None = None  # None: the method's default
    configuration: Configuration = Configuration()
    solver: Solver = Solver()
    flip: tuple[int, ...] = ()
    align_to: Path | None = None
    bootstrap: Bootstrap | None = None
    tables: tuple[TableSpec, ...] | None = None  # None: the default report
    plots: tuple[PlotSpec, ...] | None = None  # None: the default figures
    plot_defaults: Mapping[str, Any] = field(default_factory=dict)
    headings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # sets of variables
    balance: bool = False
    rotation: Rotation = "none"
    within: Mapping[str, tuple[str | Range, ...]] = field(default_factory=dict)
    clusters: Clusters | None = None
    index: Index | None = None
    robustness: bool = False
    fieldwork: tuple[str, ...] = ()  # columns that should explain nothing
    control: str | None = None
    accept: tuple[Acceptance, ...] = ()
    min_answers: float = 0.0  # a share of the active variables
    compare: Compare | None = None
    grid: GridSpec | None = None
    names: Names = field(default_factory=Names)
    report: Report = field(default_factory=Report)
    save: Save = Save()
    origin: Origin = field(default_factory=Origin, compare=False)
    group_column: str | None = None  # the `by` column, in the spec of one of its groups
    # Once read: all the words of the columns whose non-answers must be known before their tally.
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    # Once resolved: `variables` as it was written, if patterns or `defaults` made that shorter.
    entries: tuple[VariableSpec, ...] | None = field(default=None, compare=False)
