"""MULTIPLE CORRESPONDENCE and CATPCA: from what they ask for to a Spec, and saving the results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.report.analysis import Analysis
from mca_cli.spec.methods import has_levels
from mca_cli.spec.model import Configuration, Supplementary, VariableSpec
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import Scope
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable
from mca_cli.syntax.procedures import common, results, treatments
from mca_cli.syntax.procedures.multiple_grammar import SUBCOMMANDS, MultipleRequest, parse_request


def parse(cursor: Cursor) -> Step:
    return partial(run, parse_request(cursor, MultipleRequest(), SUBCOMMANDS))


def run(request: MultipleRequest, session: Session) -> None:
    dataset = session.read_cases().copy()
    if dataset.split:
        session.warn(session.command.start, "SPLIT FILE has no effect on this procedure.")
    listed = Scope("VARIABLES", list(dict.fromkeys(request.variables.resolve(dataset))))
    options = common.by_variable(request.analysis, dataset, listed)
    analysed = Scope("ANALYSIS", list(options))
    supplementary = _supplementary(request, dataset, listed, analysed)
    if len(options) - len(supplementary) < 2 and not request.is_fixed:
        raise request.given["ANALYSIS"].error(
            "an analysis needs two variables that are not supplementary. List more."
        )
    for variable in options if request.is_fixed else supplementary:
        if options[variable].weight != 1:
            options[variable] = replace(options[variable], weight=1.0)
            warning = f"{quoted(variable.name)} is supplementary, so its WEIGHT is ignored."
            session.warn(request.given["ANALYSIS"], warning)

    spec = replace(
        request.spec,
        variables=_variable_specs(request, dataset, listed, options, supplementary),
        supplementary=Supplementary(common.names_of(supplementary), cases=request.objects),
        configuration=_configuration(request, session),
    )
    nominal = [variable.name for variable in spec.variables if variable.level == "nominal"]
    plots = request.plotting.with_variables(spec.dimensions, dataset, listed, analysed, nominal)
    spec = replace(
        request.printing.applied(spec, dataset, listed, analysed),
        plots=tuple(plot for plot in plots if plot.kind != "loadings" or has_levels(spec)),
    )
    saving = ("SAVE", "OUTFILE")
    if analysis := common.submit(session, spec, dataset, request.given, saving, request.presented):
        _save(request, session, analysis, dataset, analysed.variables)


def _supplementary(
    request: MultipleRequest, dataset: ScriptData, listed: Scope, analysed: Scope
) -> list[ScriptVariable]:
    """Each must be on ANALYSIS, though TO follows the order on VARIABLES."""
    scope = analysed._replace(variables=[v for v in listed.variables if v in analysed.variables])
    variables = list(dict.fromkeys(request.supplementary.resolve(dataset, scope)))
    return [] if request.is_fixed else variables


def _variable_specs(
    request: MultipleRequest,
    dataset: ScriptData,
    listed: Scope,
    options: Mapping[ScriptVariable, VariableSpec],
    supplementary: Sequence[ScriptVariable],
) -> tuple[VariableSpec, ...]:
    discretize = common.by_variable(request.discretization, dataset, listed)
    gaps = common.by_variable(request.missing, dataset, listed)
    for variable in supplementary:
        if variable in gaps and gaps[variable].strategy == "listwise":
            if request.missing[0][0].start.key != "ALL":
                raise request.given["MISSING"].error(
                    f"{quoted(variable.name)} is supplementary, so it cannot be LISTWISE. "
                    "Use PASSIVE or ACTIVE for it."
                )
            del gaps[variable]
    return tuple(
        treatments.variable_spec(dataset, v, own, discretize.get(v), gaps.get(v, treatments.Gaps()))
        for v, own in options.items()
    )


def _configuration(request: MultipleRequest, session: Session) -> Configuration:
    file = request.configuration
    if file is None:
        return Configuration()
    path = session.storage.on_disk(session.recall(file) or file)
    return Configuration(fixed=path) if request.is_fixed else Configuration(initial=path)


def _save(
    request: MultipleRequest,
    session: Session,
    analysis: Analysis,
    dataset: ScriptData,
    variables: Sequence[ScriptVariable],
) -> None:
    def columns(keyword: str, root: results.Root) -> list[results.SavedResult]:
        if keyword == "OBJECT":
            return results.scores(analysis, root)
        if keyword == "TRDATA":
            return results.quantified(analysis, root, variables)
        return results.discretized(analysis, variables)

    if saved := [new for keyword, root in request.save.items() for new in columns(keyword, root)]:
        results.add_variables(session, dataset, saved)
    for keyword, file in request.outfiles.items():
        root = results.Root(file._replace(text="dim_" if keyword == "OBJECT" else "TRA"))
        session.save(file, results.dataset_of(columns(keyword, root), session.command))
