"""A spec made definite for one source: every variable listed, and spelled as the file spells it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from mca_cli.coding.resolve.expand_variables import Listing
from mca_cli.coding.resolve.patterns import Names, all_taken
from mca_cli.data.source import Source
from mca_cli.errors import DataError, SpecError, listed, quoted
from mca_cli.notes import Advice, Notes
from mca_cli.spec.keys import SPEC, named_columns
from mca_cli.spec.methods import facts_of, only_for_other_roles
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.spec.rules import check_rules
from mca_cli.spec.segments import added_columns
from mca_cli.spec.shapes import NamedColumn
from mca_cli.spec.weight import WeightSpec
from mca_cli.spec.writer import scalar


def resolve(spec: Spec, source: Source, notes: Notes) -> Spec:
    spec = replace(spec, weight=_weight(spec, source, notes))
    names = Names(source)
    listing = Listing(spec, source, names)
    resolved = _Resolver(spec, source, names, listing).resolved()
    listing.doubts.tell(notes)
    notes.advise(*_whole_cells(resolved, names))
    if twins := list(names.passed_over):
        notes.warn(
            f"patterns and ranges pass over {listed(twins, 3)}, since several columns of "
            f"{source.name} have that name. To use them, rename all but one."
        )
    check_rules(resolved)  # now that each variable has what patterns and `defaults` give it
    return resolved


def analysed(spec: Spec) -> list[VariableSpec]:
    """The categorical variables, without those that are listed only for their options."""
    if facts_of(spec).two_way:
        return list(spec.variables[:2])
    numeric = set(spec.supplementary.numeric) - set(spec.supplementary.variables)
    aside = only_for_other_roles(spec)
    return [
        variable
        for variable in spec.variables
        if (variable.name not in numeric or variable.discretize) and variable.name not in aside
    ]


def is_added(spec: Spec, name: str) -> bool:
    """Whether `compare.across` means the clusters or the index groups of this very analysis."""
    return bool(spec.compare and name == spec.compare.across and name in added_columns(spec))


def with_other_roles(spec: Spec) -> set[str]:
    return _of_cases(spec) | {*spec.supplementary.numeric, *spec.describe}


def _of_cases(spec: Spec) -> set[str]:
    """The columns that name, weigh or choose the cases."""
    return {column.name for column in named_columns(spec)}


class _Resolver:
    def __init__(self, spec: Spec, source: Source, names: Names, listing: Listing) -> None:
        self._spec = spec
        self._source = source
        self._names = names
        self._listing = listing

    def resolved(self) -> Spec:
        spec = self._spec
        listing = self._listing
        taken = self._known(_of_cases(spec))
        numeric = self._each(spec.supplementary.numeric, taken, "supplementary", "numeric")
        listing.expand(taken | self._known(spec.describe), numeric)
        spec = self._with_columns_of_cases()
        taken = _of_cases(spec) | set(numeric)
        describe = self._each(spec.describe, {*taken, *listing.variables}, "describe")
        if facts_of(spec).two_way:
            listing.put_first(_two_variables(spec, listing.variables))
        elif not spec.variables:
            others = {*taken, *describe, *self._source.unnamed}
            unused = [name for name in self._source.columns if name not in others]
            listing.add_plain(self._one(name, "data") for name in unused)
        variables = self._supplementary(taken | set(describe))
        listing.add_plain(variables)
        spec = replace(
            spec,
            variables=tuple(listing.variables.values()),
            describe=describe,
            supplementary=replace(spec.supplementary, variables=variables, numeric=numeric),
        )
        return self._with_report(self._with_options(spec))

    def _with_columns_of_cases(self) -> Spec:
        spec: Spec = SPEC.respelled(self._spec, (), self._spelling)
        return replace(
            spec,
            rows=self._optional(spec.rows, "rows"),
            columns=self._optional(spec.columns, "columns"),
        )

    def _spelling(self, column: NamedColumn) -> str:
        if column.keys == ("compare", "across") and is_added(self._spec, column.name):
            return column.name
        if column.use == "id":  # ids are read as text, so the spec cannot make them
            return self._source.resolve(column.name, self._spec.origin.of(*column.keys))
        return self._one(column.name, *column.keys)

    def _supplementary(self, taken: set[str]) -> tuple[str, ...]:
        """A pattern that would leave no variable active means the others."""
        texts = self._spec.supplementary.variables
        keys = ("supplementary", "variables")
        own = self._listing.variables.keys() - taken
        taken = taken | {column for v in self._listing.variables.values() for column in v.columns}
        found = self._each(texts, taken, *keys)
        if self._spec.variables and own <= set(found):
            return self._each(texts, taken | own, *keys)
        return found

    def _with_options(self, spec: Spec) -> Spec:
        listing = self._listing
        kept = [variable.name for variable in analysed(spec)]
        listing.apply_defaults(name for name in kept if name not in spec.supplementary.variables)
        variables = tuple(map(self._with_parts, listing.variables.values()))
        _check_distinct(variables, spec)
        passive = {v.name for v in variables if v.is_computed} - set(spec.supplementary.variables)
        describe = (n for n in spec.describe if n in passive or n not in listing.variables)
        return replace(
            spec,
            variables=variables,
            entries=self._spec.variables if listing.shortened else None,
            describe=tuple(describe),
            origin=replace(spec.origin, places=listing.places),
        )

    def _with_parts(self, variable: VariableSpec) -> VariableSpec:
        keys = "variables", variable.name
        if variable.columns:
            columns = self._each(variable.columns, self._names.not_columns, *keys, "columns")
            return replace(variable, columns=columns)
        if not variable.cross:
            return variable
        if len(parts := self._each(variable.cross, {variable.name}, *keys, "cross")) < 2:
            place = self._spec.origin.of(*keys, "cross")
            raise SpecError(f"{place}: `cross` needs two variables or more, as in [sex, age].")
        return replace(variable, cross=parts)

    def _with_report(self, spec: Spec) -> Spec:
        """Here a pattern chooses among the variables of the analysis."""
        kept = {variable.name for variable in analysed(spec)}
        shown = kept | set(spec.describe)
        return replace(
            spec,
            headings={
                heading: self._among(names, kept, "headings", heading)
                for heading, names in spec.headings.items()
            },
            tables=spec.tables
            and tuple(
                replace(table, variables=self._among(table.variables, shown, "tables", index))
                for index, table in enumerate(spec.tables)
            ),
            plots=spec.plots
            and tuple(self._plot(index, plot, spec, kept) for index, plot in enumerate(spec.plots)),
        )

    def _plot(self, index: int, plot: PlotSpec, spec: Spec, kept: Collection[str]) -> PlotSpec:
        if facts_of(spec).two_way:  # its plots name sides, not columns
            return plot
        if (by := plot.by) and by not in added_columns(spec):
            by = self._names.one(by, spec.origin.of("plots", index))
        among = spec.supplementary.numeric if plot.kind == "numeric" else kept
        return replace(plot, by=by, variables=self._among(plot.variables, among, "plots", index))

    def _among(
        self, texts: Iterable[str], variables: Collection[str], *keys: str | int
    ) -> tuple[str, ...]:
        names: list[str] = []
        for index, text in enumerate(texts):
            place = self._spec.origin.of(*keys, index)
            if (found := self._names.matches(text, place)) is None:
                names += self._names.with_options([self._names.one(text, place)])
            elif found := [name for name in self._names.with_options(found) if name in variables]:
                names += found
            else:
                raise DataError(
                    f"{place}: {quoted(text)} matches none of the variables that are analysed. "
                    "Correct it, or list them under `variables`."
                )
        return tuple(dict.fromkeys(names))

    def _each(
        self, texts: Iterable[str], taken: Collection[str], *keys: str | int
    ) -> tuple[str, ...]:
        names: list[str] = []
        for index, text in enumerate(texts):
            place = self._spec.origin.of(*keys, index)
            if (found := self._names.matches(text, place)) is None:
                spelled = self._names.one if keys[-1] == "variables" else self._names.column
                names.append(spelled(text, place))
            elif free := [name for name in found if name not in taken]:
                names += free
            else:
                raise all_taken(text, found, place)
        return tuple(self._names.with_options(names))

    def _known(self, texts: Iterable[str]) -> set[str]:
        """The others are reported when their own key is resolved."""
        return {name for text in texts if (name := self._names.sure(text))}

    def _one(self, name: str, *keys: str | int) -> str:
        return self._names.column(name, self._spec.origin.of(*keys))

    def _optional(self, name: str | None, *keys: str | int) -> str | None:
        return None if name is None else self._one(name, *keys)


def _whole_cells(spec: Spec, names: Names) -> Iterator[Advice]:
    """`filter: {travel: [Bus]}` misses "Bus;Car"."""
    for key, conditions in (
        ("filter", spec.filter),
        ("where", spec.supplementary.where),
        ("within", spec.within),
    ):
        for column, values in conditions.items():
            options = names.options.get(column, ())
            if named := [option for v in values if (option := f"{column}[{v}]") in options]:
                yield Advice(
                    "whole_cells",
                    f"`{key}` compares whole cells of {quoted(column)}, so it misses those who "
                    f"chose several options. To have them too, give it {scalar(named[0])}: [yes].",
                )


def _weight(spec: Spec, source: Source, notes: Notes) -> WeightSpec | None:
    if spec.weight is None and source.weight and spec.data.layout != "burt":
        notes.warn(
            f"{source.name} was saved with the weight {quoted(source.weight)} on, so it is used. "
            "Name it under `weight` to silence this note, or set `weight: false`."
        )
        return WeightSpec(source.weight)
    return spec.weight


def _two_variables(spec: Spec, variables: Mapping[str, VariableSpec]) -> list[str]:
    pair = [spec.rows or "", spec.columns or ""]
    if spec.rows == spec.columns:
        raise SpecError(f"{spec.origin.of('columns')}: `rows` and `columns` must differ.")
    if any(variable.is_new or variable.ticks for variable in variables.values()):
        return pair  # the others may be what these are made from
    for name in variables:
        if name not in pair:
            raise SpecError(
                f"{spec.origin.of('variables', name)}: {quoted(name)} is neither the `rows` nor "
                "the `columns` of the table. Remove it."
            )
    return pair


def _check_distinct(variables: Iterable[VariableSpec], spec: Spec) -> None:
    used = Counter(name for v in variables for name in v.columns or [v.name])
    for name, count in used.items():
        if count > 1:
            place = spec.origin.of("variables", name)
            raise SpecError(f"{place}: the column {quoted(name)} is listed twice. Keep one.")
