"""Which column of the file holds each cell of a grid."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from mca_cli.coding.resolve.patterns import columns_matching
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.errors import DataError, SpecError, listed, quoted, suggestion
from mca_cli.notes import Notes
from mca_cli.phrases import counted
from mca_cli.spec.model import Spec

MOST_CELLS = 2_500  # their covariances are held as one matrix
_PARTS = ("{row}", "{column}")

Place = tuple[str, str]  # a row and a column of the table


@dataclass(frozen=True)
class Cells:
    places: Mapping[str, Place]  # by the name of a column, in the file's order

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in self.places.values()))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, column in self.places.values()))

    @property
    def names(self) -> list[str]:
        """Of the file's columns, row after row."""
        by_place = {place: name for name, place in self.places.items()}
        return [by_place[place] for place in product(self.rows, self.columns)]

    @property
    def holes(self) -> int:
        return len(self.rows) * len(self.columns) - len(set(self.places.values()))

    @property
    def is_whole(self) -> bool:
        return min(len(self.rows), len(self.columns)) > 1 and not self.holes

    def without(self, excluded: Sequence[str]) -> "Cells":
        keys = set(map(name_key, excluded))
        places = self.places.items()
        return Cells({name: at for name, at in places if keys.isdisjoint(map(name_key, at))})


def find_cells(spec: Spec, source: Source, notes: Notes) -> Cells:
    assert spec.grid
    grid = spec.grid
    place = spec.origin.of("grid", "pattern")
    if any(grid.pattern.count(part) != 1 for part in _PARTS):
        raise SpecError(
            f"{place}: the pattern needs {{row}} and {{column}}, once each, as in "
            '"{column} - {row}".'
        )
    names = _candidates(spec, source)
    labels = {name: source.info.get(name, ColumnInfo()).label or "" for name in names}
    readings = [
        cells
        for texts in ({name: name for name in names}, labels)
        for cells in _readings(grid.pattern, texts)
    ]
    whole = (cells for cells in readings if cells.without(grid.exclude).is_whole)
    found = next(whole, max(readings, key=lambda cells: (len(cells.places), -cells.holes)))
    if not found.places:
        raise DataError(f"{place}: {_no_match(grid.pattern, labels, source)}")
    _check_excluded(spec, found)
    cells = found.without(grid.exclude)
    _check_whole(cells, place)
    if grid.variables and (unmatched := [name for name in names if name not in found.places]):
        notes.warn(f"the grid's pattern does not match {listed(unmatched, 4)}, which is left out.")
    return cells


def _candidates(spec: Spec, source: Source) -> list[str]:
    assert spec.grid
    chosen = {
        name
        for index, text in enumerate(spec.grid.variables)
        for name in columns_matching(text, source, spec.origin.of("grid", "variables", index))
    }
    return [name for name in source.columns if name in chosen or not spec.grid.variables]


def _readings(pattern: str, texts: Mapping[str, str]) -> Iterator[Cells]:
    """What parts the two may also stand inside one, so a text is cut early, and then late."""
    for anything in (".+?", ".+"):
        expression = re.escape(" ".join(pattern.split()))
        for part in _PARTS:
            expression = expression.replace(re.escape(part), f"(?P<{part[1:-1]}>{anything})")
        fits = re.compile(expression, re.IGNORECASE).fullmatch
        matches = {name: fits(" ".join(text.split())) for name, text in texts.items()}
        yield Cells({n: (m["row"].strip(), m["column"].strip()) for n, m in matches.items() if m})


def _no_match(pattern: str, labels: Mapping[str, str], source: Source) -> str:
    seen = f"The names are like {listed(list(labels), 3)}"
    if texts := list(filter(None, labels.values())):
        seen += f", and the labels like {listed(texts, 3)}"
    return (
        f"{quoted(pattern)} matches no name or label in {source.name}. {seen}. Write one of them "
        "with {row} and {column} in place of what varies. `mca describe` lists the grids."
    )


def _check_excluded(spec: Spec, cells: Cells) -> None:
    assert spec.grid
    known = [*cells.rows, *cells.columns]
    for text in spec.grid.exclude:
        if name_key(text) not in map(name_key, known):
            raise DataError(
                f"{spec.origin.of('grid', 'exclude')}: the grid has no row or column "
                f"{quoted(text)}. {suggestion(text, known)}"
            )


def _check_whole(cells: Cells, place: str) -> None:
    rows = cells.rows
    columns = cells.columns
    matched = (
        f"{place}: the pattern matches {counted(len(cells.places), 'column')} of the file, with "
        f"the rows {listed(rows, 5)} and the columns {listed(columns, 5)}."
    )
    owners: dict[Place, str] = {}
    for name, at in cells.places.items():
        if owners.setdefault(at, name) != name:
            raise DataError(
                f"{matched} Both {quoted(owners[at])} and {quoted(name)} are {cell_name(at)}. "
                "Name one question's columns under `grid.variables`."
            )
    if cells.holes:
        hole = next(at for at in product(rows, columns) if at not in owners)
        raise DataError(
            f"{matched} That leaves {counted(cells.holes, 'hole')}, such as {cell_name(hole)}. "
            "Name one question's columns under `grid.variables`, or list a row or column under "
            "`grid.exclude`."
        )
    if not cells.is_whole:
        raise DataError(f"{matched} A table needs two of each. Widen the pattern.")
    if len(owners) > MOST_CELLS:
        raise DataError(f"{matched} The limit is {MOST_CELLS:,} cells. Exclude some.")


def cell_name(place: Place) -> str:
    return " with ".join(map(quoted, place))
