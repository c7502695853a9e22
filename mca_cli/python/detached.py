"""An analysis that needs neither its data file nor its fit, and so can be pickled.

A live analysis makes its tables on demand, from blocks that may wait in a temporary file. A
detached one has made them all, and answers the same questions by looking them up.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial

import pyarrow as pa

from mca_cli.data.source import MemorySource, Source
from mca_cli.report.analysis import Analysis, Objects
from mca_cli.report.table import Table, TableKind
from mca_cli.spec.model import TableSpec

# Their printed form is large, and is kept only where the report shows it.
_OF_CASES = ("object_scores", "object_contributions")


class _Cited(MemorySource):
    """What a report says of the data file, with none of its rows."""

    def __init__(self, source: Source) -> None:
        super().__init__(source.name, pa.table({}))
        self.paths = source.paths
        self._known_checksum = source.checksum()

    def checksum(self) -> str | None:
        return self._known_checksum


def detached(analysis: Analysis) -> Analysis:
    plain = Analysis(**{field.name: getattr(analysis, field.name) for field in fields(Analysis)})
    catalogue = {name: _made_kind(analysis, name) for name in analysis.catalogue}
    plain = replace(plain, source=_Cited(analysis.source), catalogue=catalogue, case_data=None)
    exhibits = {name: _made_exhibit(each) for name, each in analysis.exhibits.items()}
    plain = replace(plain, exhibits=exhibits)
    if analysis.objects:
        plots = (*(analysis.spec.plots or ()), *analysis.further_plots)
        groupings = {None, *(plot.by for plot in plots)}
        if analysis.spec.clusters:
            groupings.add("cluster")  # their map needs no `by`
        blocks = {by: list(analysis.objects(by)) for by in groupings}
        plain = replace(plain, objects=partial(_objects, blocks))
    if analysis.covariances_at:
        powers = {analysis.powers, (1.0, 1.0), (1.0, 0.0), (0.0, 1.0)}  # those of every map
        covariances = {each: analysis.covariances_at(each) for each in powers}
        plain = replace(plain, covariances_at=covariances.__getitem__)
    return plain


def _made_kind(analysis: Analysis, name: str) -> TableKind:
    """With the table made whole, in brief, and in each way that the spec asks for it."""
    kind = analysis.catalogue[name]
    asked = [replace(t, name=name) for t in analysis.spec.tables or () if t.name in (name, "all")]
    choices = {TableSpec(name), TableSpec(name, brief="brief" in kind.options), *asked}
    is_printed = bool(asked) or kind.default or name not in _OF_CASES
    tables = {choice: _made(kind.build(choice), is_printed) for choice in choices}
    return kind._replace(build=partial(_table, tables))


def _made_exhibit(exhibit: object) -> object:
    """One that is a function gives a table, which only some formats need."""
    return partial(_same, _made(exhibit(), is_printed=True)) if callable(exhibit) else exhibit


def _same(table: Table | None) -> Table | None:
    return table


def _made(table: Table | None, is_printed: bool) -> Table | None:
    if table is None:
        return None
    blocks = list(table.blocks())
    grids = list(table.grids()) if is_printed else []
    return replace(table, blocks=partial(iter, blocks), grids=partial(iter, grids))


def _table(tables: Mapping[TableSpec, Table | None], choice: TableSpec) -> Table | None:
    return tables.get(choice) or tables[TableSpec(choice.name)]


def _objects(blocks: Mapping[str | None, Sequence[Objects]], by: str | None) -> Iterator[Objects]:
    return iter(blocks[by])
