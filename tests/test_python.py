import pickle
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import mca_cli
from tests.support import ROOT, SPECS, T_INERTIAS, run_cli, t_frame

DIMENSIONS = ["dim_1", "dim_2"]


@pytest.fixture
def students():
    return pd.read_csv(ROOT / "sample_data/students.csv")[["Sex", "Fold", "Clap", "Exer", "Smoke"]]


def test_a_result_gives_tables_by_name_and_shows_itself():
    result = mca_cli.run({"title": "<b>Ten</b>"}, t_frame())
    assert_allclose(result["eigenvalues"]["inertia"], T_INERTIAS, atol=1e-6)
    assert all(isinstance(table, pd.DataFrame) and len(table) for table in result.values())
    assert "stability" not in result
    assert "&lt;b&gt;Ten" in result._repr_html_()
    assert "Model Summary" in str(result)
    with pytest.raises(KeyError, match='Did you mean "model_summary"'):
        result["modelsummary"]


def test_a_frame_replaces_the_data_of_a_spec_file():
    frame = pd.read_csv(SPECS.parent / "sample_data" / "farms.csv")[:15]
    assert len(mca_cli.run(str(SPECS / "farms.yaml"), frame)["object_scores"]) == 15


def test_warnings_and_errors_are_pythons_own():
    with pytest.warns(mca_cli.McaWarning, match="lowered to 5"):
        mca_cli.run({"dimensions": 9}, t_frame())
    with pytest.raises(mca_cli.SpecError, match='Did you mean "dimensions"'):
        mca_cli.run({"dimension": 9}, t_frame())


def test_the_public_names():
    errors = "AnalysisError DataError McaError McaWarning OutputError SpecError"
    assert set(mca_cli.__all__) == {*errors.split(), "MCA", "Result", "__version__", "load", "run"}
    assert all(hasattr(mca_cli, name) for name in mca_cli.__all__)


def test_any_arrow_frame_is_read_with_the_order_of_its_categories():
    order = pd.CategoricalDtype(["3", "1", "2"], ordered=True)
    table = pa.table(t_frame().astype({"A": order}))
    result = mca_cli.run({}, pa.RecordBatchReader.from_stream(table))
    assert_allclose(result["eigenvalues"]["inertia"], T_INERTIAS, atol=1e-6)
    assert result["quantifications"]["category"][:3].tolist() == ["3", "1", "2"]


def test_figures_are_matplotlibs(tmp_path):
    figures = mca_cli.run({"plots": ["joint_categories", "scree"]}, t_frame()).figures()
    assert list(figures) == ["joint_categories", "scree"]
    figures["scree"].savefig(tmp_path / "scree.png")
    assert (tmp_path / "scree.png").read_bytes().startswith(b"\x89PNG")


def test_scores_keep_the_index_of_a_filtered_frame_or_warn(students):
    result = mca_cli.run({"clusters": 3}, students)
    some = students[students.Exer == "Freq"]
    wanted = result["object_scores"].cluster[some.index]
    assert result.transform(some, keep_index=True).cluster.equals(wanted)
    with pytest.warns(mca_cli.McaWarning, match="keep_index=True"):
        assert result.transform(some).index.tolist() == list(range(len(some)))


@pytest.mark.filterwarnings("error")
def test_row_numbers_draw_no_warning_if_they_are_chosen_or_the_frames_own(students):
    result = mca_cli.run({}, students)
    assert result.transform(students[5:], keep_index=False).index[0] == 0
    assert len(result.transform(students)) == len(students)


@pytest.mark.parametrize("missing", ["passive", "mode", "extra", "exclude", "impute"])
def test_an_estimator_gives_its_own_cases_the_scores_of_the_fit(students, missing, tmp_path):
    model = tmp_path / "model.json"
    fitted = mca_cli.MCA(missing=missing, save={"model": str(model)}).fit(students)
    wanted = fitted.result_["object_scores"][DIMENSIONS][::-1]
    for each in (fitted, pickle.loads(pickle.dumps(fitted)), mca_cli.load(model)):
        pd.testing.assert_frame_equal(each.transform(students[::-1]), wanted, atol=1e-6)


def test_an_estimator_names_its_columns_and_pickles_no_respondent(students):
    students = students.assign(name=[f"person {number}" for number in students.index])
    estimator = mca_cli.MCA(1, id="name", clusters=2)
    scores = estimator.fit_transform(students)
    assert list(scores) == list(estimator.get_feature_names_out()) == ["dim_1", "cluster"]
    assert b"person 17" not in pickle.dumps(estimator)


