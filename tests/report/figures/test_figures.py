import itertools
import math
import os
from dataclasses import replace
from xml.etree import ElementTree as ET

import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.path import Path as Outline

from mca_cli.errors import SpecError
from mca_cli.outputs import Outputs
from mca_cli.report.figures import svg
from mca_cli.report.figures.base.fonts import missing_characters
from mca_cli.report.figures.base.style import house_style
from mca_cli.report.figures.export import write_plots
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.spec.model import Bootstrap
from mca_cli.spec.plots import PlotSpec
from tests.report.examples import (
    analysed,
    as_set,
    awkward,
    charts,
    markers,
    name_of,
    smokers,
    students,
    table_t,
    wines,
    with_spec,
)
from tests.support import BLAS, SAMPLES, SPECS, T_INERTIAS

JOINT = PlotSpec("joint_categories")


def columns(analysis, name, *dimensions):
    rows = analysis.table(name).records()
    return np.array([[row[f"dim_{d}"] for d in dimensions] for row in rows], float)


def random_cases(cases, variables, categories):
    generator = np.random.default_rng(0)
    trait = generator.normal(size=cases)
    answers = (trait + generator.normal(size=(variables, cases))).argsort().argsort()
    return {f"v{j}": 1 + ranks * categories // cases for j, ranks in enumerate(answers)}


@pytest.mark.parametrize(
    ("kind", "table"), [("joint_categories", "quantifications"), ("discrimination",) * 2]
)
@pytest.mark.parametrize("pair", [(1, 2), (3, 4), (4, 1)])
def test_a_map_draws_the_dimensions_that_its_axes_name(kind, table, pair):
    analysis = table_t(dimensions=4, normalization="symmetrical")
    [chart] = charts(analysis, PlotSpec(kind, pair))
    assert as_set(markers(chart)) == as_set(columns(analysis, table, *pair))
    for title, d in zip((chart.axes.get_xlabel(), chart.axes.get_ylabel()), pair, strict=True):
        assert title == f"Dimension {d} ({60 * T_INERTIAS[d - 1]:.1f}% of raw inertia)"
    across, up = np.diff(chart.axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)


@pytest.mark.parametrize("kind", ["objects", "biplot"])
def test_objects_lie_at_their_scores(kind):
    [chart] = charts(students(), PlotSpec(kind, (2, 3)))
    clouds = [c for c in chart.axes.collections if isinstance(c, PathCollection)]
    drawn = np.vstack([cloud.get_offsets() for cloud in clouds])
    assert as_set(drawn) == as_set(columns(students(), "object_scores", 2, 3))
    assert "Variable principal normalization" in chart.caption


def test_each_label_is_by_its_own_point():
    [chart] = charts(students(), JOINT)
    rows = students().table("quantifications").records()
    places = {f"{r['variable']}: {r['label']}": (r["dim_1"], r["dim_2"]) for r in rows}
    assert {name_of(label) for label in chart.labels} == set(places)
    for label in chart.labels:
        ends = chart.axes.transData.transform([label.get_position(), places[name_of(label)]])
        assert math.dist(*ends) < 40
        assert (label.get_style() == "italic") == label.get_text().startswith("M.I")


def test_ordered_categories_are_joined_in_order():
    [chart] = charts(students(), PlotSpec("categories", variables=("smoke",)))
    rows = [r for r in students().table("quantifications").records() if r["variable"] == "Smoke"]
    places = {row["category"]: (row["dim_1"], row["dim_2"]) for row in rows}
    [path] = chart.axes.collections[0].get_segments()
    assert np.allclose(path, [places[name] for name in ("Never", "Occas", "Regul", "Heavy")])


def test_transformations_residuals_and_correlations_follow_their_tables():
    smoke = [r["variable"] == "Smoke" for r in students().table("quantifications").records()]
    expected = columns(students(), "quantifications", 3)[smoke, 0]
    plots = [PlotSpec(kind, (3,), ("Smoke",)) for kind in ("transformation", "residuals")]
    transformation, residuals, circle = charts(students(), *plots, PlotSpec("numeric", (3, 1)))
    assert np.allclose(markers(transformation)[:, 1], expected)
    assert np.allclose(markers(residuals)[-4:, 0], expected)  # a category is its cases' centroid
    tips = [spot.position for spot in circle.hotspots]
    assert as_set(tips) == as_set(columns(students(), "numeric_correlations", 3, 1))


def test_the_circle_shows_only_the_chosen_variables():
    [circle] = charts(students(), PlotSpec("numeric", variables=("pulse",)))
    assert [label.get_text() for label in circle.labels] == ["Pulse"]


def test_the_scree_and_the_contributions_show_the_published_figures():
    scree, bars = charts(table_t(), PlotSpec("scree"), PlotSpec("contributions", (1,)))
    heights = [bar.get_height() for bar in scree.axes.patches]
    assert heights == pytest.approx(60 * np.array(T_INERTIAS), abs=1e-3)
    assert markers(scree)[:, 1] == pytest.approx([88.574, 11.426, 74.782, 9.647], abs=1e-3)
    names = [text.get_text() for text in bars.axes.texts]
    assert abs(bars.axes.patches[names.index("A: 1")].get_width()) == pytest.approx(0.202249, 1e-4)


@pytest.mark.parametrize("normalization", ["principal", "symmetrical", "column_principal"])
def test_an_asymmetric_map_puts_each_row_at_the_mean_of_the_columns(normalization):
    analysis = analysed("smoke.csv", layout="table", method="ca", normalization=normalization)
    counts = np.loadtxt(SAMPLES / "smoke.csv", delimiter=",", skiprows=1, usecols=range(1, 5))
    kinds = ("row_asymmetric", "column_asymmetric", "symmetric")
    by_rows, by_columns, symmetric = map(markers, charts(analysis, *map(PlotSpec, kinds)))
    assert np.allclose(by_rows[:5], counts / counts.sum(1, keepdims=True) @ by_rows[5:])
    assert np.allclose(by_columns[5:], (counts / counts.sum(0)).T @ by_columns[:5])
    assert np.allclose(symmetric, np.vstack([by_rows[:5], by_columns[5:]]))


@pytest.mark.parametrize(
    "example",
    [students, wines, smokers, lambda: analysed("wg93.csv"), lambda: analysed("farms.csv")],
)
def test_no_labels_overlap_on_the_sample_maps(example):
    maps = [chart for chart in draw_gallery(example()).charts if chart.labels]
    assert len(maps) >= 3
    assert "labelled" not in maps[0].caption  # so every category has its label
    for chart in maps:
        with house_style():
            boxes = [label.get_window_extent() for label in chart.labels]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2)), chart.title
        assert all(chart.axes.bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_many_cases_are_a_density_whose_ellipses_hold_their_groups():
    cases = random_cases(150_000, 12, 4)
    analysis = analysed(cases)
    [chart] = charts(analysis, PlotSpec("objects", by="v0"))
    assert chart.axes.collections[0].get_array().sum() == pytest.approx(150_000)
    assert len(svg.inline(chart)) < 300_000
    scores = columns(analysis, "object_scores", 1, 2)
    assert len(chart.axes.patches) == 4
    for code, patch in enumerate(chart.axes.patches, 1):
        members, outline = scores[cases["v0"] == code], patch.get_xy()
        offsets = outline - members.mean(axis=0)
        distances = (offsets @ np.linalg.inv(np.cov(members.T, ddof=0)) * offsets).sum(axis=1)
        assert np.allclose(distances, 4)


def test_a_confidence_ellipse_holds_its_level():
    covariance = np.array([[0.04, 0, 0.015], [0, 1, 0], [0.015, 0, 0.01]])
    analysis = with_spec(students(), bootstrap=Bootstrap(level=0.9))
    analysis = replace(analysis, covariances={("Sex", "Female"): covariance})
    [chart] = charts(analysis, PlotSpec("joint_categories", (1, 3)))
    centre = columns(analysis, "quantifications", 1, 2, 3)[0]
    draws = np.random.default_rng(0).multivariate_normal(centre, covariance, 20_000)[:, [0, 2]]
    [ellipse] = chart.axes.patches
    assert Outline(ellipse.get_xy()).contains_points(draws).mean() == pytest.approx(0.9, abs=0.01)
    assert "90% confidence" in chart.caption


def test_data_with_one_dimension_still_gets_pictures():
    analysis = analysed({"A": list("1122"), "B": list("1122")})
    assert len(draw_gallery(analysis).charts) == 5
    plots = (JOINT, PlotSpec("objects", (1, 2)))
    [chart], notes = draw_gallery(with_spec(analysis, plots=plots, dimensions=2))
    assert sorted(markers(chart)[:, 0]) == pytest.approx([-1, -1, 1, 1])
    assert notes == ["The figure objects-1-2 is not drawn, because the data has no dimension 2."]


def test_variables_that_differ_only_in_letter_case_stay_apart():
    analysis = analysed({"How": list("aabbcc"), "how": list("xyxyyx")}, variables=["How", "how"])
    plots = (PlotSpec("categories", variables=(name,)) for name in ("How", "how"))
    assert [len(markers(chart)) for chart in charts(analysis, *plots)] == [3, 2]


def test_many_supplementary_categories_get_a_map_of_their_own():
    analysis = analysed(random_cases(500, 10, 5), supplementary={"variables": ["v8", "v9"]})
    active, supplementary, *_ = draw_gallery(analysis).charts
    assert (len(markers(active)), len(markers(supplementary))) == (40, 10)


def test_a_figure_that_needs_cases_gives_way_to_a_note():
    analysis = replace(students(), objects=None)
    drawn, notes = draw_gallery(with_spec(analysis, plots=(PlotSpec("objects"),)))
    assert not drawn
    assert "has no cases" in notes[0]


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (PlotSpec("objects", (1, 4)), "dimension 4, but the solution has 3"),
    ],
)
def test_a_wrong_plot_is_an_error(plot, message):
    with pytest.raises(SpecError, match=message):
        charts(students(), plot)


