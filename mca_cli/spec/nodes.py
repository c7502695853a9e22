"""YAML as a tree of text that remembers its lines.

No scalar is converted here, so `no`, `01` and `None` reach the spec as they were typed.
"""

import codecs
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mca_cli import limits
from mca_cli.errors import SpecError, quoted
from mca_cli.spec import hints

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_QUOTED_WINDOWS_PATH = re.compile(r'(?<=[\s\[,])"((?:[A-Za-z]:|\.\.?)\\[^"\'\\\n][^"\'\n]*)"')
_INDENT_AND_KEY = re.compile(r"^[ \xa0-]*(?:[\w.]+[ \xa0]*:[ \xa0]+)?", re.MULTILINE)
# Runs of high bytes are another alphabet's words, and a UTF-8 pair means a mixed file.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5\xe2][\x80-\xbf]")

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node]"
    place: str  # file:line
    folder: Path  # what a path here is relative to
    null: bool = False


def read_text(path: Path) -> str:
    """The text of a spec, as any editor may have saved it."""
    try:
        with path.open("rb") as file:
            raw = file.read(limits.SPEC_BYTES + 1)
    except OSError as error:
        siblings = [file.name for kind in ("*.y*ml", "*.sps") for file in path.parent.glob(kind)]
        hint = hints.nearest(path.name, set(siblings) - {path.name}) or "Check the name."
        raise SpecError(f"cannot read {path}: {error.strerror}. {hint}") from error
    if len(raw) > limits.SPEC_BYTES:
        raise SpecError(
            f"{path} is over the limit of {limits.SPEC_BYTES // 2**20} MB for a spec. "
            "If it is data, give it the suffix of its format."
        )
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if 0 in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if not _NOT_WESTERN.search(raw):
            return raw.decode("cp1252")
        line = raw.count(b"\n", 0, error.start) + 1
        raise SpecError(
            f"{path}:{line}: the encoding is unknown. Save the spec as UTF-8."
        ) from None


def parse(text: str, name: str, folder: Path, lines: bool = True) -> Node:
    # In double quotes YAML would read the \t and \n of C:\temp\new.csv as escapes.
    text = _QUOTED_WINDOWS_PATH.sub(r"'\1'", text.rstrip("\x1a"))
    # A spec pasted from a web page or from Word is laid out with no-break spaces.
    text = _INDENT_AND_KEY.sub(lambda match: match[0].replace("\xa0", " "), text)
    try:
        return _Composer(yaml.parse(text, _LOADER), name, folder, lines).document()
    except yaml.YAMLError as error:
        raise SpecError(_explained(error, text, name, lines)) from error


def from_python(value: Any, place: str, folder: Path, depth: int = 0) -> Node:
    if depth > limits.SPEC_DEPTH:
        raise _too_deep(place)
    if isinstance(value, Mapping):
        entries = {_text(k): from_python(v, place, folder, depth + 1) for k, v in value.items()}
        return Node(entries, place, folder)
    if hasattr(value, "__iter__") and not isinstance(value, str | bytes):
        return Node([from_python(item, place, folder, depth + 1) for item in value], place, folder)
    return Node(_text(value), place, folder, null=value is None)


def _text(value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return "" if value is None else str(value)


class _Composer:
    """Builds nodes from the parser's events, counting what aliases would expand to."""

    def __init__(self, events: Iterator[Any], name: str, folder: Path, lines: bool) -> None:
        self._events = events
        self._name = name
        self._folder = folder
        self._lines = lines
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0

    def document(self) -> Node:
        starts = (event for event in self._events if isinstance(event, yaml.NodeEvent))
        if (first := next(starts, None)) is None:
            return Node("", self._name, self._folder, null=True)
        root = self._node(first, 0)
        for extra in starts:
            if getattr(extra, "value", None) != "":
                raise SpecError(
                    f"{self._place(extra)}: a second YAML document starts here. "
                    "Keep one spec in a file; `mca batch` runs many."
                )
        return root

    def _node(self, event: Any, depth: int) -> Node:
        place = self._place(event)
        before = self._values
        if depth > limits.SPEC_DEPTH:
            raise _too_deep(place)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, place)
        if event.tag and not re.search(r":(str|int|float|bool|null|seq|map)$", event.tag):
            raise SpecError(
                f"{place}: {quoted(event.tag)} reads as a YAML tag. If it is text, quote it."
            )
        self._count(1, place)
        if isinstance(event, yaml.ScalarEvent):
            node = Node(event.value, place, self._folder, not event.style and event.value in _NULLS)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node([self._node(e, depth + 1) for e in self._inside()], place, self._folder)
        else:
            node = Node(self._mapping(depth + 1), place, self._folder)
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for event in self._inside():
            key = self._node(event, depth)
            node = self._node(next(self._events), depth)
            if not isinstance(key.value, str):
                raise SpecError(f"{key.place}: a key must be a name. Quote it if it has brackets.")
            if key.value in entries:
                raise SpecError(
                    f"{key.place}: the key {quoted(key.value)} is repeated; it is also at "
                    f"{entries[key.value].place}. Keep one of them."
                )
            entries[key.value] = Node(node.value, key.place, node.folder, node.null)
        return _merged(entries)

    def _alias(self, event: Any, place: str) -> Node:
        if event.anchor not in self._anchors:
            raise SpecError(
                f"{place}: {quoted('*' + event.anchor)} refers to no anchor. "
                "If it is text, quote it."
            )
        node, values = self._anchors[event.anchor]
        self._count(values, place)
        return node

    def _inside(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _count(self, values: int, place: str) -> None:
        self._values += values
        if self._values > limits.SPEC_VALUES:
            raise SpecError(
                f"{place}: with its aliases expanded the spec is over the limit of "
                f"{limits.SPEC_VALUES:,} values. Shorten it."
            )

    def _place(self, event: Any) -> str:
        return f"{self._name}:{event.start_mark.line + 1}" if self._lines else self._name


def _merged(entries: dict[str, Node]) -> dict[str, Node]:
    """Apply YAML's merge key, `<<: *defaults`."""
    if (merge := entries.pop("<<", None)) is None:
        return entries
    for source in merge.value if isinstance(merge.value, list) else [merge]:
        if not isinstance(source.value, dict):
            raise SpecError(f"{merge.place}: `<<` merges mappings. If it is text, rename it.")
        entries = source.value | entries
    return entries


def _too_deep(place: str) -> SpecError:
    return SpecError(f"{place}: the spec is nested over {limits.SPEC_DEPTH} deep. Flatten it.")


def _explained(error: yaml.YAMLError, text: str, name: str, lines: bool) -> str:
    mark = getattr(error, "problem_mark", None)
    problem = getattr(error, "problem", "")
    if mark is None:
        return f"{name}: this is not a text file; it has control characters. Save it as plain text."
    written = text.splitlines() or [""]
    number = min(mark.line, len(written) - 1)
    place = f"{name}:{number + 1}" if lines else name
    if re.match(r" *\t", written[number]):
        return f"{place}: the line is indented with a tab, which YAML forbids. Use spaces."
    if "\\" in written[number] and ("escape" in problem or "hexdec" in problem):
        return f"{place}: a backslash in double quotes is an escape. Use single quotes, or /."
    return (
        f"{place}: not valid YAML near {quoted(written[number].strip())}: {problem}. "
        "Check the indentation and brackets, and quote text that has any of : # [ ] { } * &"
    )
