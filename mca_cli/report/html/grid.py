"""One table as HTML."""

from collections.abc import Iterator
from html import escape

from markupsafe import Markup

from mca_cli.report.layout import Label, Layout, Span
from mca_cli.report.options import Options
from mca_cli.report.panels import extent, under_headings, widest

_LEAST_TO_SORT = 5  # rows
_WIDE = 130  # characters; such a table scrolls anyway, so wrapping its labels gains nothing


def grid_html(layout: Layout, options: Options) -> Markup:
    texts = layout.texts(options.decimals)
    width = extent(under_headings(layout.spans, [min(widest(c), 24) for c in texts], 3, 24))
    traits = " data-wide" if width > _WIDE else ""
    if len(texts[0]) - len(layout.totals) >= _LEAST_TO_SORT:
        traits += " data-sortable"
    notes = (
        f"<p><sup>{letter}</sup> {escape(note)}</p>" for note, letter in layout.footnotes.items()
    )
    return Markup(
        f'<div class="scroll"><table style="--characters: {width}"{traits}>'
        f"<caption>{label_html(layout.title)}</caption>\n"
        f"<thead>{''.join(_heading_rows(layout))}</thead>\n"
        f"<tbody>\n{''.join(_body_rows(layout, texts))}</tbody></table></div>\n"
        f'<div class="notes">{"".join(notes)}</div>'
    )


def label_html(label: Label) -> str:
    return escape(label.text) + (label.marks and f"<sup>{label.marks}</sup>")


def _heading_rows(layout: Layout) -> Iterator[str]:
    numeric = layout.numeric
    for level in range(layout.depth):
        spans = sorted((s for s in layout.spans if s.top == level), key=lambda span: span.left)
        cells = (_heading(s, s.bottom == layout.depth, numeric[s.left]) for s in spans)
        yield f"<tr>{''.join(cells)}</tr>"


def _heading(span: Span, leaf: bool, numeric: bool) -> str:
    sizes = {"colspan": span.right - span.left, "rowspan": span.bottom - span.top}
    reach = "".join(f' {name}="{size}"' for name, size in sizes.items() if size > 1)
    if not leaf:
        return f'<th class="span"{reach}><div>{label_html(span.label)}</div></th>'
    kind = "" if numeric else ' class="text"'
    return f'<th scope="col" data-column="{span.left}"{kind}{reach}>{label_html(span.label)}</th>'


def _body_rows(layout: Layout, unescaped: list[list[str]]) -> Iterator[str]:
    columns = [list(map(escape, column)) for column in unescaped]
    for (row, stub), marks in layout.marks.items():
        columns[stub][row] += f"<sup>{marks}</sup>"
    for row, column in layout.strong:
        columns[column][row] = f"<strong>{columns[column][row]}</strong>"
    outer = len(layout.runs)
    cells = ['<td class="text">{}</td>' if s == "text" else "<td>{}</td>" for s in layout.styles]
    template = "".join(['<th scope="row">{}</th>', *cells])
    for row, texts in enumerate(zip(*columns, strict=True)):
        kinds = []
        if row in layout.totals:
            kinds.append("total")
        if row in layout.breaks:
            kinds.append("break")
        opening = f'<tr class="{" ".join(kinds)}">' if kinds else "<tr>"
        labels = "".join(
            f'<th scope="row" rowspan="{runs[row] - row}">{text}</th>'
            for runs, text in zip(layout.runs, texts, strict=False)
            if row in runs
        )
        yield f"{opening}{labels}{template.format(*texts[outer:])}</tr>\n"
