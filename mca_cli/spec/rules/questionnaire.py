"""Checks of the variables that a spec makes, and where it excludes categories unnamed."""

from collections.abc import Iterator

from mca_cli.errors import quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.rules.feature import Refusals, Use, use_of

_WAYS_TO_MAKE = ("columns", "split", "ticks", "cross", "compute")


def excluded_non_answers(spec: Spec) -> Iterator[Use]:
    if spec.non_answers and spec.non_answers.as_ != "exclude":
        return
    if spec.non_answers and spec.non_answers.values:
        yield use_of("non_answers")
        return
    for variable in _not_supplementary(spec):
        if variable.non_answers:
            yield Use(("variables", variable.name, "non_answers"), "`non_answers`")


def excluded_gaps(spec: Spec) -> Iterator[Use]:
    if spec.missing == "exclude":
        yield Use(("missing",), "`missing: exclude`")
    for variable in _not_supplementary(spec):
        if variable.missing == "exclude":
            yield Use(("variables", variable.name, "missing"), "`missing: exclude`")


def _not_supplementary(spec: Spec) -> list[VariableSpec]:
    supplementary = spec.supplementary.variables
    return [variable for variable in spec.variables if variable.name not in supplementary]


def check_derived_variables(spec: Spec) -> Refusals:
    for variable in spec.variables:
        yield from _check_making(variable)
        if variable.cross:
            yield from _check_crossed(variable, spec)


def _check_making(variable: VariableSpec) -> Refusals:
    keys = ("variables", variable.name)
    name = quoted(variable.name)
    ways = [way for way in _WAYS_TO_MAKE if getattr(variable, way)]
    if len(ways) > 1:
        yield (*keys, ways[1]), f"{name} has both `{ways[0]}` and `{ways[1]}`. Keep one."
    if variable.options and not variable.split:
        yield (*keys, "options"), f'`options` of {name} needs `split`, such as split: ";".'
    is_cut = variable.discretize and variable.discretize.method != "none"
    if is_cut and (variable.is_option or variable.cross):
        yield (*keys, "discretize"), f"{name} is no measurement, so it takes no `discretize`."


def _check_crossed(variable: VariableSpec, spec: Spec) -> Refusals:
    keys = ("variables", variable.name)
    weight_column = spec.weight.column if spec.weight else None
    if variable.name in (*spec.supplementary.numeric, weight_column):
        problem = f"{quoted(variable.name)} is crossed, so it has no numbers."
        yield keys, f"{problem} Use `compute` for those."
    crossed = {other.name for other in spec.variables if other.cross}
    if nested := [part for part in variable.cross if part in crossed]:
        problem = f"{quoted(nested[0])} is itself crossed. List its parts in its place."
        yield (*keys, "cross"), problem
