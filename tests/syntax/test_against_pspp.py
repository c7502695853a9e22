"""The same script, run here and by GNU PSPP, must save the same data."""

import os
import random
import shutil
import subprocess

import numpy as np
import pyreadstat
import pytest

from tests.syntax.scripts import run

DATA = """\
DATA LIST LIST /id x y z (F8.2) s t (A6).
BEGIN DATA
1 1 2 3 apple pear
2 0 . 9 '' Pear
3 -2.5 0 . 'a b' '12'
4 . . . fig fig
5 9 4 0 Fig '-1.5'
6 2.5 1 1 apple ' 7'
7 3 9 -7 zebra x
8 1 1 2 pear apple
9 0.5 -1.5 2 fig ''
END DATA.
MISSING VALUES z (9, LO THRU -5) s ('zebra').
"""

NUMERIC = """
    x+y; x-y-z; x*y; y*z; x/y; x/z; id**y; x**0.5; -x**2;
    2**(-x); 2**3**2; 1+2*3-4/8; (1+x)*(y-z); $SYSMIS;
    x=y; x~=y; x<>y; x<y; x LE y; x GT y; x>=z; x=1 AND y=2; x=1 & y>0 | z=0; NOT x=1; ~(x>y);
    x>0 OR y>0; NOT (x>0 AND y>0); x=0 AND y=1 OR NOT z=3; ABS(x); SQRT(x); LN(x); LG10(y);
    EXP(x); SIN(x); COS(x); ARTAN(x); ARSIN(x); MOD(x,y); MOD(id,3); MOD(x,z); RND(x); RND(y);
    RND(x,2); RND(9.62-5.82-9.21+6.91); TRUNC(x); TRUNC(y); TRUNC(id,4); TRUNC(0.3/0.1);
    SUM(x,y,z); SUM.2(x TO z); MEAN(x TO z); MEAN.3(x,y,z); MEDIAN(x TO z); MIN(x,y,z);
    MAX(x,y,z); MAX.2(x,y); SD(x,y,z); VARIANCE(x TO z); CFVAR(id,x); MISSING(z); MISSING(x+y);
    SYSMIS(z); SYSMIS(z+1); VALUE(z); NMISS(x TO z); NVALID(x,y,z); ANY(x,1,3); ANY(1,x,z,id);
    RANGE(x,0,1); RANGE(y,0,1,4,9); LAG(x); LAG(y,2); $CASENUM; s=t; s<t; s='fig'; s='fig  ';
    s=''; ANY(s,'fig','pear'); RANGE(s,'a','g'); INDEX(s,'p'); RINDEX(s,'p'); NUMBER(t,F6.0);
    NUMBER(t,F6.1); LENGTH(RTRIM(s)); NUMBER('2,4',COMMA8.2); NUMBER('2.4',DOT3.0);
    NUMBER('1.23,5',DOT8.1); NUMBER('1.2,5',COMMA8); NUMBER('$1,2',DOLLAR8); NUMBER('2,4',F3)
"""
STRINGS = """
    CONCAT(s,t); CONCAT(RTRIM(s),'-',t); UPCASE(s); LOWER(t); LTRIM(t); LTRIM(s,'a'); SUBSTR(s,2);
    SUBSTR(s,2,2); SUBSTR(s,id,1); REPLACE(s,'p','PP'); REPLACE(s,'p','',1); STRING(x,F5.1);
    STRING(x,F3.0); STRING(id,N3); 'it''s'; "a" + 'b'; LAG(s); CONCAT(s,s,s)
"""

