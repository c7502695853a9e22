"""Whole processes, timed in turn so that a busy spell falls on all of them alike."""

import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

# A child's peak memory starts from its parent's, so a small process does the starting.
_STOPWATCH = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: Command) -> Cost:
    seconds, peak = output_of([sys.executable, "-S", "-c", _STOPWATCH, *command]).split()
    return Cost(float(seconds), int(peak) / 1e6)


def median_costs(commands: Mapping[str, Command], runs: int) -> dict[str, Cost]:
    """The median time and the highest peak of each, after a run that fills the file cache."""
    rounds = [
        {name: cost_of(command) for name, command in commands.items()} for _ in range(runs + 1)
    ]
    return {
        name: Cost(
            statistics.median(costs[name].seconds for costs in rounds[1:]),
            max(costs[name].megabytes for costs in rounds[1:]),
        )
        for name in commands
    }


def output_of(command: Command) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout
