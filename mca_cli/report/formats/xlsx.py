"""An Excel workbook: a sheet for each table, with numbers at full precision."""

import math
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from mca_cli.errors import OutputError
from mca_cli.report.advice import advice_of, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.formatting import as_it_is, places
from mca_cli.report.layout import Footnotes, Label, Layout, lay_out
from mca_cli.report.naming.variable_names import whole_question
from mca_cli.report.opening_summary import provenance, summary
from mca_cli.report.options import Options
from mca_cli.report.panels import under_headings, widest
from mca_cli.report.paper.outline import Lines, Section, outline, readers_tables
from mca_cli.report.safe_text import distinct, harmless, wrapped
from mca_cli.report.table import Cell, Grid, Style

_SHEET_ROWS = 1_000_000  # Excel's limit, less room for the footnotes
_SHEET_COLUMNS = 16_384
_LONGEST_NAME = 27  # of a sheet: Excel's 31, less room for a number
_LINE = 15  # points
_STRONG = "#DCEBF7"
_WIDEST = 36  # characters
_NOTE_WIDTH = 100
_WASH = "#EEF2F6"
_RULE = "#C5CCD3"
_ALERT = "#D55E00"


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    with TemporaryDirectory(prefix="mca-", ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "report.xlsx")
        book = Book(path, options.decimals, analyses[0].spec.report.font if analyses else None)
        try:
            for number, analysis in enumerate(analyses, 1):
                _add_analysis(book, analysis, f"{number} " if len(analyses) > 1 else "")
            book.workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError under it
        with path.open("rb") as file:
            shutil.copyfileobj(file, stream)


class Book:
    def __init__(self, path: Path, decimals: int, font: str | None, in_order: bool = True) -> None:
        """Rows that are written `in_order` need not stay in memory."""
        settings = {"constant_memory": in_order, "tmpdir": str(path.parent), "use_zip64": True}
        if font:
            settings["default_format_properties"] = {"font_name": font}
        self.workbook = Workbook(path, settings)
        self.workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes each time
        self.decimals = decimals
        self.format = cache(lambda **properties: self.workbook.add_format(properties))

    def add_sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(distinct([*self.workbook.sheetnames, name])[-1])
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, label: Label, style: Any) -> None:
        """Write text that can never be taken for a formula, a link or markup."""
        if label.marks and label.text:
            bold = {"bold": True} if style.bold else {}
            parts = [self.format(**bold), label.text, self.format(font_script=1), label.marks]
            sheet.write_rich_string(row, column, *parts, style)
        elif label.text.startswith("<r>"):  # XlsxWriter would copy it into the file as XML
            sheet.write_rich_string(row, column, "<", "r", label.text[2:], style)
        elif label.plain():
            sheet.write_string(row, column, label.plain(), style)
        else:
            sheet.write_blank(row, column, None, style)


def _add_analysis(book: Book, analysis: Analysis, prefix: str) -> None:
    is_paper = analysis.is_paper
    contents = book.add_sheet(f"{prefix}Contents") if is_paper else None
    tables = readers_tables(analysis) if is_paper else analysis.tables()
    whole = _whole_labels(analysis)
    entries = []
    for table in tables:
        footnotes = Footnotes()
        layouts = (lay_out(_relabelled(grid, whole), footnotes) for grid in table.grids())
        if first := next(layouts, None):
            name = _sheet_name(table.title) if is_paper else table.name
            name = _fitting(prefix + name) if is_paper else prefix + name
            # A paper numbers its tables, and the sheet need not say the title twice.
            is_numbered = is_paper and first.title.text.endswith(harmless(table.title))
            sheet = _TableSheet(book, first.title.text if is_numbered else table.title, name)
            sheet.fill(chain([first], layouts))
            entries.append((sheet.sheets[0].name, harmless(table.title)))
    if contents:
        _fill_contents(book, contents, analysis, entries + _add_prose(book, analysis, prefix))
    else:
        _add_advice(book, analysis, prefix)
        _add_about(book, analysis, prefix)


def _whole_labels(analysis: Analysis) -> dict[str, str]:
    """From the short heading of each variable to its whole question, which a cell has room for."""
    questions = {v.row_heading: whole_question(v.name, v.label) for v in analysis.variables}
    uses = Counter(questions.values())
    return {
        short + ending: question + ending
        for short, question in questions.items()
        for ending in ("", " (suppl.)")
        if uses[question] == 1 and short != question
    }


