import datetime
import math

import pandas as pd
import pyreadstat
import pytest

from mca_cli.data.formats.packages import readstat
from mca_cli.errors import DataError
from mca_cli.spec.model import Range
from tests.data.reading import FILES, cells, opened, pspp

SURVEY = """
DATA LIST LIST NOTABLE /note (A200) age (F1) town (A4) w (F4.1).
BEGIN DATA
x 1 rome 1.5
y 9 none 2
z . oslo 2
q 7 oslo 3
END DATA.
MISSING VALUES age (9, 6 THRU 8) town ('none').
VARIABLE LABELS age 'Age group'.
VALUE LABELS age 1 'Young' 9 'Refused' /town 'oslo' 'Oslo'.
WEIGHT BY w.
"""


def sav(folder, columns, **options):
    pyreadstat.write_sav(pd.DataFrame(columns), folder / "data.sav", **options)
    return folder / "data.sav"


def patched(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))
    return path


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("data.sav", "SAVE OUTFILE='data.sav'"),
        ("data.zsav", "SAVE OUTFILE='data.zsav' /ZCOMPRESSED"),
        ("data.por", "EXPORT OUTFILE='data.por'"),
    ],
)
def test_what_pspp_saves(tmp_path, name, command):
    pspp(tmp_path, f"{SURVEY}{command}.\n")
    source = opened(tmp_path / name)
    age, town, weight = (source.resolve(column, "") for column in ("age", "town", "w"))
    assert cells(source, [town, age]) == [["rome", 1], ["none", 9], ["oslo", None], ["oslo", 7]]
    assert source.info[age].label == "Age group"
    assert source.info[age].value_labels == {"1": "Young", "9": "Refused"}
    assert set(source.info[age].missing_values) == {"9", Range(6, 8)}
    assert source.info[town].value_labels == {"oslo": "Oslo"}
    assert source.info[town].missing_values == ("none",)
    assert source.weight == weight


def test_weight_after_a_very_long_string(tmp_path):
    pspp(tmp_path, SURVEY.replace("A200", "A900") + "SAVE OUTFILE='data.sav'.\n")
    assert opened(tmp_path / "data.sav").weight == "w"


def test_open_ended_range_and_level_of_measurement(tmp_path):
    missing = {"a": [{"lo": -math.inf, "hi": 0}]}
    path = sav(tmp_path, {"a": [1.0]}, missing_ranges=missing, variable_measure={"a": "ordinal"})
    source = opened(path)
    assert source.info["a"].missing_values == (Range(-math.inf, 0),)
    assert source.info["a"].ordinal
    assert source.weight is None


def test_text_that_is_not_in_the_declared_encoding(tmp_path):
    path = patched(sav(tmp_path, {"a": ["cafX noir"], "b": [1.0]}), b"cafX", b"caf\xe9")
    with pytest.raises(DataError, match=r"data\.sav .* Set data\.encoding"):
        cells(opened(path))
    for encoding in ("latin-1", "LATIN1", "cp1252"):
        assert cells(opened(path, encoding=encoding)) == [["café noir", 1]]
    assert cells(opened(path), ["b"]) == [[1]]


def test_codes_stay_apart_under_one_label(tmp_path):
    labels = {"a": {1: "Low", 2: "Mid", 3: "Mid"}}
    source = opened(sav(tmp_path, {"a": [4.0, 3, 2, 1]}, variable_value_labels=labels))
    assert cells(source) == [[4], [3], [2], [1]]
    assert source.info["a"].value_labels == {"1": "Low", "2": "Mid", "3": "Mid"}


def test_blank_text_is_empty_as_in_csv(tmp_path, saved):
    source = opened(sav(tmp_path, {"a": ["a", None, "b"], "n": [1.0, 2, 3]}))
    assert cells(source, ["a"]) == cells(saved("a,n\na,1\n,2\nb,3\n"), ["a"])


def test_date_past_the_year_9999_stops_nothing(tmp_path):
    path = sav(tmp_path, {"a": [1.0], "t": [6.3e12]}, variable_format={"t": "DATETIME20"})
    ((code, moment),) = cells(opened(path))
    assert code == 1
    assert moment.startswith("201221-")  # 6.3e12 s are 199,639.05 years, from October 1582


def test_repeated_name_is_an_error_only_when_used(tmp_path):
    path = patched(sav(tmp_path, {"AAA": [1.0], "AAB": [2.0], "C": [3.0]}), b"AAB", b"AAA")
    source = opened(path)
    assert (source.columns, cells(source)) == (("AAA", "AAA", "C"), [[1, 2, 3]])
    with pytest.raises(DataError, match="names columns 1 and 2"):
        source.resolve("AAA", "spec.yaml:3")


@pytest.mark.parametrize("suffix", ["sav", "por", "dta"])
def test_dates_and_times_are_text(tmp_path, suffix):
    moment = datetime.datetime(2024, 2, 29, 9, 30, 5)
    frame = pd.DataFrame({"D": [moment.date()], "M": [moment], "T": [moment.time()]})
    getattr(pyreadstat, f"write_{suffix}")(frame, tmp_path / f"data.{suffix}")
    expected = [["2024-02-29", "2024-02-29 09:30:05", "09:30:05"]]
    assert cells(opened(tmp_path / f"data.{suffix}")) == expected


