"""Short names, from questions as survey programs write them."""

import random
from typing import NamedTuple

import pytest

from mca_cli.report.naming.category_names import category_names
from mca_cli.report.naming.variable_names import Question, ShownVariable, key_to, shown_variables
from mca_cli.report.naming.words import shortened_apart
from tests.report.examples import analysed, rendered

SCALE = frozenset({"Low", "Middling", "High"})
TICKS = frozenset({"yes", "no"})
PREAMBLE = "Think of all the meals that you had at home or away from it in the last twelve months."
ITEMS = ["Parliament", "Local police", "Schools"]


class Category(NamedTuple):
    variable: ShownVariable
    category: str
    label: str


def shown(*labels, answers=SCALE, **fields):
    return shown_variables(
        [Question(f"V{n}", label, answers, **fields) for n, label in enumerate(labels, 1)]
    )


def names(variables, answers, **options):
    return category_names([Category(v, a, a) for v in variables for a in answers], **options)


@pytest.mark.parametrize(
    ("pattern", "stem"),
    [
        ("How much do you trust these? [{}]", "How much do you trust these?"),
        ("How much do you trust these? - {}", "How much do you trust these?"),
        ("Trust in institutions: {}", "Trust in institutions"),
        ("How much do you trust…{}", "How much do you trust"),
        ("{} (And how much do you trust these?)", "And how much do you trust these?"),
        ("{} - How much do you trust these?", "How much do you trust these?"),
        ("Q7. Whom do you trust? Select all that apply. - {}", "Whom do you trust?"),
        ("12 - Whom do you trust? [{}]", "Whom do you trust?"),
        ("Confiance envers le {}", "Confiance envers le …"),
        ("请问您信任以下机构吗：{}", "请问您信任以下机构吗"),
    ],
)
def test_a_battery_gives_its_items_and_its_stem_once(pattern, stem):
    variables = shown(*map(pattern.format, ITEMS))
    assert [variable.short for variable in variables] == ITEMS
    assert {variable.stem for variable in variables} == {stem}


@pytest.mark.parametrize(
    ("name", "label", "short"),
    [
        ("SAFEA_W2", "SAFEA. Lock the door", "Lock the door"),
        ("Q38A", "Q38a. Corruption", "Corruption"),
        ("EA_SVC_D", "EA-SVC-D. Mobile network", "Mobile network"),
        ("G01Q02. Your mood", "", "Your mood"),
        ("joy[SQ001]. Your mood", "", "Your mood"),
        ("No. of cars", "", "No. of cars"),
        ("vitamin", "B12: level", "B12: level"),
        ("income", "2020: income", "2020: income"),
        ("band", "18 - 29", "18 - 29"),
        ("q", "Apart from work, do you drive a car?", "Apart from work, do you drive a car?"),
        ("q", f"{PREAMBLE} Do you never eat meat?", "Do you never eat meat?"),
        ("q", f"Do you eat meat? ({PREAMBLE})", "Do you eat meat?"),
        ("q", f"{PREAMBLE} Which one?", "q"),
        (f"12. {PREAMBLE}", "", "Q12"),
        (PREAMBLE, "", "V1"),
    ],
)
def test_a_lone_question_is_whole_or_cut_at_a_break_or_else_a_code(name, label, short):
    assert shown_variables([Question(name, label)])[0].short == short


def test_a_code_has_a_key_and_a_table_has_both():
    variables = shown(PREAMBLE, "Sex")
    assert key_to(variables) == f"V1 is “{PREAMBLE}”"
    assert [variable.row_heading for variable in variables] == [f"V1: {PREAMBLE}", "Sex"]


def test_questions_that_only_begin_alike_stay_whole_among_others():
    labels = [*(f"How would you rate the {item}?" for item in ITEMS), "Sex"]
    assert [variable.title for variable in shown(*labels)] == labels


def test_a_stem_does_not_end_within_a_proper_name():
    question = "Would you call yourself a keen reader of the New {}?"
    variables = shown(*map(question.format, ("York Times", "Statesman")))
    assert [variable.short for variable in variables] == ["New York Times", "New Statesman"]


def test_an_option_is_affirmed_or_denied():
    options = shown(*(f"What do you eat? - {item}" for item in ("Carrots", "None")), answers=TICKS)
    assert names(options, ["yes", "no"]) == ["Carrots", "no Carrots", "None", "None: no"]
    assert names(options[:1], ["Selected", "Not selected"]) == ["Carrots", "no Carrots"]
    assert names(shown("Ever been married", answers=TICKS), ["No"]) == ["Ever been married: No"]


def test_an_item_of_two_batteries_names_its_own_only_where_it_must():
    variables = shown(*(f"{stem}: {item}" for stem in ("Trust", "Corruption") for item in ITEMS))
    assert names(variables[::3], ["High"], topics=False) == [
        "Parliament (Trust): High",
        "Parliament (Corruption): High",
    ]
    apart = [Category(variables[0], "1", "A lot"), Category(variables[3], "1", "All")]
    assert category_names(apart, topics=False) == ["Parliament: A lot", "Parliament: All"]


def test_the_users_own_words_are_kept():
    label = "How far the respondent trusts the local police"
    questions = [
        Question("a", label, SCALE, label_given=True),
        Question("b", "Do you trust the schools?", SCALE, short="Schools"),
    ]
    assert names(shown_variables(questions), ["Low"]) == [f"{label}: Low", "Schools: Low"]


def test_texts_that_are_cut_keep_what_tells_them_apart():
    start = "I would rather that the council spent its money on "
    cut = shortened_apart([start + "roads", start + "parks"], 30)
    assert [text[-5:] for text in cut] == ["roads", "parks"]
    assert max(map(len, cut)) <= 30


@pytest.mark.parametrize("length", [None, 0, 8])
def test_no_two_categories_ever_share_a_name(length):
    pieces = ["How much", "do you", "trust", "the", "no", "Police", "?", " - ", ":", "[A]", "…", ""]
    for seed in range(150):
        pick = random.Random(seed)
        labels = [" ".join(pick.choices(pieces, k=pick.randint(0, 7))) for _ in range(8)]
        answers = pick.sample(["yes", "Yes", "no", "Police", "1", "no Police"], 3)
        found = names(shown(*labels, answers=frozenset(answers)), answers, length=length)
        assert len(set(found)) == 24, labels
        assert all(name.strip() for name in found)


def test_tables_head_their_rows_with_the_item_and_programs_get_the_column():
    question = "How much do you trust the following?"
    columns = {
        f"{question} [{item}]": list("aabbcab"[n:] + "c" * n) for n, item in enumerate(ITEMS)
    }
    analysis = analysed(columns, tables=["quantifications", "discrimination"])
    text = rendered(analysis, "text").decode()
    assert "Local police" in text
    assert "[Local police]" not in text
    assert f"{question} [Local police]" in rendered(analysis, "csv").decode()
