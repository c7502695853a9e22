"""The PLOT subcommand."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.limits import DIMENSIONS
from mca_cli.spec.plots import PlotKind, PlotSpec
from mca_cli.syntax.interpreter.varlists import Scope, VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData
from mca_cli.syntax.procedures import vector_plots
from mca_cli.syntax.procedures.common import names_of
from mca_cli.syntax.procedures.vector_plots import VectorFigure

# For each keyword of a procedure, its figures, or none if we cannot draw them. Those of DEFAULT
# are drawn without PLOT.
Keywords = Mapping[str, Sequence[PlotSpec]]

_OF_OBJECTS: tuple[PlotKind, ...] = ("objects", "biplot")
_BY_DIMENSION: tuple[PlotKind, ...] = ("transformation", "residuals")
_NEEDING_A_LIST = ("CATEGORY", "TRANSFORMATION", "RESIDUALS")


class Figure(NamedTuple):
    plot: PlotSpec
    lists: Sequence[tuple[VarList, int]] = ()  # each with a number of dimensions


@dataclass
class Plotting:
    figures: dict[PlotSpec, Figure] = field(default_factory=dict)
    vectors: dict[str, VectorFigure] = field(default_factory=dict)  # of CATPCA, by their keywords
    plane: tuple[Token, int, int | None] | None = None  # NDIM; None stands for MAX

    def specs(self, count: int) -> tuple[PlotSpec, ...]:
        """The figures of a solution with `count` dimensions, where no variables are named."""
        return tuple(self._placed(figure.plot, count) for figure in self.figures.values())

    def with_variables(
        self,
        count: int,
        dataset: ScriptData,
        listed: Scope,
        analysed: Scope,
        nominal: Collection[str] = (),
    ) -> tuple[PlotSpec, ...]:
        plots: list[PlotSpec] = []
        for figure in self.figures.values():
            plots += _expand(figure, count, dataset, listed, analysed)
        for vectors in self.vectors.values():
            plots += vectors.plots(dataset, listed, analysed, nominal)
        return tuple(self._placed(plot, count) for plot in plots)

    def _placed(self, plot: PlotSpec, count: int) -> PlotSpec:
        first, last = (self.plane[1], self.plane[2] or count) if self.plane else (1, count)
        if plot.dimensions or plot.kind == "projected_centroids" or (first == 1 and last <= 2):
            return plot
        if self.plane and not first < last <= count:
            raise self.plane[0].error(
                f"NDIM needs two rising numbers up to {count}, the DIMENSION of the solution."
            )
        return replace(plot, dimensions=tuple(range(first, last + 1)))


def default_plotting(keywords: Keywords) -> Plotting:
    return Plotting({plot: Figure(plot) for plot in keywords["DEFAULT"]})


def parse_plotting(cursor: Cursor, keywords: Keywords, with_lists: bool = True) -> Plotting:
    plotting = Plotting()
    any_figure = False
    is_catpca = "LOADING" in keywords
    for keyword, token in cursor.keywords([*keywords, "NDIM", "NONE"]):
        any_figure |= keyword != "NDIM"
        if keyword == "NDIM":
            plotting.plane = (token, *cursor.parenthesized(_parse_plane))
        elif keyword == "NONE":
            plotting.figures.clear()
            plotting.vectors.clear()
        elif (
            is_catpca
            and keyword in vector_plots.KEYWORDS
            and vector_plots.can_read(cursor, keyword)
        ):
            plotting.vectors[keyword] = vector_plots.parse_vector_figure(cursor, keyword)
        elif not keywords[keyword]:
            _skip_arguments(cursor)
            cursor.doubts.append((token, f"this figure of PLOT, {keyword}, is not drawn."))
        else:
            lists, length = _parse_arguments(cursor, with_lists)
            if keyword in _NEEDING_A_LIST and not lists and is_catpca:
                lists = [(VarList((NameSpan(token._replace(text="ALL")),)), 1)]
            if keyword in _NEEDING_A_LIST and not lists:
                raise token.error(f"{token.key} needs variables, in parentheses after it.")
            for plot in keywords[keyword]:
                plotting.figures[plot] = Figure(replace(plot, label_length=length), lists)
    return plotting if any_figure else replace(default_plotting(keywords), plane=plotting.plane)


def _skip_arguments(cursor: Cursor) -> None:
    depth = 0
    while cursor.in_subcommand and (depth or cursor.at("(")):
        depth += {"(": 1, ")": -1}.get(cursor.take().key, 0)


def _parse_plane(cursor: Cursor) -> tuple[int, int | None]:
    first = 1 if cursor.accept("ALL") else cursor.integer(1, DIMENSIONS)
    cursor.accept(",")
    return first, None if cursor.accept("MAX") else cursor.integer(1, DIMENSIONS)


def _parse_arguments(
    cursor: Cursor, with_lists: bool
) -> tuple[list[tuple[VarList, int]], int | None]:
    """`(a b(2) c) (d) (20)`: lists of variables, then the length of labels."""
    lists = []
    length = None
    while length is None and cursor.accept("("):
        if cursor.at_number or not with_lists:
            length = cursor.integer(0)
            cursor.expect(")")
            continue
        for _ in cursor.until(")"):
            if cursor.at("("):
                lists.append((cursor.parenthesized(parse_varlist), 1))
            else:
                names = parse_varlist(cursor)
                numbered = cursor.at("(") and cursor.peek(1).kind == "number"
                lists.append((names, cursor.parenthesized(Cursor.integer) if numbered else 1))
    return lists, length


def _expand(
    figure: Figure, count: int, dataset: ScriptData, listed: Scope, analysed: Scope
) -> Iterator[PlotSpec]:
    plot, lists = figure
    if plot.kind in _BY_DIMENSION:
        for names, dimensions in lists:
            variables = names_of(names.resolve(dataset, analysed))
            shown = tuple(range(1, min(dimensions, count) + 1))
            yield replace(plot, variables=variables, dimensions=shown)
        return
    scope = listed if plot.kind in _OF_OBJECTS else analysed
    groups = [names.resolve(dataset, scope) for names, _ in lists]
    if plot.kind == "biplot" and groups and set(groups[0]) <= set(analysed.variables):
        plot = replace(plot, variables=names_of(groups.pop(0)))  # any others label the objects
    named = names_of([variable for group in groups for variable in group])
    if plot.kind in _OF_OBJECTS:
        yield from [replace(plot, by=name) for name in named] or [plot]
    else:
        yield replace(plot, variables=named)
