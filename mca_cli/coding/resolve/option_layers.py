"""The options of a variable, from `defaults` and from each entry of `variables` that names it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mca_cli.spec.keys import VARIABLE
from mca_cli.spec.model import VariableSpec

_BLANK = VariableSpec("")
_NAMING = ("order", "labels", "exclude", "merge", "missing_values")  # options that name categories


def given_options(entry: VariableSpec) -> dict[str, Any]:
    values = {key: getattr(entry, key) for key in VARIABLE.keys}
    return {k: v for k, v in values.items() if k in entry.given or v != getattr(_BLANK, k)}


def for_several(entry: VariableSpec, place: str) -> VariableSpec:
    """The categories that it names need be in only one of its variables."""
    return replace(entry, shared=dict.fromkeys(_categories(entry), place))


def suited(defaults: VariableSpec, variable: VariableSpec) -> VariableSpec:
    """Those of the defaults that can be meant for this variable."""
    defaults = replace(defaults, name=variable.name, ticks=defaults.ticks and not variable.is_new)
    if variable.is_computed:  # the codes of a questionnaire mean nothing in it
        defaults = replace(defaults, missing_values=(), non_answers=None)
    return replace(defaults, discretize=None) if variable.is_option or variable.cross else defaults


def added(earlier: VariableSpec, later: VariableSpec) -> VariableSpec:
    """A later option replaces an earlier one, but lists of categories grow, unless emptied."""
    if not (options := given_options(later)):
        return earlier
    if later.labels:
        options["labels"] = {**earlier.labels, **later.labels}
    for key in ("missing_values", "exclude"):
        if options.get(key):
            options[key] = tuple(dict.fromkeys([*getattr(earlier, key), *options[key]]))
    if later.merge:
        moved = {part for parts in later.merge.values() for part in parts}
        kept = {
            to: tuple(p for p in parts if p not in moved) for to, parts in earlier.merge.items()
        }
        options["merge"] = {to: parts for to, parts in kept.items() if parts} | dict(later.merge)
    both = replace(earlier, **options, given=earlier.given.union(options))
    own = set(_categories(later)) - set(later.shared)
    named = set(_categories(both)) - own
    shared = {
        key: place for key, place in {**earlier.shared, **later.shared}.items() if key in named
    }
    return replace(both, shared=shared, split_from=later.split_from or earlier.split_from)


def _categories(entry: VariableSpec) -> Iterator[tuple[str, str]]:
    for option in _NAMING:
        named = getattr(entry, option)
        texts = [part for parts in named.values() for part in parts] if option == "merge" else named
        yield from ((option, text) for text in texts if isinstance(text, str))
