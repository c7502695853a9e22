"""A spec made definite for one source: every variable listed, and spelled as the file spells it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import starmap
from typing import TypeVar

from mca_cli.data.source import Source, name_key
from mca_cli.errors import SpecError, quoted
from mca_cli.notes import Notes
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec, TableSpec, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.spec.segments import added_columns
from mca_cli.spec.weight import WeightSpec

T = TypeVar("T")


def resolve(spec: Spec, source: Source, notes: Notes) -> Spec:
    names = _Names(spec, source)
    supplementary = spec.supplementary
    spec = replace(
        spec,
        id=names.optional(spec.id, "id"),
        by=names.optional(spec.by, "by"),
        rows=names.optional(spec.rows, "rows"),
        columns=names.optional(spec.columns, "columns"),
        weight=_weight(spec, source, notes),
        filter=names.keys(spec.filter, "filter"),
        within=names.keys(spec.within, "within"),
        variables=tuple(map(names.variable, spec.variables)),
        describe=names.each(spec.describe, "describe"),
        supplementary=replace(
            supplementary,
            variables=names.variables(supplementary.variables, "supplementary", "variables"),
            numeric=names.each(supplementary.numeric, "supplementary", "numeric"),
            where=names.keys(supplementary.where, "supplementary", "where"),
        ),
        tables=spec.tables and tuple(starmap(names.table, enumerate(spec.tables))),
        plots=spec.plots and tuple(starmap(names.plot, enumerate(spec.plots))),
        origin=replace(spec.origin, places=names.places),
    )
    return _with_every_variable(spec, source)


def analysed(spec: Spec) -> list[VariableSpec]:
    """The categorical variables. One that is listed only for its options as a number is not."""
    numeric = set(spec.supplementary.numeric) - set(spec.supplementary.variables)
    return [v for v in spec.variables if v.name not in numeric or v.discretize]


class _Names:
    def __init__(self, spec: Spec, source: Source) -> None:
        self._spec, self._source = spec, source
        self.places = dict(spec.origin.places)

    def one(self, name: str, *keys: str | int) -> str:
        return self._source.resolve(name, self._spec.origin.of(*keys))

    def optional(self, name: str | None, *keys: str | int) -> str | None:
        return None if name is None else self.one(name, *keys)

    def each(self, names: Iterable[str], *keys: str | int) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.one(name, *keys, i) for i, name in enumerate(names)))

    def keys(self, mapping: Mapping[str, T], *keys: str) -> dict[str, T]:
        return {self.one(name, *keys, name): value for name, value in mapping.items()}

    def variables(self, names: tuple[str, ...], *keys: str | int) -> tuple[str, ...]:
        """A variable that spans several columns has a name of the spec's own."""
        if self._spec.data.layout == "cases":
            return self.each(names, *keys)
        own = {key(v.name): v.name for key in (name_key, str) for v in self._spec.variables}
        return tuple(
            own.get(name) or own.get(name_key(name)) or self.one(name, *keys) for name in names
        )

    def table(self, index: int, table: TableSpec) -> TableSpec:
        return replace(table, variables=self.variables(table.variables, "tables", index))

    def plot(self, index: int, plot: PlotSpec) -> PlotSpec:
        if facts_of(self._spec).two_way:  # its plots name sides, not columns
            return plot
        by = plot.by
        if by and by not in added_columns(self._spec):
            by = self.variables((by,), "plots", index)[0]
        return replace(plot, by=by, variables=self.variables(plot.variables, "plots", index))

    def variable(self, options: VariableSpec) -> VariableSpec:
        keys = "variables", options.name
        if options.columns:
            return replace(options, columns=self.each(options.columns, *keys, "columns"))
        name = self.one(options.name, *keys)
        if name != options.name:
            moved = {k: place for k, place in self.places.items() if k[:2] == keys}
            self.places |= {("variables", name, *k[2:]): place for k, place in moved.items()}
        return replace(options, name=name)


def _weight(spec: Spec, source: Source, notes: Notes) -> WeightSpec | None:
    if spec.weight is None and source.weight and spec.data.layout != "burt":
        notes.warn(
            f"{source.name} was saved with the weight {quoted(source.weight)} on, so it is used. "
            "Name it under `weight` to silence this note, or set `weight: false`."
        )
        return WeightSpec(source.weight)
    if (weight := spec.weight) is None:
        return None
    names = _Names(spec, source)
    return replace(
        weight,
        column=names.optional(weight.column, "weight"),
        strata=names.optional(weight.strata, "weight", "strata"),
        psu=names.optional(weight.psu, "weight", "psu"),
    )


def _with_every_variable(spec: Spec, source: Source) -> Spec:
    listed = {variable.name: variable for variable in spec.variables}
    _check_distinct(spec)
    if facts_of(spec).two_way:
        return replace(spec, variables=_two_variables(spec, listed))
    describe = tuple(name for name in spec.describe if name not in listed)
    if not listed:
        others = with_other_roles(spec) | set(source.unnamed)
        unused = (name for name in source.columns if name not in others)
        listed = {n: VariableSpec(source.resolve(n, spec.origin.of("data"))) for n in unused}
    for name in spec.supplementary.variables:
        listed.setdefault(name, VariableSpec(name))
    describe = tuple(name for name in describe if name not in listed)
    return replace(spec, variables=tuple(listed.values()), describe=describe)


def with_other_roles(spec: Spec) -> set[str]:
    supplementary = {*spec.supplementary.numeric, *spec.supplementary.where, *spec.describe}
    roles = {spec.id, spec.by, spec.weight.column if spec.weight else None, *spec.filter}
    roles.update(spec.weight.design.values() if spec.weight else ())
    return set(filter(None, roles)) | supplementary | set(spec.within)


def _two_variables(spec: Spec, listed: Mapping[str, VariableSpec]) -> tuple[VariableSpec, ...]:
    pair = [spec.rows or "", spec.columns or ""]
    if spec.rows == spec.columns:
        raise SpecError(f"{spec.origin.of('columns')}: `rows` and `columns` must differ.")
    for name in listed:
        if name not in pair:
            raise SpecError(
                f"{spec.origin.of('variables', name)}: {quoted(name)} is neither the `rows` nor "
                "the `columns` of the table. Remove it."
            )
    return tuple(listed.get(name, VariableSpec(name)) for name in pair)


def _check_distinct(spec: Spec) -> None:
    used = Counter(name for v in spec.variables for name in v.columns or [v.name])
    for name, count in used.items():
        if count > 1:
            place = spec.origin.of("variables", name)
            raise SpecError(f"{place}: the column {quoted(name)} is listed twice. Keep one.")
