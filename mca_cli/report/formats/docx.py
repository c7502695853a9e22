"""A Word document whose tables and figures are ready to paste into a paper."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import BinaryIO

from docx import Document as new_document
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor, Twips

from mca_cli.report.advice import advice_of, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.report.formats.docx_grid import TYPES, grid_xml
from mca_cli.report.formats.office import open_template, undated
from mca_cli.report.layout import Layout, abridged
from mca_cli.report.opening_summary import provenance, subtitle, summary
from mca_cli.report.options import Options
from mca_cli.report.panels import GAP, panels, widest
from mca_cli.report.paper.outline import Figure, Lines, Section, outline
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Table
from mca_cli.spec.author import Report

_MOST_ROWS = 1_000  # of one grid
_MOST_CELLS = 20_000  # of one table
_PAGE = (Mm(210), Mm(297))
_MARGIN = Mm(22)
_TALLEST_FIGURE = Mm(148)  # unless its size was asked for
_PAGE_HEIGHT = Mm(220)

_INK = "1F2933"
_MUTED = "5B6773"
_ACCENT = "00629B"
# Font, size, colour, and the space before and after, in points.
_STYLES = {
    "Normal": ("Calibri", 10.5, _INK, 0, 6),
    "Title": ("Calibri", 22, _INK, 0, 4),
    "Subtitle": ("Calibri", 12, _ACCENT, 0, 12),
    "Heading 1": ("Calibri", 14, _ACCENT, 20, 2),
    "Caption": ("Calibri", 10, _INK, 14, 4),
    **{size.style: ("Calibri", size.points, _INK, 1.5, 1.5) for size in TYPES},
    "Note": ("Calibri", 8, _MUTED, 3, 0),
    "Spec": ("Consolas", 8.5, _INK, 0, 0),
}


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    report = analyses[0].spec.report if analyses else Report()
    document = open_template(analyses, (".docx", ".dotx"), new_document)
    if document:
        for element in document.element.body.xpath("*[not(self::w:sectPr)]"):
            element.getparent().remove(element)
        _set_styles(document, report, keep_own=True)
    else:
        document = _blank_document()
        _set_styles(document, report, keep_own=False)
    for index, analysis in enumerate(analyses):
        title = document.add_paragraph(harmless(analysis.title), "Title")
        title.paragraph_format.page_break_before = index > 0
        (_add_paper if analysis.is_paper else _add_analysis)(document, analysis, options)
    saved = io.BytesIO()
    document.save(saved)
    stream.write(undated(saved))


def _blank_document() -> Document:
    document = new_document()
    section = document.sections[0]
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin = _MARGIN
    properties = document.core_properties
    properties.author = properties.comments = ""
    properties.created = properties.modified = datetime(2000, 1, 1)
    return document


def _set_styles(document: Document, report: Report, keep_own: bool) -> None:
    """A template keeps its own styles, and those that it lacks take its font."""
    accent = report.colors[0].lstrip("#") if report.colors else _ACCENT
    for name, (font, size, colour, before, after) in _STYLES.items():
        if name in document.styles and keep_own:
            continue
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        for inherited in style.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
            inherited.getparent().remove(inherited)
        if name == "Spec":
            style.font.name = font
        elif keep_own:
            style.base_style = document.styles["Normal"] if name != "Normal" else None
        else:
            style.font.name = report.font or font
        style.font.size = Pt(size)
        style.font.italic = False
        style.font.color.rgb = RGBColor.from_string(accent if colour == _ACCENT else colour)
        spacing = style.paragraph_format
        spacing.space_before = Pt(before)
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1
    document.styles["Caption"].paragraph_format.keep_with_next = True


def _text_width(document: Document) -> int:
    section = document.sections[-1]
    margins = (section.left_margin or _MARGIN) + (section.right_margin or _MARGIN)
    return (section.page_width or _PAGE[0]) - margins


def _add_paper(document: Document, analysis: Analysis, options: Options) -> None:
    for part in outline(analysis, draw_gallery(analysis, own_fonts=True).charts):
        match part:
            case Section(title, on_new_page):
                document.add_heading(title).paragraph_format.page_break_before = on_new_page
            case Statement():
                _add_statements(document, [part])
            case Lines(text):
                document.add_paragraph(text, "Spec").paragraph_format.space_after = Pt(8)
            case Figure(title, chart):
                _add_figure(document, chart, title)
            case Table():
                _add_table(document, part, options)


def _add_table(document: Document, table: Table, options: Options) -> None:
    layouts, note = abridged(table.grids(), _MOST_ROWS, _MOST_CELLS)
    for layout in layouts:
        _add_grid(document, layout, options.decimals)
    if note:
        document.add_paragraph(note, "Note")


def _add_analysis(document: Document, analysis: Analysis, options: Options) -> None:
    gallery = draw_gallery(analysis, own_fonts=True)
    if method := subtitle(analysis):
        document.add_paragraph(method, "Subtitle")
    _add_opening(document, analysis)
    warnings = [*analysis.warnings, *gallery.notes]
    _add_statements(document, [*summary(analysis), *(Statement("Warning", w) for w in warnings)])
    if gallery.charts:
        document.add_heading("Figures")
    for chart in gallery.charts:
        _add_figure(document, chart, chart.title)
    document.add_heading("Tables")
    for table in analysis.tables():
        _add_table(document, table, options)
    facts, spec = provenance(analysis)
    document.add_heading("To Repeat This Run")
    _add_statements(document, facts)
    if spec:
        document.add_paragraph(spec, "Spec")


def _add_opening(document: Document, analysis: Analysis) -> None:
    for text in analysis.notes.preface:
        is_item = text.startswith("  ") and "List Bullet" in document.styles
        document.add_paragraph(harmless(text.strip()), "List Bullet" if is_item else None)
    for _, message, remedy in advice_of(analysis):
        text = f"{message} {remedy_lead(analysis)}" if remedy else message
        _add_statements(document, [Statement("Advice", text)])
        if remedy:
            lines = document.add_paragraph(remedy, "Spec").paragraph_format
            lines.left_indent = Mm(6)
            lines.space_after = Pt(8)


def _add_statements(document: Document, statements: Iterable[Statement]) -> None:
    for topic, text in statements:
        paragraph = document.add_paragraph()
        if topic:
            paragraph.add_run(f"{topic}. ").bold = True
        paragraph.add_run(harmless(text))


def _add_figure(document: Document, chart: Chart, title: str) -> None:
    document.add_paragraph(title, "Caption")
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    width, height = chart.bounds.size
    scale = 1 if chart.width else 0.85  # a width that was asked for is kept
    tallest = _PAGE_HEIGHT if chart.sheet.height else _TALLEST_FIGURE
    scale = 1 if chart.sheet.height else scale
    shown = min(Pt(width * scale), _text_width(document), int(tallest * width / height))
    picture = paragraph.add_run().add_picture(chart.embedded(shown / Pt(1)), shown)
    picture._inline.docPr.set("descr", chart.title)  # for screen readers
    document.add_paragraph(chart.caption, "Note")


def _add_grid(document: Document, layout: Layout, decimals: int) -> None:
    texts = layout.texts(decimals)
    needs = [widest(column) for column in layout.marked_texts(decimals)]
    fits = [
        (size, panels(layout, needs, _text_width(document) // Twips(size.twips) - GAP))
        for size in TYPES
    ]
    size, parts = min(fits, key=lambda fit: len(fit[1]))  # small type only if it saves a panel
    for index, panel in enumerate(parts):
        caption = document.add_paragraph(layout.title.text, "Caption")
        caption.add_run(layout.title.marks).font.superscript = True
        caption.add_run(" (continued)" if index else "")
        caption._p.addnext(parse_xml(grid_xml(layout, texts, panel, size)))
    for note, letter in layout.footnotes.items():
        document.add_paragraph(f"{letter}. {note}", "Note")
