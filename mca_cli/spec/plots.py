"""The figures that a spec can ask for."""

from dataclasses import dataclass
from typing import Literal, get_args

from mca_cli import limits
from mca_cli.spec.shapes import Choice, Flag, ListOf, MapOf, Number, Record, Text

PlotKind = Literal[
    "joint_categories",
    "categories",
    "objects",
    "biplot",
    "discrimination",
    "transformation",
    "residuals",
    "scree",
    "contributions",
    "numeric",
    "symmetric",
    "row_asymmetric",
    "column_asymmetric",
    "row_points",
    "column_points",
]

SIMPLE_ONLY = ("symmetric", "row_asymmetric", "column_asymmetric", "row_points", "column_points")
FOR_EVERY_METHOD = ("scree", "contributions", "transformation", "biplot")


@dataclass(frozen=True)
class PlotSpec:
    kind: PlotKind
    dimensions: tuple[int, ...] = ()  # from 1; empty: the first two
    variables: tuple[str, ...] = ()  # empty: all; for a two-way table, "rows" or "columns"
    by: str | None = None  # the column that colours the objects
    label_length: int | None = None  # 0 shows names and codes in place of labels
    confidence: bool = True  # draw the bootstrap's ellipses


PLOT = Record(
    PlotSpec,
    {
        "kind": (Choice(get_args(PlotKind)), "The figure."),
        "dimensions": (
            ListOf(Number(1, limits.DIMENSIONS, whole=True)),
            "The dimensions on its axes.",
        ),
        "variables": (ListOf(Text()), "Only these variables."),
        "by": (Text(), "The column that colours the objects."),
        "label_length": (Number(0, whole=True), "Cut labels to this; 0 shows codes."),
        "confidence": (Flag(), "Draw the ellipses of `bootstrap`."),
    },
    short="kind",
    required=["kind"],
)

PLOT_DEFAULTS = MapOf(Text(), "{width: 85mm}")
