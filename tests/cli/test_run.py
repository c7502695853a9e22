"""The command, end to end."""

import io
import json
import os
import pty
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mca_cli.cli.options import REPORT_FORMATS
from mca_cli.report.formats.registry import FORMATS
from mca_cli.spec.tables import ALL
from tests.support import COMMAND, ROOT, SAMPLES, SPECS, T_CSV, T_INERTIAS, survey

EXAMPLES = sorted(path.name for path in SPECS.iterdir() if path.is_file())


@pytest.fixture(autouse=True)
def ten_cases(tmp_path):
    (tmp_path / "t.csv").write_text(T_CSV)
    (tmp_path / "t.yaml").write_text("data: t.csv\n")


def tables_of(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["analyses"][-1]["tables"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_runs_within_80_columns(mca, tmp_path, name):
    for folder in (SPECS, SAMPLES):
        shutil.copytree(folder, tmp_path / folder.name)
    done = mca("run", f"specs/{name}", "-t", "all")
    assert done.returncode == 0, done.stderr
    assert done.stderr == "" or name.endswith(".sps")
    assert 60 < max(map(len, done.stdout.splitlines())) <= 80


def test_the_default_report_and_its_columns(mca):
    tables = tables_of(mca("run", "t.yaml", "-f", "json"))
    assert {name: " ".join(rows[0]) for name, rows in tables.items() if name != "eigenvalues"} == {
        "diagnostics": "dimension kind message remedy accepted",
        "case_processing": "status cases weighted",
        "descriptives": "variable category label status frequency percent mode",
        "iteration_history": "iteration fit increase loss",
        "model_summary": "dimension alpha eigenvalue inertia percent",
        "discrimination": "variable role weight dim_1 dim_2 mean",
        "quantifications": "variable category label role frequency dim_1 dim_2 vtest_1 vtest_2",
        "category_contributions": "variable category label role frequency mass inertia "
        "ctr_1 ctr_2 cos2_1 cos2_2",
    }
    assert_allclose([row["inertia"] for row in tables["eigenvalues"]], T_INERTIAS, atol=1e-6)
    assert [row["dimension"] for row in tables["model_summary"]] == [1, 2, "total", "mean"]


def test_one_solve_writes_several_files_and_the_same_bytes(mca, tmp_path):
    names = ["r.txt", "r.csv", "r.json", "r.md", "r.html", "tables/model_summary.csv"]
    arguments = [part for name in [*names[:-1], "tables/"] for part in ("-o", name)]
    done = mca("run", "t.yaml", *arguments)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    first = [(tmp_path / name).read_bytes() for name in names]
    mca("run", "t.yaml", *arguments)
    assert [(tmp_path / name).read_bytes() for name in names] == first
    assert first[0].decode() == mca("run", "t.yaml").stdout


def test_a_data_file_takes_settings_on_top_of_its_proposed_spec(mca):
    settings = "--set", "weight=Pulse", "--set", "variables.Smoke.weight=2"
    tables = tables_of(mca("run", SAMPLES / "students.csv", *settings, "-f", "json"))
    weights = {row["variable"]: row["weight"] for row in tables["discrimination"]}
    assert (len(weights), weights["Smoke"], "Pulse" in weights) == (11, 2, False)


def test_data_on_standard_input(mca):
    done = mca("run", "t.yaml", "--data", "-", "-t", "eigenvalues", "-f", "csv", input=T_CSV)
    assert_allclose(pd.read_csv(io.StringIO(done.stdout))["inertia"], T_INERTIAS, atol=1e-6)


def test_a_closed_pipe_ends_the_run_quietly_and_costs_no_file(tmp_path):
    (tmp_path / "t.csv").write_text(T_CSV + T_CSV[6:] * 5000)
    command = [
        *COMMAND,
        "run",
        "t.yaml",
        "-t",
        "object_scores",
        "-f",
        "csv",
        "--set=save.model=m.json",
    ]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        assert run.stdout.readline() == b"case,id,role,dim_1,dim_2\n"
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)
    assert (tmp_path / "m.json").exists()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["t.yml"], 2, 'cannot read t.yml: No such file or directory. Did you mean "t.yaml"?'),
        (["t.yaml", "t.csv"], 2, "Put --data before data"),
        (["t.yaml", "--dimensions", "3"], 2, "--set dimensions=VALUE"),
        (["t.yaml", "-f", "xlsx", "-o", "r.csv"], 2, "does not go with the name r.csv"),
        (["t.yaml", "-t", "model_sumary"], 2, 'Did you mean "model_summary"'),
        (["t.yaml", "--set", "dimensions"], 2, "KEY=VALUE"),
        (["t.yaml", "-o", "r.pdf"], 2, "--plots"),
        (["t.yaml", "--data", "none.csv"], 3, "no file none.csv"),
        (["t.yaml", "--set", "variables=[A, Bee]"], 3, 'no column "Bee" in t.csv'),
        (["t.yaml", "--set", "variables=[A]"], 4, "two active variables"),
        (["t.yaml", "--set", "dimensions=9", "--strict"], 4, "lowered to 5"),
        (["t.yaml", "-o", "t.csv"], 5, "is an input"),
        (["t.yaml", "-o", "t.yaml"], 5, "is an input"),
        (["t.yaml", "-o", "t.csv/r.txt"], 5, "cannot write"),
        (["t.yaml", "--log", "t.csv"], 5, "not a log"),
    ],
)
def test_an_error_has_its_exit_code_and_leaves_outputs_alone(
    mca, tmp_path, arguments, code, message
):
    (tmp_path / "old.txt").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = mca("run", "-o", "old.txt", "--set", "save.model=m.json", *arguments)
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_error_names_the_line_of_the_spec(mca, tmp_path):
    (tmp_path / "s.yaml").write_text(
        f"data: {SAMPLES}/students.csv\nvariables:\n- Sex\n- Smoking\n"
    )
    expected = 'error: s.yaml:4: no column "Smoking" in students.csv. Did you mean "Smoke"?\n'
    assert mca("run", "s.yaml").stderr == mca("check", "s.yaml").stderr == expected


