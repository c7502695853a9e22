"""Dates that come from a file as text, against the calendar. PSPP checks the functions."""

from datetime import date

import pandas as pd
import pyreadstat
import pytest

from tests.syntax.scripts import refusal, saved


@pytest.fixture
def folder(tmp_path):
    born = [date(2000, 2, 29), date(1990, 12, 31), None]
    seen = [date(2021, 2, 28), date(2021, 12, 31), date(2021, 1, 1)]
    pyreadstat.write_sav(pd.DataFrame({"born": born, "seen": seen}), tmp_path / "t.sav")
    (tmp_path / "t.csv").write_text("born,typed\n2000-02-29,3/4/2000\n1990-12-31,\n")
    return tmp_path


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("COMPUTE x = DATEDIFF(seen, born, 'years').", [20, 31, None]),
        ("COMPUTE x = (seen - born) / 86400.", [7670, 11323, None]),
        ("COMPUTE copy = born.\nCOMPUTE x = XDATE.MONTH(copy).", [2, 12, None]),
        ("COMPUTE x = born < seen.", [1, 1, None]),
        ("COMPUTE x = born >= DATE.MDY(2, 29, 2000).", [1, 0, None]),
        ("COMPUTE x = born = '1990-12-31'.", [0, 1, 0]),
        ("COMPUTE x = MISSING(born) + SYSMIS(born).", [0, 0, 2]),
        ("COMPUTE x = XDATE.YEAR(MIN(born, seen)).", [2000, 1990, 2021]),
        (
            "COMPUTE born = DATESUM(born, 1, 'year').\nRENAME VARIABLES born = x.",
            ["2001-02-28", "1991-12-31", ""],
        ),
        ("GET FILE='t.csv'.\nCOMPUTE x = XDATE.MDAY(born).", [29, 31]),
    ],
)
def test_values(folder, script, expected):
    assert saved(folder, f"GET FILE='t.sav'.\n{script}")["x"] == expected


@pytest.mark.parametrize(
    ("formula", "words"),
    [("XDATE.MDAY(typed)", "written as 2024-02-29"), ("DATEDIFF(born, born, 'y')", '"years"')],
)
def test_refusals(folder, formula, words):
    assert words in refusal(folder, f"GET FILE='t.csv'.\nCOMPUTE x = {formula}.\nEXECUTE.")
