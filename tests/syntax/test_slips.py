"""Slips in a script, which must never pass in silence."""

import pytest

from tests.syntax.scripts import MCA, T, analysis, refusal, run, seen


@pytest.mark.parametrize("above", ["FORMATS a (F1.0)", "TITLE 'x'", "FREQUENCIES a", "* A note"])
@pytest.mark.parametrize("lost", ["WEIGHT BY c.", "SELECT IF a < 3.", "IF (a = 1) b = 2."])
def test_a_command_lost_to_a_missing_period_draws_a_warning(tmp_path, above, lost):
    warnings = run(tmp_path, f"{T}{above}\n{lost}\n{MCA}.").warnings
    assert any("study.sps:15: this line is not run" in warning for warning in warnings)


def test_a_variable_named_like_a_command_may_start_a_line(tmp_path):
    assert not run(tmp_path, f"{T}FORMATS a\nweight filter (F1.0).\n{MCA}.").warnings


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (f"{MCA}.\nMULTIPLE CORESPONDENCE a b.", 'Did you mean "MULTIPLE CORRESPONDENCE"'),
        (f"{MCA}.\nCORESPONDENCE TABLE=a(1,3) BY b(1,3).", 'Did you mean "CORRESPONDENCE"'),
        (f"SELCT IF a = 1.\n{MCA}.", 'Did you mean "SELECT IF"'),
        ("CORRESPONDENCE TABLE=a BY b.", "as in a(1,5)"),
        (f"MISSING VALUES a (\u2018yes\u2019).\n{MCA}.", "curly quote"),
    ],
)
def test_the_slip_is_named(tmp_path, slip, words):
    assert words in refusal(tmp_path, T + slip)


def test_a_selection_of_nobody_is_blamed_on_select_if(tmp_path):
    message = refusal(tmp_path, f"{T}SELECT IF a > 9.\n{MCA}.", code=4)
    assert message.startswith("study.sps:14:1: no case is left after SELECT IF")


def test_dates_warn_only_if_they_are_used(tmp_path):
    data = "DATA LIST LIST /d (ADATE10) a b c (F1).\nBEGIN DATA\n"
    data += "1/2/2020 1 1 1\n12/31/2019 2 2 1\n1/3/2020 1 2 2\nEND DATA.\n"
    assert not run(tmp_path, f"{data}{MCA}.").warnings
    [warning] = run(tmp_path, f"{data}SORT CASES BY d.\n{MCA}.").warnings
    assert "by their spelling" in warning


def test_an_export_says_that_its_file_is_not_written(tmp_path):
    [warning] = run(tmp_path, f"{T}XSAVE OUTFILE='x.sav'.\n{MCA}.").warnings
    assert warning.endswith("Its file is not written.")


@pytest.mark.parametrize("name", ["id", "case", "role", "dim_1"])
def test_objects_may_be_labelled_by_a_variable_named_like_a_column(tmp_path, name):
    result = analysis(tmp_path, f"{T}COMPUTE {name} = 7.\n{MCA} /PRINT=OBJECT({name}).")
    [grid] = next(table for table in result.tables() if table.name == "object_scores").grids()
    assert [row.cells[-1] for row in grid.rows] == ["7"] * 10


@pytest.mark.parametrize(
    ("condition", "warned"),
    [("a = 1 OR 2", 1), ("a = 2 | 1", 1), ("a = 1 OR a = 2", 0), ("a > 0 AND 2 > b", 0)],
)
def test_a_bare_number_in_a_condition_draws_a_warning(tmp_path, condition, warned):
    warnings = run(tmp_path, f"{T}COMPUTE d = {condition}.\n{MCA}.").warnings
    assert ["ANY(x, 1, 2)" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize("ending", [" /* tidy.", ". /* tidy", " /* tidy */.", ". /* tidy */."])
def test_a_period_ends_its_command_on_either_side_of_a_comment(tmp_path, ending):
    result = run(tmp_path, f"{T}COMPUTE d = 1{ending}\nSELECT IF a < 3{ending}\n{MCA}.")
    assert not result.warnings and set(seen(result.analyses[0])["a"]) == {1, 2}
