"""Where a spec names `cluster` as if it were a column, though only the analysis will make it."""

from dataclasses import replace
from typing import NamedTuple

from mca_cli.data.source import Source, name_key
from mca_cli.spec.model import Range, Spec

CLUSTER = "cluster"


class ClusterUses(NamedTuple):
    """They are set aside while the spec is matched to the file, and put back afterwards."""

    within: tuple[str | Range, ...] = ()  # the clusters that make the class
    tables: tuple[int, ...] = ()  # the positions of the tables of subclouds that list it

    @staticmethod
    def of(spec: Spec, source: Source) -> "ClusterUses":
        """A column or a variable that has the name keeps it."""
        if not spec.clusters:
            return ClusterUses()
        names = [*source.columns, *(variable.name for variable in spec.variables)]
        if CLUSTER in map(name_key, names):
            return ClusterUses()
        tables = [
            position
            for position, table in enumerate(spec.tables or ())
            if table.name.startswith("subcloud") and CLUSTER in table.variables
        ]
        return ClusterUses(spec.within.get(CLUSTER, ()), tuple(tables))

    def taken_from(self, spec: Spec) -> Spec:
        if self.within:
            spec = replace(spec, within={k: v for k, v in spec.within.items() if k != CLUSTER})
        return self._with_listed(spec, ())

    def in_tables(self, spec: Spec) -> Spec:
        return self._with_listed(spec, (CLUSTER,))

    def _with_listed(self, spec: Spec, added: tuple[str, ...]) -> Spec:
        if not self.tables:
            return spec
        tables = list(spec.tables or ())
        for position in self.tables:
            others = [name for name in tables[position].variables if name != CLUSTER]
            tables[position] = replace(tables[position], variables=(*added, *others))
        return replace(spec, tables=tuple(tables))
