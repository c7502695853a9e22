"""Scripts as people type them, and the errors they get."""

import pytest

from mca_cli import limits
from tests.support import T_INERTIAS
from tests.syntax.scripts import MCA, T, analysis, inertias, refusal, run, seen

SPELLINGS = [
    "mult corr var=a to c /ana=all /max=5000 /cri=1e-14.",
    "MULTIPLE CORRES\n/VARIABLES= A, B, C\n  /ANALYSIS = a TO c /MAXITER 5000\n /CRITITER=1E-14 .",
    "Multiple Correspondence a b c /analysis a b c /maxiter=5000 /crititer=1e-14\n\nEXE",
    f"{MCA} /DIMENSIONS=2 /* left open\n/* a line of its own */\n  /PRINT=DESCRIP. /* after it",
    f"* It's one\n  on two lines.\n* Ends at a blank line\n\nCOMMENT so's this.\n{MCA}.\n* End",
    f"+  COMP a = a.\n.  VAL LABS a 1 'It ends. ' 2 '/* no comment'.\n{MCA}.\nFINISH.\nnonsense (",
    f"SET PRINTBACK=ON.\nFORMATS a (F1.0).\nVARIABLE LEVEL a (NOMINAL).\nEXECUTE.\n{MCA}.",
]


@pytest.mark.parametrize("script", SPELLINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_spellings(tmp_path, script, newline):
    result = run(tmp_path, (T + script).replace("\n", newline))
    assert inertias(result.analyses[0]) == pytest.approx(T_INERTIAS[:2], abs=1e-6)
    assert not result.warnings


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("utf-8", ""),
        ("utf-8-sig", ""),
        ("utf-16", ""),
        ("cp1252", ""),
        ("cp850", "* Encoding: cp850.\n"),
    ],
)
def test_encodings(tmp_path, encoding, heading):
    script = f"{heading}{T}COMPUTE Año = a.\nTITLE Café, d'été.\nHOMALS VAR=AÑO b(3)."
    result = analysis(tmp_path, script.encode(encoding))
    assert (result.title, result.variables[0].name) == ("Café, d'été", "Año")


def test_an_error_shows_the_line(tmp_path):
    assert refusal(tmp_path, f"{T}MULT CORR VAR=a b\n\t/ANALISIS=a b.") == (
        'study.sps:15:3: MULTIPLE CORRESPONDENCE has no "ANALISIS" here. Did you mean "ANALYSIS"?\n'
        "   15 |  /ANALISIS=a b.\n"
        "      |   ^"
    )


def test_a_long_line_is_cut_around_the_error_and_cannot_drive_the_terminal(tmp_path):
    script = f"{T}COMPUTE x = {'1 + ' * 200}/*\x1b[2J*/ ) {'+ 1 ' * 200}."
    _, line, caret = refusal(tmp_path, script).splitlines()
    assert len(line) <= 84 and line[caret.index("^")] == ")" and "\x1b" not in line


