"""One analysis of a script as a Spec that stands alone, reading the data file itself."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from mca_cli.arrays import Mask
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source
from mca_cli.errors import McaError, quoted
from mca_cli.expressions.tokens import NAME, Command
from mca_cli.expressions.values import Texts, Values, among, as_text, distinct, same, texts_of
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Range, Spec, VariableSpec
from mca_cli.spec.weight import WeightSpec
from mca_cli.syntax.convert.to_compute import Computer
from mca_cli.syntax.convert.to_filter import Conditions, as_filter, selecting_commands
from mca_cli.syntax.interpreter.dated_columns import spelled
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.session import AnalysisJob
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable, is_system_missing

_SHORTEST_RANGE = 4  # fewer neighbouring variables are listed by name


def _refusal(command: Command, what: str = "") -> McaError:
    return command.start.error(
        f"YAML cannot say {command.name}{what}. Run the script as it is; or SAVE the data just "
        "before the analysis, and convert a script that starts from that file."
    )


def standing_alone(job: AnalysisJob) -> Spec:
    spec = job.spec
    dataset = job.dataset
    file = dataset.file
    if file is None:
        raise _refusal(dataset.made_by)
    if file.spec is None:
        raise _refusal(dataset.made_by, ", since it reads only files that name their columns")
    start = _configuration_file(job)
    plain = FileColumns(file.source, file.spec, spec.origin.name)
    # `plain` has the file's columns as YAML will read them, without the script's formats.
    by_name = {variable.name: variable for variable in dataset.variables}
    used = {name: by_name[name] for name in _names_in(spec, dataset)}
    reading = replace(file.spec, layout=spec.data.layout)
    if _has_answers_like_gaps(dataset, used.values()):
        plain.formats = file.formats
        reading = replace(reading, na_values=("",))
    computer = Computer(job, plain)
    columns = {name: _column(variable, job, plain, computer) for name, variable in used.items()}
    conditions, selection = _conditions(job, plain, computer)
    if dataset.reshaped_by and (spec.supplementary.cases or start):
        raise _refusal(dataset.reshaped_by[0], " before an analysis that goes by case numbers")

    weight = _weight(spec, columns, file.source)
    options = {variable.name: variable for variable in spec.variables}
    if spec.data.layout == "table":
        options = {name: VariableSpec(name) for name in used}
        if next(iter(columns.values())) != file.source.columns[0]:
            raise _refusal(job.command, " with ROWCAT_ anywhere but in the file's first column")
    for name, variable in used.items():
        if variable.formula and name not in options:
            options[name] = VariableSpec(name)
    variables = [_described(options[name], used[name], dataset, plain) for name in options]
    renamed = _renamed(replace(spec, variables=tuple(variables)), columns)
    others = {*conditions, *renamed.supplementary.variables}
    others |= {columns[name] for name in _other_roles(spec)}
    entries = renamed.variables
    if spec.data.layout != "table" and not facts_of(spec).two_way:
        entries = tuple(_with_ranges(entries, file.source.columns, others))
    return replace(
        renamed,
        variables=(*entries, *selection),
        data=reading,
        weight=weight,
        filter=conditions,
        normalization="variable_principal" if spec.normalization is None else spec.normalization,
    )


def _configuration_file(job: AnalysisJob) -> Path | None:
    path = job.spec.configuration.fixed or job.spec.configuration.initial
    if path and not path.exists():
        raise _refusal(job.command, " with a CONFIGURATION that the script itself makes")
    return path


def _weight(spec: Spec, columns: Mapping[str, str], source: Source) -> WeightSpec | None:
    if spec.weight:
        return WeightSpec(columns[spec.weight.column or ""], "frequency")
    if source.weight:
        return WeightSpec(None)  # or YAML would take the file's own
    return None


def _conditions(
    job: AnalysisJob, plain: FileColumns, computer: Computer
) -> tuple[Conditions, Sequence[VariableSpec]]:
    """`filter`, and the variable that it needs if no lists of values will do."""
    conditions = as_filter(job, plain)
    is_table = job.spec.data.layout == "table"
    if conditions is not None and not (conditions and is_table):
        return conditions, ()
    if not facts_of(job.spec).two_way and (selection := computer.selection()):
        return {selection.name: ("1",)}, [selection]
    culprit = [*selecting_commands(job.dataset), job.command][0]
    raise _refusal(culprit, " as it selects cases here")


def _with_ranges(
    variables: Sequence[VariableSpec], columns: Sequence[str], others: Collection[str]
) -> Iterator[VariableSpec]:
    """Neighbours in the file that have the same options become one entry, `q1 to q9`."""
    in_file = {
        name: position
        for position, name in enumerate(columns)
        if NAME.fullmatch(name) and name not in others
    }

    def run_of(item: tuple[int, VariableSpec]) -> int | tuple[int, VariableSpec]:
        """Equal for neighbours, since their positions in the file and in the list rise together."""
        position, options = item
        if options.name not in in_file or options.label:
            return position
        return in_file[options.name] - position, replace(options, name="")

    for _, group in groupby(enumerate(variables), run_of):
        run = [options for _, options in group]
        span = f"{run[0].name} to {run[-1].name}"
        if len(run) >= _SHORTEST_RANGE and span not in columns:
            yield replace(run[0], name=span)
        else:
            yield from run


def _has_answers_like_gaps(dataset: ScriptData, variables: Iterable[ScriptVariable]) -> bool:
    """Whether a string of an SPSS file, whose numbers need no such marks, holds the likes of NA."""
    return any(
        variable.info.format and among(dataset.values(variable), NA_VALUES[1:]).any()
        for variable in variables
    )


def _names_in(spec: Spec, dataset: ScriptData) -> list[str]:
    if spec.data.layout == "table":
        return [variable.name for variable in dataset.variables]
    return [*(variable.name for variable in spec.variables), *_other_roles(spec)]


def _other_roles(spec: Spec) -> list[str]:
    weight = spec.weight.column if spec.weight else None
    names = [spec.id, weight, *(plot.by for plot in spec.plots or ())]
    return [*spec.describe, *filter(None, names)]


def _column(
    variable: ScriptVariable, job: AnalysisJob, plain: FileColumns, computer: Computer
) -> str:
    """The file's column, or a name for its formula, if that gives the same values in YAML."""
    name = quoted(variable.name)
    dataset = job.dataset
    if variable.changed_by or variable.column is None:
        computed = computer.values(variable.formula) if job.spec.data.layout != "table" else None
        if computed is None or not _alike(dataset.values(variable), computed[dataset.rows]):
            raise _refusal(variable.changed_by or job.command, f", which gives {name} its values")
        return computer.free_name(variable.name)
    values = spelled(variable, dataset.values(variable))
    if not _alike(values, plain.column(variable.column)[dataset.rows]):
        culprit = dataset.made_by if variable.values is None else job.command
        raise _refusal(culprit, f", which reads {name} otherwise than it stands in the file")
    in_file = plain.source.info.get(variable.column, ColumnInfo()).missing_values
    if (among(values, in_file) & _answers(values, variable, job.spec)).any():
        raise job.command.start.error(
            f"YAML cannot say {job.command.name} on values of {name} that the file declares "
            f"missing. Run the script as it is; or clear them with MISSING VALUES {variable.name} "
            "(), SAVE the data, and convert a script that starts from that file."
        )
    return variable.column


