"""The key `grid`: a two-way table from respondents' ticks or ratings."""

from dataclasses import dataclass

from mca_cli.spec.shapes import ListOf, Record, Text


@dataclass(frozen=True)
class GridSpec:
    pattern: str
    variables: tuple[str, ...] = ()  # empty: every column that the pattern matches
    exclude: tuple[str, ...] = ()
    counts: tuple[str, ...] = ()  # empty: ticks


GRID = Record(
    GridSpec,
    {
        "pattern": (Text(), 'Where a name or label has the two, as in "{column} - {row}".'),
        "variables": (ListOf(Text()), "The columns of the grid."),
        "exclude": (ListOf(Text()), "Rows and columns to leave out."),
        "counts": (ListOf(Text()), "The ratings that count, in place of ticks."),
    },
    short="pattern",
    required=["pattern"],
)
