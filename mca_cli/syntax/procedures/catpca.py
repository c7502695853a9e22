"""CATPCA: MULTIPLE CORRESPONDENCE with a scaling level for each variable."""

from dataclasses import replace
from functools import partial

from mca_cli.expressions.cursor import Cursor
from mca_cli.spec.model import Level, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.interpreter.session import Step
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist
from mca_cli.syntax.procedures import catpca_tables, multiple, multiple_grammar, treatments
from mca_cli.syntax.procedures.multiple_grammar import MultipleRequest
from mca_cli.syntax.procedures.plotting import Keywords, default_plotting, parse_plotting
from mca_cli.syntax.procedures.printing import Printing

_LEVELS: dict[str, Level] = {
    "SPORD": "spline",
    "SPNOM": "spline",
    "ORDINAL": "ordinal",
    "NOMINAL": "single",
    "MNOMINAL": "nominal",
    "NUMERICAL": "numeric",
}
_DEFAULT = VariableSpec("", level="spline")
_MOST_DEGREE = 5
_MOST_KNOTS = 20
_SHARED_PLOTS = ("OBJECT", "CATEGORY", "JOINTCATEGORY", "TRANSFORMATION", "RESIDUALS")
_NOT_DRAWN = ("BIPLOT", "TRIPLOT", "PROJCENTR", "LDELLAREA", "CTELLAREA", "OBELLAREA", "NELLPNT")
_PLOTS: Keywords = {
    **{keyword: multiple_grammar.PLOTS[keyword] for keyword in _SHARED_PLOTS},
    **dict.fromkeys(_NOT_DRAWN, ()),
    "LOADING": [PlotSpec("loadings")],
    "VAF": [PlotSpec("discrimination")],
    "DEFAULT": [PlotSpec("objects"), PlotSpec("loadings")],
}
_ROTATIONS = (
    "NOROTATE",
    "VARIMAX",
    "KAISER",
    "NOKAISER",
    "QUARTIMAX",
    "EQUAMAX",
    "PROMAX",
    "OBLIMIN",
)


def parse(cursor: Cursor) -> Step:
    printing = Printing(dict.fromkeys(("DESCRIP", "LOADING", "CORR"), VarList()))
    request = MultipleRequest(
        printing=replace(printing, own={"LOADING": "LOADING", "VAF": "VAF"}),
        plotting=default_plotting(_PLOTS),
        presented=catpca_tables.presented,
    )
    multiple_grammar.parse_request(cursor, request, _SUBCOMMANDS)
    levels = {options.level for _, options in request.analysis}
    if request.configuration and levels != {"nominal"}:
        raise request.given["CONFIGURATION"].unsupported(
            "CONFIGURATION with a LEVEL other than MNOM"
        )
    if request.spec.rotation != "none" and "nominal" in levels:
        raise request.given["ROTATION"].unsupported("ROTATION with LEVEL=MNOM", "Use NOMI.")
    return partial(multiple.run, request)


def _analysis(cursor: Cursor, request: MultipleRequest) -> None:
    if not at_varlist(cursor):
        raise cursor.expected("the name of a variable")
    request.analysis = treatments.parse_lists(cursor, _parse_scaling, _DEFAULT)


def _parse_scaling(cursor: Cursor) -> VariableSpec:
    options = _DEFAULT
    for _ in cursor.until(")"):
        keyword = cursor.keyword(("WEIGHT", "LEVEL", "DEGREE", "INKNOT"))
        cursor.accept("=")
        if keyword == "WEIGHT":
            options = replace(options, weight=float(cursor.integer(1, treatments.MOST_WEIGHT)))
        elif keyword == "LEVEL":
            level = cursor.keyword(_LEVELS)
            options = replace(options, level=_LEVELS[level], monotone=level != "SPNOM")
        elif keyword == "DEGREE":
            options = replace(options, degree=cursor.integer(1, _MOST_DEGREE))
        else:
            options = replace(options, knots=cursor.integer(0, _MOST_KNOTS))
    if options.level == "spline":
        return options
    return VariableSpec("", weight=options.weight, level=options.level)


def _rotation(cursor: Cursor, request: MultipleRequest) -> None:
    for keyword, token in cursor.keywords(_ROTATIONS):
        if keyword == "VARIMAX":
            request.spec = replace(request.spec, rotation="varimax")
        elif keyword not in ("NOROTATE", "KAISER"):
            raise token.unsupported(f"ROTATION with {keyword}", "Use VARIMAX KAISER, or NOROTATE.")


def _resample(cursor: Cursor, request: MultipleRequest) -> None:
    for keyword, token in cursor.keywords(("NONE", "BOOTSTRAP")):
        if keyword == "BOOTSTRAP":
            raise token.unsupported("RESAMPLE=BOOTSTRAP", "Remove it: the estimates stay the same.")


def _plot(cursor: Cursor, request: MultipleRequest) -> None:
    request.plotting = parse_plotting(cursor, _PLOTS)


_SUBCOMMANDS: multiple_grammar.Subcommands = {
    **multiple_grammar.SUBCOMMANDS,
    "ANALYSIS": _analysis,
    "ROTATION": _rotation,
    "RESAMPLE": _resample,
    "PLOT": _plot,
}
