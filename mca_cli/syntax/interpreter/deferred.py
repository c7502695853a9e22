"""Columns that are made only when they are needed, so that a merge reads no more than it must."""

from collections.abc import Callable, Sequence

from mca_cli.expressions.values import Values


class Deferred:
    """A column, as a function and the columns that it takes. It is built once, when asked for.

    >>> import numpy as np
    >>> ages = Deferred(lambda: np.array([30.0, 41.0]))
    >>> Deferred(lambda values: values + 1, [ages]).get().tolist()
    [31.0, 42.0]
    """

    def __init__(self, build: Callable[..., Values], inputs: "Sequence[Column]" = ()) -> None:
        self._build = build
        self._inputs = inputs
        self._values: Values | None = None

    def get(self) -> Values:
        waiting = [self]  # no recursion, since a script may merge hundreds of times
        while self._values is None:
            last = waiting[-1]
            deferred = [column for column in last._inputs if isinstance(column, Deferred)]
            unbuilt = [column for column in deferred if column._values is None]
            if unbuilt:
                waiting.append(unbuilt[0])
                continue
            last._values = last._build(*map(values_of, last._inputs))
            last._inputs = ()  # so that their memory can be freed
            waiting.pop()
        return self._values


Column = Values | Deferred


def values_of(column: Column) -> Values:
    return column.get() if isinstance(column, Deferred) else column


def derived(build: Callable[..., Values], inputs: Sequence[Column]) -> Column:
    """`build(*inputs)`: now if they are all at hand, or else later."""
    column = Deferred(build, inputs)
    if any(isinstance(source, Deferred) for source in inputs):
        return column
    return column.get()
