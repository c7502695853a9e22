"""One table as HTML."""

from collections.abc import Iterator
from html import escape

from markupsafe import Markup

from mca_cli.report.layout import Label, Layout, Span
from mca_cli.report.options import Options

_LEAST_TO_SORT = 5  # rows


def grid_html(layout: Layout, options: Options) -> Markup:
    body = len(layout.stubs[0]) - len(layout.totals)
    sortable = body >= _LEAST_TO_SORT and min(layout.totals, default=body) >= body
    notes = (
        f"<p><sup>{letter}</sup> {escape(note)}</p>" for note, letter in layout.footnotes.items()
    )
    return Markup(
        f'<div class="scroll"><table{" data-sortable" * sortable}>'
        f"<caption>{_label(layout.title)}</caption>\n"
        f"<thead>{''.join(_heading_rows(layout))}</thead>\n"
        f"<tbody>\n{''.join(_body_rows(layout, options.decimals))}</tbody></table></div>\n"
        f'<div class="notes">{"".join(notes)}</div>'
    )


def _label(label: Label) -> str:
    return escape(label.text) + (label.marks and f"<sup>{label.marks}</sup>")


def _heading_rows(layout: Layout) -> Iterator[str]:
    numeric = layout.numeric
    for level in range(layout.depth):
        spans = sorted((s for s in layout.spans if s.top == level), key=lambda span: span.left)
        cells = (_heading(s, s.bottom == layout.depth, numeric[s.left]) for s in spans)
        yield f"<tr>{''.join(cells)}</tr>"


def _heading(span: Span, leaf: bool, numeric: bool) -> str:
    sizes = {"colspan": span.right - span.left, "rowspan": span.bottom - span.top}
    extent = "".join(f' {name}="{size}"' for name, size in sizes.items() if size > 1)
    if not leaf:
        return f'<th class="span"{extent}><div>{_label(span.label)}</div></th>'
    kind = "" if numeric else ' class="text"'
    return f'<th scope="col" data-column="{span.left}"{kind}{extent}>{_label(span.label)}</th>'


def _body_rows(layout: Layout, decimals: int) -> Iterator[str]:
    columns = [list(map(escape, column)) for column in layout.texts(decimals)]
    for (row, stub), marks in layout.marks.items():
        columns[stub][row] += f"<sup>{marks}</sup>"
    cells = ['<th scope="row">{}</th>'] * len(layout.stubs) + [
        '<td class="text">{}</td>' if style == "text" else "<td>{}</td>" for style in layout.styles
    ]
    template = "".join(cells)
    for index, texts in enumerate(zip(*columns, strict=True)):
        kinds = ["total"] * (index in layout.totals) + ["break"] * (index in layout.breaks)
        opening = f'<tr class="{" ".join(kinds)}">' if kinds else "<tr>"
        yield f"{opening}{template.format(*texts)}</tr>\n"
