"""Axes that would tell of the questionnaire, and not of the answers."""

import numpy as np
import pandas as pd
import pytest

from tests.starter.questionnaires import N, assert_looks_like, chance, codes, run, said, saved


def active(analysis):
    return [variable.name for variable in analysis.variables]


def noise(seed, variables, kinds=2, stem="x"):
    values = np.random.default_rng(seed).integers(1, kinds + 1, (N, variables))
    return pd.DataFrame(values, columns=[f"{stem}{n}" for n in range(variables)])


def test_a_recoding_makes_no_axis(tmp_path):
    clean = noise(0, 4).assign(town=np.resize(list("abcdefgh"), N))
    raw = clean.assign(county=clean["town"].map(dict(zip("abcdefgh", "xxxyyyzz", strict=True))))
    analysis = assert_looks_like(saved(raw, tmp_path), clean)
    assert 'Left out "county": the same answers' in said(analysis)
    assert "county" in active(run(tmp_path / "raw.csv", variables=["*"]))


def test_age_and_year_of_birth_are_twins_although_birthdays_differ(tmp_path):
    age = np.random.default_rng(0).integers(18, 90, N)
    raw = noise(0, 4).assign(age=age, born=2020 - age - chance(1, 0.5))
    assert active(run(saved(raw, tmp_path)))[-1] == "age"


def test_a_recoding_that_makes_no_axis_stays(tmp_path):
    frame = codes(variables=12).assign(sex=chance(1, 0.5), female=chance(1, 0.5).astype(int))
    assert said(assert_looks_like(saved(frame, tmp_path), frame)) == ""


def test_a_branch_for_most_of_the_sample_makes_no_axis(tmp_path):
    clean = noise(0, 20).assign(works=~chance(1, 0.2))
    branch = noise(2, 13, stem="job").astype("Int64").where(clean["works"])
    analysis = assert_looks_like(saved(clean.join(branch), tmp_path), clean)
    assert '"job*": answered by only a part' in said(analysis)


def test_those_who_broke_off_do_not_cost_the_last_questions(tmp_path):
    clean = codes(variables=12)
    last = np.where(chance(1, 0.35), np.arange(N) % 6, 12)
    raw = clean.astype("Int64").mask(np.arange(12) > last[:, None])
    assert_looks_like(saved(raw, tmp_path), clean[last == 12])


def test_scattered_gaps_cost_no_question(tmp_path):
    frame = codes().astype("Int64").mask(np.random.default_rng(0).random((N, 5)) < 0.15)
    assert active(run(saved(frame, tmp_path))) == list(frame)


def test_a_code_for_not_asked_shows_a_branch(tmp_path):
    clean = codes()
    branch = codes(1, 3, "why").where(clean["q5"] == 1, -1)
    assert_looks_like(saved(clean.join(branch), tmp_path), clean)


def test_boxes_for_a_few_do_not_cost_the_other_cases(tmp_path):
    clean, asked = codes(), chance(1, 0.2)
    boxes = {f"Pets - P{n}": np.where(asked & chance(n + 2, 0.7), "x", None) for n in range(3)}
    raw = clean.assign(vet=pd.Series(np.resize(["a", "b"], N)).where(asked), **boxes)
    assert_looks_like(saved(raw, tmp_path), clean)


def test_two_percent_of_a_small_survey_is_still_a_handful(tmp_path):
    frame = codes(variables=6).astype(str)
    frame.loc[:2, ["q1", "q2", "q3", "q4"]] = "odd"
    frame.loc[3:10, ["q3", "q4", "q5", "q6"]] = "queer"
    assert_looks_like(saved(frame, tmp_path), frame, excluded=["odd", "queer"])


def test_a_list_is_not_counted_beside_its_own_boxes(tmp_path):
    boxes = pd.DataFrame({crop: chance(n, 0.5) for n, crop in enumerate(["maize", "rice", "yam"])})
    listed = [" ".join(boxes.columns[row]) for row in boxes.to_numpy()]
    boxes = boxes.astype(int).add_prefix("crops/")
    assert_looks_like(
        saved(codes().assign(crops=listed).join(boxes), tmp_path), codes().join(boxes)
    )


@pytest.mark.parametrize(
    "names",
    [
        ["q1_page_timing", "q2_page_timing"],
        ["time_intro", "time_trust", "time_vote", "time_end"],
        ["Total time", "Group time: What you think of the town and of its buses", "G01Q02Time"],
    ],
)
def test_timings_are_left_out(tmp_path, names):
    seconds = dict.fromkeys(names, np.random.default_rng(0).lognormal(3, 1.5, N).round(2))
    assert_looks_like(saved(codes().assign(**seconds), tmp_path), codes())


def test_the_use_of_time_is_no_timing(tmp_path):
    minutes = np.random.default_rng(0).lognormal(3, 1.5, (4, N)).round() * chance(1, 0.8)
    names = ["time_cooking", "time_sport", "time_reading", "time_bus"]
    raw = codes().assign(**dict(zip(names, minutes, strict=True)))
    assert "fieldwork" not in said(run(saved(raw, tmp_path)))


def test_a_few_jokes_do_not_make_an_age_nominal(tmp_path):
    age = [f"as old as {n} hills" for n in range(8)] + [18 + n % 60 for n in range(N - 8)]
    bands = run(saved(codes().assign(age=age), tmp_path)).table("discretization").records()
    assert sum(band["frequency"] for band in bands) == N - 8


def test_random_orders_are_left_out_but_not_the_order_of_birth(tmp_path):
    clean = codes().assign(birth_order=np.resize([1, 1, 1, 1, 1, 2, 2, 3], N))
    drawn = noise(0, 3, 4).set_axis(["ord_q1", "rand_q2", "Q3_DO_1"], axis=1)
    assert_looks_like(saved(clean.join(drawn), tmp_path), clean)


def test_minus_seven_is_no_step_of_a_scale_from_one_to_seven(tmp_path):
    frame = noise(0, 4, 7)
    frame.loc[chance(1, 0.1), ["x0", "x1", "x2"]] = -7
    assert_looks_like(saved(frame, tmp_path), frame, excluded=["-7"])


def test_a_scale_from_minus_three_to_three_is_whole(tmp_path):
    frame = noise(0, 4, 7) - 4
    assert said(assert_looks_like(saved(frame, tmp_path), frame)) == ""
