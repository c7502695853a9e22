"""The recipe of the DHS and MICS surveys, against a dense calculation."""

import json

import numpy as np
import pandas as pd
import pytest

from mca_cli.errors import AnalysisError, SpecError
from tests.support import fitted, use_small_blocks

ASSETS = [f"has{j}" for j in range(7)]
SPEC = {"variables": ASSETS, "weight": "w", "dimensions": 1}
HIGH = {"high": {"has0": "yes"}}


def households(cases=500):
    """Sorted by area, so that some blocks lack one. No town household has the last asset."""
    random = np.random.default_rng(3)
    area = np.sort(random.choice(["hills", "plain", "town"], cases))
    means = (area == "town") + random.normal(size=cases)
    owns = means[:, None] + random.normal(size=(cases, 7)) > np.linspace(-0.5, 1.2, 7)
    owns[area == "town", -1] = False
    return pd.DataFrame(np.where(owns, "yes", "no"), columns=ASSETS).assign(
        area=area,
        w=random.uniform(0.5, 2, cases).round(2),
        members=random.integers(0, 9, cases),
        cluster_no=np.arange(cases) // 20,
        home=[f"{number % 20:03}" for number in range(cases)],
    )


def first_component(frame):
    """For yes/no items, that of their correlations is the first dimension."""
    items = (frame[ASSETS] == "yes").to_numpy(float)
    items = items[:, items.std(axis=0) > 0]
    items -= np.average(items, axis=0, weights=frame.w)
    items /= np.sqrt(np.average(items**2, axis=0, weights=frame.w))
    axis = np.linalg.eigh(items.T * frame.w.to_numpy() @ items)[1][:, -1]
    return items @ axis * np.sign(axis[0])


def test_areas_are_joined_by_weighted_regression(monkeypatch):
    use_small_blocks(monkeypatch)
    frame = households()
    common = first_component(frame)
    joined = np.empty(len(frame))
    for _, own in frame.groupby("area"):
        scores = first_component(own)
        joined[own.index] = np.polyval(
            np.polyfit(scores, common[own.index], 1, w=own.w**0.5), scores
        )
    result = fitted(frame, **SPEC, index=HIGH | {"areas": "area"})
    expected = 100 * (joined - joined.min()) / np.ptp(joined)
    np.testing.assert_allclose(result["object_scores"]["index"], expected, atol=1e-3)
    assert result["index_areas"]["variables"].tolist() == [7, 7, 6]
    assert (result["index_areas"]["slope"] > 0).all()


def test_the_points_of_its_area_add_up_to_a_households_index():
    frame = households()
    result = fitted(frame, **SPEC, index=HIGH | {"areas": "area"})
    points = result["index_points"].set_index(["area", "variable", "category"])["points"]
    totals = [
        sum(points.get((row.area, name, row[name]), 0) for name in ASSETS)
        for _, row in frame.iterrows()
    ]
    np.testing.assert_allclose(totals, result["object_scores"]["index"], atol=1e-6)


def test_groups_hold_their_shares_of_the_people():
    frame = households()
    plan = HIGH | {"weight": "members", "groups": [60, 40], "name": "wealth"}
    scores = fitted(frame, **SPEC, index=plan)["object_scores"]
    people = frame.w * frame.members / (frame.w @ frame.members)
    cut = scores.wealth[scores.wealth_group == 1].max()
    assert people[scores.wealth < cut - 1e-6].sum() < 0.6 <= people[scores.wealth <= cut].sum()
    assert scores.wealth_group[frame.members == 0].notna().all()
    plain = fitted(frame, **SPEC, index=HIGH)["object_scores"]
    np.testing.assert_allclose(scores.wealth, plain["index"])


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"missing": "impute"},
        {"defaults": {"level": "ordinal"}, "missing": "mode"},
        {"variables": {"has*": {}, "zone": {"compute": "area = 'town'"}}},
    ],
)
def test_a_model_gives_the_same_households_the_same_index(mca, tmp_path, more):
    frame = households()
    frame.loc[::17, "has2"] = None
    frame.loc[5, "area"] = None
    frame.to_csv(tmp_path / "d.csv", index=False)
    frame.rename(columns=str.upper).to_csv(tmp_path / "new.csv", index=False)
    areas = "zone" if "variables" in more else "area"
    spec = (
        SPEC
        | more
        | {
            "data": "d.csv",
            "id": ["cluster_no", "home"],
            "index": HIGH | {"areas": areas, "weight": "members", "name": "wealth"},
            "save": {"model": "m.json", "object_scores": "own.dta"},
        }
    )
    (tmp_path / "s.yaml").write_text(json.dumps(spec))
    assert mca("run", "s.yaml").returncode == 0
    assert mca("apply", "m.json", "new.csv", "-o", "new_scores.csv").returncode == 0
    own = pd.read_stata(tmp_path / "own.dta", convert_categoricals=False)
    new = pd.read_csv(tmp_path / "new_scores.csv")
    columns = ["wealth", "wealth_percentile", "wealth_group"]
    np.testing.assert_allclose(new[columns], own[columns], atol=1e-7)
    assert own.loc[21, ["id", "cluster_no", "home"]].tolist() == ["1-001", 1, "001"]
    assert new.id.tolist() == own.id.tolist()
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 3


def test_cases_without_an_area_get_an_index_and_advice():
    frame = households()
    frame.loc[:4, "area"] = None
    result = fitted(frame, **SPEC, index=HIGH | {"areas": "area"})
    assert result["object_scores"]["index"].notna().all()
    assert "missing in 5 of" in " ".join(result["diagnostics"]["message"])


def test_what_cannot_be_done_is_refused_by_name():
    frame = households()
    with pytest.raises(SpecError, match="add up to 200"):
        fitted(frame, **SPEC, index={"groups": [20, 40, 60, 80]})
    with pytest.raises(SpecError, match=r"index\.name"):
        fitted(frame, **SPEC, index={"name": "dim_1"})
    with pytest.raises(AnalysisError, match="no active case has a positive"):
        fitted(frame.assign(members=0), **SPEC, index={"weight": "members"})
    frame.loc[0, "area"] = "island"
    with pytest.raises(AnalysisError, match='"island" of "area" cannot be analysed alone'):
        fitted(frame, **SPEC, index={"areas": "area"})
