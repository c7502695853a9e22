"""Columns that are made only when they are needed, so that a merge reads no more than it must."""

from collections.abc import Callable, Sequence

from mca_cli.expressions.values import Values

_LONGEST_CHAIN = 30  # each link takes stack when the column is made at last


class Deferred:
    def __init__(self, build: Callable[..., Values], inputs: "Sequence[Column]" = ()) -> None:
        self.depth: int = 1 + max((c.depth for c in inputs if isinstance(c, Deferred)), default=0)
        self._build, self._inputs = build, inputs
        self._values: Values | None = None

    def get(self) -> Values:
        if self._values is None:
            inputs = [c.get() if isinstance(c, Deferred) else c for c in self._inputs]
            self._values, self._inputs, self.depth = self._build(*inputs), (), 0
        return self._values


Column = Values | Deferred


def derived(build: Callable[..., Values], inputs: Sequence[Column]) -> Column:
    """`build(*inputs)`: now if they are all at hand, or else later."""
    column = Deferred(build, inputs)
    return column if 1 < column.depth <= _LONGEST_CHAIN else column.get()
