"""The data of a spec, read once, and the coder that a first pass over it yields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.blocks.block import Block, Reading, read_blocks
from mca_cli.blocks.block import no_rows as no_rows
from mca_cli.blocks.selection import Selection
from mca_cli.blocks.step import Step, needed
from mca_cli.blocks.store import LocalStore, Store
from mca_cli.blocks.value_sets import Condition, GapRules
from mca_cli.coding.baseline import WithBaseline, baseline_slots
from mca_cli.coding.categories.build_variable import Recipe
from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.category_values import (
    values_by_category,
    with_conditions_as_values,
    with_fixed_cuts,
)
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.coding.categories.data_warnings import DataWarning, DataWarnings
from mca_cli.coding.categories.discretize import AT_RANKS
from mca_cli.coding.categories.gap_rules import ColumnRules, column_rules, options_of
from mca_cli.coding.categories.gap_rules import gap_rules as gap_rules
from mca_cli.coding.categories.non_answers import are_gaps, unmet_non_answers, warnings_about_codes
from mca_cli.coding.categories.shared_options import check_shared
from mca_cli.coding.categories.tally import Tallies
from mca_cli.coding.categories.variable import Role, Variable
from mca_cli.coding.coder import Coder
from mca_cli.coding.derived.cross import Cross
from mca_cli.coding.derived.ticks import Ticks, with_option
from mca_cli.coding.filters import check_selection, conditions_of, selection_of
from mca_cli.coding.known_non_answers import with_known_words
from mca_cli.coding.read_plan import described, reading_of
from mca_cli.coding.resolve.resolve_spec import analysed
from mca_cli.coding.survey_design import Sampling, sampling_of
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.errors import AnalysisError, DataError, quoted, suggestion
from mca_cli.notes import Notes
from mca_cli.process.progress import step
from mca_cli.spec.methods import active_variables
from mca_cli.spec.model import KNOWN, Discretize, Spec, VariableSpec

Loader = Callable[[Source, Reading], Store[Block]]
_MOST_NAMED = 8  # variables in one warning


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
    data_warnings = DataWarnings()
    for name in reading.columns:
        if conflict := source.info.get(name, ColumnInfo()).conflict:
            data_warnings.add(name, [DataWarning("conflict", f"{quoted(name)}: {conflict}")])
    for warning in data_warnings.warnings():
        source.warn(warning)


@dataclass(frozen=True)
class Dataset:
    spec: Spec  # resolved
    source: Source
    blocks: Store[Block]
    notes: Notes
    sampling: Sampling = field(default_factory=Sampling)
    steps: Sequence[Step] = ()  # that made the spec's own variables
    baseline: Mapping[str, Condition] = field(default_factory=dict)  # of `compare`

    @staticmethod
    def read(spec: Spec, source: Source, notes: Notes, load: Loader = load_here) -> "Dataset":
        spec = with_known_words(spec, source)
        reading = reading_of(spec, source, notes)
        warn_of_conflicts(reading, source)
        dataset = Dataset(spec, source, load(source, reading), notes, steps=reading.steps)
        dataset = dataset._with_crosses()
        dataset = replace(dataset, spec=with_conditions_as_values(spec, dataset.alone))
        sampling = sampling_of(dataset.spec, source, dataset.blocks, dataset.selection())
        return replace(dataset, sampling=sampling)._with_baseline()

    def coder(self) -> Coder:
        """Tallies the values, and makes each variable's codebook from its tally and its options."""
        spec = self.spec
        selection = self.selection()
        data_warnings = DataWarnings()
        roles = {variable.name: _role(variable.name, spec) for variable in analysed(spec)}
        options = options_of([*roles, *described(spec)], spec)
        recipes, tallies = self._recipes(
            [v for v in options if not v.columns], roles, data_warnings
        )
        check_selection(
            spec, self.source, self.blocks, selection, tallies=tallies, notes=self.notes
        )
        variables = [
            indicator_variable(v, spec) if v.columns else self._variable(recipes[v.name])
            for v in options
        ]
        _check_size(variables, spec)
        check_shared(recipes.values(), self.notes)
        data_warnings.tell(self.notes)
        self.notes.warn(
            *unmet_non_answers(spec, self.source, tallies), *_nonpositive_warning(variables)
        )
        return Coder(variables, selection)

    def alone(self, name: str) -> Variable:
        """A column as the categories that its options give it, before any case is chosen by it."""
        (options,) = options_of([name], self.spec)
        options = replace(
            options, level="nominal", discretize=options.discretize or Discretize("none")
        )
        regrouped = {variable.name for variable in self.spec.variables if variable.is_regrouped}
        kept = {key: values for key, values in self.spec.filter.items() if key not in regrouped}
        early = replace(self.spec, filter=kept, within={}, supplementary=Spec().supplementary)
        recipes, _ = replace(self, spec=early)._recipes([options], {}, DataWarnings())
        return recipes[name].variable()

    def selection(self) -> Selection:
        selection = selection_of(self.spec, self.source, self.info)
        if self.baseline:
            return WithBaseline(**vars(selection), baseline=self.baseline)
        return selection

    def _with_baseline(self) -> "Dataset":
        """A measurement is cut where the baseline alone would be, so that no wave moves the map."""
        spec = self.spec
        if not (spec.compare and spec.compare.baseline):
            return self
        grouping = self.alone(spec.compare.by)
        values = values_by_category(grouping)
        slots = baseline_slots(spec, grouping.codebook)
        wanted = {grouping.name: tuple(value for slot in slots for value in values[slot])}

        early = replace(self, spec=replace(spec, filter={**spec.filter, **wanted}))
        plain = [each for each in active_variables(spec) if each.level != "numeric"]
        recipes, _ = early._recipes(plain, {}, DataWarnings())
        cut = {}
        for entry in plain:
            variable = recipes[entry.name].variable()
            if variable.codebook.cuts:
                cut[entry.name] = with_fixed_cuts(
                    replace(entry, discretize=variable.discretize), variable
                )
        variables = tuple(cut.get(entry.name, entry) for entry in spec.variables)
        return replace(
            self,
            spec=replace(spec, variables=variables),
            baseline=conditions_of(wanted, spec, self.source, self.info),
        )

    def info(self, name: str) -> ColumnInfo:
        return self._rules(*options_of([name], self.spec)).info

    def _rules(self, options: VariableSpec) -> ColumnRules:
        rules = column_rules(options, self.spec, self.source)
        if not options.cross:
            return rules
        crosses = (each for each in self.steps if isinstance(each, Cross))
        cross = next((each for each in crosses if each.name == options.name), None)
        return replace(rules, info=cross.info()) if cross else rules

    def _recipes(
        self, options: list[VariableSpec], roles: Mapping[str, Role], data_warnings: DataWarnings
    ) -> tuple[dict[str, Recipe], Tallies]:
        """Only their tally shows which words are non-answers, and which are measurements."""
        columns = {each.name: self._rules(each) for each in options}
        rules = {name: column.keeping_non_answers() for name, column in columns.items()}
        tallies = self._tallies(rules, options)
        found = {
            n: column.non_answers(tallies.variables[n].all_words) for n, column in columns.items()
        }
        as_gaps = {}
        for name, column in columns.items():
            tally = tallies.variables[name]
            active = roles.get(name) == "active"
            if column.options.non_answers is None and not {*column.listed} <= {KNOWN}:
                data_warnings.add(name, warnings_about_codes(name, found[name], tally))
            if found[name].values and are_gaps(
                found[name], column.options, self.spec, column.info, active=active, tally=tally
            ):
                as_gaps[name] = column.without_non_answers(tally.all_words)
        # Where non-answers turn out to be gaps, the other values are tallied again.
        counted = dict(tallies.variables)
        if as_gaps:
            counted |= self._tallies(as_gaps, options).variables
        recipes = {
            name: Recipe(
                options=column.options,
                role=roles.get(name, "described"),
                spec=self.spec,
                info=column.info,
                rules=as_gaps.get(name, rules[name]),
                tally=counted[name],
                locate=partial(self._locate, name),
                warnings=data_warnings,
                non_answers=found[name],
            )
            for name, column in columns.items()
        }
        return recipes, tallies

    def _tallies(self, rules: Mapping[str, GapRules], options: list[VariableSpec]) -> Tallies:
        ranked = {v.name for v in options if v.discretize and v.discretize.method in AT_RANKS}
        tallying = partial(Tallies.of, rules, ranked, self.selection())
        return self.blocks.fold(tallying, "Counting values")

    def _variable(self, recipe: Recipe) -> Variable:
        variable = recipe.variable()
        steps, _ = needed(self.steps, [variable.name])
        if not steps:
            return variable
        if isinstance(steps[-1], Ticks) and not variable.label_given:
            variable = replace(variable, label=with_option(variable.label, steps[-1], self.steps))
        return replace(variable, codebook=replace(variable.codebook, steps=tuple(steps)))

    def _locate(self, name: str, word: str) -> str:
        return self.source.locate(min(self.blocks.fold(partial(_first_case_with, name, word))))

    def _with_crosses(self) -> "Dataset":
        """Parts are crossed as they would be analysed: discretized, merged and ordered."""
        spec = self.spec
        crossed = {variable.name: variable.cross for variable in spec.variables if variable.cross}
        if not crossed:
            return self
        names = dict.fromkeys(part for parts in crossed.values() for part in parts)
        parts = [replace(part, level="nominal") for part in options_of(names, spec)]
        kept = {name: values for name, values in spec.filter.items() if name not in crossed}
        early = replace(spec, filter=kept, within={}, supplementary=Spec().supplementary)
        recipes, _ = replace(self, spec=early)._recipes(parts, {}, DataWarnings())
        variables = {name: recipe.variable() for name, recipe in recipes.items()}
        crosses = [
            Cross.of(name, [variables[p] for p in own], spec.origin.of("variables", name, "cross"))
            for name, own in crossed.items()
        ]
        blocks = self.blocks.derive(partial(Block.with_steps, steps=crosses))
        return replace(self, blocks=blocks, steps=[*self.steps, *crosses])


