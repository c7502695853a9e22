"""Running an SPSS syntax file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from mca_cli import pipeline
from mca_cli.data.source import Source
from mca_cli.errors import McaError, SpecError
from mca_cli.outputs import Outputs
from mca_cli.phrases import plural
from mca_cli.report.analysis import Analysis
from mca_cli.spec.reader import override
from mca_cli.syntax.command_names import EXPORTS, RELATIVES
from mca_cli.syntax.interpreter.execute import execute
from mca_cli.syntax.interpreter.script_source import DatasetSource
from mca_cli.syntax.interpreter.session import AnalysisJob, Session
from mca_cli.syntax.parse.program import parse_script


@dataclass
class ScriptResult:
    analyses: list[Analysis] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those that belong to no analysis
    checks: list[str] = field(default_factory=list)


def run_script(
    path: Path,
    outputs: Outputs,
    data: Path | Source | None = None,
    overrides: Sequence[str] = (),
    solve: bool = True,
) -> ScriptResult:
    """Without `solve`, each analysis is checked against its data, and no file is written."""
    program = parse_script(path, lists_faults=not solve)
    outputs.protect(program.paths)
    result = ScriptResult(warnings=program.warnings)
    perform = partial(_analyse if solve else _check, result, overrides)
    session = Session(path, outputs, data, program.mentions, perform)
    with session.storage.cleanup:
        for instruction in program.instructions:
            if session.active:
                session.active.epoch = session.settings.epoch
            instruction.run(session)
    if session.active:
        execute(session.dataset)  # a fault in the last transformations is a fault too
    if not (result.analyses or result.checks):
        if not session.storage.saved:
            raise _no_analysis_error(path, session)
        result.warnings.append(f"{path} holds no analysis, so it saves data but gives no report.")
    if solve:
        result.warnings += session.storage.write_saved()
    result.warnings = list(dict.fromkeys([*_warnings(session), *result.warnings]))
    return result


def _no_analysis_error(path: Path, session: Session) -> McaError:
    relatives = session.skipped.keys() & RELATIVES
    if relatives:
        name = next(iter(relatives))
        return session.skipped[name][0].unsupported(name, f"Use {RELATIVES[name]}.")
    return SpecError(
        f"{path} holds no analysis. Add MULTIPLE CORRESPONDENCE, CORRESPONDENCE, HOMALS or CATPCA."
    )


def _analyse(result: ScriptResult, overrides: Sequence[str], job: AnalysisJob) -> Analysis:
    spec = override(job.spec, overrides)
    analysis = pipeline.analyse(spec, DatasetSource(job.dataset, job.command))
    if job.presented:
        result.analyses.append(job.presented(analysis))
    else:
        result.analyses.append(analysis)
    return analysis


def _check(result: ScriptResult, overrides: Sequence[str], job: AnalysisJob) -> Analysis | None:
    """An analysis that saves its results is still solved, since later commands may use them."""
    spec = override(job.spec, overrides)
    source = DatasetSource(job.dataset, job.command)
    lines, warnings = pipeline.check(spec, source)
    result.checks += [f"{job.command.start.place}: {job.command.name}", *lines]
    result.warnings += warnings
    return pipeline.analyse(spec, source) if job.saves else None


def _warnings(session: Session) -> Iterator[str]:
    yield from session.warnings
    for source in session.opened:
        yield from source.warnings
    for name, (first, *others) in session.skipped.items():
        again = ""
        if others:
            again = f", here and {len(others)} more {plural('time', len(others))}"
        yield f"{first.place}: {name} is skipped{again}. {_effect_of_skipping(name)}."


def _effect_of_skipping(name: str) -> str:
    if name in RELATIVES:
        return f"It is not supported: use {RELATIVES[name]}"
    if name == "ERASE":
        return "No file is ever removed"
    if name in EXPORTS:
        return "Its file is not written"
    return "It does not change the data"
