"""The state of a running script."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mca_cli.data.source import Source
from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.tree import Node
from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.syntax.interpreter.data_pass import DataPass, Transformation
from mca_cli.syntax.interpreter.execute import execute
from mca_cli.syntax.interpreter.file_columns import FileColumns, open_columns
from mca_cli.syntax.interpreter.formulas import written_in_columns
from mca_cli.syntax.interpreter.import_file import Mentions, import_file
from mca_cli.syntax.interpreter.locations import Locations
from mca_cli.syntax.interpreter.script_files import ScriptFiles
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_DEFAULT_DECIMALS = 2  # SPSS gives a new numeric variable the format F8.2


class AnalysisJob(NamedTuple):
    """An analysis that a procedure asks for."""

    command: Command
    spec: Spec
    dataset: ScriptData  # a copy of its own
    saves: tuple[Token, ...]  # the subcommands that need the results
    presented: Callable[[Analysis], Analysis] | None  # lays its tables out as the procedure does


@dataclass
class ScriptSettings:
    title: str | None = None
    decimal: str | None = None  # None: as the file suggests
    most_loops: int = 40  # MXLOOPS
    epoch: int | None = None  # the first year of the century of years with two digits
    preserved: list[tuple[str | None, int, int | None]] = field(default_factory=list)  # those three
    repeated_tokens: int = 0  # that DO REPEAT has added so far, for its limit


class OpenLoop(NamedTuple):
    """A LOOP that waits for its END LOOP."""

    body_start: int  # among the pending transformations
    go_round: Callable[[Sequence[Transformation], DataPass], None]  # given the body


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
        self.keeps_formulas = False  # for `mca convert`
        self.open_branches = 0  # of DO IF
        self.loops: list[OpenLoop] = []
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
        dataset = self._imported(file)
        self.activate(dataset)
        return dataset

    def _imported(self, file: FileColumns) -> ScriptData:
        self.opened.append(file.source)
        return import_file(file, self.command, self._mentions)

    def fetch(self, file: Token, encoding: str | None = None) -> ScriptData:
        """A dataset or a file, as a copy that is not made active."""

        def reader(path: Path) -> FileColumns:
            return open_columns(DataSpec(path, encoding=encoding), file.place)

        name = file.text.upper()
        if name in self.named and self.named[name] is None:
            raise file.error(f"{quoted(file.text)} is declared but empty. Fill it first.")
        return self.recall(file) or self._imported(self.storage.read(file, reader))

    def supersede(self, dataset: ScriptData) -> None:
        """Replace the active data set with new data, under its name."""
        for name, old in self.named.items():
            if old and old is self.active:
                self.named[name] = dataset
        self.activate(dataset)

    def activate(self, dataset: ScriptData | None) -> None:
        self.active = dataset
        self._temporary = None

    def begin_temporary(self) -> None:
        self.require_permanent()
        execute(self.dataset)
        self._temporary = self.dataset.copy()

    @property
    def is_temporary(self) -> bool:
        return self._temporary is not None

    def require_permanent(self) -> None:
        if self._temporary:
            raise self.command.start.error(
                f"{self.command.name} cannot follow TEMPORARY. Move it before TEMPORARY."
            )

    def transform(self, transformation: Transformation) -> None:
        self.dataset.pending.append(transformation)

    def target(self, name: Token) -> ScriptVariable:
        """The variable that a transformation assigns to, made if it is new."""
        dataset = self.dataset
        variable = dataset.get(name.text) or dataset.add_if_saved(name, SkippedSave.surely_makes)
        if variable is None:
            variable = dataset.add(name, self.command)
            variable.decimals = _DEFAULT_DECIMALS
        variable.changed_by = variable.changed_by or self.command
        variable.formula = None
        return variable

    def formula(self, tree: Node, tokens: Sequence[Token]) -> str | None:
        """The expression in terms of the file's columns, if it holds for every case."""
        if not self.keeps_formulas or self.open_branches or self.loops:
            return None
        return written_in_columns(tree, tokens, self.dataset)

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
            if dataset.file and dataset.file.source.has_response_sets:
                self.warn(file, "the multiple response sets of the data are not saved.")
            self.storage.save(file, dataset)
        elif self.named[name] is self.active:
            raise file.error("this is the active dataset. Save to another.")
        else:
            self.named[name] = dataset


# A command's parser checks its syntax and returns a step, which does the work once there is data.
Step = Callable[[Session], None]
Parser = Callable[[Cursor], Step]