def _relabelled(grid: Grid, whole: Mapping[str, str]) -> Grid:
    if not whole or "Variable" not in grid.stub:
        return grid
    at = grid.stub.index("Variable")
    rows = []
    for row in grid.rows:
        stub = [
            whole.get(text, text) if place == at else text for place, text in enumerate(row.stub)
        ]
        rows.append(row._replace(stub=tuple(stub)))
    return replace(grid, rows=rows)


def _fitting(name: str) -> str:
    return wrapped(name, _LONGEST_NAME)[0]


def _sheet_name(title: str) -> str:
    return re.sub(r"[\[\]:*?/\\']", " ", harmless(title))


def _add_prose(book: Book, analysis: Analysis, prefix: str) -> list[tuple[str, str]]:
    """A sheet for each section of a paper that is text. Gives their names and titles."""
    sections: dict[str, list[tuple[str, str]]] = {}
    rows: list[tuple[str, str]] = []
    for part in outline(analysis):
        match part:
            case Section(title):
                rows = sections.setdefault(title, [])
            case Statement(topic, text):
                rows.append((topic, harmless(text)))
            case Lines(text):
                rows += [("", line) for line in text.splitlines()]
    return [
        (_add_notes(book, prefix + title, rows).name, title)
        for title, rows in sections.items()
        if rows
    ]


def _fill_contents(
    book: Book, sheet: Any, analysis: Analysis, entries: Sequence[tuple[str, str]]
) -> None:
    sheet.set_column(0, 0, _NOTE_WIDTH)
    book.put(sheet, 0, 0, Label(harmless(analysis.title)), book.format(bold=True, font_size=14))
    link = book.format(font_color="#00629B", underline=1)
    for row, (name, title) in enumerate(entries, 2):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", link, title)


class _TableSheet:
    """The grids of a table, one under another. Those with the same headings share them."""

    def __init__(self, book: Book, title: str, name: str) -> None:
        self.book = book
        self.name = name
        self.title = harmless(title)
        self.widths: dict[int, int] = {}
        self.sheets: list[Any] = []
        self.row = 0

    def fill(self, layouts: Iterable[Layout]) -> None:
        above: Layout | None = None
        for layout in layouts:
            self._measure(layout)
            if above is None:
                self._start_sheet(layout)
            elif layout.spans != above.spans:
                self.row += 1
                self._headings(layout)
                self.sheet.freeze_panes(1, len(layout.stubs))  # the first would now mislead
            if not layout.continued and layout.title.text != self.title:
                self._band(layout)
            self._body(layout)
            above = layout
        self._finish(layout)

    @property
    def sheet(self) -> Any:
        return self.sheets[-1]

    def _measure(self, layout: Layout) -> None:
        if len(layout.numeric) > _SHEET_COLUMNS:
            raise OutputError(
                f"the table {self.name} has {len(layout.numeric):,} columns, and a sheet holds "
                f"{_SHEET_COLUMNS:,}. Write it as CSV or JSON."
            )
        needs = [widest(column) for column in layout.texts(self.book.decimals)]
        for column, width in enumerate(under_headings(layout.spans, needs, 1, 30)):
            # Text beside the figures may be only a letter or a mark.
            least = 7 if column < len(layout.stubs) or layout.numeric[column] else 1
            self.widths[column] = min(max(self.widths.get(column, least), width), _WIDEST)

    def _start_sheet(self, layout: Layout) -> None:
        self.sheets.append(self.book.add_sheet(self.name))
        title = layout.title if layout.title.text == self.title else Label(self.title)
        self.sheet.set_row(0, 1.5 * _LINE)
        self.book.put(self.sheet, 0, 0, title, self.book.format(bold=True, valign="vcenter"))
        self.row = 1
        self._headings(layout)
        self.sheet.freeze_panes(self.row, len(layout.stubs))
        self.sheet.repeat_rows(1, self.row - 1)

    def _headings(self, layout: Layout) -> None:
        numeric = layout.numeric
        for level in range(layout.depth):
            base = {"bold": True, "bg_color": _WASH, "top": int(level == 0)}
            self.sheet.write_row(self.row, 0, [None] * len(numeric), self.book.format(**base))
            for span in (span for span in layout.spans if span.bottom == level + 1):
                leaf = span.bottom == layout.depth
                align = "center" if not leaf else "right" if numeric[span.left] else "left"
                style = self.book.format(**base, align=align, bottom=1 if leaf else 7, shrink=True)
                if span.right - span.left > 1:
                    self.sheet.merge_range(self.row, span.left, self.row, span.right - 1, "", style)
                self.book.put(self.sheet, self.row, span.left, span.label, style)
            self.row += 1

    def _band(self, layout: Layout) -> None:
        self.sheet.set_row(self.row, 1.5 * _LINE)
        self.book.put(self.sheet, self.row, 0, layout.title, self.book.format(bold=True))
        self.row += 1

    def _body(self, layout: Layout) -> None:
        columns = [*layout.stubs, *layout.values]
        kinds: list[Style] = ["text"] * len(layout.stubs)
        properties = [
            self._properties(c, s) for c, s in zip(columns, kinds + layout.styles, strict=True)
        ]
        styles = {
            (total, start): [
                self.book.format(**p, bold=total, top=int(start), top_color=_RULE)
                for p in properties
            ]
            for total in (False, True)
            for start in (False, True)
        }
        for index, cells in enumerate(zip(*columns, strict=True)):
            if self.row >= _SHEET_ROWS:
                self._start_sheet(layout)
            row_styles = styles[index in layout.totals, index in layout.breaks]
            for column, (cell, style) in enumerate(zip(cells, row_styles, strict=True)):
                if (index, column) in layout.strong:
                    style = self.book.format(**properties[column], bold=True, bg_color=_STRONG)
                self._cell(column, cell, layout.marks.get((index, column), ""), style)
            self.row += 1

    def _properties(self, column: Sequence[Cell], style: Style) -> dict[str, Any]:
        if style == "text":
            return {"align": "left", "valign": "top", "text_wrap": True}
        digits = places(column, style, self.book.decimals)
        pattern = "General" if digits is None else f"{0:.{digits}f}"
        return {"align": "right", "valign": "top", "num_format": pattern}

    def _cell(self, column: int, cell: Cell, marks: str, style: Any) -> None:
        if cell is None or isinstance(cell, str | bool) or not math.isfinite(cell):
            label = Label(as_it_is(cell), marks)
            self.book.put(self.sheet, self.row, column, label, style)
        else:
            self.sheet.write_number(self.row, column, cell, style)

    def _finish(self, last: Layout) -> None:
        self.sheet.write_row(self.row, 0, [None] * len(last.numeric), self.book.format(top=1))
        style = self.book.format(font_size=9, font_color="#5B6773")
        for note, letter in last.footnotes.items():
            for line in wrapped(f"{letter}. {note}", _NOTE_WIDTH):
                self.row += 1
                self.book.put(self.sheet, self.row, 0, Label(line), style)
        for sheet in self.sheets:
            for column, width in self.widths.items():
                sheet.set_column(column, column, width * 1.1 + 2)


