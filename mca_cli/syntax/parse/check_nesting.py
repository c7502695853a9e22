"""Checks that the parts of DO IF and LOOP come in order, around transformations only."""

from mca_cli.expressions.tokens import Command
from mca_cli.limits import SCRIPT_DEPTH
from mca_cli.syntax import catalogue

IN_BLOCKS = catalogue.TRANSFORMATIONS | catalogue.DECLARATIONS
_CLOSINGS = {"DO IF": "END IF", "LOOP": "END LOOP"}
_OPENINGS = {"END IF": "DO IF", "ELSE": "DO IF", "ELSE IF": "DO IF", "END LOOP": "LOOP"}
PARTS = {*_CLOSINGS, *_OPENINGS}


class Nesting:
    def __init__(self) -> None:
        self.open: list[Command] = []  # each DO IF and LOOP that has not ended, outermost first
        self._after_else: list[bool] = []  # for each of them

    def enter(self, command: Command, floor: int = 0) -> None:
        """The first `floor` open ones stand outside a DO REPEAT, so they cannot end here."""
        name = command.name
        start = command.start
        if self.open and name not in IN_BLOCKS:
            inside = self.open[-1].name
            self._close(0)  # or every later command would be at fault too
            raise start.error(
                f"{name} cannot stand inside {inside}. Is {_CLOSINGS[inside]} missing above it?"
            )
        if name in _CLOSINGS:
            self.open.append(command)
            self._after_else.append(False)
            if len(self.open) == SCRIPT_DEPTH + 1:
                raise start.error(f"{name} is nested more than {SCRIPT_DEPTH} deep, the limit.")
        elif name == "BREAK" and not any(opening.name == "LOOP" for opening in self.open):
            raise start.error("BREAK belongs inside a LOOP.")
        elif name in _OPENINGS:
            self._continue_or_end(command, floor)

    def _continue_or_end(self, command: Command, floor: int) -> None:
        name = command.name
        is_else = name.startswith("ELSE")
        is_open = len(self.open) > floor and self.open[-1].name == _OPENINGS[name]
        if not is_open or (is_else and self._after_else[-1]):
            late = ", or follows its ELSE" if is_else else ""
            raise command.start.error(f"{name} belongs to no {_OPENINGS[name]} that is open{late}.")
        self._after_else[-1] = name == "ELSE"
        if name.startswith("END"):
            self._close(len(self.open) - 1)

    def require_depth(self, depth: int) -> None:
        if len(self.open) > depth:
            opening = self.open[-1]
            self._close(depth)
            raise opening.start.error(
                f"{opening.name} is never closed. End it with {_CLOSINGS[opening.name]}."
            )

    def _close(self, depth: int) -> None:
        del self.open[depth:]
        del self._after_else[depth:]
