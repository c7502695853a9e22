"""The parts of a paper, in their order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, zip_longest
from typing import TYPE_CHECKING, NamedTuple

from mca_cli.report.advice import advice_of, artefacts, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.category_points import dimension_name
from mca_cli.report.opening_summary import provenance, summary
from mca_cli.report.paper.methods import methods_and_references
from mca_cli.report.table import Grid, Table

if TYPE_CHECKING:
    from mca_cli.report.figures.base.chart import Chart

# The tables that a reader gets, unless the spec chooses. The figures follow the leading ones.
_LEADING = ("rates", "cluster_summary", "cluster_profile")
_FOLLOWING = (
    *("grid_percent", "chi_square", "row_points", "column_points", "cluster_members"),
    *("loadings", "stability", "axis_table", "dimension_correlations", "reliability"),
    "heading_contributions",
    *("supplementary_points", "numeric_correlations", "class_correlations", "congruence"),
    *("cluster_numeric", "typing_questions", "typing_confusion"),
    *("index_areas", "index_groups", "index_points"),
    *("group_positions", "group_shares", "interaction", "group_structure"),
    "fieldwork",
)


class Section(NamedTuple):
    title: str
    on_new_page: bool = False


class Lines(NamedTuple):
    """YAML, which must keep its line breaks."""

    text: str


class Figure(NamedTuple):
    title: str  # with its number
    chart: "Chart"


# A Statement is a paragraph, led by its topic if it has one.
Part = Section | Statement | Lines | Figure | Table


def outline(analysis: Analysis, charts: Sequence["Chart"] = ()) -> Iterator[Part]:
    """`charts` are for the formats that show figures."""
    yield Section("Summary")
    yield from findings(analysis)

    yield Section("Results")
    tables = readers_tables(analysis)
    leading = 0
    while leading < len(tables) and tables[leading].name in _LEADING:
        leading += 1
    yield from tables[:leading]
    # In turn, so that the tables fill the pages that two maps cannot share.
    figures = [Figure(f"Figure {n}. {chart.title}", chart) for n, chart in enumerate(charts, 1)]
    for pair in zip_longest(figures, tables[leading:]):
        yield from (part for part in pair if part is not None)

    paragraphs, references = methods_and_references(analysis)
    yield Section("Methods")
    yield from (Statement("", text) for text in paragraphs)
    yield Section("References")
    yield from (Statement("", text) for text in references)

    yield Section("Notes for the Author", on_new_page=True)
    yield from _for_the_author(analysis)


def findings(analysis: Analysis) -> list[Statement]:
    """What the data was belongs to the methods. Loadings read a dimension in fewer words."""
    left_out = {"Data"}
    if not analysis.method.centroids and analysis.table("loadings"):
        sound = set(range(len(analysis.axes))) - {number - 1 for number in artefacts(analysis)}
        left_out |= {dimension_name(analysis, axis) for axis in sound}
    return [statement for statement in summary(analysis) if statement.topic not in left_out]


def readers_tables(analysis: Analysis, numbered: bool = True) -> list[Table]:
    names = [*_LEADING, *_FOLLOWING]
    if analysis.table("loadings"):  # which say what the categories' contributions would
        names.remove("axis_table")
    if not (analysis.is_paper and analysis.table("loadings")):  # only then is it short
        names.remove("stability")
    if "grid_percent" in analysis.catalogue and analysis.table("grid_percent"):
        names.remove("chi_square")
    numbers = count(1)
    tables = []
    for table in analysis.choosing(names).tables():
        # A table of cases comes in any number of blocks, and is one table.
        is_streamed = table.name.startswith("object_")
        titles = [table.title] if is_streamed else [grid.title for grid in table.grids()]
        captions = {
            title: f"Table {next(numbers)}. {title}" if numbered else title
            for title in dict.fromkeys(titles)
        }
        if captions:
            tables.append(table.with_grids(partial(_captioned, captions)))
    return tables


def _captioned(captions: dict[str, str], grid: Grid) -> Grid:
    headings = [
        heading._replace(style="tenths") if heading.style == "percent" else heading
        for heading in grid.headings
    ]
    return replace(grid, title=captions.get(grid.title, grid.title), headings=headings)


def _for_the_author(analysis: Analysis) -> Iterator[Part]:
    yield Statement("", "This page is not for the reader. Remove it before you hand the rest over.")
    for text in analysis.notes.preface:
        yield Statement("", text.strip())
    for warning in dict.fromkeys([*analysis.warnings, *analysis.figure_warnings]):
        yield Statement("Warning", warning)
    for _, message, remedy in advice_of(analysis):
        yield Statement("Advice", f"{message} {remedy_lead(analysis)}" if remedy else message)
        if remedy:
            yield Lines(remedy)
    facts, spec = provenance(analysis)
    yield from facts
    yield Lines(spec)
