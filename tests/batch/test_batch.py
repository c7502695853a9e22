"""`mca batch` from end to end."""

import csv
import json
import os
import re
import signal
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.cli.unattended import staged_files, started, wait_until_staged
from tests.support import SPECS, T_CSV, T_INERTIAS, run_cli

SCRIPT = """DATA LIST LIST /A B C.
BEGIN DATA
{}END DATA.
FREQUENCIES A.
MULTIPLE CORRESPONDENCE VARIABLES=A B C /ANALYSIS=A B C /CRITITER=1e-12 /MAXITER=999 /PLOT=NONE.
CORRESPONDENCE TABLE=A(1,3) BY B(1,3).
""".format(T_CSV.partition("\n")[2].replace(",", " "))
HOSTILE = "<b>#1 & 100%"


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """A batch with all kinds of runs, of which two fail."""
    folder = tmp_path_factory.mktemp("mixed")
    files = {
        "t.csv": T_CSV,
        "specs/bad.yaml": "data: ../t.csv\nvariables: [A, <i>]\n",
        "specs/script.sps": SCRIPT,
        "specs/t.yaml": "data: ../t.csv\n",
        "more/t.yaml": "data: ../t.csv\ndimensions: 9\n",
        f"more/{HOSTILE}.yaml": "data: ../t.csv\ntitle: =<script>\n",
    }
    put(folder, files)
    arguments = ["specs", "absent/*.yaml", "more/*.yaml", SPECS / "caithness.yaml", "-f", "json"]
    done = run_cli("batch", *arguments, "-f", "text", "--out-dir", "out", "--jobs", 2, cwd=folder)
    return folder, arguments, done


def test_failures_are_named_and_stop_nothing(mixed):
    folder, _, done = mixed
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch(r"error: bad: .*<i>.*\nerror: .*absent.*\nerror: 2 of 7 .*\n", done.stderr)
    assert [(row["name"], row["status"], row["exit_code"]) for row in summary(folder / "out")] == [
        ("bad", "failed", "3"),
        ("script", "ok", "0"),
        ("script", "ok", "0"),
        ("specs-t", "ok", "0"),
        ("*", "failed", "2"),
        (HOSTILE, "ok", "0"),
        ("more-t", "ok", "0"),
        ("caithness", "ok", "0"),
    ]


def test_the_summary_has_cases_eigenvalues_warnings_and_errors(mixed):
    bad, script, crossing, plain, _, hostile, lowered, table = summary(mixed[0] / "out")
    for row in (script, plain, lowered):
        assert (row["cases"], row["weighted"]) == ("10", "10")
        assert float(row["inertia_2"]) == pytest.approx(T_INERTIAS[1], abs=1e-6)
        assert float(row["eigenvalue_1"]) == pytest.approx(3 * T_INERTIAS[0], abs=1e-5)
    assert (crossing["analysis"], crossing["method"], crossing["cases"]) == ("2", "ca", "10")
    assert (table["cases"], table["eigenvalue_3"]) == ("", "")
    assert float(table["eigenvalue_1"]) == pytest.approx(0.44637**2, abs=1e-5)
    assert "FREQUENCIES" in script["warnings"]
    assert "5" in lowered["warnings"]
    assert (plain["warnings"], plain["error"]) == ("", "")
    assert "bad.yaml:2" in bad["error"]
    assert hostile["title"] == "'=<script>"


def test_the_index_links_every_file_and_keeps_text_as_text(mixed):
    out = mixed[0] / "out"
    page = (out / "index.html").read_text(encoding="utf-8")
    links = {unquote(unescape(link)) for link in re.findall(r'<a [^>]*href="([^"#]*)"', page)}
    assert links == contents(out).keys() - {"index.html"}
    assert len(links) == 1 + 5 * 2
    assert not re.search("<(b|i|script)>", page)
    assert "2 of 7 runs failed" in page


def test_reports_are_those_of_single_runs_whatever_the_number_of_jobs(mixed):
    folder, arguments, _ = mixed
    run_cli("batch", *arguments, "-f", "text", "--out-dir", "serial", cwd=folder)
    assert contents(folder / "serial") == contents(folder / "out")
    single = run_cli("run", "specs/t.yaml", cwd=folder)
    assert (folder / "out/specs-t/report.txt").read_text(encoding="utf-8") == single.stdout


