"""How a report is shown, as against what it holds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    decimals: int = 3
    width: int | None = None  # of the terminal; None gives 80 columns
    colour: bool = False
    text_map: bool = False  # end a text report with a map drawn in characters
