"""Where the reports of `run` and `apply` go."""

import os
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from pathlib import Path

from mca_cli.cli import console
from mca_cli.cli.quick_figures import skip_matplotlibs_help
from mca_cli.errors import SpecError
from mca_cli.outputs import Outputs
from mca_cli.process.progress import step
from mca_cli.report.analysis import Analysis
from mca_cli.report.formats.registry import Options, format_of, render, write_report

_DATA_ONLY = (".sav", ".zsav", ".parquet", ".feather", ".dta", ".xls", ".ods")
_BINARY = {"xlsx", "docx", "pptx"}
_ILLUSTRATED = {"html", "docx", "pptx"}
_FIGURES = (".pdf", ".png", ".svg")
# Plain text under one of these names would only make another program complain.
_OTHER_PROGRAMS = (".ppt", ".doc", ".odt", ".odp", ".rtf", ".xlsm", ".spv", ".zip", ".jpg")


@dataclass(frozen=True)
class Delivery:
    targets: Sequence[str]
    format: str | None
    options: Options
    way_to_data: str = ""  # how this command writes a data file, if it can
    way_to_figures: str = ""
    _held: BytesIO = field(default_factory=BytesIO, init=False)

    def __post_init__(self) -> None:
        if self._prints and self.format in _BINARY and self._on_terminal:
            raise SpecError(f"{self.format} is not for a terminal. Name a file with -o.")
        for path in self.files:
            named = format_of(path)
            if (
                self.format not in (None, named)
                and named != "text"
                and {self.format, named} & _BINARY
            ):
                raise SpecError(f"-f {self.format} does not go with the name {path}. Drop the -f.")
            if not self.format and path.suffix.lower() in (
                *_DATA_ONLY,
                *_FIGURES,
                *_OTHER_PROGRAMS,
            ):
                way = self.way_to_figures if path.suffix.lower() in _FIGURES else self.way_to_data
                otherwise = f", or use {way}" if way else ""
                raise SpecError(
                    f"-o {path}: a report cannot be a {path.suffix} file. End the name with .html, "
                    f".docx, .pptx, .xlsx, .csv, .json, .md or .txt{otherwise}."
                )

    @property
    def files(self) -> list[Path]:
        return [Path(target) for target in self.targets if target != "-" and not _is_folder(target)]

    def stage(self, analyses: Sequence[Analysis], outputs: Outputs) -> None:
        """Write the files, and draw what will be printed: a figure can still warn or fail."""
        if _ILLUSTRATED & {self.format, *map(format_of, self.files)}:
            skip_matplotlibs_help()
        if self._prints and analyses and self.format in _ILLUSTRATED:
            render(analyses, self.format, self._held, self.options)
        for target in (target for target in self.targets if target != "-"):
            path = Path(target)
            folder = _is_folder(target)
            format = self.format or ("csv" if folder else format_of(path))
            with step(f"Writing {target}"):
                write_report(
                    analyses=analyses,
                    target=path,
                    format=format,
                    options=self.options,
                    outputs=outputs,
                    folder=folder,
                )

    def print(self, analyses: Sequence[Analysis]) -> None:
        """Last of all, so that a pipe that closes early costs no file."""
        if not self._prints or not analyses:
            return
        width = shutil.get_terminal_size().columns if self._on_terminal else None
        options = replace(self.options, width=width, colour=console.has_colour(sys.stdout))
        with console.standard_output() as stream:
            if self.format in _ILLUSTRATED:
                stream.write(self._held.getvalue())
            else:
                render(analyses, self.format or "text", stream, options)

    @property
    def _prints(self) -> bool:
        return not self.targets or "-" in self.targets

    @property
    def _on_terminal(self) -> bool:
        return sys.stdout is not None and sys.stdout.isatty()


def _is_folder(target: str) -> bool:
    return target.endswith(("/", os.sep)) or os.path.isdir(target)  # noqa: PTH112