def indicator_variable(options: VariableSpec, spec: Spec) -> Variable:
    """A variable whose categories are columns of an indicator or Burt table."""
    columns = options.columns
    for option in ("exclude", "labels"):
        own = (name for name in getattr(options, option) if (option, name) not in options.shared)
        if unknown := [name for name in own if name not in (*columns, EXTRA)]:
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


def _check_size(variables: list[Variable], spec: Spec) -> None:
    if not variables:
        raise AnalysisError(f"{spec.origin.of('variables')}: no variable is left to analyse.")
    total = sum(variable.codebook.size for variable in variables)
    if total > limits.CATEGORIES_IN_ALL:
        raise DataError(
            f"{spec.origin.of('variables')}: the variables have {total:,} categories in all, "
            f"over the limit of {limits.CATEGORIES_IN_ALL:,}. Leave out or merge some."
        )


def _nonpositive_warning(variables: list[Variable]) -> Iterator[str]:
    if counts := [f"{v.nonpositive:,} of {quoted(v.name)}" for v in variables if v.nonpositive]:
        shown = ", ".join(counts[:_MOST_NAMED])
        if len(counts) > _MOST_NAMED:
            shown += f" and more in {len(counts) - _MOST_NAMED} other variables"
        yield (
            f"values below 1 count as missing, as in SPSS: {shown}. "
            "To keep them, recode them or set `nonpositive: category`."
        )


def _first_case_with(name: str, word: str, block: Block) -> list[int]:
    column = block.columns[name]
    entries = [entry for entry, text in column.texts.items() if text == word]
    return list(block.cases[np.isin(column.codes, entries)][:1].tolist())
