"""A table on as many slides as it takes."""

from collections.abc import Iterator
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from mca_cli.report.analysis import Statement
from mca_cli.report.layout import Layout
from mca_cli.report.panels import GAP, Panel, panels, widest
from mca_cli.report.safe_text import wrapped
from mca_cli.report.slides.slide import Deck, rgb

_TYPE = 12  # points
_CHARACTER = Pt(0.56 * _TYPE)  # its width, in any usual font
_LINE = Pt(1.2 * _TYPE)
_PADDING = Pt(2)
_NOTES = Inches(0.75)  # the room that footnotes get
_PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's "No Style, No Grid"
_HEADING_FILL = "#eef2f6"
_STRONG_FILL = "#dcebf7"


def add_table_slides(deck: Deck, layout: Layout, decimals: int, note: str | None) -> None:
    texts = layout.texts(decimals)
    needs = [widest(column) for column in layout.marked_texts(decimals)]
    footnotes = [f"{letter}. {text}" for text, letter in layout.footnotes.items()]
    notes = " ".join([*footnotes, note or ""]).strip()
    pages = [
        (panel, rows)
        for panel in panels(layout, needs, deck.body.width // _CHARACTER - GAP)
        for rows in _pages(deck, layout, texts, panel)
    ]
    for number, (panel, rows) in enumerate(pages):
        slide = deck.add_slide(layout.title.text + (" (continued)" if number else ""))
        _add_table(deck, slide, layout, texts, panel, rows)
        bottom = deck.body.top + deck.body.height
        box = deck.body._replace(top=bottom - _NOTES // 2, height=_NOTES)
        deck.add_text(slide, box, [Statement("", notes)], size=9)


def _pages(deck: Deck, layout: Layout, texts: list[list[str]], panel: Panel) -> Iterator[range]:
    """The rows of each slide. A group of rows stays together where it can."""
    room = deck.body.height - _NOTES - (layout.depth + 1) * (_LINE + 2 * _PADDING)
    count = len(texts[0])
    heights = [
        max(len(wrapped(texts[c][row], width)) for c, width in panel.items()) * _LINE + 2 * _PADDING
        for row in range(count)
    ]
    start = 0
    while start < count:
        end = start + 1
        while end < count and sum(heights[start : end + 1]) <= room:
            end += 1
        breaks = [row for row in layout.breaks if (start + end) / 2 < row <= end]
        end = max(breaks) if end < count and breaks else end
        yield range(start, end)
        start = end


def _add_table(
    deck: Deck, slide: Any, layout: Layout, texts: list[list[str]], panel: Panel, rows: range
) -> None:
    places = {column: place for place, column in enumerate(panel)}
    natural = sum(width + GAP for width in panel.values()) * _CHARACTER
    stretch = min(deck.body.width / natural, 1.5)
    height = (layout.depth + len(rows)) * (_LINE + 2 * _PADDING)
    box = deck.body._replace(width=round(natural * stretch), height=height)
    table = slide.shapes.add_table(layout.depth + len(rows), len(panel), *box).table
    table._tbl.tblPr[0].text = _PLAIN_STYLE
    for column, width in panel.items():
        table.columns[places[column]].width = round((width + GAP) * _CHARACTER * stretch)
    for cell in table.iter_cells():
        cell.margin_top = cell.margin_bottom = _PADDING
        cell.margin_left = cell.margin_right = _PADDING  # or a narrow column breaks its figures
        cell.text_frame.paragraphs[0].font.size = Pt(_TYPE)

    for span in layout.spans:
        if under := [places[column] for column in range(span.left, span.right) if column in places]:
            cell = table.cell(span.top, under[0])
            if len(under) > 1 or span.bottom - span.top > 1:
                cell.merge(table.cell(span.bottom - 1, under[-1]))
            cell.vertical_anchor = MSO_ANCHOR.BOTTOM
            align = (
                _alignment(layout, span.left) if span.bottom == layout.depth else PP_ALIGN.CENTER
            )
            _fill(deck, cell, span.label.plain(), align, _HEADING_FILL)

    for place, row in enumerate(rows, layout.depth):
        for column in panel:
            text = texts[column][row]
            if row == rows.start and column < len(layout.runs):  # its label is on the last slide
                text = texts[column][max(start for start in layout.runs[column] if start <= row)]
            if marks := layout.marks.get((row, column)):
                text = f"{text} ({marks})"
            shade = _STRONG_FILL if (row, column) in layout.strong else None
            cell = table.cell(place, places[column])
            _fill(deck, cell, text, _alignment(layout, column), shade, row in layout.totals)


def _alignment(layout: Layout, column: int) -> PP_ALIGN:
    return PP_ALIGN.RIGHT if layout.numeric[column] else PP_ALIGN.LEFT


def _fill(
    deck: Deck, cell: Any, text: str, align: PP_ALIGN, shade: str | None, bold: bool = False
) -> None:
    paragraph = cell.text_frame.paragraphs[0]
    paragraph.alignment = align
    deck.add_run(paragraph, text or " ", _TYPE, bold or bool(shade))
    if shade:
        cell.fill.solid()
        cell.fill.fore_color.rgb = rgb(shade)
