"""What an expression needs of its surroundings: a script's data, or a block of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.data.source import ColumnInfo
from mca_cli.expressions.dates import is_date_format
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan
from mca_cli.expressions.values import Texts, Values, among


@dataclass(eq=False)
class Declared:
    """A variable, apart from its values."""

    name: str
    info: ColumnInfo = field(default_factory=ColumnInfo)
    width: int | None = None  # of a declared string

    @property
    def is_date(self) -> bool:
        return is_date_format(self.info.format)

    def padded(self, texts: Texts) -> Texts:
        """As an expression sees them. Outside a script, strings have no width."""
        return texts

    def is_missing(self, values: Values) -> Mask:
        """True where values of this variable are system-missing or user-missing."""
        declared = among(values, self.info.missing_values + ("",) * self.is_date)
        return declared if isinstance(values, Texts) else declared | np.isnan(values)


class Names(Protocol):
    epoch: int | None  # for years of two digits; None for SPSS's automatic one

    def find(self, name: Token) -> Declared: ...

    def spanned(self, span: NameSpan) -> Sequence[Declared]:
        """The variables of `a TO b`."""

    def elements(self, vector: Token) -> Sequence[Declared]: ...


class Cases(Protocol):
    """A `variable` is one that the `Names` of the same surroundings gave."""

    count: int

    def read(self, variable: Any) -> Values: ...

    def case_numbers(self, at: Token) -> Vector: ...

    def lag(self, variable: Any, distance: int, at: Token) -> Values: ...
