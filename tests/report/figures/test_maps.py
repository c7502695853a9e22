"""Maps of questionnaires, and their controls."""

import io
import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.path import Path as Outline
from scipy import stats

from mca_cli.errors import SpecError
from mca_cli.report.figures.base.style import house_style
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.spec.plots import PlotSpec
from tests.report.examples import analysed, as_set, charts, markers, name_of, table_t, wines

JOINT = PlotSpec("joint_categories")
TRUST = "How much do you trust the following?"
NATIONAL = ["Government", "Parliament", "Political parties", "National press"]
LOCAL = ["Town council", "Local police", "Schools", "Neighbours"]
DISHES = ["Carrots", "Cornbread", "Green bean casserole", "Mashed potatoes", "Squash", "Salad"]
SCALE = ["Not at all", "A little", "Quite a lot", "Completely"]


@cache
def answers():
    """One trait is trust as a whole, and the other sets national against local trust."""
    random = np.random.default_rng(0)
    general, contrast, appetite = random.normal(size=(3, 600))
    columns = {}
    for item in NATIONAL + LOCAL:
        values = general + contrast * (0.9 if item in LOCAL else -0.9) + random.normal(0, 0.6, 600)
        chosen = np.array(SCALE)[np.digitize(values, [-1, 0, 1])]
        columns[f"{TRUST} [{item}]"] = np.where(random.random(600) < 0.03, "Don't know", chosen)
    for dish in DISHES:
        eaten = 0.3 * appetite + 0.4 * general + random.normal(size=600) > 0.3
        columns[f"What do you serve? - {dish}"] = np.where(eaten, "yes", "no")
    return columns | {"Area": np.where(contrast + random.normal(size=600) > 0, "Village", "Town")}


def survey(**keys):
    variables = {"How much*": {"ordinal": True, "order": SCALE}, "What do*": {}}
    keys = {"variables": variables, "supplementary": {"variables": ["Area"]}} | keys
    return analysed(answers(), non_answers="auto", **keys)


usual = cache(survey)


def drawn(**options):
    [chart] = charts(usual(), replace(JOINT, **options))
    return chart


def categories(analysis=None):
    """The two tables of categories as one, with each one's place and share of the plane."""
    analysis = analysis or usual()
    tables = (analysis.table(n).records() for n in ("quantifications", "category_contributions"))
    first, second = (row["inertia"] for row in analysis.table("model_summary").records()[:2])
    rows = [a | b for a, b in zip(*tables, strict=True)]
    for row in rows:
        row["place"] = row["dim_1"], row["dim_2"]
        row["share"] = (row["ctr_1"] or 0) * first + (row["ctr_2"] or 0) * second
    return rows


def places(rows):
    return as_set([row["place"] for row in rows])


def active():
    return [row for row in categories() if row["role"] == "active"]


def legend(chart):
    return [text.get_text() for text in chart.axes.get_legend().get_texts()]


def by_place(chart):
    """The artist that draws each marker."""
    return {
        place: line
        for line in chart.axes.lines
        for place in as_set(line.get_xydata())
        if line.get_marker() != "None"
    }


def paths(chart):
    lines = (c for c in chart.axes.collections if (c.get_gid() or "").endswith(" line"))
    return [path for collection in lines for path in collection.get_segments()]


def poles(chart):
    return " ".join(text.get_text() for text in chart.axes.texts if text.get_gid() == "pole")


@pytest.mark.parametrize(
    "options", [{}, {"width": 85}, {"width": 170, "font_size": 11}, {"top": "all"}, {"top": 12}]
)
def test_labels_are_distinct_apart_and_never_struck_by_a_leader_line(options):
    chart = drawn(**options)
    names = list(map(name_of, chart.labels))
    assert len(set(names)) == len(names) >= 10
    with house_style(chart.sheet):
        boxes = [label.get_window_extent() for label in chart.labels]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(chart.axes.bbox.count_contains(box.corners()) == 4 for box in boxes)
    leaders = [line for line in chart.axes.lines if line.get_linewidth() == 0.45]
    assert leaders
    for line in leaders:
        along = np.linspace(*chart.axes.transData.transform(line.get_xydata()), 50)
        assert not any(box.padded(-1).count_contains(along) for box in boxes)