@pytest.mark.parametrize(
    ("script", "place", "words"),
    [
        ("COMPTUE x = 1.", "14:1", 'Did you mean "COMPUTE"'),
        ("COMPUTE x = (a + 1.", "14:19", 'expected ")"'),
        ("COMPUTE x = 1\nCOMPUTE y = 2.", "15:1", "lack its final period"),
        ("COMPUTE x = MEEN(a, b).", "14:13", 'Did you mean "MEAN"'),
        ("COMPUTE x = MOD(a).", "14:13", "MOD cannot take 1 argument"),
        ("COMPUTE x = RV.NORMAL(0, 1).", "14:13", "RV.NORMAL is not supported"),
        ("COMPUTE x = __import__('os').", "14:13", 'found "_"'),
        ("COMPUTE x = 'one'.", "14:9", "STRING first"),
        ("COMPUTE x = a + 'one'.", "14:15", "needs a number"),
        ("SELECT IF a = '1'.", "14:13", "compares a string with a number"),
        ("SELECT IF $CASENUM > 5 AND LAG(1).", "14:28", "LAG takes a variable"),
        ("RECODE a ('1'=2).", "14:11", "is numeric"),
        ("RECODE a (3 THRU 1=2).", "14:11", "runs downwards"),
        ("RECODE a b (1=2) INTO x.", "14:23", "one for each"),
        ("RECODE c TO a (1=2).", "14:8", "comes after"),
        ("RECODE a (1 = 'open).", "14:15", "not closed"),
        ("RENAME VARIABLES a = B.", "14:22", "not free"),
        ("DO IF a = 1.", "15:1", "END IF missing"),
        ("DO IF a = 1.\nELSE.\nELSE.\nEND IF.", "16:1", "follows its ELSE"),
        ("END IF.", "14:1", "no DO IF"),
        ("DO REPEAT v = a b /k = 1.\nCOMPUTE v = k.\nEND REPEAT.", "14:20", "as many"),
        ("DO REPEAT v = a b.\nSORT CASES BY v.\nEND REPEAT.", "15:1", "inside DO REPEAT"),
        ("TEMPORARY.\nSORT CASES BY a.", "15:1", "cannot follow TEMPORARY"),
        ("HOMALS VARIABLES=a b(3)\n\n/DIMENSION=3.", "16:1", "blank line"),
        ("HOMALS VARIABLES=!items(3).", "14:18", "macro !items"),
        ("BEGIN PROGRAM.\nprint(1)", "14:1", "END PROGRAM"),
        ("CASESTOVARS /ID=a.", "14:1", "CASESTOVARS is not supported"),
        ("CORRELATIONS a b /MATRIX=OUT(*).", "14:1", "CORRELATIONS that changes the data"),
        ("SET BLANKS=0.", "14:5", "SET BLANKS"),
    ],
)
def test_syntax_errors(tmp_path, script, place, words):
    message = refusal(tmp_path, f"{T}{script}\n{MCA}.")
    assert message.startswith(f"study.sps:{place}: ") and words in message


def test_an_unknown_variable_is_a_misfit_of_the_data(tmp_path):
    message = refusal(tmp_path, f"{T}COMPUTE smoke = a.\nWEIGHT BY smoking.\n{MCA}.", 3)
    assert message.startswith('study.sps:15:11: there is no variable "smoking". Did you mean "smo')


def test_only_a_label_may_name_a_variable_that_is_gone(tmp_path):
    result = run(tmp_path, f"{T}VALUE LABELS gone a 1 'One'.\n{MCA}.")
    assert '"gone" to label' in result.warnings[0]
    assert result.analyses[0].table("quantifications").records()[0]["label"] == "One"
    refusal(tmp_path, f"{T}MISSING VALUES gone a (1).\n{MCA}.", 3)


def test_syntax_is_checked_before_any_data_is_read(tmp_path):
    assert "study.sps:2:" in refusal(tmp_path, f"GET FILE='absent.sav'.\n{MCA} /DIMENSION=0.")


@pytest.mark.parametrize("script", ["", "* Only a comment.", T + "FREQUENCIES a."])
def test_a_script_needs_an_analysis(tmp_path, script):
    assert "holds no analysis" in refusal(tmp_path, script)


def test_a_script_that_only_saves_data_says_so(tmp_path):
    assert "no report" in run(tmp_path, f"{T}SAVE OUTFILE='t.csv'.").warnings[0]
    assert (tmp_path / "t.csv").read_text().startswith("a,b,c\n1,1,1\n")


def test_a_binary_file_is_no_script(tmp_path):
    assert "not a text file" in refusal(tmp_path, b"$FL2\0\0\0\2")


