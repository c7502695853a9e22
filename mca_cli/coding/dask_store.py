"""Blocks that stay on the workers of a Dask cluster, a list of them for each part of the data.

Only sums come back. If a worker dies, the scheduler reads its parts again on another.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial, reduce
from itertools import accumulate, chain
from operator import add
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from mca_cli.blocks.block import Block, Reading, read_blocks
from mca_cli.blocks.store import Store, size_of
from mca_cli.coding.dataset import Loader, no_rows
from mca_cli.data.source import Source
from mca_cli.errors import AnalysisError, DataError, McaError, SpecError
from mca_cli.process.progress import step
from mca_cli.version import __version__

T = TypeVar("T")
R = TypeVar("R")
S = TypeVar("S")

PartWriter = Callable[[Path, Source, list[Any]], list[str]]  # gives its warnings

_CONNECT_SECONDS = 10  # to wait for the scheduler
_WORKER_SECONDS = 20  # a cluster that grows on demand needs a moment to start one
_FAN_IN = 16  # sums that one task adds up


@contextmanager
def cluster(address: str) -> Iterator[Loader]:
    """Connect to a scheduler or, for "local", start one on loopback."""
    try:
        import distributed
    except ImportError:
        raise SpecError(
            "--scheduler needs Dask, which is not installed. "
            'Install it beside mca with: pip install "dask[distributed]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # our own errors say it all
    with ExitStack() as stack:
        target: Any = address
        if address == "local":
            target = stack.enter_context(_local_cluster())
        try:
            client = stack.enter_context(distributed.Client(target, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise SpecError(
                f"--scheduler: cannot reach {address}: {error}. Start `dask scheduler` there, "
                "or use --scheduler local."
            ) from error
        _check_cluster(client, address)
        yield partial(_load, client)


def _check_cluster(client: Any, address: str) -> None:
    """Without a worker, or without the package, Dask would wait for ever."""
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise SpecError(
            f"--scheduler: {address} has had no worker for {_WORKER_SECONDS} seconds. "
            f"Start one with `dask worker {address}`, then run again."
        ) from None

    def report_version() -> str:
        """Being nested, it travels whole, and so runs where the package is lacking."""
        try:
            import mca_cli.coding.dask_store
        except ImportError as error:
            return f"cannot load mca ({error})"
        return f"has mca {mca_cli.__version__}"

    answers = {"the scheduler": client.run_on_scheduler(report_version)}
    answers |= {
        f"the worker {worker}": answer for worker, answer in client.run(report_version).items()
    }
    for machine, answer in answers.items():
        if answer != f"has mca {__version__}":
            raise SpecError(
                f"--scheduler: {machine} {answer}. Install mca {__version__} on the scheduler "
                "and on every worker, and restart them."
            )


def _local_cluster() -> Any:
    from distributed import LocalCluster

    from mca_cli.process.threads import thread_count

    return LocalCluster(
        n_workers=thread_count(),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


class _Held(list[T]):
    """A part's blocks. Its size tells the worker when to spill them to disk."""

    warnings: Sequence[str] = ()

    def __sizeof__(self) -> int:
        return sum(map(size_of, self))


class _Extent(NamedTuple):
    rows: int
    warnings: Sequence[str]


class DaskStore(Store[T]):
    local = False

    def __init__(self, client: Any, parts: Sequence[Source], held: Sequence[Any]) -> None:
        self._client = client
        self._parts = parts
        self._held = held

    @property
    def part_count(self) -> int:
        return len(self._parts)

    def map(self, function: Callable[[T], R], description: str | None = None) -> Iterator[R]:
        raise SpecError("the cases stay on the cluster. Use `save`, or run without --scheduler.")

    def derive(self, function: Callable[[T], R]) -> "DaskStore[R]":
        return DaskStore(
            self._client, self._parts, self._map_parts(partial(_derive_part, function))
        )

    def fold(self, function: Callable[[T], R], description: str | None = None) -> R:
        total: R = _gathered([self._sum(function)], description)[0]
        return total

    def conclude(
        self, function: Callable[[T], R], finish: Callable[[R], S], description: str | None = None
    ) -> S:
        finishing = self._client.submit(finish, self._sum(function), pure=False)
        result: S = _gathered([finishing], description)[0]
        return result

    def _sum(self, function: Callable[[T], Any]) -> Any:
        """Workers add up the parts, always in the same order."""
        sums = self._map_parts(partial(_fold_part, function))
        while len(sums) > 1:
            groups = [sums[start : start + _FAN_IN] for start in range(0, len(sums), _FAN_IN)]
            sums = self._client.map(_total, groups, pure=False)
        return sums[0]

    def write_parts(self, write: PartWriter, paths: Sequence[Path]) -> list[str]:
        written = self._client.map(write, paths, self._parts, self._held, key="write", pure=False)
        return list(dict.fromkeys(chain(*_gathered(written, "Writing the parts"))))

    def _map_parts(self, function: Callable[[list[T]], Any]) -> list[Any]:
        return list(self._client.map(function, self._held, pure=False))


def _load(client: Any, source: Source, reading: Reading) -> Store[Block]:
    if not source.paths:
        raise SpecError(f"--scheduler: workers cannot read {source.name}. Give them files.")
    parts = source.parts()
    held = client.map(partial(_read_part, reading), parts, pure=False)
    extents = _gathered(client.map(_extent, held), f"Reading {source.name}")
    for extent in extents:
        for warning in extent.warnings:
            source.warn(warning)
    filled = [index for index, extent in enumerate(extents) if extent.rows]
    if not filled:
        raise no_rows(source)
    offsets = [0, *accumulate(extent.rows for extent in extents)]
    numbered = [client.submit(_renumber_part, held[index], offsets[index]) for index in filled]
    return DaskStore(client, [parts[index] for index in filled], numbered)


def _gathered(futures: Sequence[Any], description: str | None) -> list[Any]:
    from distributed import KilledWorker

    def results(advance: Callable[[float], None]) -> Iterator[Any]:
        for future in futures:
            yield future.result()
            advance(1)

    try:
        if description is None:
            return list(results(lambda _: None))
        with step(description, len(futures)) as advance:
            return list(results(advance))
    except KilledWorker as error:
        raise AnalysisError(
            "several workers died on the same part of the data. Give them more memory, or "
            "split the data into smaller files."
        ) from error
    except McaError:
        raise
    except OSError as error:
        raise DataError(
            f"a worker failed: {error}. Every worker must see the files at the same paths."
        ) from error


def _read_part(reading: Reading, part: Source) -> _Held[Block]:
    blocks = _Held(read_blocks(part, reading))
    blocks.warnings = part.warnings
    return blocks


def _extent(blocks: _Held[Block]) -> _Extent:
    return _Extent(sum(block.size for block in blocks), blocks.warnings)


def _renumber_part(blocks: list[Block], offset: int) -> _Held[Block]:
    return _Held(block.after(offset) for block in blocks)


def _derive_part(function: Callable[[T], R], blocks: list[T]) -> _Held[R]:
    return _Held(map(function, blocks))


def _fold_part(function: Callable[[T], R], blocks: list[T]) -> R:
    return _total(map(function, blocks))


def _total(results: Iterable[R]) -> R:
    return reduce(add, results)
