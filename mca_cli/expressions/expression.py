"""An expression outside a script, as in a spec. It sees one case at a time, so blocks will do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.data.source import ColumnInfo, name_key
from mca_cli.errors import DataError, SpecError, quoted, suggestion
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.evaluation import bind
from mca_cli.expressions.functions import identify
from mca_cli.expressions.scope import Declared
from mca_cli.expressions.tokens import Command, Line, Token, tokenize_fragment
from mca_cli.expressions.tree import Call, Constant, Name, NameSpan, Node, parse_expression, walk
from mca_cli.expressions.values import Values

_LOOKS_BACK = "{} depends on the order of the cases, so only an SPSS script can use it."


@dataclass(frozen=True)
class Expression:
    text: str
    tree: Node = field(compare=False, repr=False)
    doubts: tuple[str, ...] = field(compare=False)  # warnings: what is legal, but hardly meant

    @classmethod
    def parse(cls, text: str, place: str) -> "Expression":
        """`place` begins each message, now and when the expression is evaluated."""
        tokens = tokenize_fragment(Line(place, 0, " ".join(text.splitlines())), with_columns=True)
        if not tokens:
            raise SpecError(f"{place}: the expression is empty. Write one, such as a + b.")
        cursor = Cursor(Command(tokens, name="the expression"))
        tree = parse_expression(cursor)
        cursor.finish()
        for node in walk(tree):
            if isinstance(node, Name) and node.token.key == "$CASENUM":
                raise node.token.error(_LOOKS_BACK.format("$CASENUM"))
            if isinstance(node, Constant) and node.token.key == "$TIME":
                raise node.token.error("$TIME changes with each run. Give a date by DATE.DMY.")
            if isinstance(node, Call) and identify(node.token)[0] == "LAG":
                raise node.token.error(_LOOKS_BACK.format("LAG"))
        return cls(text, tree, tuple(f"{place}: {doubt}" for _, doubt in cursor.doubts))

    def uses(self, columns: Sequence[str]) -> list[str]:
        """Those of a file's columns that are needed, in its order and spelling."""
        names = _Columns(columns, {})
        bind(self.tree, names)
        return [column for column in columns if column in names.used]

    def evaluate(
        self, columns: Mapping[str, Values], count: int, info: Mapping[str, ColumnInfo] = {}
    ) -> Values:
        """A value for each of `count` cases. The result may be read-only.

        `columns` has at least what `uses` gave, in that order. `info` has user-missing values.
        """
        formula = bind(self.tree, _Columns(list(columns), info))
        with np.errstate(all="ignore"):  # what has no result is missing
            return formula(_Block(columns, count))


class _Columns:
    epoch: int | None = None  # of SET EPOCH

    def __init__(self, columns: Sequence[str], info: Mapping[str, ColumnInfo]) -> None:
        self.used: set[str] = set()
        self._columns = list(columns)
        self._by_key = {name_key(column): column for column in reversed(columns)}
        self._info = info

    def find(self, name: Token) -> Declared:
        column = name.text if name.text in self._columns else self._by_key.get(name_key(name.text))
        if column is None:
            hint = suggestion(name.text, self._columns)
            raise name.error(f"there is no column {quoted(name.text)}. {hint}", DataError)
        self.used.add(column)
        return Declared(column, self._info.get(column, ColumnInfo()))

    def spanned(self, span: NameSpan) -> list[Declared]:
        ends = span.first, span.last or span.first
        first, last = (self._columns.index(self.find(end).name) for end in ends)
        if first > last:
            raise span.first.error(
                f"{quoted(ends[0].text)} comes after {quoted(ends[1].text)} in the data. "
                "Swap them around TO."
            )
        return [self.find(span.first._replace(text=c)) for c in self._columns[first : last + 1]]

    def elements(self, vector: Token) -> list[Declared]:
        raise vector.error("only an SPSS script has vectors.")


@dataclass
class _Block:
    columns: Mapping[str, Values]
    count: int

    def read(self, variable: Declared) -> Values:
        return self.columns[variable.name]

    def case_numbers(self, at: Token) -> Vector:
        raise at.error(_LOOKS_BACK.format(at.key))

    def lag(self, variable: Declared, distance: int, at: Token) -> Values:
        raise at.error(_LOOKS_BACK.format(at.key))