def test_labels_stay_text_and_names_stay_in_their_folder(tmp_path):
    analysis = with_spec(awkward(), plots=(JOINT, PlotSpec("categories")))
    with Outputs() as outputs:
        write_plots([analysis], tmp_path, "svg", outputs)
    assert not analysis.figure_warnings
    assert {path.name for path in tmp_path.iterdir()} == {
        "joint_categories.svg",
        "categories-img_src_x_onerror_alert_1.svg",
        "categories-b.svg",
        "categories-c.svg",
    }
    tree = ET.parse(tmp_path / "joint_categories.svg")
    texts = ["".join(text.itertext()) for text in tree.iter("{http://www.w3.org/2000/svg}text")]
    for label in ("$5 to $10", "</svg>&amp;", r"a\x1b[31mb", "_b"):
        assert any(text.endswith(label) for text in texts)


def test_characters_that_no_font_has_are_named(tmp_path):
    assert not missing_characters("Größe Ελλάδα Россия")
    rare = "\U00016fe1"
    if not missing_characters(rare):
        pytest.skip("this machine has a font for Nüshu")
    analysis = analysed(
        {"A": [rare, "b", "c"] * 2, "B": list("xxyyzz")}, plots=["joint_categories"]
    )
    with Outputs() as outputs:
        write_plots([analysis], tmp_path, "png", outputs)
    [warning] = analysis.figure_warnings
    assert rare in warning