def test_the_default_map_has_the_points_of_the_tables_without_the_excluded():
    chart = drawn()
    assert as_set(markers(chart)) == places(r for r in categories() if r["label"] != "Don't know")
    assert "8 excluded categories are not shown" in chart.caption
    assert f"{len(chart.labels)} of 46 categories are labelled" in chart.caption
    assert chart.caption.count(TRUST) == 1
    assert legend(chart) == [TRUST, "What do you serve?", "Supplementary"]
    largest = max(active(), key=lambda row: row["share"])
    item = largest["variable"].partition("[")[2].rstrip("]")
    assert f"{item}: {largest['label']}" in map(name_of, chart.labels)


def test_every_name_belongs_to_the_point_of_its_row():
    found = {point.name: tuple(point.position) for point in drawn().findable}
    rows = {(row["variable"], row["label"]): row["place"] for row in categories()}
    assert found["no Carrots"] == rows["What do you serve? - Carrots", "no"]
    assert found["Carrots"] == rows["What do you serve? - Carrots", "yes"]
    for item, answer in itertools.product(NATIONAL + LOCAL, SCALE):
        assert found[f"{item}: {answer}"] == rows[f"{TRUST} [{item}]", answer]


def test_an_answer_stands_alone_at_a_pole_only_if_all_its_items_are_there():
    analysis = survey(variables=["How much*"], dimensions=3)
    [chart] = charts(analysis, JOINT)
    sideways = [t.get_text() for t in chart.axes.texts if {"←", "→"} & set(t.get_text())]
    assert sorted(text.strip("←→ \xa0") for text in sideways) == ["Completely", "Not at all"]
    upright = [t.get_text() for t in chart.axes.texts if {"↑", "↓"} & set(t.get_text())]
    assert all(any(item in text for item in NATIONAL + LOCAL) for text in upright)
    assert len(upright) == 2
    assert not poles(drawn(poles=False))


def test_a_far_category_of_a_few_does_not_squeeze_the_rest():
    scores = usual().table("object_scores").records()
    odd = max(range(600), key=lambda case: abs(scores[case]["dim_2"]))
    columns = answers() | {"Area": ["Island" if case == odd else "Land" for case in range(600)]}
    analysis = analysed(columns, non_answers="auto", supplementary={"variables": ["Area"]})
    [chart] = charts(analysis, JOINT)
    assert "“Area: Island” lies beyond the frame" in chart.caption
    assert max(map(abs, chart.axes.get_ylim())) < abs(scores[odd]["dim_2"])


def test_points_at_one_place_are_labelled_in_a_column():
    [chart] = charts(wines(), JOINT)
    names = ("e1_fruity_y", "e1_coffee_n", "e3_butter_n")  # of the same three wines
    labels = [label for label in chart.labels if label.get_text() in names]
    assert len({label.get_position()[0] for label in labels}) == 1
    assert len({label.get_position()[1] for label in labels}) == 3


def test_top_and_min_cos2_choose_by_the_tables():
    ranked = sorted(active(), key=lambda row: -row["share"])
    mean = np.mean([row["share"] for row in ranked])
    good = [row for row in ranked if row["cos2_1"] + row["cos2_2"] >= 0.3]
    for options, rows in [
        ({"top": 7}, ranked[:7]),
        ({"top": 500}, ranked),
        ({"top": "average"}, [row for row in ranked if row["share"] > mean]),
        ({"min_cos2": 0.3}, good),
        ({"min_cos2": 0.3, "top": 3}, good[:3]),
    ]:
        assert as_set(markers(drawn(show=("active",), **options))) == places(rows), options


