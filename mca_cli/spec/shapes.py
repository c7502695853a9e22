"""Shapes of spec values. Each reads its YAML, writes it back, and gives its JSON Schema."""

import math
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, NoReturn

from mca_cli.errors import SpecError, listed, quoted
from mca_cli.paths import relative
from mca_cli.spec import hints
from mca_cli.spec.nodes import KeyPath, Node

Schema = dict[str, Any]
# What a key does with its column: it labels the cases, weighs them, sorts them into groups, or
# checks the result against it.
ColumnUse = Literal["id", "amount", "groups", "check"]


@dataclass(frozen=True)
class At:
    """A position in the spec. It notes the line of each key that is read."""

    keys: KeyPath = ()
    places: dict[KeyPath, str] = field(default_factory=dict)
    homes: Mapping[str, list[str]] = field(default_factory=dict)  # where each key belongs

    def child(self, key: str | int, node: Node) -> "At":
        self.places[(*self.keys, key)] = node.place
        return At((*self.keys, key), self.places, self.homes)

    def __str__(self) -> str:
        names = [key for key in self.keys if isinstance(key, str)]
        return quoted(".".join(names), 100) if names else "the spec"

    def refuse(self, node: Node, wanted: str, hint: str = "") -> NoReturn:
        found = {list: "a list", dict: "a mapping"}.get(type(node.value)) or quoted(node.value)
        found = "empty" if node.value == "" else found
        raise SpecError(f"{node.place}: {self} must be {wanted}, not {found}. {hint}".strip())


class NamedColumn(NamedTuple):
    """A column of the data, as a key names it."""

    keys: KeyPath
    name: str
    use: ColumnUse


Respell = Callable[[NamedColumn], str]


class Shape(ABC):
    may_be_blank: ClassVar[bool] = True  # a key with no value is as if it were left out

    @property
    def names_columns(self) -> bool:
        return False

    def respelled(self, value: Any, keys: KeyPath, respell: Respell) -> Any:
        """The value, with each column that it names as `respell` has it."""
        return value

    @abstractmethod
    def read(self, node: Node, at: At) -> Any: ...

    @abstractmethod
    def schema(self) -> Schema: ...

    def write(self, value: Any, folder: Path | None) -> Any:
        """Text, or lists and dicts of text."""
        return value


class Text(Shape):
    def read(self, node: Node, at: At) -> Any:
        if not isinstance(node.value, str):
            listing = at.keys == ("columns",)
            hint = "List them under `variables`." if listing else "Quote it if it has [ ] { } or :."
            at.refuse(node, "text", hint)
        return node.value

    def schema(self) -> Schema:
        return {"type": ["string", "number", "boolean"]}


@dataclass(frozen=True)
class ColumnName(Text):
    """The name of a column. It is matched to the file and read, and is no active variable."""

    use: ColumnUse = "groups"

    @property
    def names_columns(self) -> bool:
        return True

    def respelled(self, value: str, keys: KeyPath, respell: Respell) -> str:
        return respell(NamedColumn(keys, value, self.use))


class File(Shape):
    def read(self, node: Node, at: At) -> Path:
        if not isinstance(node.value, str) or not node.value.strip() or "\0" in node.value:
            at.refuse(node, "the name of a file")
        if node.value == "-":
            return Path("-")
        return node.folder / os.path.expanduser(node.value.replace("\\", "/"))  # noqa: PTH111

    def schema(self) -> Schema:
        return {"type": "string"}

    def write(self, value: Path, folder: Path | None) -> str:
        if folder is None or value == Path("-"):
            return value.as_posix()
        return relative(value, folder).as_posix()


class Flag(Shape):
    def read(self, node: Node, at: At) -> bool:
        word = node.value.lower() if isinstance(node.value, str) else None
        if word not in ("true", "yes", "on", "false", "no", "off"):
            at.refuse(node, "true or false")
        return word in ("true", "yes", "on")

    def schema(self) -> Schema:
        return {"type": "boolean"}

    def write(self, value: bool, folder: Path | None) -> str:
        return str(value).lower()


@dataclass(frozen=True)
class Number(Shape):
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    strict: bool = False  # the bounds themselves are not allowed

    def read(self, node: Node, at: At) -> float:
        try:
            number = float(node.value) if isinstance(node.value, str) else math.nan
        except ValueError:
            number = math.nan
        on_bound = self.strict and number in (self.low, self.high)
        fits = math.isfinite(number) and self.low <= number <= self.high and not on_bound
        if not fits or (self.whole and number % 1):
            comma = isinstance(node.value, str) and re.fullmatch(r"-?\d+,\d+", node.value)
            at.refuse(node, self.in_words(), "Write decimals with a point." if comma else "")
        return int(number) if self.whole else number

    def in_words(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.high < math.inf:
            ends = ("between", "and") if self.strict else ("from", "to")
            return f"{kind} {ends[0]} {self.low:,} {ends[1]} {self.high:,}"
        if self.low > -math.inf:
            return f"{kind} {'above' if self.strict else 'of at least'} {self.low:,}"
        return kind

    def schema(self) -> Schema:
        names = ("exclusiveMinimum", "exclusiveMaximum") if self.strict else ("minimum", "maximum")
        bounds = zip(names, (self.low, self.high), strict=True)
        kind = {"type": "integer" if self.whole else "number"}
        return kind | {name: bound for name, bound in bounds if math.isfinite(bound)}

    def write(self, value: float, folder: Path | None) -> str:
        # YAML 1.1 tools take 1e-05 for text unless it has a point.
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(float(value)).removesuffix(".0"))


