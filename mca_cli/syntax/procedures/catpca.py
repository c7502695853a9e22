"""CATPCA: MULTIPLE CORRESPONDENCE with a scaling level for each variable."""

from dataclasses import replace
from functools import partial

from mca_cli import limits
from mca_cli.expressions.cursor import Cursor
from mca_cli.spec.model import Bootstrap, Level, Rotation, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.interpreter.session import Step
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist
from mca_cli.syntax.procedures import (
    catpca_tables,
    multiple,
    multiple_grammar,
    treatments,
    vector_plots,
)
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
_NOT_DRAWN = ("LDELLAREA", "CTELLAREA", "OBELLAREA", "NELLPNT")
_PLOTS: Keywords = {
    **{keyword: multiple_grammar.PLOTS[keyword] for keyword in _SHARED_PLOTS},
    **dict.fromkeys((*_NOT_DRAWN, *vector_plots.KEYWORDS), ()),
    "VAF": [PlotSpec("discrimination")],
    "DEFAULT": [PlotSpec("objects"), PlotSpec("loadings")],
}
_BOOTSTRAP = Bootstrap(samples=1_000)
_OFFERED: dict[str, Rotation] = {
    "NOROTATE": "none",
    "VARIMAX": "varimax",
    "PROMAX": "promax",
    "OBLIMIN": "oblimin",
}
_PARAMETERS = {"PROMAX": 4, "OBLIMIN": 0}  # kappa and delta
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
        if keyword in _PARAMETERS and cursor.at("("):
            usual = _PARAMETERS[keyword]
            if (given := cursor.parenthesized(Cursor.number)) != usual:
                raise token.unsupported(f"{keyword}({given:g})", f"Use {keyword}({usual}).")
        if keyword in _OFFERED:
            request.spec = replace(request.spec, rotation=_OFFERED[keyword])
        elif keyword != "KAISER":
            remedy = "Use VARIMAX, PROMAX or OBLIMIN with KAISER, or NOROTATE."
            raise token.unsupported(f"ROTATION with {keyword}", remedy)


def _resample(cursor: Cursor, request: MultipleRequest) -> None:
    for keyword, _ in cursor.keywords(("NONE", "BOOTSTRAP")):
        plan = _parse_bootstrap(cursor) if keyword == "BOOTSTRAP" else None
        request.spec = replace(request.spec, bootstrap=plan)


def _parse_bootstrap(cursor: Cursor) -> Bootstrap:
    """`(1000 95 BALANCED PROCRU)`. How samples are drawn and turned is not left to choose."""
    plan = _BOOTSTRAP
    if not cursor.accept("("):
        return plan
    if cursor.at_number:
        plan = replace(plan, samples=cursor.integer(2, limits.BOOTSTRAP_SAMPLES))
        cursor.accept(",")
    if cursor.at_number:
        token = cursor.peek()
        if not 0 < (percent := cursor.number()) < 100:
            raise token.error(f"a confidence of {percent:g}% is not between 0 and 100. Try 95.")
        plan = replace(plan, level=percent / 100)
        cursor.accept(",")
    for _ in cursor.until(")"):
        cursor.keyword(("BALANCED", "UNBALANCED", "PROCRUSTES", "REFLECTION"))
    return plan


def _plot(cursor: Cursor, request: MultipleRequest) -> None:
    request.plotting = parse_plotting(cursor, _PLOTS)


_SUBCOMMANDS: multiple_grammar.Subcommands = {
    **multiple_grammar.SUBCOMMANDS,
    "ANALYSIS": _analysis,
    "ROTATION": _rotation,
    "RESAMPLE": _resample,
    "PLOT": _plot,
}
