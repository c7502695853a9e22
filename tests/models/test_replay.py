"""What a fit hands on must give the same results when it is used by hand, or on new cases."""

import io

import numpy as np
import pandas as pd
import pytest

from mca_cli.errors import McaWarning
from tests.support import dims, fitted, survey


def test_a_scorecard_with_a_measurement_adds_up_to_the_index():
    frame = survey(1, cases=80)
    frame["income"] = 100 * frame["v1"] + np.random.default_rng(2).normal(size=80)
    result = fitted(frame, variables={"v*": {}, "income": {"level": "numeric"}}, index=True)
    card = result["index_points"].set_index(["variable", "category"])["points"]
    by_hand = card["income", "(start)"] + card["income", "(per unit)"] * frame["income"]
    for name in ("v1", "v2", "v3", "v4"):
        by_hand += [card[name, f"{code:.0f}"] for code in frame[name]]
    np.testing.assert_allclose(by_hand, result["object_scores"]["index"], atol=1e-6)


def test_the_scale_of_sampling_weights_does_not_steady_the_clusters():
    frame = survey(3, cases=60, variables=6)

    def stability(weight):
        result = fitted(
            frame.assign(w=weight),
            weight={"column": "w", "kind": "sampling"},
            clusters={"count": 4, "stability": 20},
        )
        return result["cluster_summary"]["stability"].to_numpy()

    np.testing.assert_allclose(stability(500.0), stability(1.0))
    assert stability(500.0).min() < 0.9


def test_a_saved_split_keeps_an_option_that_holds_the_separator(mca, tmp_path):
    frame = survey(4, cases=60, variables=2)
    frame["food"] = np.resize(["Fish, fresh, Tea", "Tea", "Fish, fresh", "Jam, Tea", "Jam"], 60)
    frame.to_csv(tmp_path / "d.csv", index=False)
    food = {"split": ",", "options": ["Fish, fresh", "Tea", "Jam"]}
    result = fitted(frame, variables={"v*": {}, "food": food}, save={"model": tmp_path / "m.json"})
    scored = pd.read_csv(io.StringIO(mca("apply", "m.json", "d.csv", "-f", "csv").stdout))
    np.testing.assert_allclose(dims(scored), dims(result["object_scores"]), atol=1e-6)


def test_a_replayed_imputation_leaves_an_unseen_value_passive():
    frame = survey(5, cases=120, variables=5, gaps=0.15)
    result = fitted(frame, missing="impute")
    case = frame.dropna().head(1)
    with_gap = case.assign(v2=np.nan)
    passive = dims(result.transform(with_gap, gaps="passive"))
    with pytest.warns(McaWarning, match="has not seen"):
        unseen = dims(result.transform(case.assign(v2=99.0), gaps="fill"))
    np.testing.assert_allclose(unseen, passive)
    assert not np.allclose(dims(result.transform(with_gap, gaps="fill")), passive, atol=1e-3)
