"""One panel of a table as Word's XML. python-docx's cell objects take time quadratic in rows."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from mca_cli.report.layout import Label, Layout
from mca_cli.report.panels import GAP, Panel


class Type(NamedTuple):
    style: str  # of the paragraphs
    points: float
    twips: int  # for a character: enough even where a wide font stands in for Calibri


TYPES = Type("Table Text", 8.5, 106), Type("Small Table Text", 7, 84)

_HEAVY = (8, "1F2933")
_LIGHT = (4, "1F2933")
_HAIR = (2, "B8C0C8")  # eighths of a point, colour
_MOST_KEPT_TOGETHER = 30  # rows


def grid_xml(layout: Layout, texts: list[list[str]], panel: Panel, size: Type) -> str:
    widths = {column: (width + GAP) * size.twips for column, width in panel.items()}
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths.values())
    margins = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    style = size.style.replace(" ", "")
    rows = [*_heading_rows(layout, widths, style), *_body_rows(layout, texts, widths, style)]
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths.values())}" w:type="dxa"/>'
        f"<w:tblBorders>{_border('top', _HEAVY)}{_border('bottom', _HEAVY)}</w:tblBorders>"
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _heading_rows(layout: Layout, widths: Panel, style: str) -> Iterator[str]:
    numeric = layout.numeric
    for level in range(layout.depth):
        cells = []
        spans = (span for span in layout.spans if span.top <= level < span.bottom)
        for span in sorted(spans, key=lambda span: span.left):
            if not (
                under := [w for column, w in widths.items() if span.left <= column < span.right]
            ):
                continue
            leaf = span.bottom == layout.depth
            properties = f'<w:gridSpan w:val="{len(under)}"/>' if len(under) > 1 else ""
            if span.bottom - span.top > 1:
                properties += _merge(level == span.top)
            properties += (
                f"<w:tcBorders>{_border('bottom', _LIGHT if leaf else _HAIR)}</w:tcBorders>"
            )
            properties += '<w:vAlign w:val="bottom"/>'
            align = "center" if not leaf else "right" if numeric[span.left] else "left"
            label = span.label if level == span.top else Label("")
            cells.append(
                _cell(sum(under), properties, _paragraph(label, style, align, False, True))
            )
        yield f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"


def _body_rows(layout: Layout, texts: list[list[str]], widths: Panel, style: str) -> Iterator[str]:
    aligns = ["right" if numeric else "left" for numeric in layout.numeric]
    count = len(texts[0])
    for row in range(count):
        rule = ""
        if row in layout.breaks:
            rule = f"<w:tcBorders>{_border('top', _HAIR)}</w:tcBorders>"
        keep = count <= _MOST_KEPT_TOGETHER and (row < count - 1 or bool(layout.footnotes))
        cells = []
        for column, width in widths.items():
            label = Label(texts[column][row], layout.marks.get((row, column), ""))
            merge = ""
            if column < len(layout.runs):
                merge = _merge(row in layout.runs[column])
            bold = row in layout.totals or (row, column) in layout.strong
            paragraph = _paragraph(label, style, aligns[column], bold, keep)
            cells.append(_cell(width, merge + rule, paragraph))
        yield f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>"


def _cell(width: int, properties: str, paragraph: str) -> str:
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{properties}</w:tcPr>{paragraph}</w:tc>'
    )


def _paragraph(label: Label, style: str, align: str, bold: bool, keep_with_next: bool) -> str:
    runs = [(label.text, "<w:b/>" * bold), (label.marks, '<w:vertAlign w:val="superscript"/>')]
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>'
        f'{"<w:keepNext/>" * keep_with_next}<w:jc w:val="{align}"/></w:pPr>'
        + "".join(
            f'<w:r><w:rPr>{form}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'
            for text, form in runs
            if text
        )
        + "</w:p>"
    )


def _merge(first: bool) -> str:
    return f'<w:vMerge w:val="{"restart" if first else "continue"}"/>'


def _border(side: str, line: tuple[int, str]) -> str:
    return f'<w:{side} w:val="single" w:sz="{line[0]}" w:space="0" w:color="{line[1]}"/>'
