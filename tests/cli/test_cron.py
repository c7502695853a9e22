"""What an unattended run promises, for a text and an HTML report."""

import os
import re
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.cli.unattended import staged_files, started, wait_until_staged
from tests.support import BLAS, COMMAND, SPECS, T_CSV, run_cli

SPEC = "title: Café ≥ Ωmega\ndata: data.csv\nplots: [joint_categories]\n"
REPORTS = ("report.txt", "report.html")
RUN = ("run", "spec.yaml", "-o", REPORTS[0], "-o", REPORTS[1])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "spec.yaml").write_text(SPEC, encoding="utf-8")
    (folder / "data.csv").write_text(T_CSV.replace("3", "élevé"), encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def whole(inputs, tmp_path_factory):
    """The reports of an undisturbed run in an ordinary environment."""
    folder = shutil.copytree(inputs, tmp_path_factory.mktemp("whole"), dirs_exist_ok=True)
    assert run_cli(*RUN, cwd=folder).returncode == 0
    assert all("élevé".encode() in report for report in reports(folder))
    return reports(folder)


@pytest.fixture
def work(inputs, tmp_path):
    """A folder with the inputs and last week's reports."""
    folder = shutil.copytree(inputs, tmp_path / "work")
    for name in REPORTS:
        (folder / name).write_text("old")
    return folder


def reports(folder):
    return [(folder / name).read_bytes() for name in REPORTS]


@pytest.mark.parametrize(
    "environment",
    [{}, {"LC_ALL": "C"}, {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}],
    ids=["empty", "C", "ASCII"],
)
def test_a_bare_environment_without_a_terminal_gives_the_same_bytes(work, whole, environment):
    options = {"env": BLAS | environment, "stdin": subprocess.DEVNULL, "start_new_session": True}
    done = run_cli(*RUN, "-o", "-", cwd=work, **options)
    assert (done.returncode, done.stderr) == (0, "")
    assert reports(work) == whole
    assert done.stdout.encode() == whole[0]


def test_closed_standard_streams_do_no_harm(work, whole):
    done = subprocess.run([*COMMAND, *RUN], cwd=work, preexec_fn=lambda: os.closerange(0, 3))
    assert (done.returncode, reports(work)) == (0, whole)


def test_a_home_that_cannot_be_written_is_no_matter(work, whole, tmp_path):
    home, temporary = tmp_path / "home", tmp_path / "tmp"
    temporary.mkdir()
    home.mkdir()
    for name in (".cache", ".config"):
        (home / name).touch()  # no folder can be made here, even by root
    home.chmod(0o555)
    done = run_cli(*RUN, cwd=work, env=BLAS | {"HOME": str(home), "TMPDIR": str(temporary)})
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert reports(work) == whole
    assert not list(temporary.iterdir())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_keeps_the_old_outputs_and_leaves_no_temporary_files(work, tmp_path, stop):
    os.mkfifo(work / "pipe")
    (tmp_path / "tmp").mkdir()
    before = set(tmp_path.rglob("*"))
    environment = os.environ | {"TMPDIR": str(tmp_path / "tmp")}
    with started(*RUN, "-o", "new/more.csv", "-o", "pipe", cwd=work, env=environment) as run:
        wait_until_staged(work, 3, run)
        run.send_signal(stop)
        assert run.communicate(timeout=60) == ("", "")
    assert run.returncode == 128 + stop
    assert reports(work) == [b"old", b"old"]
    assert set(tmp_path.rglob("*")) == before


def test_a_kill_keeps_the_old_outputs_and_does_not_hinder_the_next_run(work, whole):
    os.mkfifo(work / "pipe")
    with started(*RUN, "-o", "pipe", cwd=work) as run:
        wait_until_staged(work, 2, run)
        run.kill()
    assert reports(work) == [b"old", b"old"]
    assert run_cli(*RUN, cwd=work).returncode == 0
    assert reports(work) == whole


@pytest.mark.parametrize("too_large", [0, 1], ids=REPORTS)
def test_a_full_disk_is_exit_5_and_keeps_all_the_old_outputs(work, whole, too_large):
    def fill_the_disk():
        room = len(whole[too_large]) - 1
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = run_cli(*RUN, cwd=work, preexec_fn=fill_the_disk)
    assert done.returncode == 5
    assert re.fullmatch(f"error: cannot write {REPORTS[too_large]}: .*\n", done.stderr)
    assert (reports(work), staged_files(work)) == ([b"old", b"old"], [])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs the device /dev/full")
def test_a_full_disk_behind_standard_output_is_exit_5(work):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*COMMAND, *RUN[:2]], cwd=work, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 5
    assert re.fullmatch(b"error: .*No space left.*\n", done.stderr)


def test_two_runs_at_once_each_leave_whole_outputs(work, whole):
    for name in ("first", "second"):
        os.mkfifo(work / name)
    with (
        started(*RUN, "-o", "first", "--set", "title=Other", cwd=work) as first,
        started(*RUN, "-o", "second", cwd=work) as second,
    ):
        wait_until_staged(work, 4, first, second)
        assert reports(work) == [b"old", b"old"]
        other = (work / "first").read_bytes()
        assert first.wait(60) == 0
        assert reports(work)[0] == other != whole[0]
        assert reports(work)[1].endswith(b"</html>\n")
        (work / "second").read_bytes()
        assert second.wait(60) == 0
    assert (reports(work), staged_files(work)) == (whole, [])


def test_the_log_records_steps_timings_and_errors_and_is_added_to(work):
    done = run_cli(*RUN, "--log", "run.log", cwd=work)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    first = (work / "run.log").read_text(encoding="utf-8")
    assert len(re.findall(r"^\d{4}-\d\d-\d\d.*: \d+\.\d\d s$", first, re.MULTILINE)) >= 2
    assert run_cli(*RUN, "--log", "run.log", "--data", "absent.csv", cwd=work).returncode == 3
    both = (work / "run.log").read_text(encoding="utf-8")
    assert both.startswith(first)
    assert "no file absent.csv" in both


@pytest.mark.parametrize("name", ["spec.yaml", "data.csv"])
def test_the_log_is_never_added_to_an_input(work, name):
    before = (work / name).read_bytes()
    assert run_cli(*RUN, "--log", name, cwd=work).returncode == 5
    assert (work / name).read_bytes() == before


def test_a_full_disk_under_the_log_is_said_once_and_costs_no_result(mca):
    done = mca("run", SPECS / "farms.yaml", "--log", "/dev/full", "-q")
    assert (done.returncode, "Model Summary" in done.stdout) == (0, True)
    (line,) = done.stderr.splitlines()
    assert line.startswith("warning: the log /dev/full is incomplete: No space left")


def test_a_log_ends_with_the_exit_code_and_is_never_a_report(mca, tmp_path):
    assert mca("run", SPECS / "farms.yaml", "--log", "a.log").returncode == 0
    assert mca("run", SPECS / "farms.yaml", "--log", "a.log", "-o", "./a.log").returncode == 5
    assert (tmp_path / "a.log").read_text().endswith("Exit code 0\n")
