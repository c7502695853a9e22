"""Macros and inserted files, beyond what is compared with GNU PSPP."""

import os
import random

import pytest

from mca_cli.errors import McaError
from mca_cli.expressions.tokens import Command
from mca_cli.syntax.macros import expansion
from mca_cli.syntax.parse.read_script import ScriptReader
from tests.syntax.scripts import MCA, T, refusal, run, saved, write

ROUNDS = int(os.environ.get("MCA_MUTATIONS", 250))
SEED = int(os.environ.get("MCA_MUTATION_SEED", 0))


def expanded(folder, script):
    path = write(folder, script)
    items = list(ScriptReader(path, []).commands(path))
    return [" ".join(t.text for t in i.tokens) if isinstance(i, Command) else i for i in items]


@pytest.mark.parametrize(
    ("script", "commands"),
    [
        ("define path()\n  'C:/x'\n\n!enddefine.\nget file=path + '/y'.", ["get file = C:/x + /y"]),
        ("DEFINE !v()\nage.\n!ENDDEFINE.\nCOMPUTE x = ABS(!v).", ["COMPUTE x = ABS ( age )"]),
        ("DEFINE !m(!POS !TOK(1))\nLIST !1.\n!ENDDEFINE.\n!m a\n!M b", ["LIST a", "LIST b"]),
        (
            "DEFINE !m()\n!DO !i=1 !TO 9\n* No !DOEND here.\n+ LIST !i.\n"
            "!IF (!i = 2) !THEN !BREAK !IFEND\n!DOEND\n!ENDDEFINE.\n!m.",
            ["LIST 1", "LIST 2"],
        ),
        (
            "DEFINE !m()\n!LET !f = !QUOTE(!CONCAT(a, ' b'))\nGET !f.\n!ENDDEFINE.\n!m.",
            ["GET a b"],
        ),
        ("DEFINE !m() a !ENDDEFINE.\n* !m.\nECHO '!m'.", ["ECHO !m"]),
    ],
)
def test_the_ways_of_real_scripts(tmp_path, script, commands):
    assert expanded(tmp_path, script) == commands


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("!m", "call itself"),
        ("!DO !i = 1 !TO 1e15 !DOEND", "limit"),
        ("!LET !x = a !DO !i = 1 !TO 99 !LET !x = !CONCAT(!x, !x) !DOEND", "limit"),
        ("!QUOTE(" * 500, "limit"),
        ("!IF " + "(" * 500, "limit"),
        ("!DO !i = 1 !TO 2 !BY 0 !DOEND", "step of 0"),
        ("!DO !i = a !TO 2 !DOEND", "needs a number"),
        ("!IF (1) !THEN", "End it with !IFEND"),
        ("!BLANKS(99999999)", "whole number"),
        ("COMPUTE x = !nothing.", "!nothing is not defined"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_and_limits(tmp_path, monkeypatch, body, words):
    monkeypatch.setattr(expansion, "MACRO_TOKENS", 5_000)
    assert words in refusal(tmp_path, f"{T}DEFINE !m()\n{body}\n!ENDDEFINE.\n!m.\n{MCA}.")


def test_an_inserted_file_may_change_the_folder(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "One.sps").write_text("INSERT FILE='two.sps'.\nGET FILE='t.csv'.\nCD '..'.")
    (tmp_path / "lib" / "two.sps").write_text("DEFINE !n() 5 !ENDDEFINE.")
    (tmp_path / "lib" / "t.csv").write_text("a\n1\n")
    script = "INSERT FILE='lib\\one.sps' CD=YES ERROR=STOP.\nCOMPUTE b = !n."
    assert saved(tmp_path, script) == {"a": [1], "b": [5]}


def test_a_comment_in_an_included_file_needs_no_period(tmp_path):
    (tmp_path / "part.sps").write_text("* Double it\nCOMPUTE x = 2\n  * a\nSELECT IF x = 6")
    assert set(saved(tmp_path, f"{T}INCLUDE 'part.sps'.")["x"]) == {6}


def test_a_fault_is_shown_in_the_file_that_has_it(tmp_path):
    (tmp_path / "part.sps").write_text("\nCOMPUTE x = .")
    assert refusal(tmp_path, f"{T}INSERT FILE='part.sps'.\n{MCA}.").startswith("part.sps:2:")


def test_inserts_have_limits_and_are_never_written_over(tmp_path):
    assert "insert itself" in refusal(tmp_path, "INSERT FILE='study.sps'.")
    (tmp_path / "part.csv").write_text("EXECUTE.")
    assert "limit" in refusal(tmp_path, "INSERT FILE='part.csv'.\n" * 1001)
    refusal(tmp_path, f"{T}INSERT FILE='part.csv'.\nSAVE OUTFILE='part.csv'.", 5)


def test_a_call_without_its_period_loses_no_command(tmp_path):
    script = f"{T}DEFINE !m()\nCOMPUTE x = 1.\n!ENDDEFINE.\n!m\nCOMPUTE y = x.\n{MCA}."
    assert not run(tmp_path, script).warnings


HEADINGS = ["", "!POS !TOKENS(2)", "!POS !CHAREND('/') / a=!DEFAULT(1 'x') !NOEXPAND !CMDEND"]
HEADINGS += ["a=!ENCLOSE('(',')') / b=!TOKENS(1)"]
ATOMS = ["!1", "!*", "!a", "!b", "!i", "!m", "!n", "!NULL", "x", "3", "-1", "0", "'it''s'", "''"]
ODD = [
    *"()=,/'*+",
    ".\n",
    "\n\n",
    "!DO",
    "!DOEND",
    "!IF",
    "!ELSE",
    "!IFEND",
    "!BREAK",
    "!OFFEXPAND",
]
FORMS = """
    {} {}; {} {} {}; {}.\n; !DO !i = {} !TO {} {} !DOEND; !DO !i !IN ({}) {} !DOEND; !LET !i = {};
    !IF ({} !LT {} !OR !NOT {}) !THEN {} !ELSE {} !IFEND; !CONCAT({}, {}); !SUBSTR({}, {}, {});
    !QUOTE({}); !UNQUOTE({}); !EVAL({}); !HEAD({}); !TAIL({}); !LENGTH({}); !BLANKS({});
    !INDEX({}, {}); !n a=({}) b={}; !m {} / a={}
""".split(";")  # noqa: SIM905


def body(rng, depth):
    if not depth or rng.random() < 0.3:
        return rng.choice(ODD if rng.random() < 0.05 else ATOMS)
    return rng.choice(FORMS).format(*(body(rng, depth - 1) for _ in range(5)))


def test_any_macro_gives_commands_or_an_error_of_ours(tmp_path, monkeypatch):
    monkeypatch.setattr(expansion, "MACRO_TOKENS", 5_000)
    rng, outcomes = random.Random(SEED), set()
    for _ in range(ROUNDS):
        script = "".join(
            f"DEFINE {name}({rng.choice(HEADINGS)})\n{body(rng, 3)}\n!ENDDEFINE.\n"
            for name in ("!m", "!n")
        )
        try:
            items = expanded(tmp_path, script + f"!m {body(rng, 1)}.")
            outcomes |= {isinstance(item, str) for item in items}
        except McaError:
            continue
        except Exception as error:
            error.add_note(script)
            raise
    assert outcomes == {True, False}
