"""A Spec as YAML, and the spec's JSON Schema."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import yaml

from mca_cli.spec.keys import SPEC
from mca_cli.spec.model import Spec


class _Dumper(yaml.SafeDumper):
    """Our reader takes every scalar as text, so only null and the merge key need quotes."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, rule) for tag, rule in rules if tag.endswith((":null", ":merge"))]
        for first, rules in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }

    def ignore_aliases(self, data: Any) -> bool:
        return True


def to_yaml(spec: Spec, folder: Path | None = None, always: Collection[str] = ()) -> str:
    """Keys at their default are left out unless in `always`. Paths are relative to `folder`."""
    if spec.entries is not None:
        spec = replace(spec, variables=spec.entries)
    written = SPEC.write(spec, folder, always)
    # A block at the top, even if every value is a scalar; innermost collections in brackets.
    return "".join(_entry(key, value) for key, value in written.items())


def scalar(text: str) -> str:
    """One value, quoted where YAML needs it, and safe inside brackets."""
    style = None if text.isprintable() else '"'
    return _dump([text], default_flow_style=True, default_style=style, width=2**30)[1:-2]


def json_schema() -> dict[str, Any]:
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "mca spec"}
    return header | SPEC.schema()


def _entry(key: str, value: Any) -> str:
    return _dump({key: value}, default_flow_style=False if isinstance(value, str) else None)


def _dump(value: Any, width: int = 100, **style: Any) -> str:
    return str(
        yaml.dump(value, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=width, **style)
    )
