"""Catch a run in the middle of writing, with no race.

An output that is a named pipe holds the run there until someone reads it, while the outputs
before it stand staged.
"""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

from tests.support import COMMAND


@contextmanager
def started(*args, cwd, **options):
    """The command in a process group of its own, as a shell or cron would start it."""
    process = subprocess.Popen(
        [*COMMAND, *map(str, args)],
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=_hear_every_signal,
        **options,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def _hear_every_signal():
    """The tests may themselves run in the background, or under nohup."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def staged_files(folder):
    return list(folder.rglob(".mca-*"))


def wait_until_staged(folder, count, *processes):
    for _ in range(12_000):
        if len(staged_files(folder)) >= count:
            return
        for process in processes:
            assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    raise TimeoutError(f"fewer than {count} files were staged in {folder}")
