"""Names, the paper style, slides and the house style, from the command line."""

import json
import re
import zipfile

import docx
import numpy as np
import openpyxl
import pandas as pd
import pptx
import pytest

from mca_cli import AnalysisError, DataError, SpecError
from tests.support import fitted, run_cli, survey

NAMES = {
    "dimensions": {1: {"name": "Zest", "low": "drowsy", "high": "brisk", "has": {"v1": 4}}},
    "clusters": {"Larks": {"v1": 4}, "=Owls<b>": {"v1": 1}},
}


def people():
    return survey(3, cases=300, variables=5)


def run(folder, *arguments, **spec):
    people().to_csv(folder / "data.csv", index=False)
    (folder / "spec.yaml").write_text(json.dumps({"data": "data.csv", **spec}))
    return run_cli("run", "spec.yaml", *arguments, cwd=folder)


@pytest.mark.parametrize("category", [1, 4])
@pytest.mark.parametrize("flip", [[], [1]])
def test_a_name_stays_on_its_end(category, flip):
    names = {"dimensions": {1: {"has": {"v1": category}}}}
    points = fitted(people(), names=names, flip=flip)["quantifications"]
    assert points["dim_1"][category - 1] > 0
    table = fitted(people(), method="ca", rows="v1", columns="v2", names=names, flip=flip)
    assert table["row_points"]["dim_1"][category - 1] > 0


def test_names_that_contradict_are_refused():
    with pytest.raises(AnalysisError, match="the other end"):
        fitted(people(), names={"dimensions": NAMES["dimensions"]}, index={"high": {"v1": 1}})
    with pytest.raises(AnalysisError, match="opposite ends"):
        fitted(people(), names={"dimensions": {1: {"has": {"v1": 1, "v2": 4}}}})
    with pytest.raises(DataError, match='"7"'):
        fitted(people(), clusters=2, names={"clusters": {"Owls": {"v1": 7}}})
    with pytest.raises(SpecError, match="no clusters to name"):
        fitted(people(), names={"clusters": ["Owls"]})


def test_names_reach_saved_files_and_the_model(tmp_path):
    save = {"object_scores": "scores.csv", "model": "model.json"}
    report = run(tmp_path, clusters=3, names=NAMES, save=save).stdout
    assert "Dimension 1" not in report
    saved = pd.read_csv(tmp_path / "scores.csv")
    top = (people()["v1"] == 4).groupby(saved["cluster_name"]).mean()
    assert top.idxmax() == "Larks"
    assert json.loads((tmp_path / "model.json").read_text())["version"] == 3
    run_cli("apply", "model.json", "data.csv", "-o", "again.csv", "-o", "again.sav", cwd=tmp_path)
    assert pd.read_csv(tmp_path / "again.csv")["cluster_name"].equals(saved["cluster_name"])
    assert "Zest" in run_cli("apply", "model.json", "data.csv", cwd=tmp_path).stdout


def test_the_deviation_of_a_yes_or_no_question_is_its_whole_contribution():
    table = fitted((people() > 2).astype(int), tables=["axis_table"])["axis_table"].dropna()
    assert len(table)
    np.testing.assert_allclose(table["deviation_ctr"], table["variable_ctr"])


def test_one_rate_stands_everywhere():
    result = fitted(people(), report={"style": "paper", "rate": "benzecri"})
    excess = (result["eigenvalues"]["inertia"] - 1 / 5).clip(lower=0) ** 2
    rate = 100 * excess[0] / excess.sum()
    assert result["rates"]["percent"][0] == pytest.approx(rate)
    assert f"It holds {rate:.1f}%" in str(result)
    with pytest.raises(AnalysisError, match="passive missing values"):
        fitted(survey(3, gaps=0.1), report={"rate": "greenacre"})


