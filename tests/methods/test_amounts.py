"""Under an ordered level, a value is an amount, whether or not the fit has met it."""

import json

import numpy as np
import pandas as pd
import pytest

from mca_cli import McaWarning
from tests.support import dims, fitted, survey


@pytest.fixture
def homes():
    frame = survey(3, cases=200, variables=3)
    noise = np.random.default_rng(0).integers(-1, 2, 200)
    frame["rooms"] = np.take([0, 2, 4, 10], (frame["v1"] - 1 + noise).clip(0, 3).astype(int))
    return frame


def with_rooms(frame, *rooms):
    return pd.concat([frame.head(1).assign(rooms=count) for count in rooms], ignore_index=True)


@pytest.mark.parametrize("level", ["numeric", "ordinal", "spline"])
@pytest.mark.parametrize("missing", ["passive", "impute"])
def test_a_new_amount_lies_between_its_neighbours_or_beyond_the_end(homes, level, missing):
    homes.loc[5:9, "v2"] = np.nan
    spec = {"variables": {"v*": {}, "rooms": {"level": level}}, "missing": missing}
    new = with_rooms(homes, 2, 3, 4, 10, 16)
    two, three, four, ten, sixteen = scores = dims(fitted(homes, **spec).transform(new, "fill"))
    np.testing.assert_allclose(three, (two + four) / 2)
    np.testing.assert_allclose(sixteen, 2 * ten - four if level == "numeric" else ten)

    both = fitted(pd.concat([new, homes]), **spec, supplementary={"cases": ["1-5"]})
    np.testing.assert_allclose(dims(both["object_scores"])[:5], scores, atol=1e-5)


def test_a_far_value_draws_a_warning_and_needs_version_3(homes, tmp_path):
    variables = {"v*": {}, "rooms": {"level": "numeric"}}
    result = fitted(homes, variables=variables, save={"model": tmp_path / "m.json"})
    with pytest.warns(McaWarning, match="999, far outside the model's range of 0 to 10"):
        result.transform(with_rooms(homes, 999))
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 3


def test_a_top_code_is_the_same_as_recoding_to_its_lowest_value(homes):
    numeric = {"level": "numeric"}
    merged = fitted(homes, variables={"v*": {}, "rooms": numeric | {"merge": {"4+": [4, 10]}}})
    recoded = fitted(homes.clip(upper=4), variables={"v*": {}, "rooms": numeric})
    np.testing.assert_allclose(
        merged["category_values"]["value"], recoded["category_values"]["value"]
    )


def test_a_measurement_has_no_frequencies(homes):
    homes["rooms"] += np.linspace(0, 0.5, 200)
    table = fitted(homes, variables={"v*": {}, "rooms": {"level": "numeric"}})["quantifications"]
    assert table["frequency"].isna().tolist() == (table["variable"] == "rooms").tolist()