SCRIPTS = {
    "numeric expressions": "".join(
        f"COMPUTE n{n} = {e.strip()}.\n" for n, e in enumerate(NUMERIC.split(";"))
    ),
    "string expressions": "".join(
        f"STRING w{n} (A14).\nCOMPUTE w{n} = {e.strip()}.\n"
        for n, e in enumerate(STRINGS.split(";"))
    ),
    "if": "IF (x > 0) a = y.\nIF y = 1 x = 100.\nIF (z > 0) s = 'long enough'.",
    "do if": """
        DO IF x > 0.
        COMPUTE x = -1.
          DO IF y = 1.
          COMPUTE a = 1.
          ELSE.
          COMPUTE a = 2.
          END IF.
        ELSE IF y = 0.
        RECODE id (3=30).
        ELSE.
        COMPUTE a = 4.
        END IF.""",
    "recode": """
        RECODE x y z (LO THRU 0=1) (1,2=2) (2 THRU HI=COPY) INTO a b c.
        RECODE z (MISSING=-1) (ELSE=COPY) INTO d / z (SYSMIS=0) (9=SYSMIS) (ELSE=5) INTO e.
        RECODE x (1=2) (2=3) (0 .5=7) (-2.5=SYSMIS).
        RECODE s ('fig','Fig'=1) (''=0) INTO f.
        RECODE t (CONVERT) ('x'=99) INTO g.
        STRING h (A3).
        RECODE y (1='one') (2 THRU 4='few') INTO h.
        RECODE s ('apple'='pear') ('pear'='apple').""",
    "count": "COUNT a = x TO z (1, 2 THRU 3) / b = x z (MISSING) / c = z (SYSMIS) s t ('fig').",
    "autorecode": """
        VALUE LABELS y 1 'One'.
        AUTORECODE VARIABLES=t y /INTO a b.
        AUTORECODE x /INTO c /DESCENDING.
        AUTORECODE x id /INTO d e /GROUP.""",
    "do repeat": """
        DO REPEAT v = x TO z / w = new1 TO new3 / k = 1 TO 3 / c = -1, 0.5, 2.
        COMPUTE w = v * k + c.
        DO IF w > 2.
        RECODE v (1=k).
        END IF.
        END REPEAT.""",
    "select": "SELECT IF x > 0.\nSELECT IF NOT MISSING(z).",
    "select in a branch": "DO IF id > 4.\nSELECT IF y = 1.\nEND IF.",
    "case numbers count kept cases": "COMPUTE n = $CASENUM.\nSELECT IF x > 0.",
    "first cases": "SELECT IF $CASENUM <= 4.",
    "lag sees final values": "COMPUTE a = LAG(x).\nCOMPUTE x = id.\nSELECT IF id ~= 3.",
    "running total": "COMPUTE a = id.\nIF id > 1 a = a + LAG(a).",
    "scratch": "COMPUTE #a = x * 2.\nCOMPUTE b = #a.\nIF y > 0 #c = #c + y.\nCOMPUTE d = #c.",
    "missing values act at once": "COMPUTE a = x.\nMISSING VALUES x (1).",
    "but not after execute": "COMPUTE a = x.\nEXECUTE.\nMISSING VALUES x (1) z ().\nCOMPUTE b=z.",
    "temporary": "TEMPORARY.\nSELECT IF x = 1.\nCOMPUTE y = 0.\nFREQUENCIES x.\nCOMPUTE a = y.",
    "temporary lasts": "COMPUTE a = 1.\nTEMPORARY.\nSELECT IF x = 1.\nCOMPUTE y = 0.",
    "filter keeps cases": "FILTER BY x.\nCOMPUTE a = id.\nFREQUENCIES x.\nUSE ALL.",
    "sort": "SORT CASES BY y (D) s id (A).",
    "sort strings": "SORT CASES t id.",
    "names": "COMPUTE a = x.\nRENAME VARIABLES (x y = y x) (s = u).\nEXECUTE.\nDELETE VARIABLES t.",
    "labels": """
        VAR LAB x 'The x' + ' value' /y "It's y".
        VAL LAB x y 1 'One' -2.5 'Less' /s 'fig' 'Ficus'.
        ADD VALUE LABELS x 1 'Uno' 9 'Nine'.
        VALUE LABELS y 4 'Four'.""",
    "datasets": """
        DATASET NAME one.
        DATASET COPY two.
        COMPUTE a = 1.
        DATASET ACTIVATE two.
        COMPUTE b = 2.""",
    "free": "DATA LIST FREE /a b c.\nBEGIN DATA\n1,2 3 4\n5\n6, 7,,9 1e2 +3 -.5\nEND DATA.",
    "list with delimiters": """
DATA LIST LIST (";") SKIP=1 /a (F2.0) b (A3) c (COMMA8) d (PCT5) e (DOLLAR8).
BEGIN DATA
a;b;c;d;e
1;long text;1,200;15%;$3.50
;"x";;;
2;z
END DATA.""",
    "fixed": """
DATA LIST RECORDS=2 /1 a1 TO a3 1-3 b 5-7 (1) c 8-10 (A) /2 d e (2F2.1) f (1X, A2) g (T1, F1.0).
BEGIN DATA
123 456abc
1234 xy
4 6 1.5 d
 5
END DATA.""",
    "text file": """
        GET DATA /TYPE=TXT /FILE='text.csv' /DELIMITERS="," /QUALIFIER='"' /FIRSTCASE=2
          /VARIABLES=a F2.0 b A4 c F4.1.""",
    "text file in columns": """
        GET DATA /TYPE=TXT /FILE='text.csv' /ARRANGEMENT=FIXED /FIRSTCASE=2
          /VARIABLES=a 0-1 A2 b 2-4 A3.""",
}


