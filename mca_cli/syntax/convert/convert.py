"""`mca convert`: running a script up to one analysis, and saying what its Spec leaves out."""

from pathlib import Path

from mca_cli import pipeline
from mca_cli.errors import SpecError
from mca_cli.expressions.tokens import Command
from mca_cli.outputs import Outputs
from mca_cli.phrases import plural
from mca_cli.report.analysis import Analysis
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec
from mca_cli.syntax import catalogue
from mca_cli.syntax.command_names import RELATIVES
from mca_cli.syntax.convert.to_filter import selecting_commands
from mca_cli.syntax.convert.to_spec import standing_alone
from mca_cli.syntax.interpreter.script_source import DatasetSource
from mca_cli.syntax.interpreter.session import AnalysisJob, Session
from mca_cli.syntax.parse.program import Program, parse_script


def convert_script(path: Path, data: Path | None, number: int | None) -> tuple[Spec, list[str]]:
    """The Spec of the analysis with this number, from 1, and warnings on what it leaves out."""
    program = parse_script(path)
    command = _chosen(program, path, number)
    job, warnings = _run_until(command, program, path, data)
    left_out = [(token, f"/{token.key}") for token in job.saves]
    for instruction in program.instructions:
        if instruction.command.name == "SAVE":
            left_out.append((instruction.command.start, "SAVE"))
    warnings += [
        f"{token.place}: {what} is left out. YAML writes results to files with its `save` key."
        for token, what in left_out
    ]
    if job.dataset.reshaped_by:
        reshaping = job.dataset.reshaped_by[0]
        warnings.append(
            f"{reshaping.start.place}: YAML numbers and counts the cases as they are in the file, "
            f"not as they are after {reshaping.name}."
        )
    spec = standing_alone(job)
    selecting = selecting_commands(job.dataset)
    filters_by_formula = any(v.compute and v.name in spec.filter for v in spec.variables)
    if selecting and spec.filter and not filters_by_formula:
        warnings.append(
            f"{selecting[0].start.place}: `filter` lists the values that pass in this data. For "
            "other data, widen it by hand, as in {from: 30}."
        )
    return spec, warnings


def written_out(spec: Spec) -> tuple[str, ...]:
    """The keys whose SPSS defaults are shown even where they are YAML's too."""
    own = ("distance",) if facts_of(spec).two_way else ("missing", "solver")
    return ("method", "dimensions", "normalization", *own)


def _chosen(program: Program, path: Path, number: int | None) -> Command:
    every_command = [instruction.command for instruction in program.instructions]
    commands = [command for command in every_command if command.name in catalogue.ANALYSES]
    if not commands:
        for command in every_command:
            if command.name in RELATIVES:
                raise command.start.unsupported(command.name, f"Use {RELATIVES[command.name]}.")
        raise SpecError(f"{path} holds no analysis, so there is nothing to convert.")
    is_clear = number <= len(commands) if number else len(commands) == 1
    if not is_clear:
        lines = ", ".join(str(command.start.line.number) for command in commands)
        raise SpecError(
            f"{path} has an analysis on {plural('line', len(commands))} {lines}, and a spec holds "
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
    session.keeps_formulas = True
    with session.storage.cleanup:
        for instruction in program.instructions:
            instruction.run(session)
            if jobs:
                break
    return jobs[0], session.warnings
