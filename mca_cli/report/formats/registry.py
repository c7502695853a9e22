"""From analyses to a report in any format.

To add a format, write a module with a `write` function that is a `Writer`, and enter it in
`_FORMATS` with a function that imports it. Its libraries are then loaded only when it is used.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol

from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.options import Options
from mca_cli.spec.model import TableSpec

__all__ = ["FORMATS", "Options", "format_of", "render", "suffix_of", "write_report"]


class Writer(Protocol):
    """Writes the report of some analyses to a stream, which it leaves open."""

    def __call__(
        self, analyses: Sequence[Analysis], stream: BinaryIO, options: Options
    ) -> None: ...


class Format(NamedTuple):
    suffixes: tuple[str, ...]  # files that the program names get the first
    load: Callable[[], Writer]


def _load_text() -> Writer:
    from mca_cli.report.formats.text import write

    return write


def _load_csv() -> Writer:
    from mca_cli.report.formats.csv import write

    return write


def _load_json() -> Writer:
    from mca_cli.report.formats.json import write

    return write


def _load_html() -> Writer:
    from mca_cli.report.html import write

    return write


def _load_markdown() -> Writer:
    from mca_cli.report.formats.markdown import write

    return write


def _load_xlsx() -> Writer:
    from mca_cli.report.formats.xlsx import write

    return write


def _load_docx() -> Writer:
    from mca_cli.report.formats.docx import write

    return write


def _load_pptx() -> Writer:
    from mca_cli.report.slides.deck import write

    return write


_FORMATS = {
    "text": Format((".txt",), _load_text),
    "csv": Format((".csv",), _load_csv),
    "json": Format((".json",), _load_json),
    "html": Format((".html", ".htm"), _load_html),
    "markdown": Format((".md", ".markdown"), _load_markdown),
    "xlsx": Format((".xlsx",), _load_xlsx),
    "docx": Format((".docx",), _load_docx),
    "pptx": Format((".pptx",), _load_pptx),
}
FORMATS = tuple(_FORMATS)


def format_of(target: Path) -> str:
    """The format that a file's extension implies, else text.

    >>> format_of(Path("report.HTM")), format_of(Path("report.log"))
    ('html', 'text')
    """
    for name, format in _FORMATS.items():
        if target.suffix.lower() in format.suffixes:
            return name
    return "text"


def suffix_of(format: str) -> str:
    return _FORMATS[format].suffixes[0]


def render(analyses: Sequence[Analysis], format: str, stream: BinaryIO, options: Options) -> None:
    write = _FORMATS[format].load()
    write(analyses, stream, options)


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
