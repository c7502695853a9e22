"""One run, from what was asked to its analyses and saved files. Reports are the caller's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from mca_cli import pipeline
from mca_cli.coding.dataset import Loader, load_here
from mca_cli.coding.waves import open_waves
from mca_cli.data.formats.registry import is_data_file
from mca_cli.data.source import Source
from mca_cli.errors import AnalysisError, DriftError, SpecError, quoted
from mca_cli.notes import Notes
from mca_cli.outputs import Outputs
from mca_cli.repeats import without_repeats
from mca_cli.report.analysis import Analysis
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Origin, Save, Spec, TableSpec
from mca_cli.spec.reader import override, read_spec
from mca_cli.spec.rules import check_rules


@dataclass(frozen=True)
class RunRequest:
    spec: Path | Spec = Path()  # a YAML file, a script, or a data file to analyse with defaults
    data: Path | Source | None = None
    overrides: Sequence[str] = ()
    tables: Sequence[str] = ()
    strict: bool = False
    fail_on_advice: bool = False
    fail_on_drift: bool = False
    load: Loader = load_here  # or a cluster's
    reports: Sequence[Path] = ()  # what the caller will write, to be refused early if it cannot
    variables: Sequence[str] = ()  # --variables, --supplementary and --weight
    supplementary: Sequence[str] = ()
    weight: str | None = None
    themes: Sequence[int] = ()

    @property
    def chooses(self) -> bool:
        return bool(self.variables or self.supplementary or self.weight or self.themes)


class _Prepared(NamedTuple):
    spec: Spec
    source: Source
    notes: Notes
    presented: Callable[[Analysis], Analysis] = lambda analysis: analysis


@dataclass(frozen=True)
class Run:
    analyses: list[Analysis]
    warnings: list[str] = field(default_factory=list)  # of a script that holds no analysis

    @property
    def all_warnings(self) -> list[str]:
        own = (warning for a in self.analyses for warning in (*a.warnings, *a.figure_warnings))
        return without_repeats([*self.warnings, *own])

    @property
    def advice(self) -> list[str]:
        return list(dict.fromkeys(a.message for each in self.analyses for a in each.advice))


def execute(request: RunRequest, outputs: Outputs) -> Run:
    if _is_script(request):
        return _finished(_run_script(request, outputs), request, outputs)
    spec, source, notes, presented = _prepared(request, outputs)
    analyses = list(map(presented, pipeline.analyses(spec, source, request.load)))
    analyses[0].notes.put_first(notes)
    return _finished(Run(analyses), request, outputs)


def check(request: RunRequest) -> tuple[list[str], list[str]]:
    """A summary in lines, and the warnings."""
    from mca_cli.saving.save import check_targets, planned

    outputs = Outputs()
    if _is_script(request):
        from mca_cli.syntax.script import run_script

        result = run_script(*_script_arguments(request, outputs), solve=False)
        return [*result.checks, *planned(outputs)], result.warnings
    spec, source, notes, _ = _prepared(request, outputs)
    lines, warnings = pipeline.check(spec, source, lambda each: check_targets(each, outputs))
    return [*lines, *planned(outputs)], without_repeats([*notes.warnings, *warnings])


def refuse_warnings(warnings: Sequence[str]) -> None:
    """For --strict."""
    if warnings:
        details = "".join(f"\n  {warning}" for warning in warnings)
        raise AnalysisError(f"--strict met a warning, so nothing is written:{details}")


def refuse_doubts(run: Run, request: RunRequest) -> None:
    """For --strict and --fail-on-advice."""
    if request.strict:
        refuse_warnings(run.all_warnings)
    if request.fail_on_advice and run.advice:
        details = "".join(f"\n  {message}" for message in run.advice)
        raise AnalysisError(f"--fail-on-advice met advice, so nothing is written:{details}")


def ring_on_drift(run: Run, request: RunRequest) -> None:
    """For --fail-on-drift, once everything is written."""
    if not request.fail_on_drift:
        return
    if not any(analysis.spec.compare for analysis in run.analyses):
        raise SpecError("--fail-on-drift has no waves to watch. Add `compare` to the spec.")
    found = [line for each in run.analyses for line in each.exhibits.get("latest_drift", ())]
    if found:
        details = "".join(f"\n  {line}" for line in found)
        raise DriftError(f"the questionnaire has drifted. The report is written.{details}")


def _prepared(request: RunRequest, outputs: Outputs) -> _Prepared:
    spec = _spec_of(request)
    if isinstance(request.data, Path):
        spec = replace(spec, data=replace(spec.data, path=request.data))
    if not _is_data(request) or spec.data.layout == "cases":
        check_rules(spec)  # else the first look has yet to find the method or the variables
    given = request.data if isinstance(request.data, Source) else None
    source = open_waves(spec, "--data" if request.data else spec.origin.of("data"), given)
    spec, source, notes, presented = _started(spec, source, request)
    if request.tables:
        places = {k: v for k, v in spec.origin.places.items() if k[0] != "tables"}
        origin = replace(spec.origin, places=places | {("tables",): "--table"})
        spec = replace(spec, tables=_tables(request), origin=origin)
    if request.load is not load_here:
        _refuse_case_tables(spec)
    _guard(spec, source, request, outputs)
    return _Prepared(spec, source, notes, presented)


def _spec_of(request: RunRequest) -> Spec:
    if isinstance(request.spec, Spec):
        return override(request.spec, request.overrides)
    if not _is_data(request):
        return read_spec(request.spec, request.overrides)
    if request.data is not None:
        raise SpecError(
            f"{quoted(request.spec)} is data, not a spec, so --data has nothing to replace."
        )
    # Options of single variables wait until the variables have been proposed.
    settings = [setting for setting in request.overrides if not setting.startswith("variables.")]
    return override(Spec(DataSpec(request.spec), origin=Origin(str(request.spec))), settings)


def _started(spec: Spec, source: Source, request: RunRequest) -> _Prepared:
    """With the variables of a first look at a data file, or those of the command line."""
    if not _is_data(request) and not request.chooses:
        return _Prepared(spec, source, Notes())
    from mca_cli import starter

    choice = starter.Choice(
        request.variables, request.supplementary, request.weight, request.themes
    )
    if not _is_data(request):
        return _Prepared(starter.laid_over(spec, source, choice), source, Notes())
    look = starter.first_look(spec, source, choice, request.overrides)
    spec = override(look.spec, request.overrides)
    return _Prepared(spec, look.source, look.notes, look.presented)


def _refuse_case_tables(spec: Spec) -> None:
    for table in spec.tables or ():
        if table.name in ("object_scores", "object_contributions"):
            raise SpecError(
                f"{spec.origin.of('tables')}: with --scheduler the cases stay on the cluster, so "
                f"there is no {table.name} table. Use `save` in the spec."
            )


def _guard(spec: Spec, source: Source, request: RunRequest, outputs: Outputs) -> None:
    others = spec.origin.path, spec.align_to, spec.configuration.initial, spec.configuration.fixed
    outputs.protect([*source.paths, *filter(None, others), *spec.report.template])
    for target in request.reports:
        outputs.check(target)
    if spec.save != Save():
        from mca_cli.saving.save import check_targets

        check_targets(spec, outputs, in_parts=request.load is not load_here)


def _finished(run: Run, request: RunRequest, outputs: Outputs) -> Run:
    refuse_doubts(run, request)
    outputs.protect(filter(None, (analysis.spec.align_to for analysis in run.analyses)))
    for analysis in run.analyses:
        if analysis.spec.save != Save():
            from mca_cli.saving.save import save

            save(analysis, outputs)
    return run


def _run_script(request: RunRequest, outputs: Outputs) -> Run:
    from mca_cli.syntax.script import run_script

    if request.load is not load_here:
        raise SpecError("--scheduler needs a YAML spec. `mca convert` gives one for a script.")
    result = run_script(*_script_arguments(request, outputs))
    analyses = result.analyses
    if request.tables:  # a script may mix methods, and each analysis shows the tables that it has
        analyses = [replace(a, spec=replace(a.spec, tables=_tables(request))) for a in analyses]
    for analysis in analyses:
        analysis.notes.put_first(Notes(result.warnings))
    return Run(analyses, [] if analyses else result.warnings)


def _script_arguments(
    request: RunRequest, outputs: Outputs
) -> tuple[Path, Outputs, Path | Source | None, Sequence[str]]:
    assert isinstance(request.spec, Path)
    if request.chooses:
        raise SpecError(
            "--variables, --theme, --supplementary and --weight need a data file or a YAML spec. "
            "`mca convert` gives one for a script."
        )
    return request.spec, outputs, request.data, request.overrides


def _tables(request: RunRequest) -> tuple[TableSpec, ...]:
    return tuple(map(TableSpec, dict.fromkeys(request.tables)))


def _is_script(request: RunRequest) -> bool:
    return isinstance(request.spec, Path) and request.spec.suffix.lower() == ".sps"


def _is_data(request: RunRequest) -> bool:
    path = request.spec
    return isinstance(path, Path) and (path == Path("-") or is_data_file(path) or path.is_dir())
