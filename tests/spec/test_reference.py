"""docs/spec.md names every key of the spec, docs/tables.md every table, and so on."""

import re

import pytest

from mca_cli.spec import plots, tables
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


@pytest.mark.parametrize(("page", "names"), [("tables.md", tables.ALL), ("maps.md", plots.KINDS)])
def test_the_reference_has_a_row_for_every_table_and_figure(page, names):
    first_cells = re.findall(r"^\|([^|]*)\|", (ROOT / "docs" / page).read_text("utf-8"), re.M)
    assert set(names) - set(re.findall(r"`(\w+)`", " ".join(first_cells))) == set()
