"""Whether a handful of cases would make an axis."""

from collections.abc import Sequence
from dataclasses import replace

from mca_cli.spec.model import Rare, VariableSpec
from mca_cli.starter.artefacts.trial import CONTRIBUTIONS, Trial
from mca_cli.starter.columns.multiple_choice import counts_of
from mca_cli.starter.columns.profile import Profile

_MILD = Rare(0.02)
_STRICT = Rare(0.05)
_HANDFUL = 6
_TWO_HANDFULS = 15
_LARGE_SHARE = 1 / 3  # of the contributions to a dimension
_SOME_SHARE = 0.2
_SMALL_MASS = 0.133
_MOST_TRIED = 100  # variables; past this the trial is slow, and the key is given without one


def needed_rare(categorical: Sequence[Profile], variables: int, trial: Trial) -> Rare | None:
    """The key that keeps rare categories out of the axes, unless they do no harm there."""
    cases = max((profile.cases for profile in categorical), default=0)
    rare = _MILD if cases * _MILD.below >= _HANDFUL else _STRICT
    if not _has_any(categorical, rare.below * cases):
        return None
    return rare if variables > _MOST_TRIED or _make_an_axis(trial, rare.below) else None


def stricter_rare(categorical: Sequence[Profile], rare: Rare, trial: Trial) -> Rare | None:
    """In a small survey 2% is still a handful."""
    cases = max((profile.cases for profile in categorical), default=0)
    if rare == _STRICT or rare.below * cases >= _TWO_HANDFULS:
        return None
    least = min(_STRICT.below * cases, _TWO_HANDFULS)
    if _has_any(categorical, least) and _make_an_axis(trial, least / cases, _SOME_SHARE):
        return _STRICT
    return None


def _has_any(categorical: Sequence[Profile], least: float) -> bool:
    return any(0 < count < least for profile in categorical for count in _counts(profile))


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
    return list(profile.answer_counts.values())


def _make_an_axis(trial: Trial, below: float, share: float = _LARGE_SHARE) -> bool:
    """Keeping them out costs little, so a first look does it before the checks would advise it."""
    small = [row for row in trial.categories if row["frequency"] < below * trial.cases]
    # Forty small regions may well make a dimension together, but then they hold many cases.
    is_few = sum(row["mass"] or 0 for row in small) < _SMALL_MASS
    given = max(sum(row.get(ctr) or 0 for row in small) for ctr in CONTRIBUTIONS)
    return (is_few and given > share) or trial.finds("rare")
