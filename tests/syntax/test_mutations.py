"""However a script is mangled, it ends in a result or in one of our errors."""

import os
import random
import re
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from mca_cli.errors import McaError
from mca_cli.syntax.convert.convert import convert_script
from mca_cli.syntax.interpreter.locations import Locations
from tests.support import SAMPLES, SPECS, T_CSV
from tests.syntax import test_against_pspp
from tests.syntax.scripts import MCA, T, run, write

# For a longer pass, raise this and perhaps the seed.
ROUNDS = int(os.environ.get("MCA_MUTATIONS", 250))
SEED = int(os.environ.get("MCA_MUTATION_SEED", 0))

SCRIPTS = [
    *(path.read_text().replace("../sample_data/", "") for path in sorted(SPECS.glob("*.sps"))),
    *(
        f"{test_against_pspp.DATA}{script}\nSAVE OUTFILE='out.csv' /KEEP=ALL /RENAME=(x=new)."
        for script in test_against_pspp.SCRIPTS.values()
    ),
    f"{T}FILTER BY c.\nWEIGHT BY b.\nDATASET DECLARE d.\n{MCA} /SAVE=TRDATA(q(1)) OBJECT"
    f" /OUTFILE=OBJECT(d) DISCRDATA('out.sav').\n{MCA} /CONFIGURATION=FIXED(d).",
    f"GET FILE='t.csv'.\nSELECT IF a < 3.\n{MCA} /MISSING=a(ACTIVE,EXTRACAT) b(LISTWISE)"
    " /DISCRETIZATION=a(GROUPING EQINTV=1) /SUPPLEMENTARY=OBJECT(1 TO 2) VARIABLE(c)"
    " /PRINT=OBJECT((a) b) OCORR DESCRIP(a) /PLOT=BIPLOT(a)(b)(9) TRANS(a(2)) NDIM(1,2).",
    f"{T}VARSTOCASES /ID=i /MAKE v 'x' FROM a b /INDEX=t(v) /COUNT=n /NULL=KEEP /KEEP=c.\n"
    "ALTER TYPE v (F = AMIN).\nCATPCA VAR=ALL /ANALYSIS=v(LEVEL=SPNOM,DEGREE=1) t c(LEVEL=ORDI)"
    " /ROTATION=VARIMAX KAISER /PRINT=VAF LOADING(SORT) /PLOT=LOADING((CENTR)) VAF /SAVE=TRDATA.",
    "GET FILE='t.csv'.\nHOMALS VARIABLES=a b(3) c(2) /NOBS=9 /SAVE=h(1) /MATRIX=OUT(*).",
    "FILE HANDLE f /NAME='t.csv'.\nGET FILE=f.\nCORRESPONDENCE TABLE=a(1,3) BY b(0,3) /EQUAL=a(1 2)"
    " /PRINT=RCONF PERMUTATION(2) /OUTFILE=SCORE('s.csv') VARIANCE('v.csv').",
]
_PIECE = re.compile(r"'[^'\n]*'|\w+|\s+|.")
ODDITIES = [
    *"()/=,.'\"*-+!#$\t\0\\é",
    *("\n", "\n\n", ".\n", "/*", "ALL", " TO ", "''", "0", "-1", "1e308", "99999999999", "0.5"),
]
WORDS = sorted({piece for script in SCRIPTS for piece in _PIECE.findall(script)})
LINES = sorted({line for script in SCRIPTS for line in script.splitlines(keepends=True)})


def mutated(rng):
    script = rng.choice(SCRIPTS if rng.random() < 0.5 else SCRIPTS[:3] + SCRIPTS[-5:])
    for _ in range(rng.choice([1, 1, 2, 3])):
        by_line = rng.random() < 0.3
        pieces = script.splitlines(keepends=True) if by_line else _PIECE.findall(script)
        at = rng.randrange(len(pieces))
        alike = [word for word in pieces if word[0].isalpha() == pieces[at][0].isalpha()]
        new = rng.choice(rng.choice([LINES, pieces] if by_line else [ODDITIES, WORDS, alike]))
        pieces[at : at + 1] = rng.choice([[], [new], [new], [new, pieces[at]]])
        script = "".join(pieces) or "\n"
    return script


