"""Scaling levels, against peers and against principal components."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import isotonic_regression

import mca_cli
from mca_cli.engine import restrictions
from tests.support import SAMPLES, assert_same_up_to_sign, dims, fitted, survey, use_small_blocks

SCIENCE = pd.read_csv(SAMPLES / "wg93.csv").drop(columns="sex")
STUDENTS = pd.read_csv(SAMPLES / "students.csv", keep_default_na=False, na_values=["NA"])
MIXED = {"Sex": {}, "Exer": {}, "Smoke": {}} | {
    name: {"level": "numeric"} for name in ("Height", "Pulse")
}
SEEDS = st.integers(0, 10_000)
few = settings(max_examples=4, deadline=None)


def at(level, frame, options=None, **spec):
    names = [name for name in frame if name != spec.get("weight")]
    variables = {name: {"level": level, **(options or {})} for name in names}
    return fitted(frame, variables=variables, **spec)


def eigenvalues(result):
    return result["model_summary"]["eigenvalue"].to_numpy()[:-2]


def values(result, name):
    return result["category_values"].query("variable == @name")["value"].to_numpy()


def test_ordinal_agrees_with_gifi():
    """Gifi 0.4: princals(wg93[-5], ndim = 2, eps = 1e-14, itmax = 20000)."""
    result = at("ordinal", SCIENCE)
    assert_allclose(eigenvalues(result), [1.9565729, 1.2681074], atol=2e-5)
    expected = [[0.692718, -0.204954], [0.753960, -0.223494], [0.723015, -0.315893]]
    expected += [[-0.005541, 0.544771], [-0.381873, -0.642038], [0.489541, 0.606115]]
    assert_same_up_to_sign(dims(result["loadings"]), expected, 1e-4)
    expected = [-1.468914, -0.550881, 0.163425, 1.140520, 2.413190]
    assert_allclose(values(result, "A"), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("level", "options", "expected"),
    [
        ("single", {}, [1.933945, 1.325132]),
        ("spline", {"monotone": False, "knots": 0}, [1.929342, 1.249402]),
        ("spline", {"monotone": False, "knots": 1}, [1.929934, 1.309267]),
    ],
)
def test_free_values_and_splines_agree_with_gifi(level, options, expected):
    """Gifi 0.4's gifiEngine with one copy and ordinal = FALSE: degree −1, then 2 with no knot and
    with one at the median. These are the eigenvalues of the transformed variables' correlations."""
    assert_allclose(eigenvalues(at(level, SCIENCE, options)), expected, atol=5e-5)


def test_varimax_agrees_with_r():
    """stats::varimax(eps = 1e-14) of the first three components of prcomp(wg93[-5], scale.)."""
    result = at("numeric", SCIENCE, dimensions=3, rotation="varimax")
    expected = [[0.748842, 0.011319, 0.111045], [0.778688, 0.131502, 0.026889]]
    expected += [[0.765403, 0.103149, -0.159802], [-0.010955, 0.062847, 0.975020]]
    expected += [[-0.007996, -0.833818, 0.073985], [0.172874, 0.703617, 0.156141]]
    assert_same_up_to_sign(dims(result["loadings"]), expected, 1e-5)
    assert_allclose(eigenvalues(result), (np.array(expected) ** 2).sum(axis=0), atol=1e-4)
    scores = dims(result["object_scores"])
    assert_allclose(np.corrcoef(SCIENCE.T, scores.T)[:6, 6:], dims(result["loadings"]), atol=1e-9)
    assert_allclose(scores.T @ scores / len(scores), np.eye(3), atol=1e-9)


def test_measurements_among_categories_agree_with_famd(monkeypatch):
    """FactoMineR 2.7: FAMD(na.omit(survey[c("Sex", "Exer", "Smoke", "Height", "Pulse")]))."""
    use_small_blocks(monkeypatch)
    result = fitted(STUDENTS, variables=MIXED, missing="listwise")
    assert_allclose(eigenvalues(result), [1.867312, 1.201063], atol=1e-6)
    expected = [[0.8816911, 0.1227549], [-0.2413046, 0.7413208]]
    assert_same_up_to_sign(dims(result["loadings"]), expected)
    assert_allclose(result["eigenvalues"]["percent"][:2], [23.34140, 15.01329], atol=1e-4)
    expected = [[0.34027396, 0.3219573], [0.03782337, 0.4215559]]
    assert_allclose(dims(result["object_contributions"], "cos2")[:2], expected, atol=1e-6)
    assert result["descriptives"].query("variable == 'Height'")["frequency"].tolist() == [170]


