"""Columns that are made only when they are needed, so that a merge reads no more than it must."""

from collections.abc import Callable, Sequence

from mca_cli.expressions.values import Values


class Deferred:
    def __init__(self, build: Callable[..., Values], inputs: "Sequence[Column]" = ()) -> None:
        self._build, self._inputs = build, inputs
        self._values: Values | None = None

    def get(self) -> Values:
        waiting = [self]  # no recursion, since a script may merge hundreds of times
        while self._values is None:
            last = waiting[-1]
            if unmade := [c for c in last._inputs if isinstance(c, Deferred) and c._values is None]:
                waiting.append(unmade[0])
                continue
            inputs = [c.get() if isinstance(c, Deferred) else c for c in last._inputs]
            waiting.pop()._values, last._inputs = last._build(*inputs), ()
        return self._values


Column = Values | Deferred


def derived(build: Callable[..., Values], inputs: Sequence[Column]) -> Column:
    """`build(*inputs)`: now if they are all at hand, or else later."""
    column = Deferred(build, inputs)
    return column if any(isinstance(c, Deferred) for c in inputs) else column.get()
