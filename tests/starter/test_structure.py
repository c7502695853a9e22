"""What a first look tells from the values alone, whatever the columns are called."""

import numpy as np
import pandas as pd
import pytest

from mca_cli.words import non_answers_among
from tests.starter.questionnaires import (
    N,
    assert_looks_like,
    chance,
    codes,
    run,
    said,
    saved,
)

STEPS = ["zul", "ek", "mira", "bo", "tan"]  # in no language, and not in the order of the alphabet


def on_a_scale(steps, items=6, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(N, 1)) + 0.6 * rng.normal(size=(N, items))
    ranks = np.digitize(values, np.linspace(-1.3, 1.0, len(steps) - 1))
    return pd.DataFrame(np.array(steps)[ranks], columns=[f"q{n + 1}" for n in range(items)])


@pytest.mark.parametrize(
    "score",
    [
        lambda items: items.sum(axis=1),
        lambda items: items.mean(axis=1).round(2),
        lambda items: items["q1"] + items["q3"] + 5 - items["q5"],
    ],
)
def test_a_score_beside_its_items_is_left_out(tmp_path, score):
    items = codes()
    analysis = assert_looks_like(saved(items.assign(x=score(items)), tmp_path), items)
    assert 'Left out "x": a sum or mean of other columns' in said(analysis)


def test_a_measurement_that_only_goes_with_the_items_stays(tmp_path):
    items = codes()
    related = items.sum(axis=1) + np.random.default_rng(0).integers(0, 5, N)
    assert "x" in [v.name for v in run(saved(items.assign(x=related), tmp_path)).variables]


def test_a_nearly_unique_number_is_an_identifier_but_an_income_is_not(tmp_path):
    rng = np.random.default_rng(0)
    key = rng.integers(10**7, 10**8, N)
    key[1] = key[0]
    frame = codes().assign(k=key, income=rng.lognormal(10, 1, N).round())
    analysis = run(saved(frame, tmp_path))
    assert analysis.spec.id == "k"
    assert analysis.variables[-1].name == "income"


def test_categories_of_the_same_cases_count_once(tmp_path):
    absent = chance(0, 0.15)
    father = codes(1, 3, "father").astype(str)
    for name in father:
        father.loc[absent, name] = f"no {name}"
    frame = codes().join(father)
    copies = ["no father2", "no father3"]
    analysis = assert_looks_like(saved(frame, tmp_path), frame, excluded=copies)
    assert '"no father1" of "father1" holds the same cases' in analysis.advice[0].message


def test_an_unknown_scale_is_ordered_though_an_item_runs_the_other_way(tmp_path):
    frame = on_a_scale(STEPS)
    frame["q2"] = frame["q2"].map(dict(zip(STEPS, STEPS[::-1], strict=True)))
    analysis = assert_looks_like(saved(frame, tmp_path), frame)
    assert {variable.order for variable in analysis.spec.variables} == {tuple(STEPS)}
    assert "put in this order" in said(analysis)


def test_brands_get_no_order(tmp_path):
    rng = np.random.default_rng(0)
    loyal = rng.random((N, 6)) < 0.6
    brands = np.where(loyal, rng.choice(STEPS, (N, 1)), rng.choice(STEPS, (N, 6)))
    assert "order" not in said(run(saved(pd.DataFrame(brands).add_prefix("q"), tmp_path)))


def test_the_end_of_a_scale_is_no_refusal(tmp_path):
    frame = on_a_scale(["Never", "Rarely", "Sometimes", "Often", "Round the clock"])
    assert "is no step" not in said(run(saved(frame, tmp_path)))
    assert non_answers_among(["Does not apply at all", *"123", "Applies fully", "Refused"]) == [
        "Refused"
    ]


@pytest.mark.parametrize("separator", [" ", "\n", ", "])
def test_lists_are_split_though_one_option_nearly_always_leads(tmp_path, separator):
    shares = {"bus": 0.6, "on_foot": 0.4, "train": 0.4}
    ticks = pd.DataFrame({name: chance(n, p) for n, (name, p) in enumerate(shares.items(), 1)})
    ticks["bus"] |= ~ticks.any(axis=1)
    lists = ticks.apply(lambda row: separator.join(ticks.columns[row]), axis=1)
    assert_looks_like(saved(codes().assign(travel=lists), tmp_path), codes().join(ticks))


@pytest.mark.parametrize(
    "answers",
    [
        ["North", "South", "East", "West", "North East", "North West", "South East", "South West"],
        ["No", "Yes", "Yes, often", "Yes, once"],
    ],
)
def test_phrases_are_no_lists(tmp_path, answers):
    frame = codes().assign(x=np.random.default_rng(0).choice(answers, N))
    assert_looks_like(saved(frame, tmp_path), frame)


def test_an_index_is_not_offered_as_a_weight(tmp_path):
    index = np.random.default_rng(0).choice([0.7, 0.85, 1.0], N)
    assert "--weight" not in said(run(saved(codes().assign(scorewgt=index), tmp_path)))