@few
@given(SEEDS, st.sampled_from([0.0, 1e9]))
def test_all_numeric_is_principal_components(seed, offset):
    """Codes and measurements alike, and a far value among the other cases changes nothing."""
    random, frame = np.random.default_rng(seed), survey(seed)
    frame["v1"] = frame["v1"] ** 2
    frame["x"], frame["w"] = frame["v2"] + random.normal(size=40), random.random(40) + 0.5
    covariances = np.cov(frame.drop(columns="w").T, aweights=frame["w"])
    deviations = np.sqrt(covariances.diagonal())
    inertias, vectors = np.linalg.eigh(covariances / np.outer(deviations, deviations))
    frame.loc[40] = [1, 1, 1, 1, offset, 1]
    result = at("numeric", frame, weight="w", supplementary={"cases": [41]})
    assert_allclose(result["eigenvalues"]["inertia"], inertias[::-1] / 5, atol=1e-7)
    assert_same_up_to_sign(dims(result["loadings"]), (vectors * inertias**0.5)[:, :-3:-1])


@few
@given(SEEDS)
def test_all_nominal_is_the_plain_analysis(seed):
    """A supplementary level sends the nominal variables through the solver of levels."""
    frame, spec = survey(seed, gaps=0.1), {"supplementary": {"variables": ["v4"]}}
    scaled = fitted(
        frame, variables={"v1": {}, "v2": {}, "v3": {}, "v4": {"level": "ordinal"}}, **spec
    )
    plain = fitted(frame, solver="exact", **spec)
    assert_allclose(dims(scaled["object_scores"]), dims(plain["object_scores"]), atol=1e-7)
    assert (np.diff(values(scaled, "v4")) >= 0).all()


@few
@given(SEEDS, st.sampled_from([0.0, 0.15]))
def test_no_level_fits_worse_than_numeric_and_the_fit_never_falls(seed, gaps):
    frame = survey(seed, variables=5, gaps=gaps)
    least = eigenvalues(at("numeric", frame)).mean()
    for level in ("spline", "ordinal", "single"):
        result = at(level, frame)
        fits = np.r_[least, result["iteration_history"]["fit"]]
        assert (np.diff(fits) > -1e-12).all()
        assert fits[-1] == pytest.approx(eigenvalues(result).mean())
        if level != "single":
            assert all((np.diff(values(result, name)) > -1e-12).all() for name in frame)


@few
@given(SEEDS)
def test_a_weight_is_copies(seed):
    random, frame = np.random.default_rng(seed), survey(seed, cases=60, gaps=0.1)
    frame["x"], weights = frame["v1"] + random.normal(size=60), random.integers(1, 4, 60)
    levels = {"v1": "spline", "v2": "ordinal", "v3": "nominal", "v4": "single", "x": "numeric"}
    variables = {name: {"level": level} for name, level in levels.items()}
    heavy = variables | {"v2": {"level": "ordinal", "weight": 2}}
    weighted = fitted(frame.assign(w=weights), variables=heavy, weight="w")
    copies = frame.loc[frame.index.repeat(weights)].assign(again=frame["v2"])
    copied = fitted(copies, variables=variables | {"again": variables["v2"]})
    assert_allclose(eigenvalues(weighted), eigenvalues(copied), atol=1e-5)
    assert_same_up_to_sign(dims(weighted["loadings"]), dims(copied["loadings"])[:-1], 1e-4)


def test_with_gaps_the_solution_is_a_fixed_point_of_the_steps_on_the_cases():
    frame = survey(3, cases=200, gaps=0.15)
    result = at("ordinal", frame)
    scores, loadings, sums = dims(result["object_scores"]), dims(result["loadings"]), 0
    for name, loading in zip(frame, loadings, strict=True):
        indicators = pd.get_dummies(frame[name]).to_numpy(float)
        counts = indicators.sum(axis=0)
        centroids = indicators.T @ scores / counts[:, None]
        best = isotonic_regression(centroids @ loading, weights=counts).x
        assert_allclose(values(result, name), best / np.sqrt(counts @ best**2 / 200), atol=1e-5)
        sums += np.outer(indicators @ values(result, name), loading)
    means = sums / frame.notna().sum(axis=1).to_numpy()[:, None]
    means -= np.average(means, axis=0, weights=frame.notna().sum(axis=1))
    assert_allclose(means * 4 / eigenvalues(result), scores, atol=1e-6)


