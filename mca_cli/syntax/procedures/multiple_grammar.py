"""The subcommands of MULTIPLE CORRESPONDENCE, most of which CATPCA shares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Discretize, Range, Spec, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.interpreter.varlists import VarList, at_varlist, parse_varlist
from mca_cli.syntax.procedures import common, results, treatments
from mca_cli.syntax.procedures.plotting import Keywords, Plotting, default_plotting, parse_plotting
from mca_cli.syntax.procedures.printing import Printing, parse_printing
from mca_cli.syntax.procedures.treatments import Gaps, parse_lists

_NORMALIZATIONS = {
    "VPRINCIPAL": "variable_principal",
    "OPRINCIPAL": "object_principal",
    "SYMMETRICAL": "symmetrical",
    "INDEPENDENT": "independent",
}
PLOTS: Keywords = {
    "OBJECT": [PlotSpec("objects")],
    "DISCRIMINATION": [PlotSpec("discrimination")],
    "CATEGORY": [PlotSpec("categories")],
    "JOINTCATEGORY": [PlotSpec("joint_categories")],
    "TRANSFORMATION": [PlotSpec("transformation")],
    "RESIDUALS": [PlotSpec("residuals")],
    "BIPLOT": [PlotSpec("biplot")],
    "DEFAULT": [PlotSpec("objects"), PlotSpec("discrimination")],
}
_ROOTS = {"TRDATA": "TRA", "OBJECT": "OBSCO"}


@dataclass
class MultipleRequest:
    spec: Spec = field(
        default_factory=lambda: Spec(nonpositive="missing", solver=common.SPSS_SOLVER)
    )
    given: dict[str, Token] = field(default_factory=dict)
    variables: VarList = field(default_factory=VarList)
    analysis: list[tuple[VarList, VariableSpec]] = field(default_factory=list)
    discretization: list[tuple[VarList, Discretize]] = field(default_factory=list)
    missing: list[tuple[VarList, Gaps]] = field(default_factory=list)
    supplementary: VarList = field(default_factory=VarList)
    objects: tuple[Range, ...] = ()
    configuration: Token | None = None
    is_fixed: bool = False
    printing: Printing = field(default_factory=Printing)
    plotting: Plotting = field(default_factory=lambda: default_plotting(PLOTS))
    save: dict[str, results.Root] = field(default_factory=dict)
    outfiles: dict[str, Token] = field(default_factory=dict)
    presented: Callable[[Analysis], Analysis] | None = None  # gives it the procedure's own layout


Subcommands = Mapping[str, Callable[[Cursor, MultipleRequest], None] | None]


def parse_request(
    cursor: Cursor, request: MultipleRequest, subcommands: Subcommands
) -> MultipleRequest:
    cursor.accept("/")
    if at_varlist(cursor) and cursor.peek(1).key != "=" and cursor.peek().key not in subcommands:
        request.given["VARIABLES"] = cursor.peek()
        _variables(cursor, request)
    for name, token in cursor.subcommands(subcommands):
        if name in request.given:
            first = request.given[name].line.number
            raise token.error(f"{name} is given twice, first on line {first}. Keep one.")
        request.given[name] = token
        if parse := subcommands[name]:
            parse(cursor, request)
        else:
            request.spec = common.parse_tuning(name, cursor, request.spec)
    for name in ("VARIABLES", "ANALYSIS"):
        if name not in request.given:
            raise cursor.command.start.error(f"{cursor.command.name} needs /{name}=. Add it.")
    if request.is_fixed and request.objects:
        raise request.given["SUPPLEMENTARY"].error(
            "supplementary objects do not go with a FIXED configuration. Remove one of the two."
        )
    return request


def _variables(cursor: Cursor, request: MultipleRequest) -> None:
    request.variables = parse_varlist(cursor)


def _analysis(cursor: Cursor, request: MultipleRequest) -> None:
    if not at_varlist(cursor):
        raise cursor.expected("the name of a variable")
    request.analysis = parse_lists(cursor, treatments.parse_weight, VariableSpec(""))


def _discretization(cursor: Cursor, request: MultipleRequest) -> None:
    default = treatments.SEVEN_GROUPS
    request.discretization = parse_lists(cursor, treatments.parse_discretization, default)


def _missing(cursor: Cursor, request: MultipleRequest) -> None:
    if cursor.peek().key == "LISTWISE" and cursor.peek(1).key in ("/", ""):
        every = VarList((NameSpan(cursor.take()._replace(text="ALL")),))
        request.missing = [(every, Gaps("listwise"))]
        return
    request.missing = parse_lists(cursor, treatments.parse_gaps, Gaps())
    named = [span.first for names, _ in request.missing for span in names.spans]
    for token in named:
        if token.key == "ALL" and len(named) > 1:
            raise token.error("on MISSING, ALL must stand alone. List the variables instead.")


def _supplementary(cursor: Cursor, request: MultipleRequest) -> None:
    for keyword, _ in cursor.keywords(("OBJECT", "VARIABLE")):
        cursor.accept("=")
        if keyword == "VARIABLE":
            more = cursor.parenthesized(parse_varlist)
            request.supplementary = VarList(request.supplementary.spans + more.spans)
        else:
            request.objects += tuple(common.parse_ranges(cursor, least=1))


def _configuration(cursor: Cursor, request: MultipleRequest) -> None:
    if cursor.peek().kind == "word":
        request.is_fixed = cursor.keyword(("INITIAL", "FIXED")) == "FIXED"
    request.configuration = cursor.parenthesized(Cursor.file) if cursor.at("(") else cursor.file()


def _normalization(cursor: Cursor, request: MultipleRequest) -> None:
    normalization = common.parse_normalization(cursor, _NORMALIZATIONS)
    request.spec = replace(request.spec, normalization=normalization)


def _print(cursor: Cursor, request: MultipleRequest) -> None:
    request.printing = parse_printing(cursor, request.printing)


def _plot(cursor: Cursor, request: MultipleRequest) -> None:
    request.plotting = parse_plotting(cursor, PLOTS)


def _save(cursor: Cursor, request: MultipleRequest) -> None:
    if not cursor.in_subcommand:
        raise cursor.expected("TRDATA or OBJECT")
    for keyword, token in cursor.keywords([*_ROOTS, "APPROX"]):
        if keyword == "APPROX":
            raise token.unsupported("APPROX")
        default = token._replace(text=_ROOTS[keyword])
        request.save[keyword] = results.parse_root(cursor, default, length=5)


def _outfile(cursor: Cursor, request: MultipleRequest) -> None:
    request.outfiles = results.parse_outfiles(cursor, ("DISCRDATA", *_ROOTS, "APPROX"), "TRDATA")
    if "APPROX" in request.outfiles:
        raise request.outfiles["APPROX"].unsupported("APPROX")


SUBCOMMANDS: Subcommands = {
    "VARIABLES": _variables,
    "ANALYSIS": _analysis,
    "DISCRETIZATION": _discretization,
    "MISSING": _missing,
    "SUPPLEMENTARY": _supplementary,
    "CONFIGURATION": _configuration,
    "DIMENSION": None,
    "NORMALIZATION": _normalization,
    "MAXITER": None,
    "CRITITER": None,
    "PRINT": _print,
    "PLOT": _plot,
    "SAVE": _save,
    "OUTFILE": _outfile,
}