def test_success_is_silent_under_cron_and_the_log_has_each_run(mca, tmp_path):
    put(tmp_path, {"é.csv": T_CSV, "été.yaml": "data: é.csv\ndimensions: 9\nplots: [scree]\n"})
    done = mca("batch", ".", "--out-dir", "out", "--log", "b.log", env={"LC_ALL": "C"})
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert contents(tmp_path / "out").keys() == {"index.html", "summary.csv", "été/report.html"}
    log = (tmp_path / "b.log").read_text(encoding="utf-8")
    assert re.search(r"été: .*: \d+\.\d\d s$", log, re.MULTILINE)
    assert re.search("été: .*dimensions", log)


def test_one_spec_over_many_data_files_keeps_their_saves_apart(mca, tmp_path):
    files = {
        "s.yaml": "data: absent.csv\nsave: {object_scores: saved/scores.csv}\n",
        "2025/w.csv": T_CSV,
        "2026/w.csv": T_CSV + "1,2,2\n",
    }
    put(tmp_path, files)
    options = ["-f", "json", "-t", "model_summary", "--set", "dimensions=1"]
    done = mca("batch", "s.yaml", "--data", "20*/*.csv", "--out-dir", "out", *options)
    assert (done.returncode, done.stderr) == (0, "")
    written = contents(tmp_path / "out")
    assert [written[f"{year}-w/scores.csv"].count(b"\n") for year in (2025, 2026)] == [11, 12]
    (analysis,) = json.loads(written["2026-w/report.json"])["analyses"]
    assert list(analysis["tables"]) == ["model_summary"]
    assert "eigenvalue_2" not in summary(tmp_path / "out")[0]
    assert not (tmp_path / "saved").exists()


def test_strict_and_saves_to_one_file_fail_their_runs(mca, tmp_path):
    saving = "data: t.csv\nsave: {object_scores: scores.csv}\n"
    files = {"a.yaml": saving, "b.yaml": saving, "c.yaml": "data: t.csv\ndimensions: 9\n"}
    put(tmp_path, {"t.csv": T_CSV, **files})
    assert mca("batch", ".", "--out-dir", "out", "-f", "csv", "--strict").returncode == 1
    assert [row["exit_code"] for row in summary(tmp_path / "out")] == ["5", "5", "4"]
    assert not (tmp_path / "out" / "c").exists()


@pytest.mark.parametrize("data", [[], ["--data", "summary.csv"]])
def test_the_summary_never_replaces_an_input(mca, tmp_path, data):
    put(tmp_path, {"summary.csv": T_CSV, "s.yaml": "data: summary.csv\n"})
    done = mca("batch", "s.yaml", *data, "--out-dir", ".", "-f", "text")
    assert (done.returncode, (tmp_path / "summary.csv").read_text()) == (5, T_CSV)


@pytest.fixture
def held(tmp_path):
    """A batch whose first run stands at its second report, with the first one staged."""
    put(tmp_path, {"t.csv": T_CSV, "a.yaml": "data: t.csv\n", "b.yaml": "data: t.csv\n"})
    put(tmp_path, {"out/a/report.txt": "old", "out/summary.csv": "old"})
    os.mkfifo(tmp_path / "out/a/report.json")
    arguments = ["batch", ".", "--out-dir", "out", "-f", "text", "-f", "json"]
    with started(*arguments, cwd=tmp_path) as batch:
        wait_until_staged(tmp_path / "out" / "a", 1, batch)
        yield batch


@pytest.mark.parametrize(
    ("send", "stop"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)], ids=["^C", "kill"]
)
def test_an_interrupt_stops_the_workers_and_leaves_the_old_outputs(held, tmp_path, send, stop):
    send(held.pid, stop)
    assert held.communicate(timeout=60) == ("", "")  # the workers hold these pipes too
    assert held.returncode == 128 + stop
    assert contents(tmp_path / "out") == {"a/report.txt": b"old", "summary.csv": b"old"}
    assert not staged_files(tmp_path)


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the worker in /proc")
def test_a_killed_worker_fails_its_run_only(held, tmp_path):
    children = Path(f"/proc/{held.pid}/task/{held.pid}/children").read_text().split()
    (worker,) = (c for c in children if b"spawn_main" in Path(f"/proc/{c}/cmdline").read_bytes())
    os.kill(int(worker), signal.SIGKILL)
    assert "a: its process ended with signal 9" in held.communicate(timeout=60)[1]
    assert held.returncode == 1
    assert [row["status"] for row in summary(tmp_path / "out")] == ["failed", "ok"]
    assert (tmp_path / "out/a/report.txt").read_text() == "old"