def test_a_figure_missing_from_a_report_is_a_warning_like_any_other(mca, tmp_path):
    (tmp_path / "s.yaml").write_text(f"data: {SAMPLES / 'farms.csv'}\nplots: [numeric]\n")
    assert "is not drawn" in mca("run", "s.yaml", "-o", "a.html").stderr
    assert mca("run", "s.yaml", "-o", "b.html", "--strict").returncode == 4
    assert mca("batch", "s.yaml", "--out-dir", "out", "--strict").returncode == 1
    assert "is not drawn" in (tmp_path / "out/summary.csv").read_text()
    assert [path.name for path in sorted(tmp_path.rglob("*.html"))] == ["a.html", "index.html"]


def test_bars_on_one_dimension_are_the_intervals_of_the_table():
    analysis = analysed(random_cases(200, 3, 3), dimensions=1, bootstrap=50)
    rows = [r for r in analysis.table("stability").records() if r["statistic"] == "coordinate"]
    chart, plain = charts(analysis, JOINT, replace(JOINT, confidence=False))
    bars = [line.get_xydata() for line in chart.axes.lines if line.get_marker() == "|"]
    assert sorted(tuple(bar[:, 0]) for bar in bars) == sorted(
        (r["lower"], r["upper"]) for r in rows
    )
    assert len({bar[0, 1] for bar in bars}) == len(rows)
    assert "confidence" not in plain.caption


def test_labels_that_start_alike_stay_apart_when_cut():
    start = "I agree with this statement about science very "
    answers = [start + end for end in ("much", "much indeed", "little")]
    [chart] = charts(analysed({"A": answers * 2, "B": list("xxyyzx")}), JOINT)
    cut = {label.get_text() for label in chart.labels if "…" in label.get_text()}
    assert len(cut) == 3
    assert max(map(len, cut)) <= 32


def test_a_joint_analysis_states_its_own_fit_and_uses_its_labels(mca, tmp_path):
    mca("run", SPECS / "science.yaml", "--plots", "out", "--bare", "-o", "report.html")
    caption = (tmp_path / "out/joint_categories.txt").read_text()
    figure = (tmp_path / "out/joint_categories.svg").read_text()
    assert "85.7%" in caption  # the published fit
    assert "85.7%" not in figure
    assert "Too much faith in science" in figure
    assert "<dt>Fit</dt><dd>The solution as a whole" in (tmp_path / "report.html").read_text()


def test_a_run_with_no_home_is_silent_and_gives_the_same_bytes(mca, tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.size: 30\naxes.facecolor: red\n")
    choice = ["run", SAMPLES / "farms.csv", "--set", "plots=[joint_categories]"]
    formats = ["html", "xlsx", "docx"]
    homeless = BLAS | {"HOME": os.devnull, "PATH": os.environ["PATH"], "TZ": "Asia/Tokyo"}
    for folder, environment in (("first", homeless), ("second", None)):
        files = [part for format in formats for part in ("-o", f"{folder}/r.{format}")]
        done = mca(*choice, *files, "--plots", folder, "--plot-format", "pdf", env=environment)
        assert (done.returncode, done.stderr) == (0, "")
        (tmp_path / "matplotlibrc").unlink(missing_ok=True)
    first, second = (
        {p.name: p.read_bytes() for p in (tmp_path / f).iterdir()} for f in ("first", "second")
    )
    assert len(first) == 4
    assert [name for name in first if first[name] != second[name]] == []
