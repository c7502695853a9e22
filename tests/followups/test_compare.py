"""Groups and waves, against calculations on the saved scores and against planted faults."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mca_cli import AnalysisError, DataError
from tests.support import dims, fitted, run_cli, survey, use_small_blocks

ITEMS = ["v1 to v8"]
TRACKER = {"variables": ITEMS, "compare": {"by": "wave", "baseline": [1]}}


def people(seed=0, cases=900, gaps=0.0):
    random = np.random.default_rng(seed)
    return survey(seed, cases=cases, variables=8, gaps=gaps).assign(
        wave=np.arange(cases) % 3 + 1,
        party=random.choice(["blue", "red"], cases),
        w=random.lognormal(0, 0.4, cases),
        school=np.arange(cases) // 15,
    )


def scored(frame, **spec):
    result = fitted(frame, **spec)
    return result, frame.assign(x=result["object_scores"]["dim_1"].to_numpy())


def test_a_change_is_welchs_test():
    result, frame = scored(people(), variables=ITEMS, compare="wave")
    first, second = (frame["x"][frame["wave"] == wave] for wave in (1, 2))
    row = result["group_positions"].iloc[1]
    assert row["change_1"] == pytest.approx(second.mean() - first.mean())
    assert row["se_1"] == pytest.approx(stats.sem(second))
    assert row["p_1"] == pytest.approx(stats.ttest_ind(first, second, equal_var=False).pvalue)


def test_errors_follow_the_primary_units():
    weight = {"column": "w", "psu": "school"}
    result, frame = scored(people(), variables=ITEMS, compare="wave", weight=weight)
    own = frame[frame["wave"] == 2]
    mean = np.average(own["x"], weights=own["w"])
    totals = (own["w"] * (own["x"] - mean)).groupby(own["school"]).sum() / own["w"].sum()
    assert result["group_positions"]["se_1"][1] == pytest.approx(
        np.sqrt(len(totals) * totals.var())
    )


def test_the_interaction_is_that_of_an_analysis_of_variance():
    result, frame = scored(people(), variables=ITEMS, compare={"by": "wave", "across": "party"})
    additive = pd.get_dummies(frame[["wave", "party"]].astype(str)).to_numpy(float)
    left = ((frame["x"] - additive @ np.linalg.lstsq(additive, frame["x"])[0]) ** 2).sum()
    within = ((frame["x"] - frame.groupby(["wave", "party"])["x"].transform("mean")) ** 2).sum()
    row = result["interaction"].iloc[2]
    assert row["eta2"] == pytest.approx((left - within) / len(frame))
    assert row["p"] == pytest.approx(stats.f.sf((left - within) / 2 / (within / 894), 2, 894))


@pytest.mark.parametrize(
    "options", [{}, {"missing": "exclude"}, {"missing": "extra"}, {"weight": "w"}]
)
def test_a_group_alone_has_the_inertias_of_its_own_analysis(options):
    frame = people(gaps=0.05)
    result = fitted(frame, variables=ITEMS, compare="wave", **options)
    alone = fitted(frame, variables=ITEMS, filter={"wave": [2]}, **options)
    inertias = result["group_structure"].query("group == '2'")["inertia"]
    np.testing.assert_allclose(inertias, alone["model_summary"]["inertia"][:2], atol=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"missing": "mode", "clusters": 3},
        {"missing": "impute", "index": True},
        {"defaults": {"level": "ordinal"}},
        {"variables": {"v1 to v7": {}, "w": {"discretize": {"quantiles": 3}}}},
    ],
)
def test_later_waves_are_scored_as_the_baselines_model_would(options, monkeypatch):
    frame = people(gaps=0.05)
    model = fitted(frame[frame["wave"] == 1], **{"variables": ITEMS, **options})
    use_small_blocks(monkeypatch)
    tracked = fitted(frame, **TRACKER | options)
    later = model.transform(frame[frame["wave"] == 3].reset_index(drop=True))
    np.testing.assert_allclose(dims(tracked["group_positions"])[2], dims(later).mean(0), atol=1e-4)


def test_the_clusters_can_be_the_paths_and_a_cut_can_be_the_groups():
    variables = {"v1 to v8": {}, "school": {"discretize": {"breaks": [30]}}}
    compare = {"by": "school", "across": "cluster"}
    result = fitted(people(), variables=variables, clusters=3, compare=compare)
    assert "school" not in set(result["discrimination"]["variable"])
    sizes = result["group_positions"].groupby("across")["cases"].sum()
    assert sizes.tolist() == result["cluster_summary"]["cases"][:3].tolist()


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda answers: 5 - answers, "reversed"),
        (lambda answers: answers * np.nan, "empty"),
        (lambda answers: answers.replace(4, 9), "new_answers"),
        (lambda answers: answers.sample(frac=1, random_state=1).to_numpy(), "moved"),
        (lambda answers: (answers + 1).clip(upper=4), "moved"),
    ],
)
def test_the_one_question_that_drifted_is_named(spoil, kind):
    frame = people(cases=1500)
    latest = frame["wave"] == 3
    frame.loc[latest, "v4"] = spoil(frame.loc[latest, "v4"])
    drift = fitted(frame, **TRACKER)["drift"]
    assert drift[["group", "variable", "kind"]].to_numpy().tolist() == [["3", "v4", kind]]


def test_a_group_with_another_structure_is_told():
    frame = people(cases=1500)
    latest = frame["wave"] == 3
    frame.loc[latest, ["v1", "v2", "v3"]] = 5 - frame.loc[latest, ["v1", "v2", "v3"]]
    assert "In wave 3, dimension 1 differs" in " ".join(str(fitted(frame, **TRACKER)).split())


def test_a_small_group_keeps_its_position():
    frame = people()
    frame.loc[:4, "wave"] = 4
    result = fitted(frame, **TRACKER)
    assert result["group_positions"]["cases"].iloc[-1] == 5
    assert result["group_structure"]["congruence"].isna().tolist() == [False] * 6 + [True] * 2


def test_refusals():
    with pytest.raises(DataError, match='"7" is no group of "wave"'):
        fitted(people(), variables=ITEMS, compare={"by": "wave", "baseline": [7]})
    with pytest.raises(AnalysisError, match="only one group"):
        fitted(people().assign(wave=1), variables=ITEMS, compare="wave")


def test_a_tracker_rings_and_the_lines_that_it_gives_mend_it(tmp_path):
    frame = people().replace({"v2": {1: "a", 2: "b", 3: "c", 4: "Dinner"}})
    for wave, name in enumerate(("w1", "w2", "w10"), 1):
        own = frame[frame["wave"] == wave]
        if name == "w10":
            own = own.rename(columns={"v3": "v3_new"}).replace("Dinner", "Evening dinner")
        own.to_csv(tmp_path / f"{name}.csv", index=False)
    spec = tmp_path / "spec.yaml"
    start = "data: w*.csv\ncompare: {by: file, baseline: [w1]}\nsave: {model: m.json}\n"
    spec.write_text(f"{start}variables:\n  v1 to v8: {{}}\n")
    rung = run_cli("run", spec, "--fail-on-drift", "-o", tmp_path / "report.txt")
    assert rung.returncode == 6
    assert (tmp_path / "report.txt").exists()

    lines = [line.strip() for line in rung.stderr.splitlines() if line.strip().startswith("v")]
    mends = [line for line in lines if line != "variables:"]
    assert mends == ["v2: {synonyms: {Dinner: [Evening dinner]}}", "v3: {aliases: [v3_new]}"]
    spec.write_text(spec.read_text() + "".join(f"  {line}\n" for line in mends))
    mended = run_cli("run", spec, "--fail-on-drift", "-t", "group_positions", "-f", "json")
    assert mended.returncode == 0
    position = json.loads(mended.stdout)["analyses"][0]["tables"]["group_positions"][-1]

    scores = tmp_path / "scores.csv"
    applied = run_cli(
        "apply", tmp_path / "m.json", tmp_path / "w10.csv", "--keep", "w,party", "-o", scores
    )
    assert applied.stderr == ""
    saved = pd.read_csv(scores)
    assert saved["dim_1"].mean() == pytest.approx(position["dim_1"])
    np.testing.assert_allclose(saved["w"], own["w"])
    assert saved["party"].tolist() == own["party"].tolist()


def test_apply_honours_fold_case(tmp_path):
    frame = people()[["v1", "v2", "party"]]
    frame.to_csv(tmp_path / "old.csv", index=False)
    frame.assign(party=frame["party"].str.upper()).to_csv(tmp_path / "new.csv", index=False)
    (tmp_path / "spec.yaml").write_text("{data: old.csv, save: {model: m.json}}")
    run_cli("run", "spec.yaml", cwd=tmp_path)
    folded = run_cli(
        "apply", "m.json", "new.csv", "--set", "data.fold_case=true", "-f", "csv", cwd=tmp_path
    )
    assert folded.stdout == run_cli("apply", "m.json", "old.csv", "-f", "csv", cwd=tmp_path).stdout
