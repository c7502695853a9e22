"""`index`, against its definition."""

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from mca_cli import DataError, SpecError
from mca_cli.followups.index import percentiles as distribution
from tests.support import SAMPLES, fitted, survey, use_small_blocks

ASSETS = ["electricity", "radio", "tv", "fridge", "phone", "floor", "toilet"]


@pytest.fixture
def households():
    return pd.read_csv(SAMPLES / "households.csv", keep_default_na=False)


def advice(result, kind):
    return " ".join(a.message for a in result._last.notes.advice if a.kind == kind)


def remedy(result, kind):
    [text] = [a.remedy for a in result._last.notes.advice if a.kind == kind]
    return yaml.load(text, yaml.BaseLoader)


def by_definition(index, weights, groups):
    """Percentiles, and the groups of Stata's xtile."""
    index = index.round(7)
    below, up_to = (
        (compare(index, index[:, None]) @ weights) for compare in (np.less, np.less_equal)
    )
    cuts = [index[up_to * groups >= j * weights.sum()].min() for j in range(1, groups)]
    return 50 * (below + up_to) / weights.sum(), 1 + (index[:, None] > cuts).sum(axis=1)


def test_the_index_is_the_first_singular_vector_from_0_to_100(households):
    z, w = pd.get_dummies(households[ASSETS]).to_numpy(float), households.members.to_numpy(float)
    shares = w @ z / w.sum()
    residuals = (z - shares) / np.sqrt(shares)
    x = residuals @ np.linalg.svd(np.sqrt(w)[:, None] * residuals)[2][0]
    x *= np.sign(x[households.tv == "yes"].mean())
    spec = {"variables": ASSETS, "weight": "members"}
    result = fitted(households, index={"high": {"TV": "Yes"}}, **spec)
    scores = result["object_scores"]
    assert_allclose(scores["index"], 100 * (x - x.min()) / np.ptp(x), atol=1e-4)
    percentiles, groups = by_definition(scores["index"].to_numpy(), w, 5)
    assert_allclose(scores.percentile, percentiles, atol=1e-8)
    assert scores.group.tolist() == groups.tolist()
    spans = scores.groupby("group")["index"].agg(["min", "max", "size"])
    assert_allclose(result["index_groups"][["lower", "upper", "cases"]], spans)
    with_tv = result["index_profile"].query("variable == 'tv' and category == 'yes'").percent
    assert_allclose(
        with_tv,
        100 * np.bincount(groups, w * (households.tv == "yes"))[1:] / np.bincount(groups, w)[1:],
    )
    poverty = fitted(households, index={"high": {"floor": "earth"}}, **spec)
    assert_allclose(poverty["object_scores"]["index"], 100 - scores["index"], atol=1e-8)
    assert_allclose(poverty["quantifications"].dim_1, -result["quantifications"].dim_1)


@pytest.mark.parametrize(
    "spec",
    [
        {"variables": {"v1": {"weight": 3}, "v2": {"exclude": [2]}, "v3": {}}, "index": 2},
        {"distance": "hellinger", "normalization": "symmetrical", "index": 1},
        {"method": "jca", "missing": "extra", "index": 1},
    ],
)
def test_the_points_of_a_complete_case_add_up_to_its_index(spec):
    data = survey(0, cases=200, gaps=0.05)
    result = fitted(data, **spec)
    totals = sum(
        data[name].map(dict(zip(pd.to_numeric(card.category, "coerce"), card.points, strict=True)))
        for name, card in result["index_points"].groupby("variable")
    )
    complete = data.notna().all(axis=1)
    assert_allclose(totals[complete], result["object_scores"]["index"][complete], atol=1e-8)


def test_among_very_many_scores_the_groups_stay_exact(monkeypatch):
    monkeypatch.setattr(distribution, "_MOST_EXACT", 50)
    monkeypatch.setattr(distribution, "_COARSE_STEP", 0.5)
    use_small_blocks(monkeypatch)
    scores = fitted(survey(1, cases=900, variables=7), index={"groups": 10})["object_scores"]
    percentiles, groups = by_definition(scores["index"].to_numpy(), np.ones(900), 10)
    assert scores.group.tolist() == groups.tolist()
    assert 0 < np.abs(scores.percentile - percentiles).max() < 1.5


def test_ties_leave_a_group_empty_and_draw_advice(households):
    result = fitted(
        households, variables=["fridge", "motorbike"], index={"high": {"fridge": "yes"}}
    )
    nothing = ((households.fridge == "no") & (households.motorbike == "no")).sum()
    groups = result["index_groups"]
    assert groups.cases[:2].tolist() == [nothing, 0]
    assert groups[["lower", "upper", "mean"]].iloc[1].isna().all()
    assert f"{nothing / 5:.0f}% have the same index (0.0)" in advice(result, "index_ties")


def test_an_ordinal_variable_that_runs_against_the_index_draws_advice(households):
    variables = {name: {} for name in ASSETS} | {
        "floor": {"ordinal": True, "order": ["tiles", "cement", "earth"]},
        "toilet": {"ordinal": True, "order": ["none", "flush", "latrine"]},
        "water": {"ordinal": True, "order": ["river", "well", "public tap", "piped"]},
    }
    result = fitted(households, variables=variables, index={"high": {"tv": "yes", "phone": "no"}})
    said = advice(result, "index_order")
    assert 'categories of "floor" lower the index' in said
    assert 'The points of "toilet" do not follow' in said
    assert "water" not in said
    assert '"no" of "phone", whose cases lie below' in advice(result, "index_direction")
    assert not advice(result, "index_ties")


def test_the_remedies_can_be_pasted_whatever_the_names(households):
    name = "Toilet: which? [main]"
    data = households[ASSETS].rename(columns={"toilet": name})
    variables = {column: {} for column in data}
    variables[name] = {"ordinal": True, "order": ["none", "flush", "latrine"]}
    first = fitted(data, variables=variables, index={"groups": 4})
    pinned = fitted(data, variables=variables, **remedy(first, "index_direction"))
    assert_allclose(pinned["index_groups"], first["index_groups"])
    assert not advice(pinned, "index_direction")
    assert remedy(first, "index_order") == {"variables": {name: {"level": "ordinal"}}}
    assert not remedy(fitted(data, variables=variables, index=1, method="burt"), "index_order")


@pytest.mark.parametrize(
    ("spec", "error", "message"),
    [
        ({"index": {"high": {"tv": "yess"}}}, DataError, 'no active case .* of "tv". Did you mean'),
        ({"index": {"high": {"car": "yes"}}}, DataError, "not among the variables"),
        ({"index": {"high": {"tv": "yes"}}, "flip": [1]}, SpecError, "both set the direction"),
        ({"index": 3}, SpecError, "`index.dimension` is 3"),
    ],
)
def test_a_wrong_index_is_refused(households, spec, error, message):
    with pytest.raises(error, match=message):
        fitted(households, variables=ASSETS, **spec)
