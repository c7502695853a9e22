"""`mca init` and `mca run DATA`, end to end."""

import json

import pytest

from tests.support import SAMPLES, T_CSV, T_INERTIAS


@pytest.mark.parametrize("name", ["students", "smoke"])
def test_spec_runs_unchanged_and_equals_a_run_on_the_data(mca, name):
    data = SAMPLES / f"{name}.csv"
    assert mca("init", data, "-o", "specs/first.yaml").returncode == 0
    by_spec, direct = mca("run", "specs/first.yaml", "-f", "json"), mca("run", data, "-f", "json")
    assert (by_spec.returncode, by_spec.stderr) == (0, "")
    tables = [json.loads(done.stdout)["analyses"][0]["tables"] for done in (by_spec, direct)]
    assert tables[0] == tables[1] != {}


def test_run_leaves_out_the_identifier_and_says_so(mca, tmp_path):
    header, *rows = T_CSV.splitlines()
    lines = [f"id,{header}", *(f"{number},{row}" for number, row in enumerate(rows, 1))]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    done = mca("run", "t.csv", "-f", "json")
    summary = json.loads(done.stdout)["analyses"][0]["tables"]["model_summary"]
    assert [row["inertia"] for row in summary[:2]] == pytest.approx(T_INERTIAS[:2], abs=1e-6)
    assert '"id" is an identifier' in done.stderr


def test_reading_options_go_into_the_spec(mca):
    done = mca("init", "-", "--set", "data.skip_rows=1", input=T_CSV)
    assert "skip_rows: 1" in done.stdout
    assert "standard input: 9 cases, 3 columns" in done.stdout
    assert mca("init", "-", "--set", "dimensions=3", input=T_CSV).returncode == 2


def test_existing_spec_is_not_overwritten(mca, tmp_path):
    (tmp_path / "spec.yaml").write_text("mine")
    assert mca("init", SAMPLES / "farms.csv", "-o", "spec.yaml").returncode == 5
    assert (tmp_path / "spec.yaml").read_text() == "mine"
