"""The entries of `variables`, expanded to a variable each, with all the options that it gets."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from mca_cli import limits
from mca_cli.coding.categories.data_warnings import DataWarnings
from mca_cli.coding.categories.gap_rules import ColumnRules
from mca_cli.coding.derived.split import Lists, Tokens, doubts_about_options, tokens_in
from mca_cli.coding.resolve import option_layers
from mca_cli.coding.resolve.patterns import Names, all_taken
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.errors import DataError, SpecError, quoted
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.nodes import KeyPath


class Listing:
    """Goes through the entries in order, since a later one adds to an earlier one."""

    def __init__(self, spec: Spec, source: Source, names: Names) -> None:
        self._spec = spec
        self._source = source
        self._names = names
        self.variables: dict[str, VariableSpec] = {}
        self.places = dict(spec.origin.places)
        self.shortened = False  # whether `variables` as written is other than a line for each
        self.doubts = DataWarnings()
        self._named: set[str] = set()  # by an entry of their own
        self._tokens: Tokens = {}
        for entry in spec.variables:
            if entry.is_computed:
                self._check_new(entry)
            if entry.is_computed or entry.columns:
                names.add(clean(entry.name))

    def expand(self, taken: Collection[str], numeric: Collection[str]) -> None:
        """Patterns pass over what is `taken`, and give a `numeric` column no categories."""
        self._tokens = tokens_in(self._source, dict(self._split_columns(taken)))
        for entry in self._spec.variables:
            if (found := self._names.matches(entry.name, self._place(entry))) is None:
                self._add_named(entry)
            else:
                self._add_matches(entry, found, taken, numeric)

    def add_plain(self, names: Iterable[str]) -> None:
        for name in names:
            self.variables.setdefault(name, VariableSpec(name))

    def put_first(self, names: list[str]) -> None:
        self.add_plain(names)
        self.variables = {name: self.variables[name] for name in (*names, *self.variables)}

    def apply_defaults(self, active: Iterable[str]) -> None:
        defaults = option_layers.for_several(self._spec.defaults, self._spec.origin.of("defaults"))
        if not (options := option_layers.given_options(defaults)):
            return
        self.shortened = True
        for name in active:
            own = self.variables[name]
            self.variables[name] = option_layers.added(option_layers.suited(defaults, own), own)
            for option in options:
                place = self._spec.origin.of("defaults", option)
                self.places.setdefault(("variables", name, option), place)

    def _add_named(self, entry: VariableSpec) -> None:
        name = self._names.one(entry.name, self._place(entry))
        is_later = name not in self.variables and not self._names.is_column(name)
        if name in self._named or (is_later and not (entry.is_computed or entry.columns)):
            raise SpecError(
                f"{self._place(entry)}: the column {quoted(name)} is listed twice. Keep one."
            )
        self._named.add(name)
        self._add(name, entry)

    def _add_matches(
        self,
        entry: VariableSpec,
        found: list[str],
        taken: Collection[str],
        numeric: Collection[str],
    ) -> None:
        self.shortened = True
        entry = option_layers.for_several(entry, self._place(entry))
        # A variable that the spec makes is matched only from its own entry on.
        known = [name for name in found if self._names.is_column(name) or name in self.variables]
        if not (free := [name for name in known if name not in taken]):
            raise all_taken(entry.name, known, self._place(entry))
        for name in free:
            self._add(name, _for_a_number(entry) if name in numeric else entry)

    def _add(self, name: str, entry: VariableSpec) -> None:
        if entry.split and name not in self._names.options and self._names.is_column(name):
            self._split(name, entry)
        if name in self._names.options:
            entry = option_layers.for_several(entry, self._place(entry))
        for each in self._names.with_options([name]):
            earlier = self.variables.get(each, VariableSpec(each))
            self.variables[each] = option_layers.added(
                earlier, self._labelled(entry, earlier, name)
            )
            self._move_places(entry, each)

    def _split(self, column: str, entry: VariableSpec) -> None:
        """Its options take its place, and all that earlier entries gave it."""
        self.shortened = True
        earlier = self.variables.pop(column, VariableSpec(column))
        names = self._options(column, option_layers.added(earlier, entry))
        if len(names) + sum(map(len, self._names.options.values())) > limits.SPLIT_VARIABLES:
            raise DataError(
                f"{self._place(entry)}: with {quoted(column)}, `split` would make more than "
                f"{limits.SPLIT_VARIABLES:,} variables, which is the limit. Split fewer columns, "
                "or list the `options` that matter."
            )
        for name in names:
            self._names.add(name, column)
            option = replace(earlier, name=name, split_from=column)
            self.variables.setdefault(name, option)

    def _options(self, column: str, entry: VariableSpec) -> list[str]:
        info = self._source.info.get(column, ColumnInfo())
        rules = ColumnRules(option_layers.added(self._spec.defaults, entry), self._spec, info)
        found = list(dict.fromkeys(map(clean, entry.options)))
        if not found:
            found = Lists.of(column, rules).options(self._tokens[column, entry.split or ""])
            self.doubts.add(column, doubts_about_options(column, found))
        if not found:
            raise DataError(
                f"{self._place(entry)}: {quoted(column)} has no answer to split. Leave it out."
            )
        names = [f"{column}[{option}]" for option in found]
        if clash := next(filter(self._names.is_column, names), None):
            raise DataError(
                f"{self._place(entry)}: splitting {quoted(column)} would make {quoted(clash)}, "
                "which is a column already. Rename that column, or use it."
            )
        return names

    def _split_columns(self, taken: Collection[str]) -> Iterator[tuple[tuple[str, str], str]]:
        """Those whose options must be found in the data."""
        for entry in self._spec.variables:
            if not entry.split or entry.options:
                continue
            place = self._place(entry)
            if (found := self._names.matches(entry.name, place)) is None:
                yield (self._source.resolve(entry.name, place), entry.split), place
            for name in found or ():
                if name not in taken and self._names.is_column(name):
                    yield (name, entry.split), place

    @staticmethod
    def _labelled(entry: VariableSpec, earlier: VariableSpec, name: str) -> VariableSpec:
        """What names a split column must still tell its options apart."""
        if name != earlier.split_from:
            return entry
        option = earlier.name.removeprefix(name)
        label, short = (text and f"{text} {option}" for text in (entry.label, entry.short))
        return replace(entry, label=label, short=short)

    def _move_places(self, entry: VariableSpec, name: str) -> None:
        written = self._spec.origin.places
        for option in ((), *((key,) for key in option_layers.given_options(entry))):
            keys: KeyPath = ("variables", entry.name, *option)
            if keys in written:
                self.places["variables", name, *option] = written[keys]

    def _check_new(self, entry: VariableSpec) -> None:
        if self._names.knows(entry.name):
            raise DataError(
                f"{self._place(entry)}: {quoted(entry.name)} is a name in {self._source.name} "
                "already, so a new variable cannot have it. Choose another."
            )

    def _place(self, entry: VariableSpec) -> str:
        return self._spec.origin.of("variables", entry.name)


def _for_a_number(entry: VariableSpec) -> VariableSpec:
    return VariableSpec(
        entry.name,
        entry.label,
        missing_values=entry.missing_values,
        non_answers=entry.non_answers,
        shared=entry.shared,
    )
