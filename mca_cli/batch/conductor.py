"""Run a batch from start to summary."""

import signal
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mca_cli import execution
from mca_cli.batch import index_page, one_job
from mca_cli.batch.index_page import Result
from mca_cli.batch.one_job import Job, Outcome
from mca_cli.batch.plan import INDEX, SUMMARY, Entry
from mca_cli.batch.workers import Died, in_processes
from mca_cli.errors import DataError, OutputError, SpecError, listed
from mca_cli.outputs import Outputs
from mca_cli.process.progress import log, step
from mca_cli.report.formats.registry import Options, suffix_of


@dataclass(frozen=True)
class Settings:
    out_dir: Path
    formats: Sequence[str]
    request: execution.RunRequest  # for every run, but for its spec and data
    options: Options
    processes: int
    bom: bool = False


def run_batch(entries: Sequence[Entry], settings: Settings) -> list[Result]:
    """The results are in the order of the entries, whichever run ended first."""
    summary_file = settings.out_dir / SUMMARY
    index_file = settings.out_dir / INDEX
    with Outputs(bom=settings.bom) as outputs:
        outputs.protect(each.path for entry in entries for each in (entry.spec, entry.data) if each)
        for target in (summary_file, index_file):
            outputs.rehearse(target)
        results = _with_clashes(_run_all(entries, settings))
        for entry, outcome in results:
            if outcome.error:
                log.error("%s: %s", entry.name, outcome.error)
        outputs.protect(path for result in results for path in result.outcome.read)
        with outputs.file(summary_file) as staged, staged.open("wb") as stream:
            index_page.write_csv(results, stream)
        with outputs.file(index_file) as staged, staged.open("wb") as stream:
            index_page.write_index(results, settings.out_dir, settings.options.decimals, stream)
    return results


def _run_all(entries: Sequence[Entry], settings: Settings) -> list[Result]:
    outcomes = {entry.name: unfound for entry in entries if (unfound := _unfound(entry))}
    jobs = [_job(entry, settings) for entry in entries if entry.name not in outcomes]
    with step("Running the batch", len(jobs)) as advance:
        for job, ended in in_processes(one_job.run, jobs, settings.processes):
            outcome = outcomes[str(job)] = _after_death(ended) if isinstance(ended, Died) else ended
            log.info("%s: ended with exit code %d", job, outcome.exit_code)
            advance(1)
    return [Result(entry, outcomes[entry.name]) for entry in entries]


def _unfound(entry: Entry) -> Outcome | None:
    if entry.spec.problem:
        return Outcome(SpecError.exit_code, entry.spec.problem)
    if entry.data and entry.data.problem:
        return Outcome(DataError.exit_code, entry.data.problem)
    return None


def _job(entry: Entry, settings: Settings) -> Job:
    folder = settings.out_dir / entry.name
    data = entry.data.path if entry.data else None
    reports = {format: folder / f"report{suffix_of(format)}" for format in settings.formats}
    request = replace(
        settings.request, spec=entry.spec.path, data=data, reports=[*reports.values()]
    )
    return Job(request, folder, reports, settings.options, settings.bom)


def _after_death(death: Died) -> Outcome:
    code = death.exit_code
    cause = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
    return Outcome(
        1, f"its process ended with {cause}. If memory ran out, try again with fewer --jobs."
    )


def _with_clashes(results: Sequence[Result]) -> list[Result]:
    """Fail the runs that saved to one file, of which only the last to end has left its own."""
    writers: dict[Path, list[str]] = defaultdict(list)
    for entry, outcome in results:
        for path in outcome.written:
            writers[path].append(entry.name)

    def checked(outcome: Outcome) -> Outcome:
        for path in outcome.written:
            if len(writers[path]) > 1:
                error = f"the runs {listed(writers[path])} all save to {path}. Give each its own."
                return outcome._replace(exit_code=OutputError.exit_code, error=error)
        return outcome

    return [Result(entry, checked(outcome)) for entry, outcome in results]
