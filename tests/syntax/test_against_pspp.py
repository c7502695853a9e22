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
    NUMBER(t,F6.1); LENGTH(RTRIM(s)); INDEX(s,'ge',1); RINDEX(s,'pa',1);
    NUMBER('2,4',COMMA8.2); NUMBER('2.4',DOT3.0);
    NUMBER('1.23,5',DOT8.1); NUMBER('1.2,5',COMMA8); NUMBER('$1,2',DOLLAR8); NUMBER('2,4',F3)
"""
STRINGS = """
    CONCAT(s,t); CONCAT(RTRIM(s),'-',t); UPCASE(s); LOWER(t); LTRIM(t); LTRIM(s,'a'); SUBSTR(s,2);
    SUBSTR(s,2,2); SUBSTR(s,id,1); REPLACE(s,'p','PP'); REPLACE(s,'p','',1); STRING(x,F5.1);
    STRING(x,F3.0); STRING(id,N3); 'it''s'; "a" + 'b'; LAG(s); CONCAT(s,s,s);
    LPAD(RTRIM(s),7,'*'); RPAD(RTRIM(s),5,'-')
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

GROUPS = "COMPUTE g = MOD(id, 3).\nIF id = 4 g = $SYSMIS.\nCOMPUTE w = 1 + MOD(id, 2).\n"
SUMMARIES = """
    /a b=SUM(x z) /c 'Its mean'=MEAN(z) /d=MEAN.(z) /e=SD(x) /f1 f2=MEDIAN(x y) /h i=MIN(x s)
    /j k=MAX(z t) /l m=FIRST(y s) /n o=LAST(z t) /p=N /q=NU /r=N(z) /u=NU(z) /v=NMISS(z)
    /v2=NUMISS(z) /v3=NMISS.(z) /p1=PGT(x,1) /p2=FLT(y,2) /p3=PIN(x,0,1) /p4=FOUT(y,1,2)
    /p5=PGT(t,'fog')."""
DATES = """
    DATEDIFF(e, d, 'years'); DATESUM(d, id - 5, 'months'); DATESUM(d, 1, 'years');
    DATESUM(d, 1, 'months', 'rollover');
    DATESUM(d, x, 'days'); DATE.MOYR(id, 2020); YRMODA(2000, id, 0);
    DATE.DMY(32, 1, 2000); XDATE.YEAR(e); XDATE.QUARTER(d); XDATE.MONTH(d); XDATE.MDAY(d);
    XDATE.WKDAY(d); XDATE.DATE(d); XDATE.TDAY(d); XDATE.HOUR(d); CTIME.DAYS(d - e); TIME.DAYS(x);
    CTIME.MINUTES(d - e); CDF.CHISQ(x, id); SIG.CHISQ(id, 3); XDATE.YEAR($TIME)"""
OTHER = f"""
DATA LIST LIST /id y extra (F8.2) s (A6).
BEGIN DATA
0 10 1 a
2 20 2 b
4 30 3 c
9 40 . d
12 50 5 e
END DATA.
VARIABLE LABELS y 'From the other' extra 'Extra'.
VALUE LABELS y 20 'Twenty'.
MISSING VALUES y (1).
SAVE OUTFILE='other.sav'.
{DATA}"""
RANKS = """/RANK INTO r1 r2 /NTILES(3) INTO n1 n2 /PERCENT INTO p1 p2 /RFRACTION INTO f1 f2
    /PROPORTION INTO q1 q2 /NORMAL INTO z1 z2 /N INTO c1 c2"""

