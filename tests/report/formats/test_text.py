import re
from dataclasses import replace

import pytest

from mca_cli.report.safe_text import width_of
from mca_cli.report.table import Grid, Heading, Row, dimension_headings
from mca_cli.spec.model import TableSpec
from tests.report.examples import awkward, rendered, showing, students, table_t, with_spec

SUMMARY = Grid(
    "Model Summary",
    ("Dimension",),
    [
        Heading(("Alpha",)),
        Heading(("Variance", "Total")),
        Heading(("Variance", "Inertia"), note="Y"),
    ],
    [Row(("1",), [0.5, 2.25, -0.0001]), Row(("Mean",), [None, 12.0, 0.75], True, "Z")],
    ["X"],
)


def text_of(analysis, **options):
    return rendered(analysis, "text", **options).decode()


def test_a_table_has_spanning_headings_a_total_and_lettered_notes():
    assert text_of(showing(SUMMARY)).splitlines()[3:] == [
        "Model Summary(a)",
        "────────────────────────────────────",
        "                       Variance",
        "                  ──────────────────",
        "Dimension  Alpha   Total  Inertia(b)",
        "────────────────────────────────────",
        "1           .500   2.250        .000",
        "────────────────────────────────────",
        "Mean(c)           12.000        .750",
        "────────────────────────────────────",
        "a. X",
        "b. Y",
        "c. Z",
    ]


def test_markdown_names_the_spans_over_each_column():
    lines = rendered(showing(SUMMARY), "markdown").decode().splitlines()
    assert "| Dimension | Alpha | Variance: Total | Variance: Inertia<sup>b</sup> |" in lines
    assert "| **Mean**<sup>c</sup> |  | 12.000 | .750 |" in lines
    assert lines[-1] == "<sup>c</sup> Z"


@pytest.mark.parametrize("width", [40, 80, 120])
def test_a_wide_table_is_split_and_nothing_is_cut(width):
    labels = ["A label of many words that cannot fit on one line of a narrow page", "語" * 45]
    rows = [
        Row((label,), [100 * r + s + 0.5 for s in range(1, 31)]) for r, label in enumerate(labels)
    ]
    grid = Grid("Wide", ("Label",), dimension_headings("Dimension", count=30), rows, ["note " * 40])
    text = text_of(showing(grid), width=width)
    panels = text.count("(continued)") + 1
    assert panels > 1
    assert max(map(width_of, text.splitlines())) <= width
    assert sorted(map(float, re.findall(r"\d+\.500", text))) == [*rows[0].cells, *rows[1].cells]
    assert text.count("語") == 45 * panels
    assert all(text.count(word) == panels for word in ("many", "cannot", "narrow", "Label"))


def test_numbers_line_up_after_wide_and_combining_characters():
    rows = [Row((label,), [1.0]) for label in ("abc", "日本語", "e\u0301")]
    lines = text_of(showing(Grid("T", ("",), [Heading(("x",))], rows))).splitlines()
    assert [width_of(line) for line in lines if "1.000" in line] == [13, 13, 13]


def test_an_outer_label_is_printed_once_for_each_group():
    stubs = [("Valid", "a"), ("Valid", "b"), ("Missing", "a"), ("Total",)]
    grid = Grid("T", ("", ""), [Heading(("n",), "count")], [Row(stub, [1]) for stub in stubs])
    lines = [line for line in text_of(showing(grid)).splitlines() if line.endswith("1")]
    assert lines == ["Valid    a  1", "         b  1", "Missing  a  1", "Total       1"]


def test_a_long_outer_label_runs_down_beside_its_rows():
    question = "How often did you take exercise of any kind during the last twelve months?"
    rows = [Row((question, answer), [1]) for answer in ("Never", "Often")]
    grid = Grid("T", ("", ""), [Heading(("n",), "count")], rows)
    assert text_of(showing(grid), width=40).splitlines()[7:10] == [
        "How often did you take          Never  1",
        " exercise of any kind during    Often  1",
        " the last twelve months?",
    ]


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_continued_blocks_print_as_one_table(format):
    rows = [Row((str(case),), [case / 7], note="S" if case % 4 == 0 else None) for case in range(7)]
    whole = Grid("Scores", ("Case Number",), [Heading(("Score",))], rows, ["N"])
    blocks = [replace(whole, rows=rows[:3]), replace(whole, rows=rows[3:], continued=True)]
    assert rendered(showing(*blocks), format) == rendered(showing(whole), format)


def test_a_later_block_that_needs_more_room_gets_it():
    first = Grid("Scores", ("Id",), [Heading(("x",))], [Row(("a",), [1.0])])
    second = replace(first, rows=[Row(("a longer id",), [-1234.5])], continued=True)
    assert "a longer id  -1234.500" in text_of(showing(first, second))


def test_a_whole_report_fits_80_columns_and_colour_changes_only_colour():
    analysis = with_spec(students(), tables=(TableSpec("all"),))
    plain, coloured = (text_of(analysis, colour=c, text_map=True) for c in (False, True))
    assert max(map(width_of, plain.splitlines())) <= 80
    assert "\x1b" in coloured
    assert re.sub(r"\x1b\[\d+m", "", coloured) == plain


def test_labels_cannot_drive_a_terminal_or_mark_up_markdown():
    text = text_of(awkward(), text_map=True)
    assert "\x1b" not in text
    assert r"a\x1b[31mb" in text
    markdown = rendered(awkward(), "markdown").decode()
    assert r"\_x\|\*y\*" in markdown
    assert not re.search(r"(?<!\\)(<img|\$5)", markdown)


def test_the_character_map_puts_categories_on_their_sides():
    analysis = table_t()
    lines = text_of(analysis, text_map=True).partition("Map of the Categories")[2].splitlines()
    middle = next(line.index(mark) for line in lines for mark in "┊" if mark in line)
    points = [r for r in analysis.table("quantifications").records() if abs(r["dim_1"]) > 0.5]
    assert len(points) > 3
    for point in points:
        name = f"{point['variable']}: {point['category']}"
        [column] = [line.index(name) for line in lines if name in line]
        assert (column > middle) == (point["dim_1"] > 0)
