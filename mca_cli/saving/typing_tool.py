"""`save.typing_tool`: a workbook whose formulas give a person's cluster from a few answers.

"One person" and "List" take the answers. A formula finds each on the hidden sheet "Codes", which
gives its row on "Points". The points of those rows are added up, and the highest total wins.
"""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name, xl_range, xl_range_abs, xl_rowcol_to_cell

from mca_cli.data.source import ColumnInfo
from mca_cli.followups.clusters.typing_search import Typing
from mca_cli.report.formats.xlsx import Book
from mca_cli.report.layout import Label
from mca_cli.report.safe_text import harmless
from mca_cli.saving.typing_answers import Asked, asked
from mca_cli.tables.multiple import Fitted

LIST_ROWS = 1_000
FIRST_ROW = 4  # of the list, and of the questions for one person, from 0
_STARTING_ROW = 1  # on "Points", from 0
_NO_ANSWER_ROW = 2
_UNKNOWN = "Check the answers"
_HEADING = {"bold": True, "bg_color": "#EEF2F6", "bottom": 1, "text_wrap": True, "valign": "top"}
# Text, so that an answer such as "1-2" or "=" is not taken for a date or a formula.
_INPUT = {"bg_color": "#FFF9E5", "border": 1, "border_color": "#C5CCD3", "num_format": "@"}
_RESULT = {"bold": True, "bg_color": "#DCEBF7", "align": "left"}


class _Lookup(NamedTuple):
    """Where the formulas find one question."""

    question: Asked
    choices: str
    texts: str
    rows: str
    starts: str
    band_rows: str

    def row_of(self, cell: str) -> str:
        """The answer's row on "Points", or 0. EXACT knows no wildcards, as MATCH would."""
        text = f"LOWER(TRIM({cell}))" if self.question.fold_case else f"TRIM({cell})"
        found = f"SUMPRODUCT(EXACT({self.texts},{text})*{self.rows})"
        if self.question.bands:
            band = f"IFERROR(LOOKUP(VALUE({cell}),{self.starts},{self.band_rows}),0)"
            found = f"IF({found}>0,{found},{band})"
        return f'=IF(TRIM({cell})="",{_NO_ANSWER_ROW + 1},{found})'


def workbook(analysis: Fitted) -> bytes:
    typing: Typing = analysis.exhibits["typing"]
    variables = {variable.name: variable for variable in analysis.fit.variables}
    info = analysis.source.info
    questions = [
        asked(each, variables[each.name], info.get(each.name, ColumnInfo()))
        for each in typing.rule.questions
    ]
    with TemporaryDirectory(prefix="mca-", ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "tool.xlsx")
        book = Book(path, 0, analysis.spec.report.font, in_order=False)
        _Tool(book, typing, questions).fill(analysis.spec.title or "Typing tool")
        book.workbook.close()
        return path.read_bytes()


