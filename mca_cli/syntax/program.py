"""A whole script, parsed before any of it runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, Token, UnsupportedError
from mca_cli.limits import REPEAT_TOKENS, SCRIPT_DEPTH
from mca_cli.syntax import catalogue, repeat
from mca_cli.syntax.importing import Mentions
from mca_cli.syntax.lines import read_script
from mca_cli.syntax.session import Session, Step
from mca_cli.syntax.splitting import split_commands

_IN_BLOCKS = catalogue.TRANSFORMATIONS | catalogue.DECLARATIONS
_USING_VALUES = {*catalogue.TRANSFORMATIONS, *catalogue.ON_CASES, *catalogue.ANALYSES, "DO REPEAT"}


class Instruction(NamedTuple):
    command: Command
    step: Step
    doubts: Sequence[tuple[Token, str]] = ()

    def run(self, session: Session) -> None:
        session.command = self.command
        for at, doubt in self.doubts:
            session.warn(at, doubt)
        self.step(session)


@dataclass
class Program:
    mentions: Mentions
    warnings: list[str]
    instructions: list[Instruction] = field(default_factory=list)


def parse_script(path: Path) -> Program:
    warnings: list[str] = []
    named = map(catalogue.recognise, split_commands(read_script(path), warnings))
    commands = _with_inline_data(list(takewhile(lambda c: c.name != "FINISH", named)))
    program = Program(Mentions(c for c in commands if c.name in _USING_VALUES), warnings)
    rest, nesting = iter(commands), _Nesting()
    for command in rest:
        try:
            if command.name == "DO REPEAT":
                instruction = _parse_repeat(command, rest, nesting)
            else:
                instruction = _parse(command)
                nesting.enter(command)
        except UnsupportedError as error:
            _end_early(program, error, [command, *rest], nesting)
            return program
        program.instructions.append(instruction)
    nesting.require_depth(0)
    return program


def _with_inline_data(commands: list[Command]) -> list[Command]:
    """Hand the lines of each BEGIN DATA to its DATA LIST, which other commands may separate."""
    waiting = None
    for index, command in enumerate(commands):
        if command.name in ("DATA LIST", "MATRIX DATA"):
            waiting = index
        elif command.name == "BEGIN DATA":
            if command.block is None:
                raise command.start.error("BEGIN DATA needs a line of its own.")
            if waiting is None:
                raise command.start.error("BEGIN DATA needs a DATA LIST before it.")
            commands[waiting], waiting = replace(commands[waiting], block=command.block), None
    return commands


def _parse(command: Command) -> Instruction:
    if command.name == "END REPEAT":
        raise command.start.error("END REPEAT has no DO REPEAT before it.")
    if command.name not in catalogue.PARSERS:
        raise catalogue.unknown(command)
    cursor = Cursor(command)
    step = catalogue.PARSERS[command.name](cursor)
    cursor.finish()
    return Instruction(command, step, cursor.doubts)


def _end_early(
    program: Program, error: UnsupportedError, rest: Sequence[Command], nesting: "_Nesting"
) -> None:
    """What is unsupported does no harm after the last analysis, if nothing is saved after it."""
    done = any(i.command.name in catalogue.ANALYSES for i in program.instructions)
    if not done or any(command.name in catalogue.ANALYSES for command in rest):
        raise error
    if nesting.open:  # an unfinished DO IF cannot run
        start = next(n for n, i in enumerate(program.instructions) if i.command is nesting.open[0])
        del program.instructions[start:]
    unsaved = ", and saves no file after it" * any(command.name == "SAVE" for command in rest)
    reason = str(error).splitlines()[0]
    program.warnings.append(f"{reason} No analysis follows, so the script ends there{unsaved}.")


def _parse_repeat(opening: Command, rest: Iterator[Command], nesting: "_Nesting") -> Instruction:
    """The body is checked now, and parsed again for each round when the variables are known."""
    stand_ins = repeat.parse_stand_ins(Cursor(opening))
    examples = {stand_in.name.key: stand_in.example for stand_in in stand_ins}
    body, depth = [], len(nesting.open)
    for command in rest:
        if command.name == "END REPEAT":
            break
        if command.name != "DO REPEAT":
            _parse(repeat.substitute(command, examples))
        outer_else = command.name == "ELSE" and len(nesting.open) == depth
        if command.name not in _IN_BLOCKS or outer_else:
            raise command.start.error(f"{command.name} cannot stand here, inside DO REPEAT.")
        nesting.enter(command, floor=depth)
        body.append(command)
    else:
        raise opening.start.error("DO REPEAT is never closed. End it with END REPEAT.")
    nesting.require_depth(depth)
    size = len(stand_ins) + sum(len(command.tokens) for command in body)

    def run(session: Session) -> None:
        most = (REPEAT_TOKENS - session.settings.repeated_tokens) // size
        for replacements in repeat.rounds(stand_ins, session.dataset, most):
            session.settings.repeated_tokens += size
            for command in body:
                _parse(repeat.substitute(command, replacements)).run(session)

    return Instruction(opening, run)


class _Nesting:
    """Checks that DO IF, ELSE IF, ELSE and END IF come in order, around transformations only."""

    def __init__(self) -> None:
        self.open: list[Command] = []
        self._after_else = False
        self._outer: list[bool] = []

    def enter(self, command: Command, floor: int = 0) -> None:
        name, start = command.name, command.start
        if self.open and name not in _IN_BLOCKS:
            raise start.error(f"{name} cannot stand inside DO IF. Is END IF missing above it?")
        if name == "DO IF":
            if len(self.open) >= SCRIPT_DEPTH:
                raise start.error(f"DO IF is nested more than {SCRIPT_DEPTH} deep, the limit.")
            self.open.append(command)
            self._outer.append(self._after_else)
            self._after_else = False
        elif name == "END IF" and len(self.open) > floor:
            self.open.pop()
            self._after_else = self._outer.pop()
        elif name in ("ELSE", "ELSE IF") and self.open and not self._after_else:
            self._after_else = name == "ELSE"
        elif name in ("ELSE", "ELSE IF", "END IF"):
            raise start.error(f"{name} belongs to no DO IF that is open, or follows its ELSE.")

    def require_depth(self, depth: int) -> None:
        if len(self.open) > depth:
            raise self.open[-1].start.error("DO IF is never closed. End it with END IF.")
