"""What an analysis has to say beside its tables."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Advice(NamedTuple):
    """A doubt about a correct result. Unlike a warning, it does not fail --strict."""

    kind: str
    message: str
    remedy: str = ""  # lines of YAML where a key helps
    dimension: int | None = None  # from 1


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

    def put_first(self, earlier: "Notes") -> None:
        self.warnings[:0] = earlier.warnings
        self.advice[:0] = earlier.advice
        self.preface[:0] = earlier.preface
