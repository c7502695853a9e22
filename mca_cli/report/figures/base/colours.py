"""What the colours and markers of a map stand for."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_hex
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mca_cli.arrays import Vector
from mca_cli.report.author_names import named_text
from mca_cli.report.category_points import Point, plane_shares, qualities
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import (
    DISTINCT_LOOKS,
    INK,
    NEUTRAL,
    Look,
    look,
    ramp,
    step_look,
)
from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.naming.words import shortened_apart
from mca_cli.report.safe_text import harmless
from mca_cli.words import in_scale_order, non_answers_among

_FEW_VARIABLES = 6  # more have their own colours only if nothing better groups them
MOST_VARIABLES = 10  # that do so unasked
_MOST_ANSWERS = 7  # that are coloured unasked: the palette has seven colours
_KEYS_AMONG_MANY = 14  # that a legend keeps when it cannot have one for everything
_LONGEST_ANSWER = 36  # characters in a legend


class Series(NamedTuple):
    """Points that look alike and share a key of the legend. `members` are their indices."""

    gid: str
    name: str
    look: Look
    members: list[int]


class Colouring(NamedTuple):
    basis: str  # a value of `color`, or "axis"
    series: list[Series]
    values: Vector | None = None  # of each point, where colour shows an amount

    def looks(self) -> dict[int, Look]:
        looks = {index: series.look for series in self.series for index in series.members}
        if self.values is not None:
            shades = ramp()(self.values / (np.nanmax(self.values, initial=0) or 1))
            for index in np.flatnonzero(np.isfinite(self.values)).tolist():
                looks[index] = looks[index]._replace(colour=to_hex(shades[index]))
        return looks

    def add_scale(self, chart: Chart) -> None:
        """A bar above the map, instead of a legend."""
        assert self.values is not None
        shades = ScalarMappable(Normalize(0, np.nanmax(self.values, initial=0) or 1), ramp())
        step = chart.sheet.font_size / chart.axes.bbox.height
        inset = chart.axes.inset_axes((0.55, 1 + 0.7 * step, 0.42, 0.7 * step))
        bar = chart.figure.colorbar(shades, inset, location="top")
        bar.ax.spines["outline"].set_visible(False)
        bar.ax.xaxis.set_major_locator(MaxNLocator(3))
        if self.basis == "contribution":
            bar.ax.xaxis.set_major_formatter(PercentFormatter(1))
        name = "Contribution" if self.basis == "contribution" else "Squared cosine"
        inset.text(-0.05, 0.5, name, transform=inset.transAxes, ha="right", va="center")


def colouring(request: FigureRequest, points: Sequence[Point], order: Sequence[int]) -> Colouring:
    """`order` has the most important points first."""
    basis = request.plot.color or usual_basis(request, points)
    if basis == "variable" or len(request.axes) == 1:  # where each has a row
        return Colouring("variable", _by_variable(request, points, order))
    if basis == "heading":
        return Colouring(
            basis, _group_points(points, sets_of(request), lambda p: set_of(request, p.variable))
        )
    if basis == "answer":
        return Colouring(basis, _by_answer(request, points))
    if basis == "axis":
        return Colouring(basis, _by_axis(request, points))
    series = _group_points(points, ["Active"], lambda _: "Active")
    if basis == "cos2":
        return Colouring(basis, series, qualities(points, request.axes))
    shares = plane_shares(request.analysis, points, request.axes)
    return Colouring(basis, series, np.where([p.supplementary for p in points], np.nan, shares))


def set_of(request: FigureRequest, variable: ShownVariable) -> str:
    """The variable's heading or, if the spec has none, its battery."""
    return variable.heading if request.analysis.spec.headings else variable.battery


def sets_of(request: FigureRequest) -> list[str]:
    """In an order that every figure shares."""
    batteries = (v.battery for v in request.analysis.variables if v.battery)
    return list(dict.fromkeys(map(harmless, request.analysis.spec.headings or batteries)))