def _answers(values: Values, variable: ScriptVariable, spec: Spec) -> Mask:
    """True where the analysis takes a value as a category."""
    gaps: list[str | Range] = []
    for options in spec.variables:
        if options.name == variable.name:
            gaps += options.missing_values
    if spec.nonpositive == "missing":
        gaps.append(Range(-math.inf, math.nextafter(1, 0)))
    return ~variable.is_missing(values) & ~among(values, gaps)


def _alike(one: Values, other: Values) -> bool:
    def spelled(values: Values) -> Texts:
        levels, codes = distinct(values)
        texts = ["" if is_system_missing(level) else as_text(level).strip() for level in levels]
        return texts_of(codes, texts)

    return same(spelled(one), spelled(other))


def _described(
    options: VariableSpec, variable: ScriptVariable, dataset: ScriptData, plain: FileColumns
) -> VariableSpec:
    """The options, with what the script says of the variable and the file does not."""
    column = None if variable.formula else variable.column
    ours = variable.info
    theirs = plain.source.info.get(column or "", ColumnInfo())
    levels, _ = distinct(dataset.values(variable))
    occurring = {as_text(level) for level in levels if not is_system_missing(level)}
    label = ours.label or None
    if not label and variable.column and variable.name != column:
        label = variable.name  # the report keeps the name that the script gave it
    added = [value for value in ours.missing_values if value not in theirs.missing_values]
    return replace(
        options,
        compute=variable.formula,
        label=None if label == theirs.label else label,
        labels={
            value: text
            for value, text in ours.value_labels.items()
            if value in occurring and text != theirs.value_labels.get(value)
        },
        missing_values=(*options.missing_values, *added),
    )


def _renamed(spec: Spec, columns: Mapping[str, str]) -> Spec:
    """The spec with the file's names for the variables."""

    def one(name: str | None) -> str | None:
        return name and columns.get(name, name)

    def each(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(columns.get(name, name) for name in names)

    extra = spec.supplementary
    return replace(
        spec,
        id=one(spec.id),
        rows=one(spec.rows),
        columns=one(spec.columns),
        describe=each(spec.describe),
        variables=tuple(replace(v, name=columns[v.name]) for v in spec.variables),
        supplementary=replace(extra, variables=each(extra.variables), columns=each(extra.columns)),
        equal=replace(spec.equal, columns=tuple(map(each, spec.equal.columns))),
        tables=tuple(replace(t, variables=each(t.variables)) for t in spec.tables or ()),
        plots=tuple(
            replace(p, variables=each(p.variables), by=one(p.by)) for p in spec.plots or ()
        ),
    )
