"""The files that a script reads and saves. Saved ones are held back until it has ended well."""

import os
from collections.abc import Callable, Collection
from contextlib import ExitStack
from pathlib import Path

from mca_cli.data.source import Source
from mca_cli.data.write.write_cases import check_format, write_batches
from mca_cli.errors import OutputError, listed
from mca_cli.expressions.tokens import Command, Token
from mca_cli.outputs import Outputs
from mca_cli.spec.data import DataSpec
from mca_cli.syntax.interpreter.file_columns import FileColumns, open_columns
from mca_cli.syntax.interpreter.locations import Locations
from mca_cli.syntax.interpreter.script_source import DatasetSource
from mca_cli.syntax.interpreter.working_data import ScriptData


class ScriptFiles:
    def __init__(self, locations: Locations, outputs: Outputs, data: Path | Source | None) -> None:
        self.locations = locations
        self.saved: dict[str, tuple[Path, ScriptData]] = {}
        self.cleanup = ExitStack()
        self._outputs = outputs
        self._unwritten: dict[str, Command] = {}  # by the export that was skipped
        self._data = data
        self._first_read: list[Path | None] = []  # what --data stands for

    def read(
        self, file: Token, reader: Callable[[Path], FileColumns], suffixes: Collection[str] = ()
    ) -> FileColumns:
        """Open a file or, if it is the first that the script reads, the data of --data.

        `reader` serves for that too if it has the file's suffix or one of `suffixes`.
        """
        path = self.locations.path(file)
        self._warn_if_stale(file)
        if not self._first_read:
            self._first_read = [path]
        if self._data is None or path not in self._first_read:
            return self._protected(reader(self.locations.to_read(file)))
        alike = (path.suffix.lower(), *suffixes)
        if isinstance(self._data, Path) and self._data.suffix.lower() in alike:
            return self._protected(reader(self._data))
        return self._open(self._data)

    def skip_export(self, file: Token, command: Command) -> None:
        self._unwritten[_key(self.locations.path(file))] = command

    def _warn_if_stale(self, file: Token) -> None:
        if export := self._unwritten.get(_key(self.locations.path(file))):
            self.locations.warn(
                file,
                f"is read as it was before the {export.name} at {export.start.place}, which is "
                "skipped. To read what this run makes, use SAVE OUTFILE there",
            )

    def supplied(self) -> FileColumns | None:
        """The data of --data, where the script's first data comes from no file."""
        if self._first_read:
            return None
        self._first_read = [None]
        return None if self._data is None else self._open(self._data)

    def _open(self, data: Path | Source) -> FileColumns:
        if isinstance(data, Path):
            return self._protected(open_columns(DataSpec(data), "--data"))
        return self._protected(FileColumns(data, None, data.name))

    def _protected(self, file: FileColumns) -> FileColumns:
        self._outputs.protect(file.source.paths)
        return file

    def save(self, file: Token, dataset: ScriptData) -> None:
        path = self.locations.to_write(file)
        check_format(path, file.place)
        try:
            self._outputs.check(path)
        except OutputError as error:
            raise file.error(str(error), OutputError) from error
        self.saved[_key(path)] = path, dataset
        self._unwritten.pop(_key(self.locations.path(file)), None)

    def recall(self, file: Token) -> ScriptData | None:
        """What the script has saved under this name."""
        for path in self.locations.candidates(file):
            if _key(path) in self.saved:
                self._warn_if_stale(file)
                _, dataset = self.saved[_key(path)]
                return dataset
            if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
                break
        return None

    def on_disk(self, data: Token | ScriptData) -> Path:
        """A path for what can only read files. That of a data set lasts until `cleanup`."""
        if isinstance(data, Token):
            path = self.locations.to_read(data)
            self._outputs.protect([path])
            return path
        from tempfile import TemporaryDirectory

        folder = self.cleanup.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
        path = Path(folder) / "configuration.csv"
        _write(path, data)
        return path

    def write_saved(self) -> list[str]:
        """Gives the warnings."""
        warnings = []
        for path, dataset in self.saved.values():
            unknown = [variable for variable in dataset.variables if variable.unknown]
            if save := dataset.first_unknown(unknown):
                origin = f"{save.command.name} at {save.command.start.place}"
                lacking = f"the variables that come from {origin}"
                if dataset.unknown or len(unknown) == len(dataset.variables):
                    warnings.append(f"{path.name} is not written, since it depends on {lacking}.")
                    continue
                names = [variable.name for variable in unknown if not variable.is_placeholder]
                which = f": {listed(names)}" if names else ""
                warnings.append(f"{path.name} lacks {lacking}{which}.")
                dataset.arrange([v for v in dataset.variables if not v.unknown])
            with self._outputs.file(path) as staged:
                warnings += [f"{path.name}: {loss}" for loss in _write(staged, dataset)]
        return warnings


def _key(path: Path) -> str:
    """Scripts come from machines where letter case makes no other file."""
    return os.path.realpath(path).casefold()


def _write(path: Path, dataset: ScriptData) -> list[str]:
    source = DatasetSource(dataset, dataset.made_by)
    weight = dataset.weight.name if dataset.weight else None
    return write_batches(path, source.batches(source.columns), source.info, weight)
