"""The figures of CATPCA's PLOT that draw loadings: LOADING, BIPLOT, TRIPLOT and PROJCENTR."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, field, replace

from mca_cli.errors import SpecError
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tree import NameSpan
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.interpreter.varlists import Scope, VarList, at_varlist, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData
from mca_cli.syntax.procedures.common import names_of

_PARTS = ("LOADING", "CENTR")


@dataclass(frozen=True)
class VectorFigure:
    """An empty list stands for all the variables that suit, and None for none."""

    keyword: str
    arrows: VarList | None = None
    centroids: VarList | None = None
    labelling: VarList = field(default_factory=VarList)  # of the objects
    label_length: int | None = None

    def plots(
        self, dataset: ScriptData, listed: Scope, analysed: Scope, nominal: Collection[str]
    ) -> list[PlotSpec]:
        """`nominal` names the variables that are MNOM."""

        def chosen(names: VarList | None, usual: Iterable[str]) -> tuple[str, ...]:
            return () if names is None else names_of(names.resolve(dataset, analysed)) or (*usual,)

        every = names_of(analysed.variables)
        arrows = chosen(self.arrows, every)
        if self.keyword != "PROJCENTR":
            arrows = tuple(name for name in arrows if name not in nominal)
        centroids = chosen(self.centroids, (name for name in every if name in nominal))
        if self.keyword == "PROJCENTR":
            kind = "projected_centroids"
        elif self.keyword == "LOADING":
            kind = "loadings_centroids" if centroids and arrows else "loadings"
        else:
            kind = "triplot" if arrows else "biplot"
        variables = tuple(dict.fromkeys((*centroids, *arrows)))
        if kind == "loadings" and not (self.arrows and self.arrows.spans):
            variables = ()
        plot = PlotSpec(kind, variables=variables, label_length=self.label_length)
        labelling = names_of(self.labelling.resolve(dataset, listed))
        return [replace(plot, by=name) for name in labelling] or [plot]


def can_read(cursor: Cursor, keyword: str) -> bool:
    """A figure that is asked for in some other way must not cost the analysis."""
    try:
        parse_vector_figure(copy(cursor), keyword)
    except SpecError:
        return False
    return True


def parse_vector_figure(cursor: Cursor, keyword: str) -> VectorFigure:
    figure = _SELECTIONS[keyword](cursor, VectorFigure(keyword))
    while figure.label_length is None and cursor.accept("("):
        if cursor.at_number:
            figure = replace(figure, label_length=cursor.integer(0))
        elif keyword in ("BIPLOT", "TRIPLOT"):
            figure = replace(figure, labelling=_names(cursor))
        cursor.expect(")")
    return figure


def _loading(cursor: Cursor, figure: VectorFigure) -> VectorFigure:
    """`(a b (CENTR(c)))`."""
    figure = replace(figure, arrows=VarList())
    if not _opens_selection(cursor):
        return figure
    if cursor.peek().key != "CENTR":
        figure = replace(figure, arrows=_names(cursor))
    is_enclosed = cursor.accept("(")
    if is_enclosed or not cursor.at(")"):
        cursor.keyword(("CENTR",))
        figure = replace(figure, centroids=_enclosed_names(cursor))
    if is_enclosed:
        cursor.expect(")")
    cursor.expect(")")
    return figure


def _biplot(cursor: Cursor, figure: VectorFigure) -> VectorFigure:
    """`(LOADING(a b) CENTR(c))`."""
    if not (cursor.at("(") and cursor.peek(1).key in _PARTS):
        return replace(figure, arrows=VarList())
    cursor.expect("(")
    for _ in cursor.until(")"):
        if cursor.keyword(_PARTS) == "LOADING":
            figure = replace(figure, arrows=_enclosed_names(cursor))
        else:
            figure = replace(figure, centroids=_enclosed_names(cursor))
    return figure


def _triplot(cursor: Cursor, figure: VectorFigure) -> VectorFigure:
    """`(a b c (d))`: the variables to draw, and those that label the objects."""
    if not _opens_selection(cursor):
        return replace(figure, arrows=VarList(), centroids=VarList())
    names = _enclosed_names(cursor) if cursor.at("(") else _names(cursor)
    figure = replace(figure, arrows=names, centroids=names, labelling=_enclosed_names(cursor))
    cursor.expect(")")
    return figure


def _projected(cursor: Cursor, figure: VectorFigure) -> VectorFigure:
    """`(c, a b)`: the variable of the centroids, then those to project them on."""
    cursor.expect("(")
    subject = VarList((NameSpan(cursor.name()),))
    cursor.accept(",")
    arrows = cursor.parenthesized(parse_varlist) if cursor.at("(") else parse_varlist(cursor)
    cursor.expect(")")
    return replace(figure, centroids=subject, arrows=arrows)


def _opens_selection(cursor: Cursor) -> bool:
    """A number in parentheses is the length of the labels instead."""
    return cursor.peek(1).kind != "number" and bool(cursor.accept("("))


def _names(cursor: Cursor) -> VarList:
    return parse_varlist(cursor) if at_varlist(cursor) else VarList()


def _enclosed_names(cursor: Cursor) -> VarList:
    return cursor.parenthesized(_names) if cursor.at("(") else VarList()


_SELECTIONS = {"LOADING": _loading, "BIPLOT": _biplot, "TRIPLOT": _triplot, "PROJCENTR": _projected}
KEYWORDS = tuple(_SELECTIONS)