@pytest.mark.parametrize(
    "program",
    ["HOST COMMAND=['touch {0}'].", "BEGIN PROGRAM PYTHON3.\nopen('{0}', 'w')\nEND PROGRAM."],
)
def test_nothing_is_run_as_code(tmp_path, program):
    program = program.format(tmp_path / "trace")
    assert "is never run" in refusal(tmp_path, f"{T}{program}\n{MCA}.")
    assert "is never run" in run(tmp_path, f"{T}{MCA}.\n{program}").warnings[0]
    assert not (tmp_path / "trace").exists()


def test_an_unsupported_command_after_the_last_analysis_ends_the_script(tmp_path):
    rest = "DO IF a = 1.\nCOMPUTE x = UNIFORM(1).\nEND IF.\nSAVE OUTFILE='wrong.sav'."
    result = run(tmp_path, f"{T}{MCA}.\n{rest}")
    assert len(result.analyses) == 1 and not (tmp_path / "wrong.sav").exists()
    assert "UNIFORM" in result.warnings[0] and "saves no file" in result.warnings[0]


def test_printing_procedures_are_skipped_with_one_warning_each(tmp_path):
    skipped = "FREQ a.\nCORR a b.\nT-TEST GROUPS=c(1 2) /VAR=a.\nFREQUENCIES b.\n"
    graph = "GGRAPH /GRAPHSPEC SOURCE=INLINE.\nBEGIN GPL\n DATA: x=col(s).\n\nEND GPL.\n"
    warnings = run(tmp_path, f"{T}{skipped}{graph}{MCA}.").warnings
    assert [w.split()[1] for w in warnings] == ["FREQUENCIES", "CORRELATIONS", "T-TEST", "GGRAPH"]
    assert "1 more time" in warnings[0]


def test_a_comment_that_swallows_a_command_draws_a_warning(tmp_path):
    result = run(tmp_path, f"{T}* No period\nSELECT IF a = 1.\n{MCA}.")
    assert "study.sps:15: this line is not run" in result.warnings[0]
    assert len(seen(result.analyses[0])["a"]) == 10


def test_missing_values_in_arithmetic_follow_the_spss_manual(tmp_path):
    """PSPP gives a number for some of the powers."""
    expected = {
        "0 * m": 0,
        "0 / m": 0,
        "MOD(0, m)": 0,
        "m ** 0": None,
        "0 ** m": None,
        "1 / 0": None,
    }
    lines = "".join(f"COMPUTE x{n} = {text}.\n" for n, text in enumerate(expected))
    data = seen(analysis(tmp_path, f"{T}COMPUTE m = $SYSMIS.\n{lines}{MCA}."))
    assert [data[f"x{n}"][0] for n in range(len(expected))] == list(expected.values())


def test_a_long_sum_is_not_deep(tmp_path):
    script = f"{T}COMPUTE x = {' + '.join('a' * 5000)}.\nCOMPUTE y = {'ABS(' * 99}a{')' * 99}.\n"
    data = seen(analysis(tmp_path, f"{script}{MCA}."))
    assert (data["x"][-1], data["y"][-1]) == (15000, 3)


@pytest.mark.parametrize(
    "script",
    [
        f"COMPUTE x = {'(' * 5000}1{')' * 5000}.",
        f"COMPUTE x = {'-' * 5000}1.",
        "DO IF a = 1.\n" * 101,
        "DO REPEAT k = 1 TO 2000000000.\nCOMPUTE x = k.\nEND REPEAT.",
        "NUMERIC x1 TO x999999999.",
        "*" * (limits.SCRIPT_BYTES + 1),
    ],
    ids=["parentheses", "signs", "do if", "do repeat", "names", "size"],
)
def test_limits(tmp_path, script):
    assert "limit" in refusal(tmp_path, f"{T}{script}\n{MCA}.")


def test_a_few_bytes_cannot_ask_for_a_vast_rectangle(tmp_path):
    script = "DATA LIST LIST /x1 TO x50000.\nBEGIN DATA\n" + "1\n" * 2000 + f"END DATA.\n{MCA}."
    assert "limit" in refusal(tmp_path, script, 3)
