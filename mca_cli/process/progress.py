"""Steps of a run: timed for the log, and shown as a bar on a terminal when they last."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

log = logging.getLogger("mca")

# A bar that flashes by is noise, and importing rich would slow a short run.
_PATIENCE = 0.7
_show_bars = False


def show_bars(wanted: bool) -> None:
    global _show_bars
    _show_bars = wanted


@contextmanager
def step(description: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Time a step. The function yielded takes the amount of `total` just completed."""
    started = time.perf_counter()
    bar: Progress | None = None
    done = 0.0

    def advance(amount: float) -> None:
        nonlocal bar, done
        done += amount
        if bar is None and _show_bars and time.perf_counter() - started > _PATIENCE:
            bar = _start_bar(description, total)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.stop()
    log.info("%s: %.2f s", description, time.perf_counter() - started)


def _start_bar(description: str, total: float | None) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(description, total=total)
    bar.start()
    return bar
