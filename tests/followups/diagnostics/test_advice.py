"""Each artefact is planted in a sound study, found, and mended by the YAML that is offered."""

import numpy as np
import pandas as pd
import pytest
import yaml

from benchmarks import studies
from mca_cli.followups.diagnostics import score_moments
from mca_cli.spec import snippets
from tests.support import SAMPLES, dims, fitted, use_small_blocks


def sound(cases=500, **options):
    return studies.two_traits(np.random.default_rng(1), cases, **options)


def planted(kind):
    return studies.ARTEFACTS[kind](np.random.default_rng(0))


def extra_gaps():
    return planted("non_answers")[0].replace("Don't know", None), {"missing": "extra"}


def open_text():
    data = sound(first=0.5, second=0.4)
    return data.assign(a=data.index // 5, b=data.index % 97), {"defaults": {"discretize": "none"}}


def rare_on_a_scale():
    return planted("rare")[0], {"defaults": {"level": "ordinal"}}


def heavy_case():
    data = sound(200).assign(w=1.5)
    data.loc[6] = [1, 4, 1, 4, 1, 4, 1, 4, 60]
    return data, {"weight": "w"}


def dropouts():
    """Some stop after the first question, with an answer that few others give."""
    data = sound(first=0.5, second=0.5)
    data.iloc[:40, 1:] = np.nan
    data.iloc[:45, 0] = 5
    return data, {}


def unordered_horseshoe():
    return planted("horseshoe")[0].replace({1: 3, 3: 1}), {}


def population_weights():
    return sound().assign(w=np.arange(500) % 7 * 300 + 900), {"weight": "w"}


def crossed(counts, rows=None):
    counts = np.array(counts)
    i, j = np.indices(counts.shape).reshape(2, -1)
    names = np.array(rows or [f"r{number}" for number in range(len(counts))])
    data = pd.DataFrame({"a": names[i], "b": j + 1}).loc[np.arange(len(i)).repeat(counts.ravel())]
    return data, {"method": "ca", "rows": "a", "columns": "b"}


_RELATED = [[90, 30, 20, 1], [30, 90, 30, 1], [20, 30, 90, 1]]
_BAND = (100 * np.exp(-(np.subtract.outer(range(6), range(6)) ** 2) / 3)).astype(int) + 1

CASES = {
    **{kind: (kind, lambda kind=kind: planted(kind), "") for kind in studies.ARTEFACTS},
    "gaps as a category": ("non_answers", extra_gaps, "missing: exclude"),
    "open text": ("rare", open_text, "variables: [a, b]"),
    "rare on a scale": ("rare", rare_on_a_scale, "as: merge"),
    "one heavy case": ("rare", heavy_case, "cases: [7]"),
    "dropouts": ("gaps", dropouts, "missing: listwise"),
    "codes out of order": ("horseshoe", unordered_horseshoe, "dimensions: 1"),
    "population weights": ("weights", population_weights, "kind: sampling"),
    "a row of non-answers": (
        "non_answers",
        lambda: crossed([*_RELATED, [5, 5, 5, 40]], ["x", "y", "z", "Refused"]),
        "rows: [Refused]",
    ),
    "a rare row": ("rare", lambda: crossed([*_RELATED, [0, 0, 0, 5]]), "rows: [r3]"),
    "a banded table": ("horseshoe", lambda: crossed(_BAND), "dimensions: 1"),
    "a table of rank one": (
        "noise",
        lambda: crossed([[60, 40, 20], [40, 42, 40], [20, 40, 60]]),
        "dimensions: 1",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_remedy_removes_the_advice(name):
    kind, make, lines = CASES[name]
    data, spec = make()
    remedy = fitted(data, **spec)["diagnostics"].query("kind == @kind").remedy.iloc[0]
    assert lines in remedy
    assert kind not in set(fitted(data, **spec | yaml.safe_load(remedy))["diagnostics"].kind)


@pytest.mark.parametrize("name", studies.SOUND)
def test_a_sound_study_gets_none(name):
    data, spec = studies.SOUND[name](np.random.default_rng(0))
    assert fitted(data, **spec)["diagnostics"].empty


@pytest.mark.parametrize("name", studies.NOISE)
def test_unrelated_variables_are_noise_with_no_remedy(name):
    random = np.random.default_rng(0)
    made = (studies.NOISE[name](random) for _ in range(8))
    found = [fitted(data, **spec)["diagnostics"].query("dimension == 1") for data, spec in made]
    advice = pd.concat(found).query("kind == 'noise'")
    assert len(advice) >= 6  # one sample in twenty passes by chance
    assert advice.remedy.isna().all()


def test_the_noise_of_a_clustered_sample_seldom_passes():
    """By the mean design effect alone, one in seven does."""
    random = np.random.default_rng(0)
    made = (studies.NOISE["A clustered sample"](random) for _ in range(80))
    found = [fitted(data, **spec)["diagnostics"].query("dimension == 1") for data, spec in made]
    assert sum(advice.empty for advice in found) <= 6


@pytest.mark.parametrize("loading", [0, 0.65])
def test_noise_is_known_under_unequal_variable_weights(loading):
    variables = {f"q{j}": {"weight": 1 + j % 2} for j in range(8)}
    advice = fitted(sound(first=loading, second=loading), variables=variables)["diagnostics"]
    assert list(advice.kind) == ([] if loading else ["noise", "noise"])


def test_the_figure_of_non_answers_is_their_contribution():
    result = fitted(planted("non_answers")[0])
    share = result["category_contributions"].query('label == "Don\'t know"').ctr_1.sum()
    assert f"Non-answers give {share:.0%} of dimension 1" in result["diagnostics"].message[0]


def test_the_figure_of_a_horseshoe_is_that_of_a_regression():
    result = fitted(planted("horseshoe")[0])
    x, y = dims(result["object_scores"]).T
    share = np.corrcoef(y, np.polyval(np.polyfit(x, y, 2), x))[0, 1] ** 2
    assert f"explains {share:.0%} of dimension 2" in result["diagnostics"].message[0]


def test_gaps_are_traced_by_how_far_their_cases_lie_from_the_rest():
    data = planted("gaps")[0]
    data.loc[[3, 4], "q5"] = np.nan  # two stray gaps have no part in it
    result = fitted(data)
    fit = result._last.fit
    shifts = score_moments.gap_shifts(fit, fit.sample.coder.gaps)[:, 0]
    x = dims(result["object_scores"])[:, 0]
    assert shifts[0] == pytest.approx(np.corrcoef(data.q0.isna(), x)[0, 1] * x.std())
    remedy = yaml.safe_load(result["diagnostics"].remedy[0])
    assert remedy == {"supplementary": {"variables": ["q0", "q1", "q2", "q10", "q11"]}}


def test_a_routed_battery_is_set_aside_as_a_range():
    data = sound(variables=12)
    data.loc[data.q0 > 2, "q1":"q4"] = np.nan
    data.loc[data.q0 <= 2, "q10"] = np.nan
    spec = yaml.safe_load(fitted(data)["diagnostics"].remedy[0])
    assert spec == {"supplementary": {"variables": ["q1 to q4", "q10"]}}
    roles = fitted(data, **spec)["discrimination"].query("role != 'active'")
    assert list(roles.variable) == ["q1", "q2", "q3", "q4", "q10"]


def test_split_ballots_are_not_imputed():
    data = sound().assign(form=np.arange(500) % 2)
    data.loc[data.form == 0, ["q0", "q2", "q4", "q6"]] = np.nan
    data.loc[data.form == 1, ["q1", "q3", "q5", "q7"]] = np.nan
    advice = fitted(data)["diagnostics"].query("kind == 'gaps'").iloc[0]
    assert "each group of cases on their own" in advice.message
    assert pd.isna(advice.remedy)


def test_a_large_file_is_checked_on_a_part_of_its_cases(monkeypatch):
    use_small_blocks(monkeypatch)
    monkeypatch.setattr(score_moments, "_MOST_CASES", 200)
    for kind in ("gaps", "horseshoe"):
        assert kind in set(fitted(planted(kind)[0])["diagnostics"].kind)


def test_a_long_list_fits_the_terminal_and_reads_back():
    names = [f"Why, if at all: reason {number}?" for number in range(9)] + ["null", "[x]"]
    text = snippets.nested_list("supplementary", "variables", names)
    assert max(map(len, text.splitlines())) <= 76
    assert yaml.safe_load(text) == {"supplementary": {"variables": names}}


def test_advice_opens_the_report_and_can_be_pasted(mca, tmp_path):
    planted("duplicate")[0].to_csv(tmp_path / "d.csv", index=False)
    spec = tmp_path / "a.yaml"
    spec.write_text("data: d.csv\n")
    done = mca("run", spec)
    advice = done.stdout.split("\n\n")[1].splitlines()
    assert (advice[0], done.stderr) == ("Advice", "")
    assert '"age" and "band" give' in advice[1]
    page = mca("run", spec, "-f", "html").stdout
    assert "say nearly the same, and is not interpreted here" in page
    assert " opposes " not in page
    spec.write_text("\n".join(["data: d.csv", *(line[4:] for line in advice[-2:])]))
    assert mca("run", spec, "--fail-on-advice").returncode == 0


def test_one_cause_of_several_dimensions_is_told_once():
    text = " ".join(str(fitted(sound(first=0, second=0), dimensions=4)).split())
    assert text.count("cannot be told from noise") == 1
    assert "The same holds for dimensions 2 to 4." in text


def test_a_clean_bill_says_when_noise_was_not_checked():
    for distance, unchecked in (("chi_square", False), ("hellinger", True)):
        text = " ".join(str(fitted(sound(), distance=distance, tables=["diagnostics"])).split())
        assert "found nothing to mend" in text
        assert ("cannot tell this kind of analysis from noise" in text) == unchecked


def test_the_percentages_of_the_summary_lead_to_those_of_the_map():
    """R's ca gives the inertias 0.457379 and 0.430966, which are 11.4% and 10.8% of 4."""
    text = " ".join(str(fitted(SAMPLES / "wg93.csv", variables=list("ABCD"))).split())
    assert "Total 3.553 .888 Mean" in text
    assert "a share of that of all dimensions, 4: 11.4%, 10.8%." in text
