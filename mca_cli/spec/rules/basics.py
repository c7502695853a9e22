"""What goes with each method, layout and distance."""

import re
from dataclasses import replace

from mca_cli.errors import listed
from mca_cli.spec import normalization
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.questionnaire import refusals as questionnaire
from mca_cli.spec.rules.refusals import Refusals, unwanted, unwanted_options

_ABOUT_CASES = (
    "id weight filter by describe missing nonpositive configuration bootstrap save.object_scores "
    "save.transformed save.discretized save.data supplementary.numeric supplementary.cases "
    "supplementary.ids supplementary.where"
)
_ABOUT_VALUES = ("missing_values", "merge", "discretize", "order")


def refusals(spec: Spec) -> Refusals:
    for rule in (_method, _layout, _two_way, _distance, _configuration, _roles, questionnaire):
        yield from rule(spec)


def _method(spec: Spec) -> Refusals:
    facts, clash = facts_of(spec), f"does not go with `method: {spec.method}`"
    simple = facts.two_way
    yield from unwanted(spec, facts.refused_keys, clash)
    names = list(normalization.SIMPLE if simple else normalization.MULTIPLE)
    if isinstance(spec.normalization, str) and spec.normalization not in names:
        problem = f"`normalization: {spec.normalization}` {clash}. Choose from {listed(names)}."
        yield ("normalization",), problem
    if spec.data.layout not in ("cases", *(("table",) if simple else ("indicator", "burt"))):
        remedy = "Use `method: mca`." if simple else "Use `method: ca`."
        yield ("data", "layout"), f"`layout: {spec.data.layout}` {clash}. {remedy}"
    yield from unwanted_options(spec, facts.refused_options, clash)
    active = [v for v in spec.variables if v.name not in spec.supplementary.variables]
    if facts.adjusted and len({v.weight for v in active}) > 1:
        yield from unwanted_options(spec, ("weight",), clash)


def _layout(spec: Spec) -> Refusals:
    layout = spec.data.layout
    clash = f"does not go with `layout: {layout}`"
    if layout in ("burt", "table"):
        yield from unwanted(spec, _ABOUT_CASES, clash)
        yield from unwanted_options(spec, ("missing",), clash)
    if layout not in ("indicator", "burt"):
        yield from unwanted_options(spec, ("columns",), clash)
        return
    tables = replace(spec, variables=tuple(v for v in spec.variables if v.columns))
    yield from unwanted_options(tables, _ABOUT_VALUES, clash)
    yield from unwanted(spec, "nonpositive describe save.discretized", clash)
    with_columns = [variable.name for variable in tables.variables]
    named = [variable.name for variable in spec.variables]
    if layout == "burt":
        named += spec.supplementary.variables
    else:  # beside cases, an ordinary column may be supplementary
        ordinary = set(map(str.casefold, spec.supplementary.variables))
        named = [name for name in named if name.casefold() not in ordinary]
    # A pattern is checked once it has been expanded.
    lacking = [n for n in named if n not in with_columns and not re.search(r"[*?]| to ", n)]
    if not with_columns or lacking:
        keys = ("variables", *lacking[:1])
        yield (
            keys,
            (
                f"with `layout: {layout}` each variable lists its `columns`, "
                "as in `variables: {Sex: {columns: [female, male]}}`."
            ),
        )


def _two_way(spec: Spec) -> Refusals:
    if not facts_of(spec).two_way:
        return
    if spec.data.layout == "table":
        clash = "does not go with `layout: table`"
        yield from unwanted(spec, "data.fold_case", clash)
        yield from unwanted_options(spec, (*_ABOUT_VALUES, "correlation_fill"), clash)
    elif spec.rows is None or spec.columns is None:
        yield (
            ("method",),
            (
                "`method: ca` needs a table. Name two variables with `rows` and `columns`, "
                "or give counts with `data: {path: FILE, layout: table}`."
            ),
        )


def _distance(spec: Spec) -> Refusals:
    clash = f"does not go with `distance: {spec.distance}`"
    if spec.distance != "euclidean":
        yield from unwanted(spec, "standardize", clash)
    if facts_of(spec).two_way or spec.distance == "chi_square":
        return
    if spec.distance == "euclidean" or spec.method != "mca":
        yield ("distance",), f"`method: {spec.method}` {clash}. Remove one of the two."
    if spec.data.layout == "burt":
        yield ("distance",), f"`layout: burt` {clash}. Give the cases instead."
    yield from unwanted(spec, "configuration bootstrap", clash)
    yield from unwanted_options(spec, ("exclude",), clash)


def _configuration(spec: Spec) -> Refusals:
    if spec.configuration.fixed:
        clash = "does not go with `configuration.fixed`"
        keys = "configuration.initial method bootstrap save.model align_to"
        yield from unwanted(spec, keys, clash)
    if spec.configuration.initial and spec.solver.method == "exact":
        yield from unwanted(spec, "configuration.initial", "does not go with the exact solver")
    if beyond := [s for s in spec.flip if spec.dimensions != AUTO and s > spec.dimensions]:
        problem = f"`flip` names dimension {beyond[0]}, but `dimensions` is {spec.dimensions}."
        yield ("flip",), f"{problem} Change one of the two."


def _roles(spec: Spec) -> Refusals:
    if spec.supplementary.ids and not spec.id:
        yield ("supplementary", "ids"), "`supplementary.ids` needs `id`. Name that column."
