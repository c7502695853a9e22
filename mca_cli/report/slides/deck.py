"""Which slides a deck has, and the text on them."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import BinaryIO

from pptx import Presentation

from mca_cli.report.advice import advice_of
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.category_points import dimension_name
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.report.for_readers import without_keys
from mca_cli.report.formats.office import open_template, undated
from mca_cli.report.layout import abridged
from mca_cli.report.opening_summary import summary
from mca_cli.report.options import Options
from mca_cli.report.paper.methods import methods_and_references
from mca_cli.report.paper.outline import findings, readers_tables
from mca_cli.report.safe_text import harmless
from mca_cli.report.slides.charts import add_chart
from mca_cli.report.slides.slide import Deck
from mca_cli.report.slides.tables import add_table_slides
from mca_cli.spec.author import Report
from mca_cli.spec.plots import PlotSpec

_MOST_ROWS = 150  # of one table, over all its slides
_MOST_CELLS = 3_000
_IN_THE_FIGURES = ("rates", "axis_table", "row_points", "column_points")
_CHARACTERS = 1_250  # of text on one slide
_BESIDE = 0.76  # of a slide's width, for a figure with its finding beside it


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    template = open_template(analyses, (".pptx", ".potx"), Presentation)
    deck = Deck(template, analyses[0].spec.report if analyses else Report())
    for analysis in analyses:
        _add_analysis(deck, analysis, options)
    saved = io.BytesIO()
    deck.presentation.save(saved)
    stream.write(undated(saved))


def _add_analysis(deck: Deck, analysis: Analysis, options: Options) -> None:
    statements = summary(analysis)
    data = [each.text for each in statements if each.topic == "Data"]
    opening = deck.add_title_slide(harmless(analysis.title), " ".join(data))
    # The speaker's notes are the author's, as the last page of a paper is.
    doubts = [*analysis.warnings, *(advice.message for advice in advice_of(analysis))]
    deck.add_notes(opening, doubts)

    charts = draw_gallery(_with_bars(analysis), own_fonts=True, for_readers=True).charts
    bars = [chart for chart in charts if chart.kind == "contributions"]
    told_later = {dimension_name(analysis, chart.dimensions[0]) for chart in bars}
    brief = [each for each in findings(analysis) if each.topic not in told_later]
    _add_text(deck, "In Brief", brief if len(brief) > 1 else findings(analysis))
    readings = {each.topic: each.text for each in statements}
    for chart in charts:
        _add_figure(deck, chart, readings, analysis)

    tables = readers_tables(analysis, numbered=False) if analysis.axes else analysis.tables()
    for table in tables:
        if table.name in _IN_THE_FIGURES and analysis.spec.tables is None:
            continue
        if table.name == "cluster_profile" and analysis.spec.tables is None:
            table = analysis.exhibits["brief_cluster_profile"]()
        layouts, note = abridged(map(without_keys, table.grids()), _MOST_ROWS, _MOST_CELLS)
        for layout in layouts:
            add_table_slides(deck, layout, options.decimals, note)
    if analysis.axes:
        paragraphs, references = methods_and_references(analysis)
        _add_text(deck, "Methods", [Statement("", text) for text in paragraphs])
        deck.add_notes(deck.presentation.slides[-1], references)


def _with_bars(analysis: Analysis) -> Analysis:
    """A finding needs a picture, so each dimension gets the bars of what makes it."""
    every = tuple(range(1, len(analysis.axes) + 1))
    bars = PlotSpec("contributions", every, top=14)
    return replace(analysis, further_plots=(bars, *analysis.further_plots))


def _add_figure(deck: Deck, chart: Chart, readings: dict[str, str], analysis: Analysis) -> None:
    slide = deck.add_slide(chart.title)
    left, right = deck.body.split(_BESIDE)
    add_chart(
        deck,
        slide,
        chart,
        left._replace(top=round(0.85 * left.top), height=round(1.1 * left.height)),
    )
    paragraphs = []
    if chart.kind == "contributions":
        name = dimension_name(analysis, chart.dimensions[0])
        paragraphs += [Statement(name, readings[name])] if name in readings else []
    lacking = chart.drawn_only if chart.editable else ()
    caption = " ".join(sentence for sentence in chart.sentences if sentence not in lacking)
    paragraphs.append(Statement("", caption))
    deck.add_text(slide, right, paragraphs, size=13)


def _add_text(deck: Deck, title: str, paragraphs: Sequence[Statement]) -> None:
    """On as many slides as it takes."""
    pages: list[list[Statement]] = [[]]
    for paragraph in paragraphs:
        if pages[-1] and sum(len(each.text) for each in (*pages[-1], paragraph)) > _CHARACTERS:
            pages.append([])
        pages[-1].append(paragraph)
    for number, page in enumerate(filter(None, pages)):
        slide = deck.add_slide(f"{title} (continued)" if number else title)
        deck.add_text(slide, deck.body, page, size=16)
