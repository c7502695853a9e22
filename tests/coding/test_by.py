"""A group of `by` is the analysis that a filter on its value gives."""

import numpy as np
import pandas as pd
import pytest
import yaml

from mca_cli import pipeline
from mca_cli.blocks import group_store, store
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.spec.reader import spec_from
from tests.support import fitted, survey, use_small_blocks

REGIONS = ["east", "north", "south", "west"]


def regions():
    """Only the north has the category 9, and some cases are in no region."""
    random, data = np.random.default_rng(0), survey(0, cases=700, variables=5, gaps=0.05)
    data = data.assign(region=random.choice([*REGIONS, None], 700), w=random.random(700) + 0.5)
    data.loc[data.query("region == 'north'").index[:20], "v1"] = 9
    return data.assign(x=random.normal(size=700), name=[f"r{n}" for n in range(700)])


@pytest.mark.parametrize("cramped", [False, True])
def test_each_group_has_the_tables_of_its_filter(monkeypatch, cramped):
    if cramped:
        use_small_blocks(monkeypatch)
        monkeypatch.setattr(group_store, "_SLAB_BYTES", 15_000)
        monkeypatch.setattr(group_store, "_FEW_ENTRIES", 20)
        monkeypatch.setattr(store, "MEMORY_BUDGET", 10_000)
    spec = {
        "id": "name",
        "weight": "w",
        "variables": {"v1": {"exclude": [9]}, "v2": {"missing": "mode"}, "v3": {}, "x": {}},
        "supplementary": {"variables": ["v4"], "where": {"v5": [1]}},
        "solver": "exact",
    }
    groups = fitted(regions(), by="region", **spec).analyses
    for region, group in zip(REGIONS, groups, strict=True):
        alone = fitted(regions(), filter={"region": [region]}, **spec)
        assert set(group) - {"diagnostics"} == set(alone) - {"diagnostics"}
        for name in set(alone) - {"diagnostics"}:
            pd.testing.assert_frame_equal(group[name], alone[name], atol=1e-8)


def test_groups_that_cut_a_measurement_differently_are_told_how_to_cut_it_alike():
    def advice(options):
        spec = spec_from({"by": "region", "variables": {"v2": {}, "v3": {}, **options}})
        first, *_ = pipeline.analyses(spec, from_frame(regions()))
        return [each for each in first.notes.advice if each.kind == "cut_points"]

    (found,) = advice({"x": {"discretize": {"quantiles": 3}}})
    assert '"x"' in found.message
    assert advice(yaml.safe_load(found.remedy)["variables"]) == []
