"""Find where the cases end, in a sheet that goes on with totals, tallies or notes."""

import re
from collections.abc import Sequence
from statistics import median

from mca_cli.data.detect.header import Row, columns_of, is_number
from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import quoted
from mca_cli.phrases import counted

FOOTER_ROWS = 500  # how many of the last rows may be no cases
_MOST_MODELS = 100  # of the first rows, which show what a case looks like
_FEWEST_MODELS = 10  # with fewer, a column does not show what belongs in it
_MOST_STATISTICS = 5
_FEWEST_SCALES = 3
_LONGEST_SCALE = 10
_FRACTION = re.compile(r"\d[.,]\d")
_TOTAL = re.compile(
    r"(grand |sub)?totals?|totaux|totale|totaal|sum|summe|somme|suma|gesamt|insgesamt", re.I
)
_MEAN = re.compile(r"mean|average|avg|median|moyenne|mittelwert|durchschnitt|media|promedio", re.I)
_NOTE = re.compile(r"(sources?|notes?|base|quelle|fuente|fonte|bron) ?:.*", re.I | re.S)


class FooterFinder:
    """Tells the rows below the data from the cases, as the first rows of the file show them.

    >>> lines = ["cat,3", "dog,5", "cat,4", "dog,1", "Total,13"]
    >>> rows = [Row(line, text.split(",")) for line, text in enumerate(lines, 2)]
    >>> FooterFinder(rows).among(rows)
    [Row(line=6, cells=['Total', '13'])]
    """

    def __init__(self, first_rows: Sequence[Row]) -> None:
        # In a short file the lower half may be the footer itself.
        models = first_rows[: min((len(first_rows) + 1) // 2, _MOST_MODELS)]
        self._usual_cells = median(len(_filled(row)) for row in models)
        self._seen = {index: set(cells) - {""} for index, cells in enumerate(columns_of(models))}
        known = self._seen if len(models) >= _FEWEST_MODELS else {}
        self._closed = {  # columns of numbers or of a few answers, where a new text is a heading
            index
            for index, values in known.items()
            if values and (3 * len(values) <= len(models) or all(map(is_number, values)))
        }
        self._scales = {
            index
            for index, values in known.items()
            if len(values) > 1 and all(re.fullmatch("[0-9]|10", value) for value in values)
        }

    def among(self, last_rows: Sequence[Row]) -> Sequence[Row]:
        """Those of the last rows that are no cases."""
        start = len(last_rows)
        statistics = 0  # a case with a name and numbers looks the same, so there are only a few
        for index in range(len(last_rows) - 1, 0, -1):
            row = last_rows[index]
            if self._is_summary(row) or self._is_heading(row, last_rows[index - 1]):
                start = index
            elif not self._is_sparse(row):
                statistics += 1
                if statistics > _MOST_STATISTICS or not self._is_statistic(row):
                    break
        return last_rows[start:]

    def _is_summary(self, row: Row) -> bool:
        """A row of totals or means, or a note."""
        texts = _texts(row)
        if len(texts) != 1:
            return not texts and self._is_off_the_scales(row)
        ((position, text),) = texts.items()
        if text in self._seen.get(position, ()):  # then it is an answer
            return False
        cells = _filled(row).values()
        name = text.rstrip(": ")
        # "Average" is also an answer, but then it seldom stands alone among fractions.
        has_means = _MEAN.fullmatch(name) and any(map(_FRACTION.search, cells))
        is_note = len(cells) == 1 and _NOTE.fullmatch(text)
        return bool(_TOTAL.fullmatch(name) or has_means or is_note) or self._is_off_the_scales(row)

    def _is_off_the_scales(self, row: Row) -> bool:
        """Sums and means are no steps of a scale and, unlike codes for no answer, they vary."""
        cells = [cell for index, cell in _filled(row).items() if index in self._scales]
        numbers = [NumberStyle(",").parse(cell) for cell in cells if is_number(cell)]
        odd = {n for n in numbers if n % 1 or (n > _LONGEST_SCALE and n not in range(96, 100))}
        return len(odd) >= max(_FEWEST_SCALES, len(cells) / 2)

    def _is_heading(self, row: Row, above: Row) -> bool:
        """Of a small table, which an empty row sets apart from the data."""
        height = 1 + sum(cell.count("\n") for cell in above.cells)
        is_apart = row.line > above.line + height
        return is_apart and self._is_sparse(row) and 2 * self._strangers(row) > len(_filled(row))

    def _is_statistic(self, row: Row) -> bool:
        """Such as the minimum or the standard deviation, below a mean."""
        texts = _texts(row).items()
        return len(texts) == 1 and all(text not in self._seen.get(at, ()) for at, text in texts)

    def _is_sparse(self, row: Row) -> bool:
        return 2 * len(_filled(row)) <= self._usual_cells

    def _strangers(self, row: Row) -> int:
        """How many of its texts do not belong in their columns."""
        texts = _texts(row).items()
        return sum(index in self._closed and text not in self._seen[index] for index, text in texts)


def footer_warning(footer: Sequence[Row]) -> str:
    first = footer[0]
    begins = next(iter((_texts(first) or _filled(first)).values()))
    below = f" and the {counted(len(footer) - 1, 'row')} below it" if footer[1:] else ""
    return (
        f"this row says {quoted(begins)} and looks like totals, tallies or a note, so the cases "
        f"end above it. Delete this row{below} or, if there are cases here, move them up."
    )


def _filled(row: Row) -> dict[int, str]:
    return {index: cell.strip() for index, cell in enumerate(row.cells) if cell.strip()}


def _texts(row: Row) -> dict[int, str]:
    return {index: cell for index, cell in _filled(row).items() if not is_number(cell)}
