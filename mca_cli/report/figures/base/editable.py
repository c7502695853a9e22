"""The data of a figure, for formats that draw it again as a chart that can be edited."""

from collections.abc import Sequence
from typing import NamedTuple

from mca_cli.arrays import Matrix
from mca_cli.report.figures.base.style import Look


class Dot(NamedTuple):
    x: float
    y: float
    label: str  # empty where the map has no room for it
    side: str = "right"  # of the dot: left, right, above or below
    shift: tuple[float, float] = (0, 0)  # of a label that had to give way, in the map's units
    is_hollow: bool = False


class DotSeries(NamedTuple):
    name: str
    look: Look
    dots: Sequence[Dot]
    is_joined: bool = False


class Scatter(NamedTuple):
    series: Sequence[DotSeries]


class Bars(NamedTuple):
    names: Sequence[str]
    values: Sequence[float]
    colours: Sequence[str]
    number_format: str = "0.00"  # as in Excel
    is_upright: bool = False


class Lines(NamedTuple):
    groups: Sequence[str]  # along the bottom
    names: Sequence[str]
    looks: Sequence[Look]
    values: Matrix  # lines × groups, with NaN for a gap
    number_format: str