def test_a_threshold_that_nothing_meets_gives_a_note():
    _, notes = draw_gallery(survey(plots=[{"kind": "joint_categories", "min_cos2": 1}]))
    assert "no category meets" in notes[0]


def test_show_chooses_by_role():
    excluded = [row for row in categories() if row["label"] == "Don't know"]
    passive = [row for row in categories() if row["variable"] == "Area"]
    assert as_set(markers(drawn(show=("excluded",)))) == places(excluded)
    assert as_set(markers(drawn(show=("supplementary",)))) == places(passive)


def test_colour_follows_what_was_asked():
    assert legend(drawn(color="variable"))[:2] == ["Government", "Parliament"]
    battery = tuple(f"{TRUST} [{item}]" for item in LOCAL)
    assert legend(drawn(variables=battery)) == SCALE
    headed = survey(headings={"National": ["*[Gov*", "*[Parl*"], "Food": ["What do*"]})
    [chart] = charts(headed, replace(JOINT, color="heading"))
    assert legend(chart) == ["National", "Food", "Other", "Supplementary"]


@pytest.mark.parametrize(
    ("color", "amount"),
    [("contribution", lambda r: r["share"]), ("cos2", lambda r: r["cos2_1"] + r["cos2_2"])],
)
def test_a_larger_amount_is_darker(color, amount):
    lines = by_place(drawn(color=color, grayscale=True))
    rows = sorted(active(), key=amount)
    greys = [to_rgb(lines[places([row]).pop()].get_markerfacecolor())[0] for row in rows]
    assert greys == sorted(greys, reverse=True)
    assert greys[0] - greys[-1] > 0.5


@pytest.mark.parametrize(("size", "column"), [("frequency",) * 2, ("contribution", "share")])
def test_a_markers_area_follows_its_amount(size, column):
    lines = by_place(drawn(size=size, color="contribution"))
    widths = np.array([lines[places([row]).pop()].get_markersize() for row in active()])
    roots = np.sqrt([row[column] for row in active()])
    assert widths / widths.max() == pytest.approx((roots / roots.max()).clip(1 / 6), abs=0.05)


def test_ordinal_lines_end_at_the_last_active_category_and_go_when_they_tangle():
    name = f"{TRUST} [Schools]"
    [path] = paths(drawn(variables=(name,), show=("active", "excluded")))
    rows = {row["label"]: row["place"] for row in categories() if row["variable"] == name}
    assert np.allclose(path, [rows[answer] for answer in SCALE])
    assert not paths(drawn(variables=(name,), lines=False))
    assert not paths(drawn())
    assert len(paths(drawn(lines=True))) == 8
    assert not paths(drawn(lines=True, top=8))


def test_a_transformation_does_not_join_an_excluded_category():
    [chart] = charts(usual(), PlotSpec("transformation", (1,), (f"{TRUST} [Schools]",)))
    assert len(markers(chart)) == 5
    assert chart.axes.collections[0].get_segments()[0][:, 0].tolist() == [0, 1, 2, 3]


def test_the_transformation_of_an_ordinal_variable_is_one_line_of_its_values():
    name, analysis = f"{TRUST} [Schools]", survey(defaults={"level": "ordinal"})
    [chart] = charts(analysis, PlotSpec("transformation", variables=(name,)))
    rows = analysis.table("category_values").records()
    values = [row["value"] for row in rows if row["variable"] == name]
    assert sorted(np.array(list(markers(chart)))[:, 1]) == pytest.approx(sorted(values))


def group_scores(area):
    scores = [(r["dim_1"], r["dim_2"]) for r in usual().table("object_scores").records()]
    return np.array(scores)[answers()["Area"] == area]


