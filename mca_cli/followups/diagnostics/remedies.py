"""Lines of YAML. Each can be added to the spec, or stand in place of the same key there."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from mca_cli.fitting.fit import Fit
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec
from mca_cli.spec.writer import scalar

_SHORTEST_RANGE = 4
_WIDTH = 76  # a report indents them by 4


def _flow(values: Iterable[object]) -> str:
    return f"[{', '.join(scalar(str(value)) for value in values)}]"


def listing(key: str, inner: str, values: Iterable[object]) -> str:
    """A list under two keys, broken between its values where a line is full."""
    lines = [f"  {scalar(inner)}: ["]
    for value in values:
        word, last = scalar(str(value)), lines[-1]
        if len(f"{last} {word},") > _WIDTH:
            lines.append(f"    {word},")
        else:
            lines[-1] += f"{' ' * last.endswith(',')}{word},"
    return "\n".join([f"{key}:", *lines]).removesuffix(",") + "]"


def supplementary(fit: Fit, names: Iterable[str]) -> str:
    names = [*fit.spec.supplementary.variables, *names]
    columns = fit.source.columns if fit.source and fit.spec.data.layout == "cases" else ()
    return listing("supplementary", "variables", _with_ranges(names, columns))


def _with_ranges(names: Sequence[str], columns: Sequence[str]) -> list[str]:
    """A long run of neighbouring columns becomes `first to last`."""
    words = {name: name for name in names}
    for chosen, (*run,) in groupby(columns, set(names).__contains__):
        if chosen and len(run) >= _SHORTEST_RANGE:
            words |= dict.fromkeys(run, f"{run[0]} to {run[-1]}")
    return list(dict.fromkeys(words.values()))


def supplementary_cases(spec: Spec, cases: Iterable[int]) -> str:
    spans = [f"{a:.0f}" if a == b else f"{a:.0f}-{b:.0f}" for a, b in spec.supplementary.cases]
    return listing("supplementary", "cases", [*spans, *cases])


def options(by_variable: Mapping[str, str]) -> str:
    lines = (f"  {scalar(name)}: {{{option}}}" for name, option in by_variable.items())
    return "\n".join(["variables:", *lines])


def excluded(spec: Spec, keys: Iterable[tuple[str, str]]) -> str:
    """For an indicator or Burt table, whose categories are only known by name."""
    before = {variable.name: variable.exclude for variable in spec.variables}
    lists: dict[str, list[str]] = {}
    for variable, category in keys:
        lists.setdefault(variable, [*before[variable]]).append(category)
    return options({name: f"exclude: {_flow(values)}" for name, values in lists.items()})


def missing(spec: Spec, names: Iterable[str], strategy: str) -> str:
    """For the whole spec, and for those of the variables that have a strategy of their own."""
    names = set(names)
    own = [v.name for v in spec.variables if v.name in names and v.missing]
    lines = [f"missing: {strategy}"] if len(own) < len(names) else []
    return "\n".join([*lines, *[options(dict.fromkeys(own, f"missing: {strategy}"))] * bool(own)])


def can_exclude(spec: Spec) -> bool:
    return spec.distance == "chi_square" and "exclude" not in facts_of(spec).refused_options
