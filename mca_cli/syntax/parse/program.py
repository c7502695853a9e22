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
from mca_cli.syntax.lex.split_commands import swallowed_lines, swallowed_warning
from mca_cli.syntax.parse import check_nesting, do_repeat, recovery
from mca_cli.syntax.parse.read_script import ScriptReader

# A variable that these commands name will probably have to be read from the file.
_USING_VALUES = {
    *catalogue.TRANSFORMATIONS,
    *catalogue.ON_CASES,
    *catalogue.ANALYSES,
    "DO REPEAT",
    "VECTOR",
}
_MOST_FAULTS = 100  # that are listed; parsing stops there


class Instruction(NamedTuple):
    command: Command  # without a name if it is faulty, and its step only skips it
    step: Step
    warnings: Sequence[tuple[Token, str]] = ()  # found in parsing, and given when it runs

    def run(self, session: Session) -> None:
        session.command = self.command
        for at, warning in self.warnings:
            session.warn(at, warning)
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
    runnable: int  # how many instructions before it can run without it


def parse_script(path: Path, lists_faults: bool = False) -> Program:
    warnings: list[str] = []
    reader = ScriptReader(path, warnings)
    items = _with_inline_data(list(reader.commands(path)))
    commands = [item for item in items if isinstance(item, Command)]
    for command in commands:
        warnings += [swallowed_warning(line, "command") for line in swallowed_lines(command)]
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
            position, data_list = waiting
            items[position] = replace(data_list, block=item.block)
            waiting = None
    return items


def _can_end_at(fault: Fault, items: Sequence[Command | McaError]) -> bool:
    """What is unsupported does no harm after the last analysis, if nothing is saved after it."""
    if not isinstance(fault.error, UnsupportedError):
        return False
    names = [item.name if isinstance(item, Command) else "" for item in items]
    before = names[: fault.position]
    after = names[fault.position :]
    follows_analysis = any(name in catalogue.ANALYSES for name in before)
    precedes_analysis = any(name in catalogue.ANALYSES for name in after)
    return follows_analysis and not precedes_analysis


def _end_early(program: Program, fault: Fault, rest: Sequence[Command | McaError]) -> None:
    del program.instructions[fault.runnable :]
    saves = any(isinstance(item, Command) and item.name == "SAVE" for item in rest)
    unsaved = ", and saves no file after it" if saves else ""
    reason = str(fault.error).splitlines()[0]
    program.warnings.append(f"{reason} No analysis follows, so the script ends there{unsaved}.")


def _summary(errors: Sequence[McaError], lists_all: bool) -> McaError:
    messages = list(dict.fromkeys(map(str, errors)))
    if len(messages) == 1:
        return errors[0]
    or_more = " or more" if len(errors) >= _MOST_FAULTS else ""
    count = f"{len(messages)}{or_more} places"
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
        self._position = 0
        self._runnable = 0  # the instructions up to where no DO IF or LOOP was last open
        names = {item.name for item in items if isinstance(item, Command)}
        other_analyses = catalogue.ANALYSES.keys() - {"CATPCA"}
        self._has_other_analyses = bool(names & other_analyses)
        self._rest = self._commands(items)
        for command in self._rest:
            with self._noting_faults():
                if command.name == "DO REPEAT":
                    self.instructions.append(self._parse_repeat(command))
                else:
                    self.instructions.append(self._parse_nested(command))
            if not self._nesting.open:
                self._runnable = len(self.instructions)
        with self._noting_faults():
            self._nesting.require_depth(0)

    def _commands(self, items: Sequence[Command | McaError]) -> Iterator[Command]:
        for position, item in enumerate(items):
            self._position = position
            if len(self.faults) >= _MOST_FAULTS:
                return
            if isinstance(item, McaError):
                self.faults.append(Fault(item, self._position, self._runnable))
            else:
                yield item
                self._previous = item

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except McaError as error:
            self.faults.append(Fault(error, self._position, self._runnable))

    def _parse_nested(self, command: Command, floor: int = 0) -> Instruction:
        """Parse a command, and check that it may stand in the DO IF or LOOP around it."""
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

    def _parse_repeat(self, opening: Command) -> Instruction:
        """The body is checked now, and parsed again for each round when the variables are known."""
        stand_ins: list[do_repeat.StandIn] = []
        with self._noting_faults():
            stand_ins = do_repeat.parse_stand_ins(Cursor(opening))
        examples = {stand_in.name.key: stand_in.example for stand_in in stand_ins}
        body: list[Command] = []
        skips: list[Instruction] = []
        depth = len(self._nesting.open)
        for command in self._rest:
            if command.name == "END REPEAT":
                break
            with self._noting_faults():
                if command.name != "DO REPEAT":
                    example = do_repeat.substitute(command, examples)
                    instruction = self._parse_nested(example, depth)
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