def _add_advice(book: Book, analysis: Analysis, prefix: str) -> None:
    """The workbook opens on it. It follows the tables, so that programs find them in place."""
    rows = []
    for topic, message, remedy in advice_of(analysis):
        rows.append(
            (topic or "General", f"{message} {remedy_lead(analysis)}" if remedy else message)
        )
        rows += [("", line) for line in remedy.splitlines()]
    if rows:
        first = not any(name.endswith("diagnostics") for name in book.workbook.sheetnames)
        sheet = _add_notes(
            book, f"{prefix}diagnostics", [("Advice", harmless(analysis.title)), *rows]
        )
        sheet.freeze_panes(1, 0)
        sheet.set_tab_color(_ALERT)
        if first:
            sheet.activate()


def _add_about(book: Book, analysis: Analysis, prefix: str) -> None:
    facts, spec = provenance(analysis)
    rows = [
        ("Title", harmless(analysis.title)),
        *([("Method", analysis.method.title)] if spec else []),
        *(("Note", harmless(text)) for text in analysis.notes.preface),
        *summary(analysis),
        *(("Warning", harmless(warning)) for warning in analysis.warnings),
        *facts,
        *(("" if number else "Spec", line) for number, line in enumerate(spec.splitlines())),
    ]
    _add_notes(book, f"{prefix}about", rows)


def _add_notes(book: Book, name: str, rows: Sequence[tuple[str, str]]) -> Any:
    sheet = book.add_sheet(name)
    sheet.set_column(0, 0, 15)
    sheet.set_column(1, 1, _NOTE_WIDTH)
    for row, (topic, text) in enumerate(rows):
        sheet.set_row(row, 15 * len(wrapped(text, _NOTE_WIDTH)))  # not every program fits it
        book.put(sheet, row, 0, Label(topic), book.format(bold=True, valign="top"))
        book.put(sheet, row, 1, Label(text), book.format(text_wrap=True, valign="top"))
    return sheet
