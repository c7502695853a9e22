import logging
import multiprocessing
import signal

import pytest

from mca_cli.batch.workers import Died, in_processes
from tests.batch.tasks import report_or_die


@pytest.mark.parametrize("processes", [1, 2])
def test_a_worker_that_dies_takes_only_its_own_task(processes):
    results = dict(in_processes(report_or_die, ["a", "die", "b", "die", "c"], processes))
    assert results.pop("die") == Died(-signal.SIGKILL)
    assert {task: echo for task, (echo, _) in results.items()} == {"a": "a", "b": "b", "c": "c"}
    assert not multiprocessing.active_children()


def test_workers_are_reused_and_their_log_is_forwarded(caplog):
    with caplog.at_level(logging.INFO, "mca"):
        results = dict(in_processes(report_or_die, "abcde", 2))
    assert len({process for _, process in results.values()}) == 2
    assert sorted(caplog.messages) == [f"{task}: 100% done" for task in "abcde"]
