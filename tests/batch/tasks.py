"""Work for the tests' worker processes, which import it by name."""

import os
import signal

from mca_cli.process.progress import log


def report_or_die(task):
    if task == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    log.info("%d%% done", 100)
    return task, os.getpid()
