"""Input formats, such as F8.2 and A12: how the text of a field becomes a value."""

import math
import re
from dataclasses import dataclass

from mca_cli.data.numbers import NumberStyle
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.limits import STRING_WIDTH

FORMAT = re.compile(r"([A-Z]+)([0-9]{0,5})(?:\.([0-9]{1,2}))?")
_NUMERIC = ("F", "E", "N", "COMMA", "DOT", "DOLLAR", "PCT")
_DATES = re.compile(r"[AEJS]?DATE|DATETIME|[DM]?TIME|YMDHMS|MOYR|QYR|WKYR|WKDAY|MONTH")
_STYLES = {
    "COMMA": NumberStyle(".", ","),
    "DOLLAR": NumberStyle(".", ","),
    "DOT": NumberStyle(",", "."),
}


@dataclass(frozen=True)
class InputFormat:
    kind: str = "AUTO"  # "A", a numeric format, or "AUTO" to tell from the values
    width: int | None = None
    decimals: int = 0
    implied: bool = False  # in fixed columns, 123 with one decimal is 12.3
    numeric_share: float = 1.0  # AUTO: this share of numbers makes a variable numeric
    date: bool = False  # read as "A": nothing here computes with dates

    @property
    def is_plain(self) -> bool:
        """Whether numbers are written as any program would read them."""
        return self.kind in ("AUTO", "F", "E", "N") and not (self.implied and self.decimals)

    def parse(self, text: str, style: NumberStyle) -> float:
        """The number in a field, or NaN."""
        style = _STYLES.get(self.kind, style)
        text = text.strip()
        if style.thousands and self.kind in _STYLES:  # these drop the mark wherever it stands
            digits, point, decimals = text.partition(style.decimal)
            if style.thousands in decimals:
                return math.nan
            text = digits.replace(style.thousands, "") + point + decimals
        if self.kind in ("DOLLAR", "PCT"):
            text = text.replace("$", "").removesuffix("%")
        whole = self.implied and style.decimal not in text and "e" not in text.lower()
        return style.parse(text) / (10.0**self.decimals if whole else 1)


def parse_format(cursor: Cursor) -> InputFormat:
    token = cursor.peek()
    match = FORMAT.fullmatch(token.key)
    if not match:
        raise cursor.expected("a format such as F8.2 or A12")
    kind = match[1]
    width = int(match[2]) if match[2] else None
    date = bool(_DATES.fullmatch(kind))
    if not date and kind not in (*_NUMERIC, "A", "AUTO"):
        raise token.unsupported(f"the format {quoted(token.text)}", "Use F or A.")
    if width is not None and not 1 <= width <= STRING_WIDTH:
        raise token.error(f"a format's width is from 1 to {STRING_WIDTH:,}.")
    cursor.take()
    return InputFormat("A" if date else kind, width, int(match[3] or 0), date=date)
