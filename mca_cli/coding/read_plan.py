"""What to read of a file for a spec, and the steps that make the spec's own variables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mca_cli.blocks.block import Reading, first_rows, values_anywhere
from mca_cli.blocks.step import Misfit, Step, made, needed
from mca_cli.coding.categories.counted_codes import doubts_about_amounts, is_in_doubt
from mca_cli.coding.categories.data_warnings import DataWarnings
from mca_cli.coding.categories.gap_rules import ColumnRules, gap_rules, options_of
from mca_cli.coding.derived.split import Lists, SplitOption
from mca_cli.coding.derived.ticks import Ticks, doubts_about_ticks
from mca_cli.coding.resolve.resolve_spec import analysed, is_added
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.errors import SpecError, quoted
from mca_cli.notes import Notes
from mca_cli.spec.keys import named_columns
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.spec.segments import added_columns


def described(spec: Spec) -> list[str]:
    """The columns that are not analysed, but counted, or compared on the object scores."""
    shown = [name for table in spec.tables or () for name in table.variables]
    shown += [spec.index.areas] if spec.index and spec.index.areas else []
    shown += [
        plot.by for plot in spec.plots or () if plot.by and plot.by not in added_columns(spec)
    ]
    shown += [*spec.fieldwork, *filter(None, [spec.control])]
    if spec.compare:
        groupings = filter(None, [spec.compare.by, spec.compare.across])
        shown += [name for name in groupings if not is_added(spec, name)]
    taken = {variable.name for variable in analysed(spec)}
    return [name for name in dict.fromkeys([*spec.describe, *shown]) if name not in taken]


def reading_of(spec: Spec, source: Source, notes: Notes) -> Reading:
    """Crossed variables are left out: they wait for the categories of their parts."""
    variables = analysed(spec)
    plain = [variable.name for variable in variables if not variable.columns]
    indicators = {variable.name: variable.columns for variable in variables if variable.columns}
    named = named_columns(spec)
    others = [*described(spec), *(column.name for column in named if column.use == "groups")]
    others = [name for name in others if not is_added(spec, name)]
    others += [part for variable in spec.variables for part in variable.cross]
    crossed = {variable.name for variable in spec.variables if variable.cross}
    # A weight of 9 is no refusal.
    amounts = [column.name for column in named if column.use == "amount"]
    amounts += [name for columns in indicators.values() for name in columns]
    numeric = gap_rules(amounts, replace(spec, non_answers=None), source)
    return Reading(
        categorical=[name for name in dict.fromkeys([*plain, *others]) if name not in crossed],
        numeric=gap_rules(spec.supplementary.numeric, spec, source) | numeric,
        id=spec.id,
        indicators=indicators,
        bounded={v.name: spec.origin.of("variables", v.name) for v in variables if _is_bounded(v)},
        steps=_steps(spec, source, notes),
    )


def _is_bounded(options: VariableSpec) -> bool:
    """Whether each value in the file is a category, unless fractions show a measurement."""
    if options.is_new or options.ticks or (options.level == "numeric" and not options.discretize):
        return False
    method = options.discretize.method if options.discretize else "none"
    return not options.columns and method in ("none", "ranking")


def _steps(spec: Spec, source: Source, notes: Notes) -> list[Step]:
    steps: list[Step] = [*_split_options(spec, source), *_ticks(spec, source, notes)]
    if computed := [variable for variable in spec.variables if variable.compute]:
        steps += _computed(computed, steps, spec, source, notes)
    amounts = [name for step in steps for name in getattr(step, "as_numbers", ())]
    own = {step.name for step in steps}
    used = [name for name in (*amounts, *spec.supplementary.numeric) if name not in own]
    _doubt_amounts(options_of(dict.fromkeys(used), spec), spec, source).tell(notes)
    return steps


def _doubt_amounts(variables: list[VariableSpec], spec: Spec, source: Source) -> DataWarnings:
    doubts = DataWarnings()
    each = (_in_file(options, spec, source) for options in variables)
    if columns := {column.options.name: column for column in each if is_in_doubt(column)}:
        for name, sample in values_anywhere(source, list(columns)).items():
            doubts.add(name, doubts_about_amounts(columns[name], sample))
    return doubts


def _in_file(options: VariableSpec, spec: Spec, source: Source) -> ColumnRules:
    info = source.info.get(options.split_from or options.name, ColumnInfo())
    return ColumnRules(options, spec, info)


def _split_options(spec: Spec, source: Source) -> Iterator[SplitOption]:
    for variable in spec.variables:
        if column := variable.split_from:
            lists = Lists.of(column, _in_file(variable, spec, source))
            yield SplitOption(variable.name, lists, variable.name[len(column) + 1 : -1])


def _ticks(spec: Spec, source: Source, notes: Notes) -> list[Ticks]:
    if not (boxes := [variable for variable in spec.variables if variable.ticks]):
        return []
    sample = values_anywhere(source, [box.name for box in boxes])
    steps = [Ticks.of(_in_file(box, spec, source), sample[box.name]) for box in boxes]
    doubts = DataWarnings()
    for step in steps:
        doubts.add(step.name, doubts_about_ticks(step, sample[step.name]))
    doubts.tell(notes)
    return steps


def _computed(
    variables: Sequence[VariableSpec],
    earlier: Sequence[Step],
    spec: Spec,
    source: Source,
    notes: Notes,
) -> list[Step]:
    """Each may use the file's columns, ticks, split options, and those computed before it."""
    from mca_cli.coding.derived.compute import Compute
    from mca_cli.expressions.expression import Expression

    known = list(dict.fromkeys([*source.columns, *(step.name for step in earlier)]))
    parsed = {}
    later = {v.name: v for v in spec.variables if v.is_computed}
    for variable in variables:
        place = spec.origin.of("variables", variable.name, "compute")
        expression = Expression.parse(variable.compute or "", place)
        inputs = expression.uses([*known, *later])
        _check_inputs(inputs, later, place)
        del later[variable.name]
        notes.warn(*expression.doubts)
        parsed[variable.name] = expression, inputs
        known.append(variable.name)
    used = [name for _, inputs in parsed.values() for name in inputs if name not in parsed]
    before, columns = needed(earlier, used)
    for name in columns:
        source.resolve(name, spec.origin.of("variables"))  # it may name two columns
    sample = made(before, first_rows(source, columns))
    steps = list[Step]()
    for name, (expression, inputs) in parsed.items():
        steps.append(Compute.of(name, expression, gap_rules(inputs, spec, source), sample))
        try:
            sample = made(steps[-1:], sample)
        except Misfit as misfit:
            raise misfit.error(source, 1) from None
    return steps


def _check_inputs(inputs: Sequence[str], unmade: Mapping[str, VariableSpec], place: str) -> None:
    if not inputs:
        raise SpecError(f"{place}: the expression uses no column, so it cannot vary. Name one.")
    for variable in (unmade[name] for name in inputs if name in unmade):
        name = quoted(variable.name)
        if variable.cross:
            raise SpecError(f"{place}: {name} is crossed, so no expression sees it. Use its parts.")
        raise SpecError(f"{place}: {name} is not computed yet. Compute it in an entry above.")
