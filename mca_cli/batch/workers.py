"""Worker processes of which one may die, as when memory runs out, and take only its task along.

The standard library's pools fail every pending task in that case, or wait for ever.
"""

import logging
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar

from mca_cli.process.interrupts import unwind_on_signals
from mca_cli.process.progress import log
from mca_cli.process.threads import thread_count, use_threads

T = TypeVar("T")
R = TypeVar("R")

_GRACE = 10  # seconds for a worker to remove its staged files


class Died(NamedTuple):
    exit_code: int  # the negated signal, if one killed it


def in_processes(
    function: Callable[[T], R], tasks: Sequence[T], processes: int
) -> Iterator[tuple[T, R | Died]]:
    """Yield each task and its result as it ends. What it logs is prefixed by `str(task)`."""
    waiting = deque(tasks)
    threads = max(1, thread_count() // max(1, min(processes, len(tasks))))
    workers: list[_Worker] = []
    try:
        while waiting or any(worker.busy for worker in workers):
            while waiting and (idle := _idle(workers, processes, function, threads)):
                idle.begin(waiting.popleft())
            ready = wait([worker.pipe for worker in workers if worker.busy])
            for worker in [worker for worker in workers if worker.pipe in ready]:
                message = worker.receive()
                if isinstance(message, logging.LogRecord):
                    log.log(message.levelno, "%s: %s", worker.task, message.msg)
                    continue
                if isinstance(message, Died):
                    workers.remove(worker)
                yield worker.task, message
    finally:
        for worker in workers:
            worker.stop()
        for worker in workers:
            worker.reap()


def _idle(
    workers: "list[_Worker]", most: int, function: Callable[[Any], Any], threads: int
) -> "_Worker | None":
    if all(worker.busy for worker in workers) and len(workers) < most:
        workers.append(_Worker(function, threads))
    return next((worker for worker in workers if not worker.busy), None)


class _Worker:
    def __init__(self, function: Callable[[Any], Any], threads: int) -> None:
        # A fork would copy the locks of Arrow's threads in whatever state they are.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.busy = False
        self.task: Any = None
        arguments = (function, theirs, threads, log.getEffectiveLevel())
        self._process = context.Process(target=_serve, args=arguments)
        # Ctrl-C reaches the whole group. The worker inherits deafness to it, and we stop it.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
            theirs.close()

    def begin(self, task: object) -> None:
        self.busy = True
        self.task = task
        with suppress(OSError):  # `receive` will find it dead
            self.pipe.send(task)

    def receive(self) -> Any:
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            return Died(self.reap())
        self.busy = isinstance(message, logging.LogRecord)
        return message

    def stop(self) -> None:
        if self.busy:
            self._process.terminate()
        self.pipe.close()

    def reap(self) -> int:
        self.pipe.close()
        self._process.join(_GRACE)
        self._process.kill()
        self._process.join()
        return self._process.exitcode or 0


def _serve(function: Callable[[Any], Any], pipe: Connection, threads: int, level: int) -> None:
    unwind_on_signals()
    use_threads(threads)
    log.setLevel(level)
    log.addHandler(_Forwarder(pipe))
    with suppress(EOFError, ConnectionError):  # the parent has finished, or was killed
        while True:
            pipe.send(function(pipe.recv()))


class _Forwarder(logging.Handler):
    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(ConnectionError):
            self._pipe.send(
                logging.makeLogRecord({"levelno": record.levelno, "msg": self.format(record)})
            )
