"""A Spec from a YAML file or a Python mapping, with `--set` laid over it."""

import json
import string
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mca_cli.errors import SpecError, quoted
from mca_cli.spec import nodes
from mca_cli.spec.keys import HOMES, SPEC, VARIABLE
from mca_cli.spec.model import Origin, Spec
from mca_cli.spec.nodes import Node
from mca_cli.spec.shapes import At, Record
from mca_cli.spec.special_shapes import by_name

# Alone after --set, these are a separator or standard input, and no YAML. But ~ is null.
_MARKS = set(string.punctuation) - {"~"}


def read_spec(path: Path, overrides: Sequence[str] = ()) -> Spec:
    root = nodes.parse(nodes.read_text(path), str(path), path.parent)
    if not isinstance(root.value, dict):
        raise SpecError(
            f"{root.place}: a spec is a mapping of keys, with a space after each colon, as in "
            "`data: survey.csv`. `mca init DATA` prints one."
        )
    return _read(root, overrides, Origin(str(path), path=path))


def spec_from(mapping: Mapping[str, Any], folder: Path = Path()) -> Spec:
    return _read(nodes.from_python(mapping, "spec", folder), (), Origin())


def override(spec: Spec, overrides: Sequence[str]) -> Spec:
    """Apply `--set` to a spec that did not come from YAML."""
    if not overrides:
        return spec
    root = nodes.from_python(SPEC.write(spec, None), spec.origin.name, Path())
    changed = _read(root, overrides, spec.origin)
    typed = {k: place for k, place in changed.origin.places.items() if place.startswith("--set")}
    return replace(changed, origin=replace(spec.origin, places={**spec.origin.places, **typed}))


def _read(root: Node, overrides: Sequence[str], origin: Origin) -> Spec:
    for assignment in overrides:
        root = _assigned(root, assignment)
    at = At(homes=HOMES)
    spec: Spec = SPEC.read(root, at)
    if spec.data.layout == "table" and ("method",) not in at.places:
        spec = replace(spec, method="ca")  # no other reads a table
    return replace(spec, origin=replace(origin, places=at.places))


def _assigned(root: Node, assignment: str) -> Node:
    key, equals, text = assignment.partition("=")
    if not equals or not key.strip():
        raise SpecError(f"--set takes KEY=VALUE, such as dimensions=3, not {quoted(assignment)}.")
    if text.strip() in _MARKS:
        text = json.dumps(text.strip())
    value = nodes.parse(text, f"--set {key}", Path(), lines=False)
    return _with(root, _split(key.strip()), value, parent=None)


def _split(dotted: str) -> list[str]:
    """The keys of a dotted path, in which the name of a column may itself have dots."""
    parts = dotted.split(".")
    if parts[0] == "variables" and len(parts) > 2:
        end = next((i for i in range(2, len(parts)) if parts[i] in VARIABLE.keys), len(parts))
        option = parts[end : end + 1] + ([".".join(parts[end + 1 :])] if parts[end + 1 :] else [])
        return ["variables", ".".join(parts[1:end]), *option]
    return dotted.split(".", 2 if parts[0] in ("supplementary", "defaults", "index") else 1)


def _with(node: Node, keys: list[str], value: Node, parent: str | None) -> Node:
    if not keys:
        return value
    entries = {} if parent == "discretize" else _as_mapping(node, parent)
    key = keys[0]
    if parent in ("variables", "filter", "where") and key not in entries:  # names of columns
        key = next((name for name in entries if name.casefold() == key.casefold()), key)
    child = entries.get(key, Node({}, value.place, value.folder))
    entries = entries | {key: _with(child, keys[1:], value, parent=key)}
    return replace(node, value=entries, null=False)


def _as_mapping(node: Node, key: str | None) -> dict[str, Node]:
    """Write out a shorthand, so that `--set data.sheet=2` keeps the path."""
    if isinstance(node.value, dict):
        return node.value
    if key == "variables" and not node.null:
        return by_name(node, At((key,)))
    shape, _ = SPEC.keys.get(key or "", (None, ""))
    if isinstance(shape, Record) and shape.short and not node.null and node.value != "true":
        return {shape.short: node}
    return {}
