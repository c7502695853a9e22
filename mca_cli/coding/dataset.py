"""The data of a spec, read once, and the coder that a first pass over it yields."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.coding.blocks import Block, Reading, read_blocks
from mca_cli.coding.cases import Coder
from mca_cli.coding.categories import EXTRA
from mca_cli.coding.codebook import Codebook
from mca_cli.coding.discretize import AT_RANKS
from mca_cli.coding.doubts import how_to_name
from mca_cli.coding.recipe import Recipe
from mca_cli.coding.resolve import analysed
from mca_cli.coding.roles import Selection
from mca_cli.coding.sampling import Sampling, sampling_of
from mca_cli.coding.store import LocalStore, Store
from mca_cli.coding.tally import Tallies
from mca_cli.coding.values import Condition, GapRules, ValueSet, names_a_code
from mca_cli.coding.variables import Role, Variable
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.errors import AnalysisError, DataError, listed, quoted, suggestion
from mca_cli.notes import Notes
from mca_cli.progress import step
from mca_cli.spec.model import Range, Spec, VariableSpec
from mca_cli.spec.segments import added_columns

Loader = Callable[[Source, Reading], Store[Block]]


def load_here(source: Source, reading: Reading) -> Store[Block]:
    def blocks() -> Iterator[Block]:
        with step(f"Reading {source.name}", source.row_estimate) as advance:
            rows = 0
            for block in read_blocks(source, reading):
                advance(block.size)
                rows += block.size
                yield block
        if not rows:
            raise no_rows(source)

    return LocalStore(blocks())


def warn_of_conflicts(reading: Reading, source: Source) -> None:
    for name in [*reading.categorical, *reading.numeric]:
        if conflict := source.info.get(name, ColumnInfo()).conflict:
            source.warn(f"{quoted(name)}: {conflict}")


def no_rows(source: Source) -> DataError:
    return DataError(f"{source.name} has column names but no data rows. Check the file.")


@dataclass(frozen=True)
class Dataset:
    spec: Spec  # resolved
    source: Source
    blocks: Store[Block]
    notes: Notes
    sampling: Sampling = field(default_factory=Sampling)

    @staticmethod
    def read(spec: Spec, source: Source, notes: Notes, load: Loader = load_here) -> "Dataset":
        reading = _reading(spec, source)
        warn_of_conflicts(reading, source)
        dataset = Dataset(spec, source, load(source, reading), notes)
        sampling = sampling_of(spec, source, dataset.blocks, dataset.selection())
        return replace(dataset, sampling=sampling)

    def coder(self) -> Coder:
        spec, selection = self.spec, self.selection()
        described = dict.fromkeys(_described(spec))
        options = [*analysed(spec), *map(VariableSpec, described)]
        rules = gap_rules([v.name for v in options if not v.columns], spec, self.source)
        ranked = {v.name for v in options if v.discretize and v.discretize.method in AT_RANKS}
        tallies = self.blocks.fold(partial(Tallies.of, rules, ranked, selection), "Counting values")
        self._check_selection(selection, tallies)
        variables = [
            indicator_variable(v, spec)
            if v.columns
            else self._variable(v, v.name in described, rules[v.name], tallies)
            for v in options
        ]
        if not variables:
            raise AnalysisError(f"{spec.origin.of('variables')}: no variable is left to analyse.")
        if (total := sum(v.codebook.size for v in variables)) > limits.CATEGORIES_IN_ALL:
            raise DataError(
                f"{spec.origin.of('variables')}: the variables have {total:,} categories in all, "
                f"over the limit of {limits.CATEGORIES_IN_ALL:,}. Leave out or merge some."
            )
        if counts := [f"{v.nonpositive:,} of {quoted(v.name)}" for v in variables if v.nonpositive]:
            more = f" and more in {len(counts) - 8} other variables" if len(counts) > 8 else ""
            self.notes.warn(
                f"values below 1 count as missing, as in SPSS: {', '.join(counts[:8])}{more}. "
                "To keep them, recode them or set `nonpositive: category`."
            )
        return Coder(variables, selection)

    def selection(self) -> Selection:
        spec = self.spec
        return Selection(
            self._conditions(spec.filter),
            spec.weight.column if spec.weight else None,
            self._conditions(spec.supplementary.where),
            spec.supplementary.cases,
            [clean(text) for text in spec.supplementary.ids],
            self._conditions(spec.within),
        )

    def info(self, name: str) -> ColumnInfo:
        return self.source.info.get(name, ColumnInfo())

    def _conditions(self, typed: Mapping[str, tuple[str | Range, ...]]) -> dict[str, Condition]:
        conditions = {}
        for name, rules in gap_rules(typed, self.spec, self.source).items():
            info, fold_case = self.info(name), self.spec.data.fold_case
            wanted = ValueSet(_as_codes(typed[name], info), fold_case, info.is_string)
            conditions[name] = Condition(wanted, rules)
        return conditions

    def _variable(
        self,
        options: VariableSpec,
        described: bool,
        rules: GapRules,
        tallies: Tallies,
    ) -> Variable:
        name, tally = options.name, tallies.variables[options.name]
        role = "described" if described else _role(name, self.spec)

        def locate(word: str) -> str:
            return self.source.locate(min(self.blocks.fold(partial(_first_with, name, word))))

        return Recipe(
            options, role, self.spec, self.info(name), rules, tally, locate, self.notes
        ).variable()

    def _check_selection(self, selection: Selection, tallies: Tallies) -> None:
        place, name = self.spec.origin.of, self.source.name
        if beyond := [int(high) for _, high in selection.cases if high > tallies.rows]:
            raise DataError(
                f"{place('supplementary', 'cases')}: there is no case {beyond[0]}, as {name} has "
                f"{tallies.rows:,} data rows. Correct the number."
            )
        if absent := [text for text in selection.ids if ("ids", text) not in tallies.matched]:
            raise DataError(
                f"{place('supplementary', 'ids')}: no case of {name} has the id {listed(absent)}. "
                "Correct the list."
            )
        unmatched = list(self._unmatched("filter", selection.filter, tallies))
        if not tallies.kept:
            remedy = " ".join(unmatched) or "Relax it."
            raise AnalysisError(f"{place('filter')}: the filter keeps no case of {name}. {remedy}")
        self.notes.warn(*unmatched, *self._unmatched("where", selection.where, tallies))
        self.notes.warn(*self._unmatched("within", selection.within, tallies))

    def _unmatched(
        self, key: str, conditions: Mapping[str, Condition], tallies: Tallies
    ) -> Iterator[str]:
        for name, condition in conditions.items():
            texts = (value for value in condition.wanted.values if isinstance(value, str))
            if absent := [text for text in texts if (key, name, text) not in tallies.matched]:
                values = sorted(set(self.blocks.fold(partial(_some_values, name))) - {""})
                hint = suggestion(absent[0], values) if values else ""
                hint = how_to_name(absent[0], self.info(name)) or hint
                yield f"`{key}` lists {listed(absent)}, which {quoted(name)} never has. {hint}"


def gap_rules(names: Iterable[str], spec: Spec, source: Source) -> dict[str, GapRules]:
    typed, rules = {variable.name: variable.missing_values for variable in spec.variables}, {}
    for name in names:
        info = source.info.get(name, ColumnInfo())
        rules[name] = GapRules.of(spec.data, info, _as_codes(typed.get(name, ()), info))
    return rules


def indicator_variable(options: VariableSpec, spec: Spec) -> Variable:
    """A variable whose categories are columns of an indicator or Burt table."""
    columns = options.columns
    for option in ("exclude", "labels"):
        if unknown := [name for name in getattr(options, option) if name not in (*columns, EXTRA)]:
            raise DataError(
                f"{spec.origin.of('variables', options.name, option)}: {quoted(options.name)} has "
                f"no category {quoted(unknown[0])}. {suggestion(unknown[0], columns)}"
            )
    labels = tuple(options.labels.get(name, name) for name in columns)
    rules = GapRules.of(spec.data)
    codebook = Codebook(options.name, columns, labels, rules, ("system_missing",), indicator=True)
    variable = Variable.of(codebook, options, _role(options.name, spec), spec, ColumnInfo())
    return replace(variable, excluded=variable.excluded.union(options.exclude))


def _role(name: str, spec: Spec) -> Role:
    return "supplementary" if name in spec.supplementary.variables else "active"


def _as_codes(values: tuple[str | Range, ...], info: ColumnInfo) -> tuple[str | Range, ...]:
    """A spec may name a value of a labelled file by its label."""
    codes: list[str | Range] = []
    for value in values:
        labelled = [code for code, label in info.value_labels.items() if label == value]
        codes += labelled if labelled and not names_a_code(str(value), info) else [value]
    return tuple(codes)


def _described(spec: Spec) -> list[str]:
    """The columns that are not analysed, but counted, or shown beside the objects."""
    shown = [name for table in spec.tables or () for name in table.variables]
    shown += [
        plot.by for plot in spec.plots or () if plot.by and plot.by not in added_columns(spec)
    ]
    taken = {variable.name for variable in analysed(spec)}
    return [name for name in dict.fromkeys([*spec.describe, *shown]) if name not in taken]


def _reading(spec: Spec, source: Source) -> Reading:
    variables = analysed(spec)
    plain = [variable.name for variable in variables if not variable.columns]
    indicators = {variable.name: variable.columns for variable in variables if variable.columns}
    others = [*_described(spec), *spec.filter, *spec.supplementary.where, *spec.within, spec.by]
    others += spec.weight.design.values() if spec.weight else ()
    numeric = [spec.weight.column if spec.weight else None, *spec.supplementary.numeric]
    numeric += [name for columns in indicators.values() for name in columns]
    return Reading(
        list(dict.fromkeys([*plain, *filter(None, others)])),
        gap_rules(filter(None, numeric), spec, source),
        spec.id,
        indicators,
        {v.name: spec.origin.of("variables", v.name) for v in variables if _is_categorical(v)},
    )


def _is_categorical(options: VariableSpec) -> bool:
    """Whether each value is a category, unless fractions show that it is a measurement."""
    if options.level == "numeric" and not options.discretize:
        return False
    method = options.discretize.method if options.discretize else "none"
    return not options.columns and method in ("none", "ranking")


def _first_with(name: str, word: str, block: Block) -> list[int]:
    column = block.columns[name]
    entries = [entry for entry, text in column.texts.items() if text == word]
    return list(block.cases[np.isin(column.codes, entries)][:1].tolist())


def _some_values(name: str, block: Block) -> list[str]:
    column = block.columns[name]
    spellings = column.spellings()
    return [spellings[entry] for entry in np.unique(column.codes)[:1000]]
