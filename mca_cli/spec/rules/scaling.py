"""What scaling levels, balance, imputation and a class go with."""

from mca_cli.errors import listed, quoted
from mca_cli.spec.methods import active_variables, has_levels, imputes
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.rules.refusals import Refusals, unwanted

# Each of these has its own idea of where a category or a case lies.
_PLAIN_MCA = "method distance configuration"
_FOR_ROTATION = "`rotation` needs a `level` other than nominal for every active variable"


def refusals(spec: Spec) -> Refusals:
    for rule in (_levels, _balance, _imputation, _within):
        yield from rule(spec)


def of_every_variable(spec: Spec) -> Refusals:
    """Rules that can only be judged once patterns and defaults are spelled out."""
    for rule in (_splines, _rotation, _headings):
        yield from rule(spec)


def _levels(spec: Spec) -> Refusals:
    if has_levels(spec):
        keys = f"{_PLAIN_MCA} solver.method within"
        yield from unwanted(spec, keys, "does not go with a `level` other than nominal")
        if spec.rotation != "none":
            yield from unwanted(spec, "bootstrap", "does not go with `rotation`")
    elif spec.rotation != "none":
        yield ("rotation",), f"{_FOR_ROTATION}, as in `defaults: {{level: ordinal}}`."


def _balance(spec: Spec) -> Refusals:
    if not spec.balance:
        return
    yield from unwanted(spec, _PLAIN_MCA, "does not go with `balance`")
    if len(spec.headings) < 2:
        example = "`headings: {Work: [q1, q2], Home: [q3, q4]}`"
        yield ("balance",), f"`balance` needs at least two headings, as in {example}."


def _imputation(spec: Spec) -> Refusals:
    if imputes(spec):
        keys = "distance configuration within bootstrap" + " method" * (spec.method == "ca")
        yield from unwanted(spec, keys, "does not go with `missing: impute`")


def _within(spec: Spec) -> Refusals:
    if spec.within:
        yield from unwanted(spec, f"{_PLAIN_MCA} bootstrap", "does not go with `within`")
    if spec.data.layout == "burt":
        yield from unwanted(spec, "within", "does not go with `layout: burt`")


def _splines(spec: Spec) -> Refusals:
    """A default may be meant for the splines among the variables, if there are any."""
    any_spline = any(variable.level == "spline" for variable in spec.variables)
    usual = VariableSpec(""), *[spec.defaults] * any_spline
    for variable in (v for v in spec.variables if v.level != "spline"):
        for option in ("degree", "knots", "monotone"):
            if getattr(variable, option) not in [getattr(other, option) for other in usual]:
                problem = f"`{option}` of {quoted(variable.name)} is for a spline."
                yield ("variables", variable.name, option), f"{problem} Set `level: spline`."


def _rotation(spec: Spec) -> Refusals:
    nominal = [v.name for v in active_variables(spec) if v.level == "nominal"]
    if spec.rotation != "none" and nominal:
        remedy = "`level: single` leaves the order of the categories free."
        yield ("rotation",), f"{_FOR_ROTATION}, and there is none for {listed(nominal)}. {remedy}"


def _headings(spec: Spec) -> Refusals:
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
