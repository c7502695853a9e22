"""An option of a table takes effect, or the report says why not."""

import json

import pandas as pd
import pytest

from mca_cli import pipeline
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.spec.reader import spec_from
from tests.support import T_CSV, survey

DATA = survey(0, cases=80, variables=5)


def analysis(**keys):
    return pipeline.analyse(spec_from(keys), from_frame(DATA))


def only_table(**keys):
    (table,) = analysis(**keys).tables()
    return pd.DataFrame(table.records()), table


@pytest.mark.parametrize(
    "name",
    [
        "descriptives",
        "discrimination",
        "quantifications",
        "category_contributions",
        "dimension_description",
        "dimension_tests",
        "correlations_original",
        "correlations_transformed",
        "burt",
    ],
)
def test_variables_keep_their_own_rows_and_no_other(name):
    whole, _ = only_table(tables=[name])
    part, table = only_table(tables=[{"name": name, "variables": ["v2", "v4"]}])
    kept = whole.filter(["variable", "with"]).isin(["v2", "v4"]).all(axis=1)
    pd.testing.assert_frame_equal(part, whole[kept].reset_index(drop=True))
    stubs = {label for grid in table.grids() for row in grid.rows for label in row.stub}
    assert stubs & set(DATA) == {"v2", "v4"}


def test_variables_choose_among_the_measurements():
    tables = [{"name": "numeric_correlations", "variables": ["v5"]}]
    part, _ = only_table(tables=tables, supplementary={"numeric": ["v4", "v5"]})
    assert part["variable"].tolist() == ["v5"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tables": [{"name": "model_summary", "variables": ["v1"]}]}, "no option `variables`"),
        ({"tables": [{"name": "burt", "dimensions": 2}]}, "no option `dimensions`"),
        ({"tables": ["iteration_history"], "solver": "exact"}, "exact solver"),
        ({"tables": ["discretization"]}, "nothing is cut"),
    ],
)
def test_what_has_no_effect_draws_advice_and_no_warning(keys, words):
    notes = analysis(**keys).notes
    assert [words in advice.message for advice in notes.advice if advice.kind == "option"] == [True]
    assert notes.warnings == []


def test_fail_on_advice_writes_nothing(mca, tmp_path):
    DATA.to_csv(tmp_path / "d.csv", index=False)
    asked = "run", "d.csv", "--set", "solver=exact", "-t", "iteration_history", "-o", "r.txt"
    done = mca(*asked, "--fail-on-advice")
    assert (done.returncode, (tmp_path / "r.txt").exists()) == (4, False)
    assert "exact solver" in done.stderr
    assert mca(*asked, "--strict").returncode == 0


def test_apply_names_the_method_of_its_model(mca, tmp_path):
    (tmp_path / "t.csv").write_text(T_CSV)
    mca("run", "t.csv", "--set", "method=jca", "--set", "save.model=m.json")
    (scored,) = json.loads(mca("apply", "m.json", "t.csv", "-f", "json").stdout)["analyses"]
    assert scored["method"] == "jca"