class _Tool:
    def __init__(self, book: Book, typing: Typing, questions: Sequence[Asked]) -> None:
        self.book = book
        self.typing = typing
        self.titles = typing.rule.titles
        self.questions = questions
        self.one, self.list, self.points, self.codes = map(
            book.add_sheet, ("One person", "List", "Points", "Codes")
        )
        self.last_row = _NO_ANSWER_ROW + sum(len(each.answers) for each in questions)

    def fill(self, title: str) -> None:
        lookups = self._fill_points()
        self._fill_one(title, lookups)
        self._fill_list(title, lookups)
        self.codes.hide()

    def _text(self, sheet: Any, row: int, column: int, text: str, **style: Any) -> None:
        self.book.put(sheet, row, column, Label(text), self.book.format(**style))

    def _fill_points(self) -> list[_Lookup]:
        sheet = self.points
        for column, text in enumerate(["Question", "Answer", *self.titles]):
            align = "left" if column < 2 else "right"
            self._text(sheet, 0, column, harmless(text), align=align, **_HEADING)
        self._text(sheet, _STARTING_ROW, 0, "Everyone starts with")
        sheet.write_row(_STARTING_ROW, 2, self.typing.rule.constants.tolist())
        self._text(sheet, _NO_ANSWER_ROW, 0, "A question with no answer")
        sheet.write_row(_NO_ANSWER_ROW, 2, [0] * len(self.titles))
        sheet.set_column(0, 0, 60)
        sheet.set_column(1, 1, 30)
        sheet.set_column(2, 1 + len(self.titles), 16)
        sheet.freeze_panes(1, 0)
        lookups = []
        first = _NO_ANSWER_ROW + 1
        for position, question in enumerate(self.questions):
            self._text(sheet, first, 0, harmless(question.wording))
            for number, answer in enumerate(question.answers):
                self._text(sheet, first + number, 1, answer)
                sheet.write_row(first + number, 2, question.points[number].tolist())
            lookups.append(self._fill_codes(question, 4 * position, first))
            first += len(question.answers)
        return lookups

    def _fill_codes(self, question: Asked, column: int, first: int) -> _Lookup:
        def row_of(number: int | None) -> int:
            return 1 + (_NO_ANSWER_ROW if number is None else first + number)

        def span(offset: int, length: int) -> str:
            return f"Codes!{xl_range_abs(0, column + offset, max(length - 1, 0), column + offset)}"

        for row, (text, number) in enumerate(question.accepted.items()):
            self._text(self.codes, row, column, text)
            self.codes.write_number(row, column + 1, row_of(number))
        for row, (start, number) in enumerate(question.bands):
            self.codes.write_row(row, column + 2, [start, row_of(number)])
        return _Lookup(
            question,
            choices=f"=Points!{xl_range_abs(first, 1, first + len(question.answers) - 1, 1)}",
            texts=span(0, len(question.accepted)),
            rows=span(1, len(question.accepted)),
            starts=span(2, len(question.bands)),
            band_rows=span(3, len(question.bands)),
        )

    def _total(self, cluster: int, cells: Sequence[str]) -> str:
        """`cells` hold rows of "Points". The total is blank until they can be trusted."""
        letter = xl_col_to_name(2 + cluster)
        points = f"Points!${letter}$1:${letter}${self.last_row + 1}"
        terms = "+".join(f"INDEX({points},{cell})" for cell in cells)
        rows = f"{cells[0]}:{cells[-1]}"
        is_ready = f"AND(MIN({rows})>0,MAX({rows})>{_NO_ANSWER_ROW + 1})"
        return f'=IF({is_ready},Points!${letter}${_STARTING_ROW + 1}+{terms},"")'

    def _winner(self, totals: str) -> str:
        return f'=IF(COUNT({totals})=0,"",MATCH(MAX({totals}),{totals},0))'

    def _name(self, number: str, cells: Sequence[str]) -> str:
        names = f"Points!{xl_range_abs(0, 2, 0, 1 + len(self.titles))}"
        found = f'IF({number}="","",INDEX({names},1,{number}))'
        return f'=IF(MIN({cells[0]}:{cells[-1]})=0,"{_UNKNOWN}",{found})'

    def _opening(self, sheet: Any, title: str, instruction: str) -> None:
        self._text(sheet, 0, 0, harmless(title), bold=True, font_size=14)
        rate = self.typing.hit_rates[-1]
        text = f"{instruction} In a test on unseen cases it was right for {rate:.0%}."
        self._text(sheet, 1, 0, text, font_color="#5B6773")
        sheet.set_landscape()

    def _offer(self, sheet: Any, cells: str, lookup: _Lookup) -> None:
        """Codes and amounts may be typed too, so the list does not refuse what it lacks."""
        sheet.data_validation(
            cells, {"validate": "list", "source": lookup.choices, "show_error": False}
        )

    def _fill_one(self, title: str, lookups: Sequence[_Lookup]) -> None:
        sheet = self.one
        style = self.book.format
        self._opening(sheet, title, "Choose an answer to each question.")
        self._text(sheet, FIRST_ROW - 1, 0, "Question", **_HEADING)
        self._text(sheet, FIRST_ROW - 1, 1, "Answer", **_HEADING)
        cells = []
        for row, lookup in enumerate(lookups, FIRST_ROW):
            wording = harmless(lookup.question.wording)
            self._text(sheet, row, 0, wording, text_wrap=True, valign="vcenter")
            sheet.set_row(row, 6 + 15 * (1 + len(wording) // 70))
            sheet.write_blank(row, 1, None, style(valign="vcenter", **_INPUT))
            answer = xl_rowcol_to_cell(row, 1)
            self._offer(sheet, answer, lookup)
            sheet.write_formula(row, 2, lookup.row_of(answer), None, _NO_ANSWER_ROW + 1)
            cells.append(xl_rowcol_to_cell(row, 2))
        result = FIRST_ROW + len(lookups) + 1
        first = result + 3
        self._text(sheet, result, 0, "Segment", font_size=14, **_RESULT)
        name = self._name(xl_rowcol_to_cell(result, 2), cells)
        sheet.write_formula(result, 1, name, style(font_size=14, **_RESULT), "")
        totals = xl_range(first, 1, first + len(self.titles) - 1, 1)
        sheet.write_formula(result, 2, self._winner(totals), None, "")
        self._text(sheet, first - 1, 0, "The segment with the most points wins", **_HEADING)
        self._text(sheet, first - 1, 1, "Points", **_HEADING)
        for cluster, name in enumerate(self.titles):
            self._text(sheet, first + cluster, 0, harmless(name))
            total = self._total(cluster, cells)
            sheet.write_formula(first + cluster, 1, total, style(align="left"), "")
        sheet.set_column(0, 0, 70)
        sheet.set_column(1, 1, 36)
        sheet.set_column(2, 2, None, None, {"hidden": True})

    def _fill_list(self, title: str, lookups: Sequence[_Lookup]) -> None:
        sheet = self.list
        count = len(lookups)
        self._opening(
            sheet,
            title,
            f"Paste answers or their codes. Past {LIST_ROWS:,}, copy a whole row down.",
        )
        result = 1 + count  # the columns: an id, the answers, the result, and the working
        working = result + 2
        totals = working + count
        wordings = [harmless(lookup.question.wording) for lookup in lookups]
        for column, text in enumerate(["Id", *wordings, "Segment", "Number"]):
            self._text(sheet, FIRST_ROW - 1, column, text, **_HEADING)
        last = FIRST_ROW + LIST_ROWS - 1
        for column, lookup in enumerate(lookups, 1):
            self._text(sheet, FIRST_ROW - 2, column, lookup.question.name, font_color="#5B6773")
            self._offer(sheet, xl_range(FIRST_ROW, column, last, column), lookup)
        blank = self.book.format(**_INPUT)
        shaded = self.book.format(**_RESULT)
        for row in range(FIRST_ROW, last + 1):
            sheet.write_row(row, 0, [None] * result, blank)
            for position, lookup in enumerate(lookups):
                found = lookup.row_of(xl_rowcol_to_cell(row, 1 + position))
                sheet.write_formula(row, working + position, found, None, _NO_ANSWER_ROW + 1)
            cells = [xl_rowcol_to_cell(row, working + position) for position in range(count)]
            for cluster in range(len(self.titles)):
                sheet.write_formula(row, totals + cluster, self._total(cluster, cells), None, "")
            name = self._name(xl_rowcol_to_cell(row, result + 1), cells)
            sheet.write_formula(row, result, name, shaded, "")
            winner = self._winner(xl_range(row, totals, row, totals + len(self.titles) - 1))
            sheet.write_formula(row, result + 1, winner, shaded, "")
        sheet.set_row(FIRST_ROW - 1, 15 * min(1 + max(map(len, wordings)) // 16, 8))
        sheet.set_column(1, result, 20)
        sheet.set_column(working, totals + len(self.titles) - 1, None, None, {"hidden": True})
        sheet.freeze_panes(FIRST_ROW, 1)
