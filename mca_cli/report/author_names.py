"""The author's names, put in place of numbers wherever people read."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Grid, Heading
from mca_cli.spec.author import Names

# What is in quotes is the user's own text, and is passed over.
_DIMENSION = re.compile(r'“[^”]*”|"[^"]*"|(?<!sample\'s )(?<!its )\b[Dd]imension (\d+)\b', re.I)
_OF_DIMENSIONS = ("Dimension", "Dim.")


def dimension_title(names: Names, number: int) -> str:
    return harmless(names.of_dimension(number).name) or f"Dimension {number}"


def named_text(names: Names, text: str) -> str:
    """A sentence of the program's, with the names of the dimensions.

    >>> from mca_cli.spec.author import DimensionName
    >>> names = Names({"1": DimensionName("Trust")})
    >>> named_text(names, "Dimension 2 is a curve of dimension 1, as “Dimension 1” is.")
    'Dimension 2 is a curve of “Trust”, as “Dimension 1” is.'
    """

    def named(match: re.Match[str]) -> str:
        name = match[1] and names.of_dimension(int(match[1])).name
        return f"“{harmless(name)}”" if name else match[0]

    return _DIMENSION.sub(named, text) if names.dimensions else text


def named_grid(names: Names, clusters: Sequence[str], grid: Grid) -> Grid:
    """A dimension keeps its number beside its name where it heads a row, to show the order."""
    dimensions = {n: f"{n}. {each.name}" for n, each in names.dimensions.items() if each.name}
    by_heading = dict.fromkeys(_OF_DIMENSIONS, dimensions)
    by_heading["Cluster"] = {str(number): name for number, name in enumerate(clusters, 1)}
    lookups = [by_heading.get(heading, {}) for heading in grid.stub]
    rows = grid.rows
    if any(lookups):
        rows = [
            row._replace(stub=tuple(map(lambda own, text: own.get(text, text), lookups, row.stub)))
            for row in rows
        ]
    headings = [_named_heading(names, heading) for heading in grid.headings]
    return replace(grid, title=named_text(names, grid.title), headings=headings, rows=rows)


def _named_heading(names: Names, heading: Heading) -> Heading:
    name = heading.dimension and names.of_dimension(heading.dimension).name
    return heading._replace(path=(*heading.path[:-1], name)) if name else heading
