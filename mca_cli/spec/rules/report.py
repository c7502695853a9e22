"""Checks of the tables and figures that a spec asks for."""

from mca_cli.errors import listed, quoted
from mca_cli.spec import plots, tables
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.nodes import KeyPath
from mca_cli.spec.rules.feature import Refusals


def check_tables(spec: Spec) -> Refusals:
    names = tables.SIMPLE if facts_of(spec).two_way else tables.MULTIPLE
    for index, table in enumerate(spec.tables or ()):
        if table.name not in (*names, "all"):
            problem = f"the table {quoted(table.name)} does not go with `method: {spec.method}`."
            yield ("tables", index), f"{problem} Choose from {listed(names, 30)}."


def check_plots(spec: Spec) -> Refusals:
    family = "two_way" if facts_of(spec).two_way else "multiple"
    for index, plot in enumerate(spec.plots or ()):
        kind = plots.KINDS[plot.kind]
        if kind.methods not in ("all", family):
            problem = f"the plot {quoted(plot.kind)} does not go with `method: {spec.method}`."
            yield ("plots", index), f"{problem} Remove it."
        for option in plots.SELECTIVE:
            if getattr(plot, option) is not None and option not in kind.options:
                heeding = [name for name, other in plots.KINDS.items() if option in other.options]
                problem = f"the plot {quoted(plot.kind)} has no option `{option}`. Remove it"
                yield ("plots", index, option), f"{problem}: it is for {listed(heeding, 4)}."
        highest = max(plot.dimensions, default=0)
        if spec.dimensions != AUTO and highest > spec.dimensions:
            problem = f"the plot names dimension {highest}, but `dimensions` is {spec.dimensions}."
            yield ("plots", index), f"{problem} Change one of the two."


def check_outlines(spec: Spec) -> Refusals:
    if not (spec.weight and spec.weight.psu):
        return
    outlines: dict[KeyPath, str | None] = {("plot_defaults",): spec.plot_defaults.get("outline")}
    for index, plot in enumerate(spec.plots or ()):
        outlines["plots", index] = plot.outline
    problem = (
        "`outline: confidence` takes the cases as independent, so with `psu` its ellipses "
        "would be too small. Make the group a supplementary variable, and add `bootstrap`."
    )
    for keys, outline in outlines.items():
        if outline == "confidence":
            yield keys, problem
