"""The figures that a spec can ask for, and their options."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from mca_cli import limits
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, Flag, ListOf, MapOf, Number, Record, Schema, Shape, Text

PlotKind = str  # a key of KINDS
Role = Literal["active", "supplementary", "excluded"]
Colouring = Literal["variable", "heading", "answer", "contribution", "cos2"]
Sizing = Literal["frequency", "contribution"]
Side = Literal["left", "right", "above", "below"]
Outline = Literal["concentration", "confidence", "hull", "contours", "none"]

# The options that only some kinds heed.
CHOOSING = ("top", "min_cos2", "show", "hide")
OF_MAPS = (*CHOOSING, "color", "size", "lines", "poles", "place")
OF_CLOUDS = ("outline", "groups", "label")
SELECTIVE = (*OF_MAPS, *OF_CLOUDS, "cumulative", "of", "plane")
# These are accepted with any kind, and draw a warning from one that has no use for them.
LENIENT = ("by", "confidence", "dimensions", "variables", "label_length")
_NAMING = ("dimensions", "variables", "label_length")
_WITH_ELLIPSES = (*_NAMING, "confidence")
_OF_CASES = ("dimensions", "label_length")


class Kind(NamedTuple):
    """What a kind of plot needs and heeds. report/figures/drawings.py says what draws it."""

    # A figure for the first dimension against each later one, for each alone, or one for all.
    dimensions: Literal["pairs", "each", "together"] = "pairs"
    methods: Literal["multiple", "two_way", "all"] = "multiple"
    options: tuple[str, ...] = ()  # of the selective ones
    uses: tuple[str, ...] = _NAMING  # of the lenient ones
    unshared: tuple[str, ...] = ()  # options that `plot_defaults` means for categories only
    per_variable: bool = False  # a figure for each variable
    leads: bool = False  # it comes first where it is among the default figures


KINDS: dict[PlotKind, Kind] = {
    "joint_categories": Kind(options=OF_MAPS, uses=_WITH_ELLIPSES),
    "categories": Kind(options=OF_MAPS, uses=_WITH_ELLIPSES, per_variable=True),
    "objects": Kind(
        options=(*OF_CLOUDS, "poles", "color", "top", "place"),
        uses=(*_OF_CASES, "by"),
        unshared=("color", "top"),
    ),
    "biplot": Kind(methods="all", options=(*OF_MAPS, *OF_CLOUDS), uses=(*_WITH_ELLIPSES, "by")),
    "scores": Kind(dimensions="each", uses=("dimensions", "by")),
    "discrimination": Kind(options=("top",)),
    "transformation": Kind(dimensions="together", methods="all", per_variable=True),
    "residuals": Kind(dimensions="each", per_variable=True),
    "scree": Kind(dimensions="together", methods="all", options=("cumulative",), uses=()),
    "contributions": Kind(
        dimensions="each", methods="all", options=("top", "min_cos2", "hide", "of", "plane")
    ),
    "cos2": Kind(dimensions="each", methods="all", options=CHOOSING),
    "object_contributions": Kind(dimensions="each", options=("top",), uses=("dimensions",)),
    "heading_contributions": Kind(dimensions="together", uses=("dimensions",)),
    "numeric": Kind(uses=("dimensions", "variables")),
    "symmetric": Kind(methods="two_way", options=OF_MAPS, uses=_WITH_ELLIPSES),
    "row_asymmetric": Kind(methods="two_way", options=OF_MAPS, uses=_WITH_ELLIPSES),
    "column_asymmetric": Kind(methods="two_way", options=OF_MAPS, uses=_WITH_ELLIPSES),
    "row_points": Kind(methods="two_way", options=OF_MAPS, uses=(*_OF_CASES, "confidence")),
    "column_points": Kind(methods="two_way", options=OF_MAPS, uses=(*_OF_CASES, "confidence")),
    "clusters": Kind(methods="all", options=(*OF_CLOUDS, "poles"), uses=("dimensions",)),
    "cluster_tree": Kind(dimensions="together", methods="all", uses=()),
    "cluster_gains": Kind(dimensions="together", methods="all", uses=()),
    "cluster_profile": Kind(
        dimensions="together", methods="all", uses=("variables", "label_length")
    ),
    "index_distribution": Kind(dimensions="together", uses=()),
    "index_profile": Kind(dimensions="together", uses=("variables", "label_length")),
    "loadings": Kind(options=("color", "top"), unshared=("color", "top"), leads=True),
    "loadings_centroids": Kind(),
    "triplot": Kind(uses=(*_NAMING, "by")),
    "projected_centroids": Kind(dimensions="together", uses=("variables", "label_length")),
    "partial_points": Kind(options=("top",)),
    "robustness": Kind(dimensions="together", uses=()),
    "paths": Kind(options=("lines", "poles"), uses=("dimensions",)),
    "trend": Kind(dimensions="each", options=("lines",), uses=("dimensions",)),
    "shares": Kind(dimensions="together", options=("lines",), uses=()),
    "panels": Kind(uses=("dimensions", "label_length")),
}


@dataclass(frozen=True)
class PlotSpec:
    """An option that is None is left to `plot_defaults`, and then to the figure."""

    kind: PlotKind
    dimensions: tuple[int, ...] = ()  # from 1; empty: the first two
    variables: tuple[str, ...] = ()  # empty: all; for a two-way table, "rows" or "columns"
    by: str | None = None  # the column that colours the objects
    label_length: int | None = None  # 0 shows names and codes in place of labels
    confidence: bool | None = None  # draw the bootstrap's ellipses
    top: int | Literal["average", "all"] | None = None
    min_cos2: float | None = None
    show: tuple[Role, ...] | None = None
    color: Colouring | None = None
    size: Sizing | None = None
    lines: bool | None = None
    poles: bool | None = None
    outline: Outline | None = None
    title: str | None = None
    caption: str | None = None
    hide: tuple[str, ...] | None = None  # categories
    label: tuple[str, ...] | None = None  # the ids of cases, or only "all" or "none"
    groups: tuple[str, ...] | None = None  # that get an outline
    place: Mapping[str, Side] | None = None  # of some labels
    cumulative: bool | None = None
    of: Literal["categories", "variables"] | None = None
    plane: bool | None = None  # contributions to two dimensions together
    height: float | None = None  # in millimetres, as is the width
    width: float | None = None
    font_size: float | None = None  # in points
    grayscale: bool | None = None

    def with_defaults(self, defaults: Mapping[str, Any]) -> "PlotSpec":
        """Fill in the options that are unset and that this kind heeds.

        >>> scree = PlotSpec("scree").with_defaults({"top": 5, "width": 85})
        >>> scree.top, scree.width
        (None, 85)
        """
        heeded = set(KINDS[self.kind].options) - set(KINDS[self.kind].unshared)
        filled = {}
        for key, value in defaults.items():
            applies = key in heeded or key not in SELECTIVE
            if applies and getattr(self, key) is None:
                filled[key] = value
        return replace(self, **filled)


class Width(Shape):
    """A length with its unit, kept in millimetres."""

    _UNITS: Mapping[str, float] = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72}
    _PATTERN = r"^\s*(\d+\.?\d*)\s*(mm|cm|in|pt)\s*$"
    _LEAST = 50  # millimetres
    _MOST = 500

    def read(self, node: Node, at: At) -> float:
        match = isinstance(node.value, str) and re.match(self._PATTERN, node.value.lower())
        if not match:
            at.refuse(node, "a length in mm, cm, in or pt, such as 85mm or 3.5in")
        millimetres = round(float(match[1]) * self._UNITS[match[2]], 3)
        if not self._LEAST <= millimetres <= self._MOST:
            at.refuse(node, f"from {self._LEAST}mm to {self._MOST}mm")
        return millimetres

    def schema(self) -> Schema:
        return {"type": "string", "pattern": self._PATTERN}

    def write(self, value: float, folder: Path | None) -> str:
        return f"{value:g}mm"


class Defaults(Record):
    """Options kept as a mapping of those that were given."""

    def write(self, value: Any, folder: Path | None, always: Collection[str] = ()) -> Any:
        return {key: self.keys[key][0].write(item, folder) for key, item in value.items()}


_OPTIONS: dict[str, tuple[Shape, str]] = {
    "label_length": (Number(0, whole=True), "Cut labels to this; 0 shows codes."),
    "confidence": (Flag(), "Draw the ellipses of `bootstrap`."),
    "top": (
        Choice(("average", "all"), Number(1, whole=True)),
        "Draw only this many of the largest contributors, or those above the average.",
    ),
    "min_cos2": (Number(0, 1), "Draw only points at least this well represented."),
    "show": (ListOf(Choice(get_args(Role))), "Which categories to draw."),
    "color": (Choice(get_args(Colouring)), "What the colour of a point shows."),
    "size": (Choice(get_args(Sizing)), "What the area of a marker shows."),
    "lines": (Flag(), "Join the categories of ordinal variables."),
    "poles": (Flag(), "Name what contributes most to each end of an axis."),
    "outline": (Choice(get_args(Outline)), "What to draw around each group of cases."),
    "width": (Width(), "Of the whole figure, such as 85mm."),
    "height": (Width(), "Of the whole figure, without its title and caption."),
    "hide": (ListOf(Text()), "Categories to leave off, as `label` or `variable: label`."),
    "label": (ListOf(Text()), "The ids of the cases to name, or all, or none."),
    "groups": (ListOf(Text()), "The groups that get an outline."),
    "place": (
        MapOf(Choice(get_args(Side)), "{Horror: left}"),
        "The side of its point on which a label stands.",
    ),
    "cumulative": (Flag(), "Add up the rates of a scree plot."),
    "of": (Choice(("categories", "variables")), "What the bars of contributions stand for."),
    "plane": (Flag(), "Contributions to two dimensions together."),
    "font_size": (Number(4, 24), "Of the labels, in points."),
    "grayscale": (Flag(), "Draw without colour."),
}

PLOT = Record(
    PlotSpec,
    {
        "kind": (Choice(KINDS), "The figure."),
        "dimensions": (
            ListOf(Number(1, limits.DIMENSIONS, whole=True)),
            "The dimensions on its axes.",
        ),
        "title": (Text(), "In place of the program's title."),
        "caption": (Text(), "In place of the program's caption."),
        "variables": (ListOf(Text()), "Only these variables."),
        "by": (Text(), "The column that colours the objects."),
        **_OPTIONS,
    },
    short="kind",
    required=["kind"],
)

PLOT_DEFAULTS = Defaults(dict, _OPTIONS)
