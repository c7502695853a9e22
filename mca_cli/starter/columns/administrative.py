"""The columns that describe the survey and not the respondent: weights, design and fieldwork."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, takewhile
from math import prod

import numpy as np

from mca_cli.data.source import ColumnInfo
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason
from mca_cli.words.columns import (
    has_word,
    is_display_order,
    is_labelled,
    is_named,
    speaks_of_a_body,
)

_KINDS = {"design": Reason.DESIGN, "ballot": Reason.BALLOT, "fieldwork": Reason.FIELDWORK}
_MOST_BALLOTS = 12
_MOST_SEGMENTS = 15  # of a cluster analysis
_FEWEST_PAGES = 4
_LONG_PAUSE = 20  # times the median
_MOST_SCALE_POINTS = 11
_LEAST_SPREAD = 0.35  # sd over mean: bodies vary less than this, and raising factors more


def administrative(profiles: Sequence[Profile]) -> dict[str, Reason]:
    found = {p.name: reason for p in profiles if (reason := _reason(p, profiles))}
    nearby = [*_beside_fieldwork(profiles, found), *_timings(profiles), *_page_times(profiles)]
    return dict.fromkeys(nearby, Reason.FIELDWORK) | found


def counts_rows(profile: Profile, profiles: Sequence[Profile]) -> bool:
    """Whether this is the Freq of a cross table that is stored with a row for each cell."""
    if not is_named(profile.name, "count") or not _is_amount(profile) or profile.fractional:
        return False
    others = [p for p in profiles if p is not profile and p.distinct < p.counted]
    if len(others) < 2 or prod(p.distinct + bool(p.gaps) for p in others) > 4 * profile.cases:
        return False
    rows = np.nan_to_num([p.sample for p in others], nan=np.inf).T
    return len(np.unique(rows, axis=0)) == len(rows)


def _reason(profile: Profile, profiles: Sequence[Profile]) -> Reason | None:
    name = profile.name
    label = profile.info.label
    if _is_weight(profile, profiles):
        return Reason.WEIGHT
    if is_display_order(name, label):
        return Reason.BALLOT
    for kind, reason in _KINDS.items():
        if is_named(name, kind):
            return reason
        if is_labelled(label, kind) and not is_labelled(label, "respondent"):
            # A question may have "split ballot" in its label, but the ballot falls by chance.
            return None if kind == "ballot" and not _is_even(profile) else reason
    if is_named(name, "doubtful design") and len(profile.numbers) > _MOST_SEGMENTS:
        return Reason.DESIGN
    is_drawn = " " not in name and has_word(name, "drawn") and _is_even(profile)
    if is_drawn or (is_named(name, "doubtful ballot") and _decides_gaps(profile, profiles)):
        return Reason.BALLOT
    return None


def _is_even(profile: Profile) -> bool:
    """Whether its values are about as frequent as one another, as after a random draw."""
    counts = [count for value, count in profile.categories.items() if value not in profile.silent]
    mean = sum(counts) / max(len(counts), 1)
    return all(abs(count - mean) < 0.1 * mean + 3 * mean**0.5 for count in counts)


def _timings(profiles: Sequence[Profile]) -> Iterator[str]:
    """LimeSurvey ends with the total time, and the seconds spent on each page and question."""
    last = dropwhile(lambda profile: not is_named(profile.name, "total time"), profiles)
    timings = list(takewhile(lambda p: p.fractional or not p.distinct, last))
    return (profile.name for profile in timings)


def _page_times(profiles: Sequence[Profile]) -> list[str]:
    """Time on housework is often none. Time on a page never is, and a few leave it open."""
    found = []
    for profile in profiles:
        if len(profile.numbers) > _MOST_SCALE_POINTS and has_word(profile.name, "time"):
            times = profile.sample[profile.sample >= 0]
            usual = np.median(times) if len(times) else 0
            if 0 < _LONG_PAUSE * usual < profile.high and (times == 0).mean() < 0.05:
                found.append(profile.name)
    return found if len(found) >= _FEWEST_PAGES else []


def _is_amount(profile: Profile) -> bool:
    is_labelled_code = not profile.info.value_labels.keys().isdisjoint(profile.categories)
    return not (profile.texts or is_labelled_code) and 0 <= profile.low < profile.high


def may_be_weight(name: str, info: ColumnInfo) -> bool:
    is_doubtful = is_named(name, "weight") or is_labelled(info.label, "weight")
    return is_doubtful or is_named(name, "count") or _is_called_weight(name, info)


def _is_called_weight(name: str, info: ColumnInfo) -> bool:
    return is_named(name, "sure weight") or is_labelled(info.label, "sure weight")


def _is_weight(profile: Profile, profiles: Sequence[Profile]) -> bool:
    name = profile.name
    label = profile.info.label
    if not (may_be_weight(name, profile.info) and _is_amount(profile)):
        return False
    if _is_called_weight(name, profile.info) or counts_rows(profile, profiles):
        return True
    if not profile.fractional and profile.high <= _MOST_SCALE_POINTS:  # "Weight" may be a question
        return False
    if is_named(name, "count"):  # "Frequency" may be in hertz
        repeats = profile.distinct < profile.counted
        return repeats and not profile.fractional and not profile.gaps and profile.low <= 5
    if profile.high <= 1 and profile.total > 2:  # an index: weights lie around 1, or sum to it
        return False
    mean = profile.total / profile.answers
    if 0.5 < mean < 2:
        return True
    if speaks_of_a_body(name) or speaks_of_a_body(label or ""):
        return False
    has_height = any(speaks_of_a_body(p.name) for p in profiles)
    return _spread(profile) > _LEAST_SPREAD and not (has_height and mean < 300)


def _spread(profile: Profile) -> float:
    values, counts = np.array(list(profile.numbers.items())).T
    values = values / profile.high
    mean = np.average(values, weights=counts)
    return float(np.sqrt(np.average((values - mean) ** 2, weights=counts)) / (mean or 1))


def _decides_gaps(ballot: Profile, profiles: Sequence[Profile]) -> bool:
    """Whether some question was put to one of its groups, and not at all to another."""
    if not 2 <= ballot.distinct <= _MOST_BALLOTS:
        return False
    values = ballot.sample
    groups = [values == value for value in np.unique(values[~np.isnan(values)])]
    groups = [group for group in groups if group.sum() >= 10]
    for profile in profiles:
        if groups and profile.distinct > 1 and (profile.gaps or profile.silent):
            filled = profile.answered
            shares = [filled[group].mean() for group in groups]
            if min(shares) == 0 and max(shares) > 0.8:
                return True
    return False


def _beside_fieldwork(profiles: Sequence[Profile], sure: dict[str, Reason]) -> Iterator[str]:
    """Status and Progress could be questions, but not in one run with Start Date."""

    def is_candidate(profile: Profile) -> bool:
        return profile.name in sure or is_named(profile.name, "doubtful fieldwork")

    for are_candidates, group in groupby(profiles, is_candidate):
        names = [profile.name for profile in group]
        if are_candidates and len(names) > 2 and Reason.FIELDWORK in map(sure.get, names):
            yield from names
