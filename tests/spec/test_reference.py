"""docs/spec.md names every key of the spec."""

import re

from mca_cli.spec.keys import SPEC
from tests.support import ROOT


def keys_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
    for part in schema.values() if isinstance(schema, dict) else schema:
        if isinstance(part, dict | list):
            yield from keys_in(part)


def test_the_reference_has_every_key():
    named = re.findall(r"`\{?(\w+)[`:]", (ROOT / "docs/spec.md").read_text("utf-8"))
    keys = set(keys_in(SPEC.schema()))
    assert len(keys) > 100
    assert keys - set(named) == set()
