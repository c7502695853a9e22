"""Sets of values, such as `1, 3 THRU HI, SYSMIS`, for RECODE, COUNT and MISSING VALUES."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, among, as_text
from mca_cli.spec.model import Range
from mca_cli.syntax.interpreter.working_data import ScriptVariable


class InputValues(NamedTuple):
    start: Token
    items: tuple[float | str | Range, ...]
    keywords: frozenset[str]  # of MISSING, SYSMIS and ELSE

    @property
    def listed(self) -> tuple[str | Range, ...]:
        return tuple(item if isinstance(item, Range) else as_text(item) for item in self.items)

    def matches(self, variable: ScriptVariable, values: Values) -> Mask:
        is_string = isinstance(values, Texts)
        if any(isinstance(item, str) != is_string for item in self.items):
            kind = "a string variable, so put" if is_string else "numeric, so do not put"
            raise self.start.error(f"{quoted(variable.name)} is {kind} its values in quotes.")
        found = among(values, self.listed) | ("ELSE" in self.keywords)
        if "MISSING" in self.keywords:
            found |= variable.is_missing(values)
        if "SYSMIS" in self.keywords and not isinstance(values, Texts):
            found |= np.isnan(values)
        return found


def parse_value_set(cursor: Cursor, closing: str, keywords: Collection[str] = ()) -> InputValues:
    start = cursor.peek()
    items = []
    found = set()
    for token in cursor.until(closing):
        if token.kind == "word" and keywords and not _at_lowest(cursor):
            found.add(cursor.keyword(keywords))
        else:
            items.append(_value_or_range(cursor))
    return InputValues(start, tuple(items), frozenset(found))


def _at_lowest(cursor: Cursor) -> bool:
    return cursor.at("LO", "LOWEST")


def _value_or_range(cursor: Cursor) -> float | str | Range:
    start = cursor.peek()
    low = -math.inf if cursor.accept("LO", "LOWEST") else cursor.value()
    if isinstance(low, str) or (math.isfinite(low) and not cursor.at("THRU")):
        return low
    cursor.expect("THRU")
    high = math.inf if cursor.accept("HI", "HIGHEST") else cursor.number()
    if low > high:
        raise start.error("this range runs downwards. Put the lower end before THRU.")
    return Range(low, high)
