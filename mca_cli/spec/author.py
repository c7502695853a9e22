"""The keys `names` and `report`: what the author calls things, and how the report should look."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from mca_cli.errors import SpecError, quoted
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, File, ListOf, MapOf, Record, Schema, Text

Style = Literal["spss", "paper"]
Rate = Literal["raw", "benzecri", "greenacre"]
Marks = Mapping[str, str]  # from a variable to one of its categories


@dataclass(frozen=True)
class DimensionName:
    name: str = ""
    low: str = ""  # what the negative end is called
    high: str = ""
    has: Marks = field(default_factory=dict)  # a category of the positive end


@dataclass(frozen=True)
class Names:
    dimensions: Mapping[str, DimensionName] = field(default_factory=dict)  # by number
    clusters: Mapping[str, Marks] = field(default_factory=dict)  # with no marks, they go by number

    def of_dimension(self, number: int) -> DimensionName:
        return self.dimensions.get(str(number), DimensionName())


@dataclass(frozen=True)
class Report:
    style: Style = "spss"
    rate: Rate | None = None  # None: the style's own
    font: str | None = None
    colors: tuple[str, ...] = ()
    template: tuple[Path, ...] = ()  # one for Word, one for PowerPoint, or both
    words: Mapping[str, str] = field(default_factory=dict)  # to replace on figures


class ClusterNames(MapOf):
    """A mapping from each name to what marks its cluster, or a plain list of names."""

    def read(self, node: Node, at: At) -> dict[str, Any]:
        if not isinstance(node.value, list):
            return super().read(node, at)
        names = ListOf(Text()).read(node, at)
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise SpecError(f"{node.place}: {quoted(twice)} names two clusters. Rename one.")
        return {name: {} for name in names}

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"type": "array", "items": Text().schema()}]}

    def write(self, value: Mapping[str, Any], folder: Path | None) -> Any:
        return super().write(value, folder) if any(value.values()) else list(value)


class Colour(Text):
    _PATTERN = "^#[0-9a-fA-F]{6}$"

    def read(self, node: Node, at: At) -> str:
        if not isinstance(node.value, str) or not re.match(self._PATTERN, node.value):
            at.refuse(node, 'a colour such as "#003f5c"', "Keep the quotes: # starts a comment.")
        return node.value.lower()

    def schema(self) -> Schema:
        return {"type": "string", "pattern": self._PATTERN}


_MARKS = MapOf(Text(), "{Police: Completely}")

_DIMENSION_NAME = Record(
    DimensionName,
    {
        "name": (Text(), "What the dimension is called."),
        "low": (Text(), "What its negative end is called."),
        "high": (Text(), "What its positive end is called."),
        "has": (_MARKS, "A variable and its category at the positive end. It orients the axis."),
    },
    short="name",
)

NAMES = Record(
    Names,
    {
        "dimensions": (MapOf(_DIMENSION_NAME, "{1: Trust}"), "A name for each, by its number."),
        "clusters": (
            ClusterNames(_MARKS, "{Wary: {Police: Not at all}}"),
            "Each name with a category that is commonest in its cluster, or a list by number.",
        ),
    },
)

REPORT = Record(
    Report,
    {
        "style": (Choice(get_args(Style)), "SPSS's tables, or a paper with its methods."),
        "rate": (Choice(get_args(Rate)), "The one percentage of each dimension."),
        "font": (Text(), "Of the text and the figures."),
        "colors": (ListOf(Colour()), "Of the figures, in their order."),
        "template": (ListOf(File()), "A Word or PowerPoint file with the house style, or both."),
        "words": (MapOf(Text(), "{Dimension: Axe}"), "Words to replace on the figures."),
    },
    short="style",
)