SCRIPTS |= {
    "aggregate": f"{GROUPS}AGGREGATE OUTFILE=* /BREAK=g {SUMMARIES}",
    "aggregate weighted": f"{GROUPS}WEIGHT BY w.\nAGGREGATE OUTFILE=* /BREAK=g (D) {SUMMARIES}",
    "aggregate filtered": f"{GROUPS}FILTER BY y.\nAGGREGATE OUTFILE=* /BREAK=w s /n=N.",
    "columnwise": f"{GROUPS}AGGREGATE OUTFILE=* /MISSING=COLUMNWISE /BREAK=w /a b=SUM(x id).",
    "aggregate presorted": "AGGREGATE OUTFILE=* /PRESORTED /BREAK=s /n=N.",
    "aggregate added": f"""{GROUPS}SORT CASES BY g.
        AGGREGATE OUTFILE=* MODE=ADDVARIABLES /BREAK=g /a=MEAN(x) /n=N /b=MAX(t).""",
    "aggregate to a file": f"""{GROUPS}SORT CASES BY g.
        AGGREGATE OUTFILE='sums.sav' /BREAK=g /a=SUM(x).
        MATCH FILES /FILE=* /TABLE='sums.sav' /BY g /FIRST=first /LAST=last.""",
    "match": f"{OTHER}MATCH FILES /FILE=* /IN=here /FILE='other.sav' /IN=there /BY id /DROP=t.",
    "match a table": f"{OTHER}MATCH FILES /FILE=* /TABLE='other.sav' /RENAME=(y=y2) /IN=k /BY id.",
    "match in order": f"{OTHER}MATCH FILES /FILE='other.sav' /FILE=* /KEEP=extra id x.",
    "match repeated keys": f"""{OTHER}COMPUTE id = 2 * TRUNC(id / 3).
        MATCH FILES /FILE='other.sav' /FILE=* /BY id /FIRST=first.""",
    "add": f"{OTHER}ADD FILES /FILE=* /FILE='other.sav' /RENAME=(extra=z) /IN=late.",
    "add in order": f"{OTHER}ADD FILES /FILE='other.sav' /FILE=* /BY id /LAST=last.",
    "apply dictionary": f"{OTHER}APPLY DICTIONARY FROM='other.sav'.\nCOMPUTE a = y.",
    **{
        f"rank {ties}": f"{GROUPS}RANK x (A) z (D) BY w {RANKS} /TIES={ties} /FRACTION={fraction}."
        for ties, fraction in {
            "MEAN": "BLOM",
            "LOW": "VW",
            "HIGH": "TUKEY",
            "CONDENSE": "RANKIT",
        }.items()
    },
    "rank weighted": f"{GROUPS}COMPUTE w = w * .7.\nWEIGHT BY w.\nRANK x y {RANKS}.",
    "rank names": """RENAME VARIABLES y = long_name.
        RANK z long_name /NTILES(2) /RANK /MISSING=INCLUDE.""",
    "z-scores": f"{GROUPS}WEIGHT BY w.\nDESCRIPTIVES x z (scores) /SAVE.",
    "z-scores in splits": f"{GROUPS}SORT CASES BY w.\nSPLIT FILE BY w.\nDESCRIPTIVES id y /SAVE.",
    "n of cases": "N OF CASES 3.\nSELECT IF x > 0.",
    "vector": """
        VECTOR v = x TO z / new(3) / text(2, A3).
        COMPUTE a = v(id).
        COMPUTE new(id - 1) = x.
        IF id < 3 text(id) = s.
        COMPUTE v(2) = v(1) + v(3).""",
    "loop": """
        VECTOR v = x TO z.
        COMPUTE a = 0.
        LOOP #i = 1 TO 3.
          LOOP #j = #i TO id BY 2 IF a < 30.
            COMPUTE a = SUM(a, v(#i), #j).
          END LOOP.
        END LOOP IF a > 20.""",
    "loop ends": """
        COMPUTE a = 0.
        LOOP.
        COMPUTE a = a + 1.
        END LOOP IF a >= SUM(x, 0) * 10.
        NUMERIC k.
        LOOP k = id TO SUM(y, 0) BY -1.
          DO IF k = 5.
          BREAK.
          END IF.
          COMPUTE b = k.
        END LOOP.""",
    "leave": "COMPUTE a = a + id.\nLEAVE a.\nIF x > 1 b = x.\nLEAVE b.",
    "dropped cases add nothing": "SELECT IF x > 0.\nCOMPUTE #n = #n + 1.\nCOMPUTE a = #n.",
    "macro arguments": """
DEFINE !items() x y !ENDDEFINE.
DEFINE !scale(!POSITIONAL !TOKENS(1) / !POSITIONAL !CHAREND('/')
  / times = !DEFAULT(2) !TOKENS(1) / plus = !DEFAULT(0) !ENCLOSE('[', ']') / label = !CMDEND)
* A comment, which is no part of it.
COMPUTE !1 = MAX(!2) * !times + !plus.
!IF (!label !NE !NULL) !THEN
VARIABLE LABELS !1 !QUOTE(!label).
!IFEND
!ENDDEFINE.
!scale a x, y /.
!scale b id / plus=[1 + y] times=-3 label=Two words.
RECODE !items (1=5).""",
    "macro loops": """
DEFINE !inner(v = !TOKENS(1) / n = !TOKENS(1))
!DO !i = 1 !TO !n !BY 2
COMPUTE !CONCAT(!v, _, !i) = !v ** !i.
!DOEND
!ENDDEFINE.
DEFINE !outer(!POS !CMDEND)
!LET !all = !NULL
!DO !name !IN (!1)
!LET !all = !CONCAT(!all, !UPCASE(!name))
!IF (!name = id !OR !NOT (!LENGTH(!name) = 1)) !THEN
!inner v=!name n=5.
!ELSE
!inner v=!name n=1.
!IFEND
!DOEND
COMPUTE !all = !INDEX(!all, Y) + !LENGTH(!TAIL(!1)) + !HEAD(!1).
COMPUTE !SUBSTR(!all, 2, 3) = 1.
!ENDDEFINE.
!outer id x y.""".replace("!CONCAT(!v, _, !i)", "!CONCAT(!v, '_', !i)"),
    "macro in a file name": f"""{OTHER}
DEFINE !stem() 'oth' !ENDDEFINE.
DEFINE !open(end = !TOKENS(1))
GET FILE=!QUOTE(!CONCAT(!EVAL(!stem), !end, '.sav')).
!ENDDEFINE.
!open end=er.""",
    "dates": """
        COMPUTE d = DATE.DMY(28 + MOD(id, 4), id, 1995 + id) + id * 9000.
        COMPUTE e = DATE.MDY(13 - id, z + 2, 90 + id).
        DO REPEAT n = a1 TO a7 / u = 'years' 'quarters' 'months' 'weeks' 'days' 'hours' 'seconds'.
        COMPUTE n = DATEDIFF(d, DATE.DMY(30, 6, 1999), u).
        END REPEAT.
        """
    + "".join(f"COMPUTE b{n} = {text}.\n" for n, text in enumerate(DATES.split(";"))),
    "insert": "INSERT FILE='part.sps'.\nCOMPUTE c = !twice b.",
    "include": "INCLUDE 'batch.sps'.",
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
    (tmp_path / "part.sps").write_text("DEFINE !twice() 2 * !ENDDEFINE.\nCOMPUTE b = x.\n")
    (tmp_path / "batch.sps").write_text("COMPUTE a = x\n  + y\n")

    def compare(script):
        script = DATA + script + "\nSAVE OUTFILE='{}'.\n"
        (tmp_path / "pspp.sps").write_text(script.format("theirs.sav"))
        done = subprocess.run(
            ["pspp", "pspp.sps"], cwd=tmp_path, capture_output=True, text=True, timeout=60
        )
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
        if not ("RANK " in script or "DESCRIPTIVES" in script):  # each program has its own wording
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


RUNNING = {
    "counter": "COMPUTE k = 1.\nIF $CASENUM > 1 k = LAG(k) + (a <> LAG(a)).",
    "total with gaps": "COMPUTE k = SUM(LAG(k), b / 7).\nIF a = 0 AND b = 0 k = $SYSMIS.",
    "scratch total of kept cases": "SELECT IF a > 1.\nIF b > 2 #t = #t + b.\nCOMPUTE k = #t.",
    "extremes": "COMPUTE k = MAX(LAG(k), a * b).\nNUMERIC m.\nCOMPUTE m = MIN(LAG(m), k - b).",
    "not linear": "COMPUTE k = MOD(SUM(LAG(k), 1) * (a + 2), 101).\nCOMPUTE m = LAG(k, 250).",
    "kept cases": "COMPUTE #n = MOD(#n * 3 + a, 7).\nSELECT IF MOD($CASENUM + #n, 3) > 0.",
    "a string handed on": """STRING u (A4).
        COMPUTE u = LAG(u).
        IF MOD($CASENUM, 300) = 1 u = STRING(a, F1).""",
}


@pytest.mark.parametrize("name", RUNNING)
def test_values_run_over_any_number_of_cases(compare, name):
    rng = random.Random(2)
    rows = "".join(f"{rng.randrange(9)} {rng.randrange(9)}\n" for _ in range(450))
    compare(f"DATA LIST LIST /a b.\nBEGIN DATA\n{rows}END DATA.\nNUMERIC k.\n{RUNNING[name]}")
