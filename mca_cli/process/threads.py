"""Work on blocks in parallel. NumPy and Arrow release the GIL, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

# Each thread holds a block or two, so more of them would cost memory for little speed.
_MOST_BY_DEFAULT = 8
_chosen: int | None = None


def use_threads(count: int | None) -> None:
    """Set the number of threads for this process; None means one per core."""
    global _chosen
    _chosen = count


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _chosen or min(cores or 1, _MOST_BY_DEFAULT)


def ordered_map(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Like `map`, on threads, reading only a few items ahead so that memory stays flat."""
    threads = thread_count()
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
