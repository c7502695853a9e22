"""`clusters`, against FactoMineR 2.7 and by its own properties."""

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from mca_cli import AnalysisError, SpecError, limits
from tests.support import SAMPLES, dims, fitted, survey, t_frame, use_small_blocks


@pytest.fixture(scope="module")
def science():
    """HCPC(MCA(d, quali.sup = 5, quanti.sup = 6, ncp = 4), nb.clust = 4, consol = FALSE)."""
    return fitted(
        SAMPLES / "wg93.csv",
        variables=list("ABCD"),
        supplementary={"variables": ["sex"], "numeric": ["age"]},
        dimensions=4,
        clusters={"count": 4, "consolidate": False},
    )


def types(seed, cases=300, noise=0.08, shares=(0.5, 0.3, 0.2)):
    """Kinds of respondent, each with its own answer to every question."""
    random = np.random.default_rng(seed)
    kinds = random.choice(len(shares), cases, p=shares)
    slips = random.random((cases, 8)) < noise
    codes = np.where(slips, random.integers(0, 3, (cases, 8)), kinds[:, None])
    return pd.DataFrame(codes + 1, columns=list("abcdefgh")), kinds + 1


def kinds_of_advice(result):
    return {advice.kind for advice in result._last.notes.advice}


def said(result, topic):
    return dict(result._last.statements)[topic]


def principal(result, count=None):
    return (dims(result["object_scores"]) * np.sqrt(result["eigenvalues"].inertia[:2].values))[
        :, :count
    ]


def test_the_tree_and_its_cut_are_factominers(science):
    summary = science["cluster_summary"]
    assert summary.cases.tolist() == [384, 261, 169, 57, 871]
    within = [1.2091985, 0.9704729, 0.7776135, 0.6093172, 0.5375929, 0.4749934, 0.4413854]
    assert_allclose(science["cluster_choice"].within_inertia[:7], within, atol=1e-5)
    assert summary.within_inertia.iloc[-1] == pytest.approx(0.7776135, abs=1e-5)
    # cluster::silhouette(clust, dist(mca$ind$coord))
    assert_allclose(
        summary.silhouette, [0.166422, 0.295264, 0.222729, 0.644337, 0.247231], atol=1e-5
    )


def test_the_description_is_factominers(science):
    first = science["cluster_description"].groupby("cluster").head(1)
    assert (first.variable + first.category).tolist() == ["C3", "C2", "B5", "B1"]
    assert_allclose(first.vtest, [12.8305691, 13.3315092, 21.8332827, 13.1798251])
    assert_allclose(first.iloc[2, 5:8].astype(float), [76.9230769, 16.07347876, 92.8571429])
    variables = science["cluster_variables"]
    assert variables.variable.tolist() == ["B", "C", "A", "D", "sex"]
    assert_allclose(variables.p[:2], [3.10505076e-223, 4.16125399e-143], rtol=1e-6)
    age = science["cluster_numeric"].iloc[1, 2:].astype(float)
    assert_allclose(age, [3.82375479, 3.49138921, 1.68142058, 3.96024399])


def test_the_examples_are_factominers(science):
    examples = science["cluster_examples"].set_index(["cluster", "kind"]).sort_index()
    assert examples.loc[(3, "typical")].case.tolist() == [609, 693, 426, 501, 746]
    far = examples.loc[(3, "distinctive")]
    assert far.case.tolist() == [810, 814, 268, 728, 544]
    assert_allclose(far.distance[:1], 3.55344997, atol=1e-4)


def test_the_columns_of_a_table_are_clustered_as_by_factominer():
    """HCPC(CA(caith), nb.clust = 2, consol = FALSE, cluster.CA = "columns", min = 2)."""
    spec = {"method": "ca", "dimensions": 3, "normalization": "symmetrical"}
    data = {"path": SAMPLES / "caith.csv", "layout": "table"}
    options = {"count": 2, "of": "columns", "consolidate": False}
    result = fitted(None, data=data, clusters=options, **spec)
    members = result["cluster_members"]
    assert members.category[members.cluster == 2].tolist() == ["dark", "black"]
    assert_allclose(result["cluster_choice"].within_inertia[:2], [0.07115509642, 0.01138351897])
    first = result["cluster_description"][:4]
    # For a table, it doubles the whole tail where we take the mid-p.
    assert_allclose(first.vtest, [17.578, 8.210, 3.796, -27.048], atol=0.05)
    assert first.percent_in_cluster[0] == pytest.approx(35.7916452)


