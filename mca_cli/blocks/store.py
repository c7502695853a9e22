"""A store is where blocks wait between passes: in memory up to a budget, then in a temporary file.

A pass gives it a function of one block. `map` yields each result, and `fold` adds them up. Since
nothing else touches the blocks, the same pass runs on threads here or on a Dask cluster.

>>> store = LocalStore([[1, 2, 3], [4, 5]])
>>> list(store.map(len))
[3, 2]
>>> store.fold(sum)
15
"""

import pickle
import tempfile
import threading
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import cached_property, reduce
from operator import add
from typing import IO, Generic, NamedTuple, TypeVar

from mca_cli.errors import OutputError
from mca_cli.process.progress import step
from mca_cli.process.threads import ordered_map

T = TypeVar("T")  # a block
R = TypeVar("R")  # the result for a block, or the sum of those
S = TypeVar("S")  # what is concluded from the sum

MEMORY_BUDGET = 128 * 2**20  # bytes of one store; its later blocks go to the file


class Store(ABC, Generic[T]):
    """Blocks in the order of the data. A `description` puts a pass in the log and on a bar."""

    local = True  # rows may be brought to this process

    @abstractmethod
    def map(self, function: Callable[[T], R], description: str | None = None) -> Iterator[R]: ...

    @abstractmethod
    def derive(self, function: Callable[[T], R]) -> "Store[R]":
        """Keep the result for each block."""

    def fold(self, function: Callable[[T], R], description: str | None = None) -> R:
        """The sum of the results."""
        return reduce(add, self.map(function, description))

    def conclude(
        self, function: Callable[[T], R], finish: Callable[[R], S], description: str | None = None
    ) -> S:
        """`finish` of the sum, worked out where the blocks are."""
        return finish(self.fold(function, description))


def _pickle_parts(block: object) -> list[memoryview]:
    """A pickle, then the arrays that it refers to, uncopied."""
    buffers: list[pickle.PickleBuffer] = []
    head = pickle.dumps(block, protocol=5, buffer_callback=buffers.append)
    return [memoryview(head), *(buffer.raw() for buffer in buffers)]


def size_of(block: object) -> int:
    return sum(part.nbytes for part in _pickle_parts(block))


class _Spilled(NamedTuple):
    """Where a block lies in the temporary file."""

    offset: int
    sizes: list[int]


class LocalStore(Store[T]):
    def __init__(self, blocks: Iterable[T]) -> None:
        self._lock = threading.Lock()
        self._items: list[T | _Spilled] = []
        self._whole: LocalStore[T] | None = None  # whose temporary file it shares, and keeps open
        held = 0
        for block in blocks:
            held += size_of(block)
            self._items.append(block if held <= MEMORY_BUDGET else self._spill(block))

    def map(self, function: Callable[[T], R], description: str | None = None) -> Iterator[R]:
        mapper = ordered_map if len(self._items) > 1 else map
        results = mapper(lambda item: function(self._load(item)), self._items)
        if description is None:
            yield from results
            return
        with step(description, len(self._items)) as advance:
            for result in results:
                advance(1)
                yield result

    def derive(self, function: Callable[[T], R]) -> "LocalStore[R]":
        return LocalStore(self.map(function))

    def only(self, blocks: slice) -> "LocalStore[T]":
        """Some of its blocks, which stay where they are."""
        part = copy(self)
        part._items = self._items[blocks]
        part._whole = self
        return part

    @cached_property
    def _file(self) -> IO[bytes]:
        """It has no name, so it is gone however the process ends."""
        file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def _spill(self, block: T) -> _Spilled:
        parts = _pickle_parts(block)
        try:
            offset = self._file.tell()
            self._file.writelines(parts)
            self._file.flush()
        except OSError as error:
            raise OutputError(
                f"cannot keep the coded data in a temporary file: {error.strerror}. "
                "Set TMPDIR to a folder with room for about a byte for each answer."
            ) from error
        return _Spilled(offset, [part.nbytes for part in parts])

    def _load(self, item: T | _Spilled) -> T:
        if not isinstance(item, _Spilled):
            return item
        with self._lock:
            self._file.seek(item.offset)
            head, *buffers = (self._file.read(size) for size in item.sizes)
        block: T = pickle.loads(head, buffers=buffers)
        return block
