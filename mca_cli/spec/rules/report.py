"""Which tables and figures an analysis can have."""

from mca_cli.errors import listed, quoted
from mca_cli.spec import plots, tables
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.nodes import KeyPath
from mca_cli.spec.rules.refusals import Refusals, unwanted


def refusals(spec: Spec) -> Refusals:
    simple, clash = facts_of(spec).two_way, f"does not go with `method: {spec.method}`"
    names = tables.SIMPLE if simple else tables.MULTIPLE
    for index, table in enumerate(spec.tables or ()):
        if table.name not in (*names, "all"):
            problem = f"the table {quoted(table.name)} {clash}. Choose from {listed(names, 30)}."
            yield ("tables", index), problem
    yield from _options(spec)
    for index, plot in enumerate(spec.plots or ()):
        kind = plots.KINDS[plot.kind]
        if kind.methods not in ("all", "two_way" if simple else "multiple"):
            yield ("plots", index), f"the plot {quoted(plot.kind)} {clash}. Remove it."
        for option in plots.SELECTIVE:
            if getattr(plot, option) is not None and option not in kind.options:
                heeding = [name for name, other in plots.KINDS.items() if option in other.options]
                problem = f"the plot {quoted(plot.kind)} has no option `{option}`. Remove it"
                yield ("plots", index, option), f"{problem}: it is for {listed(heeding, 4)}."
        highest = max(plot.dimensions, default=0)
        if spec.dimensions != AUTO and highest > spec.dimensions:
            problem = f"the plot names dimension {highest}, but `dimensions` is {spec.dimensions}."
            yield ("plots", index), f"{problem} Change one of the two."


def _options(spec: Spec) -> Refusals:
    if facts_of(spec).two_way:
        yield from unwanted(spec, "headings", f"does not go with `method: {spec.method}`")
    places: list[tuple[KeyPath, object]] = [(("plot_defaults",), spec.plot_defaults.get("outline"))]
    places += [(("plots", n), plot.outline) for n, plot in enumerate(spec.plots or ())]
    for place, outline in places:
        if outline == "confidence" and spec.weight and spec.weight.psu:
            yield (
                place,
                "`outline: confidence` takes the cases as independent, so with `psu` its ellipses "
                "would be too small. Make the group a supplementary variable, and add `bootstrap`.",
            )