@pytest.mark.parametrize("method", ["ward", "kmeans"])
def test_auto_finds_real_types_and_calls_them_stable(method):
    data, kinds = types(0)
    result = fitted(data, clusters={"method": method, "stability": 10})
    assert (result["object_scores"].cluster == kinds).mean() > 0.99
    assert result["cluster_summary"].stability.min() > 0.95
    assert not kinds_of_advice(result) & {"smooth_cloud", "unstable_clusters"}


def test_a_cut_through_noise_draws_advice():
    noise = pd.DataFrame(np.random.default_rng(0).integers(1, 5, (300, 12))).add_prefix("q")
    result = fitted(noise, dimensions=5, clusters={"count": 5, "stability": 10})
    assert {"smooth_cloud", "unstable_clusters"} <= kinds_of_advice(result)
    assert not result.warnings


@pytest.mark.parametrize(("variables", "answers"), [(4, 2), (5, 2), (3, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_the_steps_between_few_random_answers_are_no_gaps(variables, answers, seed):
    codes = np.random.default_rng(seed).integers(0, answers, (600, variables)) + 1
    result = fitted(pd.DataFrame(codes).add_prefix("q"), dimensions=4, clusters="auto")
    assert not (result["cluster_summary"].border < 0.5).any()
    assert "Few cases" not in said(result, "Clusters")
    assert "smooth_cloud" in kinds_of_advice(result)


@pytest.mark.parametrize("seed", range(3))
def test_two_real_types_are_pointed_out_though_auto_starts_at_three(seed):
    data, kinds = types(seed, cases=500, noise=0.35, shares=[0.6, 0.4])
    result = fitted(data, clusters={"seed": 7})
    assert "smooth_cloud" not in kinds_of_advice(result)
    [remedy] = [a.remedy for a in result._last.notes.advice if a.kind == "fewer_clusters"]
    assert yaml.safe_load(remedy) == {"clusters": {"count": 2, "seed": 7}}
    mended = fitted(data, **yaml.safe_load(remedy))
    assert (mended["object_scores"].cluster == kinds).mean() > 0.95
    assert not kinds_of_advice(mended) & {"smooth_cloud", "fewer_clusters"}


def test_a_sentence_tells_who_is_in_a_cluster_and_passes_over_slight_differences():
    data, kinds = types(0, cases=20_000)
    random, third = np.random.default_rng(1), kinds == 3
    data["town"] = np.where(random.random(len(data)) < 0.3 + 0.3 * third, "big", "small")
    data["age"], data["height"] = (random.normal(gap * third) for gap in (1, 0.1))
    extra = {"variables": ["town"], "numeric": ["age", "height"]}
    result = fitted(data, supplementary=extra, clusters=3)
    inside, overall = (100 * (town == "big").mean() for town in (data.town[third], data.town))
    sentence = said(result, "Cluster 3")
    assert f"“town: big” ({inside:.0f}% against {overall:.0f}% overall)" in sentence
    assert result["cluster_numeric"].query("cluster == 3").vtest.min() > 2
    assert ("“age”" in sentence, "“height”" in sentence) == (True, False)


def test_weights_are_copies_and_the_normalization_is_of_no_account():
    data = survey(1, cases=120, variables=5, gaps=0.1)
    copies = np.random.default_rng(0).integers(1, 5, 120)
    weighted = fitted(data.assign(w=copies), weight="w", clusters=4, normalization="symmetrical")
    copied = fitted(data.loc[data.index.repeat(copies)], clusters=4)
    assert (
        weighted["object_scores"].cluster.repeat(copies).tolist()
        == copied["object_scores"].cluster.tolist()
    )
    for table, column in [
        ("summary", "silhouette"),
        ("choice", "explained"),
        ("description", "vtest"),
    ]:
        assert_allclose(*(r[f"cluster_{table}"][column] for r in (weighted, copied)), atol=1e-6)


@pytest.mark.parametrize("design", [{}, {"strata": "one"}])
def test_sampling_weights_are_tested_over_the_base(design):
    data = survey(2, cases=200, gaps=0.15)
    data = data.assign(w=np.random.default_rng(0).lognormal(0, 0.5, 200), one=1)
    result = fitted(
        data, variables=["v1", "v2", "v3", "v4"], weight={"column": "w", **design}, clusters=3
    )
    base = data.v2.notna()
    w, g, x = data.w[base], data.v2[base] == 1, result["object_scores"].cluster[base] == 1
    g, x, n = g - np.average(g, weights=w), x - np.average(x, weights=w), base.sum()
    variance = n * (w * g * x).var(ddof=1)
    if design:  # with zeros for the cases outside the base
        variance = 200 * np.r_[w * g * x, np.zeros(200 - n)].var(ddof=1)
    row = result["cluster_description"].query(
        "cluster == 1 and variable == 'v2' and category == '1'"
    )
    assert row.vtest.item() == pytest.approx((w * g * x).sum() / np.sqrt(variance))


def test_supplementary_cases_go_to_the_nearest_centre_on_the_dimensions_used():
    result = fitted(
        survey(3, cases=150),
        supplementary={"cases": ["1-50"]},
        clusters={"count": 3, "dimensions": 1},
    )
    points, labels = principal(result, 1), result["object_scores"].cluster.to_numpy()
    centres = [points[50:][labels[50:] == c].mean(axis=0) for c in (1, 2, 3)]
    assert (cdist(points, centres).argmin(axis=1) + 1 == labels).all()
    assert result["cluster_summary"].cases.iloc[-1] == 100


@pytest.mark.parametrize("limit", [10_000, 100], ids=["exact", "grouped"])
@pytest.mark.parametrize("options", [{}, {"method": "kmeans", "count": 4}, {"consolidate": False}])
def test_the_order_of_the_rows_is_of_no_account(monkeypatch, limit, options):
    monkeypatch.setattr(limits, "TREE_PATTERNS", limit)
    data = survey(4, cases=400, variables=6, gaps=0.05).assign(w=np.arange(400) % 7 / 3 + 0.1)
    first = fitted(data, weight="w", clusters=options or "auto")
    use_small_blocks(monkeypatch)
    shuffled = data.sample(frac=1, random_state=0)
    second = fitted(shuffled, weight="w", clusters=options or "auto")
    assert (
        first["object_scores"].cluster[shuffled.index].tolist()
        == second["object_scores"].cluster.tolist()
    )


def test_a_balanced_design_with_tied_distances_is_cut_alike_in_any_order():
    cube = pd.DataFrame(np.indices((3, 3, 2)).reshape(3, -1).T, columns=list("abc"))
    data = pd.concat([cube.assign(d=cube.a, e=cube.a, f=cube.b)] * 3, ignore_index=True)
    found = []
    for seed in range(3):
        shuffled = data.sample(frac=1, random_state=seed)
        labels = fitted(shuffled, dimensions=4, clusters=4)["object_scores"].cluster
        found.append(labels.set_axis(shuffled.index).sort_index().tolist())
    assert found[0] == found[1] == found[2]


def test_past_the_limit_patterns_are_grouped_and_k_means_still_settles(monkeypatch):
    data = survey(5, cases=6000, variables=8)
    exact = fitted(data, clusters=4)
    monkeypatch.setattr(limits, "TREE_PATTERNS", 1000)
    result = fitted(data, clusters=4)
    assert "There are over 1,000 answer patterns" in " ".join(str(result).split())
    points, labels = principal(result), result["object_scores"].cluster.to_numpy()
    centres = [points[labels == c].mean(axis=0) for c in (1, 2, 3, 4)]
    assert (cdist(points, centres).argmin(axis=1) + 1 == labels).all()
    ours, theirs = (r["cluster_summary"].iloc[-1] for r in (result, exact))
    assert ours.within_inertia < 1.01 * theirs.within_inertia
    assert ours.silhouette == pytest.approx(theirs.silhouette, abs=0.01)


def test_more_clusters_than_patterns_is_refused():
    assert fitted(t_frame(), clusters=8)["cluster_summary"].within_inertia.max() < 1e-12
    with pytest.raises(AnalysisError, match=r"9 clusters need .* only 8 apart"):
        fitted(t_frame(), clusters=9)
    with pytest.raises(AnalysisError, match="only 10 cases"):
        fitted(t_frame(), clusters=11)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dimensions": 3}, "Set `dimensions: 3`"),
        ({"of": "columns"}, "needs `method: ca`"),
        ({"method": "kmeans", "consolidate": False}, "keeps the cut of a tree"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message):
    with pytest.raises(SpecError, match=message):
        fitted(t_frame(), clusters=options)
