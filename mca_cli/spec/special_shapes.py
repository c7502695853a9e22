"""Shapes of the few spec values that have a notation of their own."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mca_cli import limits
from mca_cli.errors import SpecError, quoted
from mca_cli.spec.model import AUTO, Discretize, Range, VariableSpec
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Choice, ListOf, Number, Record, Schema, Shape, Text


class Value(Text):
    """A value of a column, or the numbers {from: a, to: b}."""

    _BOUNDS = Record(dict, {"from": (Number(), "Lowest."), "to": (Number(), "Highest.")})

    def read(self, node: Node, at: At) -> Any:
        if not isinstance(node.value, dict):
            return super().read(node, at)
        bounds = self._BOUNDS.read(node, at)
        numbers = Range(bounds.get("from", -math.inf), bounds.get("to", math.inf))
        if numbers.low > numbers.high:
            raise SpecError(f"{node.place}: the range in {at} runs backwards. Swap its ends.")
        return numbers

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), self._BOUNDS.schema()]}

    def write(self, value: str | Range, folder: Path | None) -> Any:
        if isinstance(value, str):
            return value
        ends = zip(("from", "to"), value, strict=True)
        return {key: Number().write(end, folder) for key, end in ends if math.isfinite(end)}


class CaseNumbers(Shape):
    """A row number, or a range such as 10-14."""

    def read(self, node: Node, at: At) -> Range:
        text = node.value if isinstance(node.value, str) else ""
        match = re.fullmatch(r"([0-9]{1,18})(?:\s*[-–]\s*([0-9]{1,18}))?", text)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            at.refuse(node, "row numbers from 1, or rising ranges such as 10-14")
        return Range(int(match[1]), int(match[2] or match[1]))

    def schema(self) -> Schema:
        return {"type": ["integer", "string"], "minimum": 1, "pattern": r"^\d+(\s*-\s*\d+)?$"}

    def write(self, value: Range, folder: Path | None) -> str:
        return "-".join(f"{end:.0f}" for end in dict.fromkeys(value))


class Discretization(Shape):
    _GROUPS = Number(2, limits.DISCRETE_GROUPS, whole=True)
    _WORDS = Choice(("multiplying", "ranking", "none", "normal", "uniform", "quantiles"))
    SIZED = Record(
        dict,
        {
            "normal": (_GROUPS, "This many groups, optimal for a normal variable."),
            "uniform": (_GROUPS, "This many groups, as equal in size as ties allow."),
            "quantiles": (_GROUPS, "This many groups, cut at the sample quantiles."),
            "interval": (Number(0, strict=True), "Bands of this width, from the lowest value."),
            "breaks": (ListOf(Number()), "Cut points. Each belongs to the group above it."),
        },
    )

    def read(self, node: Node, at: At) -> Discretize:
        if isinstance(node.value, list) or re.match(r"interval|breaks|\d", str(node.value)):
            at.refuse(node, "a method such as {normal: 5}, {interval: 10} or {breaks: [160, 180]}")
        if isinstance(node.value, str):
            return Discretize(self._WORDS.read(node, at))
        given = self.SIZED.read(node, at)
        if len(given) != 1:
            raise SpecError(f"{node.place}: {at} takes one method, such as {{normal: 5}}.")
        ((method, amount),) = given.items()
        if method == "breaks" and (not amount or list(amount) != sorted(set(amount))):
            raise SpecError(f"{node.place}: the breaks in {at} must rise. List them in order.")
        return Discretize(method, **{self._field(method): amount})

    def schema(self) -> Schema:
        return {"anyOf": [self._WORDS.schema(), self.SIZED.schema() | {"maxProperties": 1}]}

    def write(self, value: Discretize, folder: Path | None) -> Any:
        if value.method not in self.SIZED.keys:
            return value.method
        shape, _ = self.SIZED.keys[value.method]
        return {value.method: shape.write(getattr(value, self._field(value.method)), folder)}

    @staticmethod
    def _field(method: str) -> str:
        return {"interval": "size", "breaks": "breaks"}.get(method, "groups")


@dataclass(frozen=True)
class Variables(Shape):
    """A list of names, or a mapping from names to options."""

    options: Record

    def read(self, node: Node, at: At) -> tuple[VariableSpec, ...]:
        variables = []
        for name, item in by_name(node, at).items():
            inside = at.child(name, item)
            if not isinstance(item.value, dict) and not item.null and name in at.homes:
                raise SpecError(
                    f"{item.place}: {quoted(name)} is indented like a variable, but belongs "
                    f"{' or '.join(at.homes[name])}. Move it."
                )
            fields = {} if item.null else self.options.fields(item, inside)
            variables.append(VariableSpec(name, **fields, given=frozenset(fields)))
        if not variables:
            raise SpecError(f"{node.place}: {at} is empty. List some, or leave it out for all.")
        return tuple(variables)

    def schema(self) -> Schema:
        options = {"anyOf": [{"type": "null"}, self.options.schema()]}
        mapping = {"type": "object", "additionalProperties": options}
        return {
            "anyOf": [{"type": "array", "items": {"anyOf": [Text().schema(), mapping]}}, mapping]
        }

    def write(self, value: tuple[VariableSpec, ...], folder: Path | None) -> Any:
        written = {v.name: self.options.write(v, folder, v.given) for v in value}
        return written if any(written.values()) else list(written)


def by_name(node: Node, at: At) -> dict[str, Node]:
    """The variables as a mapping. A list may mix names with `name: options` items."""
    if isinstance(node.value, str):
        at.refuse(node, "a list such as [Sex, Smoke], or a mapping")
    if isinstance(node.value, dict):
        return node.value
    entries: dict[str, Node] = {}
    for item in node.value:
        bare = Node({}, item.place, item.folder)
        named = item.value if isinstance(item.value, dict) else {Text().read(item, at): bare}
        if repeated := next((name for name in named if name in entries), None):
            raise SpecError(f"{item.place}: {quoted(repeated)} is listed twice. Keep one.")
        entries |= named
    return entries


class Dimensions(Choice):
    def read(self, node: Node, at: At) -> Any:
        count = super().read(node, at)
        return AUTO if count == "auto" else count

    def write(self, value: Any, folder: Path | None) -> Any:
        return super().write("auto" if value == AUTO else value, folder)
