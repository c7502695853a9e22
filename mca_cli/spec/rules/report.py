"""Which tables and figures an analysis can have."""

from mca_cli.errors import listed, quoted
from mca_cli.spec import plots, tables
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.refusals import Refusals


def refusals(spec: Spec) -> Refusals:
    simple, clash = facts_of(spec).two_way, f"does not go with `method: {spec.method}`"
    names = tables.SIMPLE if simple else tables.MULTIPLE
    for index, table in enumerate(spec.tables or ()):
        if table.name not in (*names, "all"):
            problem = f"the table {quoted(table.name)} {clash}. Choose from {listed(names, 30)}."
            yield ("tables", index), problem
    for index, plot in enumerate(spec.plots or ()):
        if plot.kind not in plots.FOR_EVERY_METHOD and (plot.kind in plots.SIMPLE_ONLY) != simple:
            yield ("plots", index), f"the plot {quoted(plot.kind)} {clash}. Remove it."
        highest = max(plot.dimensions, default=0)
        if spec.dimensions != AUTO and highest > spec.dimensions:
            problem = f"the plot names dimension {highest}, but `dimensions` is {spec.dimensions}."
            yield ("plots", index), f"{problem} Change one of the two."
