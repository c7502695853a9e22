"""HOMALS, the older form of MULTIPLE CORRESPONDENCE."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.report.analysis import Analysis
from mca_cli.spec import tables
from mca_cli.spec.model import Range, Spec, TableSpec, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import Scope, VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable
from mca_cli.syntax.procedures import common, results
from mca_cli.syntax.procedures.plotting import Keywords, Plotting, default_plotting, parse_plotting
from mca_cli.syntax.procedures.printing import ALWAYS, parse_tables

_TUNING = ("DIMENSION", "MAXITER", "CONVERGENCE")
_SUBCOMMANDS = ("VARIABLES", "ANALYSIS", "NOBSERVATIONS", "PRINT", "PLOT", "SAVE", "MATRIX")
_USUAL = ("descriptives", "discrimination", "quantifications")
_TABLES = {
    "FREQUENCIES": ("descriptives",),
    "EIGENVALUES": ("model_summary",),
    "DISCRIMINATION": ("discrimination",),
    "QUANTIFICATIONS": ("quantifications",),
    "OBJECT": ("object_scores",),
    "HISTORY": ("iteration_history",),
    "DEFAULT": _USUAL,
    "ALL": (*_USUAL, "object_scores", "iteration_history"),
}
_PLOTS: Keywords = {
    "QUANTIFICATIONS": [PlotSpec("joint_categories")],
    "OBJECT": [PlotSpec("objects")],
    "DISCRIMINATION": [PlotSpec("discrimination")],
    "DEFAULT": [PlotSpec("joint_categories"), PlotSpec("objects")],
    "ALL": [PlotSpec("joint_categories"), PlotSpec("objects"), PlotSpec("discrimination")],
}


@dataclass
class HomalsRequest:
    spec: Spec
    plotting: Plotting
    tables: list[TableSpec]
    given: dict[str, Token] = field(default_factory=dict)
    variables: list[tuple[VarList, int]] = field(default_factory=list)  # with their highest codes
    analysis: VarList = field(default_factory=VarList)
    cases: int | None = None
    save: results.Root | None = None
    matrix: Token | None = None


def parse(cursor: Cursor) -> Step:
    spec = Spec(nonpositive="missing", solver=common.SPSS_SOLVER)
    request = HomalsRequest(spec, default_plotting(_PLOTS), [*map(TableSpec, _USUAL)])
    for name, token in cursor.subcommands((*_SUBCOMMANDS, *_TUNING)):
        if name == "ANALYSIS" and name in request.given:
            raise token.error("ANALYSIS is given twice. Use a HOMALS command for each.")
        request.given[name] = token
        if name in _TUNING:
            request.spec = common.parse_tuning(name, cursor, request.spec)
        else:
            _parse_subcommand(name, cursor, request)
    if not request.variables:
        raise cursor.command.start.error("HOMALS needs /VARIABLES=. Add it.")
    return partial(_run, request)


def _parse_subcommand(name: str, cursor: Cursor, request: HomalsRequest) -> None:
    if name == "VARIABLES":
        request.variables = []
        while cursor.in_subcommand:
            request.variables.append((parse_varlist(cursor), cursor.parenthesized(Cursor.integer)))
            cursor.accept(",")
    elif name == "ANALYSIS":
        request.analysis = parse_varlist(cursor)
    elif name == "NOBSERVATIONS":
        request.cases = cursor.integer()
    elif name == "PRINT":
        request.tables = parse_tables(cursor, _TABLES)
    elif name == "PLOT":
        request.plotting = parse_plotting(cursor, _PLOTS)
    elif name == "SAVE":
        default = request.given[name]._replace(text="HOM")
        request.save = results.parse_root(cursor, default, 5, bare=True)
    else:
        cursor.expect("OUT")
        request.matrix = cursor.parenthesized(lambda c: c.take() if c.at("*") else c.file())


def _run(request: HomalsRequest, session: Session) -> None:
    dataset = session.read_cases().copy()
    common.refuse_split(dataset, "HOMALS")
    if request.cases:
        dataset.take(np.flatnonzero(np.cumsum(dataset.selected()) <= request.cases))
        dataset.reshaped_by.append(session.command)
    highest = common.by_variable(request.variables, dataset)
    listed = Scope("VARIABLES", list(highest))
    variables = list(dict.fromkeys(request.analysis.resolve(dataset, listed) or highest))
    at = request.given.get("ANALYSIS", request.given["VARIABLES"])
    if len(variables) < 2:
        raise at.error("an analysis needs two variables. List more.")
    analysed = Scope("ANALYSIS", variables)
    spec = replace(
        request.spec,
        variables=tuple(_in_range(dataset, v, highest[v], at) for v in variables),
        tables=common.in_order([*ALWAYS, *request.tables], tables.MULTIPLE),
        plots=request.plotting.with_variables(request.spec.dimensions, dataset, listed, analysed),
    )
    if analysis := common.submit(session, spec, dataset, request.given, ("SAVE", "MATRIX")):
        if request.save:
            results.add_variables(session, dataset, results.scores(analysis, request.save))
        if request.matrix:
            _write_matrix(session, analysis, request.matrix)


def _in_range(
    dataset: ScriptData, variable: ScriptVariable, highest: int, at: Token
) -> VariableSpec:
    """Only the range decides what is missing: a user-missing code inside it is a category."""
    common.truncate(dataset, variable, at)
    variable.info = replace(variable.info, missing_values=())
    return VariableSpec(variable.name, missing_values=(Range(highest + 1, math.inf),))


def _write_matrix(session: Session, analysis: Analysis, file: Token) -> None:
    rows = [
        (("QUANT", r["label"] or r["category"], r["variable"]), results.coordinates(analysis, r))
        for r in results.records(analysis, "quantifications")
    ]
    names = ("ROWTYPE_", "LEVEL", "VARNAME_")
    matrix = results.matrix_dataset(names, rows, analysis, session.command)
    if file.key == "*":
        session.activate(matrix)
    else:
        session.save(file, matrix)
