"""A variable of the analysis: its codebook, and the part that it plays."""

from dataclasses import dataclass
from typing import Literal

from mca_cli.coding.codebook import Codebook
from mca_cli.data.source import ColumnInfo
from mca_cli.spec.model import Discretize, Missing, Spec, VariableSpec

Role = Literal["active", "supplementary", "described"]


@dataclass(frozen=True)
class Variable:
    codebook: Codebook
    label: str
    role: Role = "active"
    weight: float = 1.0
    missing: Missing = "passive"
    correlation_fill: str = "mode"
    ordinal: bool = False
    excluded: frozenset[str] = frozenset()
    discretize: Discretize | None = None
    bounds: tuple[tuple[float, float], ...] = ()  # of each category, if discretized
    markers: tuple[str, ...] = ()  # how its system-missing values are written
    nonpositive: int = 0  # how many of its values are gaps for being below 1
    unused: tuple[str, ...] = ()  # declared, but in no case

    @property
    def name(self) -> str:
        return self.codebook.name

    @staticmethod
    def of(
        codebook: Codebook, options: VariableSpec, role: Role, spec: Spec, info: ColumnInfo
    ) -> "Variable":
        missing = options.missing or spec.missing
        if role != "active" and missing == "listwise":
            missing = "passive"
        return Variable(
            codebook,
            options.label or info.label or options.name,
            role,
            options.weight if role == "active" else 1.0,
            missing,
            options.correlation_fill,
            options.ordinal or info.ordinal,
        )
