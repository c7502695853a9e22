"""What non-answers, rare categories, and the variables that a spec makes go with."""

from mca_cli.errors import quoted
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.nodes import KeyPath
from mca_cli.spec.rules.refusals import Refusals, unwanted, unwanted_options

_WAYS_TO_MAKE = ("columns", "split", "ticks", "cross", "compute")


def refusals(spec: Spec) -> Refusals:
    for variable in spec.variables:
        yield from _making(variable, spec)
    layout = spec.data.layout
    if layout in ("burt", "table"):
        clash = f"does not go with `layout: {layout}`"
        yield from unwanted(spec, "non_answers rare", clash)
        yield from unwanted_options(spec, ("non_answers", *_WAYS_TO_MAKE[1:]), clash)
    if layout == "table":
        yield from unwanted(spec, "defaults", "does not go with `layout: table`")
    if layout == "indicator" and spec.rare and spec.rare.as_ == "merge":
        yield ("rare",), "the columns of an indicator table are not merged. Use `as: exclude`."
    facts = facts_of(spec)
    if "exclude" in facts.refused_options or not facts.excludes:
        choice = f"method: {spec.method}" if facts.excludes else f"distance: {spec.distance}"
        for keys, key, remedy in exclusions(spec):
            if key != "non_answers" or not facts.two_way:  # a table leaves them out
                yield keys, f"`{key}` excludes categories, and `{choice}` cannot. {remedy}"


def exclusions(spec: Spec) -> list[tuple[KeyPath, str, str]]:
    """Where a spec keeps categories out of the axes without naming them; how; and the remedy."""
    found: list[tuple[KeyPath, str, str]] = []
    active = [v for v in spec.variables if v.name not in spec.supplementary.variables]
    as_gaps = "Use `non_answers: {as: missing}`."
    if spec.non_answers and spec.non_answers.as_ == "exclude" and spec.non_answers.values:
        found.append((("non_answers",), "non_answers", as_gaps))
    elif not spec.non_answers or spec.non_answers.as_ == "exclude":
        own = (("variables", v.name, "non_answers") for v in active if v.non_answers)
        found += [(keys, "non_answers", as_gaps) for keys in own]
    if spec.rare and spec.rare.below:
        found.append((("rare",), "rare", "Remove it, and `merge` the rare categories."))
    places: list[KeyPath] = [("missing",)] * (spec.missing == "exclude")
    places += [("variables", v.name, "missing") for v in active if v.missing == "exclude"]
    return found + [(keys, "missing: exclude", "Use `passive` or `extra`.") for keys in places]


def _making(variable: VariableSpec, spec: Spec) -> Refusals:
    keys, name = ("variables", variable.name), quoted(variable.name)
    ways = [way for way in _WAYS_TO_MAKE if getattr(variable, way)]
    if len(ways) > 1:
        yield (*keys, ways[1]), f"{name} has both `{ways[0]}` and `{ways[1]}`. Keep one."
    if variable.options and not variable.split:
        yield (*keys, "options"), f'`options` of {name} needs `split`, such as split: ";".'
    is_cut = variable.discretize and variable.discretize.method != "none"
    if is_cut and (variable.is_option or variable.cross):
        yield (*keys, "discretize"), f"{name} is no measurement, so it takes no `discretize`."
    if variable.cross:
        if variable.name in (*spec.supplementary.numeric, spec.weight and spec.weight.column):
            yield keys, f"{name} is crossed, so it has no numbers. Use `compute` for those."
        crossed = {other.name for other in spec.variables if other.cross}
        if nested := [part for part in variable.cross if part in crossed]:
            problem = f"{quoted(nested[0])} is itself crossed. List its parts in its place."
            yield (*keys, "cross"), problem
