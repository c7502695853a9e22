"""Robustness, fieldwork, control, accepted advice and few answers, against dense calculations."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mca_cli import AnalysisError, SpecError
from mca_cli.engine.sparse_table import permutation_p
from tests.support import assert_same_up_to_sign, dims, fitted, inertias, survey

ITEMS = ["v1", "v2", "v3", "v4", "v5"]


@pytest.fixture
def frame():
    frame = survey(2, cases=300, variables=5)
    generator = np.random.default_rng(5)
    frame["agent"] = (frame["v1"] + frame["v2"] + generator.integers(0, 2, 300)) // 2
    frame["w"] = generator.integers(1, 4, 300)
    return frame


def kinds(result):
    return set(result["diagnostics"]["kind"])


def weighted_r(first, second, weights):
    matrix = np.cov(first, second, aweights=weights)
    return matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1])


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("options", [{}, {"defaults": {"level": "ordinal"}}, {"missing": "extra"}])
def test_a_variation_is_the_analysis_that_one_would_run_by_hand(frame, gaps, options):
    if gaps:
        frame.loc[::9, "v2"] = np.nan
    result = fitted(frame, variables=ITEMS, weight="w", robustness=True, **options)
    table = result["robustness"].query("dimension == 1")
    own = dims(result["object_scores"])[:, 0]
    by_hand = {
        "v1": fitted(frame, variables=ITEMS[1:], weight="w", **options),
        "unweighted": fitted(frame, variables=ITEMS, **options),
    }
    for name, other in by_hand.items():
        (row,) = table[(table["variable"] == name) | (table["variation"] == name)].itertuples()
        expected = weighted_r(own, dims(other["object_scores"])[:, 0], frame["w"])
        assert row.r == pytest.approx(abs(expected), abs=1e-4)
    assert ("complete_cases" in set(table["variation"])) == gaps
    assert "Dimension 1 holds in" in str(result)


@pytest.mark.parametrize(
    "options",
    [
        {"by": "w"},
        {"within": {"w": [1, 2]}},
        {"control": "agent"},
        {"method": "jca"},
        {"distance": "hellinger"},
        {"min_answers": 0.9},
        {"balance": True, "headings": {"A": ITEMS[:2], "B": ITEMS[2:]}},
    ],
)
def test_robustness_goes_with_other_features(frame, options):
    table = fitted(frame, variables=ITEMS, robustness=True, **options)["robustness"]
    assert (table["r_space"] >= table["r"] - 1e-9).all()
    assert table.query("dimension == 1 and variation == 'without'")["r_space"].min() > 0.6


def test_control_is_the_analysis_of_the_deviations_from_each_group(frame):
    result = fitted(frame, variables=ITEMS, control="agent", weight="w")
    copies = frame.loc[frame.index.repeat(frame["w"])]
    indicators = pd.get_dummies(copies[ITEMS].astype(str)).astype(float)
    deviations = indicators - indicators.groupby(copies["agent"].to_numpy()).transform("mean")
    scaled = deviations / np.sqrt(indicators.mean() * len(ITEMS) * len(copies))
    left, values, _ = np.linalg.svd(scaled, full_matrices=False)
    np.testing.assert_allclose(inertias(result), values[:2] ** 2)
    expected = left[~copies.index.duplicated(), :2] * np.sqrt(len(copies))
    assert_same_up_to_sign(dims(result["object_scores"]), expected, 1e-4)


def test_fieldwork_is_an_analysis_of_variance_and_control_is_its_remedy(frame):
    result = fitted(frame, variables=ITEMS, fieldwork=["agent"])
    scores = result["object_scores"]["dim_1"]
    between = scores.groupby(frame["agent"]).transform("mean").var() / scores.var()
    row = result["fieldwork"].iloc[0]
    assert row["eta2"] == pytest.approx(between)
    assert row["p"] == pytest.approx(
        stats.f_oneway(*(g for _, g in scores.groupby(frame["agent"])))[1]
    )
    assert "control: agent" in set(result["diagnostics"]["remedy"])
    mended = fitted(frame, variables=ITEMS, fieldwork=["agent"], control="agent")
    assert mended["fieldwork"]["eta2"].max() < 1e-9


def test_control_is_refused_by_name_with_a_model(frame):
    with pytest.raises(SpecError, match=r"`save\.model` does not go with `control`"):
        fitted(frame, control="agent", save={"model": "m.json"})


def test_accepted_advice_fails_no_run_but_other_advice_does(mca, frame, tmp_path):
    frame.to_csv(tmp_path / "d.csv", index=False)
    spec = "data: d.csv\nvariables: [v*]\ndimensions: 1\nfieldwork: [agent]\n"
    for accepted, code in (
        ("fieldwork", 0),
        ("{kind: fieldwork, dimension: 2}", 4),
        ("fieldwrk", 2),
    ):
        (tmp_path / "s.yaml").write_text(f"{spec}accept: [{accepted}]\n")
        done = mca("run", "s.yaml", "--fail-on-advice")
        assert done.returncode == code
        assert "Advice" not in done.stdout


def test_a_case_with_one_answer_draws_advice_and_min_answers_leaves_it_out(frame):
    frame.loc[0, ITEMS[1:]] = np.nan
    assert "few_answers" in kinds(fitted(frame, variables=ITEMS))
    result = fitted(frame, variables=ITEMS, min_answers=0.5)
    np.testing.assert_allclose(inertias(result), inertias(fitted(frame[1:], variables=ITEMS)))
    assert result.transform(frame[:2])["dim_1"].isna().tolist() == [True, False]
    with pytest.raises(AnalysisError, match="with too few answers"):
        fitted(frame.assign(v1=np.where(frame.index < 2, frame["v1"], np.nan)), min_answers=1)


def test_gaps_that_only_go_with_a_dimension_did_not_make_it():
    frame = survey(3, cases=600, variables=14)
    weak = frame.iloc[:, :11].sum(axis=1) < 27
    frame.loc[weak, ["v12", "v13", "v14"]] = np.nan
    assert "gaps" not in kinds(fitted(frame, dimensions=1))


def test_one_of_23_people_can_make_a_dimension():
    frame = survey(4, cases=23, variables=8).clip(2, 3)
    frame.iloc[5, :6] = 9
    assert "rare" in kinds(fitted(frame))


def test_the_permutation_p_agrees_with_fishers_exact_test():
    table = np.array([[6, 1], [1, 6]])
    assert permutation_p(table) == pytest.approx(stats.fisher_exact(table)[1], abs=0.012)


def test_a_region_that_is_a_stratum_of_two_units_has_few_degrees_of_freedom(frame):
    frame["village"] = frame.index // 15
    frame["stratum"] = frame["region"] = frame["village"] // 2
    result = fitted(
        frame,
        variables=ITEMS,
        supplementary={"variables": ["region"]},
        weight={"strata": "stratum", "psu": "village"},
    )
    # Its own stratum has (1 - .1)² of the variance, and each of the other nine .1².
    expected = (0.81 + 9 * 0.01) ** 2 / (0.81**2 + 9 * 0.01**2)
    assert result._last.fit.categories.freedoms[-1] == pytest.approx(expected)
