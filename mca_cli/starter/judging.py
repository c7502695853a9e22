"""What a column is, judging by its values: a variable, a measurement, or nothing to analyse."""

import re
from enum import Enum

from mca_cli.data.numbers import format_number
from mca_cli.spec.model import Discretize, VariableSpec
from mca_cli.starter.profile import Profile

_MOST_CODES = 15  # a scale from 0 to 10, and a few codes for no answer
_MOST_CATEGORIES = 100
_MOST_STRAYS = 5
_SHORTEST_POSTCODE = 4
_ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(uu)?id|id[ _.-].*|(case|resp|respondent|response|subject|serial)"
    r"[ _.-]?(id|no|nr|num|number)?|ident.*)|.*[a-z]I[Dd]"
)
_WEIGHT_NAME = re.compile(r"(?i:(.*[ _.-])?(w|[a-z]*(wt|wgt|wght)|pond\w*)([ _.-].*|[0-9]*))")
_BODY_OR_CASE_WEIGHT = re.compile("weight|poids|gewicht|peso", re.IGNORECASE)
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T].*)?|[0-9]+:[0-9]{2}.*")
_NO_ANSWER = re.compile(r"-[0-9]+|9*[6-9]|88+|77+")


class Reason(Enum):
    """Why a column is left out."""

    REPEATED = "another column has the same name"
    EMPTY = "no values"
    CONSTANT = "only one value"
    TICK_BOX = "one value and gaps; for a tick box, list it with `missing: extra`"
    IDENTIFIER = "an identifier"
    UNNAMED = "no heading"
    WEIGHT = "probably case weights; name it under `weight` to use it"
    DATES = "dates or times"
    FREE_TEXT = "free text"
    MANY = f"more than {_MOST_CATEGORIES} categories"


def judge(profile: Profile) -> VariableSpec | Reason:
    if not profile.distinct:
        return Reason.EMPTY
    if profile.distinct == 1:
        return Reason.TICK_BOX if profile.gaps else Reason.CONSTANT
    if _is_identifier(profile):
        return Reason.IDENTIFIER
    if _is_weight(profile):
        return Reason.WEIGHT
    if _is_measurement(profile):
        groups = 3 if profile.answers < 50 else 4 if profile.answers < 200 else 5
        strays = tuple(sorted(profile.texts))
        return VariableSpec(
            profile.name, missing_values=strays, discretize=Discretize("quantiles", groups)
        )
    if profile.distinct > _MOST_CODES and _mostly(profile, _DATE):
        return Reason.DATES
    if len(profile.texts) > 20 and profile.distinct * 3 > profile.counted:
        return Reason.FREE_TEXT
    if _all_differ(profile) and not profile.numbers:
        return Reason.FREE_TEXT
    if profile.distinct > _MOST_CATEGORIES:
        return Reason.MANY
    # Without this, a few values such as 0.5 and 1 would be replaced by their ranks.
    return VariableSpec(profile.name, discretize=Discretize("none") if profile.fractional else None)


def codes_for_no_answer(profile: Profile) -> list[str]:
    """Codes such as -9 or 99 that stand apart from the other numbers of a column."""
    odd = [n for n in sorted(profile.numbers) if _NO_ANSWER.fullmatch(format_number(n))]
    usual = set(profile.numbers).difference(odd)
    if not usual or min(usual) < 0 or sum(n < 0 for n in odd) > _MOST_STRAYS:
        return []
    top = max(usual)
    for number in odd:  # 6 and 7 after 1 to 5 belong to the scale
        top = number if top < number <= top + 1 else top
    negative = [n for n in odd if n < 0]
    symmetric = bool(negative) and -negative[0] == top  # a scale from -3 to 3
    high = [n for n in odd if n > 1.4 * top]
    return [format_number(number) for number in ([] if symmetric else negative) + high]


def has_id_name(profile: Profile) -> bool:
    return bool(_ID_NAME.fullmatch(profile.name))


def _all_differ(profile: Profile) -> bool:
    return profile.distinct == profile.counted >= 5


def _is_identifier(profile: Profile) -> bool:
    if has_id_name(profile) and profile.distinct > min(profile.counted / 2, _MOST_CODES):
        return True
    if not _all_differ(profile) or profile.fractional or profile.gaps > profile.answers:
        return False
    if profile.texts:
        is_prose = sum(text.count(" ") for text in profile.texts) > 2 * len(profile.texts)
        return not (is_prose or _mostly(profile, _DATE) or _is_measurement(profile))
    numbers = list(profile.numbers)
    rises = len(numbers) >= 10 and numbers == sorted(numbers)
    is_serial = rises or profile.high - profile.low < 1.2 * profile.answers
    is_key = profile.low >= 10**6 and len(f"{profile.low:.0f}") == len(f"{profile.high:.0f}")
    return is_serial or is_key


def _is_weight(profile: Profile) -> bool:
    if profile.texts or profile.low < 0 or not _is_continuous(profile, 1):
        return False
    about_one = 0.5 < profile.total / profile.answers < 2
    is_named = _WEIGHT_NAME.fullmatch(profile.name) or _BODY_OR_CASE_WEIGHT.search(profile.name)
    return bool(is_named) and about_one


def _is_measurement(profile: Profile) -> bool:
    labelled = sum(format_number(n) in profile.info.value_labels for n in profile.numbers)
    if len(profile.texts) > _MOST_STRAYS or labelled * 2 > len(profile.numbers):
        return False
    has_postcodes = any(len(text) >= _SHORTEST_POSTCODE for text in profile.padded)
    return not (profile.info.order or has_postcodes) and _is_continuous(profile, 7)


def _is_continuous(profile: Profile, most_fractions: int) -> bool:
    most_codes = min(max(profile.answers // 2, 7), _MOST_CODES)
    return len(profile.numbers) > (most_fractions if profile.fractional else most_codes)


def _mostly(profile: Profile, pattern: re.Pattern[str]) -> bool:
    return sum(bool(pattern.fullmatch(text)) for text in profile.texts) * 2 > profile.distinct
