"""Lines of YAML. Each can be added to the spec, or stand in place of the same key there."""

from collections.abc import Iterable, Mapping

from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec
from mca_cli.spec.writer import scalar


def flow(values: Iterable[object]) -> str:
    return f"[{', '.join(scalar(str(value)) for value in values)}]"


def supplementary(spec: Spec, names: Iterable[str]) -> str:
    return f"supplementary:\n  variables: {flow([*spec.supplementary.variables, *names])}"


def supplementary_cases(spec: Spec, cases: Iterable[int]) -> str:
    spans = [f"{a:.0f}" if a == b else f"{a:.0f}-{b:.0f}" for a, b in spec.supplementary.cases]
    return f"supplementary:\n  cases: {flow([*spans, *cases])}"


def options(by_variable: Mapping[str, str]) -> str:
    lines = (f"  {scalar(name)}: {{{option}}}" for name, option in by_variable.items())
    return "\n".join(["variables:", *lines])


def excluded(spec: Spec, keys: Iterable[tuple[str, str]]) -> str:
    """For an indicator or Burt table, whose categories are only known by name."""
    before = {variable.name: variable.exclude for variable in spec.variables}
    lists: dict[str, list[str]] = {}
    for variable, category in keys:
        lists.setdefault(variable, [*before[variable]]).append(category)
    return options({name: f"exclude: {flow(values)}" for name, values in lists.items()})


def missing(spec: Spec, names: Iterable[str], strategy: str) -> str:
    """For the whole spec, and for those of the variables that have a strategy of their own."""
    names = set(names)
    own = [v.name for v in spec.variables if v.name in names and v.missing]
    lines = [f"missing: {strategy}"] if len(own) < len(names) else []
    return "\n".join([*lines, *[options(dict.fromkeys(own, f"missing: {strategy}"))] * bool(own)])


def can_exclude(spec: Spec) -> bool:
    return spec.distance == "chi_square" and "exclude" not in facts_of(spec).refused_options
