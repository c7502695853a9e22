"""Which cases are analysed, which are supplementary, and what each weighs."""

from dataclasses import dataclass

from mca_cli.sums import Additive


@dataclass(frozen=True)
class Count(Additive):
    cases: int = 0
    weighted: float = 0.0


@dataclass(frozen=True)
class CaseCounts(Additive):
    """Every row of the data, counted once."""

    complete: Count = Count()
    with_missing: Count = Count()
    supplementary: Count = Count()
    unanswered: Count = Count()  # reported as supplementary
    filtered: Count = Count()
    weightless: Count = Count()
    listwise: Count = Count()

    @property
    def active(self) -> Count:
        return self.complete + self.with_missing

    @property
    def excluded(self) -> Count:
        return self.filtered + self.weightless + self.listwise
