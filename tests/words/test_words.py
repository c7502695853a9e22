"""Labels as real questionnaires spell them."""

import random

import pytest

from mca_cli.words import in_scale_order, is_non_answer, non_answers_among, tick_state

NON_ANSWERS = (
    "Don't know|Don\u2019t know/Refused (VOL.)|DK/NA|99. Refused|(DO NOT READ) Don't know|"
    "Don\xb4t know|Don't know / Haven't heard enough|Prefer not to answer|Unfamiliar (N/A)|"
    "Not applicable (no children)|NSP|Ne sait pas|NS/NC|No sabe / No contesta|WEISS NICHT|"
    "Keine Angabe|Não sabe/Não respondeu|Non saprei|Weet niet / geen mening|N.v.t.|-9 Missing"
)
ANSWERS = (
    "None|Neither|Not at all|No|Other|Undecided|Never|None of the above|None/Don't know|"
    "Trifft nicht zu|Ninguno|Aucun|I don't know my neighbours|Missing teeth|Declined|99||DK|(VOL.)"
)
SCALES = [
    "1 day|2 weeks|3 months|1 year",
    "Less than 6 months|6-12 months|1-2 years|Over 2 years",
    "18 t/m 24|25 t/m 34|35 of ouder",
    "No, not at all rude|Yes, somewhat rude|Yes, very rude",
    "Jamais /Never|Quelquefois /Sometimes|Souvent /Often",
    "Nunca, no lo uso|A veces, en el trabajo|Con frecuencia, en casa",
    "Never|Once a year or less|Once a month or less|A few times per week|Every day",
    "Strongly disagree|Disagree|Neither agree nor disagree|Agree|Strongly agree|Don't know",
    "Very unfavorably|Somewhat unfavorably|Neither favorably nor unfavorably (neutral)|"
    "Somewhat favorably|Very favorably|Unfamiliar (N/A)",
    "Not at all worried|Not too worried|Somewhat worried|Very worried",
    "Very badly|Fairly badly|Fairly well|Very well",
    "Much worse|Worse|Same|Better|Much better",
    "Never|Rarely|Sometimes|Often|Always",
    "Pas du tout d'accord|Plutôt pas d'accord|Plutôt d'accord|Tout à fait d'accord",
    "Muy en desacuerdo|En desacuerdo|Ni de acuerdo ni en desacuerdo|De acuerdo|Muy de acuerdo",
    "sehr unzufrieden|eher unzufrieden|teils/teils|eher zufrieden|sehr zufrieden",
    "Discordo totalmente|Discordo|Concordo|Concordo totalmente",
    "Per niente|Poco|Abbastanza|Molto",
    "Helemaal mee oneens|Mee oneens|Neutraal|Mee eens|Helemaal mee eens",
    "$0 to $9,999|$10,000 to $24,999|$100,000 to $124,999|$200,000 and up|Prefer not to answer",
    "Under 18|18-29|30 - 44|> 60",
    "Less than $40k|$40-75k|$75-125k|$125k or more",
    "None|1|2|3 or more",
    "Moins de 1 000 €|De 1 000 à 2 499 €|Plus de 10 000 €",
    "Less than 1 year|1-2 years|10 years or more",
    "1 - Poor|2|10 - Excellent",
]


@pytest.mark.parametrize("label", NON_ANSWERS.split("|"))
def test_non_answers(label):
    assert is_non_answer(label)


@pytest.mark.parametrize("label", ANSWERS.split("|"))
def test_answers(label):
    assert not is_non_answer(label)


def test_the_other_labels_settle_a_doubt():
    assert non_answers_among(["Yes", "No", "DK"]) == ["DK"]
    assert non_answers_among(["DE", "DK", "FR", "Refused"]) == ["Refused"]
    assert non_answers_among(["Granted", "Refused", "Don't know"]) == ["Don't know"]


@pytest.mark.parametrize("scale", SCALES)
def test_scales_are_put_in_order(scale):
    steps = scale.split("|")
    assert in_scale_order(random.Random(0).sample(steps, len(steps))) == steps
    assert in_scale_order(steps[::-1]) == steps


@pytest.mark.parametrize(
    "labels",
    [
        "Red|Green|Blue",
        "Never|Often|Blue",
        "1/day|1 to 2/week|+2/day",
        "10-30|20-40",
        "500 m|800 m|1 km|20 km",
        "A1|A2|A3",
        "Often|Frequently|Never",
        "Very happy|Very rich",
        "Yes, at home|Yes, at work|No",
        "No, never|No, but I used to|Yes",
    ],
)
def test_what_is_no_scale_is_not_ordered(labels):
    assert in_scale_order(labels.split("|")) is None


def test_ticks():
    assert [tick_state(t) for t in ("Checked", "1", "Sí", "TRUE", "\u2713")] == [True] * 5
    assert [tick_state(t) for t in ("Unchecked", "0", "Not selected", "Nein")] == [False] * 4
    assert [tick_state(t) for t in ("Carrots", "-1", "2", "")] == [None] * 4
