"""The commands of a script, with its macros written out and the files that it inserts read in."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mca_cli.errors import McaError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token, UnsupportedError
from mca_cli.limits import INSERT_DEPTH, INSERTS, MACRO_TOKENS, SCRIPT_BYTES
from mca_cli.syntax import catalogue
from mca_cli.syntax.commands import settings
from mca_cli.syntax.interpreter.locations import PATH_SHOWN, Locations
from mca_cli.syntax.lex.lines import read_script
from mca_cli.syntax.lex.split_commands import split_commands
from mca_cli.syntax.macros.definition import parse_definition
from mca_cli.syntax.macros.expansion import Expander
from mca_cli.syntax.parse.recovery import is_prose

_OPTIONS = {"CD": ("YES", "NO"), "SYNTAX": ("INTERACTIVE", "BATCH"), "ERROR": ("CONTINUE", "STOP")}


class ScriptReader:
    def __init__(self, script: Path, warnings: list[str]) -> None:
        self.paths = [script]  # of all that was read
        self._warnings = warnings
        self._locations = Locations(script, warnings)  # follows CD as the run will
        self._expander = Expander()
        self._characters = 0
        self._is_finished = False

    def commands(
        self, path: Path, is_batch: bool = False, depth: int = 0
    ) -> Iterator[Command | McaError]:
        """What cannot be expanded or inserted gives its error, and the reading goes on."""
        lines = read_script(path)
        self._characters += sum(len(line.text) + 1 for line in lines)
        for written in split_commands(lines, self._warnings, is_batch):
            for command in self._expanded(written):
                if isinstance(command, McaError):
                    yield command
                elif command.name in ("INSERT", "INCLUDE"):
                    yield from self._inserted(command, depth + 1)
                elif command.name == "FINISH":
                    self._is_finished = True
                else:
                    self._follow(command)
                    yield command
                if self._is_finished:
                    return

    def _expanded(self, command: Command) -> list[Command | McaError]:
        try:
            if command.name != "DEFINE":
                return [*map(catalogue.recognise, self._expander.commands(command))]
            macro = parse_definition(command, self._warnings)
            self._expander.macros[macro.name.key] = macro
        except McaError as error:
            if self._expander.spent > MACRO_TOKENS:
                raise
            return [UnsupportedError(str(error))]
        return []

    def _follow(self, command: Command) -> None:
        with suppress(McaError):  # a fault is reported when the command is parsed
            if command.name == "CD":
                self._locations.change_folder(Cursor(command).file())
            elif command.name == "FILE HANDLE":
                self._locations.define(*settings.parse_handle(Cursor(command)))

    def _inserted(self, command: Command, depth: int) -> Iterator[Command | McaError]:
        try:
            file, options = _parse_insert(Cursor(command))
            path = self._find(file)
        except McaError as error:
            yield command if is_prose(command) else UnsupportedError(str(error))
            return
        self.paths.append(path)
        if depth > INSERT_DEPTH:
            raise file.error(
                f"files are inserted more than {INSERT_DEPTH} deep, which is the limit. "
                "Does one insert itself?"
            )
        if len(self.paths) > INSERTS + 1 or self._characters > SCRIPT_BYTES:
            raise file.error(
                f"a script may insert {INSERTS:,} files and {SCRIPT_BYTES // 2**20} MB, and this "
                "goes past that limit. Split the script."
            )
        if options.get("CD") == "YES":
            folder = file._replace(kind="string", text=str(path.parent.absolute()))
            change = Command([command.start, folder], name="CD", name_length=1)
            self._follow(change)
            yield change
        is_batch = command.name == "INCLUDE"
        if "SYNTAX" in options:
            is_batch = options["SYNTAX"] == "BATCH"
        yield from self.commands(path, is_batch, depth)

    def _find(self, file: Token) -> Path:
        if (path := self._locations.find(file)) and not path.is_dir():
            return path
        name = self._locations.path(file).name
        raise file.error(
            f"there is no file {quoted(file.text, PATH_SHOWN)} to insert. Put {quoted(name)} "
            "beside the script."
        )


def _parse_insert(cursor: Cursor) -> tuple[Token, dict[str, str]]:
    cursor.accept("/")
    if cursor.accept("FILE"):
        cursor.accept("=")
    file = cursor.file()
    options = {}
    for name, _ in cursor.subcommands([*_OPTIONS, "ENCODING"]):
        options[name] = cursor.keyword(_OPTIONS[name]) if name in _OPTIONS else cursor.file().text
    return file, options