# Each is good syntax, so that their order puts the state of the data to the test.
COMMANDS = """
    COMPUTE a = b * 2; COMPUTE n = $SYSMIS; COMPUTE #k = LAG(a) + #k; STRING s (A2);
    COMPUTE s = STRING(a, F1); IF a = 2 s = CONCAT(LAG(s), 'x'); RECODE s (CONVERT) INTO n;
    RECODE ALL (1=0); COUNT n = ALL (MISSING); COMPUTE c = 1e300 * a; COMPUTE b = SD(a TO c);
    SELECT IF a > 5; SELECT IF $CASENUM < 5; SELECT IF a ~= 2; TEMPORARY; EXECUTE; FILTER BY c;
    FILTER BY n; WEIGHT BY a; WEIGHT BY n; SORT CASES BY ALL (D); AUTORECODE s a /INTO x y;
    AUTORECODE a b /INTO p q /GROUP; MISSING VALUES ALL (1); MISSING VALUES a (LO THRU HI);
    VALUE LABELS ALL 1 'x' 'y' ''; RENAME VARIABLES (a s = s a); DELETE VARIABLES a;
    DATASET NAME d; DATASET COPY d; DATASET DECLARE d; DATASET ACTIVATE d; DATASET CLOSE *;
    NEW FILE; N OF CASES 4; USE 2 THRU 9; AGGREGATE /BREAK=a /n=MEDIAN(b) /m=N;
    AGGREGATE OUTFILE=* /BREAK=c /a b=MAX(a b); AGGREGATE OUTFILE=d /BREAK=ALL /k=PGT(a,1);
    MATCH FILES /FILE=* /TABLE=d /BY a /FIRST=n; ADD FILES /FILE=* /FILE='t.csv' /IN=n;
    RANK ALL /NTILES(2) /NORMAL; DESCRIPTIVES ALL /SAVE /MISSING=LISTWISE; ALTER TYPE a (A3);
    ALTER TYPE ALL (F2); VARSTOCASES /MAKE a FROM a c /INDEX=c; FACTOR /SAVE=REG(ALL f);
    COMPUTE c = f1; APPLY DICTIONARY FROM d /NEWVARS; VECTOR v=a TO c.\nCOMPUTE v(b) = v(c);
    COMPUTE n = DATEDIFF(DATESUM(c, a, 'months'), DATE.DMY(a, b, c), 'years') + XDATE.MDAY(a);
    INSERT FILE='part.sps'; DEFINE !m(!POS !CMDEND) RECODE !1 (1=2) !ENDDEFINE.\n!m a b;
    LOOP n = 1 TO a.\nCOMPUTE #k = #k + n.\nEND LOOP;
    GET FILE='t.csv' /KEEP=a b; GET FILE='out.sav'; GET FILE=d; SAVE OUTFILE='out.sav';
    SAVE OUTFILE='out.xlsx' /UNSELECTED=DELETE; SAVE OUTFILE=d /KEEP=n; SPLIT FILE BY a;
    MULT CORR VAR=ALL /ANA=ALL /SAVE=OBJECT TRDATA /OUTFILE=DISCRDATA(d) /PRINT=OCORR OBJECT((a) b);
    MULT CORR VAR=ALL /ANA=a b /DISC=ALL(MULT) /MISS=ALL(ACTIVE) /DIM=9 /OUTFILE=OBJECT('out.sav');
    MULT CORR VAR=ALL /ANA=a /CONFIGURATION=FIXED('out.sav') /SAVE=TRDATA OBJECT;
    MULT CORR VAR=ALL /ANA=ALL /CONFIGURATION=INITIAL(d) /SUPPLEMENTARY=OBJECT(2 TO 99);
    CATPCA VAR=ALL /ANA=a (LEVEL=NUME) b (LEVEL=MNOM) c /PRINT=VAF QUANT /SAVE=TRDATA;
    HOMALS VAR=ALL(2) /NOBS=6 /SAVE /MATRIX=OUT(*); CORRES TABLE=ALL(3,2) /OUTFILE=VARIANCE(d);
    CORRES TABLE=a(0,3) BY c(1,2) /SUPPLEMENTARY=a(3) /OUTFILE=SCORE('out.sav')
""".split(";")  # noqa: SIM905


def shuffled(rng):
    opening = rng.choice([T, "GET FILE='t.csv'.\n", f"{T}STRING s (A2).\nDATASET DECLARE d.\n"])
    commands = [*rng.choices(COMMANDS, k=rng.randrange(5)), rng.choice(COMMANDS[-8:])]
    return opening + "".join(f"{command.strip()}.\n" for command in commands)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the data, and with a stop for any mangled path that leads out of it."""
    folder, locate = tmp_path / "scripts", Locations.path

    def confined(locations, file):
        path = locate(locations, file)
        if not Path(os.path.abspath(path)).is_relative_to(folder):  # noqa: PTH100
            raise file.error("this is outside the scratch folder.")
        return path

    monkeypatch.setattr(Locations, "path", confined)
    shutil.copytree(SAMPLES, folder)
    for name in ("t.csv", "text.csv"):
        (folder / name).write_text(T_CSV)
    (folder / "part.sps").write_text("DEFINE !twice() 2 * !ENDDEFINE.\nCOMPUTE b = x.\n")
    return folder


@pytest.mark.parametrize("make", [mutated, shuffled])
def test_mangled_scripts(folder, make):
    rng, outcomes = random.Random(SEED), set()
    for _ in range(ROUNDS):
        script = make(rng)
        try:
            for analysis in run(folder, script).analyses:
                for table in analysis.tables():
                    assert all(set(row) == set(table.columns) for row in table.records())
                with suppress(McaError):
                    convert_script(write(folder, script), None, 1)
            outcomes.add(0)
        except McaError as error:
            outcomes.add(error.exit_code)
        except Exception as error:
            error.add_note(script)
            raise
    assert {0, 2, 3} <= outcomes <= {0, 2, 3, 4, 5}