def test_warnings_go_to_standard_error_and_into_json(mca):
    arguments = "run", "t.yaml", "--set", "dimensions=9", "-f", "json"
    done = mca(*arguments)
    (warning,) = json.loads(done.stdout)["analyses"][0]["warnings"]
    assert done.stderr == f"warning: {warning}\n"
    assert mca(*arguments, "-q").stderr == ""


def test_check_describes_the_coding_and_writes_nothing(mca, tmp_path):
    done = mca("check", SPECS / "students.yaml", "--set", "save.model=m.json")
    assert "237 cases: 237 active" in done.stdout
    assert (
        "Height: active, 4 categories, discretized at the given breaks, 28 missing" in done.stdout
    )
    assert not (tmp_path / "m.json").exists()


@pytest.mark.parametrize(("setting", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_only_on_a_terminal_that_wants_it(tmp_path, setting, coloured):
    ours, theirs = pty.openpty()
    command, env = [*COMMAND, "run", "t.yaml", "-t", "model_summary"], {"TERM": "xterm"} | setting
    subprocess.run(command, cwd=tmp_path, stdout=theirs, env=env, check=True, timeout=60)
    assert (b"\x1b[" in os.read(ours, 10_000)) == coloured


@pytest.mark.parametrize("format", ["text", "csv", "json"])
def test_a_plain_run_imports_no_heavy_library(tmp_path, format):
    command = [
        sys.executable,
        "-X",
        "importtime",
        *COMMAND[1:],
        "run",
        SPECS / "students.yaml",
        "-f",
        format,
    ]
    command += ["--set", "save.object_scores=s.csv"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "scipy", "matplotlib", "rich", "jinja2", "dask"}


@pytest.mark.parametrize(
    "command", ["run", "init", "check", "convert", "batch", "apply", "schema", "completion"]
)
def test_every_command_has_an_example(mca, command):
    assert f"  mca {command}" in mca(command, "--help").stdout.split("Example")[1]


@pytest.mark.parametrize(
    ("command", "ending"),
    [
        (["run", "t.yaml", "-o", "x.dta"], ".txt, or use `save` in the spec."),
        (["apply", "m.json", "t.csv", "-o", "x.dta"], ".txt, or use .sav or .parquet for data."),
        (["apply", "m.json", "t.csv", "-o", "x.pdf"], ".md or .txt."),
        (["describe", "t.csv", "-o", "x.sav"], ".md or .txt."),
    ],
)
def test_a_wrong_ending_gets_only_remedies_that_the_command_has(mca, command, ending):
    done = mca(*command)
    assert done.returncode == 2
    assert " ".join(done.stderr.split()).endswith(ending)


def test_version_schema_and_completion(mca):
    assert "Try: mca run t.yaml" in mca("t.yaml").stderr
    assert mca("--version").stdout.startswith("mca 0.")
    assert "variables" in json.loads(mca("schema").stdout)["properties"]
    assert "_MCA_COMPLETE" in mca("completion", "zsh").stdout
    words = {"_MCA_COMPLETE": "bash_complete", "COMP_WORDS": "mca run -t model", "COMP_CWORD": "3"}
    assert mca(env=os.environ | words).stdout == "plain,model_summary\n"


def test_the_help_offers_every_format_and_the_manual_every_table():
    assert REPORT_FORMATS == FORMATS
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    assert [name for name in ALL if f"`{name}`" not in manual] == []


def test_strict_sees_a_missing_figure_of_a_page_on_standard_output(mca, tmp_path):
    (tmp_path / "t.csv").write_text(T_CSV)
    (tmp_path / "s.yaml").write_text("data: t.csv\nplots: [numeric]\nsave: {model: m.json}\n")
    done = mca("run", "s.yaml", "-f", "html", "--strict")
    assert (done.returncode, done.stdout) == (4, "")
    assert "figure numeric is not drawn" in done.stderr
    assert not (tmp_path / "m.json").exists()
    assert "</html>" in mca("run", "s.yaml", "-f", "html").stdout


@pytest.mark.parametrize(
    ("setting", "code"), [("method=adjusted", 4), ("by=n", 4), ("by=g", 0), ("method=burt", 0)]
)
def test_check_ends_as_run_does(mca, tmp_path, setting, code):
    data = survey(0, gaps=0.1).assign(n=range(40), g=[1, 2] * 20)
    data.to_csv(tmp_path / "d.csv", index=False)
    (tmp_path / "s.yaml").write_text("data: d.csv\nvariables: [v1, v2, v3]\n")
    checked, ran = (mca(command, "s.yaml", "--set", setting) for command in ("check", "run"))
    assert (checked.returncode, ran.returncode) == (code, code)
    assert ("g = 2: 40 cases: 20 active" in checked.stdout) == (setting == "by=g")
