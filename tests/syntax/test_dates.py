"""Dates and times in scripts are numbers. The expected values are by SPSS's calendar."""

import datetime

import pandas as pd
import pyreadstat
import pytest

WRITERS = {
    "d.dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "d.xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "d.sav": pyreadstat.write_sav,
}


def run(mca, tmp_path, name, commands):
    days = pd.to_datetime(["2020-01-01", None, "2020-01-11"])
    WRITERS[name](pd.DataFrame({"n": [1, 2, 3], "d": days}), tmp_path / name)
    (tmp_path / "s.sps").write_text(f"GET FILE='{name}'.\n{commands}\nSAVE OUTFILE='o.sav'.\n")
    done = mca("run", "s.sps")
    assert done.returncode == 0, done.stderr
    return pyreadstat.read_sav(tmp_path / "o.sav")[0]


@pytest.mark.parametrize("name", WRITERS)
def test_a_date_is_a_number_and_an_empty_one_is_missing(mca, tmp_path, name):
    saved = run(
        mca,
        tmp_path,
        name,
        "COMPUTE gap=MISSING(d).\nRECODE d (SYSMIS=9) (ELSE=0) INTO nine.\n"
        "COMPUTE days=CTIME.DAYS(d - DATE.DMY(1,1,2020)).\nCOMPUTE late=(d > '2020-01-05').",
    )
    assert saved["gap"].tolist() == [0, 1, 0]
    assert saved["nine"].tolist() == [0, 9, 0]
    assert saved["days"].dropna().tolist() == [0, 10]
    assert saved["late"].tolist() == [0, 0, 1]
    assert pd.Timestamp(saved["d"][2]).date() == datetime.date(2020, 1, 11)


def test_a_year_of_two_digits_follows_the_epoch_except_in_yrmoda(mca, tmp_path):
    saved = run(
        mca,
        tmp_path,
        "d.sav",
        "SET EPOCH=1850.\nCOMPUTE a=XDATE.YEAR(DATE.DMY(1,1,60)).\n"
        "SET EPOCH=2000.\nCOMPUTE b=XDATE.YEAR(DATE.DMY(1,1,60)).\n"
        "COMPUTE c=YRMODA(20,1,1) - YRMODA(1920,1,1).",
    )
    assert saved.loc[0, ["a", "b", "c"]].tolist() == [1860, 2060, 0]


def test_macros_are_not_expanded_while_mexpand_is_off(mca, tmp_path):
    saved = run(
        mca,
        tmp_path,
        "d.sav",
        "DEFINE n () 7 !ENDDEFINE.\nSET MEXPAND=OFF.\nCOMPUTE a=n.\nSET MEXPAND=ON.\nCOMPUTE b=n.",
    )
    assert saved.loc[0, ["a", "b"]].tolist() == [1, 7]