def test_a_supplementary_copy_gets_the_same_values_and_loadings():
    frame = SCIENCE.assign(copy=SCIENCE["B"])
    result = at("ordinal", frame, supplementary={"variables": ["copy"]})
    assert_allclose(values(result, "copy"), values(result, "B"), atol=1e-5)
    assert_allclose(dims(result["loadings"])[-1], dims(result["loadings"])[1], atol=1e-5)


def test_the_extra_category_is_free_and_an_excluded_one_has_no_value():
    frame = survey(5, cases=300)
    frame["v1"] = frame["v1"].replace(2, np.nan)  # the gaps belong between 1 and 3
    one, three, _, gap = values(at("ordinal", frame, missing="extra", dimensions=1), "v1")
    assert one < gap < three
    result = at("ordinal", survey(5), {"exclude": [4]})
    assert set(result["category_values"]["category"]) == {"1", "2", "3"}
    assert_allclose((dims(result["loadings"]) ** 2).sum(axis=0), eigenvalues(result))


def test_squared_cosines_add_to_one_over_all_dimensions():
    result = at("ordinal", survey(2, gaps=0.1), dimensions=4)
    for table in ("object_contributions", "category_contributions"):
        assert_allclose(dims(result[table], "cos2").sum(axis=1), 1, atol=1e-8)


def test_many_nominal_categories_reach_the_same_optimum(monkeypatch):
    variables = {name: {"level": "ordinal"} for name in "ABC"} | {"age": {}, "edu": {}}
    expected = eigenvalues(fitted(SCIENCE, variables=variables))
    monkeypatch.setattr("mca_cli.engine.levels._DECOMPOSED_WHOLE", 5)
    assert_allclose(eigenvalues(fitted(SCIENCE, variables=variables)), expected, atol=1e-6)


def test_a_non_answer_on_the_scale_draws_advice_until_it_is_set_aside():
    frame = survey(1, 100).replace({1: "Never", 2: "Sometimes", 3: "Often", 4: "Don't know"})
    options = {"order": ["Never", "Sometimes", "Often", "Don't know"]}
    assert "as a step" in " ".join(at("ordinal", frame, options)["diagnostics"]["message"])
    result = at("ordinal", frame, options, non_answers="auto")
    assert set(result["category_values"]["category"]) == {"Never", "Sometimes", "Often"}


def test_the_bootstrap_solves_each_resample_at_its_levels():
    """For two numeric variables the first eigenvalue is 1 + r, whose error is (1 − r²) / √n."""
    frame = survey(0, cases=600, variables=2)
    frame.loc[0, "v1"] = 5  # a category that a third of the resamples lack
    result, r = at("numeric", frame, dimensions=1, bootstrap=150), frame["v1"].corr(frame["v2"])
    eigenvalue = result["stability"].query("statistic == 'eigenvalue'").iloc[0]
    assert eigenvalue["estimate"] == pytest.approx(1 + r)
    assert eigenvalue["se"] == pytest.approx((1 - r**2) / np.sqrt(600), rel=0.25)
    assert eigenvalue["lower"] < 1 + r < eigenvalue["upper"]


def test_iterations_that_do_not_settle_draw_a_warning():
    (warning,) = at("ordinal", SCIENCE, solver={"max_iterations": 2}).warnings
    assert "limit of 2" in warning
    assert "exact" not in warning


@given(st.lists(st.tuples(st.floats(-5, 5), st.floats(0.1, 9)), min_size=1, max_size=12))
def test_monotone_regression_is_scipys(pairs):
    target, weights = np.array(pairs).T
    expected = isotonic_regression(target, weights=weights).x
    assert_allclose(restrictions.monotone(target, weights), expected, atol=1e-12)


