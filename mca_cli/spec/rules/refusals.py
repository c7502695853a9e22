"""What the rules are written with."""

from collections.abc import Iterator

from mca_cli.errors import quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.nodes import KeyPath

Refusals = Iterator[tuple[KeyPath, str]]  # where, and why


def unwanted(spec: Spec, dotted_keys: str, reason: str) -> Refusals:
    """Refuse those of the keys that are not at their default."""
    for dotted in dotted_keys.split():
        value, default = spec, Spec()
        for key in dotted.split("."):
            value, default = getattr(value, key), getattr(default, key)
        if value != default:
            yield tuple(dotted.split(".")), f"`{dotted}` {reason}. Remove one of the two."


def unwanted_options(spec: Spec, options: tuple[str, ...], reason: str) -> Refusals:
    for variable in spec.variables:
        for option in options:
            if getattr(variable, option) != getattr(VariableSpec(""), option):
                problem = f"`{option}` of {quoted(variable.name)} {reason}. Remove one of the two."
                yield ("variables", variable.name, option), problem
