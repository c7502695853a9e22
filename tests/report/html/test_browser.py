"""The HTML report in Chromium."""

import csv
import itertools
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from mca_cli.spec.plots import PlotSpec
from tests.report.examples import MARKUP, awkward, rendered, students, with_spec

MAP = "#a1-figure-joint_categories"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        if not (program := next(filter(None, map(shutil.which, names)), None)):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    plots = (PlotSpec("joint_categories"), PlotSpec("objects", by="Sex"))
    path.write_bytes(rendered([with_spec(students(), plots=plots), awkward()], "html"))
    return path


@contextmanager
def opened(browser, report, **options):
    """The page, which must ask for nothing but itself and leave the console empty."""
    with browser.new_context(**options) as context:
        page, complaints, requests = context.new_page(), [], []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda complaint: complaints.append(complaint))
        page.on("request", lambda request: requests.append(request.url))
        page.set_default_timeout(10_000)
        page.goto(report.as_uri())
        yield page
        assert complaints == []
        assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]


@pytest.fixture
def page(browser, report):
    with opened(browser, report) as page:
        yield page


def point_at(page, element):
    element.scroll_into_view_if_needed()
    page.evaluate("new Promise(requestAnimationFrame)")
    box = element.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_hovering_over_a_drawn_marker_shows_its_figures(page):
    point_at(page, page.locator(f'{MAP} [data-series="0"] use').first)
    female = students().table("category_contributions").records()[0]
    figures = f"contribution {100 * female['ctr_1']:.1f}%, cos² {female['cos2_1']:.3f}"
    for text in ("Sex: Female", "Frequency 118", figures.replace(" 0.", " .")):
        expect(page.locator("#tip")).to_contain_text(text)
    page.mouse.move(0, 0)
    expect(page.locator("#tip")).to_be_hidden()


def test_the_legend_highlights_a_variable(page):
    point_at(page, page.locator(f"{MAP} text").get_by_text("Smoke", exact=True))
    bright = page.locator(f"{MAP} [data-series]:not(.dimmed) text")
    expect(bright).to_have_count(5)
    assert all(text.startswith("Smoke") for text in bright.all_text_contents())
    page.mouse.move(0, 0)
    expect(page.locator(".dimmed")).to_have_count(0)


def test_a_table_sorts_by_number_keeps_its_total_last_and_returns(page):
    table = page.locator("#a1-discrimination table")
    button = table.get_by_role("button", name="2", exact=True)
    column = int(button.locator("..").get_attribute("data-column"))
    cells = table.locator(f"tbody tr:not(.total) > :nth-child({column + 1})")
    before = cells.all_text_contents()
    for expected in (sorted(before, key=float, reverse=True), sorted(before, key=float), before):
        button.click()
        assert cells.all_text_contents() == expected
        assert "total" in table.locator("tbody tr").last.get_attribute("class")


def test_sorted_rows_keep_their_variables(page):
    table = page.locator("#a1-category_contributions table")
    table.get_by_role("button", name="Inertia", exact=True).click()
    rows = [r for r in students().table("category_contributions").records() if r["inertia"]]
    largest = max(rows, key=lambda row: row["inertia"])
    variable, category = table.locator("tbody tr").first.locator("th").all_text_contents()
    assert variable == largest["variable"]
    assert category.startswith(largest["label"])  # a footnote letter may follow
    assert (
        len(set(table.locator("tbody tr").evaluate_all("rs => rs.map(r => r.cells.length)"))) == 1
    )


def test_a_table_is_saved_as_csv_at_full_precision(page):
    with page.expect_download() as saved:
        page.locator("#a1-quantifications").get_by_text("Save as CSV").click()
    rows = csv.DictReader(Path(saved.value.path()).read_text("utf-8").splitlines())
    expected = students().table("quantifications").records()
    assert [float(row["dim_1"]) for row in rows] == [row["dim_1"] for row in expected]


def test_labels_stay_text_and_apart(page):
    expect(page.locator("#a2 h1")).to_have_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)
    boxes = page.locator(f"{MAP} text").evaluate_all(
        "texts => texts.map(text => text.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 30
    for a, b in itertools.combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert across <= 0 or min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])


def test_the_page_reads_on_a_phone_without_scripts_and_in_print(browser, report):
    phone = {"viewport": {"width": 375, "height": 700}, "java_script_enabled": False}
    with opened(browser, report, **phone) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        expect(page.locator("#a1-model_summary table")).to_be_visible()
        assert "Frequency" in page.locator(f"{MAP} .spot title").first.text_content()
        expect(page.locator("input")).to_have_count(0)
        assert "Sex: Female" in visible_labels(page)
        page.emulate_media(media="print")
        expect(page.locator("nav")).to_be_hidden()


def visible_labels(page):
    return page.locator(f"{MAP} .label:visible").all_text_contents()


def test_the_slider_thins_the_map_by_contribution_from_the_keyboard(page):
    analysis = students()
    first, second = (row["inertia"] for row in analysis.table("model_summary").records()[:2])
    rows = [r for r in analysis.table("category_contributions").records() if r["role"] == "active"]
    rows.sort(key=lambda row: -row["ctr_1"] * first - row["ctr_2"] * second)
    before = visible_labels(page)
    slider = page.locator(MAP).get_by_role("slider", name="Largest contributors")
    for key in ("Home", "ArrowRight", "ArrowRight"):
        slider.press(key)
    passive = {name for name in before if name.startswith("M.I")}
    assert set(visible_labels(page)) == passive | {
        f"{r['variable']}: {r['label']}" for r in rows[:3]
    }
    expect(
        page.locator(f"{MAP} use[data-point]:visible, {MAP} [data-point] use:visible")
    ).to_have_count(5)
    expect(slider).to_have_attribute("aria-valuetext", f"3 of {len(rows)}")
    slider.press("End")
    assert visible_labels(page) == before


def test_the_search_box_finds_a_category_though_it_is_thinned_away(page):
    figure = page.locator(MAP)
    figure.get_by_role("slider").press("Home")
    page.keyboard.press("Tab")
    page.keyboard.type("HEAVY smo")
    status = figure.get_by_role("status")
    expect(status).to_contain_text("Smoke: Heavy. Frequency 11")
    expect(figure.locator(".label.found")).to_be_visible()
    ring, marker = (figure.locator(s).bounding_box() for s in (".rings circle", ".spot.found"))
    for start, size in (("x", "width"), ("y", "height")):
        assert ring[start] + ring[size] / 2 == pytest.approx(
            marker[start] + marker[size] / 2, abs=1
        )
    box = figure.get_by_role("searchbox", name="Find a category")
    box.fill("smoke")
    for key, place in (("Enter", 2), ("Shift+Enter", 1), ("Shift+Enter", 4)):
        box.press(key)
        expect(status).to_contain_text(f"{place} of 4")
    box.fill("zebra")
    expect(status).to_have_text("No category has that.")
    box.press("Escape")
    expect(figure.locator(".passed, .found, .rings circle")).to_have_count(0)
    expect(status).to_be_empty()


def test_a_found_label_stays_text(page):
    figure = page.locator("#a2-figure-joint_categories")
    figure.get_by_role("searchbox").fill("</svg>")
    expect(figure.get_by_role("status")).to_contain_text("</svg>&amp;")
    expect(page.locator("img")).to_have_count(0)
