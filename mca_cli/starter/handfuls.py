"""Whether a handful of cases would make an axis, which only a trial can tell."""

from collections.abc import Sequence
from dataclasses import replace

from mca_cli.data.source import Source
from mca_cli.errors import McaError
from mca_cli.spec.model import Rare, Spec, VariableSpec
from mca_cli.starter.multiple import counts_of
from mca_cli.starter.profile import Profile

_HANDFUL = 6
_LARGE_SHARE = 0.4  # of the contributions to a dimension
_MOST_TRIED = 100  # variables; past this the trial is slow, and the key is given without one
_SMALL_SURVEY = range(40, 1_000)  # cases, of which three may stand out without a rare answer


def needed_rare(spec: Spec, source: Source, categorical: Sequence[Profile]) -> Rare | None:
    """The key that keeps rare categories out of the axes, unless they do no harm there."""
    cases = max((profile.cases for profile in categorical), default=0)
    rare = Rare(0.02 if cases * 0.02 >= _HANDFUL else 0.05)
    least = rare.below * cases
    if not any(0 < count < least for p in categorical for count in _counts(p)):
        return None
    return rare if len(spec.variables) > _MOST_TRIED or _make_an_axis(spec, source, rare) else None


def is_lopsided(profile: Profile, rare: Rare) -> bool:
    """Whether at most one of its categories would be left."""
    return sum(count >= rare.below * profile.cases for count in _counts(profile)) < 2


def with_usual_options(variable: VariableSpec, profile: Profile, rare: Rare) -> VariableSpec:
    counts = counts_of(profile, variable.split or "", variable.options)
    usual = tuple(option for option, count in counts.items() if count >= rare.below * profile.cases)
    return replace(variable, options=usual or variable.options)


def _counts(profile: Profile) -> list[int]:
    if profile.distinct == 1:  # a tick box
        return [profile.answers, profile.gaps]
    return [count for v, count in profile.categories.items() if v not in profile.non_answers]


def _make_an_axis(spec: Spec, source: Source, rare: Rare) -> bool:
    from mca_cli import pipeline
    from mca_cli.report.points import records

    try:
        analysis = pipeline.analyse(spec, source)
    except McaError:  # the run itself will say what is wrong
        return False
    cases = {row["status"]: row for row in records(analysis, "case_processing")}
    least = rare.below * (cases["complete"]["weighted"] + cases["with_missing"]["weighted"])
    small = [r for r in records(analysis, "category_contributions") if r["frequency"] < least]
    is_small = sum(row["cases"] for row in cases.values()) in _SMALL_SURVEY
    objects = records(analysis, "object_contributions") if is_small else []
    # Forty small regions may well make a dimension together, but then they hold many cases.
    is_few = sum(row["mass"] or 0 for row in small) < _LARGE_SHARE / 3
    for ctr in ("ctr_1", "ctr_2"):
        by_category = sum(row.get(ctr) or 0 for row in small) if is_few else 0
        by_case = sum(sorted(row.get(ctr) or 0 for row in objects)[-3:])
        if max(by_category, by_case) > _LARGE_SHARE:
            return True
    return False
