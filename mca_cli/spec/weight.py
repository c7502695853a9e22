"""The key `weight`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, Record, Text


@dataclass(frozen=True)
class WeightSpec:
    column: str | None  # None, from `weight: false`, overrides a weight saved in the file
    kind: Literal["frequency", "sampling"] = "frequency"


class Weight(Record):
    """`false` overrides the weight that a data file was saved with."""

    def read(self, node: Node, at: At) -> Any:
        return WeightSpec(None) if node.value in ("false", "False") else super().read(node, at)

    def write(self, value: Any, folder: Path | None, always: Any = ()) -> Any:
        return "false" if value.column is None else super().write(value, folder)


WEIGHT = Weight(
    WeightSpec,
    {
        "column": (Text(), "The column of weights."),
        "kind": (Choice(("frequency", "sampling")), "Copies of a case, or survey weights."),
    },
    short="column",
    required=["column"],
)