def value_labels(meta):
    """AUTORECODE labels a code with its old value, which PSPP pads to the print format."""
    return {
        (name, code): float(label) if label.strip(" -.0123456789") == "" else label
        for name, labels in meta.variable_value_labels.items()
        for code, label in labels.items()
    }


@pytest.fixture
def compare(tmp_path):
    if not shutil.which("pspp"):
        assert not os.environ.get("CI"), "CI needs GNU PSPP"
        pytest.skip("GNU PSPP is not installed")
    (tmp_path / "text.csv").write_text('one,two,three\n1,"a, b",1.5\n2,longer,\n3,NA,x\n')

    def compare(script):
        script = DATA + script + "\nSAVE OUTFILE='{}'.\n"
        (tmp_path / "pspp.sps").write_text(script.format("theirs.sav"))
        done = subprocess.run(["pspp", "pspp.sps"], cwd=tmp_path, capture_output=True, text=True)
        assert (tmp_path / "theirs.sav").exists(), done.stdout
        run(tmp_path, script.format("ours.sav"))
        (ours, our_meta), (theirs, their_meta) = (
            pyreadstat.read_sav(tmp_path / name, user_missing=True, output_format="dict")
            for name in ("ours.sav", "theirs.sav")
        )
        assert list(ours) == list(theirs)
        for name, values in theirs.items():
            if their_meta.readstat_variable_types[name] == "string":
                assert list(ours[name]) == list(values), name
            else:
                mine, expected = np.array(ours[name], float), np.array(values, float)
                np.testing.assert_allclose(mine, expected, 1e-12, 1e-12, err_msg=name)
        assert value_labels(our_meta) == value_labels(their_meta)
        assert our_meta.column_labels == their_meta.column_labels

    return compare


@pytest.mark.parametrize("name", SCRIPTS)
def test_script(compare, name):
    compare(SCRIPTS[name])


def number(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "z", "id", "0", "1", "2", "3.5"])
    a, b, c = (number(rng, rng.randrange(depth)) for _ in range(3))
    forms = ["{} + {}", "{} - {}", "{} * {}", "({}) / id", "({} - {}) * {}", "(-({}))", "ABS({})"]
    forms += ["SUM({}, {})", "MAX.2({}, {}, {})", "NMISS({}, {})", f"({condition(rng, depth - 1)})"]
    return rng.choice(forms).format(a, b, c)


def condition(rng, depth):
    if not depth or rng.random() < 0.4:
        operator = rng.choice(["=", "~=", "<", "<=", ">", ">="])
        return f"{number(rng, depth)} {operator} {number(rng, 0)}"
    a, b = condition(rng, depth - 1), condition(rng, depth - 1)
    return rng.choice(["{} AND {}", "{} OR {}", "NOT ({})", "({} OR {})"]).format(a, b)


def test_random_expressions(compare):
    rng = random.Random(1)
    expressions = [rng.choice([number, condition])(rng, 3) for _ in range(400)]
    compare("".join(f"COMPUTE e{n} = {text}.\n" for n, text in enumerate(expressions)))
