"""From analyses to a report in any format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.options import Options
from mca_cli.spec.model import TableSpec

__all__ = ["FORMATS", "Options", "format_of", "render", "suffix_of", "write_report"]

# Each format is a module of this package with a `write` function, imported only when it is used.
_SUFFIXES = {
    "text": (".txt",),
    "csv": (".csv",),
    "json": (".json",),
    "html": (".html", ".htm"),
    "markdown": (".md", ".markdown"),
    "xlsx": (".xlsx",),
    "docx": (".docx",),
}
FORMATS = tuple(_SUFFIXES)


def format_of(target: Path) -> str:
    """The format that a file's extension implies, else text."""
    suffix = target.suffix.lower()
    return next((format for format, known in _SUFFIXES.items() if suffix in known), "text")


def suffix_of(format: str) -> str:
    return _SUFFIXES[format][0]


def render(analyses: Sequence[Analysis], format: str, stream: BinaryIO, options: Options) -> None:
    module = "html" if format == "html" else f"formats.{format}"
    import_module(f"mca_cli.report.{module}").write(analyses, stream, options)


def write_report(
    analyses: Sequence[Analysis],
    target: Path,
    format: str,
    options: Options,
    outputs: Outputs,
    folder: bool = False,
) -> None:
    """Write one file or, into a folder, a file for each table."""
    options = replace(options, width=None, colour=False)  # a file is the same on any terminal
    files = _file_per_table(analyses, target, format) if folder else [(target, analyses)]
    for path, contents in files:
        with outputs.file(path) as staged, staged.open("wb") as stream:
            render(contents, format, stream, options)


def _file_per_table(
    analyses: Sequence[Analysis], folder: Path, format: str
) -> Iterator[tuple[Path, Sequence[Analysis]]]:
    for number, analysis in enumerate(analyses, 1):
        prefix = f"{number}-" if len(analyses) > 1 else ""
        choices = analysis.spec.tables or analysis.defaults
        for name in dict.fromkeys(table.name for table in analysis.tables()):
            chosen = tuple(choice for choice in choices if choice.name == name)
            spec = replace(analysis.spec, tables=chosen or (TableSpec(name),), plots=())
            yield folder / f"{prefix}{name}{suffix_of(format)}", [replace(analysis, spec=spec)]
