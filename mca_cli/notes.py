"""What an analysis has to say beside its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Advice(NamedTuple):
    """A doubt about a correct result. Unlike a warning, it does not fail --strict."""

    kind: str
    message: str
    remedy: str = ""  # lines of YAML where a key helps
    dimension: int | None = None  # from 1


@dataclass(frozen=True)
class Acceptance:
    """Advice that the author has weighed."""

    kind: str
    dimension: int | None = None  # None: on any dimension

    def covers(self, advice: Advice) -> bool:
        return self.kind == advice.kind and self.dimension in (None, advice.dimension)


@dataclass
class Notes:
    """The one collector of an analysis, from the reading of its data to its saved files."""

    warnings: list[str] = field(default_factory=list)
    advice: list[Advice] = field(default_factory=list)
    preface: list[str] = field(default_factory=list)  # what a report for the eye begins with

    def warn(self, *warnings: str) -> None:
        self.warnings += warnings

    def advise(self, *advice: Advice) -> None:
        self.advice += advice

    def heeded(self, accepted: Sequence[Acceptance]) -> list[Advice]:
        """The advice that the author has not set aside."""
        return [each for each in self.advice if not any(a.covers(each) for a in accepted)]

    def put_first(self, earlier: "Notes") -> None:
        self.warnings[:0] = earlier.warnings
        self.advice[:0] = earlier.advice
        self.preface[:0] = earlier.preface