def test_the_questions_of_a_typing_tool_alone_give_the_cluster(students):
    estimator = mca_cli.MCA(clusters={"count": 3, "typing": 2}).fit(students := students.dropna())
    asked = estimator.result_["typing_questions"]["variable"]
    typed = estimator.transform(students[asked])
    assert list(typed) == ["cluster"]
    assert typed["cluster"].equals(estimator.transform(students)["typed_cluster"])


def test_an_estimator_is_tuned_in_a_pipeline():
    """The target follows the weaker of two traits, so one dimension cannot predict it."""
    random = np.random.default_rng(0)
    traits = random.standard_normal((300, 2))
    answers = traits[:, [0, 0, 0, 0, 0, 1, 1]] + 0.4 * random.standard_normal((300, 7)) > 0
    steps = make_pipeline(SimpleImputer(), mca_cli.MCA(), LogisticRegression())
    grid = {"mca__n_components": np.arange(1, 3), "mca__missing": ["mode"]}
    search = GridSearchCV(steps, grid, cv=3, error_score="raise")
    search.fit(answers.astype(float), traits[:, 1] > 0)
    one, two = search.cv_results_["mean_test_score"]
    assert one < 0.7 < 0.8 < two


def test_a_clone_has_the_keys_and_no_fit(students):
    last = make_pipeline(mca_cli.MCA(3, variables=students.columns[1:]))
    last.set_output(transform="pandas").fit(students)
    assert last.transform(students).shape == (len(students), 3)
    copy = clone(last[0])
    assert list(copy.get_params()["variables"]) == ["Fold", "Clap", "Exer", "Smoke"]
    with pytest.raises(mca_cli.SpecError, match="not fitted"):
        copy.transform(students)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"dimensions": 3}, "Use n_components"),
        ({"by": "Sex"}, "one for each group"),
        ({"control": "Fold"}, "no rule"),
        ({"mising": "mode"}, 'Did you mean "missing"'),
        ({"method": "ca", "rows": "Exer", "columns": "Smoke", "n_components": 1}, "no rule"),
    ],
)
def test_an_estimator_refuses_by_name(students, keys, message):
    with pytest.raises(mca_cli.SpecError, match=message):
        mca_cli.MCA(**keys).fit(students)


def test_an_estimator_does_without_scikit_learn():
    script = (
        "import sys, mca_cli; mca_cli.MCA().fit_transform(sys.argv[1]); "
        "sys.exit('sklearn' in sys.modules)"
    )
    command = [sys.executable, "-c", script, ROOT / "sample_data/farms.csv"]
    assert subprocess.run(command, cwd=ROOT).returncode == 0


@pytest.mark.filterwarnings("ignore::mca_cli.McaWarning")
@pytest.mark.parametrize("name", ["segments.yaml", "smoke.yaml", "wealth.yaml", "students.sps"])
def test_a_pickled_result_needs_no_file_and_gives_the_same_report(name, tmp_path):
    for folder in ("specs", "sample_data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    result = mca_cli.run(tmp_path / "specs" / name)
    pickled = pickle.dumps(result)
    result.write(tmp_path / "live.html")
    tables = dict(result)
    shutil.rmtree(tmp_path / "sample_data")
    copy = pickle.loads(pickle.dumps(pickle.loads(pickled)))
    copy.write(tmp_path / "copy.html")
    assert (tmp_path / "copy.html").read_bytes() == (tmp_path / "live.html").read_bytes()
    assert list(copy) == list(tables)
    assert all(copy[name].equals(table) for name, table in tables.items())


def test_each_group_of_a_pickled_result_scores_new_cases(students):
    result = mca_cli.run({"by": "Sex", "missing": "listwise"}, students := students.dropna())
    women = students[students.Sex == "Female"]
    copy = pickle.loads(pickle.dumps(result))
    scores = copy.analyses[0].transform(women, keep_index=True)
    assert_allclose(scores[DIMENSIONS], result.analyses[0]["object_scores"][DIMENSIONS])


def test_write_gives_what_the_command_gives_and_spares_the_data(tmp_path):
    data = shutil.copy(ROOT / "sample_data/farms.csv", tmp_path)
    (spec := tmp_path / "farms.yaml").write_text("data: farms.csv")
    result = mca_cli.run(spec)
    result.write(tmp_path / "ours.md")
    assert (tmp_path / "ours.md").read_text("utf-8") == run_cli(
        "run", spec, "-f", "markdown"
    ).stdout
    with pytest.raises(mca_cli.OutputError, match="is an input"):
        result.write(data)
    with pytest.raises(mca_cli.SpecError, match="no name for a report"):
        result.write(tmp_path / "report.pdf")
