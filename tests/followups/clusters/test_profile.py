"""The profile table, and the clusters as a variable."""

from itertools import permutations

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from mca_cli.errors import AnalysisError
from tests.followups.clusters.support import types
from tests.support import assert_same_up_to_sign, dims, fitted, run_cli


def with_clusters(data, **spec):
    result = fitted(data, variables=["q*"], clusters=3, **spec)
    return result, data.assign(saved=result["object_scores"]["cluster"].to_numpy(int))


def letters(table):
    rows = table.dropna(subset="above").itertuples()
    return {(r.variable, r.category, r.cluster, int(b)) for r in rows for b in r.above.split()}


def test_percentages_bases_and_letters_are_those_of_a_crosstab():
    data = types(noise=0.6)
    data.loc[::5, "q1"] = np.nan
    result, data = with_clusters(data)
    table = result["cluster_profile"]
    wanted = set()
    for name in data.filter(like="q"):
        counts = pd.crosstab(data[name], data["saved"])
        bases = counts.sum()
        own = table[table["variable"] == name]
        assert own["percent"].tolist() == pytest.approx((100 * counts / bases).to_numpy().ravel())
        assert own["base"].tolist() == bases.tolist() * 3
        for answer, row in counts.iterrows():
            for a, b in permutations(counts, 2):
                pair = [[row[c], bases[c] - row[c]] for c in (a, b)]
                is_more = row[a] / bases[a] > row[b] / bases[b]
                if is_more and stats.chi2_contingency(pair, correction=False).pvalue < 0.05 / 3:
                    wanted.add((name, f"{answer:g}", a, b))
    assert letters(table) == wanted


def test_copies_in_one_unit_add_no_letters():
    data = types(200, noise=0.6).assign(unit=np.arange(200), w=1)
    once, _ = with_clusters(data, weight={"column": "w", "psu": "unit"})
    copies = data.loc[data.index.repeat(5)]
    designed, _ = with_clusters(copies, weight={"column": "w", "psu": "unit"})
    naive, _ = with_clusters(copies)
    assert letters(designed["cluster_profile"]) == letters(once["cluster_profile"])
    assert len(letters(naive["cluster_profile"])) > len(letters(once["cluster_profile"]))


def test_it_leads_the_workbook_and_is_shaded(tmp_path):
    types().to_csv(tmp_path / "d.csv", index=False)
    (tmp_path / "s.yaml").write_text("{data: d.csv, clusters: 3, names: {clusters: [X, Y, Z]}}")
    run_cli("run", "s.yaml", "-o", "r.xlsx", cwd=tmp_path)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames[:3] == ["case_processing", "cluster_summary", "cluster_profile"]
    sheet = book["cluster_profile"]
    assert [cell.value for cell in sheet[2] if cell.value] == ["Total", "X", "Y", "Z"]
    shaded = [cell for row in sheet for cell in row if cell.fill.fgColor.rgb == "FFDCEBF7"]
    assert len(shaded) >= 18
    assert all(cell.value > sheet.cell(cell.row, 3).value for cell in shaded)


@pytest.mark.parametrize("wanted", [2, "Middle"])
def test_a_class_of_clusters_is_that_of_the_saved_column(wanted):
    _, saved = with_clusters(types(noise=0.5))
    names = {"clusters": ["Big", "Middle", "Small"]}
    direct = fitted(saved, variables=["q*"], clusters=3, names=names, within={"cluster": [wanted]})
    second = fitted(saved, variables=["q*"], within={"saved": [2]})
    assert_same_up_to_sign(dims(direct["quantifications"]), dims(second["quantifications"]))
    assert direct["cluster_summary"]["cases"].iloc[-1] == 400
    assert set(direct["object_scores"]["cluster_name"]) == {"Middle"}


def test_a_cluster_that_does_not_exist_is_named():
    with pytest.raises(AnalysisError, match='no cluster "4"'):
        fitted(types(), clusters=3, within={"cluster": [4]})


def test_a_column_of_the_file_keeps_its_name():
    data = types().assign(cluster=np.arange(400) % 4)
    result = fitted(data, variables=["q*"], clusters=3, within={"cluster": [0]})
    assert result["cluster_summary"]["cases"].iloc[-1] == 100


@pytest.mark.parametrize("table", ["subclouds", "subcloud_differences"])
def test_subclouds_of_clusters_are_those_of_the_saved_column(table):
    _, saved = with_clusters(types().assign(sex=np.arange(400) % 2))
    chosen = [{"name": table, "variables": ["sex", "cluster"]}]
    sex = {"variables": ["sex"]}
    found = fitted(saved, variables=["q*"], supplementary=sex, clusters=3, tables=chosen)[table]
    wanted = fitted(saved, variables=["q*"], supplementary={"variables": ["saved", "sex"]})[table]
    assert set(found["variable"]) == {"cluster", "sex"}
    np.testing.assert_allclose(found.select_dtypes("number"), wanted.select_dtypes("number"))


def test_a_base_counts_the_copies_of_a_frequency_weight():
    once = fitted(types(), variables=["q*"], clusters=3)["cluster_profile"]
    twice = fitted(types().assign(w=2), variables=["q*"], clusters=3, weight="w")["cluster_profile"]
    assert twice["base"].tolist() == (2 * once["base"]).tolist()
