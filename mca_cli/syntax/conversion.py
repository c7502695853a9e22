"""One analysis of a script as a Spec that stands alone, reading the data file itself."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from mca_cli import pipeline
from mca_cli.arrays import Mask
from mca_cli.data.source import NA_VALUES, ColumnInfo
from mca_cli.errors import McaError, SpecError, quoted
from mca_cli.expressions.tokens import Command
from mca_cli.expressions.values import Texts, Values, among, as_text, distinct, same, texts_of
from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Range, Spec, VariableSpec
from mca_cli.spec.weight import WeightSpec
from mca_cli.syntax import catalogue
from mca_cli.syntax.command_names import RELATIVES
from mca_cli.syntax.dataset import ScriptData, ScriptVariable
from mca_cli.syntax.loading import FileColumns
from mca_cli.syntax.program import Program, parse_script
from mca_cli.syntax.selection import as_filter, selecting_commands
from mca_cli.syntax.session import AnalysisJob, Session
from mca_cli.syntax.source import DatasetSource


def convert_script(path: Path, data: Path | None, number: int | None) -> tuple[Spec, list[str]]:
    """The Spec of the analysis with this number, from 1, and warnings on what it leaves out."""
    program = parse_script(path)
    command = _chosen(program, path, number)
    job, warnings = _run_until(command, program, path, data)
    left_out = [(token, f"/{token.key}") for token in job.saves]
    left_out += [
        (i.command.start, "SAVE") for i in program.instructions if i.command.name == "SAVE"
    ]
    warnings += [
        f"{token.place}: {what} is left out. YAML writes results to files with its `save` key."
        for token, what in left_out
    ]
    warnings += [
        f"{reshaping.start.place}: YAML numbers and counts the cases as they are in the file, "
        f"not as they are after {reshaping.name}."
        for reshaping in job.dataset.reshaped_by[:1]
    ]
    spec = _standing_alone(job)
    warnings += [
        f"{selecting.start.place}: `filter` lists the values that pass in this data. For other "
        "data, widen it by hand, as in {from: 30}."
        for selecting in selecting_commands(job.dataset)[:1]
        if spec.filter
    ]
    return spec, warnings


def written_out(spec: Spec) -> tuple[str, ...]:
    """The keys whose SPSS defaults are shown even where they are YAML's too."""
    own = ("distance",) if facts_of(spec).two_way else ("missing", "solver")
    return ("method", "dimensions", "normalization", *own)


def _chosen(program: Program, path: Path, number: int | None) -> Command:
    commands = [i.command for i in program.instructions if i.command.name in catalogue.ANALYSES]
    if not commands:
        for command in (i.command for i in program.instructions if i.command.name in RELATIVES):
            raise command.start.unsupported(command.name, f"Use {RELATIVES[command.name]}.")
        raise SpecError(f"{path} holds no analysis, so there is nothing to convert.")
    if (number or len(commands)) > (len(commands) if number else 1):
        lines = ", ".join(str(command.start.line.number) for command in commands)
        raise SpecError(
            f"{path} has an analysis on line{'s' * (len(commands) > 1)} {lines}, and a spec holds "
            f"one. Choose with --analysis N, from 1 to {len(commands)}."
        )
    return commands[(number or 1) - 1]


def _run_until(
    command: Command, program: Program, path: Path, data: Path | None
) -> tuple[AnalysisJob, list[str]]:
    jobs: list[AnalysisJob] = []

    def perform(job: AnalysisJob) -> Analysis | None:
        if job.command is command:
            jobs.append(job)
        elif job.saves:
            return pipeline.analyse(job.spec, DatasetSource(job.dataset, job.command))
        return None

    session = Session(path, Outputs(), data, program.mentions, perform)
    with session.storage.cleanup:
        for instruction in program.instructions:
            instruction.run(session)
            if jobs:
                break
    return jobs[0], session.warnings


def _refusal(command: Command, what: str = "") -> McaError:
    return command.start.error(
        f"YAML cannot say {command.name}{what}. Run the script as it is; or SAVE the data just "
        "before the analysis, and convert a script that starts from that file."
    )


