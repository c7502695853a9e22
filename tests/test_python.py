import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import mca_cli
from tests.support import SPECS, T_INERTIAS, t_frame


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
    names = (
        "AnalysisError DataError McaError McaWarning OutputError Result SpecError __version__ run"
    )
    assert mca_cli.__all__ == names.split()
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
