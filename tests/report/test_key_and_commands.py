"""A report explains the codes that it uses, and never breaks a command."""

from tests.starter.questionnaires import codes, saved

LONG = "Think of all the meals that you had at home or away from it in the last twelve months"


def test_the_summary_has_a_key_to_its_codes(mca, tmp_path):
    frame = codes(variables=2).set_axis([LONG, "Town"], axis=1)
    text = " ".join(mca("run", saved(frame, tmp_path)).stdout.split())
    assert f"Key. V1 is “{LONG}”" in text


def test_a_command_stays_on_one_line(mca, tmp_path):
    frame = codes(0, 4, "Q1_").assign(**{LONG: ["a", "b"] * 150})
    lines = mca("run", saved(frame, tmp_path), "--theme", 1).stdout.splitlines()
    assert any(line.startswith("  mca run") and line.endswith(f'"{LONG}"') for line in lines)
