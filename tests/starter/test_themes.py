"""Themes: the table, --theme, the commands that are offered, and `init --ask`."""

import shlex

import numpy as np
import pandas as pd
import pytest

from mca_cli.errors import SpecError
from mca_cli.spec.model import Spec
from mca_cli.starter.ask import Terminal, asked
from mca_cli.starter.cli_choice import Choice
from mca_cli.starter.propose import outline
from tests.data.reading import opened
from tests.starter.questionnaires import N, codes, dense_inertias, inertias, run, saved

BATTERIES = [codes(seed, 4 + seed, f"Q{seed + 1}_") for seed in range(3)]
WEIGHTS = [0.5, 1.5] * (N // 2)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    frame = pd.concat(BATTERIES, axis=1)
    frame["region"] = np.random.default_rng(0).choice(["north", "south", "west"], N)
    frame["age group"] = np.where(frame["Q2_1"] + frame["Q2_2"] > 4, "old", "young")
    return saved(frame.assign(weight=WEIGHTS), tmp_path_factory.mktemp("themes"))


def offered(analysis):
    (command,) = (text for text in analysis.notes.preface if text.startswith("  mca run"))
    return shlex.split(command)[1:]


def test_the_table_has_each_battery_alone(path):
    rows = run(path, tables=["themes"], weight="weight").table("themes").records()
    assert [(row["theme"], row["pattern"], row["variables"]) for row in rows] == [
        (1, "Q1_*", 4),
        (2, "Q2_*", 5),
        (3, "Q3_*", 6),
    ]
    expected = [dense_inertias(battery, weights=WEIGHTS)[0] for battery in BATTERIES]
    assert [row["inertia"] for row in rows] == pytest.approx(expected, abs=1e-6)


def test_themes_add_up(path):
    expected = dense_inertias(BATTERIES[0].join(BATTERIES[2]))
    assert inertias(run(path, themes=[1, 3])) == pytest.approx(expected, abs=1e-6)


def test_a_theme_offers_its_background_in_a_command_that_runs(path, mca):
    words = offered(run(path, "data.delimiter=,", themes=[2]))
    assert words[2:] == [
        *("--set", "data.delimiter=,", "--theme", "2"),
        *("--supplementary", "age group", "--supplementary", "region"),
    ]
    assert "age group (suppl.)" in mca(*words).stdout


def test_a_theme_that_is_not_there(path):
    with pytest.raises(SpecError, match=r"--theme 4: raw.csv has 3 themes"):
        run(path, themes=[4])


def test_a_spec_has_no_themes(path):
    (spec := path.with_suffix(".yaml")).write_text("data: raw.csv\nvariables: [Q1_*]\n")
    with pytest.raises(SpecError, match="--theme chooses among the batteries of a data file"):
        run(spec, themes=[1])


def test_a_person_chooses_and_is_asked_again_after_a_slip(path):
    answers = iter(["seven", "2", "1 1", "1, 2"])
    lines = []
    terminal = Terminal(lines.append, lambda _: next(answers))
    choice = asked(outline(opened(path), Spec()), Spec(), Choice(), terminal)
    assert choice == Choice((), ["age group", "region"], "weight", [2])
    assert "Give numbers from 1 to 3." in lines


def test_nothing_is_asked_in_a_pipe(path, mca):
    done = mca("init", path, "--ask", input="1\n")
    assert done.returncode == 2
    assert "--ask needs a person at a terminal" in done.stderr
