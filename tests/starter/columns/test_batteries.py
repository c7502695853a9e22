"""Batteries: found by their names, and shown by a wide report, `init` and `describe`."""

import json
import shlex

import pandas as pd
import pyreadstat
import pytest

from mca_cli.data.formats.dataframe import from_frame
from mca_cli.spec.model import Spec
from mca_cli.starter.propose import draft
from tests.starter.questionnaires import SCALE, chance, codes, dense_inertias


@pytest.mark.parametrize(
    ("names", "patterns"),
    [
        ("Q37A Q37B Q37C Q38A Q38B Q38C", ["Q37*", "Q38*"]),
        ("Q6A Q6B Q6C Q60 Q2_8 Q2_9 Q2_10", ["Q6A to Q6C", "Q2_*"]),
        ("SEX_W2 WORRYA_W2 WORRYB_W2 WORRYC_W2 GUN_W2", ["WORRY*"]),
        ("P5[O1] P5[O2] P5[O3] why___1 why___2 why___3", ["P5[*", "why___*"]),
        ("a b c d e", ["a to e"]),
        ("age sex town", []),
    ],
)
def test_patterns(names, patterns):
    frame = codes(variables=len(names.split())).set_axis(names.split(), axis=1)
    assert [battery.pattern for battery in draft(from_frame(frame), Spec()).batteries] == patterns


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    """Twelve batteries of ten items, with refusals."""
    frame = pd.concat([codes(n, 10, f"Q{n + 1}_") for n in range(12)], axis=1)
    frame.loc[chance(0, 0.05), "Q1_1"] = 9
    answers = {**dict(enumerate(SCALE, 1)), 9: "Refused"}
    labels = [
        f"{name}. What do you think of theme {name[1:].split('_')[0]}? Item {name}"
        for name in frame
    ]
    path = tmp_path_factory.mktemp("wide") / "wide.sav"
    pyreadstat.write_sav(
        frame.assign(wt=[0.5, 1.5] * 150),
        path,
        column_labels=[*labels, "Final weight"],
        variable_value_labels=dict.fromkeys(frame, answers),
    )
    return path


def test_a_wide_report_is_short_and_offers_a_command_that_runs(mca, wide):
    lines = mca("run", wide).stdout.splitlines()
    assert len(lines) < 250
    assert lines[3].startswith("wide.sav has 12 themes")
    assert any(line.startswith("  2. What do you think of theme 2? (10 items") for line in lines)
    assert not any("Dimension 1. It" in line for line in lines)
    command = " ".join(" ".join(lines).partition("mca run")[2].partition("mca desc")[0].split())
    assert command.endswith("--theme 1 --weight wt")
    done = mca("run", *shlex.split(command), "-f", "json")
    summary = json.loads(done.stdout)["analyses"][0]["tables"]["model_summary"]
    battery = codes(0, 10)
    battery.loc[chance(0, 0.05), "q1"] = 9
    expected = dense_inertias(battery, excluded=["9"], weights=[0.5, 1.5] * 150)
    assert [row["inertia"] for row in summary[:2]] == pytest.approx(expected, abs=1e-6)


def test_init_has_a_line_for_each_battery(mca, wide):
    text = mca("init", wide).stdout
    assert len(text.splitlines()) < 90
    assert "  Q2_*: {ordinal: true}\n" in text
    assert "  # What do you think of theme 2?\n" in text
    assert "\n# weight: {column: wt, kind: sampling}\n" in text


def test_describe(mca, wide, tmp_path):
    formats = [f"-obook.{suffix}" for suffix in ("json", "html", "xlsx", "docx", "md", "csv")]
    done = mca("describe", wide, "--variables", "Q1_*", "--variables", "wt", "-o", "-", *formats)
    assert (done.returncode, done.stderr) == (0, "")
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert "saved map" not in (tmp_path / "book.html").read_text(encoding="utf-8")
    tables = json.loads((tmp_path / "book.json").read_text())["analyses"][0]["tables"]
    assert [(row["battery"], row["items"]) for row in tables["batteries"]] == [("Q1_*", 10)]
    first, *_, weight = tables["questions"]
    refusals = chance(0, 0.05).sum()
    assert (first["role"], first["non_answers"], first["gaps"]) == ("active", refusals, 0)
    assert (weight["role"], weight["reason"]) == ("left_out", "probably case weights")
    assert [tables["categories"][4][key] for key in ("label", "status", "frequency")] == [
        "Refused",
        "non_answer",
        refusals,
    ]
