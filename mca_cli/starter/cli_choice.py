"""--variables, --theme, --supplementary and --weight: for a data file, or laid over a spec."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mca_cli.coding.resolve import option_layers
from mca_cli.coding.resolve.patterns import Names, columns_matching
from mca_cli.coding.resolve.resolve_spec import with_other_roles
from mca_cli.data.source import Source, clean
from mca_cli.errors import DataError, SpecError
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.weight import WeightSpec


class Choice(NamedTuple):
    variables: Sequence[str] = ()  # names, patterns or ranges, as are the next
    supplementary: Sequence[str] = ()
    weight: str | None = None
    themes: Sequence[int] = ()  # the numbers of batteries, from 1


class Chosen(NamedTuple):
    """A choice among the columns of a data file."""

    active: Sequence[str] = ()
    supplementary: Sequence[str] = ()
    exact: Sequence[str] = ()  # those of either that were named one by one
    weight: WeightSpec | None = None
    themes: Sequence[str] = ()  # those of the active ones that a theme brought

    @staticmethod
    def of(choice: Choice, given: Spec, source: Source, themes: Sequence[str] = ()) -> "Chosen":
        """`themes` has the columns of the batteries that were chosen."""
        if any(choice) and given.data.layout != "cases":
            raise SpecError(
                "--variables, --theme, --supplementary and --weight choose among the columns of a "
                f"list of cases. For `layout: {given.data.layout}`, edit the spec that `mca init` "
                "prints."
            )
        named = columns_named(choice.variables, source, "--variables")
        active = list(dict.fromkeys([*themes, *named]))
        shown = columns_named(choice.supplementary, source, "--supplementary")
        if set(shown).issuperset(active):  # as with 'Q37*' and 'Q*'
            shown = [name for name in shown if name not in active]
        exact = filter(None, map(Names(source).sure, [*choice.variables, *choice.supplementary]))
        weight = choice.weight and WeightSpec(source.resolve(choice.weight, "--weight"))
        return Chosen(active, shown, list(exact), weight or None, themes)


def columns_named(texts: Iterable[str], source: Source, option: str) -> list[str]:
    return list(dict.fromkeys(n for text in texts for n in columns_matching(text, source, option)))


def laid_over(spec: Spec, source: Source, choice: Choice) -> Spec:
    """The variables and the weight replace the spec's, and the supplementary ones join its own."""
    if choice.themes:
        raise SpecError(
            "--theme chooses among the batteries of a data file, but the variables are listed "
            "already. Use --variables, or start a spec with `mca init DATA --theme N`."
        )
    places = dict(spec.origin.places)
    if choice.weight:
        spec = replace(spec, weight=replace(spec.weight or WeightSpec(), column=choice.weight))
        places["weight",] = "--weight"
    shown = [text for text in spec.supplementary.variables if text not in choice.variables]
    for text in choice.supplementary:
        places["supplementary", "variables", len(shown)] = "--supplementary"
        shown.append(text)
    spec = replace(
        spec,
        supplementary=replace(spec.supplementary, variables=tuple(shown)),
        origin=replace(spec.origin, places=places),
    )
    return _narrowed(spec, source, choice.variables) if choice.variables else spec


def _narrowed(spec: Spec, source: Source, texts: Sequence[str]) -> Spec:
    """Each chosen variable keeps the options that the spec gives it."""
    names = Names(source)
    for entry in spec.variables:
        if entry.is_computed or entry.columns:
            names.add(clean(entry.name))
    roles = set(_known(names, with_other_roles(spec)))
    chosen = []
    for text in texts:
        found = names.matches(text, "--variables")
        chosen += [names.one(text, "--variables")] if found is None else _without(found, roles)
    # Others are listed for their options: supplementary ones, and those made for another role.
    others = set(_known(names, [*spec.supplementary.variables, *spec.supplementary.numeric]))
    others |= {name for name in roles if not names.is_column(name)}
    inputs = _without(_inputs(spec, names, {*chosen, *others}), {*chosen, *others, *roles})
    others.update(inputs)
    kept = {name: VariableSpec(name) for name in chosen}
    of_options = []
    for entry in spec.variables:
        found = list(_known(names, [entry.name]))
        if not found and entry.name.partition("[")[0] in kept:  # such as travel[Bus]
            of_options.append(entry)
        if not names.knows(entry.name):
            entry = option_layers.for_several(entry, spec.origin.of("variables", entry.name))
        for name in (name for name in found if name in kept or name in others):
            kept[name] = option_layers.added(kept.get(name, VariableSpec(name)), entry)
    headings = {
        heading: members
        for heading, listed in spec.headings.items()
        if (members := tuple(name for name in _known(names, listed) if name in kept))
    }
    # An input keeps its options only as a variable, and it must not shape the map.
    shown = (*spec.supplementary.variables, *(name for name in inputs if name in kept))
    return replace(
        spec,
        variables=(*kept.values(), *of_options),
        supplementary=replace(spec.supplementary, variables=shown),
        headings=headings,
    )


def _inputs(spec: Spec, names: Names, wanted: Collection[str]) -> list[str]:
    """The variables that these are computed or crossed from."""
    found: list[str] = []
    for entry in reversed(spec.variables):
        if entry.name in wanted or entry.name in found:
            words = re.findall(r"[^\W0-9][\w.]*", entry.compute or "")
            found += _known(names, [*entry.cross, *words])
    return list(dict.fromkeys(found))


def _known(names: Names, texts: Iterable[str]) -> Iterator[str]:
    """What these stand for. One that fits nothing is no matter here: it is not chosen."""
    for text in texts:
        try:
            yield from names.matches(text, "") or [names.one(text, "")]
        except DataError:
            continue


def _without(names: Iterable[str], taken: Collection[str]) -> list[str]:
    return [name for name in names if name not in taken]
