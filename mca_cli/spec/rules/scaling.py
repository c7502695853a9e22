"""Checks of scaling levels, rotation and balance."""

from mca_cli.errors import listed, quoted
from mca_cli.spec.methods import active_variables, has_levels
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.rules.feature import Refusals

_FOR_ROTATION = "`rotation` needs a `level` other than nominal for every active variable"


def of_every_variable(spec: Spec) -> Refusals:
    """Rules that can only be judged once patterns and defaults are spelled out."""
    for rule in (_check_splines, _check_none_nominal, _check_one_heading_each):
        yield from rule(spec)


def check_rotation(spec: Spec) -> Refusals:
    if not has_levels(spec):
        yield ("rotation",), f"{_FOR_ROTATION}, as in `defaults: {{level: ordinal}}`."


def check_balance(spec: Spec) -> Refusals:
    if len(spec.headings) < 2:
        example = "`headings: {Work: [q1, q2], Home: [q3, q4]}`"
        yield ("balance",), f"`balance` needs at least two headings, as in {example}."


def _check_splines(spec: Spec) -> Refusals:
    """A default may be meant for the splines among the variables, if there are any."""
    usual = [VariableSpec("")]
    if any(variable.level == "spline" for variable in spec.variables):
        usual.append(spec.defaults)
    for variable in spec.variables:
        if variable.level == "spline":
            continue
        for option in ("degree", "knots", "monotone"):
            if getattr(variable, option) not in [getattr(other, option) for other in usual]:
                problem = f"`{option}` of {quoted(variable.name)} is for a spline."
                yield ("variables", variable.name, option), f"{problem} Set `level: spline`."


def _check_none_nominal(spec: Spec) -> Refusals:
    nominal = [v.name for v in active_variables(spec) if v.level == "nominal"]
    if spec.rotation != "none" and nominal:
        remedy = "`level: single` leaves the order of the categories free."
        yield ("rotation",), f"{_FOR_ROTATION}, and there is none for {listed(nominal)}. {remedy}"


def _check_one_heading_each(spec: Spec) -> Refusals:
    if not spec.balance:
        return
    headed = [name for names in spec.headings.values() for name in set(names)]
    if odd := [v.name for v in active_variables(spec) if headed.count(v.name) != 1]:
        yield (
            ("headings",),
            f"`balance` needs each active variable under exactly one heading, unlike "
            f"{listed(odd)}. Change `headings`, or list only their variables under `variables`.",
        )
    active = {variable.name for variable in active_variables(spec)}
    if sum(not active.isdisjoint(names) for names in spec.headings.values()) < 2:
        yield ("headings",), "`balance` needs active variables under at least two headings."