def test_i_splines_are_ramsays():
    """Ramsay's I-splines with a knot at 1/2 are the integrals of three triangles of area 1."""
    basis = restrictions.i_splines(np.linspace(0, 1, 5), np.array([0.5]), 2)
    expected = [[0, 0.75, 1, 1, 1], [0, 0.125, 0.5, 0.875, 1], [0, 0, 0, 0.25, 1]]
    assert_allclose(basis.T, expected)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"method": "adjusted"}, "`method` does not go with a `level`"),
        ({"within": {"Sex": ["Male"]}}, "`within` does not go with a `level`"),
        ({"solver": "exact"}, "`solver.method` does not go with a `level`"),
        ({"rotation": "varimax"}, 'there is none for "Sex"'),
        ({"rotation": "varimax", "variables": ["Sex", "Exer"]}, "`rotation` needs a `level`"),
        ({"variables": {"Sex": {"knots": 3}, "Exer": {}}}, "is for a spline"),
        ({"missing": "mode"}, "has no mode"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(spec, message):
    with pytest.raises(mca_cli.McaError, match=message):
        fitted(STUDENTS, **{"variables": MIXED} | spec)


def test_a_word_among_numbers_is_not_ranked_silently():
    frame = STUDENTS.assign(Height=STUDENTS["Height"].astype(object))
    frame.loc[3, "Height"] = "tall"
    with pytest.raises(mca_cli.McaError, match='beside numbers it has "tall"'):
        fitted(frame.astype({"Height": "string"}), variables=MIXED)


def test_non_answers_are_set_aside_alike_at_every_level():
    """Or the fits could not be compared. With two of them, a scale of 0 to 10 has 13 codes."""
    random = np.random.default_rng(0)
    amounts = random.normal(size=(300, 1)) + random.normal(size=(300, 4))
    frame = pd.DataFrame(np.clip(np.round(5 + 2 * amounts), 0, 10), columns=list("abcd"))
    frame = frame.mask(random.random((300, 4)) < 0.2, random.choice([98, 99], (300, 4)))
    levels = ("numeric", "spline", "ordinal")
    results = [at(level, frame, non_answers=[98, 99]) for level in levels]
    numeric, *others = (eigenvalues(result).sum() for result in results)
    assert numeric < min(others)
    assert [len(values(result, "a")) for result in results] == [11] * 3


def advice_on(column, level, **options):
    frame = survey(0, 200).assign(x=column)
    variables = {name: {} for name in frame} | {"x": {"level": level, **options}}
    advice = fitted(frame, variables=variables)["diagnostics"]
    return advice["remedy"][advice["kind"].isin(["stray_codes", "outlier"])].tolist()


@pytest.mark.parametrize(
    ("answers", "odd", "level", "remedy"),
    [
        (np.arange(18, 90), [998, 999] * 5, "numeric", "non_answers: [998, 999]"),
        (np.linspace(1.5, 2.1, 50), [-9] * 10, "spline", "non_answers: [-9]"),
        (np.arange(1, 6), [9] * 10, "ordinal", "non_answers: [9]"),
        (np.linspace(150, 200, 70), [1750], "numeric", "missing_values: [1750]"),
    ],
)
def test_a_code_or_a_slip_among_amounts_draws_advice_that_mends_it(answers, odd, level, remedy):
    column = np.r_[odd, np.resize(answers, 200 - len(odd))]
    assert advice_on(column, level) == [f"variables:\n  x: {{{remedy}}}"]
    assert advice_on(column, level, **yaml.safe_load(remedy)) == []
    assert advice_on(column, level, non_answers=[]) == []


@pytest.mark.parametrize("answers", [np.arange(100), np.arange(-20, 30), np.arange(1, 10)])
def test_ordinary_amounts_draw_no_advice(answers):
    assert advice_on(np.resize(answers, 200), "numeric") == []


def test_a_labelled_refusal_in_a_measurement_draws_advice(tmp_path):
    frame = survey(0, 200).assign(age=np.r_[99, np.resize(np.arange(18, 95), 199)])
    labels = {"age": {99: "Refused", 94: "94 or older"}}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    result = fitted(tmp_path / "d.sav", variables={"v1": {}, "age": {"level": "numeric"}})
    assert "variables:\n  age: {non_answers: [99]}" in result["diagnostics"]["remedy"].tolist()


def test_the_remedy_for_a_horseshoe_finds_the_theme_that_it_hid():
    random = np.random.default_rng(0)
    themes = random.normal(size=(2000, 2))
    amounts = np.repeat(themes, [8, 3], axis=1) + random.normal(size=(2000, 11)) * 0.6
    frame = pd.DataFrame(np.digitize(amounts, [-1.2, -0.4, 0.4, 1.2]) + 1).add_prefix("q")
    (remedy,) = fitted(frame)["diagnostics"].query("kind == 'horseshoe'")["remedy"]
    assert remedy == "defaults: {level: ordinal}"
    scores = fitted(frame, **yaml.safe_load(remedy))["object_scores"]
    assert abs(np.corrcoef(scores["dim_2"], themes[:, 1])[0, 1]) > 0.85
