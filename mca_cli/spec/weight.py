"""The key `weight`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from mca_cli.errors import SpecError
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, ColumnName, Record


@dataclass(frozen=True)
class WeightSpec:
    column: str | None = None  # None, from `weight: false`, overrides a weight saved in the file
    # None: copies, but tests take weights with fractions as sampling weights.
    kind: Literal["frequency", "sampling"] | None = None
    strata: str | None = None
    psu: str | None = None

    @property
    def design(self) -> dict[str, str]:
        """The columns of the survey design, by their keys."""
        return {key: name for key, name in (("strata", self.strata), ("psu", self.psu)) if name}


class Weight(Record):
    """`false` overrides the weight that a data file was saved with."""

    def read(self, node: Node, at: At) -> Any:
        if node.value in ("false", "False"):
            return WeightSpec()
        weight = super().read(node, at)
        if not weight.design:
            if weight.column is None:
                raise SpecError(f'{node.place}: {at} lacks "column". Add it.')
            return weight
        if weight.kind == "frequency":
            raise SpecError(
                f"{node.place}: `{next(iter(weight.design))}` describes a sample, so it does not "
                "go with `kind: frequency`. Remove one of the two."
            )
        return replace(weight, kind="sampling")

    def write(self, value: Any, folder: Path | None, always: Any = ()) -> Any:
        return super().write(value, folder) if value.column or value.design else "false"


WEIGHT = Weight(
    WeightSpec,
    {
        "column": (ColumnName("amount"), "The column of weights."),
        "kind": (Choice(("frequency", "sampling")), "Copies of a case, or survey weights."),
        "strata": (ColumnName(), "The column of the survey's strata."),
        "psu": (
            ColumnName(),
            "The column of its primary sampling units, such as villages or schools.",
        ),
    },
    short="column",
)
