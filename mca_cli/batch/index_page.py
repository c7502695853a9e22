"""How the runs went: a CSV file for programs, and a page that links to the reports."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from mca_cli.batch.one_job import Digest, Outcome
from mca_cli.batch.plan import SUMMARY, Entry
from mca_cli.report.formats.csv import write_table
from mca_cli.report.formatting import formatted
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Cell, table_of


class Result(NamedTuple):
    entry: Entry
    outcome: Outcome

    @property
    def failed(self) -> bool:
        return self.outcome.exit_code != 0

    @property
    def warned(self) -> bool:
        return bool(self.outcome.warnings or any(d.warnings for d in self.outcome.digests))

    @property
    def advised(self) -> bool:
        return any(digest.advice for digest in self.outcome.digests)


def write_csv(results: Sequence[Result], stream: BinaryIO) -> None:
    """A row for each analysis, or one for a run that has none."""
    dimensions = max((len(d.inertias) for r in results for d in r.outcome.digests), default=0)
    rows = [
        _row(result, number, digest, dimensions)
        for result in results
        for number, digest in enumerate(result.outcome.digests or [None], 1)
    ]
    block = {name: [row[name] for row in rows] for name in rows[0]}
    write_table(table_of("summary", "Summary", block, list), stream)


def write_index(results: Sequence[Result], folder: Path, decimals: int, stream: BinaryIO) -> None:
    templates = Environment(
        loader=ChoiceLoader(
            [PackageLoader("mca_cli.batch", "."), PackageLoader("mca_cli.report", "html")]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["text"] = lambda value: harmless(str(value))
    templates.filters["figures"] = lambda values: formatted(values, "figure", decimals)
    page = templates.get_template("index.html").render(
        results=results, summary=SUMMARY, links=lambda result: _links(result, folder)
    )
    stream.write(page.encode())


def _row(result: Result, number: int, digest: Digest | None, dimensions: int) -> dict[str, Cell]:
    def spread(prefix: str, values: Sequence[float]) -> dict[str, Cell]:
        return {
            f"{prefix}_{s + 1}": values[s] if s < len(values) else None for s in range(dimensions)
        }

    (name, spec, data), outcome = result
    row: dict[str, Any] = {
        "name": name,
        "spec": str(spec.path),
        "data": data and str(data.path),
        "status": "failed" if result.failed else "ok",
        "exit_code": outcome.exit_code,
        "analysis": digest and number,
        "title": digest and digest.title,
        "method": digest and digest.method,
        "cases": digest and digest.cases,
        "weighted": digest and digest.weighted,
        **spread("eigenvalue", digest.eigenvalues if digest else ()),
        **spread("inertia", digest.inertias if digest else ()),
        "warnings": " | ".join([*outcome.warnings, *(digest.warnings if digest else ())]) or None,
        "error": outcome.error,
        "advice": digest and (" | ".join(digest.advice) or None),
        "cluster_sizes": digest and (" | ".join(map(str, digest.cluster_sizes)) or None),
    }
    return {key: harmless(cell) if isinstance(cell, str) else cell for key, cell in row.items()}


def _links(result: Result, folder: Path) -> list[tuple[str, str]]:
    """The name and address of each file that this run wrote into its own folder."""
    own = (folder / result.entry.name).resolve()
    return [
        (path.name, quote(os.fsencode(f"{result.entry.name}/{path.name}")))
        for path in result.outcome.written
        if path.parent == own
    ]