@pytest.mark.parametrize("rows", [11, 12])
@pytest.mark.parametrize("suffix", ["por", "dta"])
def test_large_file_is_read_in_slabs(tmp_path, monkeypatch, suffix, rows):
    monkeypatch.setattr(readstat, "SLAB_CELLS", 4)
    frame = pd.DataFrame({"A": map(float, range(rows)), "B": 1.0})
    getattr(pyreadstat, f"write_{suffix}")(frame, tmp_path / f"data.{suffix}")
    assert cells(opened(tmp_path / f"data.{suffix}"), ["A"]) == [[n] for n in range(rows)]


def test_special_missing_values_of_stata(tmp_path):
    pyreadstat.write_dta(
        pd.DataFrame({"a": [1, "r", None, 2]}),
        tmp_path / "data.dta",
        missing_user_values={"a": ["r"]},
        variable_value_labels={"a": {1: "Yes", "r": "Refused"}},
    )
    source = opened(tmp_path / "data.dta")
    assert cells(source) == [["1"], [".r"], [None], ["2"]]
    assert source.info["a"].value_labels == {"1": "Yes", ".r": "Refused"}
    assert ".r" in source.info["a"].missing_values


def test_single_precision_of_stata_keeps_its_digits(tmp_path):
    frame = pd.DataFrame({"a": pd.Series([5.1], dtype="float32")})
    frame.to_stata(tmp_path / "data.dta", write_index=False)
    assert cells(opened(tmp_path / "data.dta")) == [[5.1]]


def test_sas_file_written_by_haven():
    source = opened(FILES / "haven.sas7bdat")
    assert cells(source) == [[1, "x", "2024-02-29"], [None, "y", "2024-02-29"]]
    assert source.info["a"].label == "Age"


def test_damaged_variable_record_is_refused(tmp_path):
    path = sav(tmp_path, {"a": [1.0], "b": [2.0]})
    content = path.read_bytes()
    path.write_bytes(content[:182] + b"\xff" + content[183:])  # in the first variable's width
    with pytest.raises(DataError, match=r"data\.sav cannot be read as SPSS data"):
        opened(path)


def saved_in(folder, encoding, name, label):
    script = (
        f"SET LOCALE='{encoding}'.\nDATA LIST LIST NOTABLE /{name} age (F1) town (A40).\n"
        f"BEGIN DATA\n1 2 \"{label}\"\nEND DATA.\nVARIABLE LABELS {name} '{label}' /age 'Age'.\n"
        f"VALUE LABELS {name} 1 '{label}' 2 'No'.\nSAVE OUTFILE='data.sav'.\n"
    )
    pspp(folder, script)
    return folder / "data.sav"


@pytest.mark.parametrize(
    ("encoding", "name", "label"),
    [("windows-1255", "מין", "מסכים מאוד"), ("windows-1258", "sex", "Không bao giơ")],
)
def test_no_letter_moves_to_the_next_text(tmp_path, encoding, name, label):
    source = opened(saved_in(tmp_path, encoding, name, label))
    assert source.columns == (name, "age", "town")
    assert (source.info[name].label, source.info["age"].label) == (label, "Age")
    assert source.info[name].value_labels == {"1": label, "2": "No"}


@pytest.mark.parametrize(
    ("encoding", "page", "label", "doubts"),
    [
        ("windows-1251", 1251, "Совершенно согласен", 1),
        ("windows-1252", 1252, "Très élevé", 0),
        ("UTF-8", 65001, "Très élevé", 0),
    ],
)
def test_an_encoding_that_is_not_declared_is_guessed(tmp_path, encoding, page, label, doubts):
    path = saved_in(tmp_path, encoding, "sex", label)
    patched(path, page.to_bytes(4, "little"), (2).to_bytes(4, "little"))
    source = opened(patched(path, encoding.upper().encode(), b"?" * len(encoding)))
    assert (source.info["sex"].label, cells(source, ["town"])) == (label, [[label]])
    assert len(source.warnings) == doubts


def test_a_renamed_private_function_stops_only_portable_files(tmp_path, monkeypatch):
    pyreadstat.write_por(pd.DataFrame({"A": [1.0]}), tmp_path / "data.por")
    monkeypatch.setattr(pyreadstat, "pyreadstat", object())
    assert cells(opened(sav(tmp_path, {"a": [1.0]}))) == [[1]]
    with pytest.raises(DataError, match=r"Save it as \.sav"):
        opened(tmp_path / "data.por")


def test_one_damaged_label_among_many_sound_ones(tmp_path):
    labels = {"a": {code: f"été {code}" for code in range(30)} | {30: "cafX noir"}}
    path = sav(tmp_path, {"a": [1.0]}, variable_value_labels=labels)
    source = opened(patched(path, b"cafX", b"caf\xe9"))
    assert source.info["a"].value_labels["30"] == "caf\ufffd noir"
    assert "a few texts" in source.warnings[0]
