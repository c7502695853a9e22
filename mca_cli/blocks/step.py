"""A step makes one column from others, a block at a time: `compute`, `cross`, `split` or `ticks`.

A saved model keeps its steps, and replays them on new data. The four kinds are in coding/derived.
This one doubles a number:

>>> from mca_cli.blocks.value_sets import column_of
>>> class Double:
...     name = "twice"
...     inputs = ("age",)
...     def column(self, columns, cache):
...         return Column(columns["age"].codes, 2 * columns["age"].numbers, {})
>>> made([Double()], {"age": column_of(["20", "35"])})["twice"].spellings()
['40', '70']

To get Sex and twice, the file must supply Sex and age:

>>> steps, in_file = needed([Double()], ["Sex", "twice"])
>>> len(steps), in_file
(1, ['Sex', 'age'])
"""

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
    """The columns, with those that the steps make. One may replace its input."""
    columns = dict(columns)
    cache = Cache()
    for step in steps:
        columns[step.name] = step.column(columns, cache)
    return columns


def needed(steps: Sequence[Step], names: Iterable[str]) -> tuple[list[Step], list[str]]:
    """The steps that lead to these columns, and the columns of the file that they start from."""
    wanted = dict.fromkeys(names)
    taken = []
    for step in reversed(steps):
        if step.name in wanted:
            del wanted[step.name]
            wanted |= dict.fromkeys(step.inputs)
            taken.append(step)
    return taken[::-1], list(wanted)