@dataclass(frozen=True)
class Choice(Shape):
    words: Collection[str]
    number: Number | None = None  # accepted in place of a word

    def read(self, node: Node, at: At) -> Any:
        word = node.value.strip().lower() if isinstance(node.value, str) else ""
        if word in self.words:
            return word
        if self.number and re.match(r"[-+.\d]", word):
            return self.number.read(node, at)
        if hint := hints.nearest(word, self.words):
            raise SpecError(f"{node.place}: {at} cannot be {quoted(node.value)}. {hint}")
        number = f" or {self.number.in_words()}" if self.number else ""
        return at.refuse(node, f"one of {listed(list(self.words), 40)}{number}")

    def schema(self) -> Schema:
        words = {"enum": list(self.words)}
        return {"anyOf": [words, self.number.schema()]} if self.number else words

    def write(self, value: Any, folder: Path | None) -> Any:
        return value if isinstance(value, str) else Number().write(value, folder)


@dataclass(frozen=True)
class ListOf(Shape):
    """A list, or one item standing for a list of one."""

    item: Shape

    def read(self, node: Node, at: At) -> tuple[Any, ...]:
        items = node.value if isinstance(node.value, list) else [node]
        return tuple(self.item.read(item, at.child(i, item)) for i, item in enumerate(items))

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "array", "items": self.item.schema()}, self.item.schema()]}

    def write(self, value: Sequence[Any], folder: Path | None) -> list[Any]:
        return [self.item.write(item, folder) for item in value]

    @property
    def names_columns(self) -> bool:
        return self.item.names_columns

    def respelled(self, value: Sequence[Any], keys: KeyPath, respell: Respell) -> Any:
        return tuple(
            self.item.respelled(item, (*keys, index), respell) for index, item in enumerate(value)
        )


@dataclass(frozen=True)
class MapOf(Shape):
    """A mapping whose keys are the user's own."""

    item: Shape
    example: str

    def read(self, node: Node, at: At) -> dict[str, Any]:
        if not isinstance(node.value, dict):
            at.refuse(node, f"a mapping, such as {self.example}")
        return {key: self.item.read(item, at.child(key, item)) for key, item in node.value.items()}

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.item.schema()}

    def write(self, value: Mapping[str, Any], folder: Path | None) -> dict[str, Any]:
        return {key: self.item.write(item, folder) for key, item in value.items()}


class MapOfColumns(MapOf):
    """A mapping whose keys are names of columns, as those of `filter` are."""

    @property
    def names_columns(self) -> bool:
        return True

    def respelled(self, value: Mapping[str, Any], keys: KeyPath, respell: Respell) -> Any:
        return {
            respell(NamedColumn((*keys, name), name, "groups")): item
            for name, item in value.items()
        }


@dataclass(frozen=True)
class Record(Shape):
    """A mapping with known keys, each a shape and a line of help, that makes a dataclass."""

    make: Callable[..., Any]
    keys: Mapping[str, tuple[Shape, str]]
    short: str | None = None  # the key that a lone value stands for
    required: Sequence[str] = ()

    def read(self, node: Node, at: At) -> Any:
        return self.make(**self.fields(node, at))

    def fields(self, node: Node, at: At) -> dict[str, Any]:
        if isinstance(node.value, str) and self.short:
            return {self.short: self.keys[self.short][0].read(node, at)}
        if not isinstance(node.value, dict):
            at.refuse(node, f"a mapping with keys such as {listed(list(self.keys)[:3])}")
        for key, item in node.value.items():
            if key not in self.keys:
                raise self._unknown(key, item, at)
        given = {
            key: item
            for key, item in node.value.items()
            if not (item.null and self.keys[key][0].may_be_blank)
        }
        if absent := [key for key in self.required if key not in given]:
            raise SpecError(f"{node.place}: {at} lacks {listed(absent)}. Add it.")
        return {key: self.keys[key][0].read(v, at.child(key, v)) for key, v in given.items()}

    @cached_property
    def _keys_with_columns(self) -> dict[str, Shape]:
        return {key: shape for key, (shape, _) in self.keys.items() if shape.names_columns}

    @property
    def names_columns(self) -> bool:
        return bool(self._keys_with_columns)

    def respelled(self, value: Any, keys: KeyPath, respell: Respell) -> Any:
        changes = {}
        for key, shape in self._keys_with_columns.items():
            if (item := getattr(value, key)) is not None:
                changes[key] = shape.respelled(item, (*keys, key), respell)
        return replace(value, **changes)

    def _unknown(self, key: str, node: Node, at: At) -> SpecError:
        hint = hints.for_key(key, self.keys, at.homes.get(key, ()))
        return SpecError(f"{node.place}: unknown key {quoted(key)} in {at}. {hint}")

    def schema(self) -> Schema:
        keys = {key: {"description": text} | s.schema() for key, (s, text) in self.keys.items()}
        whole = {"type": "object", "properties": keys, "additionalProperties": False}
        whole |= {"required": list(self.required)} if self.required else {}
        return {"anyOf": [self.keys[self.short][0].schema(), whole]} if self.short else whole

    def write(self, value: Any, folder: Path | None, always: Collection[str] = ()) -> Any:
        default = self.make(**{key: getattr(value, key) for key in self.required})
        written = {}
        for key, (shape, _) in self.keys.items():
            item = getattr(value, key)
            forced = key in always or key in self.required
            if item is None or (item == getattr(default, key) and not forced):
                continue
            if isinstance(shape, Record) and key in always:
                written[key] = shape.write(item, folder, shape.keys)
            else:
                written[key] = shape.write(item, folder)
        return written[self.short] if self.short and list(written) == [self.short] else written
