"""Results that add across blocks of rows."""

from dataclasses import dataclass, fields
from typing import Self


@dataclass(frozen=True)
class Additive:
    """A dataclass that adds field by field. Sets and mappings add by union."""

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return type(self)(*(a | b if type(a) in (frozenset, dict) else a + b for a, b in pairs))
