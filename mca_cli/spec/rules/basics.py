"""Checks of the keys that describe the data and the solution."""

import re

from mca_cli.errors import listed
from mca_cli.spec import normalization
from mca_cli.spec.methods import active_variables, facts_of
from mca_cli.spec.model import AUTO, Spec
from mca_cli.spec.rules.feature import REMOVE_ONE, Refusals, Use, option

_PATTERN_OR_RANGE = r"[*?]| to "


def check_normalization(spec: Spec) -> Refusals:
    names = list(normalization.SIMPLE if facts_of(spec).two_way else normalization.MULTIPLE)
    if isinstance(spec.normalization, str) and spec.normalization not in names:
        problem = f"`normalization: {spec.normalization}` does not go with `method: {spec.method}`."
        yield ("normalization",), f"{problem} Choose from {listed(names)}."


def check_no_columns(spec: Spec) -> Refusals:
    """Only in an indicator or Burt table does a variable have several columns."""
    for use in option("columns").find(spec):
        problem = f"{use.in_words} does not go with `layout: {spec.data.layout}`."
        yield use.keys, f"{problem} {REMOVE_ONE}"


def check_columns_listed(spec: Spec) -> Refusals:
    layout = spec.data.layout
    with_columns = [variable.name for variable in spec.variables if variable.columns]
    named = [variable.name for variable in spec.variables]
    if layout == "burt":
        named += spec.supplementary.variables
    else:  # beside cases, an ordinary column may be supplementary
        ordinary = set(map(str.casefold, spec.supplementary.variables))
        named = [name for name in named if name.casefold() not in ordinary]
    # A pattern is checked once it has been expanded.
    named = [name for name in named if not re.search(_PATTERN_OR_RANGE, name)]
    lacking = [name for name in named if name not in with_columns]
    if not with_columns or lacking:
        problem = (
            f"with `layout: {layout}` each variable lists its `columns`, "
            "as in `variables: {Sex: {columns: [female, male]}}`."
        )
        yield ("variables", *lacking[:1]), problem


def check_two_variables(spec: Spec) -> Refusals:
    """From cases, a two-way table is made by crossing two variables."""
    if facts_of(spec).two_way and not spec.grid and (spec.rows is None or spec.columns is None):
        problem = (
            "`method: ca` needs a table. Name two variables with `rows` and `columns`, "
            "or give counts with `data: {path: FILE, layout: table}`."
        )
        yield ("method",), problem


def check_flip(spec: Spec) -> Refusals:
    for dimension in spec.flip:
        if spec.dimensions != AUTO and dimension > spec.dimensions:
            problem = f"`flip` names dimension {dimension}, but `dimensions` is {spec.dimensions}."
            yield ("flip",), f"{problem} Change one of the two."


def check_ids(spec: Spec) -> Refusals:
    if spec.supplementary.ids and not spec.id:
        yield ("supplementary", "ids"), "`supplementary.ids` needs `id`. Name that column."


def has_unequal_weights(spec: Spec, _: Use) -> bool:
    return len({variable.weight for variable in active_variables(spec)}) > 1


def has_columns(spec: Spec, use: Use) -> bool:
    """Whether this is an option of a variable that is given as columns of a table."""
    return bool(spec.variables[use.position].columns)
