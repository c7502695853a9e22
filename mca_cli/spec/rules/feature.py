"""What the table of features is written with.

A feature is something that a spec can ask for: a key, one value of a key, or an option of a
variable. Its entry says how to find it in a spec, and how it stands to the other features.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import NamedTuple

from mca_cli.errors import quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.nodes import KeyPath

Refusals = Iterator[tuple[KeyPath, str]]  # where, and why
Check = Callable[[Spec], Refusals]  # for what is wrong with a value, rather than with a pair

REMOVE_ONE = "Remove one of the two."

_DEFAULT_SPEC = Spec()
_DEFAULT_VARIABLE = VariableSpec("")


class Use(NamedTuple):
    """One place where a spec asks for a feature."""

    keys: KeyPath
    in_words: str  # as a message names it
    position: int = -1  # of its variable, if it is an option of one


class Finder(NamedTuple):
    """Finds the uses of a feature."""

    keys: tuple[str, ...]  # the dotted keys that it looks at; an option is `variables.OPTION`
    find: Callable[[Spec], Iterable[Use]]
    word: str | None = None  # the value of its key, if the feature is one of several choices


class RulesOut(NamedTuple):
    """Refuses other features, and points at the other: "`id` does not go with `method: ca`"."""

    others: tuple[str, ...]
    # {key} is the key pointed at, {this} the feature of the entry, and {that} the other.
    say: str = f"{{key}} does not go with {{this}}. {REMOVE_ONE}"
    when: Callable[[Spec, Use], bool] | None = None  # if only some uses are refused


class NotWith(NamedTuple):
    """Refuses other features, and points at its own: "`index` does not go with `method: ca`"."""

    others: tuple[str, ...]
    say: str = f"{{key}} does not go with {{that}}. {REMOVE_ONE}"
    when: Callable[[Spec, Use], bool] | None = None


class Feature(NamedTuple):
    name: str
    finder: Finder
    example: str  # the inside of a YAML mapping that asks for it; the tests try it with each other
    rules: tuple[RulesOut | NotWith | Check, ...] = ()  # tried in order, if the spec uses it
    allows: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()  # what it never comes without, so that it shares their conflicts
    refused_later: tuple[str, ...] = ()  # by the code that carries it out, once the data is read
    settings: tuple[str, ...] = ()  # its other dotted keys, which have no conflicts of their own
    title: str = ""  # in messages, where the name in backquotes will not do
    in_manual: bool = False  # whether the matrix in docs/methods.md has a row for it

    @property
    def in_words(self) -> str:
        return self.title or f"`{self.name}`"


def key(*dotted_keys: str) -> Finder:
    """Finds those of the keys that are not at their default.

    >>> [use.keys for use in key("id", "by").find(Spec(by="wave"))]
    [('by',)]
    """

    def find(spec: Spec) -> Iterator[Use]:
        for dotted in dotted_keys:
            if _value(spec, dotted) != _value(_DEFAULT_SPEC, dotted):
                yield use_of(dotted)

    return Finder(dotted_keys, find)


def choice(dotted: str, word: str) -> Finder:
    """Finds a key that has this value, be it the default."""
    return key_where(dotted, lambda spec: _value(spec, dotted) == word)._replace(word=word)


def key_where(dotted: str, is_used: Callable[[Spec], bool]) -> Finder:
    """Finds a feature by a test of the whole spec. Messages point at the key."""
    return Finder((dotted,), lambda spec: [use_of(dotted)] if is_used(spec) else [])


def option(*options: str) -> Finder:
    """Finds those of the options of each variable that are not at their default.

    >>> spec = Spec(variables=(VariableSpec("Sex"), VariableSpec("Smoke", weight=2)))
    >>> list(option("weight").find(spec))
    [Use(keys=('variables', 'Smoke', 'weight'), in_words='`weight` of "Smoke"', position=1)]
    """

    def find(spec: Spec) -> Iterator[Use]:
        for position, variable in enumerate(spec.variables):
            for name in options:
                if getattr(variable, name) != getattr(_DEFAULT_VARIABLE, name):
                    in_words = f"`{name}` of {quoted(variable.name)}"
                    yield Use(("variables", variable.name, name), in_words, position)

    return Finder(under("variables", *options), find)


def under(section: str, *keys: str) -> tuple[str, ...]:
    """The dotted names of some keys of a section."""
    return tuple(f"{section}.{name}" for name in keys)


def without(names: Iterable[str], *others: str) -> tuple[str, ...]:
    return tuple(name for name in names if name not in others)


def use_of(dotted: str) -> Use:
    return Use(tuple(dotted.split(".")), f"`{dotted}`")


def _value(spec: Spec, dotted: str) -> object:
    """None where a section on the way is absent, as `index` is for `index.high`."""

    def inside(section: object, name: str) -> object:
        return None if section is None else getattr(section, name)

    start: object = spec
    return reduce(inside, dotted.split("."), start)
