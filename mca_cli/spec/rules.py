"""Options that make no sense together, refused by name before any data is read."""

from collections.abc import Iterator

from mca_cli.errors import SpecError, listed, quoted
from mca_cli.spec import normalization, plots, tables
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import KeyPath, Spec, VariableSpec

Refusals = Iterator[tuple[KeyPath, str]]

_ABOUT_CASES = (
    "id weight filter by describe missing nonpositive configuration bootstrap save.object_scores "
    "save.transformed save.discretized save.data supplementary.numeric supplementary.cases "
    "supplementary.ids supplementary.where"
)
_ABOUT_VALUES = ("missing_values", "merge", "discretize", "order")


def check_rules(spec: Spec) -> None:
    for rule in (_method, _layout, _two_way, _distance, _configuration, _roles, _report):
        for keys, problem in rule(spec):
            raise SpecError(f"{spec.origin.of(*keys)}: {problem}")


def _unwanted(spec: Spec, dotted_keys: str, reason: str) -> Refusals:
    """Refuse those of the keys that are not at their default."""
    for dotted in dotted_keys.split():
        value, default = spec, Spec()
        for key in dotted.split("."):
            value, default = getattr(value, key), getattr(default, key)
        if value != default:
            yield tuple(dotted.split(".")), f"`{dotted}` {reason}. Remove one of the two."


def _unwanted_options(spec: Spec, options: tuple[str, ...], reason: str) -> Refusals:
    for variable in spec.variables:
        for option in options:
            if getattr(variable, option) != getattr(VariableSpec(""), option):
                problem = f"`{option}` of {quoted(variable.name)} {reason}. Remove one of the two."
                yield ("variables", variable.name, option), problem


def _method(spec: Spec) -> Refusals:
    facts, clash = facts_of(spec), f"does not go with `method: {spec.method}`"
    simple = facts.two_way
    yield from _unwanted(spec, facts.refused_keys, clash)
    names = list(normalization.SIMPLE if simple else normalization.MULTIPLE)
    if isinstance(spec.normalization, str) and spec.normalization not in names:
        problem = f"`normalization: {spec.normalization}` {clash}. Choose from {listed(names)}."
        yield ("normalization",), problem
    if spec.data.layout not in ("cases", *(("table",) if simple else ("indicator", "burt"))):
        remedy = "Use `method: mca`." if simple else "Use `method: ca`."
        yield ("data", "layout"), f"`layout: {spec.data.layout}` {clash}. {remedy}"
    yield from _unwanted_options(spec, facts.refused_options, clash)
    active = [v for v in spec.variables if v.name not in spec.supplementary.variables]
    if facts.adjusted and len({v.weight for v in active}) > 1:
        yield from _unwanted_options(spec, ("weight",), clash)


def _layout(spec: Spec) -> Refusals:
    layout = spec.data.layout
    clash = f"does not go with `layout: {layout}`"
    if layout in ("burt", "table"):
        yield from _unwanted(spec, _ABOUT_CASES, clash)
        yield from _unwanted_options(spec, ("missing",), clash)
    if layout not in ("indicator", "burt"):
        yield from _unwanted_options(spec, ("columns",), clash)
        return
    yield from _unwanted_options(spec, _ABOUT_VALUES, clash)
    yield from _unwanted(spec, "nonpositive describe save.discretized", clash)
    with_columns = [variable.name for variable in spec.variables if variable.columns]
    named = [*(variable.name for variable in spec.variables), *spec.supplementary.variables]
    if not named or any(name not in with_columns for name in named):
        keys = ("variables", *[name for name in named if name not in with_columns][:1])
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
        yield from _unwanted(spec, "data.fold_case", clash)
        yield from _unwanted_options(spec, (*_ABOUT_VALUES, "correlation_fill"), clash)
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
        yield from _unwanted(spec, "standardize", clash)
    if facts_of(spec).two_way or spec.distance == "chi_square":
        return
    if spec.distance == "euclidean" or spec.method != "mca":
        yield ("distance",), f"`method: {spec.method}` {clash}. Remove one of the two."
    if spec.data.layout == "burt":
        yield ("distance",), f"`layout: burt` {clash}. Give the cases instead."
    yield from _unwanted(spec, "configuration bootstrap", clash)
    yield from _unwanted_options(spec, ("exclude",), clash)


def _configuration(spec: Spec) -> Refusals:
    if spec.configuration.fixed:
        clash = "does not go with `configuration.fixed`"
        unwanted = "configuration.initial method bootstrap save.model align_to"
        yield from _unwanted(spec, unwanted, clash)
    if spec.configuration.initial and spec.solver.method == "exact":
        yield from _unwanted(spec, "configuration.initial", "does not go with the exact solver")
    if beyond := [s for s in spec.flip if s > spec.dimensions]:
        problem = f"`flip` names dimension {beyond[0]}, but `dimensions` is {spec.dimensions}."
        yield ("flip",), f"{problem} Change one of the two."


def _roles(spec: Spec) -> Refusals:
    if spec.supplementary.ids and not spec.id:
        yield ("supplementary", "ids"), "`supplementary.ids` needs `id`. Name that column."


def _report(spec: Spec) -> Refusals:
    simple, clash = facts_of(spec).two_way, f"does not go with `method: {spec.method}`"
    names = tables.SIMPLE if simple else tables.MULTIPLE
    for index, table in enumerate(spec.tables or ()):
        if table.name not in (*names, "all"):
            problem = f"the table {quoted(table.name)} {clash}. Choose from {listed(names, 30)}."
            yield ("tables", index), problem
    for index, plot in enumerate(spec.plots or ()):
        if plot.kind not in plots.FOR_EVERY_METHOD and (plot.kind in plots.SIMPLE_ONLY) != simple:
            yield ("plots", index), f"the plot {quoted(plot.kind)} {clash}. Remove it."
        if (highest := max(plot.dimensions, default=0)) > spec.dimensions:
            problem = f"the plot names dimension {highest}, but `dimensions` is {spec.dimensions}."
            yield ("plots", index), f"{problem} Change one of the two."
