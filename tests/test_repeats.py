"""Warnings of one kind are one warning, across the groups of `by` too."""

from mca_cli.repeats import without_repeats
from tests.support import fitted, survey

NEGATIVE = [
    'wave = 1: "Q1" has negative codes: "-1". List them.',
    'wave = 2: "Q7" has negative codes: "-1", "-9". List them. Likewise "Q8" and 3 more.',
    'wave = 3: "Q2" has negative codes: "-8", "-9" and 12 more. List them.',
    'wave = 4: "Q1" has negative codes: "-1". List them.',
]


def test_many_groups_share_a_warning_and_other_kinds_stay():
    others = ['"wave" is missing in 3 cases.', 'wave = 2: "Q1" has only one category.']
    first, *rest = without_repeats([*NEGATIVE, *others])
    assert first.startswith(f"{NEGATIVE[0]} 3 more groups")
    assert rest == others


def test_a_few_groups_keep_their_own():
    assert without_repeats(NEGATIVE[:3] * 2) == NEGATIVE[:3]


def test_a_run_warns_once_and_each_group_keeps_its_own():
    frame = survey(1, 500).replace({4: -1}).assign(wave=[k % 5 for k in range(500)])
    result = fitted(frame, by="wave")
    assert len(result.warnings) == 1
    assert [len(group.warnings) for group in result.analyses] == [1] * 5
