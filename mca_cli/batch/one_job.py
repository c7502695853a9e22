"""One run of a batch, as its worker does it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mca_cli import execution
from mca_cli.errors import McaError, fault
from mca_cli.outputs import Outputs
from mca_cli.process.progress import log
from mca_cli.report.advice import advice_of
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import records
from mca_cli.report.formats.registry import Options, write_report


@dataclass(frozen=True)
class Job:
    request: execution.RunRequest
    folder: Path
    reports: Mapping[str, Path]  # by format
    options: Options
    bom: bool = False

    def __str__(self) -> str:
        return self.folder.name


class Digest(NamedTuple):
    """What the summary says of one analysis."""

    title: str
    method: str
    cases: int | None  # None where the data was a table
    weighted: float | None
    eigenvalues: list[float]
    inertias: list[float]
    warnings: list[str]
    advice: list[str]
    cluster_sizes: list[int]


class Outcome(NamedTuple):
    exit_code: int = 0
    error: str | None = None
    digests: tuple[Digest, ...] = ()
    warnings: tuple[str, ...] = ()  # that belong to no analysis
    read: tuple[Path, ...] = ()
    written: tuple[Path, ...] = ()


def run(job: Job) -> Outcome:
    # On many data files, one spec's saves would all have the same names.
    outputs = Outputs(gather_in=job.folder if job.request.data else None, bom=job.bom)
    try:
        with outputs:
            done = execution.execute(job.request, outputs)
            for format, target in job.reports.items():
                write_report(done.analyses, target, format, job.options, outputs)
            execution.refuse_doubts(done, job.request)
            digests = tuple(map(_digest, done.analyses))
    except McaError as error:
        outcome = Outcome(error.exit_code, str(error))
    except Exception as error:
        log.info("the fault arose here:", exc_info=True)
        outcome = Outcome(1, fault(error))
    else:
        for warning in done.all_warnings:
            log.info("warning: %s", warning)
        outcome = Outcome(digests=digests, warnings=tuple(done.warnings))
    return outcome._replace(read=tuple(outputs.inputs), written=tuple(outputs.written))


def _digest(analysis: Analysis) -> Digest:
    used = [
        row
        for row in records(analysis, "case_processing")
        if row["status"] in ("complete", "with_missing")
    ]
    inertias = [axis.inertia for axis in analysis.axes]
    summary = records(analysis, "model_summary")[: len(inertias)]
    return Digest(
        title=analysis.title,
        method=analysis.spec.method,
        cases=sum(row["cases"] for row in used) if used else None,
        weighted=sum(row["weighted"] for row in used) if used else None,
        eigenvalues=[row["eigenvalue"] for row in summary] or inertias,
        inertias=inertias,
        warnings=list(dict.fromkeys([*analysis.warnings, *analysis.figure_warnings])),
        advice=[shown.message for shown in advice_of(analysis)] if analysis.notes.advice else [],
        cluster_sizes=[
            row["cases"]
            for row in records(analysis, "cluster_summary")
            if row["cluster"] != "total"
        ],
    )
