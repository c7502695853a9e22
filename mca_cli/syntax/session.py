"""The state of a running script."""

import os
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mca_cli.data.source import Source
from mca_cli.data.writing import check_format, write_batches
from mca_cli.errors import OutputError
from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import DataSpec, Spec
from mca_cli.syntax.cursor import Cursor
from mca_cli.syntax.dataset import Dataset, DatasetSource, Variable
from mca_cli.syntax.importing import Mentions, import_file
from mca_cli.syntax.loading import FileColumns, open_columns
from mca_cli.syntax.locations import Locations
from mca_cli.syntax.passes import DataPass, execute
from mca_cli.syntax.splitting import Command
from mca_cli.syntax.tokens import Token


class Job(NamedTuple):
    """An analysis that a procedure asks for."""

    command: Command
    spec: Spec
    dataset: Dataset  # a copy of its own
    saves: tuple[Token, ...]  # the subcommands that need the results


class Saved(NamedTuple):
    """A file to write when the script has ended well."""

    path: Path
    dataset: Dataset
    file: Token


@dataclass
class Settings:
    title: str | None = None
    decimal: str | None = None  # None: as the file suggests
    preserved: list[str | None] = field(default_factory=list)  # of `decimal`
    repeated_tokens: int = 0


class Session:
    command: Command  # the one that is running

    def __init__(
        self,
        script: Path,
        outputs: Outputs,
        data: Path | Source | None,
        mentions: Mentions,
        perform: Callable[[Job], Analysis | None],
    ) -> None:
        self.script = script
        self.cleanup = ExitStack()
        self.outputs = outputs
        self.perform = perform  # gives results at least to a job that saves some
        self.warnings: list[str] = []
        self.locations = Locations(script, self.warnings)
        self.settings = Settings()
        self.named: dict[str, Dataset | None] = {}  # None: only declared
        self.saved: dict[str, Saved] = {}
        self.skipped: dict[str, list[Token]] = {}
        self.files: list[FileColumns] = []
        self.active: Dataset | None = None
        self._temporary: Dataset | None = None
        self._mentions = mentions
        self._replacement = data
        self._replaced: list[Path | None] = []

    def warn(self, at: Token, warning: str) -> None:
        self.warnings.append(f"{at.place}: {warning}")

    @property
    def permanent(self) -> Dataset:
        if dataset := self.active or self.open_replacement():
            return dataset
        raise self.command.start.error(
            f"{self.command.name} needs data, and none is open. Put GET FILE before it, "
            "or give the data with --data FILE."
        )

    @property
    def dataset(self) -> Dataset:
        """What commands work on: the active data set or, after TEMPORARY, a copy of it."""
        return self._temporary or self.permanent

    def open_replacement(self) -> Dataset | None:
        """Make the data of --data the active set, if the script has not yet read any."""
        given = self._replacement_for(None)
        if given is None:
            return None
        self.activate(self._open_replacement(given))
        return self.active

    def activate(self, dataset: Dataset | None) -> None:
        self.active, self._temporary = dataset, None

    def begin_temporary(self) -> None:
        self.require_permanent()
        execute(self.dataset)
        self._temporary = self.dataset.copy()

    def require_permanent(self) -> None:
        if self._temporary:
            raise self.command.start.error(
                f"{self.command.name} cannot follow TEMPORARY. Move it before TEMPORARY."
            )

    def transform(self, transformation: Callable[[DataPass], None]) -> None:
        self.dataset.pending.append(transformation)

    def target(self, name: Token) -> Variable:
        """The variable that a transformation assigns to, made if it is new."""
        variable = self.dataset.get(name.text) or self.dataset.add(name, self.command)
        variable.changed_by = variable.changed_by or self.command
        return variable

    def read_cases(self) -> Dataset:
        """The data as a procedure sees it. This runs the transformations and ends TEMPORARY."""
        dataset = self.dataset
        execute(dataset)
        self._temporary = None
        return dataset

    def read(
        self, file: Token, reader: Callable[[Path], Dataset], suffixes: Collection[str] = ()
    ) -> Dataset:
        """Read a file, or the one of --data in its place.

        What the command says of the layout holds for that one only if it is of the same kind.
        """
        given = self._replacement_for(file)
        if given is None:
            return reader(self.locations.to_read(file))
        own = self.locations.path(file).suffix.lower()
        if isinstance(given, Path) and given.suffix.lower() in (own, *suffixes):
            return reader(given)
        return self._open_replacement(given)

    def _replacement_for(self, file: Token | None) -> Path | Source | None:
        """The data of --data stands for the first that the script reads, each time it does."""
        written = self.locations.path(file) if file else None
        if not self._replaced:
            self._replaced.append(written)
            return self._replacement
        return self._replacement if written and written in self._replaced else None

    def _open_replacement(self, given: Path | Source) -> Dataset:
        if isinstance(given, Path):
            return self.adopt(open_columns(DataSpec(given), "--data"))
        return self.adopt(FileColumns(given, None, self.command.start.place))

    def recall(self, file: Token) -> Dataset | None:
        """A copy of the dataset of this name, or of what the script has saved under it."""
        if dataset := self.named.get(file.text.upper()):
            execute(dataset)
            return dataset.copy()
        path = self.locations.path(file)
        for saved in reversed(self.saved.values()):
            names = (saved.file.text.casefold(), os.path.realpath(saved.path))
            if file.text.casefold() in names or os.path.realpath(path) in names:
                return saved.dataset.copy()
        return None

    def adopt(self, file: FileColumns, names: tuple[str, ...] = ()) -> Dataset:
        self.outputs.protect(file.source.paths)
        self.files.append(file)
        return import_file(file, self.command, self._mentions, names)

    def as_file(self, dataset: Dataset) -> Path:
        """A file with this data, for what can only read files. It lasts until `cleanup`."""
        from tempfile import TemporaryDirectory

        path = Path(self.cleanup.enter_context(TemporaryDirectory())) / "configuration.csv"
        write_dataset(path, dataset)
        return path

    def save(self, file: Token, dataset: Dataset) -> None:
        """Keep data under the name of a dataset, or for a file."""
        if file.text.upper() in self.named:
            if self.named[file.text.upper()] is self.active:
                raise file.error("this is the active dataset. Save to another.")
            self.named[file.text.upper()] = dataset
            return
        path = self.locations.to_write(file)
        check_format(path, file.place)
        try:
            self.outputs.check(path)
        except OutputError as error:
            raise file.error(str(error), OutputError) from error
        self.saved[os.path.realpath(path)] = Saved(path, dataset, file)


def write_dataset(path: Path, dataset: Dataset) -> None:
    source = DatasetSource(dataset)
    weight = dataset.weight.name if dataset.weight else None
    write_batches(path, source.batches(source.columns), source.info, weight)


Step = Callable[[Session], None]
Parser = Callable[[Cursor], Step]
