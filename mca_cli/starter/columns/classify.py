"""What a column is, judging by its values: a variable, a measurement, or nothing to analyse."""

import math
import re

import numpy as np

from mca_cli.data.numbers import format_number
from mca_cli.engine.cuts import quantiles
from mca_cli.spec.model import Discretize, VariableSpec
from mca_cli.starter.columns.bare_codes import codes_in_measurement
from mca_cli.starter.columns.multiple_choice import options_in
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import MOST_CATEGORIES, Reason
from mca_cli.words import in_scale_order
from mca_cli.words.codes import is_bipolar
from mca_cli.words.columns import has_word, is_named

_MOST_CODES = 15  # a scale from 0 to 10, and a few codes for no answer
_NEARLY_ALL = 0.95  # an identifier may be typed twice
_MOST_STRAYS = 5
_MOST_TYPED = 40  # different texts in a measurement
_SHORTEST_POSTCODE = 4
_ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(uu)?id|id[ _.-].*|(case|resp|respondent|response|subject|serial)"
    r"[ _.-]?(id|no|nr|num|number)?|ident.*)|.*[a-z]I[Dd]"
)
_DATE = re.compile(
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T].*)?|[0-9]+:[0-9]{2}.*"
    r"|([0-9]{1,2}[-. ]+[^\W0-9]{3,9}|[^\W0-9]{3,9} [0-9]{1,2})[-., ]+(19|20)[0-9]{2}( .*)?"
)
_DATE_NAME = re.compile(r"(?i)(.*[ _.-])?(date|datum|fecha|time_?stamp)([ _.-].{0,15})?")
_NUMBERED_NAME = re.compile(r"\D+[0-9]+|[0-9]+[.):] .*")  # Region 3, or 3. Bus
_WRITE_IN = re.compile(
    r"(?i).*(other|autre|otr[oa]|outr[oa]|sonstige?s?|altro|anders|text|specify\)?)[\]_0-9]*"
)


def judge(profile: Profile) -> VariableSpec | Reason:
    name = profile.name
    codes = profile.codes
    if not profile.distinct:
        return Reason.EMPTY
    if profile.distinct == len(profile.non_answers):
        return Reason.UNANSWERED
    if profile.distinct - len(profile.silent) <= 1:
        return Reason.CONSTANT
    if _is_identifier(profile):
        return Reason.IDENTIFIER
    if _is_dates(profile):
        return Reason.DATES
    is_write_in = name.upper().endswith("OTHER_TEXT")  # also where numbers stand in for the texts
    if _is_measurement(profile) and not is_write_in:
        strays = (*sorted(profile.texts), *codes, *codes_in_measurement(profile))
        gaps = tuple(dict.fromkeys(strays))
        return VariableSpec(name, missing_values=gaps, discretize=_bands(profile, gaps))
    if options := options_in(profile):
        return VariableSpec(name, split=options.separator, options=options.names)
    if is_write_in or _is_free_text(profile):
        return Reason.FREE_TEXT
    if profile.distinct > MOST_CATEGORIES:
        return Reason.MANY
    # Without this, a few values such as 0.5 and 1 would be replaced by their ranks.
    as_they_are = profile.fractional or is_bipolar(profile.numbers)
    return VariableSpec(
        name,
        ordinal=_is_scale(profile),
        discretize=Discretize("none") if as_they_are else None,
        non_answers=codes or None,
    )


def has_id_name(profile: Profile) -> bool:
    return bool(_ID_NAME.fullmatch(profile.name))


def _all_differ(profile: Profile) -> bool:
    return profile.distinct == profile.counted >= 5


def _is_identifier(profile: Profile) -> bool:
    if has_id_name(profile) and profile.distinct > min(profile.counted / 2, _MOST_CODES):
        return True
    is_unique = profile.distinct >= max(_NEARLY_ALL * profile.counted, 5)
    if not is_unique or profile.fractional or profile.gaps > profile.answers:
        return False
    if profile.texts:
        is_prose = sum(text.count(" ") for text in profile.texts) > 2 * len(profile.texts)
        is_other = is_prose or _mostly(profile, _DATE) or _is_measurement(profile)
        return _all_differ(profile) and not is_other
    # Incomes may all differ too, but they neither count up nor have one length.
    steps = np.diff(list(profile.numbers))
    rises = len(steps) >= 9 and (steps > 0).mean() >= _NEARLY_ALL
    is_serial = rises or profile.high - profile.low < 1.2 * profile.answers
    is_key = profile.low >= 10**6 and len(f"{profile.low:.0f}") == len(f"{profile.high:.0f}")
    return bool(is_serial or is_key)


