import random

import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

from mca_cli.coding.resolve.resolve_spec import resolve
from mca_cli.data.formats.dataframe import from_frame
from mca_cli.data.write.write_cases import write_batches
from mca_cli.errors import AnalysisError
from mca_cli.notes import Notes
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Discretize, Spec, VariableSpec
from mca_cli.spec.reader import read_spec
from mca_cli.starter import Choice, first_look
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.output.init_yaml import commented
from mca_cli.starter.propose import draft
from mca_cli.words.codes import codes_apart
from tests.data.reading import opened
from tests.support import SAMPLES

N = 120
SHUFFLED = random.Random(0).sample(range(N), N)
BASE = {"a": ["x", "y"] * (N // 2), "b": [1, 2, 3] * (N // 3)}
QUARTILES = Discretize("quantiles", 4)


def breaks(*cuts):
    """NumPy's quartiles, raised to the next whole number."""
    return Discretize("breaks", breaks=cuts)


def drafted(**columns):
    return draft(from_frame(pd.DataFrame(BASE | columns)), Spec())


def looked_at(source, **keys):
    look = first_look(Spec(**keys), source, Choice())
    return look.spec, look.notes.warnings


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("row", range(1001, 1001 + N), Reason.IDENTIFIER),
        ("row", SHUFFLED, Reason.IDENTIFIER),
        ("key", [10**8 + 7919 * n for n in SHUFFLED], Reason.IDENTIFIER),
        ("key", [str(10**18 + n) for n in SHUFFLED], Reason.IDENTIFIER),
        ("code", [f"R{n}" for n in SHUFFLED], Reason.IDENTIFIER),
        ("household_id", [n // 3 for n in SHUFFLED], Reason.IDENTIFIER),
        ("remark", [f"I would say about {n} things" for n in SHUFFLED], Reason.FREE_TEXT),
        ("other", [f"job {n}" if n % 3 == 0 else None for n in SHUFFLED], Reason.FREE_TEXT),
        ("start", [f"2024-01-{n % 28 + 1:02} 10:00" for n in SHUFFLED], Reason.DATES),
        ("wave", [3] * N, Reason.CONSTANT),
        ("wave", ["3", "3.0", " 3"] * (N // 3), Reason.CONSTANT),
        ("flag", [1, None] * (N // 2), Reason.CONSTANT),
        ("zip", [f"{n * 937 % 99_999:05}" for n in [*range(110), *range(10)]], Reason.MANY),
        ("unused", [None] * N, Reason.EMPTY),
        ("final_wt", [0.5 + n % 9 / 8 for n in SHUFFLED], Reason.WEIGHT),
    ],
)
def test_columns_that_are_left_out(name, values, reason):
    proposal = drafted(**{name: values})
    assert proposal.left_out == {name: reason}
    assert [variable.name for variable in proposal.spec.variables] == ["a", "b"]
    assert proposal.spec.id == (name if reason is Reason.IDENTIFIER else None)


@pytest.mark.parametrize(
    ("name", "values", "options"),
    [
        ("scale", [n % 11 for n in SHUFFLED], {}),
        ("region", [f"region {n % 25}" for n in SHUFFLED], {}),
        ("paid", [n % 2 == 0 for n in SHUFFLED], {}),
        ("dose", [n % 3 / 2 for n in SHUFFLED], {"discretize": Discretize("none")}),
        ("age", [18 + n % 60 for n in SHUFFLED], {"discretize": breaks(33, 48, 63)}),
        ("income", [900 + n * n for n in SHUFFLED], {"discretize": breaks(1786, 4441, 8866)}),
        ("weight", [50 + n / 3 for n in SHUFFLED], {"discretize": QUARTILES}),
        (
            "age",
            ["Refused", *(18 + n % 60 for n in SHUFFLED[1:])],
            {"discretize": breaks(33, 47, 62), "missing_values": ("Refused",)},
        ),
    ],
)
def test_columns_that_are_variables(name, values, options):
    assert drafted(**{name: values}).spec.variables[-1] == VariableSpec(name, **options)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 2, 3, 4, 5, 8, 9], ["8", "9"]),
        ([-9, -1, 1, 2], ["-9", "-1"]),
        ([*range(11), 99], ["99"]),
        ([*range(1, 10)], []),
        ([*range(-3, 4)], []),
    ],
)
def test_codes_that_may_mean_no_answer(values, codes):
    assert codes_apart(drafted(q=(values * N)[:N]).profiles[-1].numbers) == codes


def test_identifier_beyond_what_is_counted():
    rows = 200_000
    frame = pd.DataFrame({"n": range(rows), "a": [1, 2] * (rows // 2), "b": [*range(200)] * 1000})
    frame["c"] = "town " + frame["b"].astype(str)
    _, sentences = looked_at(from_frame(frame))
    assert sentences[0] == '"n" is an identifier, so it only labels the cases.'
    assert sentences[1].startswith('Left out "c": more than 100 categories.')


def test_column_with_another_role_is_passed_over_in_silence():
    frame = pd.DataFrame(BASE | {"Count": SHUFFLED})
    spec, sentences = looked_at(from_frame(frame), by="count")
    assert ([v.name for v in spec.variables], spec.id, sentences) == (["a", "b"], None, [])


def test_too_few_variables():
    with pytest.raises(AnalysisError, match=r'has only "a"\. Left out "b": only one value'):
        looked_at(from_frame(pd.DataFrame(BASE | {"b": 1})))


@pytest.mark.parametrize("name", ["caith", "drinks", "smoke"])
def test_table_of_counts_is_recognized(name):
    spec, (sentence,) = looked_at(opened(SAMPLES / f"{name}.csv"))
    assert (spec.method, spec.data.layout) == ("ca", "table")
    assert "two-way table" in sentence


def test_indicator_columns_are_grouped_by_their_names():
    source = opened(SAMPLES / "wine_indicator.csv")
    variables = draft(source, Spec(DataSpec(layout="indicator"))).spec.variables
    assert len(variables) == 11  # the oak, and ten ratings
    assert variables[2] == VariableSpec("e1_woody", columns=tuple(f"e1_woody_{n}" for n in "123"))


def as_text(path):
    source = opened(path)
    proposal = draft(source, Spec(DataSpec(path)))
    text = commented(proposal, path.parent)
    (path.parent / "spec.yaml").write_text(text, encoding="utf-8")
    written = read_spec(path.parent / "spec.yaml")
    assert resolve(written, source, Notes()) == resolve(proposal.spec, source, Notes())
    return text


def test_text_shows_labels_counts_and_gaps(tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"q": [1, 1, 2, 9, None, 1], "r": [1, 2, 3, 99, 1, 2], "wave": 3}),
        tmp_path / "survey.sav",
        column_labels={"q": "Do you smoke?"},
        variable_value_labels={"q": {1: "No", 2: "Yes", 9: "Refused"}},
        missing_ranges={"q": [9]},
    )
    text = as_text(tmp_path / "survey.sav")
    assert "  # Do you smoke?\n  # 1 = No (3), 2 = Yes (1); 2 gaps\n  q: {}\n" in text
    assert "add non_answers: [99]\n  r: {}\n" in text
    assert "#   wave: only one value\n" in text
    assert max(map(len, text.splitlines())) < 80


def test_text_names_the_saved_weight_and_the_sheet(tmp_path):
    frame = pd.DataFrame(BASE | {"n": [1, 2] * (N // 2)})
    write_batches(tmp_path / "data.sav", [pa.record_batch(frame)], weight="n")
    source = opened(tmp_path / "data.sav")
    text = commented(draft(source, Spec(DataSpec(source.paths[0]))), tmp_path)
    assert "\nweight: n\n" in text
    assert "  n: " not in text
    with pd.ExcelWriter(tmp_path / "data.xlsx") as book:
        for sheet in ("Answers", "Codes"):
            frame.to_excel(book, sheet_name=sheet, index=False)
    assert "data: {path: data.xlsx, sheet: Answers}" in as_text(tmp_path / "data.xlsx")


def test_awkward_names_and_values_stay_text(tmp_path):
    names = ["a: b", "#c", "null", "two\nlines", "[x]", "\x1b[31m", "long " * 300 + "?", "1.0"]
    values = ["x\ndimensions: 9", "\u2028y: 1", "\x07"] * 4
    frame = pd.DataFrame(dict.fromkeys(names, values) | {"same\nkey: 1": "v"})
    frame.to_parquet(tmp_path / "it's #1.parquet")
    assert as_text(tmp_path / "it's #1.parquet").replace("\n", "").isprintable()


def test_padded_codes_are_listed_as_the_run_keeps_them():
    profile = drafted(code=["01", "1", "1", "02"] * (N // 4)).profiles[-1]
    assert profile.categories == {"01": 30, "1": 60, "02": 30}


def test_counts_in_numbered_rows_get_a_hint(tmp_path):
    (tmp_path / "t.csv").write_text("q,x,y,z\n1,2,37,27\n2,6,51,36\n3,3,71,62\n4,5,52,35\n")
    spec, sentences = looked_at(opened(tmp_path / "t.csv"))
    assert spec.data.layout == "cases"
    assert "data.layout=table" in sentences[-1]
