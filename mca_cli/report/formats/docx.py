"""A Word document whose tables and figures are ready to paste into a paper."""

import io
import zipfile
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
from mca_cli.report.layout import Layout, abridged
from mca_cli.report.opening_summary import provenance, subtitle, summary
from mca_cli.report.options import Options
from mca_cli.report.panels import GAP, panels, widest
from mca_cli.report.safe_text import harmless

_MOST_ROWS = 1_000  # of one grid
_MOST_CELLS = 20_000  # of one table
_PAGE = (Mm(210), Mm(297))
_MARGIN = Mm(22)
_TEXT_WIDTH = _PAGE[0] - 2 * _MARGIN
_TALLEST_FIGURE = Mm(148)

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
    document = _blank_document()
    for index, analysis in enumerate(analyses):
        title = document.add_paragraph(harmless(analysis.title), "Title")
        title.paragraph_format.page_break_before = index > 0
        _add_analysis(document, analysis, options)
    saved = io.BytesIO()
    document.save(saved)
    stream.write(_undated(saved))


def _blank_document() -> Document:
    document = new_document()
    section = document.sections[0]
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin = _MARGIN
    properties = document.core_properties
    properties.author = properties.comments = ""
    properties.created = properties.modified = datetime(2000, 1, 1)
    for name, (font, size, colour, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        for inherited in style.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
            inherited.getparent().remove(inherited)
        style.font.name = font
        style.font.size = Pt(size)
        style.font.italic = False
        style.font.color.rgb = RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before = Pt(before)
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1
    document.styles["Caption"].paragraph_format.keep_with_next = True
    return document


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
        _add_figure(document, chart)
    document.add_heading("Tables")
    for table in analysis.tables():
        layouts, note = abridged(table.grids(), _MOST_ROWS, _MOST_CELLS)
        for layout in layouts:
            _add_grid(document, layout, options.decimals)
        if note:
            document.add_paragraph(note, "Note")
    facts, spec = provenance(analysis)
    document.add_heading("To Repeat This Run")
    _add_statements(document, facts)
    if spec:
        document.add_paragraph(spec, "Spec")


def _add_opening(document: Document, analysis: Analysis) -> None:
    for text in analysis.notes.preface:
        document.add_paragraph(harmless(text.strip()), "List Bullet" if text[:2] == "  " else None)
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
        paragraph.add_run(f"{topic}. ").bold = True
        paragraph.add_run(harmless(text))


def _add_figure(document: Document, chart: Chart) -> None:
    document.add_paragraph(chart.title, "Caption")
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    width, height = chart.bounds.size
    scale = 1 if chart.width else 0.85  # a width that was asked for is kept
    shown = min(Pt(width * scale), _TEXT_WIDTH, int(_TALLEST_FIGURE * width / height))
    picture = paragraph.add_run().add_picture(io.BytesIO(chart.image("png")), shown)
    picture._inline.docPr.set("descr", chart.title)  # for screen readers
    document.add_paragraph(chart.caption, "Note")


def _add_grid(document: Document, layout: Layout, decimals: int) -> None:
    texts = layout.texts(decimals)
    needs = [widest(column) for column in layout.marked_texts(decimals)]
    fits = [(size, panels(layout, needs, _TEXT_WIDTH // Twips(size.twips) - GAP)) for size in TYPES]
    size, parts = min(fits, key=lambda fit: len(fit[1]))  # small type only if it saves a panel
    for index, panel in enumerate(parts):
        caption = document.add_paragraph(layout.title.text, "Caption")
        caption.add_run(layout.title.marks).font.superscript = True
        caption.add_run(" (continued)" if index else "")
        caption._p.addnext(parse_xml(grid_xml(layout, texts, panel, size)))
    for note, letter in layout.footnotes.items():
        document.add_paragraph(f"{letter}. {note}", "Note")


def _undated(package: io.BytesIO) -> bytes:
    """The same archive without the time of day, so that a run can be compared with the last."""
    copy = io.BytesIO()
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return copy.getvalue()
