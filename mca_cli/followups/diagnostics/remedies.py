"""The remedies that need to know what the spec says already.

Each is some lines of YAML, which can be added to the spec or stand in place of the same key there.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from mca_cli.fitting.fit import Fit
from mca_cli.spec import snippets
from mca_cli.spec.model import Spec
from mca_cli.spec.rules.relations import could_have

_SHORTEST_RANGE = 4  # fewer columns are as quickly read by name as `first to last`


def supplementary(fit: Fit, names: Iterable[str]) -> str:
    names = [*fit.spec.supplementary.variables, *names]
    columns = fit.source.columns if fit.source and fit.spec.data.layout == "cases" else ()
    return snippets.nested_list("supplementary", "variables", _with_ranges(names, columns))


def _with_ranges(names: Sequence[str], columns: Sequence[str]) -> list[str]:
    """A long run of neighbouring columns becomes `first to last`.

    >>> _with_ranges(["a", "b", "c", "d", "f"], ["a", "b", "c", "d", "e", "f"])
    ['a to d', 'f']
    """
    named = set(names)
    words = {name: name for name in names}
    for chosen, neighbours in groupby(columns, lambda column: column in named):
        run = list(neighbours)
        if chosen and len(run) >= _SHORTEST_RANGE:
            words |= dict.fromkeys(run, f"{run[0]} to {run[-1]}")
    return list(dict.fromkeys(words.values()))


def supplementary_cases(spec: Spec, cases: Iterable[int]) -> str:
    spans = [
        f"{first:.0f}" if first == last else f"{first:.0f}-{last:.0f}"
        for first, last in spec.supplementary.cases
    ]
    return snippets.nested_list("supplementary", "cases", [*spans, *cases])


def excluded(spec: Spec, keys: Iterable[tuple[str, str]]) -> str:
    """For an indicator or Burt table, whose categories are only known by name."""
    before = {variable.name: variable.exclude for variable in spec.variables}
    lists: dict[str, list[str]] = {}
    for variable, category in keys:
        lists.setdefault(variable, [*before[variable]]).append(category)
    return snippets.variable_options({name: {"exclude": own} for name, own in lists.items()})


def missing(spec: Spec, names: Iterable[str], strategy: str) -> str:
    """For the whole spec, and for those of the variables that have a strategy of their own."""
    names = set(names)
    own = [v.name for v in spec.variables if v.name in names and v.missing]
    lines = []
    if len(own) < len(names):
        lines.append(snippets.entry("missing", strategy))
    if own:
        lines.append(snippets.variable_options({name: {"missing": strategy} for name in own}))
    return "\n".join(lines)


def non_answers_as_gaps() -> str:
    return snippets.entry("non_answers", {"values": "auto", "as": "missing"})


def keep_dimensions(count: int) -> str:
    """There is no remedy if none is worth keeping."""
    return snippets.entry("dimensions", count) if count else ""


def can_exclude(spec: Spec) -> bool:
    return could_have(spec, "exclude")
