"""A whole script, parsed before any of it runs."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from mca_cli.errors import McaError, SpecError
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token, UnsupportedError
from mca_cli.limits import REPEAT_TOKENS
from mca_cli.syntax import catalogue
from mca_cli.syntax.interpreter.import_file import Mentions
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.lex.split_commands import lost, swallowed
from mca_cli.syntax.parse import check_nesting, do_repeat, recovery
from mca_cli.syntax.parse.read_script import ScriptReader

_USING_VALUES = {
    *catalogue.TRANSFORMATIONS,
    *catalogue.ON_CASES,
    *catalogue.ANALYSES,
    *("DO REPEAT", "VECTOR"),
}
_MOST_FAULTS = 100  # that are listed


class Instruction(NamedTuple):
    command: Command
    step: Step
    doubts: Sequence[tuple[Token, str]] = ()

    def run(self, session: Session) -> None:
        session.command = self.command
        for at, doubt in self.doubts:
            session.warn(at, doubt)
        if self.command.name.endswith("LABELS"):
            _ = session.dataset  # a lack of data is no fault of the labels
        try:
            self.step(session)
        except McaError as error:
            if self.command.name not in catalogue.HARMLESS:
                raise
            session.warnings.append(recovery.skipping(error))


@dataclass
class Program:
    paths: Sequence[Path]  # the script, and the files that it inserts
    mentions: Mentions
    warnings: list[str]
    instructions: list[Instruction]


class Fault(NamedTuple):
    error: McaError
    position: int  # among the commands
    sound: int  # how many instructions before it can run without it


def parse_script(path: Path, lists_faults: bool = False) -> Program:
    warnings: list[str] = []
    reader = ScriptReader(path, warnings)
    items = _with_inline_data(list(reader.commands(path)))
    commands = [item for item in items if isinstance(item, Command)]
    warnings += [lost(line, "command") for command in commands for line in swallowed(command)]
    parser = _Parser(items)
    mentions = Mentions(command for command in commands if command.name in _USING_VALUES)
    program = Program(reader.paths, mentions, warnings, parser.instructions)
    stopping = []
    for fault in parser.faults:
        if _can_end_at(fault, items):
            _end_early(program, fault, items[fault.position :])
            break
        stopping.append(fault.error)
    if stopping:
        raise _summary(stopping, lists_faults)
    return program


def _with_inline_data(items: list[Command | McaError]) -> list[Command | McaError]:
    """Hand the lines of each BEGIN DATA to its DATA LIST, which other commands may separate."""
    waiting = None
    for index, item in enumerate(items):
        if isinstance(item, McaError):
            continue
        if item.name in ("DATA LIST", "MATRIX DATA"):
            waiting = index, item
        elif item.name == "BEGIN DATA":
            if item.block is None:
                raise item.start.error("BEGIN DATA needs a line of its own, outside any macro.")
            if waiting is None:
                raise item.start.error("BEGIN DATA needs a DATA LIST before it.")
            items[waiting[0]], waiting = replace(waiting[1], block=item.block), None
    return items


def _can_end_at(fault: Fault, items: Sequence[Command | McaError]) -> bool:
    """What is unsupported does no harm after the last analysis, if nothing is saved after it."""
    if not isinstance(fault.error, UnsupportedError):
        return False
    names = [item.name if isinstance(item, Command) else "" for item in items]
    before, after = names[: fault.position], names[fault.position :]
    return any(
        name in catalogue.ANALYSES for name in before
    ) and catalogue.ANALYSES.keys().isdisjoint(after)


def _end_early(program: Program, fault: Fault, rest: Sequence[Command | McaError]) -> None:
    del program.instructions[fault.sound :]
    saves = any(isinstance(item, Command) and item.name == "SAVE" for item in rest)
    unsaved = ", and saves no file after it" * saves
    reason = str(fault.error).splitlines()[0]
    program.warnings.append(f"{reason} No analysis follows, so the script ends there{unsaved}.")


def _summary(errors: Sequence[McaError], lists_all: bool) -> McaError:
    messages = list(dict.fromkeys(map(str, errors)))
    if len(messages) == 1:
        return errors[0]
    count = f"{len(messages)}{' or more' * (len(errors) >= _MOST_FAULTS)} places"
    if lists_all:
        return SpecError(
            "\n".join([*messages, f"The script cannot run until these {count} are mended."])
        )
    return SpecError(f"{messages[0]}\nThis is the first of {count}. `mca check` lists them all.")


class _Parser:
    """Goes on after a fault, so that all can be listed."""

    def __init__(self, items: Sequence[Command | McaError]) -> None:
        self.instructions: list[Instruction] = []
        self.faults: list[Fault] = []
        self._nesting = check_nesting.Nesting()
        self._vectors: Collection[str] = ()
        self._previous: Command | None = None
        self._position = self._sound = 0
        names = {item.name for item in items if isinstance(item, Command)}
        self._has_other_analyses = bool(names & catalogue.ANALYSES.keys() - {"CATPCA"})
        self._rest = self._commands(items)
        for command in self._rest:
            with self._noting():
                is_repeat = command.name == "DO REPEAT"
                self.instructions.append(
                    self._repeat(command) if is_repeat else self._next(command)
                )
            if not self._nesting.open:
                self._sound = len(self.instructions)
        with self._noting():
            self._nesting.require_depth(0)

    def _commands(self, items: Sequence[Command | McaError]) -> Iterator[Command]:
        for self._position, item in enumerate(items):
            if len(self.faults) >= _MOST_FAULTS:
                return
            if isinstance(item, McaError):
                self.faults.append(Fault(item, self._position, self._sound))
            else:
                yield item
                self._previous = item

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except McaError as error:
            self.faults.append(Fault(error, self._position, self._sound))

    def _next(self, command: Command, floor: int = 0) -> Instruction:
        try:
            instruction = self._parse(command)
        except McaError:
            if command.name in check_nesting.PARTS:
                self._nesting.enter(command, floor)
            raise
        if instruction.command.name:
            self._nesting.enter(command, floor)
        return instruction

    def _parse(self, command: Command) -> Instruction:
        cursor = Cursor(command, self._vectors)
        try:
            if command.name == "END REPEAT":
                raise command.start.error("END REPEAT has no DO REPEAT before it.")
            if command.name not in catalogue.PARSERS:
                raise recovery.unknown(command)
            step = catalogue.PARSERS[command.name](cursor)
            cursor.finish()
        except McaError as error:
            if command.name == "CATPCA" and self._has_other_analyses:
                return Instruction(replace(command, name=""), recovery.passed_over(command, error))
            if skip := recovery.excuse(command, error, self._previous):
                return Instruction(replace(command, name=""), skip)
            raise
        self._vectors = cursor.vectors
        return Instruction(command, step, cursor.doubts)

    def _repeat(self, opening: Command) -> Instruction:
        """The body is checked now, and parsed again for each round when the variables are known."""
        stand_ins: list[do_repeat.StandIn] = []
        with self._noting():
            stand_ins = do_repeat.parse_stand_ins(Cursor(opening))
        examples = {stand_in.name.key: stand_in.example for stand_in in stand_ins}
        body: list[Command] = []
        skips: list[Instruction] = []
        depth = len(self._nesting.open)
        for command in self._rest:
            if command.name == "END REPEAT":
                break
            with self._noting():
                if command.name != "DO REPEAT":
                    instruction = self._next(do_repeat.substitute(command, examples), depth)
                    if not instruction.command.name:
                        skips.append(instruction)
                        continue
                if command.name not in check_nesting.IN_BLOCKS:
                    raise command.start.error(
                        f"{command.name} cannot stand here, inside DO REPEAT."
                    )
                body.append(command)
        else:
            raise opening.start.error("DO REPEAT is never closed. End it with END REPEAT.")
        self._nesting.require_depth(depth)
        size = len(stand_ins) + sum(len(command.tokens) for command in body)

        def run(session: Session) -> None:
            for skip in skips:
                skip.run(session)
            most = (REPEAT_TOKENS - session.settings.repeated_tokens) // size
            for replacements in do_repeat.rounds(stand_ins, session.dataset, most):
                session.settings.repeated_tokens += size
                for command in body:
                    self._vectors = session.dataset.vectors.keys()
                    self._parse(do_repeat.substitute(command, replacements)).run(session)

        return Instruction(opening, run)
