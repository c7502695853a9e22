"""One figure to draw, with the spec's choices checked and filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from mca_cli.data.source import name_key
from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Point, variable_title
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.style import Look, look
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.safe_text import clipped
from mca_cli.spec.plots import PlotSpec

_LONGEST_TITLE = 80  # characters, unless the plot has a `label_length`


def variable_named(name: str, known: Mapping[str, ShownVariable]) -> ShownVariable | None:
    """In any letter case, but an exact match first: "How" and "how" may both be columns."""
    alike = (variable for key, variable in known.items() if name_key(key) == name_key(name))
    return known.get(name) or next(alike, None)


def _spellings(point: Point) -> set[str]:
    answers = (point.category, point.label)
    items = (point.variable.name, point.variable.short)
    return set(map(name_key, [*answers, *(f"{i}: {answer}" for i in items for answer in answers)]))


@dataclass(frozen=True)
class FigureRequest:
    analysis: Analysis
    plot: PlotSpec
    axes: list[int]  # from 0
    variables: Sequence[ShownVariable]
    points: Sequence[Point]  # the categories of those variables
    all_points: Sequence[Point] = ()  # those of the whole analysis
    place: str = ""  # of its plot in the spec

    @property
    def by_title(self) -> str:
        """What to call the column that groups the objects."""
        by = self.plot.by or ""
        known = {variable.name: variable for variable in self.analysis.variables}
        return self.title(variable_named(by, known) or ShownVariable(by, by))

    def points_named(self, option: str, typed: str) -> list[Point]:
        """The categories that `hide` or `place` means by "Horror" or "Film: Horror"."""
        found = [point for point in self.all_points if name_key(typed) in _spellings(point)]
        if not found:
            self.refuse(option, typed, "category", [point.label for point in self.all_points])
        return found

    def refuse(self, option: str, typed: str, noun: str, known: Sequence[str]) -> None:
        """Unless the analysis is of one group of `by`, which may lack what the others have."""
        if not self.analysis.spec.group_column:
            raise SpecError(
                f"{self.place}: `{option}` of the {self.plot.kind} plot names {quoted(typed)}, "
                f"which is no {noun}. {suggestion(typed, known)}"
            )

    def look(self, variable: ShownVariable) -> Look:
        """A variable looks the same in every figure."""
        return look(self.analysis.variables.index(variable))

    def short_title(self, variable: ShownVariable) -> str:
        """For a legend or a point."""
        length = self.plot.label_length
        if length == 0:
            return self.title(variable)
        return clipped(variable.title, length or _LONGEST_TITLE)

    def title(self, variable: ShownVariable) -> str:
        return variable_title(variable, by_name=self.plot.label_length == 0)


class Drawing(Protocol):
    """Draws one kind of plot, or raises `Undrawable` if the analysis lacks what it needs.

    It is called inside `house_style`, and several times if the figure must have a given width.
    """

    def __call__(self, request: FigureRequest, /) -> Chart: ...
