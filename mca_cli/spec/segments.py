"""The keys `clusters` and `index`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from mca_cli import limits
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import (
    At,
    Choice,
    ColumnName,
    Flag,
    ListOf,
    MapOf,
    Number,
    Record,
    Schema,
    Shape,
    Text,
)

if TYPE_CHECKING:
    from mca_cli.spec.model import Spec


@dataclass(frozen=True)
class Clusters:
    count: int | Literal["auto"] = "auto"
    method: Literal["ward", "kmeans"] = "ward"
    consolidate: bool = True
    dimensions: int | None = None  # None: all that are kept
    stability: int = 0  # bootstrap samples
    seed: int = 0
    of: Literal["rows", "columns"] = "rows"  # of a two-way table
    typing: int | Literal["auto"] | None = None  # how many questions a typing tool asks


@dataclass(frozen=True)
class Index:
    dimension: int = 1
    high: Mapping[str, str] = field(default_factory=dict)  # from a variable to its category
    groups: int | tuple[float, ...] = 5  # how many equal ones, or their shares from the bottom
    weight: str | None = None  # multiplies the case weight, in percentiles and groups only
    areas: str | None = None
    name: str | None = None

    @property
    def shares(self) -> tuple[float, ...]:
        """Of the groups, from the bottom. They add up to 1."""
        parts = (1.0,) * self.groups if isinstance(self.groups, int) else self.groups
        return tuple(part / sum(parts) for part in parts)


def index_columns(name: str | None) -> tuple[str, str, str]:
    """What the index, its percentile and its group are saved as."""
    if name is None:
        return "index", "percentile", "group"
    return name, f"{name}_percentile", f"{name}_group"


def added_columns(spec: "Spec") -> tuple[str, ...]:
    """The groupings that the analysis itself gives the cases, for a plot's `by`."""
    columns = []
    if spec.clusters:
        columns.append("cluster")
    if spec.index:
        columns.append(index_columns(spec.index.name)[-1])
    return tuple(columns)


class Switched(Record):
    """`true` asks for the defaults, and `false` for none."""

    def read(self, node: Node, at: At) -> Any:
        if isinstance(node.value, str) and node.value.lower() in ("true", "false"):
            return self.make() if node.value.lower() == "true" else None
        return super().read(node, at)

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "boolean"}, super().schema()]}


class _Groups(Shape):
    """A number of groups, or a list of their shares."""

    _COUNT = Number(2, limits.DISCRETE_GROUPS, whole=True)
    _SHARES = ListOf(Number(0, 100, strict=True))

    def read(self, node: Node, at: At) -> Any:
        return (self._SHARES if isinstance(node.value, list) else self._COUNT).read(node, at)

    def schema(self) -> Schema:
        shares = {"type": "array", "items": self._SHARES.item.schema()}
        return {"anyOf": [self._COUNT.schema(), shares]}

    def write(self, value: Any, folder: Path | None) -> Any:
        if isinstance(value, tuple):
            return self._SHARES.write(value, folder)
        return self._COUNT.write(value, folder)


_DIMENSION = Number(1, limits.DIMENSIONS, whole=True)

CLUSTERS = Switched(
    Clusters,
    {
        "count": (Choice(("auto",), Number(2, 100, whole=True)), "How many clusters."),
        "method": (Choice(("ward", "kmeans")), "Cut Ward's tree, or take the best of k-means."),
        "consolidate": (Flag(), "Move each case to its nearest centre after the cut."),
        "dimensions": (_DIMENSION, "Use only so many of the dimensions."),
        "stability": (Number(0, 10_000, whole=True), "Bootstrap samples that test the clusters."),
        "seed": (Number(0, 2**32, whole=True), "For k-means and the bootstrap samples."),
        "of": (Choice(("rows", "columns")), "What to cluster in a two-way table."),
        "typing": (
            Choice(("auto",), Number(1, 100, whole=True)),
            "How many questions should recover the clusters.",
        ),
    },
    short="count",
)
INDEX = Switched(
    Index,
    {
        "dimension": (_DIMENSION, "The dimension to scale."),
        "high": (MapOf(Text(), "{tv: yes}"), "A variable and its category at the upper end."),
        "groups": (_Groups(), "How many equal groups, or their percentages from the bottom."),
        "weight": (ColumnName("amount"), "Multiplies the case weight in percentiles and groups."),
        "areas": (ColumnName(), "Analyse each area alone, and join their scores on one scale."),
        "name": (Text(), "What to call the saved columns."),
    },
    short="dimension",
)