def test_the_methods_say_what_was_done_and_cite_only_that():
    spec = {"missing": "impute", "clusters": 3, "report": "paper"}
    text = " ".join(str(fitted(survey(3, cases=200, gaps=0.1), **spec)).split())
    for words in ("in 3 active variables, were imputed", "Josse, J.", "Ward, J. H."):
        assert words in text
    assert "Efron" not in text
    assert "`" not in text.partition("Notes for the Author")[0]


def test_a_paper_in_every_format(tmp_path):
    targets = [f"-or.{suffix}" for suffix in ("docx", "pptx", "xlsx", "html", "md")]
    report = {"style": "paper", "colors": ["#003f5c"], "words": {"Dimension": "Axe"}}
    assert run(tmp_path, *targets, clusters=3, names=NAMES, report=report).returncode == 0

    paragraphs = [paragraph.text for paragraph in docx.Document(tmp_path / "r.docx").paragraphs]
    for kind in ("Table", "Figure"):
        numbers = [
            int(found[1]) for text in paragraphs if (found := re.match(rf"{kind} (\d+)\.", text))
        ]
        assert list(dict.fromkeys(numbers)) == list(range(1, max(numbers) + 1))

    page = (tmp_path / "r.html").read_text()
    assert "Owls<b>" not in page
    for words in ("Owls&lt;b&gt;", "Axe 2", "#003f5c", "brisk"):
        assert words in page

    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames[:2] == ["Contents", "Inertias and Rates"]
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)


def test_a_map_on_a_slide_has_the_coordinates_and_the_same_bytes_again(tmp_path):
    run(tmp_path, "-o", "one.pptx", "-o", "two.pptx", plots=["joint_categories"])
    assert (tmp_path / "one.pptx").read_bytes() == (tmp_path / "two.pptx").read_bytes()
    shapes = [
        shape for slide in pptx.Presentation(tmp_path / "one.pptx").slides for shape in slide.shapes
    ]
    (chart,) = [shape.chart for shape in shapes if shape.has_chart]
    heights = [value for series in chart.plots[0].series for value in series.values]
    np.testing.assert_allclose(heights, fitted(people())["quantifications"]["dim_2"], atol=1e-6)


def test_templates_give_their_style_and_lose_their_text(tmp_path):
    document = docx.Document()
    document.styles["Normal"].font.name = "Garamond"
    document.add_paragraph("Lorem ipsum")
    document.save(tmp_path / "house.docx")
    deck = pptx.Presentation()
    deck.slides.add_slide(deck.slide_layouts[0]).shapes.title.text = "Lorem ipsum"
    deck.save(tmp_path / "house.pptx")
    report = {"template": ["house.docx", "house.pptx"]}
    run(tmp_path, "-o", "r.docx", "-o", "r.pptx", report=report, plots=["scree"])

    assert docx.Document(tmp_path / "r.docx").styles["Normal"].font.name == "Garamond"
    assert pptx.Presentation(tmp_path / "r.pptx").slide_width == deck.slide_width
    for name in ("r.docx", "r.pptx"):
        with zipfile.ZipFile(tmp_path / name) as package:
            assert not any(b"Lorem" in package.read(part) for part in package.namelist())
    assert run(tmp_path, "-o", "house.docx", report=report).returncode == 5


@pytest.mark.parametrize(
    ("spec", "code", "words"),
    [
        ({"report": {"font": "No Such Sans"}}, 2, "not installed"),
        ({"report": {"template": "lost.docx"}}, 3, "cannot read the template"),
        ({"plots": [{"kind": "joint_categories", "hide": ["nine"]}]}, 2, "no category"),
        ({"plots": [{"kind": "objects", "label": ["999"]}]}, 2, "no case"),
        ({"plots": [{"kind": "objects", "by": "v1", "groups": ["9"]}]}, 2, "no group"),
    ],
)
def test_what_cannot_be_had_is_refused(tmp_path, spec, code, words):
    done = run(tmp_path, "-o", "r.docx", **spec)
    assert (done.returncode, words in done.stderr) == (code, True)
    assert not (tmp_path / "r.docx").exists()