def outlines(kind):
    [chart] = charts(usual(), PlotSpec("objects", by="Area", outline=kind))
    return [patch.get_xy() for patch in chart.axes.patches if patch.get_gid() == "series-0"]


def test_a_confidence_outline_is_hotellings_region():
    scores, [outline] = group_scores("Town"), outlines("confidence")
    count, offsets = len(scores), outline - scores.mean(axis=0)
    t_squared = count * (offsets @ np.linalg.inv(np.cov(scores.T)) * offsets).sum(axis=1)
    assert t_squared == pytest.approx(
        2 * (count - 1) / (count - 2) * stats.f.ppf(0.95, 2, count - 2)
    )


def test_hulls_and_contours_hold_their_cases():
    scores, [hull] = group_scores("Town"), outlines("hull")
    assert as_set(hull) <= as_set(scores)
    assert Outline(hull).contains_points(0.999 * (scores - scores.mean(0)) + scores.mean(0)).all()
    depth = sum(Outline(shape).contains_points(scores) * 1 for shape in outlines("contours"))
    # Smoothing widens a cloud, so the cases themselves lie a little more inside.
    assert 0.5 <= (depth >= 2).mean() <= 0.68
    assert 0.9 <= (depth >= 1).mean() < 1
    assert not outlines("none")


@pytest.mark.parametrize("kind", ["joint_categories", "objects", "contributions", "scree"])
def test_a_figure_has_the_journals_width_type_and_no_colour(kind):
    defaults = {"width": "85mm", "font_size": 7, "grayscale": True}
    chart = draw_gallery(survey(plots=[kind], plot_defaults=defaults)).charts[0]
    pixels = imread(io.BytesIO(chart.image("png", captioned=True)))
    assert pixels.shape[1] == pytest.approx(85 / 25.4 * 300, abs=1)
    assert np.ptp(pixels[..., :3], axis=2).max() < 0.01
    assert {label.get_size() for label in chart.labels} <= {7}


def test_a_plots_own_option_comes_before_the_defaults():
    plots = ["joint_categories", {"kind": "joint_categories", "top": 9}, "scree"]
    analysis = survey(plots=plots, plot_defaults={"top": 4, "show": ["active"]})
    assert [len(markers(chart)) for chart in draw_gallery(analysis).charts[:2]] == [4, 9]


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        ({"kind": "scree", "top": 3}, "has no option `top`"),
        ({"kind": "objects", "width": 85}, "such as 85mm"),
        ({"kind": "objects", "width": "2mm"}, "from 50mm"),
        ({"kind": "joint_categories", "color": "heding"}, "heading"),
    ],
)
def test_a_wrong_option_is_refused(plot, message):
    with pytest.raises(SpecError, match=message):
        table_t(plots=[plot])


def test_bars_of_squared_cosines_and_of_cases_follow_their_tables():
    plots = [PlotSpec(kind, (2,), top=5) for kind in ("cos2", "object_contributions")]
    cosines = [row["cos2_2"] for row in categories() if row["label"] != "Don't know"]
    shares = [row["ctr_2"] for row in usual().table("object_contributions").records()]
    for chart, values in zip(charts(usual(), *plots), (cosines, shares), strict=True):
        lengths = sorted(abs(bar.get_width()) for bar in chart.axes.patches)
        assert lengths == pytest.approx(sorted(values)[-5:])


def test_a_heading_contributes_the_sum_of_its_categories():
    analysis = table_t(headings={"First": ["A", "C"]})
    rows = analysis.table("heading_contributions").records()
    own = sum(row["ctr_2"] for row in categories(analysis) if row["variable"] != "B")
    assert [row["heading"] for row in rows] == ["First", "(no heading)"]
    assert [row["ctr_2"] for row in rows] == pytest.approx([own, 1 - own])
    [chart] = charts(analysis, PlotSpec("heading_contributions", (2,)))
    assert [bar.get_width() for bar in chart.axes.patches] == pytest.approx([own, 1 - own])
