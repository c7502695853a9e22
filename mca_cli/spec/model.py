"""The Spec. YAML and SPSS syntax both yield one, and nothing downstream knows which.

Fields are named as their YAML keys. Category values are always text, as typed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from mca_cli.spec.plots import PlotSpec

Method = Literal["mca", "burt", "adjusted", "jca", "ca"]
Layout = Literal["cases", "indicator", "burt", "table"]
Missing = Literal["passive", "mode", "extra", "listwise"]
Distance = Literal["chi_square", "hellinger", "euclidean"]
Standardize = Literal["rcmean", "rmean", "cmean", "rsum", "csum"]
Discretization = Literal[
    "none", "multiplying", "ranking", "normal", "uniform", "interval", "quantiles", "breaks"
]
KeyPath = tuple[str | int, ...]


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


@dataclass(frozen=True)
class DataSpec:
    """A data file and how to read it. None leaves a choice to the reader."""

    path: Path | None = None  # may be a glob or a folder; "-" is standard input
    layout: Layout = "cases"
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    header_row: int | None = None  # from 1
    skip_rows: int | None = None  # rows between the header and the data
    na_values: tuple[str, ...] | None = None
    fold_case: bool = False


@dataclass(frozen=True)
class Discretize:
    method: Discretization
    groups: int = 7  # normal, uniform, quantiles
    size: float = 1.0  # interval
    breaks: tuple[float, ...] = ()


@dataclass(frozen=True)
class VariableSpec:
    name: str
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


@dataclass(frozen=True)
class WeightSpec:
    column: str | None  # None, from `weight: false`, overrides a weight saved in the file
    kind: Literal["frequency", "sampling"] = "frequency"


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


@dataclass(frozen=True)
class Save:
    object_scores: Path | None = None
    transformed: Path | None = None
    discretized: Path | None = None
    data: Path | None = None
    model: Path | None = None


@dataclass(frozen=True)
class Spec:
    data: DataSpec = DataSpec()
    title: str | None = None
    method: Method = "mca"
    id: str | None = None
    weight: WeightSpec | None = None  # None: the weight saved in the file, if any
    filter: Mapping[str, tuple[str | Range, ...]] = field(default_factory=dict)
    by: str | None = None
    variables: tuple[VariableSpec, ...] = ()  # empty: every column with no other role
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
    save: Save = Save()
    origin: Origin = field(default_factory=Origin, compare=False)
