"""Checks of the tables and figures that a spec asks for."""

import re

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


def check_names(spec: Spec) -> Refusals:
    for number in spec.names.dimensions:
        keys = ("names", "dimensions", number)
        if not re.fullmatch("[1-9][0-9]{0,3}", number):
            yield keys, f"{quoted(number)} is no number of a dimension. Write `1: {number}`."
        elif spec.dimensions != AUTO and int(number) > spec.dimensions:
            problem = f"dimension {number} has a name, but `dimensions` is {spec.dimensions}."
            yield keys, f"{problem} Change one of the two."
    if spec.names.clusters and not spec.clusters:
        yield ("names", "clusters"), "there are no clusters to name. Add `clusters`."
    unmarked = [name for name, marks in spec.names.clusters.items() if not marks]
    if unmarked and len(unmarked) < len(spec.names.clusters):
        problem = f"{quoted(unmarked[0])} has no category to find its cluster by."
        yield ("names", "clusters", unmarked[0]), f"{problem} Give it one, as the others have."


def check_house_style(spec: Spec) -> Refusals:
    if spec.report.rate not in (None, "raw") and facts_of(spec).two_way:
        problem = f"`rate: {spec.report.rate}` does not go with `method: ca`."
        yield ("report", "rate"), f"{problem} A two-way table needs no correction: remove it."
    for template in spec.report.template:
        if template.suffix.lower() not in (".docx", ".dotx", ".pptx", ".potx"):
            problem = f"{quoted(template.name)} is no Word or PowerPoint file."
            yield ("report", "template"), f"{problem} Give a .docx, .dotx, .pptx or .potx."
