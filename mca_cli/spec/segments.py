"""The keys `clusters` and `index`."""

from dataclasses import dataclass
from typing import Literal

from mca_cli import limits
from mca_cli.spec.shapes import Choice, Number, Record


@dataclass(frozen=True)
class Clusters:
    count: int | Literal["auto"] = "auto"


@dataclass(frozen=True)
class Index:
    dimension: int = 1


CLUSTERS = Record(
    Clusters,
    {"count": (Choice(("auto",), Number(2, whole=True)), "How many clusters.")},
    short="count",
)
INDEX = Record(
    Index, {"dimension": (Number(1, limits.DIMENSIONS, whole=True), "The dimension to scale.")}
)
