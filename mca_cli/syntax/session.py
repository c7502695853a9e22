"""The state of a running script."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mca_cli.data.source import Source
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.spec.model import Spec
from mca_cli.syntax.dataset import ScriptData, ScriptVariable
from mca_cli.syntax.importing import Mentions, import_file
from mca_cli.syntax.loading import FileColumns
from mca_cli.syntax.locations import Locations
from mca_cli.syntax.passes import DataPass, execute
from mca_cli.syntax.storage import ScriptFiles


class AnalysisJob(NamedTuple):
    """An analysis that a procedure asks for."""

    command: Command
    spec: Spec
    dataset: ScriptData  # a copy of its own
    saves: tuple[Token, ...]  # the subcommands that need the results


@dataclass
class ScriptSettings:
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
        perform: Callable[[AnalysisJob], Analysis | None],
    ) -> None:
        self.script = script
        self.perform = perform  # gives results at least to a job that saves some
        self.warnings: list[str] = []
        self.storage = ScriptFiles(Locations(script, self.warnings), outputs, data)
        self.settings = ScriptSettings()
        self.named: dict[str, ScriptData | None] = {}  # None: only declared
        self.opened: list[Source] = []
        self.skipped: dict[str, list[Token]] = {}
        self.active: ScriptData | None = None
        self._temporary: ScriptData | None = None
        self._mentions = mentions

    def warn(self, at: Token, warning: str) -> None:
        self.warnings.append(f"{at.place}: {warning}")

    @property
    def permanent(self) -> ScriptData:
        if dataset := self.active or self.open_supplied():
            return dataset
        raise self.command.start.error(
            f"{self.command.name} needs data, and none is open. Put GET FILE before it, "
            "or give the data with --data FILE."
        )

    @property
    def dataset(self) -> ScriptData:
        """What commands work on: the active data set or, after TEMPORARY, a copy of it."""
        return self._temporary or self.permanent

    def open_supplied(self) -> ScriptData | None:
        """Open the data of --data, if the script has not yet read any."""
        file = self.storage.supplied()
        return self.open(file) if file else None

    def open(self, file: FileColumns) -> ScriptData:
        self.opened.append(file.source)
        dataset = import_file(file, self.command, self._mentions)
        self.activate(dataset)
        return dataset

    def activate(self, dataset: ScriptData | None) -> None:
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

    def target(self, name: Token) -> ScriptVariable:
        """The variable that a transformation assigns to, made if it is new."""
        variable = self.dataset.get(name.text) or self.dataset.add(name, self.command)
        variable.changed_by = variable.changed_by or self.command
        return variable

    def read_cases(self) -> ScriptData:
        """The data as a procedure sees it. This runs the transformations and ends TEMPORARY."""
        dataset = self.dataset
        execute(dataset)
        self._temporary = None
        return dataset

    def recall(self, file: Token) -> ScriptData | None:
        """A copy of the dataset of this name, or of what the script has saved under it."""
        dataset = self.named.get(file.text.upper()) or self.storage.recall(file)
        if dataset is None:
            return None
        execute(dataset)
        return dataset.copy()

    def save(self, file: Token, dataset: ScriptData) -> None:
        """Keep data under the name of a dataset, or for a file."""
        name = file.text.upper()
        if name not in self.named:
            self.storage.save(file, dataset)
        elif self.named[name] is self.active:
            raise file.error("this is the active dataset. Save to another.")
        else:
            self.named[name] = dataset


Step = Callable[[Session], None]
Parser = Callable[[Cursor], Step]
