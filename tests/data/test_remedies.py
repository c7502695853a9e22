"""What a message tells the user to set must be enough, with no other change."""

import re
import shutil
import zipfile

import pytest

from mca_cli.errors import McaError
from mca_cli.execution import RunRequest, execute
from mca_cli.outputs import Outputs
from tests.data.reading import FILES
from tests.support import T_CSV

HEAD, BODY = T_CSV.split("\n", 1)
WORDS = BODY.replace("1", "Совершенно согласен").replace("2", "Скорее согласен")
COUNTS = "r,a,b,c\nx,11,5,30\ny,40,2,9\nz,3,17,8\n"
TABLE = ["data.layout=table"]

# The file, what is set at first, the words of the message, and the setting that they ask for.
DOUBTS = [
    ("year,a,b,c\n2019,263,141,98\n2020,94,16,25\n2021,43,369,158\n", [], *TABLE * 2),
    (COUNTS.replace(",2,", ",,").replace("11", "110"), [], *TABLE * 2),
    ("r,a,b\nx,42.0%,58.0%\ny,10%,90%\nz,71.5%,28.5%\n", [], *TABLE * 2),
    (COUNTS.replace(",", "\t").replace("11", "1.251"), [], *TABLE * 2),
    (f"{HEAD}\n{WORDS}".encode("cp1251"), [], "data.encoding", "data.encoding=cp1251"),
    (f"{HEAD}\nWhy?,How?,When?\n{BODY}", [], "data.skip_rows to 1", "data.skip_rows=1"),
    (f"{HEAD}\nWhy?,How?,When?\n{BODY}", [], "to 0 to confirm", "data.skip_rows=0"),
    (f"1,2,3\n{BODY}", [], "data.header_row", "data.header_row=1"),
    (T_CSV.replace(",", ";").replace("3", "3.125"), [], "data.decimal", "data.decimal=."),
    (COUNTS.replace(",", "\t").replace("11", "1.251"), TABLE, "data.decimal", "data.decimal=,"),
    (f"{COUNTS}Net,4,4,9\n", TABLE, "data.keep", "data.keep=[Net]"),
    (f"{COUNTS}w,54,24,47\n", TABLE, "data.keep", "data.keep=[w]"),
    (f"{COUNTS}All,5,24,47\n", TABLE, "data.keep", "data.keep=[All]"),
    ("a,b,c,d\n11,5,30,4\n40,2,9,7\n3,17,8,21\n", TABLE, "`rows: a`", "rows=a"),
]  # fmt: skip


def said(path, settings):
    try:
        run = execute(RunRequest(path, overrides=settings), Outputs())
    except McaError as error:
        return f"error: {error}"
    return " ".join([*run.all_warnings, *run.advice, *run.analyses[0].notes.preface])


@pytest.mark.parametrize(("content", "settings", "words", "remedy"), DOUBTS)
def test_a_remedy_settles_its_doubt(tmp_path, content, settings, words, remedy):
    (path := tmp_path / "t.csv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    assert words in said(path, settings)
    afterwards = said(path, [*settings, remedy])
    assert words not in afterwards
    assert not afterwards.startswith("error")


def test_a_remedy_that_is_spelled_out_works_as_it_is(tmp_path):
    shutil.copy(FILES / "workspace.RData", tmp_path)
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        for name in ("wave 1.csv", "wave 2.csv"):
            archive.writestr(name, T_CSV)
    for path, settings in ((tmp_path / "two.zip", []), (tmp_path / "workspace.RData", TABLE)):
        remedy = re.search(r'--set "?([^"]+)"?\.$', said(path, settings))[1]
        assert not said(path, [*settings, remedy]).startswith("error")


def test_a_table_that_is_found_unasked_has_its_thousands(mca, tmp_path):
    (path := tmp_path / "t.tsv").write_text(COUNTS.replace(",", "\t").replace("11", "2.000"))
    assert "x,a,2000\n" in mca("run", path, "-t", "contingency", "-f", "csv").stdout


def test_the_layout_of_a_table_is_enough_in_a_spec_too(tmp_path):
    (tmp_path / "t.csv").write_text(COUNTS.replace(",", "|"))
    (spec := tmp_path / "t.yaml").write_text("data: t.csv\n")
    assert said(spec, [*TABLE, "data.delimiter=|"]) == ""
    assert "method: ca" in said(spec, [*TABLE, "method=mca"])
