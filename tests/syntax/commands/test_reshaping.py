"""What GNU PSPP lacks or does otherwise, against results worked out by hand."""

import pytest

from tests.syntax.scripts import MCA, T, analysis, column, refusal, run, saved

WIDE = """\
DATA LIST LIST /id a1 a2 b1 b2 (F2.0) s (A4).
BEGIN DATA
7 1 2 3 4 '1,5'
8 . 9 . 5 x
9 6 . . . 12
END DATA.
"""


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            "/MAKE a FROM a1 a2 /MAKE b FROM b1 b2 /INDEX=t /DROP=s",
            {"id": [7, 7, 8, 9], "t": [1, 2, 2, 1], "a": [1, 2, 9, 6], "b": [3, 4, 5, None]},
        ),
        (
            "/ID=row /MAKE b FROM b1 b2 /INDEX=t(b) /KEEP= /NULL=KEEP",
            {"row": [1, 1, 2, 2, 3, 3], "t": ["b1", "b2"] * 3, "b": [3, 4, None, 5, None, None]},
        ),
        (
            "/MAKE v 'Value' FROM a1 TO b2 /INDEX=item(2) t 'Time' (2) /COUNT=n /KEEP=",
            {
                "n": [4, 4, 4, 4, 2, 2, 1],
                "item": [1, 1, 2, 2, 1, 2, 1],
                "t": [1, 2, 1, 2, 2, 2, 1],
                "v": [1, 2, 3, 4, 9, 5, 6],
            },
        ),
    ],
)
def test_varstocases(tmp_path, options, expected):
    assert [*saved(tmp_path, f"{WIDE}VARSTOCASES {options}.").items()] == [*expected.items()]


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("ALTER TYPE s (F4.1).\nCOMPUTE x = s.", [None, None, 12]),
        ("ALTER TYPE s (DOT4.1).\nCOMPUTE x = s.", [1.5, None, 12]),
        ("ALTER TYPE id (A3).\nCOMPUTE x = INDEX(id, '8').", [0, 3, 0]),
        ("FORMATS id (F4.1).\nALTER TYPE id (AMIN).\nCOMPUTE x = id = '8.0'.", [0, 1, 0]),
        ("ALTER TYPE ALL (A = A1).\nCOMPUTE x = (s = '1') + id.", [8, 8, 10]),
        ("MISSING VALUES s ('12').\nALTER TYPE s (F2).\nCOMPUTE x = MISSING(s).", [1, 1, 1]),
        ("AGGREGATE /x=MEAN(a1).", [3.5] * 3),
        ("COMPUTE x = 0.\nAGGREGATE OUTFILE=* MODE=ADD OVERWRITE=YES /x=CIN(id, 8, 9).", [2] * 3),
        ("COMPUTE g = id = 8.\nAGGREGATE /BREAK=g /x=SUM(id).", [16, 8, 16]),
        ("FILTER BY b2.\nAGGREGATE /x=MAX(id).", [8, 8, 8]),
        ("TEMPORARY.\nSELECT IF id > 7.\nRANK id (D) /RANK INTO x.", [None, 2, 1]),
        ("USE 2 THRU LAST.\nRANK id /RANK INTO x.", [None, 1, 2]),
        ("USE 1 THRU 2 /PERMANENT.\nCOMPUTE x = id.", [7, 8]),
        ("VALUE LABELS id 8 'Eight'.\nCOMPUTE x = LENGTH(VALUELABEL(id)).", [0, 5, 0]),
        (
            "MISSING VALUES a2 (9).\nAPPLY DICTIONARY FROM * /SOURCE VARIABLES=a2"
            " /TARGET VARIABLES=id /VARINFO MISSING.\nCOMPUTE x = id.",
            [7, 8, None],
        ),
        (
            "MISSING VALUES a2 (9).\nAPPLY DICTIONARY FROM * /SOURCE VARIABLES=a2"
            " /TARGET VARIABLES=id /VARINFO VALLABELS=MERGE.\nCOMPUTE x = id.",
            [7, 8, 9],
        ),
    ],
)
def test_values(tmp_path, script, expected):
    assert saved(tmp_path, WIDE + script)["x"] == expected


