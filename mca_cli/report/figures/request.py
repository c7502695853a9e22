"""One figure to draw, with the spec's choices checked and filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mca_cli.data.source import name_key
from mca_cli.report.analysis import Analysis, ShownVariable
from mca_cli.report.figures.style import Look, look
from mca_cli.report.labels import clipped
from mca_cli.report.points import USUAL_LABEL, Point, battery_titles, variable_title
from mca_cli.spec.plots import PlotSpec


def variable_named(name: str, known: Mapping[str, ShownVariable]) -> ShownVariable | None:
    """In any letter case, but an exact match first: "How" and "how" may both be columns."""
    alike = (variable for key, variable in known.items() if name_key(key) == name_key(name))
    return known.get(name) or next(alike, None)


@dataclass(frozen=True)
class FigureRequest:
    analysis: Analysis
    plot: PlotSpec
    axes: list[int]  # from 0
    variables: Sequence[ShownVariable]
    points: Sequence[Point]  # the categories of those variables

    @property
    def by_title(self) -> str:
        """What to call the column that groups the objects."""
        by = self.plot.by or ""
        known = {variable.name: variable for variable in self.analysis.variables}
        return self.title(variable_named(by, known) or ShownVariable(by, by))

    def look(self, variable: ShownVariable) -> Look:
        """A variable looks the same in every figure."""
        return look(self.analysis.variables.index(variable))

    def short_title(self, variable: ShownVariable, named: bool = False) -> str:
        """For a legend or a point. A title that is cut starts with the variable's name."""
        title, length = self.title(variable), self.plot.label_length or USUAL_LABEL
        if len(title) > length and self.plot.label_length != 0 and variable in self._items:
            title = self._items[variable]
        elif (named or len(title) > length) and title != variable.name:
            title = f"{variable.name}: {title}"
        return clipped(title, length)

    def title(self, variable: ShownVariable) -> str:
        return variable_title(variable, by_name=self.plot.label_length == 0)

    @cached_property
    def _items(self) -> dict[ShownVariable, str]:
        return battery_titles(self.analysis.variables)
