"""Steps that make a column from others, a block at a time. A saved model replays them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from mca_cli.blocks.column import Column
from mca_cli.blocks.value_sets import GapRules
from mca_cli.data.source import Source
from mca_cli.errors import DataError

Cache = dict[Hashable, Any]  # what the steps of one block can share
RulesChange = Callable[[str, GapRules], GapRules]  # given the name of an input


class Step(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def inputs(self) -> tuple[str, ...]: ...

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column: ...

    def with_rules(self, change: RulesChange) -> "Step":
        """For another file, which may declare other gaps in the inputs."""


class Misfit(Exception):
    """A value that a step cannot use. Its arguments are the row in the block, and the problem."""

    def error(self, source: Source, first: int) -> DataError:
        row, problem = self.args
        return DataError(f"{source.locate(first + row)}: {problem}")


def made(steps: Iterable[Step], columns: Mapping[str, Column]) -> dict[str, Column]:
    """The columns, with those that the steps make. One may take the place of its input."""
    columns, cache = dict(columns), Cache()
    for step in steps:
        columns[step.name] = step.column(columns, cache)
    return columns


def needed(steps: Sequence[Step], names: Iterable[str]) -> tuple[list[Step], list[str]]:
    """The steps that lead to these columns, and the columns of the file that they start from."""
    wanted, taken = dict.fromkeys(names), []
    for step in reversed(steps):
        if step.name in wanted:
            del wanted[step.name]
            wanted |= dict.fromkeys(step.inputs)
            taken.append(step)
    return taken[::-1], list(wanted)