def test_the_dialog_for_duplicates_can_be_pasted_twice(tmp_path):
    dialog = """SORT CASES BY a(A).
        MATCH FILES /FILE=* /BY a {} /FIRST=PrimaryFirst /LAST=PrimaryLast.
        DO IF (PrimaryFirst).
        COMPUTE MatchSequence=1-PrimaryLast.
        ELSE.
        COMPUTE MatchSequence=MatchSequence+1.
        END IF.
        LEAVE MatchSequence.
        COMPUTE turn=MatchSequence.
        MATCH FILES /FILE=* /DROP=PrimaryFirst MatchSequence.
    """
    data = "DATA LIST FREE /a.\nBEGIN DATA\n5 7 5 5 9 9\nEND DATA.\n"
    left = saved(tmp_path, data + dialog.format("") + dialog.format("/DROP=PrimaryLast"))
    assert (left["turn"], left["PrimaryLast"]) == ([1, 2, 3, 0, 1, 2], [0, 0, 1, 1, 0, 1])


def test_a_range_of_cases_is_analysed_like_a_selection(tmp_path):
    used = analysis(tmp_path, f"{T}USE 1 THRU 8.\n{MCA}.")
    selected = analysis(tmp_path, f"{T}N OF CASES 8.\n{MCA}.")
    assert column(used, "model_summary", "inertia") == pytest.approx(
        column(selected, "model_summary", "inertia")
    )


def test_unsorted_files_and_repeated_keys_match_with_a_warning(tmp_path):
    table = "DATASET NAME main.\nDATASET COPY table.\nSORT CASES BY a (D).\n"
    script = f"{T}{table}MATCH FILES /FILE=* /TABLE=table /RENAME (b=first) /BY a.\n{MCA}."
    unsorted, repeated = run(tmp_path, script).warnings
    assert "not in the order of BY" in unsorted and "in 7 of its cases" in repeated


def test_a_merge_reads_no_column_that_it_does_not_need(tmp_path):
    (tmp_path / "one.csv").write_text("a,b,c,note\n1,1,1,7\n2,1,2,8\n")
    (tmp_path / "two.csv").write_text("a,b,c,note\n1,2,2,x\n2,2,1,y\n")
    script = "ADD FILES /FILE='one.csv' /FILE='two.csv'.\n"
    assert run(tmp_path, script + "ADD FILES /FILE=*.\n" * 400 + f"{MCA}.").analyses
    message = refusal(tmp_path, f"{script}SORT CASES BY note.\n{MCA}.", 3)
    assert "both strings and numbers" in message


@pytest.mark.parametrize(
    ("script", "code", "words"),
    [
        ("MATCH FILES /FILE=* /TABLE=*.", 2, "Add /BY"),
        ("ADD FILES /FILE=* /FILE=* /RENAME a=x /BY a.", 3, 'no variable "a" in the active data'),
        ("AGGREGATE /x y=SUM(a).", 2, "Name one for each"),
        ("AGGREGATE /a=SUM(b).", 2, "already"),
        ("AGGREGATE /x=TOTAL(b).", 2, 'has no "TOTAL"'),
        ("VARSTOCASES /MAKE x FROM a b /INDEX=i(3).", 2, "3 levels for 2"),
        ("LOOP #i = 1 TO 3.\nEND IF.", 2, "no DO IF"),
        ("BREAK.", 2, "inside a LOOP"),
        ("LOOP #i = 1 TO 1e9.\nEND LOOP.", 2, "limit"),
        ("LEAVE a.", 2, "for new variables"),
    ],
)
def test_refusals(tmp_path, script, code, words):
    assert words in refusal(tmp_path, f"{T}{script}\n{MCA}.", code)