def _is_dates(profile: Profile) -> bool:
    is_dated = bool(_DATE_NAME.fullmatch(profile.name))
    if profile.texts:
        # A few texts such as 8:00 or 1.2.3 may be answers; a few with a year are dates.
        has_years = all(len(text) >= 8 for text in profile.texts) and ":" not in min(profile.texts)
        return (profile.distinct > _MOST_CODES or is_dated or has_years) and _mostly(profile, _DATE)
    if is_dated:
        return profile.low > 10_000  # 170608, or a count of days or seconds
    return 1e9 < profile.low < profile.high < min(profile.low + 4e7, 2.2e9)  # a year of Unix time


def _is_free_text(profile: Profile) -> bool:
    if _all_differ(profile) and not profile.numbers:
        return True
    most = 0 if _WRITE_IN.fullmatch(profile.name) and profile.gaps > profile.answers else 20
    return len(profile.texts) > most and profile.distinct * 3 > profile.counted


def _is_measurement(profile: Profile) -> bool:
    most_codes = 7 if profile.fractional else min(max(profile.answers // 2, 7), _MOST_CODES)
    if len(profile.numbers) - len(profile.codes) <= most_codes or _has_many_texts(profile):
        return False
    labelled = [format_number(n) in profile.info.value_labels for n in profile.numbers]
    named = sum(labelled) - sum(value not in profile.texts for value in profile.non_answers)
    if named * 3 > len(profile.numbers) or sum(labelled) * 2 > len(profile.numbers):
        return False
    has_postcodes = any(len(text) >= _SHORTEST_POSTCODE for text in profile.padded)
    return not (profile.info.order or has_postcodes or _is_code(profile))


def _has_many_texts(profile: Profile) -> bool:
    """Where an age is typed in, a few will type "old enough"."""
    are_strays = profile.counted == profile.answers > 30 * profile.texts.total()
    return len(profile.texts) > (_MOST_TYPED if are_strays else _MOST_STRAYS)


def _is_code(profile: Profile) -> bool:
    name = profile.name
    is_called_code = is_named(name, "code") and not is_named(name, "amount")
    has_code_word = has_word(f"{name} {profile.info.label or ''}", "code")
    return not profile.fractional and (is_called_code or has_code_word)


def _bands(profile: Profile, gaps: tuple[str, ...]) -> Discretize:
    """Equal groups. A quantile such as 23.5 is raised to 24, which parts the same cases."""
    groups = 3 if profile.answers < 50 else 4 if profile.answers < 200 else 5
    if profile.fractional:
        return Discretize("quantiles", groups)
    if profile.counted == profile.answers:
        values, counts = np.array(sorted(profile.numbers.items())).T
    else:
        sample = profile.sample
        values, counts = np.unique(sample[sample % 1 == 0], return_counts=True)
    absent = [float(value) for value in (*gaps, *profile.non_answers) if value not in profile.texts]
    real = ~np.isin(values, absent)
    if real.sum() < 2:
        return Discretize("quantiles", groups)
    values = values[real]
    counts = counts[real].astype(int)
    cuts = quantiles(values, counts, groups)
    if cuts[-1] == values[0]:  # nearly all are zero, and would be in one group with the rest
        return Discretize("breaks", breaks=(float(values[1]),))
    if not (cuts % 1).any() and profile.counted == profile.answers:
        return Discretize("quantiles", groups)
    breaks = sorted({float(math.ceil(cut)) for cut in cuts if cut > values[0]})
    return Discretize("breaks", breaks=tuple(breaks))


def _is_scale(profile: Profile) -> bool:
    """Labelled codes have their order already, so they must stand in it, up or down."""
    is_coded = not profile.texts or bool(profile.info.order)
    if is_coded and not (profile.info.value_labels or profile.texts):
        return False
    labels = [profile.label_of(v) for v in profile.categories if v not in profile.non_answers]
    if len(labels) < 3 or all(map(_NUMBERED_NAME.fullmatch, labels)):
        return False
    ordered = in_scale_order(labels)
    return ordered is not None and (not is_coded or labels in (ordered, ordered[::-1]))


def _mostly(profile: Profile, pattern: re.Pattern[str]) -> bool:
    return sum(bool(pattern.fullmatch(text)) for text in profile.texts) * 2 > profile.distinct
