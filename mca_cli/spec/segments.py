"""The keys `clusters` and `index`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from mca_cli import limits
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, Flag, MapOf, Number, Record, Schema, Text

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
    groups: int = 5


def added_columns(spec: "Spec") -> tuple[str, ...]:
    """The groupings that the analysis itself gives the cases, for a plot's `by`."""
    columns = []
    if spec.clusters:
        columns.append("cluster")
    if spec.index:
        columns.append("group")
    return tuple(columns)


class Switched(Record):
    """`true` asks for the defaults, and `false` for none."""

    def read(self, node: Node, at: At) -> Any:
        if isinstance(node.value, str) and node.value.lower() in ("true", "false"):
            return self.make() if node.value.lower() == "true" else None
        return super().read(node, at)

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "boolean"}, super().schema()]}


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
        "groups": (Number(2, limits.DISCRETE_GROUPS, whole=True), "How many quantile groups."),
    },
    short="dimension",
)