def usual_basis(request: FigureRequest, points: Sequence[Point]) -> str:
    """What colour shows if the spec does not say: the first of these that suits the points."""
    variables = {point.variable for point in points}
    active = {point.variable for point in points if not point.supplementary}
    sets = {set_of(request, variable) for variable in active}
    many = len(variables) > _FEW_VARIABLES
    if len(sets) > 1 and (many or request.analysis.spec.headings):
        grouped = sum(bool(set_of(request, variable)) for variable in active)
        if len(sets) <= _KEYS_AMONG_MANY and 2 * grouped >= len(active):
            return "heading"
    answers = {point.label for point in points if not point.supplementary}
    battery = len(active) > 2 and all(variable.stem for variable in active)
    shared = sum(not point.supplementary for point in points) >= 2 * len(answers)
    if (many or battery) and shared and 1 < len(answers) <= _MOST_ANSWERS:
        return "answer"
    return "variable" if len(variables) <= MOST_VARIABLES or not active else "axis"


def _by_variable(
    request: FigureRequest, points: Sequence[Point], order: Sequence[int]
) -> list[Series]:
    members: dict[ShownVariable, list[int]] = {}
    for index, point in enumerate(points):
        members.setdefault(point.variable, []).append(index)
    if len(request.analysis.variables) <= min(DISTINCT_LOOKS, 2 * len(members) + _KEYS_AMONG_MANY):
        looks = {variable: request.look(variable) for variable in members}
    else:
        ranked = list(dict.fromkeys(points[index].variable for index in order))
        most = len(ranked) if len(ranked) <= DISTINCT_LOOKS else _KEYS_AMONG_MANY
        coloured = set(ranked[:most])
        in_order = [variable for variable in members if variable in coloured]
        looks = {variable: look(number) for number, variable in enumerate(in_order)}
    series = [
        Series(f"series-{number}", request.short_title(variable), own, members[variable])
        for number, (variable, own) in enumerate(looks.items())
    ]
    rest = []
    for variable, indices in members.items():
        if variable not in looks:
            rest.extend(indices)
    if rest:
        series.append(Series("series-other", "Other variables", NEUTRAL, rest))
    return series


def _by_answer(request: FigureRequest, points: Sequence[Point]) -> list[Series]:
    """An answer keeps its colour, whichever of the others are drawn."""
    scales: dict[ShownVariable, list[Point]] = {}
    for point in request.points:
        if not point.supplementary:
            scales.setdefault(point.variable, []).append(point)
    longest_first = sorted(scales.values(), key=len, reverse=True)
    active = [point for scale in longest_first for point in scale]
    answers = list(dict.fromkeys(point.label for point in active))
    coded = all(point.variable.ordinal or point.category.isdigit() for point in active)
    scale = answers if coded and len(answers) == len(longest_first[0]) else in_scale_order(answers)
    answers = (scale or answers)[:_KEYS_AMONG_MANY]
    series = _group_points(points, answers, lambda point: point.label)
    names = shortened_apart([harmless(own.name) for own in series], _LONGEST_ANSWER)
    looks = _scale_looks(answers) if scale else {}
    return [
        own._replace(name=name, look=looks.get(own.name, own.look))
        for own, name in zip(series, names, strict=True)
    ]


def _scale_looks(answers: list[str]) -> dict[str, Look]:
    """Graded colours for a scale of three steps or more, and black for such as "Don't know"."""
    non_answers = non_answers_among(answers)
    steps = [answer for answer in answers if answer not in non_answers]
    if len(steps) <= 2:
        return {}
    looks = {answer: look(number)._replace(colour=INK) for number, answer in enumerate(answers)}
    for number, answer in enumerate(steps):
        looks[answer] = step_look(number, len(steps))
    return looks


def _by_axis(request: FigureRequest, points: Sequence[Point]) -> list[Series]:
    named = request.analysis.spec.names
    names = [named_text(named, f"Mainly dimension {axis + 1}") for axis in request.axes]
    return _group_points(points, names, lambda p: names[int(np.argmax(p.ctr[request.axes]))])


def _group_points(
    points: Sequence[Point], names: Sequence[str], name_of: Callable[[Point], Hashable]
) -> list[Series]:
    """A series for each name that active points have, one for the rest, and one for the passive."""
    series = {
        name: Series(f"series-{number}", name, look(number), [])
        for number, name in enumerate(names)
    }
    other = Series("series-other", "Other", look(len(names))._replace(colour=NEUTRAL.colour), [])
    passive = {
        role: Series(f"series-{role}", role.capitalize(), look(step)._replace(colour=INK), [])
        for step, role in enumerate(("supplementary", "excluded"), 2)
    }
    for index, point in enumerate(points):
        own = passive[point.role] if point.supplementary else series.get(str(name_of(point)), other)
        own.members.append(index)
    return [s for s in (*series.values(), other, *passive.values()) if s.members]