def _standing_alone(job: AnalysisJob) -> Spec:
    spec, dataset = job.spec, job.dataset
    file = dataset.file
    if file is None:
        raise _refusal(dataset.made_by)
    if file.spec is None:
        raise _refusal(dataset.made_by, ", since it reads only files that name their columns")
    start = spec.configuration.fixed or spec.configuration.initial
    if start and not start.exists():
        raise _refusal(job.command, " with a CONFIGURATION that the script itself makes")
    plain = FileColumns(file.source, file.spec, spec.origin.name)
    by_name = {variable.name: variable for variable in dataset.variables}
    used = {name: by_name[name] for name in _names_in(spec, dataset)}
    reading = replace(file.spec, layout=spec.data.layout)
    if _has_answers_like_gaps(dataset, used.values()):
        plain.formats, reading = file.formats, replace(reading, na_values=("",))
    columns = {name: _column(variable, job, plain) for name, variable in used.items()}
    conditions = as_filter(job, plain)
    if conditions is None or (conditions and spec.data.layout == "table"):
        culprit = [*selecting_commands(dataset), job.command][0]
        raise _refusal(culprit, " as it selects cases here: `filter` lists values of columns")
    if dataset.reshaped_by and (spec.supplementary.cases or start):
        raise _refusal(dataset.reshaped_by[0], " before an analysis that goes by case numbers")

    weight = spec.weight and WeightSpec(columns[spec.weight.column or ""], "frequency")
    options = {variable.name: variable for variable in spec.variables}
    if spec.data.layout == "table":
        options = {name: VariableSpec(name) for name in used}
        if next(iter(columns.values())) != file.source.columns[0]:
            raise _refusal(job.command, " with ROWCAT_ anywhere but in the file's first column")
    variables = [_described(options[name], used[name], dataset, plain) for name in options]
    return replace(
        _renamed(replace(spec, variables=tuple(variables)), columns),
        data=reading,
        weight=weight or (WeightSpec(None) if file.source.weight else None),
        filter=conditions,
        normalization="variable_principal" if spec.normalization is None else spec.normalization,
    )


def _has_answers_like_gaps(dataset: ScriptData, variables: Iterable[ScriptVariable]) -> bool:
    """Whether a string of an SPSS file, whose numbers need no such marks, holds the likes of NA."""
    return any(
        variable.info.format and among(dataset.values(variable), NA_VALUES[1:]).any()
        for variable in variables
    )


def _names_in(spec: Spec, dataset: ScriptData) -> list[str]:
    if spec.data.layout == "table":
        return [variable.name for variable in dataset.variables]
    names = [spec.id, spec.weight.column if spec.weight else None]
    names += [plot.by for plot in spec.plots or ()]
    return [*(v.name for v in spec.variables), *spec.describe, *filter(None, names)]


def _column(variable: ScriptVariable, job: AnalysisJob, plain: FileColumns) -> str:
    """The file's column, if it gives this variable's values when YAML reads it."""
    name, dataset = quoted(variable.name), job.dataset
    if variable.changed_by or variable.column is None:
        raise _refusal(variable.changed_by or job.command, f", which gives {name} its values")
    values = dataset.values(variable)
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
    gaps = [value for v in spec.variables if v.name == variable.name for value in v.missing_values]
    if spec.nonpositive == "missing":
        gaps.append(Range(-math.inf, math.nextafter(1, 0)))
    return ~variable.is_missing(values) & ~among(values, gaps)


def _alike(one: Values, other: Values) -> bool:
    def spelled(values: Values) -> Texts:
        levels, codes = distinct(values)
        return texts_of(
            codes, ["" if level != level else as_text(level).strip() for level in levels]
        )

    return same(spelled(one), spelled(other))


def _described(
    options: VariableSpec, variable: ScriptVariable, dataset: ScriptData, plain: FileColumns
) -> VariableSpec:
    """The options, with what the script says of the variable and the file does not."""
    ours, theirs = variable.info, plain.source.info.get(variable.column or "", ColumnInfo())
    occurring = {as_text(x) for x in distinct(dataset.values(variable))[0] if x == x}
    label = ours.label or (variable.name if variable.name != variable.column else None)
    added = [value for value in ours.missing_values if value not in theirs.missing_values]
    return replace(
        options,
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
